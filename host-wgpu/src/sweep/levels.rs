//! The way down a hierarchy to some targets, cut into levels that are a dispatch each.
//!
//! A level for each depth of the tree would make hundreds, most with a handful of vertices. But lanes
//! never meet, so one invocation can take a connected piece of the tree from top to bottom by itself.
//! Pieces grow from the leaves, as far as [`RUN_WORK`] allows, and a level is the pieces that wait only
//! for higher ones.

use minplus_core::VertexId;
use minplus_hierarchy::Topology;
use minplus_host::bits::{Bits, Numbered};
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity, zeroed};
use minplus_host::sort::counting_sort;

use crate::shaders::structs::{Run, Step, Stretch};

/// The arcs and vertices in a run, unless it is one vertex. Shorter runs make more levels, and longer
/// ones keep the device waiting for a few invocations.
pub(crate) const RUN_WORK: u32 = 256;

pub(super) struct Levels {
    /// From the top.
    pub levels: Vec<Stretch>,
    pub runs: Vec<Run>,
    pub steps: Vec<Step>,
    pub heads: Vec<u32>,
    /// The line of each target.
    pub lines: Vec<u32>,
}

impl Levels {
    /// `first_ranks` has, by rank, the least rank in its subtree. With no `targets`, every vertex is one.
    pub(super) fn new(
        topology: &Topology,
        first_ranks: &[u32],
        targets: Option<&[VertexId]>,
        run_work: u32,
    ) -> Result<Self, OutOfMemory> {
        let Topology { nodes, ranks, .. } = topology;
        let target_ranks = match targets {
            Some(targets) => &collect(targets.iter().map(|target| ranks[target.index()]))?,
            None => ranks,
        };
        let mut selected = Numbered::default();
        selected.refill(nodes.len(), |selected| select(topology, target_ranks, selected))?;
        // A selected vertex's *place* is its number among those, which keeps the postorder.
        let by_place = collect(selected.members().iter().map(|rank| rank as u32))?;
        let place_of = |rank: u32| selected.count_below(rank as usize);
        let pieces = grow_pieces(topology, &by_place, place_of, run_work)?;

        let top = pieces.iter().map(|piece| piece.level).max().unwrap_or(0);
        let places = (0..by_place.len() as u32).rev();
        let order = counting_sort(places, |place| top - pieces[place as usize].level)?;
        let mut lines = zeroed::<u32>(order.len())?;
        order.iter().zip(0..).for_each(|(&place, line)| lines[place as usize] = line);

        let arc_count = by_place.iter().map(|&rank| nodes[rank as usize].arcs().len()).sum();
        let mut made = Self {
            levels: Vec::new(),
            runs: Vec::new(),
            steps: with_capacity(order.len())?,
            heads: with_capacity(arc_count)?,
            lines: collect(target_ranks.iter().map(|&rank| lines[place_of(rank)]))?,
        };
        let (mut level, mut work) = (None, 0);
        for place in order {
            let (rank, piece) = (by_place[place as usize], pieces[place as usize]);
            let (node, line) = (nodes[rank as usize], made.steps.len() as u32);
            if level.replace(piece.level) != Some(piece.level) {
                let start = made.runs.len() as u32;
                made.levels.try_push(Stretch { start, end: start })?;
                work = run_work;
            }
            let is_root = node.depth() == 0 || pieces[place_of(node.parent)].level > piece.level;
            if is_root && work + piece.work > run_work {
                let first_head = made.heads.len() as u32;
                made.runs.try_push(Run { first_step: line, end_step: line, first_head })?;
                made.levels.last_mut().expect("one was begun").end += 1;
                work = 0;
            }
            work += if is_root { piece.work } else { 0 };
            made.runs.last_mut().expect("a level begins with a root").end_step += 1;
            made.heads.extend(topology.heads[node.arcs()].iter().map(|&up| lines[place_of(up)]));
            made.steps.push(Step {
                first_rank: first_ranks[rank as usize],
                rank,
                first_arc: node.arcs().start as u32,
                depth_and_degree: (node.depth() << 16 | node.arcs().len()) as u32,
            });
        }
        Ok(made)
    }
}

/// Target selection, as in RPHAST. Here the vertices that lead to a target are its ancestors.
fn select(topology: &Topology, targets: &[u32], selected: &mut Bits) {
    for &target in targets {
        let mut rank = target as usize;
        while rank < topology.nodes.len() && !selected.contains(rank) {
            selected.insert(rank);
            rank = topology.nodes[rank].parent as usize;
        }
    }
}

/// The part of a vertex's piece that is the vertex or lies below it.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Piece {
    /// From the leaves.
    level: u32,
    work: u32,
}

/// By place. A vertex joins the pieces of its children of the highest level, or else begins the next.
fn grow_pieces(
    topology: &Topology,
    by_place: &[u32],
    place_of: impl Fn(u32) -> usize,
    run_work: u32,
) -> Result<Vec<Piece>, OutOfMemory> {
    // Until a vertex's turn, its entry is that of its children together.
    let mut pieces = zeroed::<Piece>(by_place.len())?;
    for (place, &rank) in by_place.iter().enumerate() {
        let (node, below) = (topology.nodes[rank as usize], pieces[place]);
        let work = 1 + node.arcs().len() as u32;
        let piece = match below.work.saturating_add(work) {
            joined if joined <= run_work || below.work == 0 => Piece { work: joined, ..below },
            _ => Piece { level: below.level + 1, work },
        };
        pieces[place] = piece;
        if node.depth() > 0 {
            let siblings = &mut pieces[place_of(node.parent)];
            if piece.level > siblings.level {
                *siblings = piece;
            } else if piece.level == siblings.level {
                siblings.work = siblings.work.saturating_add(piece.work);
            }
        }
    }
    Ok(pieces)
}
