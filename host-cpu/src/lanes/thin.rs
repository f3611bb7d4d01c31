//! Drops the edges that are dearer than a detour through a hub, and so are on no cheapest path.
//! In a dense or power-law graph with varied weights, those are most of them.

use minplus_core::Weight;

use crate::arcs::{Arcs, ArcsBuf};
use crate::machine::threads::share_out;
use crate::schedule::{Halt, Schedule};

/// Any path to or from the hub will do, so the search for them need not go to its end.
const PASSES: usize = 3;

/// The graph with the same costs and fewer edges, unless fewer than a quarter of them would go.
/// `sample` has vertices in proportion to their edges.
pub(super) fn thin<W: Weight>(
    arcs: Arcs<'_, W>,
    sample: &[u32],
    threads: usize,
    schedule: &Schedule<'_>,
) -> Result<Option<ArcsBuf>, Halt> {
    let sample = sample.iter().map(|&vertex| vertex as usize);
    let Some(hub) = sample.clone().max_by_key(|&vertex| arcs.slots(vertex).len()) else {
        return Ok(None);
    };
    let mut to_hub = vec![u64::MAX; arcs.starts.len()];
    to_hub[hub] = 0;
    let mut from_hub = to_hub.clone();
    let team = &mut vec![(); threads];
    for _ in 0..PASSES {
        schedule.poll()?;
        let passes: [(fn(_, &mut _), _); 2] = [(pull, &mut to_hub), (push, &mut from_hub)];
        share_out(&mut team[..threads.min(2)], passes.into_iter(), |(), (pass, costs)| {
            pass(arcs, costs.as_mut_slice());
        });
    }

    let is_needed = |tail: usize, (head, weight): (usize, W)| {
        weight.into() <= to_hub[tail].saturating_add(from_hub[head])
    };
    let votes = sample.enumerate().filter_map(|(at, tail)| {
        let edge = arcs.edges_of(tail).nth(at.checked_rem(arcs.slots(tail).len())?)?;
        Some(if is_needed(tail, edge) { -1 } else { 3 })
    });
    if votes.sum::<i32>() <= 0 {
        return Ok(None);
    }
    let shares = arcs.split(0..arcs.starts.len(), threads);
    let mut parts = Vec::from_iter(shares.map(|tails| (tails, ArcsBuf::default())));
    share_out(team, parts.iter_mut(), |(), (tails, part)| {
        let mut kept = ArcsBuf::default();
        for tail in tails {
            kept.start_vertex();
            let needed = arcs.edges_of(tail).filter(|&edge| is_needed(tail, edge));
            needed.for_each(|(head, weight)| kept.push(head as u32, weight.into()));
        }
        *part = kept;
    });
    Ok(parts.into_iter().map(|(_, part)| part).reduce(|mut whole, part| {
        whole.append(&part);
        whole
    }))
}

fn pull<W: Weight>(arcs: Arcs<'_, W>, to_hub: &mut [u64]) {
    for tail in 0..to_hub.len() {
        let onward = arcs.edges_of(tail).map(|(head, w)| to_hub[head].saturating_add(w.into()));
        to_hub[tail] = onward.fold(to_hub[tail], u64::min);
    }
}

fn push<W: Weight>(arcs: Arcs<'_, W>, from_hub: &mut [u64]) {
    for tail in 0..from_hub.len() {
        let cost = from_hub[tail];
        if cost != u64::MAX {
            for (head, weight) in arcs.edges_of(tail) {
                from_hub[head] = from_hub[head].min(cost.saturating_add(weight.into()));
            }
        }
    }
}
