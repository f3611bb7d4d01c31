//! Breadth-first search from many sources at once (Then and others, 2014), for a graph whose edges all
//! have one weight. A source then needs only a bit of each line: whether it has reached that vertex.
//!
//! Summaries come from counting the bits that each level sets. For rows, the levels are recorded too.

use std::sync::Mutex;

use fearless_simd::prelude::*;
use minplus_core::Summary;
use minplus_host::bits::Bits;
use minplus_host::crew::Crew;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::threads::lock;
use minplus_host::{vectorize, with_words};

use super::cell::{Cells, Reached};
use super::core::PIECE;
use super::counter::Counter;
use super::job::{Job, Swept};
use super::push::Pusher;
use super::settle::{fill, lines_per_member, pieces_per_member};
use crate::context::POLL_WORK;
use crate::line::{LINE_BYTES, Lane, Line, Width};

pub(crate) const BIT_LANES: usize = 8 * LINE_BYTES;
/// A graph with more levels than so many binary digits can count is left to the other lanes.
const MOST_DIGITS: usize = 8;
pub(crate) const MOST_LEVELS: usize = (1 << MOST_DIGITS) - 1;
/// A level is shared out in so many parts for each member, as hubs make some parts much longer.
const PARTS_PER_MEMBER: usize = 8;

/// One binary digit of the level, counted from 1, at which each source reached each vertex of a piece.
/// It has a row for every 64 sources, which is read without the others.
type Digit = [[u64; PIECE]; BIT_LANES / 64];

type Poll<'a> = &'a (dyn Fn() -> Result<(), Halt> + Sync);

#[derive(Default)]
pub(super) struct Breadth {
    /// By place: the sources that have reached it.
    reached: Vec<Line>,
    /// What the next level offers. Between levels it has no bit that `reached` lacks.
    offered: Vec<Line>,
    /// The places that the last level changed, and those that the next may.
    changed: Bits,
    touched: Bits,
    /// By piece. A digit is empty unless it has been recorded.
    digits: [Vec<Digit>; MOST_DIGITS],
    /// The number of the last level that reached anything, counted from 1.
    levels: usize,
    pub(super) summaries: Vec<Summary>,
}

/// One member's part of a level.
struct Part<'a> {
    first: usize,
    /// `offered` if the level pulls, and otherwise `reached`.
    lines: &'a mut [Line],
    changed: &'a mut [u64],
    touched: &'a mut [u64],
    /// Those that are set in the level's number.
    digits: Vec<&'a mut [Digit]>,
}

impl Breadth {
    /// It counts every digit, as one is reserved long before it is used.
    pub(super) fn lacking_lines(&self, vertex_count: usize) -> u128 {
        let recorded = self.digits.iter().map(|digit| digit.len() * PIECE);
        let lacking = recorded.chain([self.reached.len(), self.offered.len()]);
        lacking.map(|len| vertex_count.saturating_sub(len) as u128).sum()
    }

    /// Afterwards it can search the same job again and record it, with no more memory.
    pub(super) fn search(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        records: bool,
        poll: Poll<'_>,
    ) -> Result<Swept, Halt> {
        let (core, weight) = (&job.layout.core, job.only_weight.expect("the plan saw one weight"));
        self.seed(job, crew)?;
        let (mut work, mut pulls) = (0, false);
        for level in 1usize.. {
            let cost = weight.saturating_mul(level as u64 - 1);
            if job.cutoff.is_some_and(|cutoff| cost > cutoff) {
                break;
            }
            if level > MOST_LEVELS || cost >= Width::U64.far() || work > job.most_work {
                return Ok(Swept::Overflowed);
            }
            if level.is_power_of_two() {
                let digit = &mut self.digits[level.ilog2() as usize];
                digit.make_room(core.piece_count())?;
                digit.resize(if records { core.piece_count() } else { 0 }, [[0; _]; _]);
            }
            work += if pulls { core.pull_work() } else { self.push(job, poll)? };
            let counts =
                self.take_level(job, crew, if records { level } else { 0 }, pulls, poll)?;
            if self.changed.next_from(0).is_none() {
                break;
            }
            for (summary, count) in
                self.summaries.iter_mut().zip(counts).filter(|&(_, count)| count > 0)
            {
                summary.reached += count as usize;
                summary.total += u128::from(count) * u128::from(cost);
                summary.farthest = cost;
            }
            (self.levels, pulls) = (level, core.pulling_pays(&self.changed, crew.size()));
        }
        Ok(Swept::Exact(work))
    }

