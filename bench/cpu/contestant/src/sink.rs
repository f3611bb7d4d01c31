//! Consumes every row, as a user's call would.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus::formats::Scale;
use minplus::formats::write::Dtype;
use minplus::{Block, SharedSink};

/// More than any cache holds.
const MATRIX_BYTES: usize = 1 << 29;

/// How a row is laid out, besides being summarised.
pub enum Layout {
    None,
    Words,
    /// As the wheel fills a matrix of `float64`. Its rows are used again and again.
    Floats(Vec<Mutex<Vec<u8>>>),
}

impl Layout {
    pub fn floats(column_count: usize) -> Self {
        let bytes = column_count * size_of::<f64>();
        Self::Floats((0..MATRIX_BYTES / bytes).map(|_| Mutex::new(vec![1; bytes])).collect())
    }
}

pub struct Consumer {
    layout: Layout,
    pub digests_rows: bool,
    digest: AtomicU64,
}

impl Consumer {
    pub fn new(layout: Layout) -> Self {
        Self { layout, digests_rows: false, digest: AtomicU64::new(0) }
    }

    pub fn take_digest(&mut self) -> u64 {
        std::mem::take(self.digest.get_mut())
    }

    /// In any order.
    fn digest(&self, value: impl Hash) {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(value);
        self.digest.fetch_add(hash, Relaxed);
    }
}

impl SharedSink<u64> for Consumer {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let (index, summary) = (block.index(at), block.summary(at));
            self.digest((index, summary.reached, summary.total, summary.farthest));
            match &self.layout {
                Layout::None => {}
                Layout::Words if self.digests_rows => self.digest(block.row(at).words()),
                Layout::Words => drop(black_box(block.row(at).words())),
                Layout::Floats(matrix) => {
                    let mut row = matrix[index % matrix.len()].lock().expect("no thread panics");
                    write_floats(block, at, &mut row);
                    if self.digests_rows {
                        self.digest((index, &*row));
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn write_floats(block: &mut dyn Block<u64>, at: usize, out: &mut [u8]) {
    let encoded = Dtype::Float64.encode(block.row(at).words(), Scale::default(), out);
    encoded.expect("a float holds these costs");
}
