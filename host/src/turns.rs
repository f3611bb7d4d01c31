//! The ways of an edge, and the rules for turning from one into another.

use minplus_core::EdgeId;

use crate::memory::{Grow, OutOfMemory};

/// One direction of one of the user's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Way {
    pub edge: EdgeId,
    /// Whether it leads from the edge's head to its tail.
    pub is_back: bool,
}

/// Each rule is two or more ways. It applies to a path that takes them one straight after another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TurnRules {
    ways: Vec<Way>,
    ends: Vec<usize>,
}

impl TurnRules {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// # Errors
    /// If memory runs out.
    pub fn push(&mut self, ways: impl IntoIterator<Item = Way>) -> Result<(), OutOfMemory> {
        self.ways.try_extend(ways)?;
        self.ends.try_push(self.ways.len())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Way]> + Clone {
        let start = |at: usize| at.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.len()).map(move |at| &self.ways[start(at)..self.ends[at]])
    }

    /// The same rules, for the graph with every edge reversed.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn reversed(&self) -> Result<Self, OutOfMemory> {
        let mut reversed = Self::default();
        self.iter().try_for_each(|ways| reversed.push(ways.iter().rev().copied()))?;
        Ok(reversed)
    }
}
