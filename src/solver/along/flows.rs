//! A trip table, loaded onto the edges of its paths: an all-or-nothing assignment.

use std::mem::take;
use std::ops::Range;
use std::sync::Mutex;

use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};
use minplus_host::threads::lock;

use super::trips::{Ends, Trips};
use super::{Grown, Stop, Visitor, WHAT};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::solver::pairs::Groups;
use crate::solver::path::refuse_saturation;
use crate::solver::routing::{Unpack, Wanted};
use crate::{Cost, EdgeId, Query, Solver, SolverError, VertexId};

/// A tree takes about as long as a router's search of one part in this many of the graph,
const TREE_SHARE: usize = 16;
/// or as a path on a hierarchy for every so many of its vertices and edges.
const ITEMS_PER_PATH: usize = 4096;

/// How much of some [`Trips`] takes each edge, in their unit.
///
/// # Panics
/// Its methods do if there is no such edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flows {
    /// Forward and back.
    ways: Vec<[u64; 2]>,
    unassigned: Unassigned,
}

/// The trips that have no path, or none within the cutoff. Those of amount 0 do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unassigned {
    /// How many of the given amounts they are.
    pub pairs: usize,
    /// The sum of those.
    pub amount: u64,
    /// The source and the target of the first.
    pub first: Option<(VertexId, VertexId)>,
}

impl Flows {
    /// The number of edges, closed ones too. One that goes both ways counts once.
    pub fn edge_count(&self) -> usize {
        self.ways.len()
    }

    /// The flow on an edge, both ways together.
    pub fn on(&self, edge: EdgeId) -> u64 {
        self.forward(edge) + self.back(edge)
    }

    /// The flow from an edge's tail to its head. On a reversed solver that way is turned round too.
    pub fn forward(&self, edge: EdgeId) -> u64 {
        self.ways[edge.index()][0]
    }

    /// The flow on its way back, which is 0 if it has none.
    pub fn back(&self, edge: EdgeId) -> u64 {
        self.ways[edge.index()][1]
    }

    /// What could not be loaded.
    pub fn unassigned(&self) -> Unassigned {
        self.unassigned
    }
}

impl Solver {
    /// Loads each trip onto its [`path`](Self::path). So the sum of flow × weight over the edges is
    /// exactly that of amount × cost over the trips.
    ///
    /// ```
    /// use minplus::{EdgeId, Solver, Trips, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let places = [0, 1, 2].map(VertexId);
    /// let flows = solver.flows(&Trips::matrix(&places[..2], &places, &[0, 10, 20, 5, 0, 1]))?;
    /// assert_eq!([0, 1, 2].map(|edge| flows.on(EdgeId(edge))), [30, 21, 0]);
    /// assert_eq!(flows.unassigned().amount, 5);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::TooManyTrips`], [`SolverError::Invalid`] unless there is one amount for each
    /// trip, or those of [any query](Self#errors).
    pub fn flows(&mut self, trips: &Trips<'_>) -> Result<Flows, SolverError> {
        trips.check(self.vertex_count())?;
        let graph = self.graph.clone();
        let loader = Loader::new(&graph, trips).needed_by(WHAT)?;
        let tallies = match self.load_routes(&loader)? {
            Some(tally) => vec![tally],
            None => {
                let mut query = Query::new(&loader.sources);
                query.cutoff = trips.cutoff;
                self.grow(&query, &loader)?.1
            }
        };
        loader.total(&tallies)
    }

    /// Routes each trip by itself, unless the sources have so many that their trees are quicker.
    fn load_routes(&mut self, loader: &Loader<'_>) -> Result<Option<Tally>, SolverError> {
        let (trips, size, rows) =
            (loader.trips, self.graph.arcs().shape().size(), loader.sources.len());
        let most_pairs = rows.saturating_mul(size / ITEMS_PER_PATH + 1);
        let positions = || (0..trips.amounts.len()).filter(|&at| trips.amounts[at] > 0);
        if !self.may_route() || positions().nth(most_pairs).is_some() {
            return Ok(None);
        }
        let positions = collect(positions()).needed_by(WHAT)?;
        let pairs = collect(positions.iter().map(|&at| trips.pair(at))).needed_by(WHAT)?;
        let tally = Mutex::new(loader.scratch(self.graph.ids().len()).needed_by(WHAT)?);
        let load = |pair: usize, slots: &[u32]| {
            let (amount, flows) = (trips.amounts[positions[pair]], &mut lock(&tally).flows);
            slots.iter().for_each(|&slot| add(&mut flows[slot as usize], amount));
        };
        let wanted = Wanted {
            paths: Unpack::Visit(&load),
            cutoff: trips.cutoff.unwrap_or(u64::MAX),
            most_work: rows.saturating_mul(size / TREE_SHARE),
            searches: rows,
        };
        let Some(routes) = self.route_all(&pairs, wanted)? else { return Ok(None) };
        refuse_saturation(&pairs, &routes.costs, trips.cutoff)?;
        let mut tally = take(&mut *lock(&tally));
        for (&position, &cost) in positions.iter().zip(&routes.costs) {
            tally.total += u128::from(trips.amounts[position]);
            if cost >= u64::SATURATED || cost > wanted.cutoff {
                tally.strand(position, trips.amounts[position]);
            }
        }
        Ok(Some(tally))
    }
}

