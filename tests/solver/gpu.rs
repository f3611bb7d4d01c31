//! A solver on a GPU, against one on the CPU. `scripts/gpu` runs this on two drivers.

mod support;
#[cfg(feature = "formats")]
mod turning;

use std::ops::ControlFlow;
use std::sync::{LazyLock, Mutex};

use minplus::wgpu::Gpu;
use minplus::{Block, EdgeId, Query, SharedSink, Solver, SolverError, VertexId};

use crate::support::{on, power_law, some_vertices, streets};

static GPU: LazyLock<Gpu> =
    LazyLock::new(|| Gpu::open().expect("these tests need an adapter; scripts/gpu provides two"));

fn on_gpu(solver: &Solver) -> Solver {
    solver.on_gpu(GPU.clone()).unwrap()
}

fn prepared_town() -> Solver {
    on(2).zones([7, 300, 301]).build(streets(24, 1)).unwrap().prepare().unwrap().into()
}

/// Asks both for each kind of answer that is made from rows.
fn assert_same(gpu: &mut Solver, cpu: &mut Solver) {
    let sources = [&[VertexId(7)], &some_vertices(cpu, 20, 1)[..]].concat();
    let targets = [&[VertexId(300)], &some_vertices(cpu, 9, 2)[..]].concat();
    let all = Query::new(&sources);
    for query in [all, all.targets(&targets), all.cutoff(400)] {
        assert_eq!(gpu.matrix(&query).unwrap(), cpu.matrix(&query).unwrap());
        assert_eq!(gpu.summaries(&query).unwrap(), cpu.summaries(&query).unwrap());
        assert_eq!(gpu.timings().method, "hierarchy");
    }
    let pairs = Vec::from_iter(sources.iter().copied().zip(targets));
    assert_eq!(gpu.pairs(&pairs, None).unwrap(), cpu.pairs(&pairs, None).unwrap());
    assert_eq!(gpu.trees(&all).unwrap(), cpu.trees(&all).unwrap());
    assert_eq!(gpu.nearest(&all).unwrap(), cpu.nearest(&all).unwrap());
}

#[test]
fn a_prepared_graph_is_swept_under_any_weights() {
    let mut cpu = prepared_town();
    let mut gpu = on_gpu(&cpu);
    assert_same(&mut gpu, &mut cpu);
    let closed = Vec::from_iter((0..900).step_by(9).map(EdgeId));
    assert_same(&mut gpu.without(&closed).unwrap(), &mut cpu.without(&closed).unwrap());
    let heavy = Vec::from_iter(streets(24, 1 << 30).iter().rev().map(|edge| edge.2));
    assert_same(&mut gpu.with_weights(&heavy).unwrap(), &mut cpu.with_weights(&heavy).unwrap());
    assert_same(&mut gpu, &mut cpu);
}

#[test]
fn many_rows_earn_a_hierarchy_where_there_can_be_one() {
    for (edges, method) in [(streets(12, 1), "hierarchy"), (power_law(3000, 12), "frontier")] {
        let mut cpu = on(2).build(edges.iter().copied()).unwrap();
        let mut gpu = on_gpu(&on(2).build(edges).unwrap());
        let sources = some_vertices(&cpu, if method == "frontier" { 12 } else { 1100 }, 1);
        for (rows, method) in [(2, "frontier"), (sources.len(), method)] {
            let query = Query::new(&sources[..rows]);
            assert_eq!(gpu.summaries(&query).unwrap(), cpu.summaries(&query).unwrap());
            assert_eq!(gpu.timings().method, method);
        }
    }
}

/// Asks another solver for each row that it is given.
struct Asker<'a>(&'a [VertexId], Mutex<(Solver, usize)>);

impl SharedSink<u64> for Asker<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let (other, count) = &mut *self.1.lock().unwrap();
        for at in 0..block.row_count() {
            let row = other.matrix(&Query::new(&[self.0[block.index(at)]])).unwrap();
            assert_eq!(block.row(at).words(), row.into_words());
            *count += 1;
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn clones_answer_at_the_same_time() {
    let mut gpu = on_gpu(&prepared_town());
    let sources = some_vertices(&gpu, 6, 1);
    let asker = Asker(&sources, Mutex::new((gpu.clone(), 0)));
    gpu.stream(&Query::new(&sources), &asker).unwrap();
    assert_eq!(asker.1.into_inner().unwrap().1, 6);
}

/// On another thread, as an executor that moves its tasks would.
fn awaited<T: Send>(future: impl Future<Output = T> + Send) -> T {
    std::thread::scope(|scope| scope.spawn(|| pollster::block_on(future)).join().unwrap())
}

#[test]
fn async_queries_give_what_blocking_ones_do_on_any_back_end() {
    let mut cpu = prepared_town();
    let verifying = on(2).zones([7, 300, 301]).verify(true).build(streets(24, 1)).unwrap();
    let (sources, targets) = ([7, 9, 300, 500].map(VertexId), [301, 7, 40].map(VertexId));
    for mut solver in [on_gpu(&cpu), on_gpu(&verifying), cpu.clone()] {
        let all = Query::new(&sources);
        for query in [all, all.targets(&targets).cutoff(900), Query::nearest_of(&sources)] {
            assert_eq!(awaited(solver.matrix_async(&query)).unwrap(), cpu.matrix(&query).unwrap());
            let summaries = awaited(solver.summaries_async(&query)).unwrap();
            assert_eq!(summaries, cpu.summaries(&query).unwrap());
        }
        solver.monitor().cancel();
        assert!(matches!(awaited(solver.matrix_async(&all)), Err(SolverError::Cancelled)));
        let unknown = awaited(solver.matrix_async(&Query::new(&[VertexId(9999)])));
        assert!(matches!(unknown, Err(SolverError::Invalid(_))));
        assert_eq!(awaited(solver.matrix_async(&all)).unwrap(), cpu.matrix(&all).unwrap());
    }
}

#[test]
fn a_summary_that_overflows_names_its_target() {
    let mut cpu = on(1).build([(0, 1, u64::MAX / 2), (1, 2, u64::MAX / 2), (2, 3, 9)]).unwrap();
    cpu.prepare().unwrap();
    let error = on_gpu(&cpu).summaries(&Query::new(&[VertexId(0)])).unwrap_err();
    assert!(matches!(error, SolverError::Overflow { target: VertexId(2), .. }), "{error:?}");
}

#[cfg(feature = "formats")]
#[test]
fn turn_rules_hold_in_searches_and_sweeps() {
    for seed in 0..4 {
        let mut random = minplus_conformance::Random::new(seed);
        let below = &mut |bound| random.below(bound);
        let builder = Solver::builder().backend(minplus::Backend::Wgpu).gpu(GPU.clone());
        turning::Town::new(below).examine(builder, below);
    }
}
