//! A table of costs from the climbs of its sources and targets, with no sweep: the bucket method
//! (Knopp, Sanders, Schultes, Schulz and Wagner, 2007) as a dense min-plus product.
//!
//! Targets are sorted by rank and taken a block at a time. Those of a block share most of their
//! ancestors, so their costs from each depth lie side by side.

use minplus_core::VertexId;
use minplus_host::handover::{Halt, RawRow};
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity, zeroed};
use minplus_host::simd::{Instructions, Simd};
use minplus_host::threads::try_share_out;
use minplus_host::vectorize;
use minplus_host::words::Words;

use super::climb::climb;
use crate::metric::{AnyMetric, Blocks, LANES, Metric, Word, least_sums};
use crate::topology::{DOWN, UP};
use crate::{Index, Team};

/// So many targets' climbs pay for starting a thread.
const TARGETS_PER_THREAD: usize = 256;

/// Some targets, ready for the rows of any sources.
pub struct Table<'a>(AnyBuckets<'a>);

enum AnyBuckets<'a> {
    Narrow(Buckets<'a, u32>),
    Wide(Buckets<'a, u64>),
}

/// One thread's memory for a row of a [`Table`].
#[derive(Default)]
pub struct TableRow {
    narrow: Scratch<u32>,
    wide: Scratch<u64>,
}

struct Buckets<'a, C> {
    metric: &'a Metric<C>,
    instructions: Instructions,
    /// The targets' ranks, rising, each once.
    targets: Vec<u32>,
    /// By column: its place among those.
    places: Vec<u32>,
    /// How many ancestors each target shares with the one before it. The first, and one past the
    /// last, share none.
    shared: Vec<C>,
    /// For each block of targets, and each depth down to the deepest of them: their costs from there.
    lines: Blocks<C>,
    /// Where each block's lines begin, and then where the last one's end.
    starts: Vec<usize>,
}

#[derive(Default)]
struct Scratch<C> {
    climbed: Blocks<C>,
    /// How many ancestors the source shares with each target.
    shared: Vec<C>,
    /// The costs by place, and by column.
    sorted: Vec<C>,
    row: Vec<C>,
}

impl<'a> Table<'a> {
    /// `None` unless the index is customized.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        index: &'a Index,
        targets: &[VertexId],
        team: Team<'_>,
    ) -> Result<Option<Self>, Halt> {
        Ok(Some(Self(match index.metric() {
            Some(AnyMetric::Narrow(metric)) => {
                AnyBuckets::Narrow(Buckets::new(metric, targets, team)?)
            }
            Some(AnyMetric::Wide(metric)) => AnyBuckets::Wide(Buckets::new(metric, targets, team)?),
            None => return Ok(None),
        })))
    }

    /// The costs from `source` to the targets.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn row<'r>(
        &self,
        source: VertexId,
        cutoff: Option<u64>,
        row: &'r mut TableRow,
    ) -> Result<RawRow<'r>, OutOfMemory> {
        match &self.0 {
            AnyBuckets::Narrow(buckets) => buckets.row(source, cutoff, &mut row.narrow),
            AnyBuckets::Wide(buckets) => buckets.row(source, cutoff, &mut row.wide),
        }
    }
}

impl<'a, C: Word> Buckets<'a, C> {
    fn new(metric: &'a Metric<C>, targets: &[VertexId], team: Team<'_>) -> Result<Self, Halt> {
        let topology = &*metric.topology;
        let ranks = targets.iter().map(|target| topology.ranks[target.index()]);
        let (mut columns, mut places) = (collect(ranks.zip(0usize..))?, zeroed(targets.len())?);
        columns.sort_unstable();
        let mut targets = with_capacity(columns.len())?;
        for (rank, column) in columns {
            if targets.last() != Some(&rank) {
                targets.push(rank);
            }
            places[column] = targets.len() as u32 - 1;
        }
        let shared = targets.windows(2).map(|two| topology.ancestry.shared(two[0], two[1]));
        let shared =
            collect([0].into_iter().chain(shared).chain([0]).map(|count| C::of(count as u64)))?;
        let length = |&rank: &u32| topology.nodes[rank as usize].depth() + 1;
        let mut starts = with_capacity(targets.len() / LANES + 2)?;
        starts.push(0);
        for block in targets.chunks(LANES) {
            starts.push(starts[starts.len() - 1] + block.iter().map(length).max().unwrap_or(0));
        }

        let mut lines = Blocks::zeroed(starts[starts.len() - 1])?;
        let mut rest = lines.get_mut();
        let blocks = targets.chunks(LANES).zip(starts.windows(2)).map(|(block, ends)| {
            (block, rest.split_off_mut(..ends[1] - ends[0]).expect("they were counted"))
        });
        let threads = team.at_most(targets.len() / TARGETS_PER_THREAD).threads;
        let climbs = (0..threads).map(|_| Blocks::zeroed(topology.height.div_ceil(LANES)));
        try_share_out(
            &mut climbs.collect::<Result<Vec<_>, _>>()?,
            blocks,
            |climbed, (block, lines)| {
                for (lane, target) in block.iter().enumerate() {
                    let (climbed, length) = (climbed.get_mut(), length(target));
                    vectorize!(team.instructions, simd => climb(simd, metric, DOWN, *target, length, climbed));
                    for (line, &cost) in lines[..length].iter_mut().zip(climbed.as_flattened()) {
                        line[lane] = cost;
                    }
                }
                team.poll()
            },
        )?;
        Ok(Self { metric, instructions: team.instructions, targets, places, shared, lines, starts })
    }

