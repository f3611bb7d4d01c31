//! Perfect customization: finds the true cost between the ends of each arc, from the root down, and
//! drops the arcs that cost more. Sweeps then have far fewer to go along.

use minplus_host::arcs::ArcsBuf;
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, collect, filled, with_capacity, zeroed};
use minplus_host::simd::Simd;
use minplus_host::threads::beside;
use minplus_host::vectorize;

use super::{Block, LANES, Metric, Word, lower, team_for};
use crate::arrange::Unranked;
use crate::topology::{DOWN, Pass, Piece, UP, share_pieces};
use crate::{Hierarchy, Team};

pub(super) fn prune<C: Word>(metric: &Metric<C>, team: Team<'_>) -> Result<Hierarchy, Halt> {
    let topology = &*metric.topology;
    let team = team_for(topology, team);
    let needed = metric.needed_arcs(team)?;
    let (upward, downward) = (|| lay_out(metric, &needed, UP), || lay_out(metric, &needed, DOWN));
    let (upward, downward) =
        if team.threads > 1 { beside(upward, downward) } else { (upward(), downward()) };
    let steps = collect(topology.ranks.iter().copied())?;
    Ok(Unranked { steps, upward: upward?, downward: downward? }.arrange(team.threads)?)
}

impl<C: Word> Metric<C> {
    /// By arc and direction: whether its weight is the true cost between its ends.
    pub(crate) fn needed_arcs(&self, team: Team<'_>) -> Result<Vec<[bool; 2]>, Halt> {
        let topology = &*self.topology;
        let team = team_for(topology, team);
        let pieces = &topology.pieces;
        let mut needed = zeroed(topology.heads.len())?;
        let mut rest = needed.as_mut_slice();
        let parts = pieces.iter().map(|piece| {
            rest.split_off_mut(..topology.arcs_of(piece).len()).expect("pieces cover the arcs")
        });
        let tables = &mut Vec::from_iter((0..team.threads).map(|_| Table::default()));
        // Each piece leaves the costs among the boundary of each piece below it.
        share_pieces(pieces, Pass::FromRoots, tables, parts, |table, at, part, boundaries| {
            let piece = &pieces[at];
            if table.stride == 0 {
                *table = Table::new(topology.height)?;
            }
            if let Some(parent) = piece.parent {
                let boundaries: &Vec<Vec<C>> = boundaries.of(parent);
                let place = pieces[parent].children.partition_point(|&child| child < at);
                table.write_all(topology.boundary_of(piece), &boundaries[place]);
            }
            vectorize!(team.instructions, simd => table.descend(simd, self, piece, part, team))?;
            let below = piece.children.iter().map(|&child| topology.boundary_of(&pieces[child]));
            Ok::<_, Halt>(below.map(|depths| table.read_all(depths)).collect::<Result<_, _>>()?)
        })?;
        Ok(needed)
    }
}

fn lay_out<C: Word>(
    metric: &Metric<C>,
    needed: &[[bool; 2]],
    direction: usize,
) -> Result<ArcsBuf, OutOfMemory> {
    let count = needed.iter().filter(|needed| needed[direction]).count();
    let mut arcs = ArcsBuf::with_capacity(metric.topology.nodes.len(), count)?;
    for node in &metric.topology.nodes {
        arcs.start_vertex(0)?;
        for arc in node.arcs().filter(|&arc| needed[arc][direction]) {
            arcs.push(metric.topology.heads[arc], metric.weights[arc][direction].into());
        }
    }
    Ok(arcs)
}

/// The true costs among the vertices on the current path to the root, by depth. Only those between
/// the ends of an arc mean anything.
#[derive(Default)]
struct Table<C> {
    /// A block of a row: the costs from a depth to some others, and then back.
    blocks: Vec<[Block<C>; 2]>,
    stride: usize,
    /// The blocks of a row that a vertex has arcs into.
    places: Vec<usize>,
}

impl<C: Word> Table<C> {
    fn new(height: usize) -> Result<Self, OutOfMemory> {
        let stride = height.div_ceil(LANES);
        let blocks = filled(stride * height, [[C::FAR; LANES]; 2])?;
        Ok(Self { blocks, stride, places: with_capacity(stride)? })
    }

    #[inline(always)]
    fn descend(
        &mut self,
        simd: impl Simd,
        metric: &Metric<C>,
        piece: &Piece,
        needed: &mut [[bool; 2]],
        team: Team<'_>,
    ) -> Result<(), Halt> {
        let (topology, stride) = (&*metric.topology, self.stride);
        let first_arc = topology.arcs_of(piece).start;
        for rank in piece.ranks.clone().rev() {
            let node = topology.nodes[rank];
            let (depths, weights) =
                (&topology.head_depths[node.arcs()], &metric.weights[node.arcs()]);
            self.places.clear();
            for place in depths.iter().map(|&depth| usize::from(depth) / LANES) {
                if self.places.last() != Some(&place) {
                    self.places.push(place);
                }
            }
            // A cheapest path to an ancestor begins with an arc, and goes on between two heads.
            for &place in &self.places {
                let [mut there, mut back] = [[[C::FAR; LANES]]; 2];
                for (&depth, weights) in depths.iter().zip(weights) {
                    let onward = &self.blocks[usize::from(depth) * stride + place];
                    lower(simd, &mut there, weights[UP], &onward[UP..=UP]);
                    lower(simd, &mut back, weights[DOWN], &onward[DOWN..=DOWN]);
                }
                self.blocks[node.depth() * stride + place] = [there[0], back[0]];
            }
            let needed = &mut needed[node.arcs().start - first_arc..];
            for ((&depth, weights), needed) in depths.iter().zip(weights).zip(needed) {
                let [there, back] = self.read(node.depth(), depth.into());
                self.write(depth.into(), node.depth(), [back, there]);
                *needed = [(weights[UP], there), (weights[DOWN], back)]
                    .map(|(weight, cost)| (weight == cost) & (weight != C::FAR));
            }
            self.write(node.depth(), node.depth(), [C::zero(); 2]);
            team.poll_at(rank, depths.len())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn read(&self, from: usize, to: usize) -> [C; 2] {
        let blocks = &self.blocks[from * self.stride + to / LANES];
        [blocks[UP][to % LANES], blocks[DOWN][to % LANES]]
    }

    #[inline(always)]
    fn write(&mut self, from: usize, to: usize, costs: [C; 2]) {
        let blocks = &mut self.blocks[from * self.stride + to / LANES];
        [blocks[UP][to % LANES], blocks[DOWN][to % LANES]] = costs;
    }

    fn read_all(&self, depths: &[u16]) -> Result<Vec<C>, OutOfMemory> {
        let mut costs = with_capacity(2 * depths.len() * depths.len())?;
        for &from in depths {
            costs.extend(depths.iter().flat_map(|&to| self.read(from.into(), to.into())));
        }
        Ok(costs)
    }

    fn write_all(&mut self, depths: &[u16], costs: &[C]) {
        let pairs = depths.iter().flat_map(|&from| depths.iter().map(move |&to| (from, to)));
        for ((from, to), &costs) in pairs.zip(costs.as_chunks().0) {
            self.write(from.into(), to.into(), costs);
        }
    }
}