    /// Offers each source to its own vertex, for the first level to take.
    fn seed(&mut self, job: &Job<'_>, crew: &Crew) -> Result<(), OutOfMemory> {
        let core = &job.layout.core;
        for lines in [&mut self.reached, &mut self.offered] {
            fill(lines, Line::ZERO, crew);
            lines.try_resize(core.len(), Line::ZERO)?;
        }
        self.changed.reset(core.len())?;
        self.touched.reset(core.len())?;
        self.digits.iter_mut().for_each(Vec::clear);
        self.summaries = vec![Summary::default(); job.sources.len()];
        vectorize!(job.context.instructions, simd => {
            for (lane, source) in job.sources.iter().enumerate() {
                let place = core.places[source.index()] as usize;
                Reached(simd).put_source(&mut self.offered[place], lane);
                self.touched.insert(place);
            }
        });
        Ok(())
    }

    /// Returns the work done.
    fn push(&mut self, job: &Job<'_>, poll: Poll<'_>) -> Result<usize, Halt> {
        let Self { reached, offered, changed, touched, .. } = self;
        let mut pusher =
            Pusher::new(&job.layout.core, job.layout.upward(job.context.graph).shape());
        while pusher.gather(changed, reached) {
            pusher.prefetch::<u8>(offered, &[]);
            vectorize!(job.context.instructions, simd => {
                let bits = Reached(simd);
                for edges in pusher.run() {
                    let sources = bits.load(&reached[edges.tail]);
                    for at in 0..edges.heads.len() {
                        let head = edges.head(at, offered);
                        offered[head] = bits.cell(sources | bits.load(&offered[head]));
                        touched.insert(head);
                    }
                }
            });
            if pusher.is_due_to_poll() {
                poll()?;
            }
        }
        Ok(pusher.work)
    }

    /// Takes what was pushed, or else `pulls`, and records `number` for what is new. Returns how many
    /// vertices are new to each source.
    fn take_level(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        number: usize,
        pulls: bool,
        poll: Poll<'_>,
    ) -> Result<[u32; BIT_LANES], Halt> {
        let Self { reached, offered, changed, touched, digits, .. } = self;
        let (lines, others) = if pulls { (offered, &*reached) } else { (reached, &*offered) };
        let parts = if crew.size() > 1 { PARTS_PER_MEMBER } else { 1 };
        let parts = parts.max(job.layout.core.pull_work() / POLL_WORK / crew.size());
        let pieces = pieces_per_member(job.layout.core.piece_count(), crew).div_ceil(parts);
        let digits = digits.iter_mut().enumerate().filter(|(place, _)| number >> place & 1 == 1);
        let mut digits = Vec::from_iter(digits.map(|(_, digit)| digit.chunks_mut(pieces)));
        let sets =
            changed.words_mut().chunks_mut(pieces).zip(touched.words_mut().chunks_mut(pieces));
        let parts = lines.chunks_mut(pieces * PIECE).zip(sets).zip((0..).step_by(pieces));
        let parts = parts.map(|((lines, (changed, touched)), first)| {
            let digits = digits.iter_mut().filter_map(Iterator::next).collect();
            Part { first, lines, changed, touched, digits }
        });
        let counts = Mutex::new([0; BIT_LANES]);
        crew.try_for_each(parts, |part| {
            let mut own = [0; BIT_LANES];
            vectorize!(job.context.instructions, simd => part.take(simd, job, others, pulls, &mut own));
            lock(&counts).iter_mut().zip(own).for_each(|(count, own)| *count += own);
            poll()
        })?;
        if pulls {
            std::mem::swap(&mut self.reached, &mut self.offered);
        }
        Ok(*lock(&counts))
    }

