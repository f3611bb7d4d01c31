//! The edges of one block, as its lines spell them.

use minplus_host::memory::Grow;

use super::kept::Kept;
use super::marks::Marks;
use super::table::Record;
use super::text::trim;
use crate::Notice;
use crate::decimal::{self, Decimal, Mark, Punctuation, Tag};
use crate::error::{Quoted, Result, fault};
use crate::ids::plain_number;
use crate::texts::Texts;

/// Which way an edge goes, between its ids in the order of the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
    Both,
    /// Backward, and from the same row as the edge before it.
    Back,
    /// Forward, in a row whose way back is closed.
    ForwardHalf,
    /// Backward, in a row whose way forward is closed.
    BackwardHalf,
}

/// Edges before their vertices are numbered and their weights scaled.
///
/// `tags` and `ways` stop at their last entry that is not a whole number or not forward, so they
/// cost nothing in the files that have no use for them.
#[derive(Default)]
pub(super) struct Batch {
    /// The ids of the first edges, for as long as all are plain numbers of 32 bits.
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    /// The ids of the edges after those: a tail, its head, the next tail and so on.
    pub spelled: Texts,
    /// Each row's own id, if the table has a column of them.
    pub labels: Texts,
    pub digits: Vec<u64>,
    pub tags: Vec<Tag>,
    pub ways: Vec<Way>,
    pub closed: Vec<u32>,
    pub marks: Marks,
    /// About the first row that may be meant otherwise.
    pub notice: Option<Notice>,
    /// The decimal places at which every weight must fit 64 bits.
    pub places: u32,
    /// The cells of each column that is kept, as the weights of a batch with no ends. `None` once
    /// one of them cannot be a weight.
    pub columns: Vec<Option<Batch>>,
}

impl Batch {
    pub fn new(places: u32) -> Self {
        Self { places, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.tails.clear();
        self.heads.clear();
        self.spelled.clear();
        self.labels.clear();
        self.digits.clear();
        self.tags.clear();
        self.ways.clear();
        self.closed.clear();
        self.columns.clear();
        (self.marks, self.notice) = Default::default();
    }

    pub fn len(&self) -> usize {
        self.digits.len()
    }

    /// Reads a weight for [`push`](Self::push). `None` closes the edge.
    pub fn weight(&mut self, text: &str, line: u64) -> Result<Option<Decimal>> {
        self.number(text, line, "weight")
    }

    /// As [`weight`](Self::weight), for a number that an error calls `what`.
    pub fn number(&mut self, text: &str, line: u64, what: &str) -> Result<Option<Decimal>> {
        let text = trim(text);
        let (weight, mark) = decimal::parse_local(text, what)?;
        // One that fits at no scale saturates.
        if weight.is_some_and(|weight| !weight.fits(self.places) && weight.fits(0)) {
            let error = fault!(Number, "the {what} {} does not fit 64 bits", Quoted(text));
            return Err(error.with_hint("ask for fewer --decimals"));
        }
        self.marks.note(mark, text, line);
        let doubtful = match mark {
            Mark::PointOrThousands => Punctuation::Point,
            Mark::CommaOrThousands => Punctuation::Comma,
            _ => return Ok(weight),
        };
        Ok(weight.map(|weight| Decimal { tag: weight.tag.in_doubt(doubtful), ..weight }))
    }

    #[inline(always)]
    pub fn push(&mut self, tail: u32, head: u32, weight: Option<Decimal>) -> Result<()> {
        if self.spelled.is_empty() {
            self.tails.try_push(tail)?;
            self.heads.try_push(head)?;
        } else {
            self.spelled.push_number(tail)?;
            self.spelled.push_number(head)?;
        }
        self.push_weight(weight)
    }

    /// Like [`push`](Self::push), with ids that may be any text.
    #[inline]
    pub fn push_spelled(&mut self, tail: &str, head: &str, weight: Option<Decimal>) -> Result<()> {
        let small = |id| u32::try_from(plain_number(id)?).ok();
        if self.spelled.is_empty()
            && let Some(tail) = small(tail)
            && let Some(head) = small(head)
        {
            return self.push(tail, head, weight);
        }
        self.spelled.push(tail)?;
        self.spelled.push(head)?;
        self.push_weight(weight)
    }

    #[inline(always)]
    pub fn push_weight(&mut self, weight: Option<Decimal>) -> Result<()> {
        let edge = self.len();
        if weight.is_none() {
            self.closed.try_push(edge as u32)?;
        }
        let Decimal { digits, tag } = weight.unwrap_or(Decimal::whole(0));
        if tag != Tag::default() {
            if self.tags.len() < edge {
                self.tags.try_resize(edge, Tag::default())?;
            }
            self.tags.try_push(tag)?;
        }
        Ok(self.digits.try_push(digits)?)
    }

    /// Adds a row's cells to the columns that are kept.
    #[inline]
    pub fn keep(&mut self, kept: &[Kept], record: &Record<'_>) -> Result<()> {
        if self.columns.len() < kept.len() {
            self.columns.try_extend(kept.iter().map(|_| Some(Self::default())))?;
        }
        for (slot, kept) in self.columns.iter_mut().zip(kept) {
            let Some(column) = slot else { continue };
            match column.number(record.cell(kept.index), record.line, "value") {
                Ok(number) => column.push_weight(number)?,
                Err(error) if kept.is_needed => return Err(kept.blame(error.at_line(record.line))),
                Err(_) => *slot = None,
            }
        }
        Ok(())
    }

    /// Says which way the last `count` edges go.
    #[inline]
    pub fn direct_last(&mut self, count: usize, way: Way) -> Result<()> {
        if way != Way::Forward {
            self.ways.try_resize(self.len() - count, Way::Forward)?;
            self.ways.try_resize(self.len(), way)?;
        }
        Ok(())
    }
}
