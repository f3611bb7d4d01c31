//! Builds the graph that is left when some vertices are taken out.

use std::ops::Range;

use minplus_core::Weight;

use crate::arcs::{Arcs, ArcsBuf};
use crate::line::Width;
use crate::machine::threads::share_out;

/// Weights are clamped to what the widest lane holds. That keeps every smaller cost, and what can
/// be reached, and no sum of two overflows.
const HEAVIEST: u64 = Width::U64.far();
const ABSENT: u64 = u64::MAX;
/// Less than this many edges are not worth a thread.
const EDGES_PER_THREAD: usize = 1 << 12;
const PARTS_PER_THREAD: usize = 4;

pub(super) struct Shrinker {
    scratches: Vec<Scratch>,
    parts: Vec<ArcsBuf>,
    spare: ArcsBuf,
}

/// One thread's view of the vertex that it is working on.
#[repr(align(128))] // Apart from the next thread's.
struct Scratch {
    /// The weight of the edge to each vertex, and `ABSENT` in between two vertices.
    weights: Vec<u64>,
    work: usize,
}

impl Shrinker {
    pub(super) fn new(threads: usize, vertex_count: usize) -> Self {
        let scratch = |_| Scratch { weights: vec![ABSENT; vertex_count], work: 0 };
        Self {
            scratches: (0..threads).map(scratch).collect(),
            parts: Vec::new(),
            spare: ArcsBuf::default(),
        }
    }

    /// How many edges it has looked at.
    pub(super) fn work(&self) -> usize {
        self.scratches.iter().map(|scratch| scratch.work).sum()
    }

    /// The graph with no self-loops, and only the lightest of parallel edges.
    pub(super) fn simplify<W: Weight>(&mut self, graph: Arcs<'_, W>) -> ArcsBuf {
        let mut simple = ArcsBuf::default();
        self.build(graph.starts.len(), graph.heads.len(), &mut simple, |scratch, tail, out| {
            let edges = graph.edges_of(tail).map(|(head, weight)| (head, weight.into()));
            scratch.write_lightest(tail, out, |offer| {
                edges.for_each(|(head, weight)| offer(head, weight))
            });
        });
        simple
    }

    /// Replaces each path through a chosen vertex by an edge, and drops the edges not needed.
    pub(super) fn shrink(&mut self, graph: &mut ArcsBuf, chosen: &[bool]) {
        let survivors: Vec<u32> =
            (0..chosen.len() as u32).filter(|&at| !chosen[at as usize]).collect();
        let mut numbers = vec![u32::MAX; chosen.len()];
        survivors.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);

        let (old, mut bridged) = (graph.arcs(), std::mem::take(&mut self.spare));
        self.build(survivors.len(), old.heads.len(), &mut bridged, |scratch, tail, out| {
            scratch.write_lightest(tail, out, |offer| {
                for (via, first) in old.edges_of(survivors[tail] as usize) {
                    if numbers[via] != u32::MAX {
                        offer(numbers[via] as usize, first);
                        continue;
                    }
                    for (head, second) in old.edges_of(via) {
                        offer(numbers[head] as usize, first + second);
                    }
                }
            });
        });
        let arcs = bridged.arcs();
        self.build(survivors.len(), arcs.heads.len(), graph, |scratch, tail, out| {
            scratch.write_needed(arcs, tail, out);
        });
        self.spare = bridged;
    }

    /// Makes `whole` from what `write` gives for each vertex, on as many threads as pay.
    fn build(
        &mut self,
        vertex_count: usize,
        edge_count: usize,
        whole: &mut ArcsBuf,
        write: impl Fn(&mut Scratch, usize, &mut ArcsBuf) + Sync,
    ) {
        let write_all = |scratch: &mut Scratch, tails: Range<usize>, out: &mut ArcsBuf| {
            out.clear();
            for tail in tails {
                out.start_vertex();
                write(scratch, tail, out);
            }
        };
        let threads = (edge_count / EDGES_PER_THREAD).clamp(1, self.scratches.len());
        if threads == 1 {
            return write_all(&mut self.scratches[0], 0..vertex_count, whole);
        }
        let part_count = threads * PARTS_PER_THREAD;
        let boundary =
            |part: usize| (vertex_count as u64 * part as u64 / part_count as u64) as usize;
        self.parts.resize_with(part_count, ArcsBuf::default);
        share_out(
            &mut self.scratches[..threads],
            self.parts.iter_mut().enumerate(),
            |scratch, (part, out)| {
                // Kept apart from its neighbours while it grows, or their lengths share a cache line.
                let mut own = std::mem::take(out);
                write_all(scratch, boundary(part)..boundary(part + 1), &mut own);
                *out = own;
            },
        );
        whole.clear();
        self.parts.iter().for_each(|part| whole.append(part));
    }
}

impl Scratch {
    /// Writes the lightest edge that `list` offers to each vertex but `tail`.
    #[inline(always)]
    fn write_lightest(
        &mut self,
        tail: usize,
        out: &mut ArcsBuf,
        list: impl FnOnce(&mut dyn FnMut(usize, u64)),
    ) {
        let start = out.heads.len();
        self.weights[tail] = 0;
        list(&mut |head, weight| {
            self.work += 1;
            let known = &mut self.weights[head];
            if *known == ABSENT {
                out.heads.push(head as u32);
            }
            *known = weight.min(*known).min(HEAVIEST);
        });
        self.weights[tail] = ABSENT;
        let heads = out.heads[start..].iter();
        out.weights
            .extend(heads.map(|&head| std::mem::replace(&mut self.weights[head as usize], ABSENT)));
    }

    /// Writes the edges of `tail` that no path of two edges can stand in for.
    ///
    /// One can if it is no dearer and both its edges are lighter. Then by induction on weight, every
    /// edge dropped has a path of edges kept, though all vertices drop theirs at once. A tie with a
    /// zero weight in it does not count: two such edges could each rely on the other.
    #[inline(always)]
    fn write_needed(&mut self, graph: Arcs<'_, u64>, tail: usize, out: &mut ArcsBuf) {
        graph.edges_of(tail).for_each(|(head, weight)| self.weights[head] = weight);
        // Going through a hub's edges from each of its neighbours would take quadratic time.
        let most_onward = 4 * graph.slots(tail).len() + 32;
        for (via, first) in graph.edges_of(tail) {
            let onward = graph.slots(via).len();
            if onward <= most_onward {
                self.work += onward;
                for (head, second) in graph.edges_of(via) {
                    let known = &mut self.weights[head];
                    let least_dropped = first + second + u64::from((first == 0) | (second == 0));
                    *known =
                        std::hint::select_unpredictable(*known >= least_dropped, ABSENT, *known);
                }
            }
        }
        for (head, weight) in graph.edges_of(tail) {
            if std::mem::replace(&mut self.weights[head], ABSENT) != ABSENT {
                out.push(head as u32, weight);
            }
        }
    }
}
