//! Sweeps of a prepared hierarchy. A batch of sources is one submit, and nothing comes back before
//! its results.

mod levels;
mod upload;

use std::ops::Range;

use minplus_core::VertexId;
use minplus_host::memory::collect;
use minplus_host::request::Request;

pub(crate) use self::levels::RUN_WORK;
use self::upload::Descent;
pub(crate) use self::upload::{DeviceHierarchy, DeviceTopology};
use crate::Error;
use crate::buffer::Buffer;
use crate::commands::Kernel;
use crate::engine::Job;
use crate::error::no_room;
use crate::link::Link;
use crate::results::Costs;
use crate::shaders::Program;
use crate::shaders::structs::Lanes;

/// These bound the arcs of a dispatch of the climbs, and of a submit, so that no watchdog fires.
const MOST_LANES: usize = 1 << 14;
const MOST_SUBMIT_ARCS: usize = 1 << 30;
/// Lines of a multiple of this many lanes begin on a cache line.
const ALIGNED_LANES: usize = 32;

pub(crate) struct Sweep<'a> {
    pub costs: Costs,
    hierarchy: &'a DeviceHierarchy,
    /// In the way down, which each lane takes.
    arc_count: usize,
    sources: Buffer,
    /// In order, each with its invocations.
    dispatches: Vec<(Kernel, u32)>,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(
        link: &mut Link,
        hierarchy: &'a DeviceHierarchy,
        job: &Job<'_>,
    ) -> Result<Self, Error> {
        let DeviceHierarchy { shared, weights, weight_words } = hierarchy;
        let (width, height) = (job.width, shared.topology.height);
        let descent = shared.descent_to(link, job.targets)?;
        let lanes = lanes(
            job,
            descent.line_count.max(height),
            shared.topology.longest_climb + descent.arc_count,
        );
        let (packs, line_words) = (lanes / width.pack(), lanes * width.words());

        let costs = link.scratch("costs", descent.line_count * line_words)?;
        let climbs = link.scratch("climbs", height * line_words)?;
        let (sources, climbers) =
            (link.scratch("sources", line_words)?, link.scratch("climbers", lanes)?);
        let batch = link.scratch("lanes", size_of::<Lanes>() / 4)?;
        let [lane_count, packs, height] = [lanes, packs, height].map(|count| count as u32);
        link.write(&batch, &[Lanes { lanes: lane_count, packs, height }])?;

        let entry = |name| Program::Sweep.entry(width, name).with("WEIGHT_WORDS", *weight_words);
        let climbing = [(1, &batch), (4, &shared.nodes), (8, &climbs), (10, &climbers)];
        let begin = link.kernel(&entry("begin"), &[&climbing[..], &[(6, &sources)]].concat())?;
        let mut dispatches = vec![(begin, height * lane_count)];

        let climbing = [&climbing[..], &[(3, weights), (5, &shared.head_depths)]].concat();
        let kernels = link.kernel_for_each(&entry("climb"), &climbing, (2, &shared.climbs))?;
        dispatches.extend(kernels.into_iter().map(|kernel| (kernel, lane_count)));

        let Descent { runs, steps, heads, levels, .. } = &descent;
        let lanes_and_weights = [(1, &batch), (3, weights), (7, &sources), (9, &climbs)];
        let descending = [lanes_and_weights, [(11, runs), (12, steps), (13, heads), (14, &costs)]];
        let kernels =
            link.kernel_for_each(&entry("descend"), descending.as_flattened(), (2, levels))?;
        dispatches
            .extend(kernels.into_iter().zip(levels.iter().map(|it| (it.end - it.start) * packs)));

        let costs = Costs { buffer: costs, width, lanes, lines: Some(descent.lines) };
        Ok(Self { costs, hierarchy, arc_count: descent.arc_count, sources, dispatches })
    }

    /// Submits a batch of `rows`, each of which has one source.
    pub(crate) fn start(
        &self,
        link: &mut Link,
        request: &Request<'_>,
        rows: Range<usize>,
    ) -> Result<(), Error> {
        let (topology, sources) = (&self.hierarchy.shared.topology, &request.sources[rows]);
        let rank_of = |source: VertexId| topology.ranks[source.index()];
        // The lanes that are left over repeat the last source.
        let words = self.costs.width.words();
        let ranks = (0..self.costs.lanes * words)
            .map(|word| rank_of(sources[(word / words).min(sources.len() - 1)]));
        link.write(&self.sources, &collect(ranks).map_err(no_room)?)?;
        if link.options.counts_edges {
            let node_at = |rank: u32| topology.nodes.get(rank as usize);
            let ancestors =
                |&source| std::iter::successors(node_at(rank_of(source)), |it| node_at(it.parent));
            let climbed = sources.iter().flat_map(ancestors).map(|node| node.arcs().len() as u64);
            link.work.edges_relaxed +=
                climbed.sum::<u64>() + self.arc_count as u64 * sources.len() as u64;
        }
        link.submit(|commands| {
            self.dispatches.iter().for_each(|(kernel, count)| commands.run(kernel, *count));
        })
    }
}

/// As few as take the job in the fewest batches.
fn lanes(job: &Job<'_>, line_count: usize, lane_arcs: usize) -> usize {
    let most = job.lanes_for(line_count).min(MOST_SUBMIT_ARCS / lane_arcs.max(1));
    let most = most.clamp(job.width.pack(), MOST_LANES);
    let step = if most.min(job.rows) >= ALIGNED_LANES { ALIGNED_LANES } else { job.width.pack() };
    let batches = job.rows.div_ceil(most - most % step);
    job.rows.div_ceil(batches).next_multiple_of(step)
}
