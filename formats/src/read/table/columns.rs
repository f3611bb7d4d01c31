//! Chooses the columns of an edge table. A choice that could be wrong is refused or announced.

use super::names::{Name, end_columns};
use super::{Layout, Naming, Separator};
use crate::decimal::{is_digits, looks_numeric};
use crate::error::{Quoted, Result, counted, fault};
use crate::{Notice, NoticeKind, ReadOptions};

const CHOOSE_ENDS: &str = "choose with --source-column and --target-column";
const CHOOSE_WEIGHT: &str = "choose with --weight-column, or pass --unweighted";

/// Whether a row names the two ends of an edge, or at least its weight.
pub(in crate::read) fn end_naming(names: &[Name]) -> Naming {
    let [sources, targets] = end_columns(names);
    let is_long = |&column: &usize| names[column].joined.len() > 1;
    match (sources.first(), targets.first()) {
        (Some(source), Some(target)) if is_long(source) && is_long(target) => Naming::Known,
        (Some(_), Some(_)) if names.iter().any(Name::is_weight) => Naming::Known,
        (Some(_), Some(_)) => Naming::Short,
        (None, None) if !names.iter().skip(2).any(Name::is_weight) => Naming::Unknown,
        _ if names.iter().any(Name::is_weight) => Naming::Short,
        _ => Naming::Unknown,
    }
}

/// Where an edge's parts stand in a row.
pub(in crate::read) struct EdgeColumns {
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    /// The column that says whether the edge is directed.
    pub directed: Option<usize>,
}

impl EdgeColumns {
    /// Like [`end_naming`], but first by the names in `options`.
    pub fn naming(names: &[Name], options: &ReadOptions) -> Naming {
        let given = [&options.source_column, &options.target_column, &options.weight_column];
        let given = given.into_iter().flatten().filter(|name| !is_digits(name));
        let given = Vec::from_iter(given.map(|name| Name::new(name).joined));
        let is_there = |wanted: &String| names.iter().any(|name| name.joined == *wanted);
        if names.len() > 1 && given.iter().any(|name| !name.is_empty() && is_there(name)) {
            Naming::Given
        } else {
            end_naming(names)
        }
    }

    pub fn choose(layout: &mut Layout, options: &ReadOptions) -> Result<Self> {
        let find =
            |given: &Option<String>| given.as_deref().map(|given| layout.find(given)).transpose();
        let (source, target) = (find(&options.source_column)?, find(&options.target_column)?);
        let weight = if options.unweighted { None } else { find(&options.weight_column)? };
        let names = layout.names();
        let mut notices = Vec::new();

        let [source, target] = layout.choose_ends([source, target], weight, &mut notices)?;
        let directed =
            (0..names.len()).filter(|column| ![source, target].contains(column)).find(|&column| {
                // Gephi calls it "Type".
                let is_direction =
                    |cell: &str| ["directed", "undirected"].contains(&&*cell.to_lowercase());
                names[column].is_any(&["directed", "isdirected"])
                    || (names[column].is_any(&["type"])
                        && layout.values(column).next().is_some_and(is_direction))
            });
        if directed.is_none() && options.directed.is_none() {
            notices.extend(unheeded_direction(
                layout,
                &names,
                [Some(source), Some(target), weight],
            ));
        }
        let weight = match weight {
            None if !options.unweighted => {
                let mut others = layout.used_columns();
                others.retain(|&column| {
                    ![Some(source), Some(target), directed].contains(&Some(column))
                });
                choose_weight(layout, &names, &others, &mut notices)?
            }
            given => given,
        };
        if source == target || weight == Some(source) || weight == Some(target) {
            let twice = layout.describe(&[weight.filter(|_| source != target).unwrap_or(source)]);
            return Err(fault!(Columns, "{twice} is chosen for two parts of an edge"));
        }
        layout.notices.extend(notices);
        Ok(Self {
            source,
            target,
            weight,
            directed: directed.filter(|_| options.directed.is_none()),
        })
    }
}

/// Notices a column such as `oneway`. It cannot be obeyed: some such tables list a two-way road once
/// and some twice, and `-1` may mean that it runs backwards.
fn unheeded_direction(layout: &Layout, names: &[Name], used: [Option<usize>; 3]) -> Option<Notice> {
    const NAMES: &[&str] =
        &["oneway", "isoneway", "twoway", "bidirectional", "undirected", "reversecost"];
    let column = (0..names.len())
        .find(|&column| names[column].is_any(NAMES) && !used.contains(&Some(column)))?;
    let message = format!(
        "edges are read one way despite {}; --undirected reads them all both ways, and a column \
         \"directed\" of 1 or 0 chooses for each",
        layout.describe(&[column])
    );
    Some(Notice::new(NoticeKind::Columns, message))
}

impl Layout {
    /// The column that a user means by a position or a name.
    pub fn find(&self, given: &str) -> Result<usize> {
        if let Some(position) =
            given.parse().ok().filter(|position| (1..=self.width).contains(position))
        {
            return Ok(position - 1);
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
                [column] => return Ok(column),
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
        let lack =
            if header.is_empty() && !is_digits(given) { ", as there is no header" } else { "" };
        let all = self.describe(&self.used_columns());
        Err(fault!(Columns, "there is no column {}{lack}; the columns are {all}", Quoted(given)))
    }

    /// The source and target columns: those given, else by name, else the only two that are left.
    pub fn choose_ends(
        &self,
        given: [Option<usize>; 2],
        weight: Option<usize>,
        notices: &mut Vec<Notice>,
    ) -> Result<[usize; 2]> {
        let names = self.names();
        let mut ends = given;
        for (end, mut named) in end_columns(&names).into_iter().enumerate() {
            named.retain(|&column| !given.contains(&Some(column)) && weight != Some(column));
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
        free.retain(|&column| !ends.contains(&Some(column)) && weight != Some(column));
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
            notices
                .push(columns_notice(format!("edges are read as going from {source} to {target}")));
        }
        Ok(ends)
    }

    /// Refuses the tables that come with graphs and have the shape of an edge list.
    fn check_holds_edges(&self, names: &[Name]) -> Result<()> {
        let has = |test: fn(&Name) -> bool| names.iter().any(test);
        let is_measure = |cell: &str| {
            looks_numeric(cell) && (cell.contains('.') || cell.ends_with(char::is_alphabetic))
        };
        let holds = match self.used_columns()[..] {
            [_] => "one column, like a list of vertices",
            [_, _, _, ..] if has(Name::is_longitude) && has(Name::is_latitude) => "coordinates",
            [0, _, _, ..]
                if names.first().is_some_and(Name::is_vertex)
                    && has(Name::is_x)
                    && has(Name::is_y) =>
            {
                "coordinates"
            }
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
