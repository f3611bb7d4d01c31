//! Certifies a hierarchy against its graph. `check` is the twin of `proofs/hierarchy/checker.lisp`,
//! and shares no code with what builds hierarchies. `compact` and `prepared` only hand it one.

mod check;
mod compact;
mod forest;
mod prepared;

use minplus_core::ImageFault;
use minplus_host::handover::Halt;
use minplus_host::memory::OutOfMemory;

pub use self::check::check;
pub use self::compact::{check_image, records_of_image};
pub use self::prepared::records_of_index;

/// Indexes [`Record::arcs`].
pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// A hierarchy has one for each vertex.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub parent: Option<u32>,
    /// Those up to its ancestors, and those down from them.
    pub arcs: [Vec<Arc>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    pub ancestor: u32,
    /// `u64::MAX` stands for no path.
    pub cost: u64,
    pub via: Via,
}

/// What an arc claims to stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Via {
    Nothing,
    /// The edge of this id.
    Edge(u32),
    /// This vertex's arc down from the one end, and its arc up to the other.
    Middle(u32),
}

/// What is wrong. Vertices are those of the split graph, and `ends` are from and to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    /// The parents of this vertex lead to no root.
    Rootless(u32),
    /// Neither end of the arc is the other's ancestor, or the arc comes twice.
    StrayArc { ends: [u32; 2] },
    /// The arc does not cost what its via does.
    Unfounded { ends: [u32; 2], cost: u64, via: Via },
    /// The hierarchy has no way between the ends of this edge that is as cheap.
    MissedEdge { ends: [u32; 2], id: u32 },
    /// Nor has it one that is as cheap as the arc down to `by` and the arc up from there.
    MissedValley { ends: [u32; 2], by: u32 },
    /// A compact image cannot be read.
    Unreadable(ImageFault),
    /// It has another number of something than the graph.
    Count { what: &'static str, found: usize, expected: usize },
    /// Its weights have another unit.
    Unit,
    /// What it has for this vertex is wrong, as the words say.
    Entry(u32, &'static str),
}

/// Why nothing was certified.
#[derive(Debug)]
pub enum Refusal {
    Wrong(Defect),
    Halt(Halt),
}

fn require(holds: bool, defect: Defect) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Wrong(defect)) }
}

fn widen(weight: impl Into<u64>) -> u64 {
    weight.into()
}

impl From<ImageFault> for Refusal {
    fn from(fault: ImageFault) -> Self {
        Self::Wrong(Defect::Unreadable(fault))
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<OutOfMemory> for Refusal {
    fn from(error: OutOfMemory) -> Self {
        Self::Halt(error.into())
    }
}
