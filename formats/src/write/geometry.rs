//! Lines on a map.

use std::io::{self, Write};

use minplus_core::VertexId;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::turns::Way;

use crate::Coordinates;
use crate::edge_list::in_degrees;

/// Longitude and latitude, or x and y.
pub(super) type Point = [f64; 2];

/// A way, the vertex that it leaves, and the one that it leads to.
pub(super) type Passage = (Way, VertexId, VertexId);

const ANTIMERIDIAN: f64 = 180.0;

impl Coordinates {
    /// Adds the points of an edge after `from`, as far as `to`. It is straight unless it has a shape.
    pub(super) fn follow(
        &self,
        (way, from, to): Passage,
        line: &mut Vec<Point>,
    ) -> Result<(), OutOfMemory> {
        let Some(shape) = self.shapes.as_ref().and_then(|shapes| shapes.get(way.edge)) else {
            return line.try_extend(self.get(to));
        };
        let points = shape.iter().copied().map(in_degrees);
        // The edge may have been turned round since its shape was stored, so its ends tell if they can.
        let is_loop = shape.first() == shape.last();
        match if is_loop { !way.is_back } else { points.clone().next() == self.get(from) } {
            true => line.try_extend(points.skip(1)),
            false => line.try_extend(points.rev().skip(1)),
        }
    }
}

/// Keeps this `share` of a line's length, from its start.
pub(super) fn shorten(line: &mut Vec<Point>, share: f64, is_geographic: bool) {
    let wrap = |x: f64| if is_geographic { x - 360.0 * (x / 360.0).round() } else { x };
    let length = |[[x, y], [next_x, next_y]]: [Point; 2]| {
        let narrowing = if is_geographic { y.midpoint(next_y).to_radians().cos() } else { 1.0 };
        (wrap(next_x - x) * narrowing).hypot(next_y - y)
    };
    let mut left = share * line.array_windows().copied().map(length).sum::<f64>();
    for at in 1..line.len() {
        let step @ [[x, y], [next_x, next_y]] = [line[at - 1], line[at]];
        if left < length(step) {
            let part = left / length(step);
            let end = [wrap(x + part * wrap(next_x - x)), y + part * (next_y - y)];
            // More digits than a map has would only make the file longer. Adding 0 rids -0 of its sign.
            line[at] =
                end.map(|it| if is_geographic { (it * 1e7).round() / 1e7 + 0.0 } else { it });
            return line.truncate(at + 1);
        }
        left -= length(step);
    }
}

/// Writes the members of a point or a line.
pub(super) fn write_geometry(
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
