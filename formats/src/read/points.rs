//! Sources and targets that are given by where they lie.

use minplus_core::VertexId;
use minplus_host::memory::{self, Grow};

use super::input::Input;
use super::lists::{self, SEPARATORS, TITLE_LINES};
use super::table::{
    Layout, Name, Naming, PlaceColumns, Purpose, Record, Records, Remark, end_columns, sniff,
};
use super::text::{Cursor, Text, trim};
use crate::error::{Quoted, ReadError, Result, counted, fault};
use crate::texts::Texts;
use crate::{Coordinates, Ids, Notice, NoticeKind};

/// What a list or a table of pairs holds. A pair's source comes just before its target.
#[derive(Debug)]
pub enum Ends {
    /// With what the user should be told.
    Vertices(Vec<VertexId>, Option<Notice>),
    /// They are still to be moved to vertices.
    Points(PointTable),
}

/// The points of a file, in its order.
#[derive(Debug, Default)]
pub struct PointTable {
    /// The longitude and the latitude of each, or its x and y.
    pub places: Vec<[f64; 2]>,
    names: Texts,
    lines: Vec<u64>,
    file: String,
}

/// How a point was moved to a vertex.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// In metres, or in the unit of projected coordinates.
    pub distance: f64,
    /// Whether that is too far for the point to be on the map.
    pub is_far: bool,
    /// Whether it would not be with its coordinates swapped.
    pub is_swapped: bool,
}

/// Reads a list, or pairs. A table of points is read as such if the graph has `coordinates`.
///
/// # Errors
/// As [`read_id_list`](crate::read_id_list) and [`read_pairs`](crate::read_pairs), or if a point has no
/// id or is not on Earth.
pub fn read_ends(
    input: Input<'_>,
    are_pairs: bool,
    ids: &Ids,
    coordinates: Option<&Coordinates>,
) -> Result<Ends> {
    const NO_PLACES: &str =
        "the graph has no coordinates for points to be moved to; --coordinates gives some";
    let file = input.name.clone();
    Text::with(input, None, |mut text| {
        let has_places = has_place_columns(text.peek()?, 1 + usize::from(are_pairs), ids);
        if let Some(coordinates) = coordinates.filter(|_| has_places) {
            let table = read_points(text, are_pairs, coordinates.is_geographic())?;
            return Ok(Ends::Points(PointTable { file, ..table }));
        }
        let vertices = match are_pairs {
            true => lists::pairs_in(text, ids).map(Vec::into_flattened),
            false => lists::list_in(text, ids),
        };
        let notice = has_places.then(|| {
            let message = format!("{file}: its ids are read as vertices, since {NO_PLACES}");
            Notice::new(NoticeKind::Points, message)
        });
        let explain =
            |error: ReadError| if has_places { error.with_hint(NO_PLACES) } else { error };
        Ok(Ends::Vertices(vertices.map_err(explain)?, notice))
    })
}

/// Whether a header names so many places.
fn has_place_columns(cursor: Cursor<'_>, count: usize, ids: &Ids) -> bool {
    let mut record = Record::default();
    cursor.filled_lines().take(TITLE_LINES).any(|line| {
        SEPARATORS.into_iter().any(|separator| {
            record.split_line(line, separator).is_ok()
                && PlaceColumns::all(&record.names()).len() >= count
                && record.filled().any(|cell| ids.find(cell).is_none())
        })
    })
}

fn read_points(mut text: Text<'_>, are_pairs: bool, is_geographic: bool) -> Result<PointTable> {
    let naming = |names: &[Name]| match PlaceColumns::all(names).len() {
        0 => Naming::Unknown,
        _ => Naming::Known,
    };
    let purpose = Purpose { format: None, may_be_matrix: false, naming: &naming, ids: None };
    let layout = sniff(&mut text, &purpose)?;
    let mut ends = choose_columns(&layout, are_pairs)?;
    for (columns, _) in &mut ends {
        if columns.in_degrees && !is_geographic {
            let error =
                fault!(Columns, "the points are in degrees, and the graph's coordinates are not");
            return Err(error.with_hint("give the points as x and y, in the graph's projection"));
        }
        columns.in_degrees = is_geographic;
    }

    let (mut table, mut records, mut row) = (PointTable::default(), Records::default(), 0_u64);
    let mut add = |record: &Record<'_>| {
        let is_point = || ends[0].0.read(&layout, record).is_ok_and(|place| place.is_some());
        let is_comment =
            record.remark == Remark::Likely || record.remark == Remark::Maybe && !is_point();
        if record.extent() == 0 || is_comment || layout.is_header(record) {
            return Ok(());
        }
        layout.check_width(record)?;
        row += 1;
        for (columns, id) in &ends {
            let lack = |what, column| {
                layout.blame(fault!(Malformed, "the {what} is empty"), record, column)
            };
            let place = columns.read(&layout, record)?;
            table.places.try_push(place.ok_or_else(|| lack("coordinate", columns.axes[0]))?)?;
            table.lines.try_push(record.line)?;
            match *id {
                Some(id) if trim(record.cell(id)).is_empty() => return Err(lack("id", id)),
                Some(id) => table.names.push(record.cell(id))?,
                None => table.names.push_number(row)?,
            }
        }
        Ok(())
    };
    while records.visit_block(&mut text, layout.separator, &mut add)? {}
    Ok(table)
}

