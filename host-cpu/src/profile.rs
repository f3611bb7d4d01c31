//! What can be learnt of a graph from a sample, in far less time than one search takes.

use std::ops::RangeInclusive;

use minplus_core::{VertexId, Weight};
use minplus_host::arcs::{AnyArcs, Arcs};
use minplus_host::bits::Bits;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::sample::spread;
use minplus_host::with_arcs;

/// Enough edges for a median, and few enough that a new dispatcher costs microseconds.
const EDGE_SAMPLES: usize = 128;
/// Enough vertices to tell a thirty-second of the graph from none of it.
const VERTEX_SAMPLES: usize = 256;
/// Roads have an onward degree of about 3, the paper's graphs up to 10, power laws far more.
const HUB_DEGREE: usize = 24;
/// An odd number, so that one ball in an odd corner of the graph is outvoted.
const BALL_SAMPLES: usize = 5;
/// A ball is grown to a size in this range. In a smaller one even the rim of roads is a large share, if
/// turn rules have split each junction into several vertices.
const BALL_SIZE: RangeInclusive<usize> = 1024..=4096;
/// Within that, it takes in one vertex in this many, so that the survey is a small part of a search.
const BALL_SHARE: usize = 64;
/// And never more than one in this many, where it would slow down for lack of new vertices.
const LARGEST_BALL_SHARE: usize = 8;
/// With this share of a ball on its rim, it grows fast. A grid's has under a fifth by then.
const FAST_RIM_PERCENT: usize = 30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub(crate) vertex_count: usize,
    /// Vertices and edges together: the work of one pass.
    pub(crate) size: usize,
    /// Δ-stepping begins with buckets `1 << bucket_shift` wide.
    pub(crate) bucket_shift: u32,
    pub(crate) median_weight: u64,
    /// The mean degree of the vertex that an edge leads to, which hubs make large.
    pub(crate) onward_degree: usize,
}

impl Profile {
    pub(crate) fn of(graph: AnyArcs<'_>) -> Self {
        let (weights, onward_degree) = with_arcs!(graph, arcs => sample_edges(arcs));
        let quantile = |share: usize| weights.get(weights.len() / share).copied().unwrap_or(0);
        Self {
            vertex_count: graph.starts.len(),
            size: graph.shape().size(),
            // Work is repeated along chains of edges lighter than a bucket is wide. Those chains
            // stay short while fewer than one of the edges onward from a vertex is that light.
            bucket_shift: quantile(2 * onward_degree.max(1)).max(1).ilog2(),
            median_weight: quantile(2),
            onward_degree,
        }
    }

    /// Whether most edges lead to vertices with many more, so that paths have very few.
    pub(crate) fn has_hubs(&self) -> bool {
        self.onward_degree >= HUB_DEGREE
    }

    /// Whether it has up to 2.5 edges a vertex, little more than a tree's both ways, so that
    /// contraction adds few shortcuts.
    pub(crate) fn is_tree_like(&self) -> bool {
        2 * (self.size - self.vertex_count) <= 5 * self.vertex_count
    }
}

/// Whether a ball around a vertex grows by a good share with each hop, as in a random or power-law
/// graph, so that paths have few edges. On roads and grids it does not.
pub(crate) fn is_small_world(graph: AnyArcs<'_>) -> Result<bool, OutOfMemory> {
    let mut votes = 0;
    for slot in spread(graph.heads.len(), BALL_SAMPLES) {
        let grows_fast = ball_grows_fast(graph.shape(), graph.heads[slot])?;
        votes += grows_fast.map_or(0, |is_fast| if is_fast { 1 } else { -1 });
    }
    Ok(votes > 0)
}

/// Some vertices from `first` on, each as likely as its share of the work of a pass.
pub(crate) fn sample_by_work(graph: AnyArcs<'_>, first: usize) -> Vec<u32> {
    let (arcs, before) = (graph.shape(), graph.shape().size_before(first));
    spread(arcs.size() - before, VERTEX_SAMPLES)
        .map(|work| arcs.vertex_at(before + work) as u32)
        .collect()
}

/// Some weights, sorted, and the mean degree of the vertices that those edges lead to.
fn sample_edges<W: Weight>(arcs: Arcs<'_, W>) -> (Vec<u64>, usize) {
    let slots = || spread(arcs.heads.len(), EDGE_SAMPLES);
    let mut weights: Vec<u64> = slots().map(|slot| arcs.weights[slot].into()).collect();
    weights.sort_unstable();
    let degrees = slots().map(|slot| arcs.slots(arcs.heads[slot] as usize).len() as u64);
    let mean_degree = degrees.sum::<u64>() / weights.len().max(1) as u64;
    (weights, mean_degree as usize)
}

/// `None` if the ball stops growing while it is small.
fn ball_grows_fast(arcs: Arcs<'_, u8>, centre: u32) -> Result<Option<bool>, OutOfMemory> {
    let vertex_count = arcs.starts.len();
    let enough = (vertex_count / BALL_SHARE).clamp(*BALL_SIZE.start(), *BALL_SIZE.end());
    let enough = enough.min(vertex_count / LARGEST_BALL_SHARE).max(2);
    let (ball, rim) = grow_ball(arcs, centre, enough, usize::MAX)?;
    Ok((ball >= enough).then_some(rim * 100 >= ball * FAST_RIM_PERCENT))
}

/// Whether some vertex is so many edges away from `source`.
pub(crate) fn is_as_deep_as(
    graph: AnyArcs<'_>,
    source: VertexId,
    hops: usize,
) -> Result<bool, OutOfMemory> {
    Ok(grow_ball(graph.shape(), source.0, usize::MAX, hops)?.1 > 0)
}

/// Grows it by so many `hops`, or until it has `enough` vertices. Returns its size, and that of its rim.
fn grow_ball(
    arcs: Arcs<'_, u8>,
    centre: u32,
    enough: usize,
    hops: usize,
) -> Result<(usize, usize), OutOfMemory> {
    let mut seen = Bits::new(arcs.starts.len())?;
    seen.insert(centre as usize);
    let (mut ball, mut rim) = (vec![centre], 0..1);
    for _ in 0..hops {
        if rim.is_empty() || ball.len() >= enough {
            break;
        }
        for at in rim.clone() {
            for &head in arcs.heads_of(ball[at] as usize) {
                if !seen.contains(head as usize) {
                    seen.insert(head as usize);
                    ball.try_push(head)?;
                }
            }
            if ball.len() / 2 >= enough {
                break;
            }
        }
        rim = rim.end..ball.len();
    }
    Ok((ball.len(), rim.len()))
}
