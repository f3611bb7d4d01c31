//! Contracts vertices, adding shortcuts that keep the costs among the rest.
//!
//! Each round takes out an independent set of low-degree vertices, and builds the *overlay* graph
//! of the others afresh. A vertex's new arcs depend only on the old overlay, so threads share
//! nothing that changes. It can stop after any round, and the overlay is then the core.

mod independent_set;
mod overlay;
mod record;
mod witness;

use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Halt;
use minplus_host::memory::zeroed;
use minplus_host::with_arcs;

use self::independent_set::independent_set;
use self::overlay::OverlayBuilder;
use self::record::Record;
use crate::Team;
use crate::hierarchy::Hierarchy;

/// A core with less than one arc in this many adds little to a sweep, yet is the dearest part to
/// contract. So it gets only a like share of the budget.
const SMALL_CORE_SHARE: usize = 16;
/// A round that takes out less than one vertex in this many is not worth building the overlay anew.
const LEAST_ROUND_SHARE: usize = 256;
/// The hierarchy may have this many arcs for each vertex and edge, so its memory is linear.
const MOST_ARCS_PER_ITEM: usize = 8;
/// However small the graph, an overlay of this many arcs takes no time to speak of,
const HARMLESS_OVERLAY_ARCS: usize = 1 << 12;
/// and a hierarchy of this many no memory.
const HARMLESS_ARCS: usize = 1 << 16;

/// What contraction came to.
pub struct Contracted {
    /// It is exact however large its core is.
    pub hierarchy: Hierarchy,
    /// Whether a larger budget would have left a smaller core.
    pub is_cut_short: bool,
}

/// Contracts until no vertex is left, the graph stops shrinking, or `budget` arcs have been looked
/// at. The result does not depend on the number of threads.
///
/// # Errors
/// If memory runs out, or the work is cancelled, which is seen before each round.
pub fn contract(graph: AnyArcs<'_>, budget: usize, team: Team<'_>) -> Result<Contracted, Halt> {
    let vertex_count = graph.starts.len();
    let mut builder = OverlayBuilder::new(team.threads, vertex_count);
    let mut overlay = with_arcs!(graph, arcs => builder.simplify(arcs))?;
    let mut record = Record::new(vertex_count, overlay.heads.len())?;
    // An overlay that has grown by half has no small separators, and will only get denser.
    let most_overlay_arcs = (overlay.heads.len() * 3 / 2).max(HARMLESS_OVERLAY_ARCS);
    let most_arcs = graph.shape().size().saturating_mul(MOST_ARCS_PER_ITEM);
    // Slots have 32 bits, and the last round may pass the limit.
    let most_arcs = most_arcs.clamp(HARMLESS_ARCS, u32::MAX as usize / 2);

    let mut is_cut_short = false;
    while overlay.heads.len() <= most_overlay_arcs
        && record.arc_count() + overlay.heads.len() <= most_arcs
    {
        let is_small = overlay.heads.len() < record.arc_count() / SMALL_CORE_SHARE;
        is_cut_short = builder.work() >= budget / if is_small { SMALL_CORE_SHARE } else { 1 };
        if is_cut_short {
            break;
        }
        team.poll()?;
        let mut in_degrees = zeroed::<u32>(overlay.starts.len())?;
        overlay.heads.iter().for_each(|&head| in_degrees[head as usize] += 1);
        let chosen = independent_set(overlay.arcs(), record.vertices(), &in_degrees)?;
        let chosen_count = chosen.iter().filter(|&&is_chosen| is_chosen).count();
        if chosen_count == 0 || chosen_count < overlay.starts.len() / LEAST_ROUND_SHARE {
            break;
        }
        builder
            .contract(&mut overlay, &chosen, |old| record.add_round(old, &chosen, &in_degrees))?;
    }
    drop(builder);
    Ok(Contracted {
        hierarchy: record.finish(overlay.arcs())?.arrange(team.threads)?,
        is_cut_short,
    })
}
