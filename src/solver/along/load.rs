//! Loads trips in the quickest way: route by route, on a hierarchy's shortcuts, in toward each target,
//! or up the tree of each source.

use std::mem::take;
use std::ops::Range;
use std::sync::Mutex;

use minplus_hierarchy::{Loader, Loading, Shortcuts, Team};
use minplus_host::clock::Instant;
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, collect, zeroed};
use minplus_host::threads::{lock, try_share_out};

use super::grow::{Grown, Visitor};
use super::rows::Stop;
use super::shortcuts::Purpose;
use super::toward::{Toward, as_sources};
use super::trips::{By, Groups};
use super::{Flows, Trips, Unassigned, WHAT};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::solver::path::refuse_saturation;
use crate::solver::routing::{Unpack, Wanted};
use crate::{Backend, Cost, Monitor, Query, Solver, SolverError, VertexId};

/// A tree takes about as long as a router's search of one part in this many of the graph,
const TREE_SHARE: usize = 16;
/// or as a path on a hierarchy for every so many of its vertices and edges.
const ITEMS_PER_PATH: usize = 4096;
/// On shortcuts, comparing two equally cheap paths takes as long as so many steps.
const TIE_WORK: usize = 11;

impl Solver {
    pub(super) fn load(&mut self, trips: &Trips<'_>) -> Result<Flows, SolverError> {
        let (graph, by_source) =
            (self.graph.clone(), Groups::new(trips, By::Source).needed_by(WHAT)?);
        let targets = trips.target_count(self.vertex_count()).needed_by(WHAT)?;
        let toward = as_sources(targets);
        let trees = by_source.ends.len().min(if self.verifies { usize::MAX } else { toward });
        let purpose = Purpose { walks: trees, rows: targets, tie_work: TIE_WORK, is_steady: false };
        let tallies = if let Some(tally) = self.load_routes(trips, trees)? {
            vec![tally]
        } else if let Some(tallies) = self.load_shortcuts(trips, &by_source.ends, purpose)? {
            tallies
        } else if trees < by_source.ends.len() {
            let by_target = Groups::new(trips, By::Target).needed_by(WHAT)?;
            self.monitor.begin(by_target.ends.len());
            let new = || Tally::new(&graph, graph.ids().len());
            let visit =
                |tally: &mut Tally, toward: &mut Toward<'_>| tally.load_toward(&by_target, toward);
            self.follow(&mut self.reversed()?, (&by_target.ends, trips.cutoff), new, visit)?
        } else {
            let mut query = Query::new(&by_source.ends);
            query.cutoff = trips.cutoff;
            self.grow(&query, &TreeLoader { graph: &graph, groups: &by_source })?.1
        };
        total(&graph, trips, &tallies)
    }

    /// Sweeps toward the targets on a hierarchy, unless trees are quicker, or are needed.
    fn load_shortcuts(
        &mut self,
        trips: &Trips<'_>,
        sources: &[VertexId],
        purpose: Purpose,
    ) -> Result<Option<Vec<Tally>>, SolverError> {
        let (graph, monitor) = (self.graph.clone(), self.monitor.clone());
        // Under a cutoff a tree takes only as long as what it reaches.
        if !self.may_skip_rows() || trips.cutoff.is_some() {
            return Ok(None);
        }
        monitor.begin(purpose.walks);
        let is_cancelled = || monitor.is_cancelled();
        let team = self.hardware.team(&is_cancelled);
        let shortcuts = self.shortcuts(&graph, purpose, team);
        let Some(shortcuts) = self.unless_short_of_memory(shortcuts)? else { return Ok(None) };
        let started = Instant::now();
        let tallies = load_on(&shortcuts, &graph, trips, sources, &monitor, team).map(Some);
        (self.timings.backend, self.timings.method) = (Backend::Cpu, "shortcuts");
        self.timings.solve += started.elapsed();
        self.unless_short_of_memory(tallies)
    }

    /// Trees need no hierarchy, so they may still find room.
    fn unless_short_of_memory<T>(
        &self,
        made: Result<Option<T>, Halt>,
    ) -> Result<Option<T>, SolverError> {
        match made {
            Err(Halt::OutOfMemory(_)) => Ok(None),
            made => made.map_err(|halt| self.halted(halt, WHAT)),
        }
    }

