//! Carries what was read back to the sink, on other threads than the one that feeds the device.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, OnceLock, mpsc};

use minplus_core::{Summary, VertexId};
use minplus_host::handover::{Batch, Halt, RawRow, Schedule};
use minplus_host::memory::Grow;
use minplus_host::simd::Instructions;
use minplus_host::threads::{lock, try_spawn};
use minplus_host::with_words;
use minplus_host::words::Words;

use crate::Error;
use crate::link::ReadBack;
use crate::results::{SUMS_WORDS, summary_of};
use crate::shaders::Width;

/// A parcel has about this many costs, which is also about what makes a thread worth starting.
const PARCEL_COSTS: usize = 1 << 17;
/// A sink takes about as long for a summary as for this many costs.
const COSTS_PER_SUMMARY: usize = 64;
/// How far the device may get ahead of the sink.
const WAITING_COSTS: usize = 1 << 22;

/// Some rows of a part that was read back.
pub(super) struct Parcel {
    pub part: ReadBack,
    /// Which of the query's rows is the part's first.
    pub first: usize,
    pub rows: Range<usize>,
    pub width: Width,
}

/// Takes a parcel, and waits if too many have yet to reach the sink.
pub(super) type Post<'a> = dyn FnMut(Parcel) -> Result<(), Halt> + Send + 'a;

/// What all parcels of a query have in common.
pub(super) struct Delivery<'a> {
    pub schedule: &'a Schedule<'a>,
    /// The columns on the device.
    pub columns: usize,
    pub is_summed: bool,
    /// The targets, if full rows are read back and have yet to be cut down to them.
    pub selects: Option<&'a [VertexId]>,
    /// Why a courier has halted the schedule, unless the sink is to blame.
    pub failure: OnceLock<Error>,
}

impl Delivery<'_> {
    fn row_costs(&self) -> usize {
        let columns = self.selects.map_or(self.columns, <[_]>::len);
        if self.is_summed { COSTS_PER_SUMMARY } else { columns.max(1) }
    }

    pub(super) fn parcel_rows(&self) -> usize {
        (PARCEL_COSTS / self.row_costs()).max(1)
    }

    /// Runs `feed` on this thread, while at most so many others take its `rows` to the sink.
    pub(super) fn with_couriers<T>(
        &self,
        threads: usize,
        rows: usize,
        feed: impl FnOnce(&mut Post<'_>) -> T,
    ) -> T {
        let threads = match rows.div_ceil(self.parcel_rows()) {
            ..=1 => 0,
            parcels => threads.min(parcels),
        };
        let room = WAITING_COSTS / self.row_costs().max(PARCEL_COSTS);
        std::thread::scope(|scope| {
            let (sender, parcels) = mpsc::sync_channel(room.max(1));
            // Once the last courier has stopped, the channel is closed and no sender waits.
            let parcels = Arc::new(Mutex::new(parcels));
            let start = |parcels: Arc<Mutex<mpsc::Receiver<Parcel>>>| {
                let (next, mut deliver) = (move || lock(&parcels).recv().ok(), self.courier());
                let work = move || std::iter::from_fn(next).try_for_each(&mut deliver);
                try_spawn(scope, || self.schedule.attempt(work))
            };
            let couriers = Vec::from_iter(std::iter::repeat_n(parcels, threads).filter_map(start));
            let fed = match couriers.len() {
                0 => feed(&mut self.courier()),
                _ => feed(&mut move |parcel| sender.send(parcel).or(Err(Halt::Cancelled))),
            };
            couriers
                .into_iter()
                .for_each(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)));
            fed
        })
    }

    /// Delivers each parcel that it is given at once.
    pub(super) fn courier(&self) -> impl FnMut(Parcel) -> Result<(), Halt> + Send {
        let (mut sink, mut room, mut selected) = (self.schedule.local(), Vec::new(), Vec::new());
        move |Parcel { part, first, rows, width }| {
            self.schedule.poll()?;
            selected.try_resize(self.selects.map_or(0, <[_]>::len), 0)?;
            let row_words = if self.is_summed { SUMS_WORDS } else { self.columns * width.words() };
            let words = (rows.start - first) * row_words..(rows.end - first) * row_words;
            let words = part.words(words, &mut room).map_err(|error| {
                self.failure.get_or_init(|| error);
                Halt::Cancelled
            })?;
            // The device can fill it again while the sink is at work.
            drop(part);
            let mut rows = Rows { of: self, rows, words, width, selected: &mut selected };
            self.schedule.deliver(&mut sink, &mut rows)
        }
    }
}

/// A parcel, in its courier's own memory.
struct Rows<'a> {
    of: &'a Delivery<'a>,
    rows: Range<usize>,
    words: &'a [u32],
    width: Width,
    /// Room for a row that is cut down to the targets.
    selected: &'a mut [u64],
}

impl Batch for Rows<'_> {
    fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    fn column_count(&self) -> usize {
        if self.of.is_summed { 0 } else { self.of.selects.map_or(self.of.columns, <[_]>::len) }
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        let length = self.of.columns * self.width.words();
        let full = || self.width.costs(&self.words[at * length..][..length]);
        let words = match self.of.selects {
            _ if self.of.is_summed => Words::U64(&[]),
            None => full(),
            Some(targets) => {
                with_words!(full(), full => select(full, targets, self.selected));
                Words::U64(self.selected)
            }
        };
        RawRow { words, far: self.width.far(), reached: None }
    }

    fn summary(&mut self, at: usize) -> Summary {
        match self.of.is_summed {
            true => summary_of(&bytemuck::cast_slice(self.words)[at]),
            false => self.row(at).summary(Instructions::best()),
        }
    }
}

fn select<T: Copy + Into<u64>>(full: &[T], targets: &[VertexId], selected: &mut [u64]) {
    for (cost, target) in selected.iter_mut().zip(targets) {
        *cost = full[target.index()].into();
    }
}
