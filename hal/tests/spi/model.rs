//! The changes that a host was told of, kept apart from it, and the answers that it then owes.

use fastrand::Rng;
use minplus_core::{
    Cost, EdgeId, EdgeSet, Error, Graph, Hop, KernelSearch, Recovery, Search, Stop, VertexId,
    Weight,
};
use minplus_hal::spi::{SpiDispatcher, replanning_words};
use minplus_hal::{CpuLoop, Query};

use crate::rig::rows;

pub struct Model<'a, W> {
    graph: Graph<'a, W>,
    offsets: Vec<u32>,
    ids: Vec<u32>,
    weights: Vec<W>,
    closed: EdgeSet<Vec<u32>>,
}

/// What a host needs for changes.
pub struct ReplanningRam<W>(Vec<u32>, Vec<W>);

impl<W: Weight> ReplanningRam<W> {
    pub fn lend<'a, S, D, C: Cost>(
        &'a mut self,
        host: SpiDispatcher<'a, S, D, W, C>,
    ) -> SpiDispatcher<'a, S, D, W, C> {
        host.replanning(&mut self.0, &mut self.1).unwrap()
    }
}

impl<'a, W: Weight> Model<'a, W> {
    pub fn new(graph: Graph<'a, W>) -> (Self, ReplanningRam<W>) {
        let count = graph.edge_count();
        let model = Self {
            graph,
            offsets: [graph.starts(), &[count as u32]].concat(),
            ids: graph.edges().map(|edge| edge.id.0).collect(),
            weights: graph.weights().to_vec(),
            closed: EdgeSet::new(vec![0; count]),
        };
        (model, ReplanningRam(vec![!0; replanning_words(count)], vec![W::one(); count + 1]))
    }

    pub fn set_closed<S, D, C: Cost>(
        &mut self,
        host: &mut SpiDispatcher<'_, S, D, W, C>,
        edge: EdgeId,
        is_closed: bool,
    ) {
        if is_closed {
            host.close(edge).and(self.closed.insert(edge)).unwrap();
        } else {
            host.open(edge).map(|()| self.closed.remove(edge)).unwrap();
        }
    }

    /// Closes, opens and reweighs up to so many edges.
    pub fn change<S, D, C: Cost>(
        &mut self,
        host: &mut SpiDispatcher<'_, S, D, W, C>,
        rng: &mut Rng,
        most: usize,
    ) {
        for _ in 0..rng.usize(..=most.min(self.ids.len())) {
            let edge = EdgeId(self.ids[rng.usize(..self.ids.len())]);
            if rng.bool() {
                self.set_closed(host, edge, rng.bool());
            } else if let Ok(weight) = W::try_from(rng.u64(..30)) {
                host.set_weight(edge, weight).unwrap();
                let slots = self.weights.iter_mut().zip(&self.ids);
                slots.filter(|(_, id)| **id == edge.0).for_each(|(known, _)| *known = weight);
            }
        }
    }

    fn with_search<C: Cost, T>(
        &self,
        ask: impl FnOnce(minplus_core::Subgraph<'_, W>, KernelSearch<'_, W, C>) -> T,
    ) -> T {
        let graph = Graph::new(&self.offsets, self.graph.heads(), &self.weights).unwrap();
        let graph = graph.with_edge_ids(&self.ids).unwrap().without(&self.closed);
        let (mut mask, mut costs) =
            (vec![false; self.offsets.len()], vec![C::ZERO; self.offsets.len()]);
        ask(graph, KernelSearch::new(graph, &mut mask, &mut costs.clone(), &mut costs).unwrap())
    }

    pub fn rows<C: Cost>(&self, query: &Query<'_, C>) -> Vec<Vec<C>> {
        let mut selected = vec![C::ZERO; query.column_count(0)];
        self.with_search(|_, search| rows(&mut CpuLoop::new(search, &mut selected), query).unwrap())
    }

    pub fn hops<C: Cost>(&self, source: VertexId, target: VertexId) -> Result<Vec<Hop<C>>, Error> {
        let (mut stack, mut marks) = (vec![0; self.offsets.len()], vec![false; self.offsets.len()]);
        self.with_search(|graph, mut search| {
            let row = search.solve(&[source], Stop::NEVER)?;
            Ok(Recovery::new(graph, row, source, target, &mut stack, &mut marks)?
                .finish()?
                .hops()
                .collect())
        })
    }
}
