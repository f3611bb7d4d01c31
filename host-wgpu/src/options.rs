//! What a user can set, and what the device was asked to do. No setting changes a result.

use std::num::NonZeroUsize;
use std::time::Duration;

use minplus_host::threads::core_count;

use crate::sweep::RUN_WORK;

/// How a dispatcher, or the kernels, may use a device. The default suits any graph.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub(crate) timeout: Duration,
    pub(crate) binding_bytes: u64,
    pub(crate) batch_bytes: Option<u64>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) counts_edges: bool,
    pub(crate) prepares: bool,
    pub(crate) run_work: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            batch_bytes: None,
            binding_bytes: u64::MAX,
            threads: None,
            counts_edges: false,
            prepares: false,
            run_work: RUN_WORK,
        }
    }
}

impl Options {
    /// Fails once the device has not answered one submit for this long, instead of a minute. A
    /// query is many submits, and may take any time. The graph's upload always has at least a minute.
    /// A browser keeps to a limit of its own instead.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Binds at most this many bytes at once, or 512 if that is more, even if the device allows
    /// more.
    #[must_use]
    pub fn binding_bytes(self, binding_bytes: u64) -> Self {
        Self { binding_bytes, ..self }
    }

    /// Lets as many sources share a batch as have their costs in this many bytes, and at least
    /// one. A search takes up to twice that on the device. The default is 128 MiB,
    /// or on a software adapter 4 MiB for a search and 32 for a sweep.
    #[must_use]
    pub fn batch_bytes(self, batch_bytes: u64) -> Self {
        Self { batch_bytes: Some(batch_bytes), ..self }
    }

    /// Prepares, and hands rows to a shared sink, on at most this many threads. 0, the default, means one for
    /// each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Has the dispatcher count [`Work::edges_relaxed`], which slows it.
    #[must_use]
    pub fn count_edges(self, counts_edges: bool) -> Self {
        Self { counts_edges, ..self }
    }

    /// Has the dispatcher make a hierarchy on the CPU first, and sweep that. On roads and grids it
    /// pays from some hundreds of sources on. A graph with no small separators gets none.
    #[must_use]
    pub fn prepare(self, prepares: bool) -> Self {
        Self { prepares, ..self }
    }

    /// Lets a test give a small hierarchy as many levels as a large one has.
    #[doc(hidden)]
    #[must_use]
    pub fn run_work(self, run_work: u32) -> Self {
        Self { run_work, ..self }
    }

    pub(crate) fn thread_count(self) -> usize {
        self.threads.map_or_else(core_count, NonZeroUsize::get)
    }
}

/// What a dispatcher, or the kernels, have asked of the device since they were made. It leaves
/// out what only checks the device: a dispatch in each submit, and a read-back after the upload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Compute dispatches, empty ones included.
    pub dispatches: u64,
    /// Submits to the queue.
    pub submits: u64,
    /// Bytes read back, of costs and of status.
    pub bytes_read: u64,
    /// Bytes uploaded, of the graph and of queries.
    pub bytes_written: u64,
    /// Edges relaxed, once for each source, or 0 without [`Options::count_edges`].
    pub edges_relaxed: u64,
}

impl Work {
    pub(crate) fn add(&mut self, more: Self) {
        self.dispatches += more.dispatches;
        self.submits += more.submits;
        self.bytes_read += more.bytes_read;
        self.bytes_written += more.bytes_written;
        self.edges_relaxed += more.edges_relaxed;
    }
}
