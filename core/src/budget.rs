//! Bounded work: what lets every algorithm here pause and go on later.

use core::ops::Range;

use crate::Error;

/// Whether a bounded call finished the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
// As wide as an error's fields, so that a `Result` of it is copied by words and needs no `memcpy`.
#[repr(u32)]
pub enum Progress {
    /// The steps ran out. Call again to go on.
    Pending,
    /// Nothing is left to do.
    Done,
}

impl Progress {
    /// Whether there is more to do.
    #[inline]
    pub const fn is_pending(self) -> bool {
        matches!(self, Self::Pending)
    }
}

/// The steps that a call may still take.
pub struct Budget(pub(crate) usize);

/// The budget ran out, with the algorithm's place saved.
pub struct Spent;

impl Budget {
    /// Gives `work` so many steps.
    #[inline]
    pub(crate) fn run(steps: usize, work: impl FnOnce(&mut Self) -> Result<(), Spent>) -> Progress {
        work(&mut Self(steps)).map_or(Progress::Pending, |()| Progress::Done)
    }

    /// Pays for one step.
    #[inline]
    pub(crate) fn spend(&mut self) -> Result<(), Spent> {
        self.0 = self.0.checked_sub(1).ok_or(Spent)?;
        Ok(())
    }

    /// Splits off the front of `work` that can be paid for, at a step each. It must not run backward.
    #[inline]
    pub(crate) fn afford(&mut self, work: &mut Range<usize>) -> Range<usize> {
        let steps = work.end.wrapping_sub(work.start).min(self.0);
        self.0 = self.0.wrapping_sub(steps);
        let start = work.start;
        work.start = start.wrapping_add(steps);
        start..work.start
    }

    /// Fills as much of the `unfilled` part of `array` as can be paid for.
    #[inline]
    pub(crate) fn fill<T: Copy>(
        &mut self,
        array: &mut [T],
        unfilled: &mut Range<usize>,
        value: T,
    ) -> Result<(), Spent> {
        if let Some(part) = array.get_mut(self.afford(unfilled)) {
            part.fill(value);
        }
        finished(unfilled)
    }
}

/// Pauses if any of `work` is left.
#[inline]
pub(crate) fn finished(work: &Range<usize>) -> Result<(), Spent> {
    if work.is_empty() { Ok(()) } else { Err(Spent) }
}

/// The result of a walk that can pause, and that answers the same for good once it has ended.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Verdict(Option<Result<(), Error>>);

impl Verdict {
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub(crate) fn of(walked: Result<Result<(), Error>, Spent>) -> Self {
        Self(walked.ok())
    }

    #[inline]
    pub(crate) fn progress(&self) -> Result<Progress, Error> {
        self.0.map_or(Ok(Progress::Pending), |result| result.map(|()| Progress::Done))
    }
}
