//! Costs on a metric, with no queue: a climb through a cell to the labels above it.

use std::ops::Range;

use minplus_host::memory::prefetch;

use crate::metric::{Block, LANES, Metric, Word, lower};
use crate::topology::{DOWN, UP};

/// The cost between two ranks. Leaves in `sides` their climbs, and also returns the number of
/// ancestors that they share.
#[inline(always)]
pub(super) fn meet<C: Word>(
    metric: &Metric<C>,
    ends: [u32; 2],
    sides: [&mut [Block<C>]; 2],
) -> (C, usize) {
    let topology = &*metric.topology;
    for end in ends {
        let first = topology.nodes[end as usize].arcs().start;
        prefetch(&topology.head_depths, first);
        prefetch(&metric.weights, first);
    }
    let shared = topology.ancestry.shared(ends[UP], ends[DOWN]);
    if shared == 0 {
        return (C::FAR, 0);
    }
    let [forward, backward] = sides;
    climb(metric, UP, ends[UP], 0..shared, forward);
    climb(metric, DOWN, ends[DOWN], 0..shared, backward);
    (least_sum(forward, backward, 0..shared), shared)
}

/// Leaves in `costs`, for each of `depths`, the cost from `start` up to that ancestor, or with the
/// direction `DOWN` from the ancestor down to it.
#[inline(always)]
pub(super) fn climb<C: Word>(
    metric: &Metric<C>,
    direction: usize,
    start: u32,
    depths: Range<usize>,
    costs: &mut [Block<C>],
) {
    let (topology, labels) = (&*metric.topology, metric.labels[direction].get());
    let blocks = depths.start / LANES..depths.end.div_ceil(LANES);
    let mut node = topology.nodes[start as usize];
    if let Some(label) = node.label() {
        return costs[blocks.clone()].copy_from_slice(&labels[label][blocks]);
    }
    costs[blocks.start..=node.depth() / LANES].fill([C::FAR; LANES]);
    let flat = costs.as_flattened_mut();
    flat[node.depth()] = C::zero();
    loop {
        let cost = flat[node.depth()];
        let arcs = topology.head_depths[node.arcs()].iter().zip(&metric.weights[node.arcs()]);
        for (&depth, weights) in arcs {
            let known = &mut flat[usize::from(depth)];
            *known = cost.plus(weights[direction]).min(*known);
        }
        if node.depth() <= depths.start {
            return;
        }
        let parent = topology.nodes[node.parent as usize];
        if parent.label().is_some() {
            break;
        }
        node = parent;
    }
    // Every way out of a cell leads to a head of its root's arcs.
    for &head in &topology.heads[node.arcs()] {
        let head = topology.nodes[head as usize];
        let (label, cost) = (head.label().unwrap_or_default(), costs.as_flattened()[head.depth()]);
        if head.depth() >= depths.start && cost != C::FAR {
            lower(&mut costs[blocks.clone()], cost, &labels[label][blocks.start..]);
        }
    }
}

/// The least sum of the two costs at any of `depths`, or `FAR`.
#[inline(always)]
pub(super) fn least_sum<C: Word>(a: &[Block<C>], b: &[Block<C>], depths: Range<usize>) -> C {
    let (start, end, mut least) = (depths.start as u32, depths.end as u32, [C::FAR; LANES]);
    for block in depths.start / LANES..depths.end.div_ceil(LANES) {
        let (a, b) = (a[block], b[block]);
        for lane in 0..LANES {
            let depth = (block * LANES) as u32 + lane as u32;
            let sum = if (start <= depth) & (depth < end) { a[lane].plus(b[lane]) } else { C::FAR };
            least[lane] = least[lane].min(sum);
        }
    }
    least.into_iter().fold(C::FAR, C::min)
}
