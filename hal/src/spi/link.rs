//! The host's end of the link: one request at a time, sent again until its reply arrives.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;

use super::error::Halt;
use super::wire::{Direction, Frame, OVERHEAD, Reader, Tag, Writer, command, status};
use super::{Error, PROTOCOL_VERSION};

/// The longest frame that this host sends or asks for.
const MOST_FRAME_BYTES: usize = 256;
/// The pause between polls doubles up to this.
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
    /// The least pause before a transaction, in which the device gets ready for it.
    pub turnaround_us: u32,
    /// How long to keep trying a request that takes the device no work.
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

/// The trouble that a host has met. The counts wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Statistics {
    /// How often a poll found no intact reply to the request.
    pub misses: u32,
    /// How often the device turned out to have been reset.
    pub resets: u32,
    /// How often the device refused a request, broke the protocol or failed the check of a row.
    pub bad_replies: u32,
}

/// Tells whether to give up waiting.
pub(super) type Cancel<'a> = &'a dyn Fn() -> bool;

#[derive(Debug)]
pub(super) struct Link<S, D> {
    pub spi: S,
    pub delay: D,
    pub timing: Timing,
    pub statistics: Statistics,
    sequence: u32,
    frame_bytes: usize,
    /// Whether the device was given work that it has not been seen to finish.
    may_be_working: bool,
    request: [u8; MOST_FRAME_BYTES],
    reply: [u8; MOST_FRAME_BYTES],
}

impl<S: SpiDevice, D: DelayNs> Link<S, D> {
    pub fn new(spi: S, delay: D) -> Self {
        Self {
            spi,
            delay,
            timing: Timing::DEFAULT,
            statistics: Statistics::default(),
            sequence: 0,
            frame_bytes: MOST_FRAME_BYTES,
            may_be_working: false,
            request: [0; _],
            reply: [0; _],
        }
    }

    pub fn limit_frames(&mut self, frame_bytes: usize) {
        self.frame_bytes = frame_bytes.min(MOST_FRAME_BYTES);
    }

    /// How many words of this width a reply can carry.
    pub fn words_in_reply(&self, width: usize) -> usize {
        self.frame_bytes.saturating_sub(OVERHEAD).checked_div(width).unwrap_or(0)
    }

    /// Has the device carry out `command`, whose payload `fill` writes, and returns the
    /// `reply_bytes` of payload that it answers with.
    pub fn call(
        &mut self,
        command: u8,
        fill: &mut dyn FnMut(&mut Writer<'_>),
        reply_bytes: usize,
        cancel: Cancel<'_>,
    ) -> Result<Reader<'_>, Halt<S::Error>> {
        self.sequence = self.sequence.wrapping_add(1);
        let tag = Tag { command, sequence: self.sequence };
        let mut writer = Writer::new(self.request.get_mut(..self.frame_bytes).unwrap_or_default());
        fill(&mut writer);
        let request_bytes = writer.seal(Direction::Request, tag, status::DONE);

        self.may_be_working |= matches!(command, command::COMMIT | command::SEARCH);
        self.await_reply(tag, request_bytes, reply_bytes.saturating_add(OVERHEAD), cancel)?;
        self.may_be_working = false;
        Ok(Reader::payload_of(&self.reply, reply_bytes))
    }

    /// Sends the request and polls, until `self.reply` holds a frame that says it is done.
    fn await_reply(
        &mut self,
        tag: Tag,
        request_bytes: usize,
        frame_bytes: usize,
        cancel: Cancel<'_>,
    ) -> Result<(), Halt<S::Error>> {
        let Timing { turnaround_us, reply_timeout_ms, search_timeout_ms } = self.timing;
        let timeout_ms = if self.may_be_working { search_timeout_ms } else { reply_timeout_ms };
        let mut left_us = u64::from(timeout_ms).saturating_mul(1_000);
        let (mut pause_us, mut is_busy) = (turnaround_us.max(1), false);
        let request = self.request.get(..request_bytes).unwrap_or_default();
        let reply = self.reply.get_mut(..frame_bytes).unwrap_or_default();
        loop {
            if cancel() {
                return Err(Halt::Cancelled);
            }
            if !is_busy {
                self.delay.delay_us(turnaround_us);
                self.spi.write(request).map_err(Error::Bus)?;
                left_us = left_us.saturating_sub(turnaround_us.into());
            }
            self.delay.delay_us(pause_us);
            // What a plain read sends is the bus's choice, and could be the request again.
            reply.fill(0);
            self.spi.transfer_in_place(reply).map_err(Error::Bus)?;

            is_busy = match Frame::open(Direction::Reply, reply).filter(|frame| frame.tag == tag) {
                Some(frame) if frame.version != PROTOCOL_VERSION => {
                    return Err(Error::Version(frame.version).into());
                }
                Some(Frame { status: status::BUSY, .. }) => true,
                Some(frame) => return Ok(conclude(&frame, frame_bytes)?),
                None => {
                    self.statistics.misses = self.statistics.misses.wrapping_add(1);
                    false
                }
            };
            left_us = left_us.saturating_sub(pause_us.into());
            if left_us == 0 {
                return Err(if is_busy { Error::Timeout } else { Error::NoReply }.into());
            }
            pause_us = pause_us.saturating_mul(2).min(LONGEST_PAUSE_US).max(turnaround_us);
        }
    }
}

/// What a device's last word on a request comes to.
fn conclude<E>(reply: &Frame<'_>, frame_bytes: usize) -> Result<(), Error<E>> {
    match reply.status {
        status::DONE if reply.payload.0.len().saturating_add(OVERHEAD) == frame_bytes => Ok(()),
        status::DONE => Err(Error::BadReply),
        status::RESET => Err(Error::Reset),
        other => Err(Error::Refused(other)),
    }
}
