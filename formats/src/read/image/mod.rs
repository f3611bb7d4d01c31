//! Images. Nothing in one is trusted, even under a right checksum.

mod container;
mod options;

use minplus_core::EdgeId;
use minplus_host::memory::{self, Grow};
use minplus_host::numbers::Unit;
use minplus_host::turns::{TurnRules, Way};

use self::container::{Entry, Reader, damaged, require};
use super::input::{Bytes, Input};
use crate::edge_list::{Heading, Labels, Shapes, Weights, check_vertices};
use crate::error::{Result, fault};
use crate::image::{self, Tag, flag, id_kind, way};
use crate::options::Observer;
use crate::texts::Texts;
use crate::{
    Attributes, Column, Coordinates, Direction, EdgeList, Format, Ids, ListedEdge, Order,
    ReadOptions, Scale, Turns, limits,
};

/// The sections that may come once, after [`image::GRAPH`].
const SINGLE: [Tag; 11] = {
    use image::*;
    [IDS, ENDS, WAYS, WEIGHTS, ZONES, TURNS, CENTROIDS, LABELS, COORDINATES, SHAPES, ORDER]
};

pub(super) fn read(bytes: Bytes<'_>, options: &ReadOptions) -> Result<EdgeList> {
    options::check(options)?;
    options::apply(read_parts(bytes, options.observer.as_ref())?.assemble()?, options)
}

impl EdgeList {
    /// With the [`extras`](Self::extras) of a list of the same vertices and positions.
    #[doc(hidden)]
    pub fn with_extras(mut self, extras: &[u8]) -> Result<Self> {
        let parts = read_parts(Bytes::stored(Input::new(extras, "extras"))?, None)?;
        let counts = (self.ids.len() as u64, self.edge_count() as u64);
        require((parts.vertex_count, parts.edge_count) == counts, "it is another graph's")?;
        let Attributes { turns, labels, coordinates, .. } = parts.attributes;
        self.attributes = Attributes { turns, labels, coordinates, ..self.attributes };
        Ok(self)
    }
}

fn read_parts(bytes: Bytes<'_>, observer: Option<&Observer>) -> Result<Parts> {
    let (mut reader, table) = Reader::new(bytes, observer)?;
    let (first, others) = check_table(&table)?;
    let mut parts = reader.section(first, Parts::new)?;
    limits::check_size(parts.vertex_count, parts.edge_count)?;
    for entry in others {
        reader.section(entry, |reader| parts.read(entry.tag, reader))?;
    }
    reader.finish()?;
    if let Some(coordinates) = &mut parts.attributes.coordinates {
        coordinates.shapes = parts.shapes.take().map(Into::into);
    }
    Ok(parts)
}

/// Gives the first section and the others.
fn check_table(table: &[Entry]) -> Result<(&Entry, &[Entry])> {
    let is_known = |tag| tag == image::GRAPH || SINGLE.contains(&tag);
    let mut tags = table.iter().map(|entry| entry.tag);
    if tags.clone().next() == Some(image::COMPACT) {
        return Err(fault!(
            Unsupported,
            "this is a compact image, which only firmware reads; use the graph file, or an image \
             prepared without --compact"
        ));
    }
    if let Some(tag) = tags.clone().find(|&tag| !tag[0].is_ascii_lowercase() && !is_known(tag)) {
        return Err(fault!(
            Unsupported,
            "the image has a section {}, which this minplus does not know; use a newer minplus",
            tag.escape_ascii()
        ));
    }
    require(tags.next() == Some(image::GRAPH), "it does not start with its graph")?;
    let count = |wanted| tags.clone().filter(|&tag| tag == wanted).count();
    let is_repeated = count(image::GRAPH) > 0 || SINGLE.into_iter().any(|tag| count(tag) > 1);
    require(!is_repeated, "a section comes twice")?;
    Ok((&table[0], &table[1..]))
}