    /// Routes each trip by itself, unless so many `trees` are quicker.
    fn load_routes(
        &mut self,
        trips: &Trips<'_>,
        trees: usize,
    ) -> Result<Option<Tally>, SolverError> {
        let size = self.graph.arcs().shape().size();
        let positions = || (0..trips.amounts.len()).filter(|&at| trips.amounts[at] > 0);
        let most_pairs = trees.saturating_mul(size / ITEMS_PER_PATH + 1);
        if !self.may_skip_rows() || positions().nth(most_pairs).is_some() {
            return Ok(None);
        }
        let positions = collect(positions()).needed_by(WHAT)?;
        let pairs = collect(positions.iter().map(|&at| trips.pair(at))).needed_by(WHAT)?;
        let flows = Mutex::new(zeroed(self.graph.ids().len()).needed_by(WHAT)?);
        let load = |pair: usize, slots: &[u32]| {
            add_along(&mut lock(&flows), slots, trips.amounts[positions[pair]])
        };
        let wanted = Wanted {
            paths: Unpack::Visit(&load),
            cutoff: trips.cutoff.unwrap_or(u64::MAX),
            most_work: trees.saturating_mul(size / TREE_SHARE),
            searches: trees,
        };
        let Some(routes) = self.route_all(&pairs, wanted)? else { return Ok(None) };
        refuse_saturation(&pairs, &routes.costs, trips.cutoff)?;
        let mut tally = Tally { flows: take(&mut lock(&flows)), ..Tally::default() };
        for (&position, &cost) in positions.iter().zip(&routes.costs) {
            tally.total += u128::from(trips.amounts[position]);
            if cost >= u64::SATURATED || cost > wanted.cutoff {
                tally.stranded.add(position, trips.amounts[position]);
            }
        }
        Ok(Some(tally))
    }
}

fn load_on(
    shortcuts: &Shortcuts,
    graph: &SplitGraph,
    trips: &Trips<'_>,
    sources: &[VertexId],
    monitor: &Monitor,
    team: Team<'_>,
) -> Result<Vec<Tally>, Halt> {
    let groups = Groups::new(trips, By::Target)?;
    monitor.begin(groups.ends.len());
    let mut starts = zeroed(graph.split().vertex_count())?;
    sources.iter().for_each(|&source| starts[source.index()] = graph.split().start_of(source).0);
    let sources = sources.iter().map(|source| starts[source.index()]);
    let loading = Loading::new(shortcuts, sources, groups.ends.iter().map(|end| end.0), team)?;
    let batches = groups.ends.chunks(Loading::LANES).enumerate();
    let workers = (0..batches.len().clamp(1, team.threads))
        .map(|_| Ok((loading.loader()?, Tally::default())));
    let mut workers = workers.collect::<Result<Vec<_>, Halt>>()?;
    try_share_out(&mut workers, batches, |(loader, tally), (at, targets)| {
        let first = at * Loading::LANES;
        tally.load_lanes(&starts, &groups, first..first + targets.len(), loader);
        monitor.advance(targets.len());
        team.poll()
    })?;
    workers[0].1.flows = loading.total(workers.iter().map(|(loader, _)| loader))?;
    Ok(workers.into_iter().map(|(_, tally)| tally).collect())
}

/// One thread's sums, and its memory for a tree.
#[derive(Default)]
struct Tally {
    /// By slot.
    flows: Vec<u64>,
    /// By vertex: what is still to be passed on. Between trees it is 0.
    loads: Vec<u64>,
    /// Of all its trips.
    total: u128,
    stranded: Stranded,
}

/// Trips with no path.
#[derive(Default)]
struct Stranded {
    count: usize,
    amount: u64,
    first_position: Option<usize>,
}

/// A sum that wraps is refused afterwards, by the total of all amounts.
#[inline]
fn add(sum: &mut u64, amount: u64) {
    *sum = sum.wrapping_add(amount);
}

#[inline]
fn add_along(flows: &mut [u64], slots: &[u32], amount: u64) {
    slots.iter().for_each(|&slot| add(&mut flows[slot as usize], amount));
}

impl Stranded {
    #[cold]
    fn add(&mut self, position: usize, amount: u64) {
        self.count += 1;
        add(&mut self.amount, amount);
        self.first_position = self.first_position.into_iter().chain([position]).min();
    }
}

impl Tally {
    fn new(graph: &SplitGraph, slot_count: usize) -> Result<Self, OutOfMemory> {
        let (flows, loads) = (zeroed(slot_count)?, zeroed(graph.vertex_count() + 1)?);
        Ok(Self { flows, loads, ..Self::default() })
    }