/// For each point of a row, the columns of its place and of its id.
fn choose_columns(layout: &Layout, are_pairs: bool) -> Result<Vec<(PlaceColumns, Option<usize>)>> {
    let names = layout.names();
    let mut places = PlaceColumns::all(&names);
    if places.len() != 1 + usize::from(are_pairs) {
        let wanted =
            if are_pairs { "from_lon, from_lat, to_lon and to_lat" } else { "one lon and one lat" };
        let all = layout.describe(&layout.used_columns());
        return Err(fault!(Columns, "expected {wanted}, but the columns are {all}"));
    }
    // `node` makes an end's name of the 1 in `lon1`.
    let owners =
        Vec::from_iter(places.iter().map(|it| Name::new(&format!("node {}", it.owner.joined))));
    if end_columns(&owners) == [[1], [0]] {
        places.reverse();
    }
    let others = || (0..names.len()).filter(|&column| names[column].axis().is_none());
    let find = |test: &dyn Fn(&Name) -> bool| others().find(|&column| test(&names[column]));
    let of_row = find(&|name| name.is_any(&["id"]))
        .or_else(|| {
            find(&|name| name.is_id() || name.is_vertex() || name.is_any(&["fid", "objectid"]))
        })
        .or_else(|| find(&|name| name.has_word(&["name", "label", "code"])))
        .or(others().next().filter(|&column| column == 0));
    let of_ends = end_columns(&names).map(|columns| columns.first().copied().filter(|_| are_pairs));
    let with_id = |(place, of_end): (PlaceColumns, Option<usize>)| {
        let id = find(&|name| name.is_id_of(&place.owner)).or(of_end).or(of_row);
        (place, id)
    };
    Ok(places.into_iter().zip(of_ends).map(with_id).collect())
}

impl PointTable {
    /// The id of each point.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter()
    }

    /// What the user should be told of how the points were moved.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn notices(&self, moves: &[Move], is_geographic: bool) -> Result<Vec<Notice>> {
        /// So many are named in a notice, and the rest are counted.
        const NAMED: usize = 5;
        let describe = |&at: &usize| {
            let distance = match moves[at].distance {
                distance if !is_geographic => format!("{distance:.2}"),
                metres @ ..999.5 => format!("{metres:.0} m"),
                metres => format!("{:.1} km", metres / 1e3),
            };
            format!("{} (line {}, {distance})", Quoted(self.names.get(at)), self.lines[at])
        };
        let notice = |message| Notice::new(NoticeKind::Points, format!("{}: {message}", self.file));
        let mut order = memory::collect(0..moves.len())?;
        order.sort_unstable_by(|&a, &b| {
            moves[b].distance.total_cmp(&moves[a].distance).then(a.cmp(&b))
        });

        let mut notices = Vec::from_iter(order.first().map(|farthest| {
            let (points, farthest) = (counted(moves.len() as u64, "point"), describe(farthest));
            notice(format!("{points} moved to the nearest vertex; the farthest is {farthest}"))
        }));
        let faults =
            [(true, "with longitude and latitude swapped, it seems"), (false, "far from any road")];
        for (is_swapped, fault) in faults {
            let found =
                order.iter().filter(|&&at| moves[at].is_far && moves[at].is_swapped == is_swapped);
            let (count, mut named) =
                (found.clone().count(), Vec::from_iter(found.take(NAMED).map(describe)));
            named.extend((count > NAMED).then(|| format!("and {} more", count - NAMED)));
            let points = counted(count as u64, "point");
            notices.extend(
                (count > 0).then(|| notice(format!("{points} {fault}: {}", named.join(", ")))),
            );
        }
        Ok(notices)
    }
}
