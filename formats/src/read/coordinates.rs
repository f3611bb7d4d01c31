//! Where vertices lie: tables, TNTP node files and DIMACS `.co` files.

use std::collections::HashSet;
use std::sync::Arc;

use minplus_core::VertexId;
use minplus_host::memory::Grow;

use super::dimacs;
use super::input::Input;
use super::table::{Layout, Name, Naming, PlaceColumns, Record, Rows, coordinate};
use super::text::Text;
use crate::edge_list::Shapes;
use crate::error::{Quoted, Result, fault};
use crate::{Ids, decimal};

/// The places of some or all of a graph's vertices, and for a map the shapes of its edges. Clones
/// share them.
#[derive(Clone, Debug, Default)]
pub struct Coordinates {
    places: Arc<Places>,
    is_projected: bool,
    pub(crate) shapes: Option<Arc<Shapes>>,
}

impl Coordinates {
    /// Takes the x and the y of each vertex, which are NaN if it has no place. `None` if any other
    /// is not finite.
    pub(super) fn new(values: Vec<f64>) -> Option<Self> {
        let places = Places(values);
        let is_sound = places.points().all(|[x, y]| x.is_finite() && y.is_finite());
        is_sound.then(|| places.into())
    }

    /// A vertex's longitude and latitude, or x and y, if the file gave them. Both are finite.
    pub fn get(&self, vertex: impl Into<VertexId>) -> Option<[f64; 2]> {
        self.places.get(vertex.into())
    }

    /// Whether every point could be a longitude and latitude in degrees, as GeoJSON expects.
    pub fn is_geographic(&self) -> bool {
        !self.is_projected
    }
}

impl From<Places> for Coordinates {
    fn from(places: Places) -> Self {
        Self { is_projected: !places.is_geographic(), places: places.into(), shapes: None }
    }
}

/// The x and the y of each vertex up to the last that has a place. NaN stands for none.
#[derive(Debug, Default)]
struct Places(Vec<f64>);

impl Places {
    fn get(&self, vertex: VertexId) -> Option<[f64; 2]> {
        self.0.as_chunks().0.get(vertex.index()).copied().filter(|[x, _]| !x.is_nan())
    }

    fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.as_chunks().0.iter().copied().filter(|[x, _]| !x.is_nan())
    }

    fn is_geographic(&self) -> bool {
        self.points().all(|point| is_on_earth(point, 1.0))
    }

    fn insert(&mut self, vertex: VertexId, point: [f64; 2], ids: &Ids, line: u64) -> Result<()> {
        if self.get(vertex).is_some_and(|known| known != point) {
            let id = ids.name(vertex);
            let error = fault!(Malformed, "the vertex {} already has another place", Quoted(&id));
            return Err(error.at_line(line));
        }
        if self.get(vertex).is_none() {
            self.0.try_resize(self.0.len().max(2 * vertex.index() + 2), f64::NAN)?;
            self.0.as_chunks_mut().0[vertex.index()] = point;
        }
        Ok(())
    }
}

fn is_on_earth([x, y]: [f64; 2], units_per_degree: f64) -> bool {
    x.abs() <= 180.0 * units_per_degree && y.abs() <= 90.0 * units_per_degree
}

/// Reads the places of vertices. Rows about other ids, and rows with no place, are ignored.
///
/// The file is a table with an id and either `lon` and `lat` or `x` and `y` (without a header, in
/// that order), a TNTP node file, or a DIMACS `.co` file, whose millionths become degrees.
///
/// ```
/// use minplus_formats::{Ids, Input, read_coordinates};
///
/// let file = Input::new(&b"id,lat,lon\n2,53.08,8.8\n"[..], "places.csv");
/// let places = read_coordinates(file, &Ids::range(1, 2))?;
/// assert_eq!((places.get(0), places.get(1)), (None, Some([8.8, 53.08])));
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
///
/// # Errors
/// If the file is unreadable or malformed, gives a vertex two places, or places no vertex at all.
pub fn read_coordinates(input: Input<'_>, ids: &Ids) -> Result<Coordinates> {
    Text::with(input, None, |mut text| {
        let first = text.peek()?.filled_lines().find(|line| !dimacs::is_comment(line));
        let words = Vec::from_iter(first.unwrap_or_default().split_whitespace().take(5));
        let places = match words[..] {
            ["p", "aux", ..] => read_dimacs(text, ids)?,
            ["v", id, _, _] if decimal::is_digits(id) => read_dimacs(text, ids)?,
            _ => read_table(text, ids)?,
        };
        if places.0.is_empty() && !ids.is_empty() {
            let example = ids.name(0);
            return Err(fault!(
                UnknownId,
                "no row places a vertex of the graph, such as {}",
                Quoted(&example)
            ));
        }
        Ok(places.into())
    })
}

