//! The edges of one block, as its lines spell them.

use super::marks::Marks;
use super::text::trim;
use crate::decimal::{self, Decimal, Mark, Punctuation, Tag};
use crate::error::{Quoted, Result, fault};
use crate::ids::plain_number;

/// Edges before their vertices are numbered and their weights scaled.
///
/// `tags` and `both_ways` stop at their last entry that is not the default, so they cost nothing
/// in the files that have no use for them.
#[derive(Default)]
pub(super) struct Batch {
    /// The ids of the first edges, for as long as all are plain numbers of 32 bits.
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    /// The ids of the edges after those.
    pub spelled: Spelled,
    pub digits: Vec<u64>,
    pub tags: Vec<Tag>,
    pub both_ways: Vec<bool>,
    pub closed: Vec<u32>,
    pub marks: Marks,
    /// The first line that starts like a comment but was read as an edge.
    pub remark_line: Option<u64>,
    /// The decimal places at which every weight must fit 64 bits.
    pub places: u32,
}

impl Batch {
    pub fn new(places: u32) -> Self {
        Self { places, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.tails.clear();
        self.heads.clear();
        self.spelled.clear();

        self.digits.clear();
        self.tags.clear();
        self.both_ways.clear();
        self.closed.clear();
        (self.marks, self.remark_line) = Default::default();
    }

    pub fn len(&self) -> usize {
        self.digits.len()
    }

    /// Reads a weight for [`push`](Self::push). `None` closes the edge.
    pub fn weight(&mut self, text: &str, line: u64) -> Result<Option<Decimal>> {
        let text = trim(text);
        let (weight, mark) = decimal::parse_local(text, "weight")?;
        if weight.is_some_and(|weight| !weight.fits(self.places)) {
            let error = fault!(Number, "the weight {} does not fit 64 bits", Quoted(text));
            return Err(error.with_hint(match self.places {
                0 => "to close an edge, write inf",
                _ => "ask for fewer --decimals",
            }));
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
    pub fn push(&mut self, tail: u32, head: u32, weight: Option<Decimal>) {
        if self.spelled.is_empty() {
            self.tails.push(tail);
            self.heads.push(head);
        } else {
            self.spelled.push_numbers(tail, head);
        }
        self.push_weight(weight);
    }

    /// Like [`push`](Self::push), with ids that may be any text.
    #[inline]
    pub fn push_spelled(&mut self, tail: &str, head: &str, weight: Option<Decimal>) {
        let small = |id| u32::try_from(plain_number(id)?).ok();
        if self.spelled.is_empty()
            && let Some(tail) = small(tail)
            && let Some(head) = small(head)
        {
            return self.push(tail, head, weight);
        }
        self.spelled.push(tail);
        self.spelled.push(head);
        self.push_weight(weight);
    }

    #[inline(always)]
    fn push_weight(&mut self, weight: Option<Decimal>) {
        let edge = self.len();
        let Decimal { digits, tag } = weight.unwrap_or_else(|| {
            self.closed.push(edge as u32);
            Decimal::whole(0)
        });
        self.digits.push(digits);
        if tag != Tag::default() {
            self.tags.resize(edge, Tag::default());
            self.tags.push(tag);
        }
    }

    /// Makes the last edge go both ways.
    pub fn mark_both_ways(&mut self) {
        self.both_ways.resize(self.len() - 1, false);
        self.both_ways.push(true);
    }
}

/// Ids as text: a tail, its head, the next tail and so on.
#[derive(Default)]
pub(super) struct Spelled {
    text: String,
    ends: Vec<usize>,
}

impl Spelled {
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    fn push(&mut self, id: &str) {
        self.text.push_str(id);
        self.ends.push(self.text.len());
    }

    pub fn push_numbers(&mut self, tail: u32, head: u32) {
        self.push(itoa::Buffer::new().format(tail));
        self.push(itoa::Buffer::new().format(head));
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}
