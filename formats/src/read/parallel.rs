//! Reads a file's edges on several threads and gathers them in the file's order.
//!
//! The caller's thread reads blocks and gathers results. It parses a block itself whenever the
//! workers have enough to do, and so parses them all if no thread can be started.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::{mem, thread};

use minplus_host::threads::{core_count, try_spawn};

use super::batch::Batch;
use super::gather::Gathered;
use super::plain::PlainLine;
use super::table::{Carry, Record, Stop};
use super::text::{Block, Cursor, Text};
use crate::error::{Result, fault};

/// With more, the one thread that reads and gathers cannot keep up.
const MOST_THREADS: usize = 8;
/// How many blocks may be under way for each thread.
const BLOCKS_PER_THREAD: usize = 4;

/// How a format spells its edges, in rows that can be read without those before them.
pub(super) trait EdgeSyntax: Sync {
    fn plain_line(&self) -> Option<PlainLine> {
        None
    }

    /// Takes one row from `cursor`, and adds its edge if it has one. `record` is scratch space.
    fn read_row<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        record: &mut Record<'a>,
        batch: &mut Batch,
    ) -> Result<(), Stop>;
}

struct Job {
    block: Block,
    batch: Batch,
    /// Why parsing stopped early, with the bytes left and the line reached.
    stop: Option<(Stop, usize, u64)>,
}

impl Job {
    fn parse(&mut self, syntax: &dyn EdgeSyntax) {
        self.batch.clear();
        let mut cursor = self.block.cursor();
        let stop = read_rows(syntax, &mut cursor, &mut self.batch).err();
        self.stop = stop.map(|stop| (stop, cursor.rest.len(), cursor.line));
    }
}

fn read_rows(
    syntax: &dyn EdgeSyntax,
    cursor: &mut Cursor<'_>,
    batch: &mut Batch,
) -> Result<(), Stop> {
    let (plain, mut record) = (syntax.plain_line(), Record::default());
    while !cursor.rest.is_empty() {
        if let Some(plain) = &plain {
            plain.read_run(cursor, batch)?;
        }
        if !cursor.rest.is_empty() {
            syntax.read_row(cursor, &mut record, batch)?;
        }
    }
    Ok(())
}

/// A job for a worker, and where to hand it back.
type Order = (Job, SyncSender<Job>);

/// Reads the rest of `text` into `gathered`.
pub(super) fn read_edges(
    text: &mut Text<'_>,
    syntax: &dyn EdgeSyntax,
    threads: usize,
    gathered: &mut Gathered,
) -> Result<()> {
    let threads = match threads {
        _ if text.is_drained() => 1,
        0 => core_count().min(MOST_THREADS),
        given => given.min(MOST_THREADS),
    };
    let (orders, queue) = mpsc::sync_channel::<Order>(2 * (threads - 1));
    let queue = Mutex::new(queue);
    let next_order = || queue.lock().ok()?.recv().ok();
    let work = || {
        while let Some((mut job, done)) = next_order() {
            job.parse(syntax);
            // Nobody is waiting if an earlier block has failed.
            let _ = done.send(job);
        }
    };
    thread::scope(|scope| {
        let started = (1..threads).filter(|_| try_spawn(scope, work).is_some());
        let workers = started.count();
        let pipeline = Pipeline { syntax, gathered, carry: Carry::default(), spare: Vec::new() };
        pipeline.run(text, (workers > 0).then_some(orders), BLOCKS_PER_THREAD * (workers + 1))
    })
}

struct Pipeline<'a> {
    syntax: &'a dyn EdgeSyntax,
    gathered: &'a mut Gathered,
    carry: Carry,
    spare: Vec<Job>,
}

impl Pipeline<'_> {
    fn run(
        mut self,
        text: &mut Text<'_>,
        orders: Option<SyncSender<Order>>,
        window: usize,
    ) -> Result<()> {
        let mut pending = VecDeque::<Receiver<Job>>::new();
        let ending = loop {
            let mut job = self.spare.pop().unwrap_or_else(|| Job {
                block: Block::default(),
                batch: self.gathered.new_batch(),
                stop: None,
            });
            match text.next_block(mem::take(&mut job.block.text)) {
                Ok(Some(block)) => job.block = block,
                ending => break ending,
            }
            let (done, result) = mpsc::sync_channel(1);
            pending.push_back(result);
            let refused = match &orders {
                Some(orders) => orders.try_send((job, done)),
                None => Err(TrySendError::Full((job, done))),
            };
            if let Err(TrySendError::Full(order) | TrySendError::Disconnected(order)) = refused {
                let (mut job, done) = order;
                job.parse(self.syntax);
                let _ = done.send(job);
            }
            while let Some(oldest) = pending.front() {
                let job = match oldest.try_recv() {
                    Ok(job) => job,
                    Err(_) if pending.len() < window => break,
                    Err(_) => wait(oldest)?,
                };
                pending.pop_front();
                self.gather(job)?;
            }
        };
        // A fault in an earlier block comes first, whatever the number of threads.
        for result in pending {
            self.gather(wait(&result)?)?;
        }
        ending?;
        self.carry.finish()
    }

    fn gather(&mut self, mut job: Job) -> Result<()> {
        // The block was parsed on the guess that it starts with a row. Rarely it does not.
        if self.carry.prepend_to(&mut job.block)? {
            job.parse(self.syntax);
        }
        match job.stop.take() {
            Some((Stop::Failed(error), ..)) => return Err(error),
            Some((Stop::OpenQuote, rest, line)) => self.carry.keep(&job.block, rest, line)?,
            None => {}
        }
        self.gathered.append(&job.batch)?;
        self.spare.push(job);
        Ok(())
    }
}

fn wait(result: &Receiver<Job>) -> Result<Job> {
    result.recv().map_err(|_| fault!(Io, "a reading thread stopped"))
}
