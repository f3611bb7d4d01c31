//! Eliminates vertices, adding shortcuts that keep the costs among the rest: a contraction
//! hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).
//!
//! Each round takes out a set of low-degree vertices of which no two are neighbours, and builds the
//! next, smaller graph afresh. A vertex's new edges depend only on the old graph, so threads share
//! nothing that changes. It can stop after any round, leaving a *core*.

mod choose;
mod hierarchy;
mod shrink;

pub(crate) use self::hierarchy::Hierarchy;
use self::hierarchy::Record;
use self::shrink::Shrinker;
use crate::arcs::with_arcs;
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};

/// A core of this share of the edges adds little to a sweep, yet is the dearest part to eliminate.
const SMALL_CORE_SHARE: usize = 16;

/// Eliminates until no vertex is left, the graph stops shrinking, or `most_work` edges have been
/// looked at. A small core is given only a like share of that work.
pub(crate) fn eliminate(
    context: &Context<'_>,
    threads: usize,
    most_work: usize,
    schedule: &Schedule<'_>,
) -> Result<Hierarchy, Halt> {
    let mut shrinker = Shrinker::new(threads, context.vertex_count);
    let mut graph = with_arcs!(context.graph, arcs => shrinker.simplify(arcs));
    let mut record = Record::new(context.vertex_count, graph.heads.len());
    // Past these, the memory is no longer linear in the graph, or slots no longer fit 32 bits.
    let most_edges = (graph.heads.len() * 3 / 2).max(1 << 12);
    let most_kept = (context.size * 8).clamp(1 << 16, u32::MAX as usize / 2);

    let mut is_cut_short = false;
    while graph.heads.len() <= most_edges && record.edge_count() + graph.heads.len() <= most_kept {
        let is_small = graph.heads.len() < record.edge_count() / SMALL_CORE_SHARE;
        is_cut_short = shrinker.work() >= most_work / if is_small { SMALL_CORE_SHARE } else { 1 };
        if is_cut_short {
            break;
        }
        schedule.poll()?;
        let mut in_degrees = vec![0u32; graph.starts.len()];
        graph.heads.iter().for_each(|&head| in_degrees[head as usize] += 1);
        let chosen = choose::choose(graph.arcs(), record.names(), &in_degrees);
        let chosen_count = chosen.iter().filter(|&&is_chosen| is_chosen).count();
        if chosen_count == 0 || chosen_count < graph.starts.len() / 256 {
            break;
        }
        record.add_round(graph.arcs(), &chosen, &in_degrees);
        shrinker.shrink(&mut graph, &chosen);
    }
    Ok(record.finish(graph.arcs(), is_cut_short))
}
