//! Times our own side, through the public interface alone.

use std::hint::black_box;

use anyhow::{Result, ensure};
use minplus::{
    Cost, EdgeId, Prepared, Query, QueueSearch, QueueSlot, Search, Solver, Stop, VertexId,
};
use minplus_bench::program::Timed;
use minplus_bench::report::timed;
use minplus_bench::{cores, heap};

use crate::job::{Job, MANY_PATHS, PATHS_ON_NEW_WEIGHTS, time_each};
use crate::roads::Roads;

/// How many answers of a job are checked against the core's search.
const CHECKED: usize = 4;

pub struct Ours<'a> {
    roads: &'a Roads,
    prepared: Prepared,
    pub prepare_seconds: f64,
    /// The heap that the prepared graph keeps.
    pub bytes: u64,
}

pub fn new_solver(roads: &Roads) -> Result<Solver> {
    Ok(Solver::builder().vertex_count(roads.vertex_count).build(roads.edges.iter().copied())?)
}

impl<'a> Ours<'a> {
    pub fn prepare(roads: &'a Roads) -> Result<Self> {
        let before = heap::bytes_in_use();
        let (prepare_seconds, prepared) = timed(|| anyhow::Ok(new_solver(roads)?.prepare()?));
        let bytes = heap::bytes_in_use().saturating_sub(before);
        Ok(Self { roads, prepared: prepared?, prepare_seconds, bytes })
    }

    /// The job's time, with each pair's cost or each row's sum.
    pub fn run(&self, job: Job) -> Result<Timed> {
        let (roads, prepared) = (self.roads, || Ok(Solver::from(self.prepared.clone())));
        match job {
            Job::Prepare => {
                Ok(Timed { seconds: Self::prepare(roads)?.prepare_seconds, values: Vec::new() })
            }
            Job::Cost | Job::Path => {
                let routes = |count| self.routes(&roads.pairs[..count], job == Job::Path).map(Some);
                Ok(time_each(MANY_PATHS, routes)?.expect("we have a call for it"))
            }
            Job::Paths => paths(|| new_solver(roads), &roads.pairs),
            Job::Sums => self.sums(prepared),
            Job::Rows => self.rows(prepared),
            Job::FreshSums => self.sums(|| new_solver(roads)),
            Job::FreshRows => self.rows(|| new_solver(roads)),
            Job::Weights => {
                let solver = || Ok(prepared()?.with_weights(&roads.new_weights)?);
                paths(solver, &roads.pairs[..PATHS_ON_NEW_WEIGHTS])
            }
        }
    }

    /// Checks the first of the job's `values`.
    pub fn check(&self, job: Job, values: &[u64]) -> Result<()> {
        let roads = self.roads;
        let arrays =
            if job == Job::Weights { roads.arrays_with_new_weights() } else { roads.arrays() };
        let mut costs = vec![0u64; roads.vertex_count];
        let mut queue = vec![QueueSlot::<u32>::EMPTY; costs.len()];
        let mut search = QueueSearch::new(arrays.wide_graph(), &mut costs, &mut queue)?;
        for (at, &value) in values.iter().enumerate().take(CHECKED) {
            let source = if job.is_table() { roads.sources[at] } else { roads.pairs[at].0 };
            let row = search.solve(&[source], Stop::NEVER)?;
            let cost = |target: &VertexId| row.words()[target.index()];
            let expected = match job.is_table() {
                true => sum(roads.targets.iter().map(cost)),
                false => cost(&roads.pairs[at].1),
            };
            ensure!(value == expected, "on {}, we give {value} for {expected}", roads.name);
        }
        Ok(())
    }

    fn routes(&self, pairs: &[(VertexId, VertexId)], unpack: bool) -> Result<Timed> {
        let mut router = self.prepared.router();
        let route = |&(source, target): &(VertexId, VertexId)| {
            let cost = match unpack {
                false => router.cost(source, target)?,
                true => router.path(source, target)?.map(|path| {
                    consume(path.edges());
                    path.cost()
                }),
            };
            Ok(cost.unwrap_or(u64::UNREACHABLE))
        };
        let (seconds, values) = timed(|| pairs.iter().map(route).collect::<Result<_>>());
        Ok(Timed { seconds, values: values? })
    }

    fn query(&self) -> Query<'_, u64> {
        Query::new(&self.roads.sources).targets(&self.roads.targets)
    }

    fn sums(&self, solver: impl FnOnce() -> Result<Solver>) -> Result<Timed> {
        let (seconds, summaries) = timed(|| anyhow::Ok(solver()?.summaries(&self.query())?));
        Ok(Timed { seconds, values: summaries?.iter().map(|row| row.total as u64).collect() })
    }

    fn rows(&self, solver: impl FnOnce() -> Result<Solver>) -> Result<Timed> {
        let (seconds, matrix) = timed(|| anyhow::Ok(solver()?.matrix(&self.query())?));
        let values = matrix?.rows().map(|row| sum(row.words().iter().copied())).collect();
        Ok(Timed { seconds, values })
    }
}

fn paths(solver: impl FnOnce() -> Result<Solver>, pairs: &[(VertexId, VertexId)]) -> Result<Timed> {
    let (seconds, paths) = timed(|| {
        let paths = solver()?.paths(pairs)?;
        // A peer reads its paths on every core too.
        std::thread::scope(|scope| {
            for core in 0..cores() {
                let share = core * pairs.len() / cores()..(core + 1) * pairs.len() / cores();
                scope.spawn(|| share.for_each(|at| consume(paths.edges(at))));
            }
        });
        anyhow::Ok(paths)
    });
    let paths = paths?;
    let values = (0..paths.len()).map(|at| paths.cost(at).unwrap_or(u64::UNREACHABLE)).collect();
    Ok(Timed { seconds, values })
}

fn consume(edges: impl Iterator<Item = EdgeId>) {
    black_box(edges.fold(0, |sum: u32, edge| sum.wrapping_add(edge.0)));
}

fn sum(costs: impl Iterator<Item = u64>) -> u64 {
    costs.filter(|&cost| cost != u64::UNREACHABLE).sum()
}
