//! Finds the places and the ids in a table of points, or of pairs of them.

use std::collections::HashSet;

use super::layout::Layout;
use super::names::{LATITUDE_WORDS, LONGITUDE_WORDS, Name, end_columns};
use super::places::PlaceColumns;
use crate::error::{Result, fault};

const X_WORDS: &[&str] = &["x", "xcoord", "xcoordinate", "coordx", "pointx", "posx", "easting"];
const Y_WORDS: &[&str] = &["y", "ycoord", "ycoordinate", "coordy", "pointy", "posy", "northing"];

/// Where one of a row's points is, and what it is called.
pub(in crate::read) struct PointColumns {
    pub place: PlaceColumns,
    /// Without one it has the number of its row.
    pub id: Option<usize>,
    /// What the names of both coordinates say besides, such as `from`.
    owner: Name,
}

impl PointColumns {
    /// The places that a header names, for a graph that `is_geographic` or is not.
    pub fn named(names: &[Name], is_geographic: bool) -> Vec<Self> {
        let point = |axes, in_degrees, owner| Self {
            place: PlaceColumns { axes, in_degrees },
            id: None,
            owner,
        };
        let pairs = |x_words, y_words, in_degrees| {
            let ys = Vec::from_iter(names.iter().map(|name| Some(name.beside(y_words)?.joined)));
            let with_partner = |(name, x): (&Name, usize)| {
                let owner = name.beside(x_words)?;
                let y = ys.iter().position(|of| of.as_ref() == Some(&owner.joined))?;
                (x != y).then(|| point([x, y], in_degrees, owner))
            };
            Vec::from_iter(names.iter().zip(0..).filter_map(with_partner))
        };
        let mut kinds =
            [pairs(LONGITUDE_WORDS, LATITUDE_WORDS, true), pairs(X_WORDS, Y_WORDS, false)];
        kinds.rotate_left(usize::from(!is_geographic));
        kinds.into_iter().find(|found| !found.is_empty()).unwrap_or_else(|| {
            let wkt =
                names.iter().position(|name| name.is_any(&["geometry", "geom", "thegeom", "wkt"]));
            let wkt = wkt.map(|column| PlaceColumns { axes: [column; 2], in_degrees: false });
            let place = PlaceColumns::of_vertex(names).or(wkt);
            Vec::from_iter(place.map(|it| point(it.axes, it.in_degrees, Name::new(""))))
        })
    }

    /// Those of a row's point, or of its source and its target. Says in `guesses` what the user may not expect.
    pub fn choose(
        layout: &Layout,
        (are_pairs, is_geographic): (bool, bool),
        guesses: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let names = layout.names();
        let mut points = Self::named(&names, is_geographic);
        let used = layout.used_columns();
        if points.len() != 1 + usize::from(are_pairs) {
            let wanted = if are_pairs {
                "from_lon, from_lat, to_lon and to_lat"
            } else {
                "one lon and one lat"
            };
            return Err(fault!(
                Columns,
                "expected {wanted}, but the columns are {}",
                layout.describe(&used)
            ));
        } else if !is_geographic && points[0].place.in_degrees {
            let error =
                fault!(Columns, "the points are in degrees, and the graph's coordinates are not");
            return Err(error.with_hint("give the points as x and y, in the graph's projection"));
        }
        points.iter_mut().for_each(|point| point.place.in_degrees = is_geographic);
        let is_axis = |column: &usize| points.iter().any(|point| point.place.axes.contains(column));
        let others =
            Vec::from_iter(used.into_iter().filter(|it| !is_axis(it) && *it < names.len()));
        if are_pairs {
            guesses.extend(put_in_order(&mut points, layout));
            let own =
                |point: &Self| others.iter().copied().find(|&at| names[at].is_id_of(&point.owner));
            let named =
                end_columns(&names).map(|found| found.into_iter().find(|it| others.contains(it)));
            if let Some(ids) = own(&points[0]).zip(own(&points[1])).or(named[0].zip(named[1])) {
                (points[0].id, points[1].id) = (Some(ids.0), Some(ids.1));
                return Ok(points);
            }
        }
        let id = row_id(layout, &names, &others);
        points.iter_mut().for_each(|point| point.id = id);
        guesses.extend(match id {
            Some(column) if column == 0 || names[column].is_any(&["id"]) => None,
            Some(column) => {
                Some(format!("the points are called by {}", layout.describe(&[column])))
            }
            None if others.is_empty() => None,
            None => Some(
                "the points are called by their rows, from 1; a column \"id\" would name them"
                    .into(),
            ),
        });
        Ok(points)
    }
}

/// Puts the source first. If the names do not tell which it is, says what was taken for it.
fn put_in_order(points: &mut [PointColumns], layout: &Layout) -> Option<String> {
    // The 1 of `lon1` is known for a source only as part of `node1`.
    let owners = points.iter().map(|point| Name::new(&format!("node {}", point.owner.joined)));
    match end_columns(&Vec::from_iter(owners)) {
        ends if ends == [[0], [1]] => {}
        ends if ends == [[1], [0]] => points.reverse(),
        _ => {
            let [from, to] = [0, 1].map(|end| layout.describe(&points[end].place.axes[..1]));
            return Some(format!("each pair is taken to go from {from} to {to}"));
        }
    }
    None
}

/// A column named `id`, or else the first that could be one and has no repeats in the first rows.
fn row_id(layout: &Layout, names: &[Name], others: &[usize]) -> Option<usize> {
    let is_unique = |&column: &usize| {
        HashSet::<&str>::from_iter(layout.values(column)).len() == layout.sample.len()
    };
    let is_named = |&column: &usize| {
        let name = &names[column];
        name.is_vertex() || name.joined.ends_with("id") || name.has_word(&["name", "label", "code"])
    };
    let unique = Vec::from_iter(others.iter().copied().filter(is_unique));
    let first = unique.first().copied().filter(|&column| column == 0);
    let plain = others.iter().copied().find(|&column| names[column].is_any(&["id"]));
    // Numbers in the first column may be a data frame's index, or a measure.
    let spelled = first.filter(|&column| !layout.is_numeric(column));
    plain.or(spelled).or(unique.into_iter().find(is_named)).or(first)
}
