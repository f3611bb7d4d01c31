//! Ranks the contracted vertices so that a sweep down is quick.
//!
//! Any order will do in which each vertex comes before the ends of its arcs. This one goes down by
//! *bands* of vertices that lie together, so that most costs are read only while they are in the cache.
//! Within a band it goes by level and then by degree, so that the processor can predict its loops.

use minplus_host::arcs::{Arcs, ArcsBuf};
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, zeroed};
use minplus_host::sort::{counting_sort, inverse};
use minplus_host::threads::beside;

use crate::hierarchy::Hierarchy;

/// At a cache line each, so many vertices fit the second-level cache with room to spare.
pub const BAND: usize = 1 << 12;
/// From this degree on, the end of a loop is a small part of its time.
const LARGE_DEGREE: usize = 31;

/// A hierarchy in the order of its contraction. A place in that order is a *step*.
pub(crate) struct Unranked {
    /// By vertex.
    pub steps: Vec<u32>,
    /// By step, and with steps for ends. `downward` lacks the core.
    pub upward: ArcsBuf,
    pub downward: ArcsBuf,
}

impl Unranked {
    pub(crate) fn arrange(self, threads: usize) -> Result<Hierarchy, OutOfMemory> {
        let mut from_top = self.by_place()?;
        self.sort_bands(&mut from_top)?;
        let mut by_rank = collect(from_top.iter().rev().copied())?;
        by_rank.try_extend(from_top.len() as u32..self.steps.len() as u32)?;
        let ranks = inverse(&by_rank)?;

        let upward = || renumber(self.upward.arcs(), &by_rank, &ranks);
        let downward = || renumber(self.downward.arcs(), &from_top, &ranks);
        let (upward, downward) = match threads > 1 && by_rank.len() > BAND {
            true => beside(upward, downward),
            false => (upward(), downward()),
        };
        let ranks = collect(self.steps.iter().map(|&step| ranks[step as usize]))?;
        drop(self);
        Ok(Hierarchy { ranks, upward: upward?.finish()?, downward: downward?.finish()? })
    }

    /// Calls `visit` with the other end of each of a contracted vertex's arcs.
    #[inline(always)]
    fn for_each_higher(&self, step: usize, mut visit: impl FnMut(usize)) {
        for arcs in [&self.upward, &self.downward] {
            arcs.arcs().heads_of(step).iter().for_each(|&higher| visit(higher as usize));
        }
    }

    /// The contracted steps, depth first through the forest in which each hangs from its lowest
    /// neighbour. A vertex comes earlier than that if an earlier one needs it.
    fn by_place(&self) -> Result<Vec<u32>, OutOfMemory> {
        let (contracted, root) = (self.downward.starts.len(), self.steps.len());
        let (mut parents, mut sizes) = (filled(root, root as u32)?, filled(root + 1, 1u32)?);
        for (step, parent) in parents[..contracted].iter_mut().enumerate() {
            self.for_each_higher(step, |higher| *parent = (higher as u32).min(*parent));
            sizes[*parent as usize] = sizes[*parent as usize].wrapping_add(sizes[step]);
        }
        // Once a vertex has its place, its size gives way to the place of its next child.
        let (mut places, mut next) = (zeroed::<u32>(root)?, sizes);
        next[root] = 0;
        for (step, &parent) in parents.iter().enumerate().rev() {
            places[step] = next[parent as usize];
            next[parent as usize] += next[step];
            next[step] = places[step].wrapping_add(1);
        }
        for step in 0..contracted {
            let place = places[step];
            self.for_each_higher(step, |higher| places[higher] = places[higher].min(place));
        }
        counting_sort((0..contracted as u32).rev(), |step| places[step as usize])
    }

    /// Levels count from the bottom, where most vertices are, which makes for long runs of one degree.
    fn sort_bands(&self, steps: &mut [u32]) -> Result<(), OutOfMemory> {
        let mut levels = zeroed::<u32>(self.steps.len())?;
        for band in steps.chunks_mut(BAND) {
            let mut top = 0;
            for &step in band.iter().rev() {
                let level = levels[step as usize];
                self.for_each_higher(step as usize, |up| levels[up] = levels[up].max(level + 1));
                top = top.max(level);
            }
            let sorted = counting_sort(band.iter().copied(), |step| {
                let degree = self.downward.arcs().slots(step as usize).len().min(LARGE_DEGREE);
                (top - levels[step as usize]) * (LARGE_DEGREE as u32 + 1) + degree as u32
            })?;
            band.copy_from_slice(&sorted);
        }
        Ok(())
    }
}

/// The arcs of `steps`, with ranks for ends.
fn renumber(arcs: Arcs<'_, u64>, steps: &[u32], ranks: &[u32]) -> Result<ArcsBuf, OutOfMemory> {
    let mut ranked = ArcsBuf::with_capacity(arcs.starts.len(), arcs.heads.len())?;
    for &step in steps {
        ranked.start_vertex(0)?;
        arcs.edges_of(step as usize).for_each(|(end, weight)| ranked.push(ranks[end], weight));
    }
    Ok(ranked)
}
