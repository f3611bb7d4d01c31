//! Routes a list of pairs on all threads, and prepares the graph for that as their searches earn it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use minplus_hierarchy::{Routed, Router, Team, Trip};
use minplus_host::clock::Instant;
use minplus_host::handover::{Failure, Halt};
use minplus_host::memory::{Grow, collect, zeroed};
use minplus_host::threads::{lock, try_share_out};

use super::graph::SplitGraph;
use super::{Backend, Solver, SolverError};
use crate::VertexId;

/// A list may spend one part in this many of a step's price before its searches so far are taken to
/// stand for the rest. So one long route among many short ones earns nothing.
const TRIAL_SHARE: usize = 32;
/// A search of no more work than this is as quick as a climb, so it earns nothing.
const SHORT_SEARCH: usize = 64;
/// On a hierarchy, fewer pairs than this do not pay for starting a thread.
const PAIRS_PER_THREAD: usize = 128;
/// Threads claim pairs in runs: enough runs each to end together, and none so long as to hold up
/// the count of progress.
const RUNS_PER_THREAD: usize = 16;
const LONGEST_RUN: usize = 256;

pub(super) const ROUTES: &str = "the routes";

/// One thread's scratch memory.
#[derive(Default)]
pub(super) struct Worker {
    pub router: Router,
    pub slots: Vec<u32>,
}

/// What is wanted of a list of pairs.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub paths: Unpack<'a>,
    pub cutoff: u64,
    /// The list is given up if its searches are on course to take more work than this.
    pub most_work: usize,
    /// What the monitor counts the list as.
    pub searches: usize,
}

/// What is done with the paths.
#[derive(Clone, Copy)]
pub(super) enum Unpack<'a> {
    No,
    Keep,
    /// Each one's slots are shown, with its pair's position, and then forgotten.
    Visit(&'a (dyn Fn(usize, &[u32]) + Sync)),
}

/// The answers for a list of pairs.
#[derive(Clone)]
pub(super) struct Routes {
    /// With the markers of `u64`.
    pub costs: Vec<u64>,
    run_len: usize,
    /// Empty unless the paths were kept.
    runs: Vec<Run>,
}

/// The paths of some consecutive pairs, one after another.
#[derive(Clone, Default)]
struct Run {
    ends: Vec<usize>,
    slots: Vec<u32>,
}

/// Some pairs, and the places for their costs and their paths.
type Part<'a> = ((&'a [(VertexId, VertexId)], &'a mut [u64]), &'a mut Run);

/// A list's searches were on course to take more than its most work.
struct GivenUp;

/// What the threads share.
struct Routing<'a> {
    graph: &'a SplitGraph,
    team: Team<'a>,
    wanted: Wanted<'a>,
    pair_count: usize,
    begun: AtomicUsize,
    work: AtomicUsize,
    has_failed_a_step: AtomicBool,
    /// The time that steps have taken. Threads that wait for one do not count.
    prepare: Mutex<(Duration, Option<Instant>)>,
}

impl Routes {
    /// The slots of a pair's path.
    pub fn slots(&self, pair: usize) -> &[u32] {
        let (Run { ends, slots }, at) = (&self.runs[pair / self.run_len], pair % self.run_len);
        &slots[at.checked_sub(1).map_or(0, |before| ends[before])..ends[at]]
    }
}

impl Solver {
    /// Whether another method may stand in for rows. Rows are what the checker can judge, and what a
    /// back end that was named is there for.
    pub(super) fn may_skip_rows(&self) -> bool {
        !self.verifies && matches!(self.hardware.backend, Backend::Auto | Backend::Cpu)
    }

    /// `None` if the list was given up. Its vertices have been checked.
    pub(super) fn route_all(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        wanted: Wanted<'_>,
    ) -> Result<Option<Routes>, SolverError> {
        let started = Instant::now();
        self.monitor.begin(wanted.searches);
        let Self { graph, monitor, hardware, workers, .. } = self;
        let is_cancelled = || monitor.is_cancelled();
        let routing = Routing {
            graph,
            team: hardware.team(&is_cancelled),
            wanted,
            pair_count: pairs.len(),
            begun: AtomicUsize::new(0),
            work: AtomicUsize::new(0),
            has_failed_a_step: AtomicBool::new(false),
            prepare: Mutex::default(),
        };
        let (done, searches) = (AtomicUsize::new(0), wanted.searches as u128);
        let searches_in = |count: usize| (count as u128 * searches / pairs.len() as u128) as usize;
        let routes = routing.run(pairs, workers, &|count| {
            let before = done.fetch_add(count, Relaxed);
            monitor.advance(searches_in(before + count) - searches_in(before));
        });
        if routing.has_failed_a_step.load(Relaxed) {
            // Or every later query, however small, would try again.
            graph.index.forget_work();
        } else {
            graph.index.add_work(routing.work.load(Relaxed));
        }

        let prepare = lock(&routing.prepare).0;
        self.timings.method = if graph.index.is_customized() { "labels" } else { "dijkstra" };
        if matches!(hardware.backend, Backend::Auto) {
            self.timings.backend = Backend::Cpu;
        }
        self.timings.prepare += prepare;
        self.timings.solve += started.elapsed().saturating_sub(prepare);
        match routes {
            Ok(routes) => Ok(Some(routes)),
            Err(Failure::Own(GivenUp)) => {
                // The rows that come instead count towards an order, which makes the next list quicker.
                self.graph.index.add_work(wanted.most_work);
                Ok(None)
            }
            Err(Failure::Halt(halt)) => Err(self.halted(halt, ROUTES)),
        }
    }
}

