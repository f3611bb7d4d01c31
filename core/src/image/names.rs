//! From a vertex to its id in the graph file, and back.

use core::cmp::Ordering;

use super::container::Span;
use super::layout::Section;
use super::storage::{array, fill, require};
use super::{Image, ImageFault, Storage, bisect};
use crate::id::to_index;
use crate::{Buffer, Error, VertexId};

impl<S: Storage> Image<S> {
    /// The vertex whose id is spelled so, found by a binary search.
    ///
    /// # Errors
    /// [`ImageFault::NoNames`].
    pub fn vertex(&mut self, name: &str) -> Result<Option<VertexId>, Error> {
        let count = self.vertex_count;
        let vertex = if let Some(first) = self.first_name()? {
            number_spelled(name).and_then(|number| number.checked_sub(first))
        } else {
            let mut vertex = 0;
            let found = bisect(count, |at| {
                vertex = self.number(Section::NameOrder, count, at)?;
                self.compare(vertex, name)
            })?;
            found.and(Some(vertex))
        };
        Ok(vertex.filter(|&vertex| vertex < count).map(VertexId))
    }

    /// A vertex's id as the graph file spells it, copied into `buffer`.
    ///
    /// # Errors
    /// [`ImageFault::NoNames`], [`Error::UnknownVertex`] or [`Error::TooSmall`].
    pub fn name<'a>(&mut self, vertex: VertexId, buffer: &'a mut [u8]) -> Result<&'a str, Error> {
        vertex.check(self.vertex_count())?;
        let text = if let Some(first) = self.first_name()? {
            let mut number = first.checked_add(vertex.0).ok_or(ImageFault::Malformed)?;
            let len = number.checked_ilog10().unwrap_or(0).wrapping_add(1);
            let text = Buffer::Results.take(buffer, to_index(len))?;
            for digit in text.iter_mut().rev() {
                (*digit, number) = (b'0'.wrapping_add((number % 10) as u8), number / 10);
            }
            text
        } else {
            let Span { start, len } = self.text_of(vertex.0)?;
            let text = Buffer::Results.take(buffer, to_index(len))?;
            fill(&mut self.storage, start, text)?;
            text
        };
        Ok(str::from_utf8(text).map_err(|_| ImageFault::Malformed)?)
    }

    /// The number that the ids count up from, unless they are kept as text.
    fn first_name(&mut self) -> Result<Option<u32>, ImageFault> {
        if self.has(Section::FirstName) {
            self.number(Section::FirstName, 1, 0).map(Some)
        } else if self.has(Section::NameEnds) {
            Ok(None)
        } else {
            Err(ImageFault::NoNames)
        }
    }

    fn text_of(&mut self, vertex: u32) -> Result<Span, ImageFault> {
        let (text, count) = (self.table.span(Section::NameText), self.vertex_count);
        let mut end_of = |vertex| self.number(Section::NameEnds, count, vertex);
        let (start, end) = (vertex.checked_sub(1).map_or(Ok(0), &mut end_of)?, end_of(vertex)?);
        require(start <= end && end <= text.len)?;
        Ok(Span { start: text.start.wrapping_add(start), len: end.wrapping_sub(start) })
    }

    fn compare(&mut self, vertex: u32, name: &str) -> Result<Ordering, ImageFault> {
        let Span { start, len } = self.text_of(vertex)?;
        for (at, wanted) in (0..len).zip(name.bytes()) {
            let &[byte] = array(&mut self.storage, start.wrapping_add(at))?;
            if byte != wanted {
                return Ok(byte.cmp(&wanted));
            }
        }
        Ok(to_index(len).cmp(&name.len()))
    }
}

/// The number whose only spelling this is, so with no sign and no leading zero.
fn number_spelled(name: &str) -> Option<u32> {
    if matches!(name.as_bytes(), [] | [b'0', _, ..]) {
        return None;
    }
    name.bytes().try_fold(0u32, |number, digit| {
        let digit = digit.is_ascii_digit().then(|| digit.wrapping_sub(b'0'))?;
        number.checked_mul(10)?.checked_add(digit.into())
    })
}
