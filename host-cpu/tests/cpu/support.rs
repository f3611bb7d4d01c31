use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::{Row, Summary, VertexId};
use minplus_cpu::{CpuDispatcher, Options, Report};
use minplus_hal::{Block, Dispatcher, Query, SharedSink, for_each_row};

pub fn on(threads: usize) -> Options {
    Options::default().threads(threads)
}

pub type Weigh = fn(&mut Random) -> u64;

pub const LIGHT: Weigh = |random| 1 + random.below(99) as u64;

pub fn uniform(vertex_count: usize, degree: usize, weigh: Weigh) -> Sample {
    let mut random = Random::new(1);
    let edge = |at| ((at / degree) as u32, random.below(vertex_count) as u32, weigh(&mut random));
    Sample { vertex_count, edges: (0..vertex_count * degree).map(edge).collect() }
}

/// Low numbers are hubs.
pub fn power_law(vertex_count: usize, degree: usize, weigh: Weigh) -> Sample {
    let mut random = Random::new(2);
    let edge = |_| {
        let mut end = || (random.below(vertex_count) >> random.below(12)) as u32;
        (end(), end(), weigh(&mut random))
    };
    Sample { vertex_count, edges: (0..vertex_count * degree).map(edge).collect() }
}

/// A grid with some streets missing and some one-way.
pub fn streets(side: usize, weigh: Weigh) -> Sample {
    let mut random = Random::new(3);
    let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    let mut edges = Vec::new();
    for (a, b) in across.chain((side..side * side).map(|at| (at - side, at))) {
        let ways = [(a as u32, b as u32), (b as u32, a as u32)];
        let (count, weight) = (random.pick(&[0, 1, 2, 2, 2, 2]), weigh(&mut random));
        edges.extend(ways[..count].iter().map(|&(tail, head)| (tail, head, weight)));
    }
    Sample { vertex_count: side * side, edges }
}

pub fn some_vertices(sample: &Sample, count: usize) -> Vec<VertexId> {
    let mut random = Random::new(count as u64);
    (0..count).map(|_| VertexId(random.below(sample.vertex_count) as u32)).collect()
}

/// The oracle's rows, each worked out once however many methods and queries are compared with it.
pub struct Answers {
    oracle: Oracle,
    rows: HashMap<(Vec<u32>, Option<u64>), Vec<u64>>,
}

impl Answers {
    pub fn new(sample: &Sample) -> Self {
        Self { oracle: Oracle::new(sample), rows: HashMap::new() }
    }

    pub fn row(&mut self, sources: &[VertexId], cutoff: Option<u64>) -> &[u64] {
        let key = (sources.iter().map(|source| source.0).collect(), cutoff);
        let solve = |(sources, _): &(Vec<u32>, _)| self.oracle.row(sources, u64::MAX, cutoff);
        self.rows.entry(key).or_insert_with_key(solve)
    }
}

/// Answers `query`, and compares every `step`th row with the oracle's.
#[track_caller]
pub fn ask(
    dispatcher: &mut CpuDispatcher<'_>,
    answers: &mut Answers,
    query: Query<'_, u64>,
    step: usize,
) -> Report {
    let mut rows = Vec::new();
    let mut sink = for_each_row(|index, row| {
        rows.push((index % step == 0).then(|| row.words().to_vec()));
        ControlFlow::Continue(())
    });
    dispatcher.dispatch(&query, &mut sink).unwrap();
    drop(sink);
    assert_eq!(rows.len(), query.row_count());
    for (index, row) in rows.iter().enumerate().step_by(step) {
        let mut room = vec![0; query.column_count(0)];
        let right = query.select(answers.row(query.sources_of(index), query.cutoff), &mut room);
        assert!(row.as_deref() == right.ok(), "row {index} is wrong: {:?}", dispatcher.report());
    }
    dispatcher.report()
}

/// Likewise through a sink that takes blocks in any order. It compares their summaries, and reads every
/// other block in pieces too, so that what a dispatcher expects from the last block is mostly wrong.
#[track_caller]
pub fn ask_shared(
    dispatcher: &mut CpuDispatcher<'_>,
    answers: &mut Answers,
    query: Query<'_, u64>,
    step: usize,
) {
    type Read = (usize, Summary, Option<Vec<u64>>);
    struct Reader(usize, Mutex<Vec<Vec<Read>>>);

    impl SharedSink<u64> for Reader {
        fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
            let reads_pieces = self.1.lock().unwrap().len() % 2 == 1;
            let mut reads = Vec::from_iter((0..block.row_count()).map(|at| {
                let index = block.index(at);
                (index, block.summary(at), (reads_pieces && index % self.0 == 0).then(Vec::new))
            }));
            if reads_pieces {
                block.for_each_piece(&mut |at, column, words| {
                    if let Some(row) = &mut reads[at].2 {
                        row.resize(row.len().max(column + words.len()), 0);
                        row[column..][..words.len()].copy_from_slice(words);
                    }
                });
            }
            self.1.lock().unwrap().push(reads);
            ControlFlow::Continue(())
        }
    }

    let reader = Reader(step, Mutex::default());
    dispatcher.dispatch_shared(&query, &reader).unwrap();
    let mut reads = reader.1.into_inner().unwrap().concat();
    reads.sort_by_key(|read| read.0);
    assert!(reads.iter().map(|read| read.0).eq(0..query.row_count()));
    for (index, summary, row) in reads.into_iter().step_by(step) {
        let mut room = vec![0; query.column_count(0)];
        let all = answers.row(query.sources_of(index), query.cutoff);
        let right = query.select(all, &mut room).unwrap();
        assert_eq!(summary, Row::new(right, query.cutoff).summary(), "row {index}");
        assert!(row.is_none_or(|row| row == right), "row {index}: {:?}", dispatcher.report());
    }
}