fn read_dimacs(mut text: Text<'_>, ids: &Ids) -> Result<Places> {
    const MILLIONTHS: f64 = 1e6;
    let mut places = Places::default();
    while let Some((number, line)) =
        text.skip_while(|line| dimacs::is_comment(line) || line.starts_with('p'))?
    {
        text.skip_to(number + 1);
        let record = Record::fields_of(&line, number)?;
        record.expect_fields(4..=4, "v ID X Y")?;
        if record.cell(0) != "v" {
            return Err(fault!(Malformed, "expected \"v ID X Y\", as in a file of coordinates")
                .at_line(number));
        }
        let value = |field| {
            coordinate(record.cell(field))
                .map_err(|error| error.at_line(number).in_column(field, None))
        };
        let point = [value(2)?, value(3)?];
        ids.find(record.cell(1))
            .map_or(Ok(()), |vertex| places.insert(vertex, point, ids, number))?;
    }
    let in_millionths =
        |point: [f64; 2]| is_on_earth(point, MILLIONTHS) && point.iter().all(|x| x.fract() == 0.0);
    if !places.is_geographic() && places.points().all(in_millionths) {
        places.0.iter_mut().for_each(|value| *value /= MILLIONTHS);
    }
    Ok(places)
}

fn read_table(text: Text<'_>, ids: &Ids) -> Result<Places> {
    let naming =
        |names: &[Name]| PlaceColumns::of_vertex(names).map_or(Naming::Unknown, |_| Naming::Known);
    let rows = Rows::new(text, &naming, ids)?;
    let layout = &rows.layout;
    let mut used = layout.used_columns();
    // TNTP ends each row with a semicolon.
    used.retain(|&column| layout.values(column).next().or(layout.name(column)) != Some(";"));
    let (id, columns) = match (PlaceColumns::of_vertex(&layout.names()), &used[..]) {
        (Some(columns), [_, _, _, ..]) => (id_column(layout, &used, columns.axes, ids), columns),
        (None, &[id, x, y]) if layout.header.is_none() => {
            (id, PlaceColumns { axes: [x, y], in_degrees: false })
        }
        _ => {
            let all = layout.describe(&used);
            return Err(fault!(
                Columns,
                "expected an id with lon and lat, or with x and y, but found {all}"
            ));
        }
    };
    let mut places = Places::default();
    rows.visit_all(|layout, record| {
        let Some(vertex) = ids.find(record.cell(id)) else { return Ok(()) };
        let point = columns.read(layout, record)?;
        point.map_or(Ok(()), |point| places.insert(vertex, point, ids, record.line))
    })?;
    Ok(places)
}

/// The column that holds the graph's ids: a table of stations may have both numbers and names.
fn id_column(layout: &Layout, used: &[usize], axes: [usize; 2], ids: &Ids) -> usize {
    let names = layout.names();
    let score = |&column: &usize| {
        let known =
            HashSet::<VertexId>::from_iter(layout.values(column).filter_map(|cell| ids.find(cell)))
                .len();
        // A column of small numbers, such as fare zones, matches numeric ids by chance.
        let is_named = names[column].is_vertex() && !names[column].is_any(&["zone", "zoneid"]);
        (is_named && (known > 0 || ids.is_numeric()), known, is_named, std::cmp::Reverse(column))
    };
    used.iter().copied().filter(|column| !axes.contains(column)).max_by_key(score).unwrap_or(0)
}
