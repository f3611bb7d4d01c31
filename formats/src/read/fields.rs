//! Lines of numbers separated by white space, as DIMACS, Matrix Market and their like have.

use std::mem;
use std::ops::RangeInclusive;

use super::batch::Batch;
use super::table::{Record, Separator};
use super::text::{Block, Cursor, Text, is_remark};
use crate::decimal::{Decimal, is_digits};
use crate::error::{Quoted, ReadError, Result, counted, fault};

impl<'a> Record<'a> {
    /// Takes one line from `cursor` and splits it at white space.
    pub fn read_fields(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        self.line = cursor.line;
        self.split_line(cursor.take_line(), Separator::Whitespace)?;
        self.cells.retain(|cell| !cell.is_empty());
        Ok(())
    }

    pub fn fields_of(line: &'a str, number: u64) -> Result<Self> {
        let mut record = Self::default();
        record.read_fields(&mut Cursor { rest: line, line: number })?;
        Ok(record)
    }

    /// Checks the number of fields. `form` shows what the line should look like.
    pub fn expect_fields(&self, allowed: RangeInclusive<usize>, form: &str) -> Result<()> {
        if allowed.contains(&self.cells.len()) {
            return Ok(());
        }
        let found = counted(self.cells.len() as u64, "field");
        Err(fault!(Malformed, "expected \"{form}\", but the line has {found}").at_line(self.line))
    }

    pub fn count(&self, field: usize, what: &str) -> Result<u64> {
        whole_number(self.cell(field), what)
            .map_err(|error| error.at_line(self.line).in_column(field, None))
    }

    pub fn vertex(&self, field: usize, allowed: &RangeInclusive<u32>) -> Result<u32> {
        let number = self.count(field, "vertex")?;
        u32::try_from(number).ok().filter(|number| allowed.contains(number)).ok_or_else(|| {
            let (id, end) = (self.cell(field), allowed.end());
            let error = if number < u64::from(*allowed.start()) {
                fault!(
                    Malformed,
                    "there is no vertex {id}, as this format counts from {}",
                    allowed.start()
                )
            } else {
                fault!(Malformed, "the vertex {id} is past the last, which is {end}")
            };
            error.at_line(self.line).in_column(field, None)
        })
    }

    /// The weight in a field, or 1 if there is none to read.
    pub fn weight(&self, field: Option<usize>, batch: &mut Batch) -> Result<Option<Decimal>> {
        field.map_or(Ok(Some(Decimal::whole(1))), |field| {
            let weight = batch.weight(self.cell(field), self.line);
            weight.map_err(|error| error.at_line(self.line).in_column(field, None))
        })
    }
}

pub(super) fn whole_number(text: &str, what: &str) -> Result<u64> {
    text.parse().map_err(|_| match text {
        "" => fault!(Malformed, "the {what} is missing"),
        _ if is_digits(text) => fault!(Limit, "the {what} {} passes the limit", Quoted(text)),
        _ => fault!(Malformed, "the {what} {} is not a whole number of 0 or more", Quoted(text)),
    })
}

/// The words of a text in which line ends mean no more than spaces.
pub(super) struct Words<'t, 'a> {
    text: &'t mut Text<'a>,
    block: Block,
    at: usize,
    line: u64,
    field: usize,
}

pub(super) struct Word<'a> {
    pub text: &'a str,
    pub line: u64,
    field: usize,
}

impl<'t, 'a> Words<'t, 'a> {
    pub fn new(text: &'t mut Text<'a>) -> Self {
        Self { text, block: Block::default(), at: 0, line: 1, field: 0 }
    }

    pub fn next(&mut self) -> Result<Option<Word<'_>>> {
        loop {
            let rest = &self.block.text[self.at..];
            match rest.bytes().next() {
                None => {
                    self.at = 0;
                    let Some(block) = self.text.next_block(mem::take(&mut self.block.text))? else {
                        return Ok(None);
                    };
                    (self.line, self.block) = (block.first_line, block);
                }
                Some(b'\n') => (self.at, self.line, self.field) = (self.at + 1, self.line + 1, 0),
                Some(..=b' ') => self.at += 1,
                Some(_) if is_remark(rest) => self.at += rest.find('\n').unwrap_or(rest.len()),
                Some(_) => break,
            }
        }
        let rest = &self.block.text[self.at..];
        let text = &rest[..rest.bytes().take_while(|&byte| byte > b' ').count()];
        (self.at, self.field) = (self.at + text.len(), self.field + 1);
        Ok(Some(Word { text, line: self.line, field: self.field - 1 }))
    }
}

impl Word<'_> {
    /// Places an error at this word.
    pub fn blame(&self, error: ReadError) -> ReadError {
        error.at_line(self.line).in_column(self.field, None)
    }

    /// This word as a weight if it is `wanted`, and otherwise 1.
    pub fn weight(&self, wanted: bool, batch: &mut Batch) -> Result<Option<Decimal>> {
        if !wanted {
            return Ok(Some(Decimal::whole(1)));
        }
        batch.weight(self.text, self.line).map_err(|error| self.blame(error))
    }
}
