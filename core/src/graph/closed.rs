//! Closed edges, a bit each, so that a road can be blocked in a graph that lives in flash.

use crate::id::to_index;
use crate::{Buffer, EdgeId, Error, Graph, Weight};

/// How many words an [`EdgeSet`] needs for the ids below `edge_count`.
pub const fn edge_set_words(edge_count: usize) -> usize {
    edge_count.div_ceil(u32::BITS as usize)
}

/// A set of edges, a bit each, in an array, a slice or a vector of words.
///
/// ```
/// use minplus_core::{EdgeId, EdgeSet, edge_set_words};
///
/// let mut closed = EdgeSet::new([0; edge_set_words(100)]);
/// closed.insert(EdgeId(70))?;
/// assert!(closed.contains(EdgeId(70)));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct EdgeSet<Words>(Words);

/// The word that holds an edge, and its bit in that word.
#[inline]
fn locate(edge: EdgeId) -> (usize, u32) {
    (to_index(edge.0 / u32::BITS), 1 << (edge.0 % u32::BITS))
}

impl<Words: AsRef<[u32]>> EdgeSet<Words> {
    /// The set that has edge `i` if bit `i % 32` of word `i / 32` is set. Zeros make it empty.
    pub const fn new(words: Words) -> Self {
        Self(words)
    }

    /// Whether the set has `edge`.
    #[inline]
    pub fn contains(&self, edge: EdgeId) -> bool {
        let (word, bit) = locate(edge);
        self.0.as_ref().get(word).is_some_and(|word| word & bit != 0)
    }
}

impl<Words: AsMut<[u32]>> EdgeSet<Words> {
    /// Adds `edge`.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the words do not reach that far.
    pub fn insert(&mut self, edge: EdgeId) -> Result<(), Error> {
        let (word, bit) = locate(edge);
        if let [.., last] = Buffer::EdgeSet.take(self.0.as_mut(), word.saturating_add(1))? {
            *last |= bit;
        }
        Ok(())
    }

    /// Takes `edge` out, if it is there.
    pub fn remove(&mut self, edge: EdgeId) {
        let (word, bit) = locate(edge);
        if let Some(word) = self.0.as_mut().get_mut(word) {
            *word &= !bit;
        }
    }

    /// Takes every edge out.
    pub fn clear(&mut self) {
        self.0.as_mut().fill(0);
    }
}

/// A graph with some edges closed, made by [`Graph::without`]. Whatever takes one takes a plain
/// [`Graph`] too. Give a search, its recovery and its check the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Subgraph<'a, W> {
    pub(crate) whole: Graph<'a, W>,
    closed: EdgeSet<&'a [u32]>,
}

impl<'a, W: Weight> Graph<'a, W> {
    /// This graph with the edges in `closed` left out. The others keep their ids.
    pub fn without(self, closed: &'a EdgeSet<impl AsRef<[u32]>>) -> Subgraph<'a, W> {
        Subgraph { whole: self, closed: EdgeSet(closed.0.as_ref()) }
    }
}

impl<W: Weight> Subgraph<'_, W> {
    #[inline]
    pub(crate) fn is_open(&self, slot: usize) -> bool {
        self.closed.0.is_empty() || !self.is_closed(slot)
    }

    #[inline(never)]
    fn is_closed(&self, slot: usize) -> bool {
        self.closed.contains(self.whole.id_in(slot))
    }
}

impl<'a, W> From<Graph<'a, W>> for Subgraph<'a, W> {
    fn from(whole: Graph<'a, W>) -> Self {
        Self { whole, closed: EdgeSet(&[]) }
    }
}