    /// The narrowest lanes that hold its costs.
    pub(super) fn width(&self, job: &Job<'_>) -> Width {
        Width::holding(job.only_weight.unwrap_or(0) * (self.levels as u64 - 1))
    }

    pub(super) fn has_recorded(&self) -> bool {
        !self.digits[0].is_empty()
    }

    /// Writes the costs from as many sources as a line holds, from `first` on, in the job's columns.
    pub(super) fn expand<T: Lane>(
        &self,
        job: &Job<'_>,
        crew: &Crew,
        first: usize,
        lines: &mut [Line],
    ) {
        let (digits, columns) =
            (&self.digits[..=self.levels.ilog2() as usize], &job.selection.columns);
        let weight = job.only_weight.unwrap_or(0);
        let expand = |lines: &mut [Line], start: usize, places: Option<&[u32]>| {
            vectorize!(job.context.instructions, simd => {
                for at in 0..places.map_or(lines.len(), <[u32]>::len) {
                    let at = places.map_or(at, |places| places[at] as usize);
                    lines[at].store::<T, _>(costs::<T, _>(simd, digits, start + at, first, weight));
                }
            });
        };
        if columns.len() < lines.len() / crew.size() / 2 {
            return expand(lines, 0, Some(columns));
        }
        let len = lines_per_member(lines.len(), crew);
        crew.for_each(lines.chunks_mut(len).enumerate(), |(part, lines)| {
            expand(lines, part * len, None)
        });
    }
}

impl Part<'_> {
    /// `others` are the lines that it does not write, from the first place on.
    #[inline(always)]
    fn take<S: Simd>(
        mut self,
        simd: S,
        job: &Job<'_>,
        others: &[Line],
        pulls: bool,
        counts: &mut [u32; BIT_LANES],
    ) {
        let (bits, core, mut counter) = (Reached(simd), &job.layout.core, Counter::new());
        for (at, lines) in self.lines.chunks_mut(PIECE).enumerate() {
            let (piece, mut left, mut changed) =
                (self.first + at, std::mem::take(&mut self.touched[at]), 0);
            if pulls {
                let tails = core.tails(piece..piece + 1);
                with_words!(core.weights(), all => core.pull(bits, (piece, tails, all), others, lines));
                left = u64::MAX >> (PIECE - lines.len());
            }
            while left != 0 {
                let place = left.trailing_zeros() as usize;
                left &= left - 1;
                let (own, other) =
                    (bits.load(&lines[place]), bits.load(&others[piece * PIECE + place]));
                let new = if pulls { own & !other } else { other & !own };
                let is_new = <u64 as Lane>::differ(simd, new, bits.far());
                lines[place] = bits.cell(own | other);
                changed |= u64::from(is_new) << place;
                counter.add(simd, bits.cell(new), !is_new);
                if !self.digits.is_empty() && is_new {
                    for digit in &mut self.digits {
                        for (row, word) in digit[at].iter_mut().zip(new.as_slice()) {
                            row[place] |= word;
                        }
                    }
                }
            }
            self.changed[at] = changed;
        }
        counter.finish(simd, counts);
    }
}

/// One vertex's line, for the sources from `first` on.
#[inline(always)]
fn costs<T: Lane, S: Simd>(
    simd: S,
    digits: &[Vec<Digit>],
    place: usize,
    first: usize,
    weight: u64,
) -> T::Vector<S> {
    let splat = T::Vector::<S>::splat;
    let (zero, mut worth) = (splat(simd, T::clamped(0)), splat(simd, T::clamped(weight)));
    // Levels count from 1, and these sums wrap.
    let (mut costs, mut reached) = (zero - worth, 0);
    for digit in digits {
        let word = digit[place / PIECE][first / 64][place % PIECE] >> (first % 64);
        costs += <T::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, word).select(worth, zero);
        (worth, reached) = (worth + worth, reached | word);
    }
    <T::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, reached)
        .select(costs, splat(simd, T::FAR))
}
