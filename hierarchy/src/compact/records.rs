//! Lays out a record for each vertex, with every field as narrow as that record allows.
//!
//! Ranks fall, so a subtree follows its root and a buffer that has a shortcut often has its halves.

use minplus_core::image_layout::{
    IS_WIDE, MOST_LOW_HEIGHT, NARROW_ARC, PADDING, Section, WIDE_ARC, bits_below, bytes_for,
};
use minplus_host::handover::Failure;
use minplus_host::memory::{Grow, filled};

use super::arcs::{Chosen, Kept, Via};
use super::{Map, Sections, TooLarge, width_of};
use crate::Team;
use crate::metric::{Metric, Word};
use crate::topology::{DOWN, Topology, UP};

/// Hands on the fields of records, each with its width.
struct Encoder<'a, C> {
    topology: &'a Topology,
    arcs: Chosen<'a, C>,
    /// By rank: the user's vertex.
    vertices: Vec<u32>,
    depth_bits: u32,
    vertex_bytes: usize,
    kept: Vec<Kept>,
}

pub(super) fn write<C: Word>(
    map: Map<'_>,
    metric: &Metric<C>,
    team: Team<'_>,
    sections: &mut Sections,
) -> Result<(), Failure<TooLarge>> {
    let topology = &*metric.topology;
    let (count, mut vertices) = (topology.ranks.len(), filled(topology.ranks.len(), 0)?);
    let vertex_count = map.vertex_count();
    let joined = (0..vertex_count).chain(map.started.iter().chain(map.approached).map(|it| it.0));
    topology.ranks.iter().zip(joined).for_each(|(&rank, vertex)| vertices[rank as usize] = vertex);
    let mut encoder = Encoder {
        topology,
        arcs: Chosen::new(map, metric, &metric.needed_arcs(team)?, team)?,
        vertices,
        depth_bits: bits_below(topology.height as u32),
        vertex_bytes: bytes_for(bits_below(vertex_count)) as usize,
        kept: Vec::new(),
    };

    // Widths follow from the distances between records, and those from the widths. Both only grow.
    let (mut starts, mut next) = (filled(count, 0)?, filled(count, 0)?);
    let len = loop {
        team.poll()?;
        let mut len = 0;
        for rank in (0..count).rev() {
            next[rank] = len;
            encoder.encode(rank, &starts, |_, width| len += width as u64);
        }
        if len > i32::MAX as u64 || map.edge_count >= i32::MAX as usize {
            return Err(Failure::Own(TooLarge));
        } else if next == starts {
            break len as usize;
        }
        std::mem::swap(&mut starts, &mut next);
    };

    let bytes = sections.bytes(Section::Records);
    bytes.make_room(len + PADDING)?;
    for rank in (0..count).rev() {
        encoder.encode(rank, &starts, |field, width| bytes.extend(&field.to_le_bytes()[..width]));
    }
    bytes.extend([0; PADDING]);
    Ok(sections.pack(Section::Locators, topology.ranks.iter().map(|&at| starts[at as usize]))?)
}

impl<C: Word> Encoder<'_, C> {
    fn encode(&mut self, rank: usize, starts: &[u64], mut put: impl FnMut(u128, usize)) {
        self.arcs.of(rank, &mut self.kept);
        let (node, kept) = (self.topology.nodes[rank], self.kept.iter());
        let arcs =
            kept.clone().map(|it| u128::from(it.weight) << self.depth_bits | u128::from(it.depth));
        let [ups, downs] = [UP, DOWN].map(|way| kept.clone().filter_map(move |it| it.vias[way]));
        let counts = [node.depth(), ups.clone().count(), downs.clone().count(), kept.len()];
        let vias = ups.chain(downs).map(|via| match via {
            Via::Edge(id) => 2 * u128::from(id) + 1,
            Via::Middle(middle) => 2 * u128::from(starts[middle as usize] - starts[rank]),
        });
        let parent = if node.depth() == 0 { rank } else { node.parent as usize };
        let distance = starts[rank] - starts[parent];

        let is_wide = arcs.clone().any(|arc| width_of(arc) > NARROW_ARC);
        let (stride, flag) = if is_wide { (WIDE_ARC, IS_WIDE) } else { (NARROW_ARC, 0) };
        let (via_bytes, parent_bytes) =
            (width_of(vias.clone().max().unwrap_or(0)), width_of(distance));
        put(u128::from(flag) | ((via_bytes - 1) << 2 | (parent_bytes - 1)) as u128, 1);
        let count_bytes = if self.topology.height > MOST_LOW_HEIGHT as usize { 2 } else { 1 };
        counts.into_iter().for_each(|count| put(count as u128, count_bytes));
        put(self.vertices[rank].into(), self.vertex_bytes);
        put(distance.into(), parent_bytes);
        arcs.for_each(|arc| put(arc, stride));
        vias.for_each(|via| put(via, via_bytes));
    }
}