    /// `starts` has, by source, the vertex of the split graph that its paths start at.
    fn load_lanes(
        &mut self,
        starts: &[u32],
        groups: &Groups<'_>,
        lanes: Range<usize>,
        loader: &mut Loader<'_>,
    ) {
        let targets = &groups.ends[lanes.clone()];
        loader.aim(targets.iter().map(|target| target.0));
        groups.for_each_source(lanes, |source, position, mut amounts: [u64; Loading::LANES]| {
            self.total += amounts.iter().map(|&amount| u128::from(amount)).sum::<u128>();
            for (amount, _) in amounts.iter_mut().zip(targets).filter(|(_, to)| **to == source) {
                *amount = 0;
            }
            if amounts.iter().any(|&amount| amount > 0) {
                let pathless = loader.send(starts[source.index()], &amounts);
                let lanes = (0..targets.len()).take_while(|lane| pathless >> lane > 0);
                for lane in lanes.filter(|&lane| pathless >> lane & 1 == 1 && amounts[lane] > 0) {
                    self.stranded.add(position(lane), amounts[lane]);
                }
            }
        });
        loader.pass_on();
    }

    fn load_toward(&mut self, groups: &Groups<'_>, toward: &mut Toward<'_>) -> Result<(), Stop> {
        let Self { flows, loads, total, stranded } = self;
        groups.try_for_each(toward.index, |position, source, amount| {
            *total += u128::from(amount);
            if amount > 0 {
                match toward.add(source)? {
                    Some((start, _)) => add(&mut loads[start], amount),
                    None => stranded.add(position, amount),
                }
            }
            Ok::<_, Stop>(())
        })?;
        toward.for_each_stretch(false, |start, end, slots| {
            let load = take(&mut loads[start]);
            add_along(flows, slots, load);
            add(&mut loads[end], load);
        })?;
        loads[toward.target.index()] = 0;
        Ok(())
    }
}

struct TreeLoader<'a> {
    graph: &'a SplitGraph,
    groups: &'a Groups<'a>,
}

impl Visitor for TreeLoader<'_> {
    type Scratch = Tally;

    fn scratch(&self, slot_count: usize) -> Result<Tally, OutOfMemory> {
        Tally::new(self.graph, slot_count)
    }

    fn visit<const N: usize>(&self, tally: &mut Tally, grown: &Grown<'_, N>) -> Result<(), Stop> {
        let (flows, loads, mut total) = (&mut tally.flows[..], &mut tally.loads[..], 0);
        self.groups.try_for_each(
            grown.index,
            #[inline(always)]
            |position, target: VertexId, amount| {
                total += u128::from(amount);
                if grown.cost(target.index()) < u64::SATURATED {
                    add(&mut loads[target.index()], amount);
                } else if amount > 0 {
                    grown.refuse_saturation(Some(&[target]))?;
                    tally.stranded.add(position, amount);
                }
                Ok::<_, SolverError>(())
            },
        )?;
        tally.total += total;
        grown.up(|branch| {
            let load = take(&mut loads[branch.child]);
            add(&mut flows[branch.slot], load);
            add(&mut loads[branch.parent], load);
        });
        Ok(())
    }
}

fn total(graph: &SplitGraph, trips: &Trips<'_>, tallies: &[Tally]) -> Result<Flows, SolverError> {
    if tallies.iter().map(|tally| tally.total).sum::<u128>() > u64::MAX.into() {
        return Err(SolverError::TooManyTrips);
    }
    let mut ways = zeroed::<[u64; 2]>(graph.shape.id_count).needed_by(WHAT)?;
    let mut fits = true;
    graph.shape.for_each_way(|way, slot, _, _| {
        let flows = tallies.iter().filter_map(|tally| tally.flows.get(graph.open_slot(slot)));
        let (both, flow) = (&mut ways[way.edge.index()], flows.sum::<u64>());
        // Turn rules may have a trip take an edge twice.
        match (both[0] + both[1]).checked_add(flow) {
            Some(_) => both[usize::from(way.is_back)] += flow,
            None => fits = false,
        }
    });
    if !fits {
        return Err(SolverError::TooManyTrips);
    }
    let stranded = || tallies.iter().map(|tally| &tally.stranded);
    let unassigned = Unassigned {
        pairs: stranded().map(|it| it.count).sum(),
        amount: stranded().map(|it| it.amount).sum(),
        first: stranded().filter_map(|it| it.first_position).min().map(|at| trips.pair(at)),
    };
    Ok(Flows { ways, unassigned })
}
