//! The edges of one block, as its lines spell them.

use super::text::trim;
use crate::decimal::{self, Decimal, Mark, Tag};
use crate::error::{Quoted, Result, fault};
use crate::ids::plain_number;

/// Edges before their vertices are numbered and their weights scaled.
///
/// `tags` and `both_ways` stop at their last entry that is not the default, so they cost nothing
/// in the files that have no use for them.
#[derive(Default)]
pub(super) struct Batch {
    /// The ids that are plain numbers of 32 bits, and 0 for the others.
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    /// The other ids, run together in `text`: which each is (2 × edge, plus 1 for a head), and
    /// where it ends.
    pub spelled: Vec<(u32, u32)>,
    pub text: String,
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
        self.text.clear();
        self.digits.clear();
        self.tags.clear();
        self.both_ways.clear();
        self.closed.clear();
        (self.marks, self.remark_line) = Default::default();
    }

    /// Reads a weight for [`push`](Self::push). `None` closes the edge.
    pub fn weight(&mut self, text: &str, line: u64) -> Result<Option<Decimal>> {
        let text = trim(text);
        let (weight, mark) = decimal::parse_local(text, "weight")?;
        if weight.is_some_and(|weight| weight.round(self.places).is_none()) {
            let error = fault!(Number, "the weight {} does not fit 64 bits", Quoted(text));
            return Err(error.with_hint(match self.places {
                0 => "to close an edge, write inf",
                _ => "ask for fewer --decimals",
            }));
        }
        self.marks.note(mark, text, line);
        Ok(weight)
    }

    #[inline]
    pub fn push(&mut self, tail: u32, head: u32, weight: Option<Decimal>) {
        let edge = self.tails.len();
        let Decimal { digits, tag } = weight.unwrap_or_else(|| {
            self.closed.push(edge as u32);
            Decimal::whole(0)
        });
        self.tails.push(tail);
        self.heads.push(head);
        self.digits.push(digits);
        if tag != Tag::default() {
            self.tags.resize(edge, Tag::default());
            self.tags.push(tag);
        }
    }

    /// Like [`push`](Self::push), with ids that may be any text.
    pub fn push_spelled(&mut self, tail: &str, head: &str, weight: Option<Decimal>) {
        let mut slot = 2 * self.tails.len() as u32;
        let [tail, head] = [tail, head].map(|id| {
            slot += 1;
            plain_number(id).and_then(|number| number.try_into().ok()).unwrap_or_else(|| {
                self.text.push_str(id);
                self.spelled.push((slot - 1, self.text.len() as u32));
                0
            })
        });
        self.push(tail, head, weight);
    }

    /// Makes the last edge go both ways.
    pub fn mark_both_ways(&mut self) {
        self.both_ways.resize(self.tails.len() - 1, false);
        self.both_ways.push(true);
    }
}

/// The decimal marks that a file has used. `1.234` and `1,234` can each be read two ways, so a
/// file must keep to one mark, and a comma must be shown to be one.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub point_line: Option<u64>,
    comma: Option<(u64, String)>,
    comma_is_decimal: bool,
}

impl Marks {
    pub fn note(&mut self, mark: Mark, text: &str, line: u64) {
        match mark {
            Mark::None => {}
            Mark::Point => self.point_line = self.point_line.or(Some(line)),
            Mark::Comma | Mark::CommaOrThousands => {
                self.comma.get_or_insert_with(|| (line, text.to_owned()));
                self.comma_is_decimal |= mark == Mark::Comma;
            }
        }
    }

    pub fn merge(&mut self, later: &Self) {
        self.point_line = self.point_line.or(later.point_line);
        self.comma = self.comma.take().or_else(|| later.comma.clone());
        self.comma_is_decimal |= later.comma_is_decimal;
    }

    /// `commas_expected` is for a table separated by semicolons, which exists to allow them.
    pub fn check(&self, commas_expected: bool) -> Result<()> {
        let Some((line, text)) = &self.comma else { return Ok(()) };
        let error = match self.point_line {
            Some(other) => {
                fault!(Number, "{} has a comma, but line {other} has a decimal point", Quoted(text))
            }
            None if self.comma_is_decimal || commas_expected => return Ok(()),
            None => {
                fault!(Number, "the comma in {} could mark decimals or thousands", Quoted(text))
            }
        };
        Err(error
            .with_hint("save the numbers with a decimal point and no thousands separator")
            .at_line(*line))
    }
}
