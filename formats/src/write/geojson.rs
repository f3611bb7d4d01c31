//! Features on a map, as RFC 7946 has them. The JSON is spelled here, since a library would round each
//! cost to a float.

use std::fmt::{self, Display, Write as _};
use std::io::{BufWriter, Write};

use minplus_core::{EdgeId, Hop, VertexId};
use minplus_host::memory::Grow;
use minplus_host::turns::Way;

use super::geometry::{Passage, Point, shorten, write_geometry};
use super::{BUFFER_BYTES, Spelling, WriteError, WriteErrorKind};
use crate::Coordinates;

impl Spelling<'_> {
    /// Writes a path as a GeoJSON collection of one feature: a line, or a point if it has no
    /// edges. A line that crosses the antimeridian is cut there into a `MultiLineString`. The
    /// properties are `source`, `target`, `cost`, `vertices` and `edges`.
    ///
    /// # Errors
    /// [`WriteErrorKind::Missing`], before anything is written, if a vertex has no place.
    pub fn write_geojson(
        &self,
        source: VertexId,
        hops: &[Hop<u64>],
        places: &Coordinates,
        out: impl Write,
    ) -> Result<(), WriteError> {
        let mut writer = MapWriter::new(*self, places, out);
        writer.path((source, hops.last().map_or(source, |hop| hop.vertex)), Some(hops))?;
        writer.finish()
    }

    /// Adds the points of a path to `line`. It has one vertex more than it has edges.
    #[doc(hidden)]
    pub fn trace(
        &self,
        places: &Coordinates,
        mut vertices: impl Iterator<Item = VertexId> + Clone,
        edges: impl Iterator<Item = EdgeId>,
        line: &mut Vec<Point>,
    ) -> Result<(), WriteError> {
        if let Some(vertex) = vertices.clone().find(|&vertex| places.get(vertex).is_none()) {
            let id = self.quoted(Some(vertex));
            let message = format!("the path passes {id}, which has no coordinates");
            return Err(WriteError::new(WriteErrorKind::Missing, message));
        }
        let tails = vertices.clone();
        line.try_extend(vertices.next().and_then(|start| places.get(start)))?;
        for ((edge, from), to) in edges.zip(tails).zip(vertices) {
            places.follow((Way { edge, is_back: false }, from, to), line)?;
        }
        Ok(())
    }
}

/// Writes a collection of features as they come.
#[derive(Debug)]
pub struct MapWriter<'a, W: Write> {
    spelling: Spelling<'a>,
    places: &'a Coordinates,
    out: BufWriter<W>,
    /// The geometry of the next feature, which is `null` if this is empty.
    line: Vec<Point>,
    /// The header goes out with the first feature, so that a query that fails at once writes nothing.
    has_begun: bool,
}

/// A part of an edge, from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Street {
    /// Where its costs are from.
    pub source: VertexId,
    /// The way from that end, the end, and the other.
    pub way: Passage,
    /// How much of the edge's length it is.
    pub share: f64,
    /// At its start and at its end.
    pub costs: [u64; 2],
}

/// Each method fails if the output does, or if memory runs out.
#[allow(clippy::missing_errors_doc, missing_docs)]
impl<'a, W: Write> MapWriter<'a, W> {
    pub fn new(spelling: Spelling<'a>, places: &'a Coordinates, out: W) -> Self {
        let out = BufWriter::with_capacity(BUFFER_BYTES, out);
        Self { spelling, places, out, line: Vec::new(), has_begun: false }
    }

    /// A pair with no path has `null` for its cost and its geometry.
    pub(super) fn path(
        &mut self,
        (source, target): (VertexId, VertexId),
        hops: Option<&[Hop<u64>]>,
    ) -> Result<(), WriteError> {
        let (spelling, places) = (self.spelling, self.places);
        let (start, taken) =
            (hops.map(|_| spelling.ids.vertex_of(source)), hops.unwrap_or_default());
        let vertices = start.into_iter().chain(taken.iter().map(|hop| hop.vertex));
        spelling.trace(
            places,
            vertices.clone(),
            taken.iter().map(|hop| hop.edge),
            &mut self.line,
        )?;
        let [source, target] = [source, target].map(|end| self.name(end));
        let cost = taken.last().map_or(0, |hop| hop.cost);
        let cost = hops.map_or("null".into(), |_| spelling.scale.format(cost));
        let names = List(vertices.map(|vertex| JsonString(spelling.ids.name(vertex))));
        let edges = List(taken.iter().map(|hop| hop.edge.index() + 1));
        let labels = fmt::from_fn(|f| {
            let Some(labels) = spelling.labels else { return Ok(()) };
            let texts = taken.iter().map(|hop| JsonString(labels.texts.get(hop.edge.index())));
            write!(f, ",{}:[{}]", JsonString(&labels.name), List(texts))
        });
        self.feature(format_args!(
            "\"source\":{source},\"target\":{target},\"cost\":{cost},\n\
             \"vertices\":[{names}],\"edges\":[{edges}]{labels}"
        ))
    }

