//! Searches on the graph itself, round by round: the memory of a batch of sources, and its submits.

mod upload;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::Zeroable;
use minplus_core::Flaw;
use minplus_host::memory::collect;
use minplus_host::request::Request;

pub(crate) use self::upload::DeviceGraph;
use crate::Error;
use crate::buffer::Buffer;
use crate::commands::{Commands, Kernel};
use crate::engine::{Halt, Job, wait};
use crate::error::no_room;
use crate::link::{Link, Reading};
use crate::results::Costs;
use crate::shaders::structs::{Batch, Round, Taking, Tally};
use crate::shaders::{Program, join, split};

/// More would only make the rounds wait for their slowest lane.
const MOST_LANES: usize = 256;
/// These bound the items of a dispatch and the edges of a submit, so that no watchdog fires.
const MOST_FRONTIER: usize = 1 << 20;
const MOST_SUBMIT_EDGES: usize = 1 << 28;
/// The rounds in a submit, when there is nothing to go by and at most.
const FIRST_ROUNDS: u64 = 4;
const MOST_ROUNDS: usize = 64;
/// The device has the next submit to go on with while the host hears of the last.
const MOST_IN_FLIGHT: usize = 2;

// How the threshold moves. These trade rounds against edges relaxed twice, and change no cost.
/// With fewer items pending the device has room to spare, so a round takes them all.
const BUSY: u32 = 256;
/// The most that it moves in a round, in usual weights: a little over one more hop.
const STRIDE: f32 = 1.5;
/// A round that takes this share of the pending items has work enough, so it then stands still.
const SHARE: f32 = 0.6;

const ROUND_WORDS: usize = size_of::<Round>() / 4;
const TALLY_WORDS: usize = size_of::<Tally>() / 4;

pub(crate) struct Search<'a> {
    pub costs: Costs,
    graph: &'a DeviceGraph,
    /// All but the number of seeds.
    settings: Batch,
    arrays: Arrays,
    clear: Kernel,
    plan: Kernel,
    take: Kernel,
    /// For each stage of the minimum and each shard, in that order.
    relax: Vec<Kernel>,
    most_submit_rounds: u64,
    /// No search on a working device takes more.
    most_search_rounds: u64,
    /// Of the batch that is under way.
    submitted_rounds: u64,
    /// Each with the rounds submitted up to it.
    statuses: VecDeque<(Reading, u64)>,
}

