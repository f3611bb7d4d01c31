//! When the host sends a request again, when it polls, and when it gives up.
//!
//! A device is deaf for a while after each transaction that it takes, and the host does not know
//! for how long. A poll that it takes can thus make it miss a request, and the other way round.

/// The pause between polls doubles up to this, which is how late the end of a search is noticed.
const LONGEST_PAUSE_US: u32 = 1_000;

/// How long a host waits. It has no clock, so it counts its pauses and not the time on the wire.
///
/// ```
/// let mut timing = minplus_hal::spi::Timing::DEFAULT;
/// timing.search_timeout_ms = 50;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Timing {
    /// The least pause before a transaction, in which the device gets ready for it. A device
    /// that needs longer still works, but only by retries.
    pub turnaround_us: u32,
    /// How long to keep trying a request that takes the device no work. It is also the longest
    /// that a device may be deaf after a transaction.
    pub reply_timeout_ms: u32,
    /// How long the device may take over one search, or over preparing a graph.
    pub search_timeout_ms: u32,
}

impl Timing {
    /// 20 µs, 100 ms and 10 s.
    pub const DEFAULT: Self =
        Self { turnaround_us: 20, reply_timeout_ms: 100, search_timeout_ms: 10_000 };
}

impl Default for Timing {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// What a poll found instead of the final reply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heard {
    /// The device has the request, and is working on it.
    Busy,
    /// Another reply, or a damaged one. The device took the poll, but perhaps not the request.
    Other,
    /// The device is deaf or absent, or has no reply to give.
    Nothing,
}

/// The pauses before a request, if one is sent, and before the poll that follows.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub before_request_us: Option<u32>,
    pub before_poll_us: u32,
}

/// The attempts at one request.
pub(super) struct Schedule {
    turnaround_us: u32,
    /// The longest that a device may be deaf after a transaction.
    most_deaf_us: u32,
    timeout_us: u64,
    left_us: u64,
    /// The time since the device was last heard, or since this request was begun.
    silence_us: u32,
    /// The silence after which the request is sent again.
    resend_at_us: u32,
    pause_us: u32,
    /// The pause before the request with which the time-out last began.
    backoff_us: u32,
    /// Whether this is the host's first request, so that no earlier one has made the device deaf.
    is_first: bool,
    has_tried_at_deadline: bool,
}

impl Schedule {
    pub fn new(timing: Timing, timeout_ms: u32, is_first: bool) -> (Self, Attempt) {
        let turnaround_us = timing.turnaround_us.max(1);
        let mut schedule = Self {
            turnaround_us,
            most_deaf_us: timing.reply_timeout_ms.saturating_mul(1_000).max(turnaround_us),
            timeout_us: u64::from(timeout_ms).saturating_mul(1_000),
            left_us: 0,
            silence_us: 0,
            resend_at_us: 0,
            pause_us: turnaround_us,
            backoff_us: 0,
            is_first,
            has_tried_at_deadline: false,
        };
        let first = schedule.begin(timing.turnaround_us);
        (schedule, first)
    }

    /// What to do after a poll, or `None` if the time is up.
    pub fn next(&mut self, heard: Heard) -> Option<Attempt> {
        self.pause_us = double(self.pause_us).min(LONGEST_PAUSE_US).max(self.turnaround_us);
        if heard == Heard::Nothing {
            return self.next_in_silence();
        }
        // The poll has just made the device deaf, for about as long as the silence before it.
        // Doubling that covers what was not counted, and bounds how often the time-out begins anew.
        let backoff_us = double(self.silence_us.max(self.backoff_us)).min(self.most_deaf_us);
        if heard == Heard::Other && backoff_us > self.backoff_us {
            return Some(self.begin(backoff_us));
        }
        (self.silence_us, self.resend_at_us) = (0, 0);
        (self.left_us > 0).then(|| self.attempt((heard == Heard::Other).then_some(backoff_us)))
    }

    fn next_in_silence(&mut self) -> Option<Attempt> {
        if self.left_us == 0 {
            // A device that has only now started has not had the request yet. This last attempt
            // overruns the time-out by no more than one pause would.
            let pause_us = (LONGEST_PAUSE_US / 2).max(self.turnaround_us);
            let last = Attempt { before_request_us: Some(pause_us), before_poll_us: pause_us };
            return (!core::mem::replace(&mut self.has_tried_at_deadline, true)).then_some(last);
        }
        // A device that wakes to a repeat is deaf all over again. So repeats grow rarer, and
        // stop once there would be no time left to wait for that.
        let deaf_us = match self.is_first {
            true => self.silence_us.saturating_add(self.pause_us),
            false => self.most_deaf_us,
        };
        let needed_us = deaf_us.saturating_add(self.pause_us);
        if self.silence_us < self.resend_at_us || self.left_us < needed_us.into() {
            return Some(self.attempt(None));
        }
        self.resend_at_us = double(self.silence_us);
        Some(self.attempt(Some(self.pause_us)))
    }

    /// Sends the request after a pause, and counts the time-out from then.
    fn begin(&mut self, backoff_us: u32) -> Attempt {
        (self.backoff_us, self.silence_us, self.resend_at_us) = (backoff_us, 0, double(backoff_us));
        self.left_us = self.timeout_us.saturating_add(backoff_us.into());
        self.attempt(Some(backoff_us))
    }

    fn attempt(&mut self, before_request_us: Option<u32>) -> Attempt {
        self.spend(before_request_us.unwrap_or(0));
        let until_deadline_us = u32::try_from(self.left_us).unwrap_or(u32::MAX);
        let before_poll_us = self.pause_us.min(until_deadline_us).max(self.turnaround_us);
        self.spend(before_poll_us);
        Attempt { before_request_us, before_poll_us }
    }

    fn spend(&mut self, pause_us: u32) {
        self.left_us = self.left_us.saturating_sub(pause_us.into());
        self.silence_us = self.silence_us.saturating_add(pause_us);
    }
}

fn double(time_us: u32) -> u32 {
    time_us.saturating_mul(2)
}
