//! Chooses the columns of an edge table. A choice that could be wrong is refused or announced.

use super::direction::DirectionWords;
use super::layout::Layout;
use super::names::Name;
use super::purpose::{Naming, end_naming};
use crate::decimal::is_digits;
use crate::error::{ReadError, Result, counted, fault};
use crate::{Notice, NoticeKind, ReadOptions};

const CHOOSE_WEIGHT: &str = "choose with --weight-column, or pass --unweighted";

/// Where an edge's parts stand in a row.
pub(in crate::read) struct EdgeColumns {
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    /// The weight from target to source. There is then a `weight` too.
    pub reverse_weight: Option<usize>,
    pub direction: Option<(usize, DirectionWords)>,
}

impl EdgeColumns {
    /// Like [`end_naming`], but first by the names in `options`.
    pub fn naming(names: &[Name], options: &ReadOptions) -> Naming {
        let given = options.columns().filter(|name| !is_digits(name));
        let given = Vec::from_iter(given.map(|name| Name::new(name).joined));
        let is_there = |wanted: &String| names.iter().any(|name| name.joined == *wanted);
        if names.len() > 1 && given.iter().any(|name| !name.is_empty() && is_there(name)) {
            Naming::Given
        } else {
            end_naming(names)
        }
    }

    /// The columns that have no part, and whose first rows are mostly numbers.
    pub fn others(&self, layout: &Layout) -> Vec<usize> {
        let direction = self.direction.map(|(column, _)| column);
        let taken =
            [Some(self.source), Some(self.target), self.weight, self.reverse_weight, direction];
        let is_other =
            |&column: &usize| !taken.contains(&Some(column)) && layout.is_numeric(column);
        (0..layout.width).filter(is_other).collect()
    }

    pub fn choose(
        layout: &Layout,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let find =
            |given: &Option<String>| given.as_deref().map(|given| layout.find(given)).transpose();
        let ends = [find(&options.source_column)?, find(&options.target_column)?];
        let weight = if options.unweighted { None } else { find(&options.weight_column)? };
        let reverse_weight = find(&options.reverse_weight_column)?;
        let direction = find(&options.direction_column)?;
        let names = layout.names();
        // Beside `reverse_cost_s` the weight is `cost_s`, even if there is a `cost`.
        let weight = weight.or_else(|| names.get(reverse_weight?)?.forward_twin(&names));

        let mut taken = Vec::from_iter(reverse_weight.into_iter().chain(direction));
        let [source, target] = layout.choose_ends(ends, weight, &taken, notices)?;
        taken.extend([source, target]);
        let directed =
            (0..names.len()).find(|&c| !taken.contains(&c) && layout.says_directed(&names, c));
        let weight = match weight {
            None if !options.unweighted => {
                let mut others = layout.used_columns();
                others.retain(|&column| !taken.contains(&column) && directed != Some(column));
                // A data frame's index comes first and has no name.
                others.retain(|&column| column > 0 || names.is_empty() || layout.name(0).is_some());
                choose_weight(layout, &names, &others, notices).or_else(|doubt| {
                    // Of `minutes` and `km`, the one that is not to be summed is the weight.
                    let needed = options.needed_columns.iter().flat_map(|given| layout.find(given));
                    needed.for_each(|needed| others.retain(|&column| column != needed));
                    let found = choose_weight(layout, &names, &others, &mut Vec::new());
                    let weight = found.ok().flatten().ok_or(doubt)?;
                    let message = format!("weights are read from {}", layout.describe(&[weight]));
                    notices.push(columns_notice(message));
                    Ok::<_, ReadError>(Some(weight))
                })?
            }
            given => given,
        };
        taken.extend(weight);
        if let Some(at) = (0..taken.len()).find(|&at| taken[..at].contains(&taken[at])) {
            let twice = layout.describe(&[taken[at]]);
            return Err(fault!(Columns, "{twice} is chosen for two parts of an edge"));
        }
        if reverse_weight.is_some() && weight.is_none() {
            let error =
                fault!(Columns, "there is a weight for the way back, but none for the way there");
            return Err(error.with_hint("choose it with --weight-column"));
        }
        let is_file_obeyed = options.directed.is_none() && !options.has_way_column();
        let direction = direction.or(directed.filter(|_| is_file_obeyed)).map(|column| {
            let named = names.get(column).and_then(DirectionWords::named);
            let by_cells = layout.says_directed(&names, column).then_some(DirectionWords::Directed);
            (column, named.or(by_cells).unwrap_or(DirectionWords::Signs))
        });
        Ok(Self { source, target, weight, reverse_weight, direction })
    }
}

impl Layout {
    /// Whether a column is GMNS's `directed` or Gephi's `Type`, which are obeyed without a flag.
    pub fn says_directed(&self, names: &[Name], column: usize) -> bool {
        let is_kind =
            |cell: &str| ["directed", "undirected"].iter().any(|k| cell.eq_ignore_ascii_case(k));
        names.get(column).is_some_and(|name| {
            DirectionWords::named(name) == Some(DirectionWords::Directed)
                || (name.is_any(&["type"]) && self.values(column).next().is_some_and(is_kind))
        })
    }
}

/// The weight among `others`, the columns that have no part yet.
fn choose_weight(
    layout: &Layout,
    names: &[Name],
    others: &[usize],
    notices: &mut Vec<Notice>,
) -> Result<Option<usize>> {
    let those =
        |test: &dyn Fn(usize) -> bool| Vec::from_iter(others.iter().copied().filter(|&c| test(c)));
    let ambiguous = |columns: &[usize]| {
        let any = if columns.len() > 1 { "any of " } else { "" };
        Err(fault!(
            Columns,
            "the weight could be {any}{}; {CHOOSE_WEIGHT}",
            layout.describe(columns)
        ))
    };
    let numeric = those(&|column| layout.is_numeric(column));
    if layout.header.is_none() {
        return match (others, &numeric[..]) {
            ([], _) => Ok(None),
            (&[only], _) => Ok(Some(only)),
            (_, []) => ambiguous(others),
            _ => ambiguous(&numeric),
        };
    }
    let named = those(&|column| names[column].is_weight());
    let literal = those(&|column| names[column].is_any(&["weight"]));
    let measures =
        those(&|column| numeric.binary_search(&column).is_ok() && !names[column].is_label());
    let (weight, rivals) = match (&literal[..], &named[..], &measures[..]) {
        (&[weight], ..) => (weight, &named),
        (_, &[weight], _) => (weight, &numeric),
        (_, [], &[weight]) if numeric.len() == 1 => {
            notices.push(columns_notice(format!(
                "weights are read from {}",
                layout.describe(&[weight])
            )));
            return Ok(Some(weight));
        }
        (_, [], []) => {
            if !others.is_empty() {
                notices.push(columns_notice(format!(
                    "every edge weighs 1, as no weight was found in {}: {}",
                    counted(others.len() as u64, "other column"),
                    layout.describe(others)
                )));
            }
            return Ok(None);
        }
        (_, [], _) => return ambiguous(&numeric),
        _ => return ambiguous(&named),
    };
    let mut rivals = rivals.clone();
    rivals.retain(|&column| {
        column != weight && layout.name(column).is_some() && !names[column].is_id()
    });
    if !rivals.is_empty() {
        notices.push(columns_notice(format!(
            "weights are read from {}; --weight-column chooses another, such as {}",
            layout.describe(&[weight]),
            layout.describe(&rivals)
        )));
    }
    Ok(Some(weight))
}

fn columns_notice(message: String) -> Notice {
    Notice::new(NoticeKind::Columns, message)
}
