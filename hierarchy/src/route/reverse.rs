//! The graph with its edges reversed, for the search from the target.

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_host::arcs::{AnyArcs, Arcs, OwnedArcs};
use minplus_host::handover::Halt;
use minplus_host::memory::zeroed;
use minplus_host::sort::counts_to_starts;
use minplus_host::threads::try_in_parallel;
use minplus_host::with_arcs;
use minplus_host::words::OwnedWords;

use crate::Team;

/// Each thread reads all the edges and places those into its own heads, which pays from this many.
const EDGES_PER_THREAD: usize = 1 << 19;

/// # Errors
/// If memory runs out, or the work is cancelled.
pub fn reverse(graph: AnyArcs<'_>, team: Team<'_>) -> Result<OwnedArcs, Halt> {
    with_arcs!(graph, graph => reverse_of(graph, team.at_most(graph.heads.len() / EDGES_PER_THREAD)))
}

fn reverse_of<W: Weight + Pod>(graph: Arcs<'_, W>, team: Team<'_>) -> Result<OwnedArcs, Halt> {
    let mut starts = zeroed::<u32>(graph.starts.len())?;
    graph.heads.iter().for_each(|&head| starts[head as usize] += 1);
    counts_to_starts(&mut starts);
    let (mut tails, mut weights) = (zeroed(graph.heads.len())?, zeroed::<W>(graph.heads.len())?);

    let reversed = Arcs { starts: &starts, ..graph };
    let mut rest = (tails.as_mut_slice(), weights.as_mut_slice());
    let shares = reversed.split(0..starts.len(), team.threads).map(|heads| {
        let slots = reversed.slots_of_all(heads.clone());
        let tails = rest.0.split_off_mut(..slots.len()).expect("the edges were counted");
        let weights = rest.1.split_off_mut(..slots.len()).expect("the edges were counted");
        (heads, slots.start, tails, weights)
    });
    let shares = Vec::from_iter(shares).into_iter();
    try_in_parallel(team.threads, shares, |(heads, first, tails, weights)| {
        team.poll()?;
        let mut cursors = zeroed::<u32>(heads.len())?;
        cursors.copy_from_slice(&starts[heads.clone()]);
        for tail in 0..starts.len() {
            for (head, weight) in graph.edges_of(tail) {
                if let Some(cursor) = cursors.get_mut(head.wrapping_sub(heads.start)) {
                    let slot = *cursor as usize - first;
                    (tails[slot], weights[slot]) = (tail as u32, weight);
                    *cursor += 1;
                }
            }
        }
        Ok::<_, Halt>(())
    })?;
    Ok(OwnedArcs::new(starts, tails, OwnedWords::of(weights)))
}