    /// An edge's line from one end to the other, with a number of this name.
    pub(super) fn edge(
        &mut self,
        way @ (Way { edge, .. }, from, to): Passage,
        (name, number): (&str, impl Display),
    ) -> Result<(), WriteError> {
        self.draw(way)?;
        let (edge, from, to) = (self.describe(edge), self.name(from), self.name(to));
        self.feature(format_args!(r#"{edge},"source":{from},"target":{to},"{name}":{number}"#))
    }

    pub(super) fn vertex(
        &mut self,
        vertex: VertexId,
        (name, number): (&str, impl Display),
    ) -> Result<(), WriteError> {
        self.line.try_extend(self.places.get(vertex))?;
        let vertex = self.name(vertex);
        self.feature(format_args!(r#""vertex":{vertex},"{name}":{number}"#))
    }

    pub fn street(&mut self, street: Street) -> Result<(), WriteError> {
        let Street { source, way: way @ (Way { edge, .. }, from, to), share, costs } = street;
        self.draw(way)?;
        if share < 1.0 {
            shorten(&mut self.line, share, self.places.is_geographic());
        }
        let (edge, [source, from, to]) =
            (self.describe(edge), [source, from, to].map(|it| self.name(it)));
        let [start, end] = costs.map(|cost| self.spelling.scale.format(cost));
        self.feature(format_args!(
            r#""source":{source},{edge},"from":{from},"to":{to},"start_cost":{start},"cost":{end}"#
        ))
    }

    pub fn finish(mut self) -> Result<(), WriteError> {
        self.begin_item("")?;
        self.out.write_all(b"]}\n")?;
        Ok(self.out.flush()?)
    }

    fn name(&self, vertex: VertexId) -> impl Display + use<'a, W> {
        JsonString(self.spelling.ids.name(vertex))
    }

    /// The properties that tell which edge it is.
    fn describe(&self, edge: EdgeId) -> impl Display + use<'a, W> {
        let labels = self.spelling.labels;
        fmt::from_fn(move |f| {
            write!(f, r#""edge":{}"#, edge.index() + 1)?;
            let Some(labels) = labels else { return Ok(()) };
            write!(
                f,
                ",{}:{}",
                JsonString(&labels.name),
                JsonString(labels.texts.get(edge.index()))
            )
        })
    }

    /// It has no line unless both its ends have places.
    fn draw(&mut self, way @ (_, from, to): Passage) -> Result<(), WriteError> {
        let Some(start) = self.places.get(to).and(self.places.get(from)) else { return Ok(()) };
        self.line.try_push(start)?;
        Ok(self.places.follow(way, &mut self.line)?)
    }

    fn feature(&mut self, properties: fmt::Arguments<'_>) -> Result<(), WriteError> {
        self.begin_item(",\n")?;
        let Self { out, line, places, .. } = self;
        write!(out, "{{\"type\":\"Feature\",\n\"properties\":{{{properties}}},\n\"geometry\":")?;
        if line.is_empty() {
            return Ok(out.write_all(b"null}")?);
        }
        out.write_all(b"{")?;
        write_geometry(line.iter().copied(), places.is_geographic(), out)?;
        line.clear();
        Ok(out.write_all(b"}}")?)
    }

    fn begin_item(&mut self, separator: &str) -> Result<(), WriteError> {
        let header = r#"{"type":"FeatureCollection","features":["#;
        let has_begun = std::mem::replace(&mut self.has_begun, true);
        Ok(self.out.write_all(if has_begun { separator } else { header }.as_bytes())?)
    }
}

/// Items with commas between them.
struct List<I>(I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = self.0.clone();
        items.next().map_or(Ok(()), |first| first.fmt(f))?;
        items.try_for_each(|item| write!(f, ",{item}"))
    }
}

struct JsonString<T>(T);

impl<T: AsRef<str>> Display for JsonString<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.as_ref().chars() {
            if c == '"' || c == '\\' || c.is_control() {
                write!(f, "\\u{:04x}", u32::from(c))?;
            } else {
                f.write_char(c)?;
            }
        }
        f.write_char('"')
    }
}
