//! Finds the column that a user names, and those that hold the two ends of an edge.

use super::layout::Layout;
use super::names::{Name, end_columns};
use super::places::PlaceColumns;
use super::record::Separator;
use crate::decimal::{is_digits, looks_numeric};
use crate::error::{Quoted, Result, fault};
use crate::{Notice, NoticeKind};

const CHOOSE_ENDS: &str = "choose with --source-column and --target-column";

impl Layout {
    /// The column that a user means by a position or a name.
    pub fn find(&self, given: &str) -> Result<usize> {
        self.matches(given)?.ok_or_else(|| {
            let is_bare = self.header.as_ref().is_none_or(Vec::is_empty) && !is_digits(given);
            let lack = if is_bare { ", as there is no header" } else { "" };
            let all = self.describe(&self.used_columns());
            fault!(Columns, "there is no column {}{lack}; the columns are {all}", Quoted(given))
        })
    }

    /// As [`find`](Self::find), but it is no error if there is none.
    pub fn matches(&self, given: &str) -> Result<Option<usize>> {
        if let Some(position) =
            given.parse().ok().filter(|position| (1..=self.width).contains(position))
        {
            return Ok(Some(position - 1));
        }
        let (names, wanted) = (self.names(), Name::new(given).joined);
        let header = self.header.as_deref().unwrap_or_default();
        let tests: [&dyn Fn(&usize) -> bool; 3] = [
            &|&column| header[column] == given,
            &|&column| header[column].to_lowercase() == given.trim().to_lowercase(),
            &|&column| {
                !wanted.is_empty() && !given.contains(['(', '[']) && names[column].joined == wanted
            },
        ];
        for test in tests {
            match Vec::from_iter((0..header.len()).filter(test))[..] {
                [] => {}
                [column] => return Ok(Some(column)),
                ref several => {
                    let several = self.describe(several);
                    return Err(fault!(
                        Columns,
                        "{} could be {several}; give a position",
                        Quoted(given)
                    ));
                }
            }
        }
        Ok(None)
    }

    /// The source and target columns: those given, else by name, else the only two that are left.
    /// `taken` are the columns that have been given some other part.
    pub fn choose_ends(
        &self,
        given: [Option<usize>; 2],
        weight: Option<usize>,
        taken: &[usize],
        notices: &mut Vec<Notice>,
    ) -> Result<[usize; 2]> {
        let names = self.names();
        let is_free = |column| weight != Some(column) && !taken.contains(&column);
        let mut ends = given;
        for (end, mut named) in end_columns(&names).into_iter().enumerate() {
            named.retain(|&column| !given.contains(&Some(column)) && is_free(column));
            if ends[end].is_none() && named.len() > 1 {
                let (part, named) = (["source", "target"][end], self.describe(&named));
                return Err(fault!(Columns, "the {part} could be any of {named}; {CHOOSE_ENDS}"));
            }
            ends[end] = ends[end].or(named.first().copied());
        }
        if let [Some(source), Some(target)] = ends {
            return Ok([source, target]);
        }
        self.check_holds_edges(&names)?;

        let mut free = self.used_columns();
        // In `a,,1` the target is missing. Only tabs are also used to line columns up.
        if self.header.is_none() && free.len() == 2 && self.separator != Separator::Byte(b'\t') {
            free = (0..self.width).collect();
        }
        free.retain(|&column| !ends.contains(&Some(column)) && is_free(column));
        let named_weight =
            free.iter().any(|&column| names.get(column).is_some_and(Name::is_weight));
        free.retain(|&column| {
            names.get(column).is_none_or(|name| !name.is_weight() && self.name(column).is_some())
        });
        let wanted = ends.iter().filter(|end| end.is_none()).count();
        let room_for_weight = usize::from(weight.is_none() && !named_weight);
        let in_front = weight.is_some() && free.starts_with(&[0, 1]) && self.header.is_none();
        if free.len() < wanted {
            let all = self.describe(&self.used_columns());
            return Err(fault!(
                Columns,
                "a source and a target column are needed, but there is only {all}"
            ));
        }
        if free.len() > wanted + room_for_weight && !in_front {
            let free = self.describe(&free);
            return Err(fault!(
                Columns,
                "the source and target could be any of {free}; {CHOOSE_ENDS}"
            ));
        }
        let mut next = free.iter().copied();
        let ends = ends.map(|end| end.or_else(|| next.next()).unwrap_or_default());
        if self.header.is_some() || free.len() > wanted + room_for_weight {
            let [source, target] = ends.map(|column| self.describe(&[column]));
            let message = format!("edges are read as going from {source} to {target}");
            notices.push(Notice::new(NoticeKind::Columns, message));
        }
        Ok(ends)
    }

    /// Refuses the tables that come with graphs and have the shape of an edge list.
    fn check_holds_edges(&self, names: &[Name]) -> Result<()> {
        let place = PlaceColumns::of_vertex(names);
        let is_measure = |cell: &str| {
            looks_numeric(cell) && (cell.contains('.') || cell.ends_with(char::is_alphabetic))
        };
        let holds = match self.used_columns()[..] {
            [_] => "one column, like a list of vertices",
            [_, _, _, ..] if place.as_ref().is_some_and(|it| it.in_degrees) => "coordinates",
            [0, _, _, ..] if place.is_some() && names[0].is_vertex() => "coordinates",
            [first, second]
                if !self.values(first).any(is_measure)
                    && self.values(second).next().is_some()
                    && self.values(second).all(is_measure) =>
            {
                "a value for each vertex"
            }
            _ => return Ok(()),
        };
        let error = fault!(Columns, "this table has {holds}, and seems to hold no edges");
        Err(error
            .with_hint("if it does, choose them with --source-column and --target-column")
            .at_line(self.first_line))
    }
}
