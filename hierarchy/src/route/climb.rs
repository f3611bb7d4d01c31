//! Costs on a metric, with no queue: a climb through a cell to the labels above it.

use minplus_host::memory::prefetch;
use minplus_host::simd::Simd;

use crate::metric::{Block, LANES, Metric, Word, least_sum, lower};
use crate::topology::{DOWN, UP};

/// The cost between two ranks. Leaves in `sides` their climbs, and also returns the number of
/// ancestors that they share.
#[inline(always)]
pub(super) fn meet<C: Word>(
    simd: impl Simd,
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
    climb(simd, metric, UP, ends[UP], shared, forward);
    climb(simd, metric, DOWN, ends[DOWN], shared, backward);
    (least_sum(simd, forward, backward, shared), shared)
}

/// Leaves in `costs`, for each of the first `shared` depths, the cost from `start` up to that
/// ancestor, or with the direction `DOWN` from the ancestor down to it.
#[inline(always)]
pub(super) fn climb<C: Word>(
    simd: impl Simd,
    metric: &Metric<C>,
    direction: usize,
    start: u32,
    shared: usize,
    costs: &mut [Block<C>],
) {
    let (topology, labels) = (&*metric.topology, metric.labels[direction].get());
    let blocks = shared.div_ceil(LANES);
    let mut node = topology.nodes[start as usize];
    if let Some(label) = node.label() {
        return costs[..blocks].copy_from_slice(&labels[label][..blocks]);
    }
    costs[..=node.depth() / LANES].fill([C::FAR; LANES]);
    let flat = costs.as_flattened_mut();
    flat[node.depth()] = C::zero();
    loop {
        let cost = flat[node.depth()];
        let arcs = topology.head_depths[node.arcs()].iter().zip(&metric.weights[node.arcs()]);
        for (&depth, weights) in arcs {
            let known = &mut flat[usize::from(depth)];
            *known = cost.plus(weights[direction]).min(*known);
        }
        if node.depth() == 0 {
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
        if cost != C::FAR {
            lower(simd, &mut costs[..blocks], cost, &labels[label]);
        }
    }
}
