//! A path on a map, as RFC 7946 has it. The JSON is spelled here, since a library would round the
//! cost to a float.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use minplus_core::{Hop, VertexId};

use super::{PathWriter, Spelling, WriteError, WriteErrorKind};
use crate::Coordinates;

/// Longitude and latitude, or x and y.
type Point = [f64; 2];

const ANTIMERIDIAN: f64 = 180.0;

/// What stands before and after the features.
pub(super) const START: &str = r#"{"type":"FeatureCollection","features":["#;
pub(super) const END: &str = "]}\n";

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
        let mut writer = PathWriter::new(*self, Some(places), out);
        writer.push((source, hops.last().map_or(source, |hop| hop.vertex)), Some(hops))?;
        writer.finish()
    }

    pub(super) fn check_places(
        &self,
        source: VertexId,
        hops: &[Hop<u64>],
        places: &Coordinates,
    ) -> Result<(), WriteError> {
        let Some(vertex) = vertices(source, hops).find(|&vertex| places.get(vertex).is_none())
        else {
            return Ok(());
        };
        let id = self.quoted(Some(vertex));
        let message = format!("the path passes {id}, which has no coordinates");
        Err(WriteError::new(WriteErrorKind::Missing, message))
    }

    /// A pair with no path has `null` for its cost and its geometry.
    pub(super) fn write_feature(
        &self,
        (source, target): (VertexId, VertexId),
        hops: Option<&[Hop<u64>]>,
        places: &Coordinates,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let name = |vertex: VertexId| JsonString(self.ids.name(vertex));
        let (from, to) = (name(source), name(target));
        writeln!(out, r#"{{"type":"Feature","#)?;
        write!(out, r#""properties":{{"source":{from},"target":{to},"cost":"#)?;
        let Some(hops) = hops else {
            return write!(out, r#"null,"vertices":[],"edges":[]}},"geometry":null}}"#);
        };
        writeln!(out, "{},", self.scale.format(hops.last().map_or(0, |hop| hop.cost)))?;
        let names = List(vertices(source, hops).map(name));
        let edges = List(hops.iter().map(|hop| hop.edge.index() + 1));
        writeln!(out, r#""vertices":[{names}],"edges":[{edges}]}},"#)?;
        write!(out, r#""geometry":{{"#)?;
        let points = vertices(source, hops).filter_map(|vertex| places.get(vertex));
        write_geometry(points, places.is_geographic(), out)?;
        write!(out, "}}}}")
    }
}

fn vertices(source: VertexId, hops: &[Hop<u64>]) -> impl Iterator<Item = VertexId> + Clone {
    std::iter::once(source).chain(hops.iter().map(|hop| hop.vertex))
}

fn write_geometry(
    points: impl Iterator<Item = Point> + Clone,
    is_geographic: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let line = line(points, is_geographic);
    let (kind, open, close) = match line.clone().nth(1) {
        None => ("Point", "", ""),
        Some(_) if line.clone().any(|step| step == Step::Cut) => ("MultiLineString", "[[", "]]"),
        Some(_) => ("LineString", "[", "]"),
    };
    write!(out, r#""type":"{kind}","coordinates":{open}"#)?;
    let mut comma = "";
    for step in line {
        comma = match step {
            Step::To([x, y]) => write!(out, "{comma}[{x},{y}]").map(|()| ",")?,
            Step::Cut => write!(out, "],[").map(|()| "")?,
        };
    }
    out.write_all(close.as_bytes())
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    To(Point),
    /// One part of the line ends, and the next begins.
    Cut,
}

/// The line through `points`. On Earth each edge goes the short way round, and is cut where it
/// crosses the antimeridian (section 3.1.9).
fn line(
    points: impl Iterator<Item = Point> + Clone,
    is_geographic: bool,
) -> impl Iterator<Item = Step> + Clone {
    let wraps = move |from: f64, to: f64| is_geographic && (to - from).abs() > ANTIMERIDIAN;
    // The antimeridian is at both 180 and -180. A point on it lies on the side of the one before,
    // and a line that starts on it starts on the side to which it leaves.
    let is_on_it = |x: f64| x.abs() == ANTIMERIDIAN;
    let mut longitudes = points.clone().map(|[x, _]| x);
    let start = longitudes.clone().find(|&x| !is_on_it(x)).or(longitudes.next());
    let steps = points.scan([start.unwrap_or_default(), 0.0], move |last, [x, y]| {
        let [last_x, last_y] = *last;
        let side = ANTIMERIDIAN.copysign(last_x);
        *last = [if wraps(last_x, x) && is_on_it(x) { side } else { x }, y];
        if !wraps(last_x, last[0]) {
            return Some([None, None, None, Some(Step::To(*last))]);
        }
        // A line is straight in longitude and latitude (section 3.1.1).
        let crossing = last_y + (y - last_y) * (side - last_x) / (x + 2.0 * side - last_x);
        let end = (!is_on_it(last_x)).then_some(Step::To([side, crossing]));
        Some([end, Some(Step::Cut), Some(Step::To([-side, crossing])), Some(Step::To(*last))])
    });
    steps.flatten().flatten()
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
