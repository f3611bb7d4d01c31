//! The host's end of the link: one request at a time, sent again until its reply arrives.

use super::schedule::{Attempt, Heard, Schedule, Timing};
use crate::spi::wire::{Direction, Frame, OVERHEAD, Reader, Tag, Writer, command, status};
use crate::spi::{Error, PROTOCOL_VERSION};

/// The longest frame that this host sends or asks for.
const MOST_FRAME_BYTES: usize = 256;
/// Every transaction is a multiple of this, since the DMA of an ESP32 discards any other.
const WORD_BYTES: usize = 4;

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

#[derive(Debug)]
pub(super) struct Link {
    pub timing: Timing,
    pub statistics: Statistics,
    sequence: u32,
    frame_bytes: usize,
    /// Whether the device was given work that it has not been seen to finish.
    may_be_working: bool,
    request: [u8; MOST_FRAME_BYTES],
    reply: [u8; MOST_FRAME_BYTES],
}

/// A request that has yet to be answered.
pub(super) struct Exchange {
    tag: Tag,
    request_bytes: usize,
    /// The length of the reply's frame, if all goes well.
    frame_bytes: usize,
    schedule: Schedule,
    attempt: Attempt,
}

/// One attempt at a request, as it goes over the bus.
pub(super) struct Turn<'a> {
    /// The pause before it, and the bytes to write, unless this is only a poll.
    pub request: Option<(u32, &'a [u8])>,
    pub before_poll_us: u32,
    /// To be transferred in place.
    pub poll: &'a mut [u8],
}

impl Link {
    pub fn new() -> Self {
        Self {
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
        // Rounded down, so that a padded frame still fits the device's buffer.
        self.frame_bytes = frame_bytes.min(MOST_FRAME_BYTES) & !(WORD_BYTES - 1);
    }

    /// How many words of this width a reply can carry.
    pub fn words_in_reply(&self, width: usize) -> usize {
        self.frame_bytes.saturating_sub(OVERHEAD).checked_div(width).unwrap_or(0)
    }

    /// Where the payload of the next request is written.
    pub fn payload(&mut self) -> Writer<'_> {
        self.request.fill(0);
        Writer::new(self.request.get_mut(..self.frame_bytes).unwrap_or_default())
    }

    /// Makes a request of the payload that has been written up to `end`. Its reply is to have so many
    /// bytes of payload.
    pub fn begin(&mut self, command: u8, end: usize, reply_bytes: usize) -> Exchange {
        self.sequence = self.sequence.wrapping_add(1);
        let tag = Tag { command, sequence: self.sequence };
        let request_bytes =
            Writer::at(&mut self.request, end).seal(Direction::Request, tag, status::DONE);
        self.may_be_working |=
            matches!(command, command::COMMIT | command::SEARCH | command::ROUTE);
        let Timing { reply_timeout_ms, search_timeout_ms, .. } = self.timing;
        let timeout_ms = if self.may_be_working { search_timeout_ms } else { reply_timeout_ms };
        let (schedule, attempt) = Schedule::new(self.timing, timeout_ms, tag.sequence == 1);
        Exchange {
            tag,
            request_bytes,
            frame_bytes: reply_bytes.saturating_add(OVERHEAD),
            schedule,
            attempt,
        }
    }

    pub fn turn(&mut self, exchange: &Exchange) -> Turn<'_> {
        let request = self.request.get(..padded(exchange.request_bytes)).unwrap_or_default();
        let poll = self.reply.get_mut(..padded(exchange.frame_bytes)).unwrap_or_default();
        // What a plain read sends is the bus's choice, and could be the request again.
        poll.fill(0);
        let Attempt { before_request_us, before_poll_us } = exchange.attempt;
        Turn {
            request: before_request_us.map(|pause_us| (pause_us, request)),
            before_poll_us,
            poll,
        }
    }

    /// Whether the last turn's poll found that the request is done. If not, there is another turn.
    pub fn is_answered<E>(&mut self, exchange: &mut Exchange) -> Result<bool, Error<E>> {
        let Exchange { tag, frame_bytes, .. } = *exchange;
        let reply = self.reply.get(..padded(frame_bytes)).unwrap_or_default();
        let heard = match Frame::open(Direction::Reply, reply).filter(|frame| frame.tag == tag) {
            Some(frame) if frame.version != PROTOCOL_VERSION => {
                return Err(Error::Version(frame.version));
            }
            Some(Frame { status: status::BUSY, .. }) => Heard::Busy,
            Some(frame) => {
                conclude(&frame, frame_bytes)?;
                // A device makes its dispatcher anew at the first request after changes.
                self.may_be_working = tag.command == command::CHANGE;
                return Ok(true);
            }
            // An earlier reply may be longer than this poll, so its checksum cannot be asked for.
            None if reply.first() == Some(&(Direction::Reply as u8)) => Heard::Other,
            None => Heard::Nothing,
        };
        let is_busy = heard == Heard::Busy;
        self.statistics.misses = self.statistics.misses.wrapping_add((!is_busy).into());
        let timed_out = if is_busy { Error::Timeout } else { Error::NoReply };
        exchange.attempt = exchange.schedule.next(heard).ok_or(timed_out)?;
        Ok(false)
    }

    /// The payload of the reply that has come, which has so many bytes.
    pub fn reply(&self, bytes: usize) -> Reader<'_> {
        Reader::payload_of(&self.reply, bytes)
    }
}

fn padded(bytes: usize) -> usize {
    bytes.saturating_add(WORD_BYTES - 1) & !(WORD_BYTES - 1)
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
