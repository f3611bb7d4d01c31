//! Drops the edges that are dearer than a detour through a hub, and so are on no cheapest path.
//! In a dense or power-law graph with varied weights, those are most of them.

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_host::arcs::{Arcs, ArcsBuf, OwnedArcs};
use minplus_host::handover::{Halt, Schedule};
use minplus_host::memory::{OutOfMemory, filled};
use minplus_host::threads::{in_parallel, try_in_parallel};
use minplus_host::words::largest;

/// Any path to or from the hub will do, so the search for them need not go to its end.
const PASSES: usize = 3;
/// Unless one edge in this many would go, the copy costs more than the sweeps save.
const LEAST_DROPPED_SHARE: i32 = 4;

/// The graph with the same costs and fewer edges, unless too few of them would go. `sample` has
/// vertices in proportion to their edges.
pub(super) fn thin<W: Weight + Pod>(
    arcs: Arcs<'_, W>,
    sample: &[u32],
    threads: usize,
    schedule: &Schedule<'_>,
) -> Result<Option<OwnedArcs>, Halt> {
    let sample = sample.iter().map(|&vertex| vertex as usize);
    let Some(hub) = sample.clone().max_by_key(|&vertex| arcs.slots(vertex).len()) else {
        return Ok(None);
    };
    // A detour that no weight could exceed is of no use, so these saturate, and take less of the cache.
    let mut to_hub = filled(arcs.starts.len(), largest::<W>())?;
    let mut from_hub = filled(arcs.starts.len(), largest::<W>())?;
    (to_hub[hub], from_hub[hub]) = (W::zero(), W::zero());
    for _ in 0..PASSES {
        schedule.poll()?;
        let passes: [(fn(_, &mut _), _); 2] = [(pull, &mut to_hub), (push, &mut from_hub)];
        in_parallel(threads.min(2), passes.into_iter(), |(pass, costs)| {
            pass(arcs, costs.as_mut_slice());
        });
    }

    let is_needed = |tail: usize, (head, weight): (usize, W)| {
        weight.into() <= sum(to_hub[tail], from_hub[head])
    };
    let votes = sample.enumerate().filter_map(|(at, tail)| {
        let edge = arcs.edges_of(tail).nth(at.checked_rem(arcs.slots(tail).len())?)?;
        Some(if is_needed(tail, edge) { -1 } else { LEAST_DROPPED_SHARE - 1 })
    });
    if votes.sum::<i32>() <= 0 {
        return Ok(None);
    }
    let shares = arcs.split(0..arcs.starts.len(), threads);
    let mut parts = Vec::from_iter(shares.map(|tails| (tails, ArcsBuf::default())));
    try_in_parallel(threads, parts.iter_mut(), |(tails, part)| {
        let mut kept = ArcsBuf::default();
        for tail in tails {
            kept.start_vertex(arcs.slots(tail).len())?;
            let needed = arcs.edges_of(tail).filter(|&edge| is_needed(tail, edge));
            needed.for_each(|(head, weight)| kept.push(head as u32, weight.into()));
        }
        *part = kept;
        Ok::<_, OutOfMemory>(())
    })?;
    let mut parts = parts.into_iter().map(|(_, part)| part);
    let mut whole = parts.next().unwrap_or_default();
    parts.try_for_each(|part| whole.append(&part))?;
    Ok(Some(whole.finish()?))
}

fn pull<W: Weight>(arcs: Arcs<'_, W>, to_hub: &mut [W]) {
    for tail in 0..to_hub.len() {
        let onward = arcs.edges_of(tail).map(|(head, weight)| sum(to_hub[head], weight));
        let least = onward.fold(u64::MAX, u64::min);
        lower(&mut to_hub[tail], least);
    }
}

fn push<W: Weight + Pod>(arcs: Arcs<'_, W>, from_hub: &mut [W]) {
    for tail in 0..from_hub.len() {
        let cost = from_hub[tail];
        if cost != largest() {
            for (head, weight) in arcs.edges_of(tail) {
                lower(&mut from_hub[head], sum(cost, weight));
            }
        }
    }
}

#[inline(always)]
fn sum<W: Weight>(first: W, second: W) -> u64 {
    u64::saturating_add(first.into(), second.into())
}

#[inline(always)]
fn lower<W: Weight>(cost: &mut W, offer: u64) {
    *cost = W::try_from(offer.min((*cost).into())).unwrap_or(*cost);
}
