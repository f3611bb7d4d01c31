//! Writes the compact image that firmware routes on. `docs/image.md` specifies it.

pub(crate) mod arcs;
mod names;
mod records;

use std::borrow::Cow;

use minplus_core::VertexId;
use minplus_core::image_layout::{self as layout, Section, TAGS};
use minplus_host::arcs::AnyArcs;
use minplus_host::handover::{Failure, Halt};
use minplus_host::memory::{Grow, OutOfMemory, with_capacity};
use minplus_host::with_arcs;
use minplus_host::words::widen;

use crate::metric::AnyMetric;
use crate::{Index, Team};

/// All that goes into a compact image.
#[derive(Clone, Copy)]
pub struct Map<'a> {
    /// The open edges. The starts come after the user's vertices, and the approaches after those.
    pub graph: AnyArcs<'a>,
    /// By slot. That of a free edge is `u32::MAX`.
    pub ids: &'a [u32],
    /// One more than the largest id.
    pub edge_count: usize,
    /// The vertices that have a start, in ascending order.
    pub started: &'a [VertexId],
    /// The junction of each approach.
    pub approached: &'a [VertexId],
    pub decimals: u32,
    pub unit: Option<f64>,
    pub names: Option<&'a dyn Fn(u32) -> Cow<'a, str>>,
    pub places: Option<Places<'a>>,
}

/// Where the user's vertices lie.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    pub of: &'a dyn Fn(u32) -> Option<[f64; 2]>,
    pub is_geographic: bool,
    /// By vertex: whether a point may be moved to it.
    pub mainland: &'a [bool],
}

impl<'a> Map<'a> {
    /// With whole weights, and no turn rules, names or places.
    pub fn new(
        graph: AnyArcs<'a>,
        ids: &'a [u32],
        edge_count: usize,
        started: &'a [VertexId],
    ) -> Self {
        let (approached, decimals, unit, names, places) = Default::default();
        Self { graph, ids, edge_count, started, approached, decimals, unit, names, places }
    }

    /// How many vertices are the user's.
    fn vertex_count(&self) -> u32 {
        (self.graph.starts.len() - self.started.len() - self.approached.len()) as u32
    }
}

/// An image's offsets or edge ids would not fit their 31 bits.
#[derive(Debug)]
pub struct TooLarge;

/// An image's bytes. It holds the hierarchy of `index`, which is ordered if need be. Without an index
/// or a hierarchy, it holds the plain graph.
///
/// # Errors
/// If it would be too large, memory runs out, or the work is cancelled.
pub fn image(
    map: Map<'_>,
    index: Option<&Index>,
    team: Team<'_>,
) -> Result<Vec<u8>, Failure<TooLarge>> {
    let mut sections = Sections::default();
    let vertex_count = map.vertex_count();
    let (height, metric) = index.map_or(Ok((0, None)), |index| hierarchy(map, index, team))?;
    match metric {
        Some(AnyMetric::Narrow(metric)) => records::write(map, metric, team, &mut sections)?,
        Some(AnyMetric::Wide(metric)) => records::write(map, metric, team, &mut sections)?,
        None => write_plain(map, &mut sections)?,
    }
    sections.put(Section::Zones, 4, map.started.iter().map(|it| it.0.into()))?;
    sections.put(Section::Approaches, 4, map.approached.iter().map(|it| it.0.into()))?;
    if let Some(name) = map.names {
        names::write_names(vertex_count, name, &mut sections)?;
    }
    let place_decimals = match map.places {
        Some(places) => names::write_places(places, &mut sections)?,
        None => 0,
    };
    let way_count = if metric.is_some() { 0 } else { map.ids.len() as u32 };
    let (edge_count, place_decimals) = (map.edge_count as u32, place_decimals.cast_unsigned());
    let counts = [vertex_count, edge_count, way_count, height, map.decimals, place_decimals];
    sections.put(Section::Counts, 4, counts.into_iter().map(u64::from))?;
    sections.put(Section::Counts, 8, [map.unit.unwrap_or(0.0).to_bits()].into_iter())?;
    sections.join()
}

/// The height and the metric, or 0 and none.
fn hierarchy<'a>(
    map: Map<'_>,
    index: &'a Index,
    team: Team<'_>,
) -> Result<(u32, Option<&'a AnyMetric>), Halt> {
    index.order_and_customize(map.graph, team)?;
    let height = index.topology().map_or(0, |topology| topology.height as u32);
    Ok((height, index.metric().filter(|_| height > 0)))
}

fn write_plain(map: Map<'_>, sections: &mut Sections) -> Result<(), OutOfMemory> {
    let AnyArcs { starts, heads, .. } = map.graph;
    let offsets = starts.iter().map(|&start| start.into()).chain([heads.len() as u64]);
    sections.pack(Section::Offsets, offsets)?;
    sections.pack(Section::Heads, heads.iter().map(|&head| head.into()))?;
    with_arcs!(map.graph, graph => {
        sections.pack(Section::Weights, graph.weights.iter().map(|&weight| widen(weight)))
    })?;
    sections.pack(Section::EdgeIds, map.ids.iter().map(|id| id.wrapping_add(1).into()))
}

/// The bytes that a number needs.
fn width_of(number: impl Into<u128>) -> usize {
    layout::bytes_for(u128::BITS - number.into().leading_zeros()) as usize
}

/// By [`Section`]. One that is empty is left out.
#[derive(Default)]
struct Sections([Vec<u8>; TAGS.len()]);

impl Sections {
    fn bytes(&mut self, section: Section) -> &mut Vec<u8> {
        &mut self.0[section as usize]
    }

    fn put(
        &mut self,
        section: Section,
        width: usize,
        mut numbers: impl Iterator<Item = u64>,
    ) -> Result<(), OutOfMemory> {
        let bytes = self.bytes(section);
        numbers.try_for_each(|number| bytes.try_extend_from_slice(&number.to_le_bytes()[..width]))
    }

    /// In the width of the largest.
    fn pack(
        &mut self,
        section: Section,
        numbers: impl Iterator<Item = u64> + Clone,
    ) -> Result<(), OutOfMemory> {
        self.put(section, width_of(numbers.clone().max().unwrap_or(0)), numbers)
    }

    fn join(&self) -> Result<Vec<u8>, Failure<TooLarge>> {
        let present = || TAGS.into_iter().zip(&self.0).filter(|(_, bytes)| !bytes.is_empty());
        let lines = present().map(|(tag, it)| (tag, layout::checksum(0, it), it.len() as u64));
        let mut head = Vec::new();
        layout::write_head(Vec::from_iter(lines).into_iter(), |it| head.try_extend_from_slice(it))?;
        let len = head.len() + self.0.iter().map(Vec::len).sum::<usize>();
        if i32::try_from(len).is_err() {
            return Err(Failure::Own(TooLarge));
        }
        let mut image = with_capacity(len)?;
        [&head].into_iter().chain(&self.0).for_each(|bytes| image.extend_from_slice(bytes));
        Ok(image)
    }
}
