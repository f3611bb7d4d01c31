//! What the second pass keeps: where the roads' nodes lie, and which of them are barriers.

use std::mem;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

use minplus_host::memory::{self, Grow};
use minplus_host::threads::lock;

use super::doubts::{Doubts, Remarks};
use super::profile::Rules;
use super::survey::Survey;
use super::tags::Tags;
use crate::edge_list::Position;
use crate::error::{ReadError, Result, fault};

/// The position of a node that the file lacks. As a word it is above every place on Earth.
const NOWHERE: Position = [i32::MAX; 2];

fn to_word([x, y]: Position) -> i64 {
    i64::from(x) << 32 | i64::from(y as u32)
}

/// Takes a longitude and a latitude in ten-millionths of a degree. `None` if they are not on Earth.
pub(super) fn position([x, y]: [i64; 2]) -> Option<Position> {
    let is_on_earth = x.unsigned_abs() <= 1_800_000_000 && y.unsigned_abs() <= 900_000_000;
    is_on_earth.then_some([x as i32, y as i32])
}

pub(super) fn off_earth(id: i64) -> ReadError {
    fault!(Number, "node {id} has a latitude or longitude that is not on Earth")
}

/// The ids of the roads' nodes, in ascending order.
pub(super) struct NodeIds(pub Vec<i64>);

impl NodeIds {
    /// The index of a node. `near` remembers the last search, since ids mostly come in order.
    #[inline]
    pub fn find(&self, id: i64, near: &mut usize) -> Option<usize> {
        let is_place = |at: usize| {
            self.0.get(at).map_or(at == self.0.len(), |&next| id <= next)
                && (at == 0 || self.0[at - 1] < id)
        };
        let close = (*near..*near + 2).find(|&at| is_place(at));
        *near = close.unwrap_or_else(|| self.0.partition_point(|&known| known < id));
        (self.0.get(*near) == Some(&id)).then_some(*near)
    }
}

/// The nodes while they are looked for, on any number of threads and in any order.
pub(super) struct Wanted {
    rules: &'static Rules,
    pub ids: NodeIds,
    positions: Vec<AtomicI64>,
    is_barrier: Vec<AtomicBool>,
    doubts: Mutex<Doubts>,
}

impl Wanted {
    /// Takes over the survey's positions and doubts.
    pub fn new(survey: &mut Survey, rules: &'static Rules) -> Result<Self> {
        let mut ids = Vec::new();
        ids.try_extend_from_slice(&survey.nodes)?;
        ids.sort_unstable();
        ids.dedup();
        let this = Self {
            rules,
            positions: memory::collect(ids.iter().map(|_| AtomicI64::new(to_word(NOWHERE))))?,
            is_barrier: memory::collect(ids.iter().map(|_| AtomicBool::new(false)))?,
            ids: NodeIds(ids),
            doubts: mem::take(&mut survey.doubts).into(),
        };
        let mut near = 0;
        for (id, position) in mem::take(&mut survey.placed) {
            this.ids.find(id, &mut near).into_iter().for_each(|at| this.place(at, position));
        }
        Ok(this)
    }

    /// If a node comes twice, the same of its positions is kept whichever comes first.
    pub fn place(&self, at: usize, position: Position) {
        self.positions[at].fetch_min(to_word(position), Relaxed);
    }

    pub fn tag(&self, at: usize, tags: &Tags) -> Result<()> {
        let mut remarks = Remarks::default();
        if self.rules.is_stopped(tags, &mut remarks) {
            self.is_barrier[at].store(true, Relaxed);
        }
        if remarks.is_empty() {
            return Ok(());
        }
        lock(&self.doubts).add_remarks(&remarks.of_barrier(), self.ids.0[at])
    }

    pub fn finish(self) -> Result<(Nodes, Doubts)> {
        let words = self.positions.into_iter().map(AtomicI64::into_inner);
        let nodes = Nodes {
            ids: self.ids,
            positions: memory::collect(words.map(|word| [(word >> 32) as i32, word as i32]))?,
            is_barrier: memory::collect(self.is_barrier.into_iter().map(AtomicBool::into_inner))?,
        };
        Ok((nodes, mem::take(&mut lock(&self.doubts))))
    }
}

pub(super) struct Nodes {
    pub ids: NodeIds,
    pub positions: Vec<Position>,
    /// Whether each stops the profile.
    pub is_barrier: Vec<bool>,
}

impl Nodes {
    pub fn is_placed(&self, at: usize) -> bool {
        self.positions[at] != NOWHERE
    }
}
