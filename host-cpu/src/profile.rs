//! What can be learnt of a graph from a sample, in far less time than one search takes.

use std::sync::OnceLock;

use minplus_core::{AnyGraph, Weight};

use crate::Instructions;
use crate::arcs::{Arcs, with_arcs};
use crate::bits::Bits;
use crate::machine::simd::vectorize;

const WEIGHT_SAMPLES: usize = 128;
const WORK_SAMPLES: usize = 256;
const HUB_DEGREE: usize = 24;
const BALL_SAMPLES: usize = 5;
const BALL_SIZE: usize = 4096;

/// The graph, and what every method needs to know of it and of the machine.
pub(crate) struct Context<'g> {
    pub(crate) graph: AnyGraph<'g>,
    pub(crate) vertex_count: usize,
    /// Vertices and edges together: the work of one pass.
    pub(crate) size: usize,
    /// A search begins with buckets `1 << bucket_shift` wide.
    pub(crate) bucket_shift: u32,
    pub(crate) median_weight: u64,
    /// The mean degree of the vertex that an edge leads to, which hubs make large.
    onward_degree: usize,
    pub(crate) instructions: Instructions,
    heaviest: OnceLock<u64>,
    work_sample: OnceLock<Vec<u32>>,
}

impl<'g> Context<'g> {
    pub(crate) fn new(graph: AnyGraph<'g>, instructions: Instructions) -> Self {
        let (vertex_count, size) = with_arcs!(graph, arcs => (arcs.starts.len(), arcs.size()));
        let (weights, onward_degree) = with_arcs!(graph, arcs => sample_edges(arcs));
        let quantile = |share: usize| weights.get(weights.len() / share).copied().unwrap_or(0);
        // Work is repeated along chains of edges lighter than a bucket is wide. Those chains stay
        // short while fewer than one of the edges onward from a vertex is that light.
        let bucket_shift = quantile(2 * onward_degree.max(1)).max(1).ilog2();
        Self {
            graph,
            vertex_count,
            size,
            bucket_shift,
            median_weight: quantile(2),
            onward_degree,
            instructions,
            heaviest: OnceLock::new(),
            work_sample: OnceLock::new(),
        }
    }

    /// Whether most edges lead to vertices with many more, so that paths have very few.
    pub(crate) fn has_hubs(&self) -> bool {
        self.onward_degree >= HUB_DEGREE
    }

    /// Whether it has little more than a tree's edges both ways, so that elimination adds few.
    pub(crate) fn is_tree_like(&self) -> bool {
        2 * (self.size - self.vertex_count) <= 5 * self.vertex_count
    }

    /// The largest weight. The first call takes a pass over them.
    pub(crate) fn heaviest(&self) -> u64 {
        fn heaviest<W: Weight>(instructions: Instructions, weights: &[W]) -> u64 {
            let most = |most: W, &weight: &W| most.max(weight);
            vectorize!(instructions, _simd => weights.iter().fold(W::zero(), most)).into()
        }
        let find = || with_arcs!(self.graph, arcs => heaviest(self.instructions, arcs.weights));
        *self.heaviest.get_or_init(find)
    }

    /// A number that no weight passes, which for narrow weights takes no pass.
    pub(crate) fn weight_bound(&self) -> u64 {
        match self.graph {
            AnyGraph::U8(_) | AnyGraph::U16(_) => u16::MAX.into(),
            AnyGraph::U32(_) | AnyGraph::U64(_) => self.heaviest(),
        }
    }

    pub(crate) fn work_sample(&self) -> &[u32] {
        self.work_sample.get_or_init(|| with_arcs!(self.graph, arcs => sample_by_work(arcs, 0)))
    }

    /// Whether a ball around a vertex grows by a good share with each hop, as in a random or
    /// power-law graph, so that paths have few edges. On roads and grids it does not.
    pub(crate) fn is_small_world(&self) -> bool {
        with_arcs!(self.graph, arcs => {
            let centres = spread(arcs.heads.len(), BALL_SAMPLES).map(|slot| arcs.heads[slot]);
            let votes = centres.filter_map(|centre| ball_grows_fast(arcs, centre));
            votes.map(|is_fast| if is_fast { 1 } else { -1 }).sum::<i32>() > 0
        })
    }
}

/// Up to `count` numbers below `len`, spread evenly but in no step that a regular graph shares.
pub(crate) fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let fractions = (1..=count.min(len) as u64).map(|step| step.wrapping_mul(GOLDEN_RATIO));
    fractions.map(move |fraction| ((u128::from(fraction) * len as u128) >> 64) as usize)
}

/// Some vertices from `first` on, each as likely as its share of the work of a pass.
pub(crate) fn sample_by_work<W: Weight>(arcs: Arcs<'_, W>, first: usize) -> Vec<u32> {
    let before = arcs.size_before(first);
    spread(arcs.size() - before, WORK_SAMPLES)
        .map(|work| arcs.vertex_at(before + work) as u32)
        .collect()
}

/// Some weights, sorted, and the mean degree of the vertices that those edges lead to.
fn sample_edges<W: Weight>(arcs: Arcs<'_, W>) -> (Vec<u64>, usize) {
    let slots = || spread(arcs.heads.len(), WEIGHT_SAMPLES);
    let mut weights: Vec<u64> = slots().map(|slot| arcs.weights[slot].into()).collect();
    weights.sort_unstable();
    let degrees = slots().map(|slot| arcs.slots(arcs.heads[slot] as usize).len() as u64);
    let mean_degree = degrees.sum::<u64>() / weights.len().max(1) as u64;
    (weights, mean_degree as usize)
}

/// `None` if the ball stops growing while it is small.
fn ball_grows_fast<W: Weight>(arcs: Arcs<'_, W>, centre: u32) -> Option<bool> {
    let enough = (arcs.starts.len() / 64).clamp(256, BALL_SIZE).min(arcs.starts.len() / 8).max(2);
    let mut seen = Bits::default();
    seen.reset(arcs.starts.len());
    seen.insert(centre as usize);
    let (mut ball, mut rim) = (vec![centre], 0..1);
    while ball.len() < enough {
        if rim.is_empty() {
            return None;
        }
        for at in rim.clone() {
            for &head in arcs.heads_of(ball[at] as usize) {
                if !seen.contains(head as usize) {
                    seen.insert(head as usize);
                    ball.push(head);
                }
            }
            if ball.len() >= 2 * enough {
                break;
            }
        }
        rim = rim.end..ball.len();
    }
    Some(rim.len() * 10 >= ball.len() * 3)
}
