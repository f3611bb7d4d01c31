//! What a dispatcher is asked.

use minplus_core::{Buffer, Cost, Error, VertexId};

/// The rows wanted from a [`Dispatcher`](crate::Dispatcher). Sources and targets keep the order
/// given, repeats included.
///
/// Any option added later will be safe for a dispatcher to ignore.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Query<'a, C> {
    /// Row `i` has the costs from `sources[i]`.
    pub sources: &'a [VertexId],
    /// Column `j` has the cost to `targets[j]`, or to vertex `j` if there is no list.
    pub targets: Option<&'a [VertexId]>,
    /// The largest cost wanted, inclusive. Past it a row holds [`Cost::UNREACHABLE`], which it
    /// reads as "not within the cutoff".
    pub cutoff: Option<C>,
    /// Whether to make a single row, of the costs from the nearest source.
    pub nearest: bool,
}

impl<'a, C: Cost> Query<'a, C> {
    /// A full row for each of `sources`.
    pub const fn new(sources: &'a [VertexId]) -> Self {
        Self { sources, targets: None, cutoff: None, nearest: false }
    }

    /// One full row, of the costs from the nearest of `sources`.
    pub const fn nearest_of(sources: &'a [VertexId]) -> Self {
        Self { nearest: true, ..Self::new(sources) }
    }

    /// Asks only for these columns.
    #[must_use]
    pub const fn targets(self, targets: &'a [VertexId]) -> Self {
        Self { targets: Some(targets), ..self }
    }

    /// Asks only for costs up to and including `cutoff`.
    #[must_use]
    pub const fn cutoff(self, cutoff: C) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    /// How many rows the answer has.
    pub const fn row_count(&self) -> usize {
        if self.nearest { 1 } else { self.sources.len() }
    }

    /// How many columns the answer has, on a graph of `vertex_count` vertices.
    pub fn column_count(&self, vertex_count: usize) -> usize {
        self.targets.map_or(vertex_count, <[VertexId]>::len)
    }

    /// The vertices at cost 0 in row `index`.
    pub fn sources_of(&self, index: usize) -> &'a [VertexId] {
        if self.nearest {
            self.sources
        } else {
            self.sources.get(index..=index).unwrap_or_default()
        }
    }

    /// Checks the query against a graph. A dispatcher does this before any work.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] for the first source or target that the graph has not.
    pub fn check(&self, vertex_count: usize) -> Result<(), Error> {
        let mut vertices = self.sources.iter().chain(self.targets.unwrap_or_default());
        vertices.try_for_each(|vertex| vertex.check(vertex_count))
    }

    /// Cuts a full row down to this query's targets, in `room`. With no targets it is returned
    /// as it is.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if `room` cannot hold the targets, or [`Error::UnknownVertex`].
    pub fn select<'r>(&self, full: &'r [C], room: &'r mut [C]) -> Result<&'r [C], Error> {
        let Some(targets) = self.targets else { return Ok(full) };
        let selected = Buffer::Results.take(room, targets.len())?;
        for (word, &vertex) in selected.iter_mut().zip(targets) {
            let unknown = Error::UnknownVertex { vertex, vertex_count: full.len() };
            *word = *full.get(vertex.index()).ok_or(unknown)?;
        }
        Ok(selected)
    }
}
