//! What `auto` does once it has a GPU. Scripts stand in for both engines.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus_wgpu::Error;

use super::*;
use crate::solver::gpu::device::failed;
use crate::{Backend, Block, DenseBlock, FaultKind, Graph, Query, VertexId};

/// Edges and rows that together make a long job for one core.
const EDGES: usize = 1_000_000;
const MANY: usize = 10_000;

/// How an engine behaves, row by row. A trial has 16 rows, so it misses a later fault.
#[derive(Clone, Copy)]
enum Script {
    Right(Backend),
    LostAt(usize),
    WrongFrom(usize),
}

impl Engine for Script {
    /// A right row holds its source's number.
    fn run(
        &mut self,
        _: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        for (row, source) in request.sources.iter().enumerate() {
            let cost = match *self {
                Self::LostAt(first) if row == first => return Err(failed(Error::DeviceLost)),
                Self::WrongFrom(first) if row >= first => u64::MAX,
                _ => source.0.into(),
            };
            if sink.is_cancelled()
                || sink.accept(&mut DenseBlock::new(row, 1, &[cost], None)).is_break()
            {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(*self)
    }

    fn report(&self) -> Report {
        let backend = if let Self::Right(backend) = *self { backend } else { Backend::Wgpu };
        Report { backend, method: "script", prepare: Duration::ZERO }
    }
}

#[derive(Default)]
struct Counter {
    rows: AtomicUsize,
    is_cancelled: bool,
}

impl SharedSink<u64> for Counter {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        self.rows.fetch_add(block.row_count(), Relaxed);
        ControlFlow::Continue(())
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }
}

fn with_auto(gpu: Script, test: impl FnOnce(&mut Auto)) {
    let mut auto =
        Auto::new(Box::new(Script::Right(Backend::Cpu)), 1, Device::new(None), Arc::default());
    auto.gpu = GpuState::Open(Box::new(gpu));
    test(&mut auto);
}

fn run(auto: &mut Auto, rows: usize, counter: &Counter) -> Result<Outcome, SolverError> {
    let (offsets, heads, weights) = ([0, EDGES as u32], vec![0; EDGES], vec![1u8; EDGES]);
    let graph = Graph::new(&offsets, &heads, &weights).unwrap().into();
    let sources = Vec::from_iter((0..rows as u32).map(VertexId));
    auto.run(graph, &Request::of(&Query::<u64>::new(&sources), 1), counter)
}

/// The back end that answered or the kind of its fault, and how many rows came.
fn ask(auto: &mut Auto, rows: usize) -> (Result<Backend, FaultKind>, usize) {
    let counter = Counter::default();
    let answer = match run(auto, rows, &counter) {
        Ok(Outcome::Complete) => Ok(auto.report().backend),
        Err(SolverError::Backend { kind, .. }) => Err(kind),
        other => panic!("{other:?}"),
    };
    (answer, counter.rows.into_inner())
}

#[test]
fn a_long_query_goes_to_the_gpu_and_its_sample_does_not_reach_the_sink() {
    with_auto(Script::Right(Backend::Wgpu), |auto| {
        assert_eq!(ask(auto, MANY), (Ok(Backend::Wgpu), MANY));
        assert_eq!(ask(auto, MANY - 1), (Ok(Backend::Cpu), MANY - 1));
    });
}

#[test]
fn the_cpu_takes_over_from_a_gpu_that_is_lost_or_wrong_in_the_trial() {
    for (script, why) in [
        (Script::LostAt(3), "the device was lost"),
        (Script::WrongFrom(3), "row 1999 of the query differs from the CPU's"),
    ] {
        with_auto(script, |auto| {
            assert_eq!(ask(auto, MANY), (Ok(Backend::Cpu), MANY));
            let notice = format!("falling back to the CPU: the wgpu back end: {why}");
            assert_eq!(auto.notice(), Some(notice));
        });
    }
}

#[test]
fn a_gpu_that_fails_later_gives_an_error_and_the_next_query_works() {
    for (script, kind, rows) in [
        (Script::LostAt(100), FaultKind::Unavailable, 100),
        (Script::WrongFrom(MANY - 1), FaultKind::BadReply, MANY - 1),
    ] {
        with_auto(script, |auto| {
            assert_eq!(ask(auto, MANY), (Err(kind), rows));
            assert_eq!(ask(auto, MANY), (Ok(Backend::Cpu), MANY));
        });
    }
}

#[test]
fn a_cancellation_during_the_sample_keeps_the_gpu() {
    with_auto(Script::Right(Backend::Wgpu), |auto| {
        let counter = Counter { is_cancelled: true, ..Default::default() };
        let outcome = run(auto, MANY, &counter).unwrap();
        assert_eq!((outcome, counter.rows.into_inner()), (Outcome::Cancelled, 0));
        assert_eq!(ask(auto, MANY), (Ok(Backend::Wgpu), MANY));
    });
}

#[test]
fn a_trial_does_not_earn_its_query_a_hierarchy() {
    let (gpu, index) = (Gpu::open().expect("this test needs an adapter"), Arc::<Index>::default());
    let graph = AnyGraph::from(Graph::<u8>::new(&[0, 1, 2, 3], &[1, 2, 0], &[1, 1, 1]).unwrap());
    let engine = || OnGpu::new(&Device::new(None), &gpu, graph, index.clone(), 1).unwrap();
    let GpuState::Open(checker) = GpuState::of(engine()) else { unreachable!() };
    let mut auto = Auto::new(checker, 1, Device::new(None), index.clone());
    auto.gpu = GpuState::of(engine());
    // More than half of the rows that earn one.
    let sources = vec![VertexId(0); if gpu.is_software() { 5 } else { 300 }];
    let request = Request::of(&Query::<u64>::new(&sources), 3);
    for method in ["frontier", "hierarchy"] {
        auto.run_on_gpu(graph, &request, &Counter::default()).unwrap();
        assert_eq!(auto.report.method, method);
    }
}