/// The sections read so far.
#[derive(Default)]
struct Parts {
    vertex_count: u64,
    edge_count: u64,
    attributes: Attributes,
    ids: Option<Ids>,
    ends: Option<[Vec<u32>; 2]>,
    /// Empty if every edge goes only forward.
    ways: Vec<u8>,
    weights: Option<Column>,
    zones: Vec<u32>,
    shapes: Option<Shapes>,
    order: Option<Order>,
}

impl Parts {
    fn new(reader: &mut Reader<'_>) -> Result<Self> {
        let (vertices, edges) = (reader.number::<u32>()?, reader.number::<u32>()?);
        let is_weighted = reader.number::<u8>()? != 0;
        // The format only tells where the graph came from, so one of a later release is no fault.
        let format = read_text(reader)?.parse().unwrap_or(Format::Csv);
        let attributes = Attributes { format, is_weighted, ..Attributes::default() };
        Ok(Self {
            vertex_count: vertices.into(),
            edge_count: edges.into(),
            attributes,
            ..Self::default()
        })
    }

    fn read(&mut self, tag: Tag, reader: &mut Reader<'_>) -> Result<()> {
        let (vertices, edges) = (self.vertex_count, self.edge_count);
        let words_left = reader.left() / size_of::<u32>() as u64;
        match tag {
            image::IDS => self.ids = Some(read_ids(reader, vertices)?),
            image::ENDS => self.ends = Some([reader.array(edges)?, reader.array(edges)?]),
            image::WAYS => self.ways = reader.array(edges)?,
            image::WEIGHTS => self.weights = Some(read_column(reader)?),
            image::ZONES => self.zones = reader.array(words_left)?,
            image::TURNS => self.attributes.turns = read_turns(reader, edges)?,
            image::LABELS => self.attributes.labels = Some(read_labels(reader, edges)?.into()),
            image::SHAPES => self.shapes = Some(read_shapes(reader, edges)?),
            image::CENTROIDS => {
                self.attributes.centroid_count = reader.number()?;
                let count = u64::from(self.attributes.centroid_count);
                require(count <= vertices, "it has more centroids than vertices")?;
            }
            image::ORDER => self.order = Some(Order(reader.array(words_left)?.into())),
            image::COLUMN => {
                let column = read_column(reader)?;
                require(column.units.len() as u64 == edges, "a column does not fit its edges")?;
                self.attributes.columns.try_push(column)?;
            }
            image::COORDINATES => {
                let places = Coordinates::new(reader.array(2 * vertices)?);
                let places = places.ok_or_else(|| damaged("a coordinate is not finite"))?;
                self.attributes.coordinates = Some(places);
            }
            _ => reader.skip()?,
        }
        Ok(())
    }

    fn assemble(self) -> Result<EdgeList> {
        let (Some(ids), Some([tails, heads]), Some(weights)) = (self.ids, self.ends, self.weights)
        else {
            return Err(damaged("it lacks its vertices, edges or weights"));
        };
        check_vertices(&tails, &ids).and(check_vertices(&heads, &ids)).map_err(damaged)?;
        let is_ascending = self.zones.is_sorted_by(|zone, next| zone < next);
        let is_known = self.zones.last().is_none_or(|&last| (last as usize) < ids.len());
        require(is_ascending && is_known, "its zones are not vertices in ascending order")?;
        let ways = self.ways;
        require(ways.iter().copied().max() <= Some(way::EACH), "an edge goes an unknown way")?;
        let (count, own) = (tails.len(), ways.iter().filter(|&&way| way == way::EACH).count());
        require(weights.units.len() == count + own, "its weights do not fit its edges")?;

        let both_ways = memory::collect(ways.iter().map(|&way| way != way::FORWARD))?;
        let list = EdgeList {
            direction: Direction::of(&both_ways),
            both_ways: both_ways.into(),
            scale: weights.scale,
            zones: self.zones,
            attributes: Attributes { weights: weights.heading.clone(), ..self.attributes },
            order: self.order,
            ..EdgeList::one_way(ids, tails, heads, weights.units.clone())
        };
        if own == 0 && weights.is_infinite.is_empty() {
            return Ok(list);
        }
        let mut own_weights = (count as u32..).map(|at| weights.get(EdgeId(at)));
        list.with_edges((0..count).map(|at| {
            let (tail, head, weight) =
                (list.tails[at], list.heads[at], weights.get(EdgeId(at as u32)));
            let mut edge = ListedEdge::new(tail, head, weight, list.goes_both_ways(at));
            if ways.get(at) == Some(&way::EACH) {
                edge.reverse_weight = own_weights.next().flatten();
            }
            edge
        }))
    }
}

