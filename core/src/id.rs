//! Vertex and edge ids. They are distinct types, so neither can index the other's arrays.

use core::fmt;

use crate::Error;

/// A vertex, numbered from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct VertexId(pub u32);

/// An edge, numbered from 0 in the order that the edges were given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct EdgeId(pub u32);

/// Widens to `usize`. Where that has 16 bits, a number too large for it misses every slice.
#[inline]
pub(crate) const fn to_index(number: u32) -> usize {
    if number as u64 > usize::MAX as u64 { usize::MAX } else { number as usize }
}

/// `==` on slices is not available in a `const fn`.
const fn are_equal(mut left: &[u8], mut right: &[u8]) -> bool {
    loop {
        match (left, right) {
            ([], []) => return true,
            ([a, left_rest @ ..], [b, right_rest @ ..]) if *a == *b => {
                (left, right) = (left_rest, right_rest);
            }
            _ => return false,
        }
    }
}

impl VertexId {
    /// The first vertex that has exactly this name, given a name for each vertex. In a `const`
    /// it costs the firmware nothing, and a misspelt name can fail the build.
    ///
    /// ```
    /// use minplus_core::VertexId;
    ///
    /// const DOCK: VertexId = VertexId::named("dock", &["hall", "dock"]).unwrap();
    /// assert_eq!(DOCK, VertexId(1));
    /// ```
    pub const fn named(name: &str, mut names: &[&str]) -> Option<Self> {
        let mut number = 0u32;
        while let [first, rest @ ..] = names {
            if are_equal(first.as_bytes(), name.as_bytes()) {
                return Some(Self(number));
            }
            (number, names) = (number.wrapping_add(1), rest);
        }
        None
    }

    /// The vertex's position in a full row.
    #[inline]
    pub const fn index(self) -> usize {
        to_index(self.0)
    }

    /// Checks that a graph of `vertex_count` vertices has this one.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] if it has not.
    #[inline]
    pub const fn check(self, vertex_count: usize) -> Result<(), Error> {
        if self.index() < vertex_count {
            Ok(())
        } else {
            Err(Error::UnknownVertex { vertex: self, vertex_count })
        }
    }
}

impl EdgeId {
    /// The edge's position in the list that it was given in.
    #[inline]
    pub const fn index(self) -> usize {
        to_index(self.0)
    }
}

impl From<u32> for VertexId {
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl From<u32> for EdgeId {
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl fmt::Display for VertexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for EdgeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
