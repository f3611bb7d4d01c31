//! Small changes to a job that should not change its time much.

use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use minplus::formats::{EdgeList, Ids};
use minplus::{Backend, Block, Network, Query, SharedSink, Solver, SolverError, VertexId};
use minplus_bench::arrays::{Arrays, Edge};
use minplus_bench::report::{heading, millis, row, timed, times};
use minplus_bench::{files, shapes};

use crate::Settings;

/// Turns bremen_time's milliseconds into minutes of 17 digits, as OSMnx's weights have.
const MINUTE: f64 = 60_000.0;

/// A job on a new solver, without the change or with it. It gives the seconds that count.
type Job<'a> = &'a dyn Fn(bool) -> Result<f64>;

pub fn run(settings: &Settings) -> Result<()> {
    let Some(data) = &settings.data else {
        println!("Skipped the cliffs: they need --data or MINPLUS_DATA.");
        return Ok(());
    };
    let (vertex_count, by_time) = files::read(&data.join("dimacs/bremen_time.gr.gz"))?;
    let (_, by_distance) = files::read(&data.join("dimacs/bremen_dist.gr.gz"))?;
    heading("Cliffs, in milliseconds", &["Job", "Change", "Without", "With", "Ratio"]);
    let compare = |job: &str, change: &str, run: Job<'_>| {
        let seconds = settings.alternate(2, |turn| run(turn == 1))?;
        let figures = [millis(seconds[0]), millis(seconds[1]), times(seconds[1] / seconds[0])];
        row([job.into(), change.into()].into_iter().chain(figures));
        anyhow::Ok(())
    };

    let bremen = Arrays::new(vertex_count, &by_time);
    let (sources, targets) = (bremen.pick(1_000, 1), bremen.pick(1_000, 2));
    let table = Query::new(&sources).targets(&targets);
    let pairs = Vec::from_iter(sources.iter().copied().zip(targets.iter().copied()));
    let roads = |floats| {
        weighed(vertex_count, &by_time, |ms| ms as f64 / if floats { MINUTE } else { 1.0 })
    };
    compare("bremen by time, 1,000 × 1,000", "Weights of 17 digits", &|floats| {
        time_table(&mut roads(floats)?, &table)
    })?;
    compare("bremen by time, 1,000 pairs", "Weights of 17 digits", &|floats| {
        time(&mut roads(floats)?, |solver| solver.pairs(&pairs, None))
    })?;
    let many = bremen.pick(8_192, 3);
    compare("Such weights, 8,192 summaries", "A table of 50 × 50 came first", &|is_second| {
        let mut network = roads(true)?;
        if is_second {
            time_table(&mut network, &Query::new(&sources[..50]).targets(&targets[..50]))?;
        }
        time(&mut network, |solver| solver.summaries(&Query::new(&many)))
    })?;

    let (crowd, five) = (bremen.pick(20_000, 5), &targets[..5]);
    compare("bremen by time, 5 × 20,000", "It is 20,000 × 5", &|is_tall| {
        let (sources, targets) = if is_tall { (&crowd[..], five) } else { (five, &crowd[..]) };
        time_table(&mut roads(false)?, &Query::new(sources).targets(targets))
    })?;
    compare("bremen by time, the 3 nearest of 200", "Of 20,000", &|is_crowded| {
        let query = Query::new(if is_crowded { &crowd } else { &crowd[..200] });
        time(&mut roads(false)?, |solver| solver.k_nearest(&query, 3))
    })?;

    let links = shapes::chain(100_000);
    let chain = Arrays::new(100_000, &links);
    let (from, to) = (chain.pick(400, 1), chain.pick(400, 2));
    compare("A chain of 100,000, 400 × 400", "Random float weights", &|floats| {
        let mut random = fastrand::Rng::with_seed(1);
        let weigh = |weight| if floats { random.f64() } else { weight as f64 };
        time_table(&mut weighed(100_000, &links, weigh)?, &Query::new(&from).targets(&to))
    })?;

    let all = Vec::from_iter((0..vertex_count as u32).map(VertexId));
    let within = |zones: &[u32], targets: Option<&[VertexId]>| {
        let builder = Solver::builder().backend(Backend::Cpu).zones(zones.iter().copied());
        let mut solver = builder.build(by_distance.iter().copied())?;
        let mut query = Query::new(&all).cutoff(100);
        query.targets = targets;
        let (seconds, outcome) = timed(|| solver.stream(&query, &Reached));
        outcome.map(|_| seconds).map_err(Into::into)
    };
    let job = "bremen, all pairs within 100";
    compare(job, "One zone", &|has_zone| within(&[0][..usize::from(has_zone)], None))?;
    compare(job, "A list of 40,000 targets", &|is_listed| {
        within(&[], is_listed.then(|| bremen.pick(40_000, 4)).as_deref())
    })?;

    let grid = |side| shapes::grid(side, |random| random.u64(1..=99));
    let town = grid(400);
    let ends = Arrays::new(160_000, &town).pick(1_200, 1);
    compare("A 400 × 400 grid, 100 paths", "500 paths came first", &|is_late| {
        let mut network = weighed(160_000, &town, |weight| weight as f64)?;
        let (timed_ends, earlier) = ends.split_at(200);
        time_paths(&mut network, if is_late { earlier } else { &[] })?;
        time_paths(&mut network, timed_ends)
    })?;
    let neighbours = Vec::from_iter((0..200).map(VertexId));
    compare("A 70 × 70 grid, 100 paths between neighbours", "It is 700 × 700", &|is_large| {
        let side = if is_large { 700 } else { 70 };
        let mut network = weighed((side * side) as usize, &grid(side), |weight| weight as f64)?;
        time_paths(&mut network, &neighbours)
    })
}

/// A network from floats, as Python makes one.
fn weighed(vertex_count: usize, edges: &[Edge], weigh: impl FnMut(u64) -> f64) -> Result<Network> {
    let (tails, heads) = edges.iter().map(|&(tail, head, _)| (tail, head)).unzip();
    let weights = Vec::from_iter(edges.iter().map(|edge| edge.2).map(weigh));
    let edges = EdgeList::new(Ids::range(0, vertex_count as u32), tails, heads, &weights)?;
    Ok(Network::new(edges, Solver::builder().backend(Backend::Cpu))?)
}

fn time<T>(
    network: &mut Network,
    ask: impl FnOnce(&mut Solver) -> Result<T, SolverError>,
) -> Result<f64> {
    let (seconds, answer) = timed(|| network.solve(ask));
    answer?;
    Ok(seconds)
}

/// Afterwards the first row is compared with that of a plain search.
fn time_table(network: &mut Network, query: &Query<'_, u64>) -> Result<f64> {
    let (seconds, matrix) = timed(|| network.solve(|solver| solver.matrix(query)));
    let mut first = *query;
    (first.sources, first.nearest) = (&query.sources[..1], true);
    ensure!(
        matrix?.row(0) == network.solve(|solver| solver.matrix(&first))?.row(0),
        "a row is wrong"
    );
    Ok(seconds)
}

/// From the first of each two vertices to the second.
fn time_paths(network: &mut Network, ends: &[VertexId]) -> Result<f64> {
    time(network, |solver| {
        ends.chunks(2).try_for_each(|ends| solver.path(ends[0], ends[1]).map(drop))
    })
}

/// Reads the costs within the cutoff, as `minplus costs --cutoff` does.
struct Reached;

impl SharedSink<u64> for Reached {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            block.for_each_reached(at, &mut |column, cost| {
                std::hint::black_box((column, cost));
            });
        }
        ControlFlow::Continue(())
    }
}