    fn row<'r>(
        &self,
        source: VertexId,
        cutoff: Option<u64>,
        scratch: &'r mut Scratch<C>,
    ) -> Result<RawRow<'r>, OutOfMemory> {
        let topology = &*self.metric.topology;
        if scratch.climbed.get().len() < topology.height.div_ceil(LANES) {
            scratch.climbed = Blocks::zeroed(topology.height.div_ceil(LANES))?;
        }
        scratch.shared.try_resize(self.targets.len().next_multiple_of(LANES), C::zero())?;
        scratch.sorted.try_resize(scratch.shared.len(), C::FAR)?;
        scratch.row.try_resize(self.places.len(), C::FAR)?;
        let limit = cutoff.and_then(|cutoff| C::try_from(cutoff).ok()).unwrap_or(C::FAR);
        let source = topology.ranks[source.index()];
        vectorize!(self.instructions, simd => self.fill(simd, source, limit, scratch));
        Ok(RawRow { words: Words::of(&scratch.row), far: C::FAR.into(), reached: None })
    }

    #[inline(always)]
    fn fill(&self, simd: impl Simd, source: u32, limit: C, scratch: &mut Scratch<C>) {
        let (Scratch { climbed, shared, sorted, row }, count) = (scratch, self.targets.len());
        // Away from the source's own place among the targets, the ancestors shared only get fewer.
        let place = self.targets.partition_point(|&rank| rank < source);
        let with_source = |at: usize| {
            let shared = |&rank: &u32| self.metric.topology.ancestry.shared(source, rank);
            self.targets.get(at).map_or(0, shared)
        };
        let (before, after) = (with_source(place.wrapping_sub(1)), with_source(place));
        let (earlier, later) = shared[..count].split_at_mut(place);
        let mut least = C::of(before as u64);
        for (shared, steps) in earlier.rchunks_mut(LANES).zip(self.shared[..place].rchunks(LANES)) {
            step_down(&mut least, shared, steps, true);
        }
        least = C::of(after as u64);
        for (shared, steps) in later.chunks_mut(LANES).zip(self.shared[place + 1..].chunks(LANES)) {
            step_down(&mut least, shared, steps, false);
        }
        shared[count..].fill(C::zero());

        climb(simd, self.metric, UP, source, before.max(after).max(1), climbed.get_mut());
        let (climbed, lines) = (climbed.get().as_flattened(), self.lines.get());
        let blocks =
            sorted.as_chunks_mut().0.iter_mut().zip(shared.as_chunks().0).zip(&self.starts);
        for ((costs, shared), &start) in blocks {
            *costs = least_sums(simd, climbed, &lines[start..], shared, limit);
        }
        row.iter_mut().zip(&self.places).for_each(|(cost, &place)| *cost = sorted[place as usize]);
    }
}

/// Sets each of `shared` to `least`, which each of `steps` then lowers. In most blocks none does.
#[inline(always)]
fn step_down<C: Word>(least: &mut C, shared: &mut [C], steps: &[C], is_backward: bool) {
    if let (Some(shared), Some(steps)) = (shared.as_mut_array::<LANES>(), steps.as_array::<LANES>())
        && steps.iter().fold(true, |all, step| all & (*step >= *least))
    {
        return *shared = [*least; LANES];
    }
    for turn in 0..shared.len() {
        let at = if is_backward { shared.len() - 1 - turn } else { turn };
        (shared[at], *least) = (*least, steps[at].min(*least));
    }
}
