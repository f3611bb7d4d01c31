//! Trips as rows of source, target and amount, read on all threads.

use super::{amount, vertex};
use crate::decimal::Decimal;
use crate::error::{Result, fault};
use crate::ids::Repr;
use crate::read::batch::{Batch, Way};
use crate::read::gather::Gathered;
use crate::read::parallel::{EdgeSyntax, read_edges};
use crate::read::plain::PlainLine;
use crate::read::table::{Layout, Name, Record, Remark, Stop, end_columns};
use crate::read::text::{Cursor, Text};
use crate::{Ids, Notice, NoticeKind, ReadOptions};

const CHOOSE_AMOUNT: &str = "choose with --amount-column";

pub(super) fn read(
    text: &mut Text<'_>,
    layout: &Layout,
    ids: &Ids,
    options: &ReadOptions,
    gathered: &mut Gathered,
    notices: &mut Vec<Notice>,
) -> Result<()> {
    let find = |given: &Option<String>| given.as_deref().map(|it| layout.find(it)).transpose();
    let ends = [find(&options.source_column)?, find(&options.target_column)?];
    let (given, names) = (find(&options.weight_column)?, layout.names());
    let mut note = |message| notices.push(Notice::new(NoticeKind::Columns, message));

    // In `a,,1` or `a,b,` a cell is missing, which the row's own error will say.
    let is_bare = names.is_empty() && layout.width == 3;
    let mut free = if is_bare { Vec::from_iter(0..layout.width) } else { layout.used_columns() };
    // A data frame's index comes first and has no name.
    free.retain(|&it| {
        Some(it) != given && (it > 0 || names.is_empty() || layout.name(0).is_some())
    });
    let ends = choose_ends(layout, &names, ends, &free, &mut note)?;
    free.retain(|column| !ends.contains(column));
    let amount = match given {
        None => choose_amount(layout, &names, &free, &mut note)?,
        given => given,
    };

    let first_id = match ids.0 {
        Repr::Range { first, count: count @ 1.. } => {
            u32::try_from(first).ok().filter(|first| first.checked_add(count).is_some())
        }
        _ => None,
    };
    read_edges(text, &List { layout, ids, ends, amount, first_id }, options.threads, gathered)?;
    if let Some(first @ 1..) = first_id {
        gathered.tails.iter_mut().chain(&mut gathered.heads).for_each(|id| *id -= first);
    }
    Ok(())
}

/// Those given, else by name, else the first of a table too narrow to leave a doubt.
fn choose_ends(
    layout: &Layout,
    names: &[Name],
    given: [Option<usize>; 2],
    free: &[usize],
    note: &mut impl FnMut(String),
) -> Result<[usize; 2]> {
    let advice = "name them \"origin\" and \"destination\"";
    let mut ends = given;
    // Beside these, `start` and `end` are most often hours.
    let named = [0, 1].map(|end| {
        Vec::from_iter((0..names.len()).filter(|&at| names[at].trip_end() == Some(end)))
    });
    let named = if named.iter().any(Vec::is_empty) { end_columns(names) } else { named };
    for (end, mut named) in named.into_iter().enumerate() {
        named.retain(|column| free.contains(column) && !given.contains(&Some(*column)));
        if ends[end].is_none() && named.len() > 1 {
            let (part, named) = (["source", "target"][end], layout.describe(&named));
            return Err(fault!(Columns, "the {part} of a trip could be any of {named}; keep one"));
        }
        ends[end] = ends[end].or(named.first().copied());
    }
    if let [Some(source), Some(target)] = ends {
        return Ok([source, target]);
    }
    let mut rest = free.to_vec();
    let is_amount = |column: usize| names.get(column).is_some_and(Name::is_amount);
    let room_for_amount = usize::from(!rest.iter().any(|&column| is_amount(column)));
    rest.retain(|&column| !ends.contains(&Some(column)) && !is_amount(column));
    let wanted = ends.iter().filter(|end| end.is_none()).count();
    if !(wanted..=wanted + room_for_amount).contains(&rest.len()) {
        let all = layout.describe(&layout.used_columns());
        let error = fault!(Columns, "cannot tell the source and the target of a trip among {all}");
        return Err(error
            .with_hint(advice)
            .with_hint("a matrix needs the graph's ids above its columns and before its rows"));
    }
    let mut rest = rest.into_iter();
    let ends = ends.map(|end| end.or_else(|| rest.next()).unwrap_or_default());
    if !names.is_empty() {
        let [source, target] = ends.map(|column| layout.describe(&[column]));
        note(format!("trips are read as going from {source} to {target}"));
    }
    Ok(ends)
}

