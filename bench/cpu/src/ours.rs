//! Times our own side, from a new dispatcher to the last row, and checks it afterwards.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, ensure};
use minplus::cpu::{CpuDispatcher, Method, Options};
use minplus::{
    Block, Dispatcher, Outcome, Query, QueueSearch, QueueSlot, Row, Search, SharedSink, Stop,
};
use minplus_bench::arrays::Arrays;

/// How many rows of a query are checked.
const CHECKED_ROWS: usize = 2;

/// A query, and the right totals for a sample of its rows.
pub struct Trial<'a> {
    pub arrays: &'a Arrays,
    pub query: Query<'a, u64>,
    expected: Vec<(usize, u64)>,
    /// Whether each row is laid out as 64-bit words, besides being summarised.
    pub lays_rows_out: bool,
}

pub struct Run {
    /// Infinite if it was cut off.
    pub seconds: f64,
    pub prepare_seconds: f64,
    pub method: Method,
    /// Each row's sum, in its low 64 bits.
    pub totals: Vec<u64>,
}

impl<'a> Trial<'a> {
    /// Has the core's queue search work the sample out.
    pub fn new(arrays: &'a Arrays, query: Query<'a, u64>) -> Result<Self> {
        let mut costs = vec![0; arrays.vertex_count()];
        let mut queue = vec![QueueSlot::<u32>::EMPTY; costs.len()];
        let mut selected = vec![0; query.column_count(0)];
        let mut search = QueueSearch::new(arrays.wide_graph(), &mut costs, &mut queue)?;
        let mut expected = Vec::new();
        for index in (0..query.row_count()).rev().step_by(query.row_count().div_ceil(CHECKED_ROWS))
        {
            let full = search.solve(query.sources_of(index), Stop::NEVER)?;
            let row = Row::new(query.select(full.words(), &mut selected)?, None);
            expected.push((index, row.summary().total as u64));
        }
        Ok(Self { arrays, query, expected, lays_rows_out: false })
    }

    pub fn run(&self, options: Options) -> Result<Run> {
        self.run_for(options, f64::INFINITY)
    }

    /// Cuts the query off after `most_seconds`.
    pub fn run_for(&self, options: Options, most_seconds: f64) -> Result<Run> {
        let graph = self.arrays.graph();
        let totals = (0..self.query.row_count()).map(|_| AtomicU64::new(0)).collect();
        let lays_rows_out = self.lays_rows_out;
        let sink = Totals { totals, lays_rows_out, most_seconds, began: Instant::now() };
        let mut dispatcher = CpuDispatcher::with_options(graph, options);
        let outcome = dispatcher.dispatch_shared(&self.query, &sink)?;
        let mut seconds = sink.began.elapsed().as_secs_f64();

        let totals = Vec::from_iter(sink.totals.into_iter().map(AtomicU64::into_inner));
        if outcome == Outcome::Complete {
            for &(index, total) in &self.expected {
                ensure!(totals[index] == total, "row {index} is wrong with {options:?}");
            }
        } else {
            seconds = f64::INFINITY;
        }
        let report = dispatcher.report();
        let prepare_seconds = report.prepare.as_secs_f64();
        Ok(Run { seconds, prepare_seconds, method: report.method, totals })
    }
}

/// Consumes every row, as `minplus costs --summary` does.
struct Totals {
    totals: Vec<AtomicU64>,
    lays_rows_out: bool,
    most_seconds: f64,
    began: Instant,
}

impl SharedSink<u64> for Totals {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            if self.lays_rows_out {
                std::hint::black_box(block.row(at));
            }
            self.totals[block.index(at)].store(block.summary(at).total as u64, Relaxed);
        }
        ControlFlow::Continue(())
    }

    fn is_cancelled(&self) -> bool {
        self.began.elapsed().as_secs_f64() > self.most_seconds
    }
}
