//! Puts pieces that many threads make into one stream, in order.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use std::sync::Mutex;
use std::time::Duration;

use minplus_host::clock::Instant;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::threads::lock;

use super::{BUFFER_BYTES, WriteError};

/// Short rows are written together, but a slow job's reader should not wait long for them.
const LONGEST_DELAY: Duration = Duration::from_millis(100);

/// Whichever thread brings the next piece writes it and all that waited for it. The others leave
/// theirs and go back to work, so none waits for the output's lock.
pub(super) struct Ordered<W: Write> {
    queue: Mutex<Queue>,
    out: Mutex<(BufWriter<W>, Instant)>,
}

#[derive(Default)]
struct Queue {
    /// How many pieces have been written.
    next: usize,
    /// The pieces from `next` on, with gaps for those that are still being made.
    waiting: VecDeque<Option<Vec<u8>>>,
    /// Buffers to use again, since fresh pages cost more than filling them does.
    spare: Vec<Vec<u8>>,
}

impl<W: Write> Ordered<W> {
    pub fn new(out: W) -> Self {
        let out = (BufWriter::with_capacity(BUFFER_BYTES, out), Instant::now());
        Self { queue: Mutex::default(), out: Mutex::new(out) }
    }

    /// A buffer for a piece, with whatever it last held.
    pub fn buffer(&self) -> Vec<u8> {
        lock(&self.queue).spare.pop().unwrap_or_default()
    }

    pub fn put(&self, index: usize, piece: Vec<u8>) -> Result<(), WriteError> {
        let mut queue = lock(&self.queue);
        let (at, length) = (index - queue.next, queue.waiting.len());
        if at >= length {
            let needed = ((at + 1) * size_of::<Option<Vec<u8>>>()) as u128;
            let reserved = queue.waiting.try_reserve(at + 1 - length);
            reserved.map_err(|_| OutOfMemory { needed, available: None })?;
            queue.waiting.resize(at + 1, None);
        }
        queue.waiting[at] = Some(piece);
        // The front stays a gap while its piece is written, so one thread at a time gets in here.
        while let Some(piece) = queue.waiting.front_mut().and_then(Option::take) {
            drop(queue);
            self.write(&piece)?;
            queue = lock(&self.queue);
            queue.waiting.pop_front();
            queue.next += 1;
            queue.spare.try_push(piece)?;
        }
        Ok(())
    }

    fn write(&self, piece: &[u8]) -> io::Result<()> {
        let (out, flushed) = &mut *lock(&self.out);
        out.write_all(piece)?;
        if flushed.elapsed() > LONGEST_DELAY {
            out.flush()?;
            *flushed = Instant::now();
        }
        Ok(())
    }

    /// Flushes, and tells how many pieces were written.
    pub fn finish(&self) -> io::Result<usize> {
        lock(&self.out).0.flush()?;
        Ok(lock(&self.queue).next)
    }
}