impl Routing<'_> {
    fn run(
        &self,
        pairs: &[(VertexId, VertexId)],
        workers: &mut Vec<Worker>,
        advance: &(dyn Fn(usize) + Sync),
    ) -> Result<Routes, Failure<GivenUp>> {
        let run_len = (pairs.len() / self.team.threads / RUNS_PER_THREAD).clamp(1, LONGEST_RUN);
        let mut costs = zeroed(pairs.len())?;
        let mut runs = collect(pairs.chunks(run_len).map(|_| Run::default()))?;
        let parts = pairs.chunks(run_len).zip(costs.chunks_mut(run_len)).zip(&mut runs);
        let mut work = (0..).step_by(run_len).zip(parts);
        let route_run = |worker: &mut Worker, (first, ((pairs, costs), run)): (_, Part<'_>)| {
            worker.slots.clear();
            for (at, (&pair, cost)) in (first..).zip(pairs.iter().zip(costs)) {
                *cost = self.route(worker, pair)?;
                match self.wanted.paths {
                    Unpack::No => {}
                    Unpack::Keep => run.ends.try_push(worker.slots.len())?,
                    Unpack::Visit(visit) => {
                        visit(at, &worker.slots);
                        worker.slots.clear();
                    }
                }
            }
            run.slots.try_extend_from_slice(&worker.slots)?;
            advance(pairs.len());
            Ok::<_, Failure<GivenUp>>(())
        };
        // The first run most often takes the steps, for which other threads could only wait.
        if let Some(first) = work.next() {
            route_run(&mut at_least(workers, 1)[0], first)?;
        }
        let least_pairs = if self.graph.index.is_customized() { PAIRS_PER_THREAD } else { 2 };
        let threads = (pairs.len() / least_pairs).clamp(1, self.team.threads);
        try_share_out(at_least(workers, threads), work, route_run)?;
        Ok(Routes { costs, run_len, runs })
    }

    fn route(
        &self,
        worker: &mut Worker,
        pair: (VertexId, VertexId),
    ) -> Result<u64, Failure<GivenUp>> {
        let (graph, index) = (self.graph.arcs(), &*self.graph.index);
        let mut trip = Trip { cutoff: self.wanted.cutoff, ..self.graph.trip(pair) };
        if (self.team.is_cancelled)() {
            return Err(Halt::Cancelled.into());
        }
        let mut place = None;
        loop {
            let mut next = None;
            if !index.is_customized() {
                next = index.next_step(graph, self.pair_count).filter(|&(_, price)| {
                    price <= self.wanted.most_work && !self.has_failed_a_step.load(Relaxed)
                });
                let place = *place.get_or_insert_with(|| self.begun.fetch_add(1, Relaxed));
                trip.most_work =
                    self.allowance(place, next.map_or(self.wanted.most_work, |step| step.1));
            }
            let slots = (!matches!(self.wanted.paths, Unpack::No)).then_some(&mut worker.slots);
            let Routed { cost, work } =
                worker.router.route((graph, index), &trip, slots, self.team)?;
            if work > SHORT_SEARCH {
                self.work.fetch_add(work - SHORT_SEARCH, Relaxed);
            }
            if let Some(cost) = cost {
                self.graph.trim(&mut worker.slots);
                return Ok(cost);
            }
            let (step, _) = next.ok_or(Failure::Own(GivenUp))?;
            let started = Instant::now();
            let taken = index.take(step, graph, self.team);
            let (total, last_end) = &mut *lock(&self.prepare);
            *total += last_end.map_or(started, |end| end.max(started)).elapsed();
            *last_end = Some(Instant::now());
            self.has_failed_a_step.fetch_or(taken.is_err(), Relaxed);
            // Searches need the least memory, so only a cancellation ends the list.
            if let Err(Halt::Cancelled) = taken {
                return Err(Halt::Cancelled.into());
            }
        }
    }

    /// The work that the search at this place in the list may do, if all may do `budget`.
    fn allowance(&self, place: usize, budget: usize) -> usize {
        if budget == usize::MAX {
            return budget;
        }
        let share = (place + 1).max(self.pair_count / TRIAL_SHARE);
        let so_far = (budget as u128 * share as u128 / self.pair_count as u128) as usize;
        so_far.saturating_sub(self.work.load(Relaxed)).saturating_add(SHORT_SEARCH)
    }
}

impl SplitGraph {
    /// The trip between two of the user's vertices, with no limits.
    #[inline]
    pub(super) fn trip(&self, (source, target): (VertexId, VertexId)) -> Trip {
        let source = if source == target { source } else { self.split().start_of(source) };
        Trip { source: source.0, target: target.0, cutoff: u64::MAX, most_work: usize::MAX }
    }
}

fn at_least(workers: &mut Vec<Worker>, count: usize) -> &mut [Worker] {
    if workers.len() < count {
        workers.resize_with(count, Worker::default);
    }
    &mut workers[..count]
}
