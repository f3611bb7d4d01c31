//! The graph as the lanes sweep it. One layout serves lanes of every width, and is never changed.

use minplus_core::VertexId;
use minplus_hierarchy::Hierarchy;
use minplus_host::arcs::{AnyArcs, OwnedArcs};
use minplus_host::handover::Halt;
use minplus_host::memory::OutOfMemory;
use minplus_host::{with_arcs, with_words};

use super::core::Core;
use super::descent::Descent;
use super::thin::thin;
use crate::context::Context;

/// Without a hierarchy, the whole graph is the core and a vertex's rank is its number.
pub(crate) struct Layout {
    source: Source,
    pub(super) core: Core,
    /// Through all the contracted ranks.
    pub(super) descent: Descent,
    /// Shortcuts among them.
    pub(super) heaviest_arc: u64,
}

enum Source {
    Graph,
    Thinned(OwnedArcs),
    /// With the line of each vertex.
    Contracted(Hierarchy, Vec<u32>),
}

impl Layout {
    /// If it `thins`, edges that are on no cheapest path may be left out.
    pub(crate) fn plain(context: Context<'_>, thins: bool, threads: usize) -> Result<Self, Halt> {
        let mut thinned = None;
        if thins {
            let (sample, schedule) = (context.work_sample(), context.schedule);
            thinned = with_arcs!(context.graph, arcs => thin(arcs, sample, threads, schedule))?;
        }
        let core = Core::new(thinned.as_ref().map_or(context.graph, OwnedArcs::arcs), 0, threads)?;
        let (source, descent) =
            (thinned.map_or(Source::Graph, Source::Thinned), Descent::empty(&core));
        Ok(Self { source, core, descent, heaviest_arc: context.heaviest() })
    }

    pub(crate) fn contracted(hierarchy: Hierarchy, threads: usize) -> Result<Self, OutOfMemory> {
        let core = Core::new(hierarchy.upward(), hierarchy.contracted_count(), threads)?;
        let mut descent = Descent::new(&hierarchy, &core, None)?;
        let lines = descent.keep_in_order(hierarchy.ranks(), &core)?;
        let heaviest = |arcs: AnyArcs<'_>| with_words!(arcs.weights, all => all.iter().copied().max().map_or(0, u64::from));
        let heaviest_arc = heaviest(hierarchy.upward()).max(heaviest(hierarchy.downward()));
        Ok(Self { source: Source::Contracted(hierarchy, lines), core, descent, heaviest_arc })
    }

    /// Its vertices, and its vertices and edges together.
    pub(crate) fn core_size(&self) -> (usize, usize) {
        (self.core.len(), self.core.size())
    }

    #[inline]
    pub(super) fn hierarchy(&self) -> Option<&Hierarchy> {
        if let Source::Contracted(hierarchy, _) = &self.source { Some(hierarchy) } else { None }
    }

    /// By vertex: where its costs lie after a sweep of the whole graph.
    pub(super) fn lines(&self) -> &[u32] {
        if let Source::Contracted(_, lines) = &self.source { lines } else { &self.core.places }
    }

    /// By rank: the arcs to higher ranks, and all those within the core.
    pub(super) fn upward<'a>(&'a self, graph: AnyArcs<'a>) -> AnyArcs<'a> {
        match &self.source {
            Source::Graph => graph,
            Source::Thinned(thinned) => thinned.arcs(),
            Source::Contracted(hierarchy, _) => hierarchy.upward(),
        }
    }

    #[inline]
    pub(super) fn rank_of(&self, vertex: VertexId) -> usize {
        self.hierarchy().map_or(vertex.0, |hierarchy| hierarchy.ranks()[vertex.index()]) as usize
    }
}
