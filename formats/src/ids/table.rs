//! From a vertex to its id, and back.

use std::borrow::Cow;
use std::sync::Arc;

use minplus_core::VertexId;
use minplus_host::memory;

use super::interner::Interner;
use super::points::Points;
use crate::error::Result;

/// The ids of a graph's vertices: from an index to the text as spelled, and back.
///
/// Vertices are in ascending order if every id is a plain whole number (no leading zero, plus sign
/// or point), and otherwise in order of first appearance. Clones share them.
///
/// ```
/// let ids = minplus_formats::Ids::range(1, 6);
/// assert_eq!(ids.find("6"), Some(minplus_core::VertexId(5)));
/// assert_eq!(ids.find("06"), None);
/// assert_eq!(ids.name(0), "1");
/// ```
#[derive(Clone, Debug)]
pub struct Ids(pub(crate) Repr, pub(super) Option<Arc<Points>>);

#[derive(Clone, Debug)]
pub(crate) enum Repr {
    Range { first: i128, count: u32 },
    Ascending(Arc<Vec<i128>>),
    Text(Arc<Interner>),
}

impl Ids {
    pub(super) fn of(repr: Repr) -> Self {
        Self(repr, None)
    }

    /// `count` vertices, numbered from `first`.
    pub fn range(first: u32, count: u32) -> Self {
        Self::of(Repr::Range { first: first.into(), count })
    }

    /// `numbers` must be strictly ascending.
    pub(crate) fn ascending(numbers: impl Iterator<Item = i128>) -> Result<Self> {
        let numbers = memory::collect(numbers)?;
        let count = numbers.len() as u32;
        Ok(match numbers[..] {
            [first, .., last] if last.abs_diff(first) == u128::from(count - 1) => {
                Self::of(Repr::Range { first, count })
            }
            _ => Self::of(Repr::Ascending(numbers.into())),
        })
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Range { count, .. } => *count as usize,
            Repr::Ascending(numbers) => numbers.len(),
            Repr::Text(texts) => texts.len(),
        }
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether every id is a plain whole number.
    pub(crate) fn is_numeric(&self) -> bool {
        !matches!(self.0, Repr::Text(_))
    }

    /// A vertex's id as a number, if every id is one and there is such a vertex.
    pub fn number(&self, vertex: impl Into<VertexId>) -> Option<i128> {
        let VertexId(vertex) = vertex.into();
        match &self.0 {
            Repr::Range { first, count } => (vertex < *count).then(|| first + i128::from(vertex)),
            Repr::Ascending(numbers) => numbers.get(vertex as usize).copied(),
            Repr::Text(_) => None,
        }
    }

    /// A vertex's id, as spelled.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn name(&self, vertex: impl Into<VertexId>) -> Cow<'_, str> {
        let VertexId(vertex) = vertex.into();
        if let Some((name, _)) = self.point(VertexId(vertex)) {
            return Cow::Borrowed(name);
        }
        match (&self.0, self.number(vertex)) {
            (Repr::Text(texts), _) => Cow::Borrowed(texts.get(vertex)),
            (_, Some(number)) => Cow::Owned(itoa::Buffer::new().format(number).to_owned()),
            (_, None) => panic!("there is no vertex {vertex} among {}", self.len()),
        }
    }

    /// The ids of all vertices, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len() as u32).map(|vertex| self.name(vertex))
    }

    /// The vertex whose id is spelled exactly so.
    pub fn find(&self, id: &str) -> Option<VertexId> {
        match &self.0 {
            Repr::Text(texts) => texts.find(id, texts.key(id)).map(VertexId),
            _ => {
                let number = plain_number(id)?;
                let vertex = VertexId(self.count_below(number));
                (self.number(vertex) == Some(number)).then_some(vertex)
            }
        }
    }

    /// How many vertices have a number below this one.
    pub(crate) fn count_below(&self, number: i128) -> u32 {
        match &self.0 {
            Repr::Range { first, count } => {
                number.saturating_sub(*first).clamp(0, i128::from(*count)) as u32
            }
            Repr::Ascending(numbers) => numbers.partition_point(|&known| known < number) as u32,
            Repr::Text(_) => 0,
        }
    }
}

/// The value of an id that is spelled as that value is printed.
#[inline]
pub(crate) fn plain_number(id: &str) -> Option<i128> {
    match id.as_bytes() {
        [b'0'] => Some(0),
        // The narrow parser is several times quicker.
        [b'1'..=b'9', ..] if id.len() < 20 => id.parse::<u64>().ok().map(i128::from),
        [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => id.parse().ok(),
        _ => None,
    }
}