/// The trips, by source.
struct Loader<'a> {
    graph: &'a SplitGraph,
    trips: &'a Trips<'a>,
    /// Those that send anything.
    sources: Vec<VertexId>,
    /// For each source, where its trips lie: in a matrix, or else in `order`.
    spans: Vec<Range<usize>>,
    /// The positions in a list, by source.
    order: Vec<usize>,
}

/// One thread's sums, and its memory for a row.
#[derive(Default)]
struct Tally {
    /// By slot.
    flows: Vec<u64>,
    /// By vertex: what is still to be passed up. Between rows it is 0.
    loads: Vec<u64>,
    total: u128,
    unassigned: Unassigned,
    first_unassigned: Option<usize>,
}

/// A sum that wraps is refused afterwards, by the total of all amounts.
#[inline]
fn add(sum: &mut u64, amount: u64) {
    *sum = sum.wrapping_add(amount);
}

impl Tally {
    #[cold]
    fn strand(&mut self, position: usize, amount: u64) {
        self.unassigned.pairs += 1;
        add(&mut self.unassigned.amount, amount);
        self.first_unassigned = self.first_unassigned.into_iter().chain([position]).min();
    }

    /// Puts each trip, given as its position, its target and its amount, on its target.
    #[inline]
    fn place<const N: usize>(
        &mut self,
        grown: &Grown<'_, N>,
        trips: impl Iterator<Item = (usize, VertexId, u64)>,
    ) -> Result<(), SolverError> {
        let mut total = 0;
        for (position, target, amount) in trips {
            total += u128::from(amount);
            if grown.cost(target.index()) < u64::SATURATED {
                add(&mut self.loads[target.index()], amount);
            } else if amount > 0 {
                grown.refuse_saturation(Some(&[target]))?;
                self.strand(position, amount);
            }
        }
        self.total += total;
        Ok(())
    }
}

impl<'a> Loader<'a> {
    fn new(graph: &'a SplitGraph, trips: &'a Trips<'a>) -> Result<Self, OutOfMemory> {
        let (sources, spans, order) = Default::default();
        let mut loader = Self { graph, trips, sources, spans, order };
        match trips.ends {
            Ends::Matrix { sources, targets } => {
                for (row, &source) in sources.iter().enumerate() {
                    let span = row * targets.len()..(row + 1) * targets.len();
                    if trips.amounts[span.clone()].iter().any(|&amount| amount > 0) {
                        loader.push(source, span)?;
                    }
                }
            }
            Ends::List(pairs) => {
                let Groups { order, offsets, .. } = Groups::of(pairs, graph.zones())?;
                for span in offsets.windows(2).map(|ends| ends[0]..ends[1]) {
                    if order[span.clone()].iter().any(|&at| trips.amounts[at] > 0) {
                        loader.push(pairs[order[span.start]].0, span)?;
                    }
                }
                loader.order = order;
            }
        }
        Ok(loader)
    }

    fn push(&mut self, source: VertexId, span: Range<usize>) -> Result<(), OutOfMemory> {
        self.sources.try_push(source)?;
        self.spans.try_push(span)
    }

    fn total(&self, tallies: &[Tally]) -> Result<Flows, SolverError> {
        if tallies.iter().map(|tally| tally.total).sum::<u128>() > u64::MAX.into() {
            return Err(SolverError::TooManyTrips);
        }
        let mut ways = zeroed::<[u64; 2]>(self.graph.shape.id_count).needed_by(WHAT)?;
        self.graph.shape.for_each_way(|way, slot, _, _| {
            let flow = |tally: &Tally| tally.flows.get(self.graph.open_slot(slot)).copied();
            ways[way.edge.index()][usize::from(way.is_back)] +=
                tallies.iter().filter_map(flow).sum::<u64>();
        });
        let first = tallies.iter().filter_map(|tally| tally.first_unassigned).min();
        let unassigned = Unassigned {
            pairs: tallies.iter().map(|tally| tally.unassigned.pairs).sum(),
            amount: tallies.iter().map(|tally| tally.unassigned.amount).sum(),
            first: first.map(|position| self.trips.pair(position)),
        };
        Ok(Flows { ways, unassigned })
    }
}

impl Visitor for Loader<'_> {
    type Scratch = Tally;

    fn scratch(&self, slot_count: usize) -> Result<Tally, OutOfMemory> {
        let flows = zeroed(slot_count)?;
        Ok(Tally { flows, loads: zeroed(self.graph.vertex_count() + 1)?, ..Tally::default() })
    }

    fn visit<const N: usize>(&self, tally: &mut Tally, grown: &Grown<'_, N>) -> Result<(), Stop> {
        let (span, amounts) = (self.spans[grown.index].clone(), self.trips.amounts);
        match self.trips.ends {
            Ends::Matrix { targets, .. } => {
                let trips = span.clone().zip(targets).zip(&amounts[span]);
                tally.place(grown, trips.map(|((at, &target), &amount)| (at, target, amount)))?;
            }
            Ends::List(pairs) => {
                tally.place(
                    grown,
                    self.order[span].iter().map(|&at| (at, pairs[at].1, amounts[at])),
                )?;
            }
        }
        let (flows, loads) = (&mut tally.flows[..], &mut tally.loads[..]);
        grown.up(|branch| {
            let load = take(&mut loads[branch.child]);
            add(&mut flows[branch.slot], load);
            add(&mut loads[branch.parent], load);
        });
        Ok(())
    }
}