struct Arrays {
    costs: Buffer,
    batch: Buffer,
    round: Buffer,
    taking: Buffer,
    tally: Buffer,
    pending: Buffer,
    lists: Buffer,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        link: &mut Link,
        graph: &'a DeviceGraph,
        job: &Job<'_>,
    ) -> Result<Self, Error> {
        let (width, words) = (job.width, job.width.words());
        upload::admit(link.binding, graph.with_helpers, width)?;
        let fitting = job.lanes_for(graph.with_helpers).max(1);
        let lanes = job.rows.min(MOST_LANES).next_power_of_two().min(1 << fitting.ilog2());
        let items = graph.with_helpers * lanes;
        let (list_length, entry_words) = (items.div_ceil(32), 2 * words - 1);
        let frontier_length = items.min(MOST_FRONTIER).min(link.binding.words() / entry_words);
        let frontier = link.scratch("frontier", frontier_length * entry_words)?;
        let arrays = Arrays {
            costs: link.scratch("costs", items * words)?,
            batch: link.scratch("batch", size_of::<Batch>() / 4)?,
            round: link.scratch("round", ROUND_WORDS)?,
            taking: link.scratch("taking", size_of::<Taking>() / 4)?,
            tally: link.scratch("tally", TALLY_WORDS)?,
            pending: link.scratch("pending", list_length)?,
            lists: link.scratch("lists", 2 * list_length)?,
        };
        let Arrays { costs, batch, round, taking, tally, .. } = &arrays;
        let entry = |name| Program::Frontier.entry(width, name);
        let mut relax = Vec::new();
        for stage in 0..words {
            let entry = entry("relax").with("STAGE", stage).with("EDGE_WORDS", graph.edge_words);
            for shard in &graph.shards {
                let edges = [(10, &shard.record), (11, &shard.offsets), (12, &shard.edges)];
                let more = [&[(5, taking), (9, &frontier)], &edges[..]].concat();
                relax.push(link.kernel(&entry, &arrays.searching_and(&more))?);
            }
        }
        let settings = Batch {
            cutoff: split(job.request.cutoff.unwrap_or(u64::MAX)),
            lane_bits: lanes.ilog2(),
            items: items as u32,
            list_length: list_length as u32,
            frontier_length: frontier_length as u32,
            counts_edges: link.options.counts_edges.into(),
            busy: BUSY,
            stride: graph.usual_weight * STRIDE,
            share: SHARE,
            ..Batch::zeroed()
        };
        let round_edges = frontier_length * graph.most_degree * words;
        let planning = [(1, batch), (3, round), (4, taking), (6, tally)];
        let take = arrays.searching_and(&[(4, taking), (9, &frontier)]);
        let lines = job.targets.map(|targets| collect(targets.iter().map(|target| target.0)));
        let lines = lines.map(|lines| link.upload(&lines.map_err(no_room)?)).transpose()?;
        Ok(Self {
            costs: Costs { buffer: costs.clone(), width, lanes, lines },
            graph,
            settings,
            clear: link.kernel(&entry("clear"), &[(0, costs), (1, batch)])?,
            plan: link.kernel(&entry("plan"), &planning)?,
            take: link.kernel(&entry("take"), &take)?,
            relax,
            arrays,
            most_submit_rounds: (MOST_SUBMIT_EDGES / round_edges.max(1)).min(MOST_ROUNDS) as u64,
            most_search_rounds: most_search_rounds(items, frontier_length),
            submitted_rounds: 0,
            statuses: VecDeque::new(),
        })
    }

    /// Submits the first rounds of a batch of `rows`.
    pub(crate) fn start(
        &mut self,
        link: &mut Link,
        request: &Request<'_>,
        rows: Range<usize>,
    ) -> Result<(), Error> {
        let seeds = seeds(request, rows, self.costs.lanes)?;
        let settings = Batch { seeds: seeds.len() as u32, ..self.settings };
        let Arrays { batch, round, taking, tally, pending, .. } = &self.arrays;
        link.write(batch, &[settings])?;
        let (entry, seeds) =
            (Program::Frontier.entry(self.costs.width, "seed"), link.upload(&seeds)?);
        let seed = link.kernel(&entry, &self.arrays.searching_and(&[(13, &seeds)]))?;

        let mut first = Commands::default();
        [round, taking, tally, pending].into_iter().for_each(|buffer| first.clear(buffer, 0));
        first.run(&self.clear, settings.items);
        first.run(&seed, settings.seeds);
        first.run(&self.plan, 1);
        self.submitted_rounds = 0;
        self.statuses.clear();
        self.submit_rounds(link, first)
    }

    /// Submits rounds until nothing is pending.
    pub(crate) async fn finish(&mut self, link: &mut Link, job: &Job<'_>) -> Result<(), Halt> {
        loop {
            let is_needed = self.submitted_rounds < self.graph.expected_rounds.load(Relaxed);
            let has_room = self.statuses.len() < MOST_IN_FLIGHT;
            let Some((status, rounds)) = self.statuses.pop_front_if(|_| !(is_needed && has_room))
            else {
                self.submit_rounds(link, Commands::default())?;
                continue;
            };
            let read = wait(link, status, job.schedule).await?;
            let (round, tally): (Round, Tally) = (read.get(0)?, read.get(ROUND_WORDS)?);
            if round.listed == 0 {
                self.graph.expected_rounds.store(round.number.into(), Relaxed);
                link.work.edges_relaxed += join([tally.edges_low, tally.edges_high]);
                return Ok(());
            }
            // `plan` has counted every round so far, and the one to come.
            if round.number != (rounds + 1) as u32 {
                return Err(Error::Aborted.into());
            }
            if rounds > self.most_search_rounds {
                return Err(Error::Core(Flaw::Unsettled.into()).into());
            }
        }
    }

    /// Submits `first`, and then rounds. Those after the search has ended dispatch no workgroup.
    fn submit_rounds(&mut self, link: &mut Link, first: Commands) -> Result<(), Error> {
        let Arrays { round, taking, tally, .. } = &self.arrays;
        // Up to what is expected; past that, in steps that double.
        let distance = self.graph.expected_rounds.load(Relaxed).abs_diff(self.submitted_rounds);
        let rounds = distance.max(FIRST_ROUNDS).min(self.most_submit_rounds);
        let record = |commands: &mut Commands| {
            commands.0.extend(first.0);
            for _ in 0..rounds {
                commands.run_indirect(&self.take, round);
                self.relax.iter().for_each(|relax| commands.run_indirect(relax, taking));
                commands.run(&self.plan, 1);
            }
        };
        let status = link.submit_and_read(record, &[(round, ROUND_WORDS), (tally, TALLY_WORDS)])?;
        self.submitted_rounds += rounds;
        self.statuses.push_back((status, self.submitted_rounds));
        Ok(())
    }
}

/// The items that cost nothing in the batch of `rows`.
fn seeds(request: &Request<'_>, rows: Range<usize>, lanes: usize) -> Result<Vec<u32>, Error> {
    let items = rows.enumerate().flat_map(|(lane, row)| {
        request.sources_of(row).iter().map(move |source| (source.index() * lanes + lane) as u32)
    });
    // Without repeats, any list of sources fits a binding.
    let mut items = collect(items).map_err(no_room)?;
    items.sort_unstable();
    items.dedup();
    Ok(items)
}

/// The cheapest pending item is final, as in Dijkstra's search, and at least every other round
/// takes it. If the frontier is too short for all items, it may wait its turn for as many rounds
/// as they fill. The device promises no order among those that wait, so this allows twice that.
fn most_search_rounds(items: usize, frontier_length: usize) -> u64 {
    2 * 2 * items as u64 * items.div_ceil(frontier_length.max(1)) as u64
}

impl Arrays {
    /// The bindings of a kernel that makes items pending.
    fn searching_and<'a>(&'a self, more: &[(u32, &'a Buffer)]) -> Vec<(u32, &'a Buffer)> {
        let Self { costs, batch, round, tally, pending, lists, .. } = self;
        [&[(0, costs), (1, batch), (2, round), (6, tally), (7, pending), (8, lists)], more].concat()
    }
}
