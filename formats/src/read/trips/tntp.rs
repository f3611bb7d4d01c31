//! TNTP trip files: tags, and then blocks of `Origin n` and `destination : amount;` entries.

use super::{TripTable, amount, vertex};
use crate::decimal::is_digits;
use crate::error::{Quoted, Result, fault};
use crate::read::batch::Batch;
use crate::read::gather::Gathered;
use crate::read::text::{Cursor, Text, is_remark, starts_like, trim};
use crate::read::tntp::is_tag;
use crate::{Ids, Notice, NoticeKind};

/// The part by which the stated total may be off, since it is often rounded.
const TOTAL_SLACK: f64 = 1e-4;

/// Whether the first lines have a tag, or else start with an origin and its entries.
pub(super) fn is_trip_file(start: Cursor<'_>) -> bool {
    let mut lines = start.filled_lines().filter(|line| !is_comment(line));
    let mut tags = lines.clone().take(LEADING_LINES);
    tags.any(|line| is_tag(line) || starts_like(line, "<TOTAL OD FLOW>"))
        || lines.next().and_then(origin).is_some_and(|(id, rest)| is_digits(id) && rest.is_empty())
}

/// How many lines may stand before the tag that marks the format.
const LEADING_LINES: usize = 5;

fn is_comment(line: &str) -> bool {
    is_remark(line) || line.starts_with('~')
}

/// The id after the word `Origin`, and what follows it.
fn origin(line: &str) -> Option<(&str, &str)> {
    const WORD: &str = "Origin";
    let rest = trim(starts_like(line, WORD).then(|| &line[WORD.len()..])?);
    Some(rest.split_once(char::is_whitespace).unwrap_or((rest, "")))
}

/// Gives the total that the file states.
pub(super) fn read(text: &mut Text<'_>, ids: &Ids, gathered: &mut Gathered) -> Result<Option<f64>> {
    let mut reader = Reader { ids, source: None, total: None, batch: Batch::default() };
    let mut spare = String::new();
    while let Some(block) = text.next_block(spare)? {
        let mut cursor = block.cursor();
        while !cursor.rest.is_empty() {
            let (number, line) = (cursor.line, trim(cursor.take_line()));
            reader.read_line(line, number).map_err(|error| error.at_line(number))?;
            gathered.drain_if_full(&mut reader.batch)?;
        }
        spare = block.text;
    }
    gathered.append(&reader.batch).map(|()| reader.total)
}

struct Reader<'a> {
    ids: &'a Ids,
    /// The origin of this block.
    source: Option<u32>,
    total: Option<f64>,
    batch: Batch,
}

impl Reader<'_> {
    fn read_line(&mut self, line: &str, number: u64) -> Result<()> {
        if is_comment(line) {
            return Ok(());
        }
        if let Some((tag, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            if tag.eq_ignore_ascii_case("NUMBER OF LINKS") {
                let error = fault!(Unsupported, "this is a TNTP network, not a table of trips");
                return Err(error.with_hint("the trips are in the _trips.tntp file"));
            } else if tag.eq_ignore_ascii_case("TOTAL OD FLOW") {
                self.total = trim(value).parse().ok();
            }
            return Ok(());
        }
        let mut entries = line;
        if let Some((id, rest)) = origin(line) {
            (self.source, entries) = (Some(vertex(self.ids, id)?), rest);
        }
        for entry in entries.split(';').map(trim).filter(|entry| !entry.is_empty()) {
            let (Some(source), Some((target, cell))) = (self.source, entry.split_once(':')) else {
                let wanted = self.source.map_or("Origin 1", |_| "destination : amount;");
                return Err(fault!(Malformed, "expected {wanted:?}, but found {}", Quoted(entry)));
            };
            let (id, batch) = (trim(target), &mut self.batch);
            let target = vertex(self.ids, id)?;
            let amount = amount(cell, number, batch);
            let amount =
                amount.map_err(|it| it.with_hint(&format!("see destination {}", Quoted(id))));
            batch.push(source, target, Some(amount?))?;
        }
        Ok(())
    }
}

/// Nothing else shows that a file was cut short.
pub(super) fn check_total(stated: f64, trips: &TripTable) -> Option<Notice> {
    let total: u64 = trips.amounts.iter().sum();
    let is_off = (trips.scale.to_f64(total) - stated).abs() > (stated * TOTAL_SLACK).max(0.5);
    is_off.then(|| {
        let total = trips.scale.format(total);
        let message = format!(
            "the trips add up to {total}, but <TOTAL OD FLOW> says {stated}; the file may have been \
             changed or truncated"
        );
        Notice::new(NoticeKind::Numbers, message)
    })
}
