//! The shortcuts of one direction that some vertices need, laid out from the root down.

use minplus_host::memory::{Grow, OutOfMemory, filled};

use super::{LANES, Shortcuts};

/// As a place: the sweep leaves that rank out.
pub(super) const ABSENT: u32 = u32::MAX;

/// A word for each lane, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Line<T>(pub [T; LANES]);

/// A shortcut, as its lower end sees it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: u64,
    /// The place of its higher end.
    pub above: u32,
    pub shortcut: u32,
}

/// Its vertices are numbered by *place*, which rises as their ranks fall.
pub(super) struct Sweep {
    /// By rank.
    pub places: Vec<u32>,
    /// By place.
    pub ranks: Vec<u32>,
    /// By place, and then where the last one's steps end.
    starts: Vec<u32>,
    steps: Vec<Step>,
}

/// A vertex that a lane has reached by its own climb.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seed {
    pub place: usize,
    pub lane: usize,
    pub depth: usize,
}

impl Sweep {
    /// `sort` may put each vertex's steps in another order.
    pub fn new(
        shortcuts: &Shortcuts<'_>,
        direction: usize,
        vertices: impl Iterator<Item = u32>,
        mut sort: impl FnMut(&mut [Step]),
    ) -> Result<Self, OutOfMemory> {
        let (heads, count) = (&shortcuts.topology.heads, shortcuts.topology.nodes.len());
        let mut places = filled(count, ABSENT)?;
        vertices.for_each(|vertex| places[shortcuts.topology.ranks[vertex as usize] as usize] = 0);
        for rank in 0..count {
            if places[rank] != ABSENT {
                shortcuts.at(rank, direction).for_each(|(_, arc)| places[heads[arc] as usize] = 0);
            }
        }
        let (mut ranks, mut starts, mut steps) = (Vec::new(), vec![0], Vec::new());
        for rank in (0..count).rev() {
            if places[rank] == ABSENT {
                continue;
            }
            places[rank] = ranks.len() as u32;
            ranks.try_push(rank as u32)?;
            let first = steps.len();
            for (shortcut, arc) in shortcuts.at(rank, direction) {
                let (cost, above) = (shortcuts.costs[shortcut], places[heads[arc] as usize]);
                steps.try_push(Step { cost, above, shortcut: shortcut as u32 })?;
            }
            sort(&mut steps[first..]);
            starts.try_push(steps.len() as u32)?;
        }
        Ok(Self { places, ranks, starts, steps })
    }

    #[inline(always)]
    pub fn steps_of(&self, place: usize) -> &[Step] {
        &self.steps[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// `None` if the sweep leaves that rank out.
    #[inline(always)]
    pub fn place_of(&self, rank: usize) -> Option<usize> {
        Some(self.places[rank]).filter(|&place| place != ABSENT).map(|place| place as usize)
    }
}
