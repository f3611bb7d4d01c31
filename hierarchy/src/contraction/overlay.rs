//! Builds the overlay: the graph of the vertices that are not yet contracted.

use std::mem;
use std::ops::Range;

use minplus_core::Weight;
use minplus_host::arcs::{Arcs, ArcsBuf};
use minplus_host::memory::{OutOfMemory, collect, filled};
use minplus_host::threads::try_share_out;

use super::witness::Neighbourhood;

/// Fewer arcs than this are not worth starting a thread for.
const ARCS_PER_THREAD: usize = 1 << 12;
/// Each thread needs a word for every vertex of the overlay. So at first there are only so many, and more
/// join as it shrinks.
const FIRST_THREADS: usize = 6;
/// Vertices differ in work, so a thread that is done early needs further parts to take.
const PARTS_PER_THREAD: usize = 8;
/// In place of a contracted vertex's number in the next overlay.
const CONTRACTED: u32 = u32::MAX;

/// The memory that is used again in each round.
pub(super) struct OverlayBuilder {
    /// One for each thread.
    neighbourhoods: Vec<Neighbourhood>,
    /// That the threads of one round use between them.
    most_words: usize,
    parts: Vec<ArcsBuf>,
    spare: ArcsBuf,
}

impl OverlayBuilder {
    pub(super) fn new(threads: usize, vertex_count: usize) -> Self {
        Self {
            neighbourhoods: (0..threads).map(|_| Neighbourhood::default()).collect(),
            most_words: vertex_count.saturating_mul(FIRST_THREADS),
            parts: Vec::new(),
            spare: ArcsBuf::default(),
        }
    }

    /// How many arcs it has looked at.
    pub(super) fn work(&self) -> usize {
        self.neighbourhoods.iter().map(|neighbourhood| neighbourhood.work).sum()
    }

    /// The first overlay: the graph with no self-loops, and only the lightest of parallel edges.
    pub(super) fn simplify<W: Weight>(
        &mut self,
        graph: Arcs<'_, W>,
    ) -> Result<ArcsBuf, OutOfMemory> {
        let mut simple = ArcsBuf::default();
        self.build(
            (graph.starts.len(), graph.heads.len()),
            &mut simple,
            || Ok(()),
            |near, tail, out| {
                near.write_lightest(tail, out, |offers| {
                    graph
                        .edges_of(tail)
                        .try_for_each(|(head, weight)| offers.offer(head, weight.into()))
                })
            },
        )?;
        Ok(simple)
    }

    /// Takes the chosen vertices out, and numbers the others anew. Each path through a chosen one
    /// becomes a shortcut, and then the arcs that have a witness are dropped. One of the threads
    /// first gives the old overlay to `record`.
    pub(super) fn contract(
        &mut self,
        overlay: &mut ArcsBuf,
        chosen: &[bool],
        record: impl FnOnce(Arcs<'_, u64>) -> Result<(), OutOfMemory> + Send,
    ) -> Result<(), OutOfMemory> {
        let survivors = collect((0..chosen.len() as u32).filter(|&at| !chosen[at as usize]))?;
        let mut numbers = filled(chosen.len(), CONTRACTED)?;
        survivors.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);

        let (old, mut with_shortcuts) = (overlay.arcs(), mem::take(&mut self.spare));
        self.build(
            (survivors.len(), old.heads.len()),
            &mut with_shortcuts,
            || record(old),
            |near, tail, out| {
                near.write_lightest(tail, out, |offers| {
                    for (via, first) in old.edges_of(survivors[tail] as usize) {
                        if numbers[via] != CONTRACTED {
                            offers.offer(numbers[via] as usize, first)?;
                            continue;
                        }
                        for (head, second) in old.edges_of(via) {
                            offers.offer(numbers[head] as usize, first.saturating_add(second))?;
                        }
                    }
                    Ok(())
                })
            },
        )?;
        let arcs = with_shortcuts.arcs();
        self.build(
            (survivors.len(), arcs.heads.len()),
            overlay,
            || Ok(()),
            |near, tail, out| near.witness_search(arcs, tail, out),
        )?;
        self.spare = with_shortcuts;
        Ok(())
    }

    /// Makes `whole` from what `write` gives for each vertex, on as many threads as pay. One of them
    /// does `aside` first.
    fn build(
        &mut self,
        (vertex_count, arc_count): (usize, usize),
        whole: &mut ArcsBuf,
        aside: impl FnOnce() -> Result<(), OutOfMemory> + Send,
        write: impl Fn(&mut Neighbourhood, usize, &mut ArcsBuf) -> Result<(), OutOfMemory> + Sync,
    ) -> Result<(), OutOfMemory> {
        let write_all = |near: &mut Neighbourhood, mut tails: Range<usize>, out: &mut ArcsBuf| {
            near.make_room(vertex_count)?;
            out.clear();
            tails.try_for_each(|tail| write(near, tail, out))
        };
        let threads = (arc_count / ARCS_PER_THREAD).min(self.most_words / vertex_count.max(1));
        let threads = threads.clamp(1, self.neighbourhoods.len());
        if threads == 1 {
            aside()?;
            return write_all(&mut self.neighbourhoods[0], 0..vertex_count, whole);
        }
        let part_count = threads * PARTS_PER_THREAD;
        let boundary =
            |part: usize| (vertex_count as u64 * part as u64 / part_count as u64) as usize;
        self.parts.resize_with(part_count, ArcsBuf::default);
        let mut aside = Some(aside);
        let parts = self.parts.iter_mut().enumerate().map(|(part, out)| (aside.take(), part, out));
        try_share_out(&mut self.neighbourhoods[..threads], parts, |near, (aside, part, out)| {
            aside.map_or(Ok(()), |aside| aside())?;
            // Moved out while it grows, or the lengths of two threads' parts share a cache line.
            let mut own = mem::take(out);
            write_all(near, boundary(part)..boundary(part + 1), &mut own)?;
            *out = own;
            Ok(())
        })?;
        whole.clear();
        self.parts.iter().try_for_each(|part| whole.append(part))
    }
}
