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
const FLOAT: usize = size_of::<f64>();

/// How a row is laid out, besides being summarised.
pub enum Layout {
    None,
    Words,
    /// As the wheel fills a matrix of `float64`. Its rows are used again and again.
    Floats(Vec<Mutex<Vec<u8>>>),
}

impl Layout {
    pub fn floats(column_count: usize) -> Self {
        let bytes = column_count * FLOAT;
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
                Layout::Words if self.digests_rows => self.digest(block.row(at).words()),
                Layout::Words => drop(black_box(block.row(at).words())),
                _ => {}
            }
        }
        if let Layout::Floats(matrix) = &self.layout {
            let indices = Vec::from_iter((0..block.row_count()).map(|at| block.index(at)));
            let row = |index: usize| matrix[index % matrix.len()].lock().expect("no thread panics");
            let mut rows = Vec::from_iter(indices.iter().copied().map(row));
            for_each_piece(block, &mut |at, column, words| {
                let out = &mut rows[at][column * FLOAT..][..words.len() * FLOAT];
                Dtype::Float64.encode(words, Scale::default(), out).expect("a float holds them");
            });
            if self.digests_rows {
                indices.iter().zip(rows).for_each(|(index, row)| self.digest((index, &*row)));
            }
        }
        ControlFlow::Continue(())
    }
}

/// As each side's wheel reads a block.
fn for_each_piece(block: &mut dyn Block<u64>, visit: &mut dyn FnMut(usize, usize, &[u64])) {
    cfg_select! {
        feature = "today" => block.for_each_piece(visit),
        _ => (0..block.row_count()).for_each(|at| visit(at, 0, block.row(at).words())),
    }
}
