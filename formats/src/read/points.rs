//! Sources and targets that are given by where they lie.

use minplus_core::VertexId;
use minplus_host::memory::Grow;

use super::input::Input;
use super::lists::{self, SEPARATORS, TITLE_LINES};
use super::table::{Name, Naming, PointColumns, Purpose, Record, Records, Remark, sniff};
use super::text::{Cursor, Text, trim};
use crate::error::{Quoted, Result, counted, fault};
use crate::snap::{Snap, farthest};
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
    /// What the user may not expect of the way that its columns were read.
    guesses: Vec<String>,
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
    let (file, is_geographic) =
        (input.name.clone(), coordinates.is_none_or(Coordinates::is_geographic));
    Text::with(input, None, |mut text| {
        let headers = possible_headers(text.peek()?, ids);
        let count = |names: &Vec<Name>| PointColumns::named(names, is_geographic).len();
        let has_places = headers.iter().any(|names| count(names) > usize::from(are_pairs));
        let why_not = match (has_places, coordinates.is_some()) {
            (true, true) => {
                let table = read_points(text, are_pairs, is_geographic)?;
                return Ok(Ends::Points(PointTable { file, ..table }));
            }
            (true, false) => {
                "the graph has no coordinates for points to be moved to; --coordinates gives some"
            }
            (false, true) if are_pairs => {
                "points need the columns from_lon, from_lat, to_lon and to_lat"
            }
            (false, true) if !headers.is_empty() => "points need the columns lon and lat",
            (false, _) => "",
        };
        let vertices = match are_pairs {
            true => lists::pairs_in(text, ids).map(Vec::into_flattened),
            false => lists::list_in(text, ids),
        };
        if why_not.is_empty() {
            return Ok(Ends::Vertices(vertices?, None));
        }
        // Pairs of vertices are a table in any case.
        let notice = (has_places || !are_pairs).then(|| {
            Notice::new(
                NoticeKind::Points,
                format!("{file}: its ids are read as vertices, since {why_not}"),
            )
        });
        Ok(Ends::Vertices(vertices.map_err(|error| error.with_hint(why_not))?, notice))
    })
}

/// The first lines that some separator splits into several cells, which are not all ids.
fn possible_headers(cursor: Cursor<'_>, ids: &Ids) -> Vec<Vec<Name>> {
    let (mut record, mut headers) = (Record::default(), Vec::new());
    for line in cursor.filled_lines().take(TITLE_LINES).filter(|line| ids.find(line).is_none()) {
        for separator in SEPARATORS {
            let is_split = record.split_line(line, separator).is_ok() && record.extent() > 1;
            if is_split && record.filled().any(|cell| ids.find(cell).is_none()) {
                headers.push(record.names());
            }
        }
    }
    headers
}

fn read_points(mut text: Text<'_>, are_pairs: bool, is_geographic: bool) -> Result<PointTable> {
    let naming = |names: &[Name]| match PointColumns::named(names, is_geographic).len() {
        0 => Naming::Unknown,
        _ => Naming::Known,
    };
    let purpose = Purpose { format: None, may_be_matrix: false, naming: &naming, ids: None };
    let (layout, mut table) = (sniff(&mut text, &purpose)?, PointTable::default());
    let ends = PointColumns::choose(&layout, (are_pairs, is_geographic), &mut table.guesses)?;

    let (mut records, mut row) = (Records::default(), 0_u64);
    let mut add = |record: &Record<'_>| {
        let is_point = || ends[0].place.read(&layout, record).is_ok_and(|place| place.is_some());
        let is_comment =
            record.remark == Remark::Likely || record.remark == Remark::Maybe && !is_point();
        if record.extent() == 0 || is_comment || layout.is_header(record) {
            return Ok(());
        }
        layout.check_width(record)?;
        row += 1;
        for PointColumns { place: columns, id, .. } in &ends {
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

impl PointTable {
    /// The id of each point.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter()
    }

    /// What the user should be told of how the points were moved.
    pub fn notices(&self, snaps: &[Snap], is_geographic: bool) -> Vec<Notice> {
        let describe = |at: usize| {
            let (name, distance) = (Quoted(self.names.get(at)), snaps[at].spell(is_geographic));
            format!("{name} (line {}, {distance})", self.lines[at])
        };
        let moved = farthest(snaps, 0..snaps.len()).first().map(|&at| {
            let (points, farthest) = (counted(snaps.len() as u64, "point"), describe(at));
            format!("{points} moved to the nearest vertex; the farthest is {farthest}")
        });
        let messages =
            self.guesses.iter().cloned().chain(moved).chain(Snap::doubts(snaps, describe));
        messages.map(|it| Notice::new(NoticeKind::Points, format!("{}: {it}", self.file))).collect()
    }
}