fn read_text(reader: &mut Reader<'_>) -> Result<String> {
    let length = reader.number()?;
    reader.text(length)
}

fn read_ids(reader: &mut Reader<'_>, count: u64) -> Result<Ids> {
    let ids = match reader.number()? {
        id_kind::RANGE => Ids::stored_range(reader.number()?, count as u32),
        id_kind::ASCENDING => Ids::stored_numbers(reader.array(count)?),
        id_kind::TEXT => Ids::stored_text(&reader.array(count)?, &reader.text(reader.left())?)?,
        _ => None,
    };
    ids.ok_or_else(|| damaged("its ids are not those of distinct vertices"))
}

fn read_column(reader: &mut Reader<'_>) -> Result<Column> {
    let (count, flags) = (u64::from(reader.number::<u32>()?), reader.number::<u8>()?);
    require(flags & !flag::ALL == 0, "a column has an unknown flag")?;
    let scale = Scale::try_from(Unit {
        decimals: reader.number()?,
        binary: Some(reader.number()?).filter(|&unit| unit != 0.0),
        is_rounded: flags & flag::ROUNDED != 0,
        is_approximate: flags & flag::APPROXIMATE != 0,
    });
    let (scale, position) = (scale.map_err(damaged)?, reader.number::<u32>()? as usize);
    require(position <= limits::COLUMNS, "a column's position is past the limit")?;
    let name = Some(read_text(reader)?).filter(|name| !name.is_empty());
    let units = if flags & flag::WIDE == 0 {
        Weights::U32(reader.array(count)?)
    } else {
        Weights::U64(reader.array(count)?)
    };
    let marks = reader.array::<u8>(if flags & flag::HAS_INFINITE == 0 { 0 } else { count })?;
    Ok(Column {
        heading: Heading { name, index: position.checked_sub(1) },
        is_infinite: memory::collect(marks.into_iter().map(|mark| mark != 0))?.into(),
        ..Column::finite(units, scale)
    })
}

fn read_turns(reader: &mut Reader<'_>, edges: u64) -> Result<Option<Turns>> {
    let penalties = read_column(reader)?;
    let mut rules = TurnRules::default();
    for len in reader.array::<u32>(penalties.units.len() as u64)? {
        require((2..=limits::TURN_EDGES).contains(&(len as usize)), "a turn is too short or long")?;
        let ways = reader.array::<u32>(len.into())?;
        require(ways.iter().all(|&way| u64::from(way >> 1) < edges), "a turn takes no edge")?;
        rules.push(ways.iter().map(|way| Way { edge: EdgeId(way >> 1), is_back: way & 1 == 1 }))?;
    }
    Ok(Turns::new(rules, penalties))
}

fn read_labels(reader: &mut Reader<'_>, edges: u64) -> Result<Labels> {
    let (name, ends) = (read_text(reader)?, reader.array::<u64>(edges)?);
    let ends = memory::collect(ends.into_iter().map(|end| end.try_into().unwrap_or(usize::MAX)))?;
    let texts = Texts::stored(reader.text(reader.left())?, ends);
    Ok(Labels { name, texts: texts.ok_or_else(|| damaged("its labels do not fit its edges"))? })
}

fn read_shapes(reader: &mut Reader<'_>, edges: u64) -> Result<Shapes> {
    let ends = reader.array(edges)?;
    let numbers = reader.array::<i32>(reader.left() / size_of::<[i32; 2]>() as u64 * 2)?;
    let shapes =
        Shapes { positions: memory::collect(numbers.as_chunks().0.iter().copied())?, ends };
    require(shapes.is_sound(), "its shapes do not fit its edges")?;
    Ok(shapes)
}