/// `None` if each row is one trip.
fn choose_amount(
    layout: &Layout,
    names: &[Name],
    others: &[usize],
    note: &mut impl FnMut(String),
) -> Result<Option<usize>> {
    let those = |test: &dyn Fn(usize) -> bool| {
        Vec::from_iter(others.iter().copied().filter(|&it| test(it)))
    };
    let named = those(&|column| names.get(column).is_none_or(Name::is_amount));
    let numeric = those(&|column| {
        names.get(column).is_some_and(|name| !name.is_label()) && layout.is_numeric(column)
    });
    match (&named[..], &numeric[..]) {
        (&[amount], _) => {
            let rivals = those(&|column| column != amount && numeric.contains(&column));
            if !rivals.is_empty() {
                let [amount, rivals] = [&named, &rivals].map(|columns| layout.describe(columns));
                note(format!(
                    "amounts are read from {amount}; --amount-column chooses another, such as {rivals}"
                ));
            }
            Ok(Some(amount))
        }
        ([], []) => {
            note("the trips have no column of amounts, so each row counts as 1".to_owned());
            Ok(None)
        }
        ([], &[only]) if names[only].is_weight() => {
            let only = layout.describe(&numeric);
            Err(fault!(Columns, "{only} seems to hold costs, not amounts; {CHOOSE_AMOUNT}"))
        }
        ([], &[only]) => {
            note(format!("amounts are read from {}", layout.describe(&numeric)));
            Ok(Some(only))
        }
        ([], rivals) | (rivals, _) => {
            let rivals = layout.describe(rivals);
            Err(fault!(Columns, "the amount could be any of {rivals}; {CHOOSE_AMOUNT}"))
        }
    }
}

struct List<'a> {
    layout: &'a Layout,
    ids: &'a Ids,
    ends: [usize; 2],
    amount: Option<usize>,
    /// Where the ids count up from a small number, the batches hold ids and not vertices, so that
    /// plain lines need no look-up.
    first_id: Option<u32>,
}

impl EdgeSyntax for List<'_> {
    fn plain_line(&self) -> Option<PlainLine> {
        let separator = self.layout.separator.in_plain_lines()?;
        let first = self.first_id?;
        let is_plain = matches!((self.layout.width, self.amount), (2, None) | (3, Some(2)));
        (is_plain && self.ends == [0, 1]).then(|| PlainLine {
            letter: None,
            separator,
            vertices: first..=first + (self.ids.len() as u32 - 1),
            has_weight: self.amount.is_some(),
            use_weight: true,
            way: Way::Forward,
        })
    }

    fn read_row<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        record: &mut Record<'a>,
        batch: &mut Batch,
    ) -> Result<(), Stop> {
        let start = *cursor;
        record.read(cursor, self.layout.separator)?;
        let is_comment = record.remark != Remark::No && self.ids.find(record.cell(0)).is_none();
        if record.extent() == 0 || is_comment {
            return Ok(());
        }
        match self.add_trip(record, batch) {
            // Files that were joined end to end each bring their header.
            Err(_) if self.layout.is_header(record) => Ok(()),
            outcome => Ok(start.excuse(outcome)?),
        }
    }
}

impl List<'_> {
    fn add_trip(&self, record: &Record<'_>, batch: &mut Batch) -> Result<()> {
        self.layout.check_width(record)?;
        let blame = |column| move |error| self.layout.blame(error, record, column);
        let end = |column| vertex(self.ids, record.cell(column)).map_err(blame(column));
        let (source, target) = (end(self.ends[0])?, end(self.ends[1])?);
        let amount = match self.amount {
            Some(column) => {
                amount(record.cell(column), record.line, batch).map_err(blame(column))?
            }
            None => Decimal::whole(1),
        };
        let first = self.first_id.unwrap_or(0);
        batch.push(first + source, first + target, Some(amount))
    }
}
