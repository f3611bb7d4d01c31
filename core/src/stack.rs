//! A last-in, first-out stack in lent memory.

use crate::{Buffer, Error};

/// A LIFO stack that holds as many items as the slice that it borrows.
///
/// ```
/// let mut memory = [0; 2];
/// let mut stack = minplus_core::Stack::new(&mut memory);
/// stack.push(7)?;
/// stack.push(8)?;
/// assert!(stack.push(9).is_err());
/// assert_eq!((stack.pop(), stack.top()), (Some(8), Some(7)));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Stack<'a, T> {
    memory: &'a mut [T],
    len: usize,
}

impl<'a, T: Copy> Stack<'a, T> {
    /// An empty stack.
    pub const fn new(memory: &'a mut [T]) -> Self {
        Self { memory, len: 0 }
    }

    /// Puts `item` on top.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the stack is full. It is then unchanged.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Error> {
        let (needed, capacity) = (self.len.saturating_add(1), self.memory.len());
        let full = Error::TooSmall { buffer: Buffer::Stack, needed, capacity };
        *self.memory.get_mut(self.len).ok_or(full)? = item;
        self.len = needed;
        Ok(())
    }

    /// Takes the top item off.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.memory.get(self.len).copied()
    }

    /// The top item.
    #[inline]
    pub fn top(&self) -> Option<T> {
        self.memory.get(self.len.wrapping_sub(1)).copied()
    }

    /// Whether it holds nothing.
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The items, from the bottom up.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        self.memory.get(..self.len).unwrap_or_default()
    }

    /// Pushes for a walk that never holds more than an item a vertex, so that the error names a
    /// size that will do rather than one more than it had.
    #[inline]
    pub(crate) fn push_for_walk(&mut self, item: T, vertex_count: usize) -> Result<(), Error> {
        let capacity = self.memory.len();
        self.push(item).or(Err(Error::TooSmall {
            buffer: Buffer::Stack,
            needed: vertex_count,
            capacity,
        }))
    }

    pub(crate) fn into_slice(self) -> &'a [T] {
        self.memory.get(..self.len).unwrap_or_default()
    }
}
