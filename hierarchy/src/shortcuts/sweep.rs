//! The shortcuts of one direction that some vertices need, laid out from the root down.

use std::ops::Range;

use minplus_host::memory::{Grow, OutOfMemory, filled};

use super::Shortcuts;

/// As a place: the sweep leaves that rank out.
pub(super) const ABSENT: u32 = u32::MAX;

/// A shortcut, as its lower end sees it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: u64,
    /// Its higher end.
    pub above: u32,
    pub shortcut: u32,
}

/// What a step names its higher end by.
#[derive(Clone, Copy)]
pub(super) enum Above {
    Place,
    Depth,
}

/// Its vertices are numbered by *place*, which rises as their ranks fall.
pub(super) struct Sweep {
    /// By rank.
    pub places: Vec<u32>,
    /// By place.
    pub ranks: Vec<u32>,
    /// By place, and then where the last one's steps end.
    starts: Vec<u32>,
    pub steps: Vec<Step>,
}

impl Sweep {
    pub fn new(
        shortcuts: &Shortcuts,
        direction: usize,
        vertices: impl Iterator<Item = u32>,
        above: Above,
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
            for (shortcut, arc) in shortcuts.at(rank, direction) {
                let above = match above {
                    Above::Place => places[heads[arc] as usize],
                    Above::Depth => shortcuts.topology.head_depths[arc].into(),
                };
                let cost = shortcuts.costs[shortcut];
                steps.try_push(Step { cost, above, shortcut: shortcut as u32 })?;
            }
            starts.try_push(steps.len() as u32)?;
        }
        Ok(Self { places, ranks, starts, steps })
    }

    #[inline(always)]
    pub fn steps_of(&self, place: usize) -> Range<usize> {
        self.starts[place] as usize..self.starts[place + 1] as usize
    }

    pub fn steps_by_place(&mut self) -> impl Iterator<Item = &mut [Step]> {
        let (mut rest, lens) =
            (&mut self.steps[..], self.starts.windows(2).map(|it| it[1] - it[0]));
        lens.map(move |len| rest.split_off_mut(..len as usize).expect("the places cover the steps"))
    }

    /// `None` if the sweep leaves that rank out.
    #[inline(always)]
    pub fn place_of(&self, rank: usize) -> Option<usize> {
        Some(self.places[rank]).filter(|&place| place != ABSENT).map(|place| place as usize)
    }
}
