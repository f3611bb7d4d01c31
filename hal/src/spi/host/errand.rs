//! The host's side of the protocol, with no input or output: which request follows which, and what
//! is made of each reply. A driver only carries out the [`Action`]s that it is given.

use minplus_core::Error::{Saturated, Unreachable, WrongRow};
use minplus_core::{Buffer, Checker, Cost, Path, Recovery, Row, VertexId, Weight};

use super::link::{Exchange, Link, Turn};
use super::map::Map;
use crate::spi::wire::{ROUTE_BYTES, Writer, array, command, largest_word, status};
use crate::spi::{Capacity, Error, Limit, Shortfall};

/// How often one errand is begun again, from the upload on.
const RESTARTS: u8 = 2;

/// All that a host keeps from one errand to the next. It is sound between any two actions, so an
/// errand can be dropped at any time.
#[derive(Debug)]
pub(super) struct Host<'a, W> {
    pub link: Link,
    pub map: Map<'a, W>,
    /// The capacity of the device, for as long as it is believed to hold the graph.
    pub loaded: Option<Capacity>,
    /// The checker's stack and marks.
    pub check: Option<(&'a mut [u32], &'a mut [bool])>,
}

/// What a driver is to do next. It tells [`Host::next`] how that went.
pub(super) enum Action<'a, W, C> {
    Transact(Turn<'a>),
    Check(Checker<'a, W, C>),
    /// The check has failed before its first step.
    Report(minplus_core::Error),
    End,
}

/// One thing that the host wants of the device: to connect, a row, or a path.
pub(super) struct Errand<'a, C> {
    sources: &'a [VertexId],
    pub cutoff: Option<C>,
    /// The vertices to read, if not all.
    pub picked: Option<&'a [VertexId]>,
    costs: &'a mut [C],
    /// The target of a path, and room for the slots of its edges.
    path: Option<(VertexId, &'a mut [u32])>,
    /// The number of those, if the device has found the path. Otherwise `costs` has the source's row.
    pub found_edges: Option<usize>,
    /// What the device says that they cost.
    found_cost: C,
    step: Step,
    /// The request for the step, while it is under way, and how many items it covers.
    exchange: Option<(Exchange, usize)>,
    pub capacity: Capacity,
    /// The sources that come before those of this search.
    searched: usize,
    restarts: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Start,
    Greet,
    Begin,
    /// An array, from this item on.
    Write(usize, usize),
    Commit,
    Change,
    Search,
    /// The costs from this one on.
    Read(usize),
    Route,
    /// The path's edges from this one on.
    Hops(usize),
    Check,
    End,
}

/// What is left to do for a path.
pub(super) enum Found<'a, W, C> {
    Path(Path<'a, W, C>),
    Row(Recovery<'a, W, C>),
}

impl<'a, C: Cost> Errand<'a, C> {
    /// For the costs from the nearest of `sources`. With none, it only brings the device up to date.
    pub fn new(sources: &'a [VertexId], costs: &'a mut [C]) -> Self {
        Self {
            sources,
            cutoff: None,
            picked: None,
            costs,
            path: None,
            found_edges: None,
            found_cost: C::ZERO,
            step: Step::Start,
            exchange: None,
            capacity: Capacity::NONE,
            searched: 0,
            restarts: 0,
        }
    }

    /// The sources of this search: as many as the device has room for.
    fn batch(&self) -> &'a [VertexId] {
        let rest = self.sources.get(self.searched..).unwrap_or_default();
        rest.get(..self.capacity.sources).unwrap_or(rest)
    }

    /// A path has just one.
    fn source(&self) -> VertexId {
        self.sources.first().copied().unwrap_or(VertexId(0))
    }
}

impl<W: Weight> Host<'_, W> {
    /// Takes how the `last` action went, and gives the next.
    pub fn next<'a, C: Cost, E>(
        &'a mut self,
        errand: &'a mut Errand<'_, C>,
        last: Result<(), Error<E>>,
    ) -> Result<Action<'a, W, C>, Error<E>> {
        if let Err(error) = last.and_then(|()| self.advance(errand)) {
            errand.exchange = None;
            errand.step = self.after_failure(errand, error)?;
        }
        if errand.exchange.is_none() {
            errand.exchange = self.request(errand);
        }
        Ok(match (&errand.exchange, &mut self.check) {
            (Some((exchange, _)), _) => Action::Transact(self.link.turn(exchange)),
            (None, Some((stack, marks))) if errand.step == Step::Check => {
                let (graph, row) = (self.map.open_edges(), Row::new(errand.costs, errand.cutoff));
                Checker::new(graph, row, errand.sources, stack, marks)
                    .map_or_else(Action::Report, Action::Check)
            }
            _ => Action::End,
        })
    }

    pub fn errand_to_connect<'a, C: Cost>(&mut self) -> Errand<'a, C> {
        self.loaded = None;
        // Whoever asks for this is to hear of any trouble.
        Errand { restarts: RESTARTS, ..Errand::new(&[], &mut []) }
    }

    pub fn errand_for_path<'a, C: Cost>(
        &self,
        source: &'a [VertexId; 1],
        target: VertexId,
        slots: &'a mut [u32],
        memory: &'a mut [C],
    ) -> Result<Errand<'a, C>, minplus_core::Error> {
        [source[0], target]
            .iter()
            .try_for_each(|end| end.check(self.map.original.vertex_count()))?;
        Ok(Errand { path: Some((target, slots)), ..Errand::new(source, memory) })
    }

    /// The path that an errand has left in `slots`, or the walk that will find it in the row in `memory`.
    pub fn found<'a, C: Cost>(
        &'a self,
        source: VertexId,
        target: VertexId,
        found_edges: Option<usize>,
        memory: &'a [C],
        slots: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Found<'a, W, C>, minplus_core::Error> {
        let graph = self.map.open_edges();
        if let Some(count) = found_edges {
            return Path::along(graph, source, target, Buffer::Stack.take(slots, count)?)
                .map(Found::Path);
        }
        let row =
            Row::new(memory.get(..self.map.original.vertex_count()).unwrap_or_default(), None);
        Recovery::new(graph, row, source, target, slots, marks).map(Found::Row)
    }

    /// Moves on to the next step, if this one is done.
    fn advance<C: Cost, E>(&mut self, errand: &mut Errand<'_, C>) -> Result<(), Error<E>> {
        let count = match &mut errand.exchange {
            Some((exchange, count)) => match self.link.is_answered(exchange)? {
                true => *count,
                false => return Ok(()),
            },
            None => 0,
        };
        errand.exchange = None;
        errand.step = match errand.step {
            Step::Start => match self.loaded {
                None => Step::Greet,
                Some(capacity) => {
                    errand.capacity = capacity;
                    self.admit_weights::<C>(capacity, &mut self.map.unsent_slots())?;
                    self.once_loaded(errand)?
                }
            },
            Step::Greet => {
                let reply = self.link.reply(Capacity::PAYLOAD_BYTES);
                errand.capacity = Capacity::read(reply).ok_or(Error::BadReply)?;
                self.link.limit_frames(errand.capacity.frame_bytes);
                self.admit::<C>(errand.capacity).map(|()| Step::Begin)?
            }
            Step::Begin => self.write_from(errand, array::STARTS, 0),
            Step::Write(array, first) => self.write_from(errand, array, first.wrapping_add(count)),
            Step::Commit | Step::Change => {
                self.map.mark_sent(if errand.step == Step::Commit { usize::MAX } else { count });
                self.loaded = Some(errand.capacity);
                self.once_loaded(errand)?
            }
            Step::Search => self.read_from(errand, 0),
            Step::Read(first) => {
                self.take_costs(errand, first, count);
                self.read_from(errand, first.wrapping_add(count))
            }
            Step::Route => self.take_route(errand)?,
            Step::Hops(first) => self.take_hops(errand, first, count)?,
            Step::Check | Step::End => Step::End,
        };
        Ok(())
    }

    /// Where to go on from, unless the errand has failed.
    fn after_failure<C: Cost, E>(
        &mut self,
        errand: &mut Errand<'_, C>,
        error: Error<E>,
    ) -> Result<Step, Error<E>> {
        let statistics = &mut self.link.statistics;
        let count = match (&error, errand.step) {
            // A device need not know these two commands.
            (Error::Refused(status::MALFORMED), Step::Route) => {
                return Ok(self.first_search(errand)?);
            }
            (Error::Refused(status::MALFORMED), Step::Change) => {
                self.loaded = None;
                return Ok(Step::Begin);
            }
            (Error::Reset, _) => Some(&mut statistics.resets),
            (Error::Core(WrongRow(_)) | Error::Refused(_) | Error::BadReply, _) => {
                Some(&mut statistics.bad_replies)
            }
            // The device is not to blame, and keeps the graph.
            (Error::Core(_), _) | (Error::Capacity(_), Step::Start) => return Err(error),
            _ => None,
        };
        // Nothing is known of a device that failed, so it gets the graph afresh.
        self.loaded = None;
        let Some(count) = count else { return Err(error) };
        (*count, errand.restarts) = (count.wrapping_add(1), errand.restarts.wrapping_add(1));
        if errand.restarts <= RESTARTS { Ok(Step::Greet) } else { Err(error) }
    }

    /// Begins the request for the errand's step, if that has one.
    fn request<C: Cost>(&mut self, errand: &Errand<'_, C>) -> Option<(Exchange, usize)> {
        let Self { link, map, .. } = self;
        let Capacity { weight_bytes, cost_bytes, .. } = errand.capacity;
        let (in_reply, mut count) = (link.words_in_reply(cost_bytes), 0);
        let hops_in_reply = link.words_in_reply(4);
        let mut payload = link.payload();
        let (command, reply_bytes) = match errand.step {
            Step::Start | Step::Check | Step::End => return None,
            Step::Greet => (command::HELLO, Capacity::PAYLOAD_BYTES),
            Step::Begin => {
                payload.counts(&[map.original.vertex_count(), map.original.edge_count()]);
                (command::BEGIN, 0)
            }
            Step::Write(array, first) => {
                count = write(&mut payload, map, errand, array, first);
                (command::WRITE, 0)
            }
            Step::Commit => (command::COMMIT, 0),
            Step::Change => {
                for slot in map.unsent_slots().take(payload.room(weight_bytes.wrapping_add(8))) {
                    payload.counts(&[slot, map.head_for_device(slot) as usize]);
                    payload.word(map.weight_for_device::<C>(slot), weight_bytes);
                    count = count.wrapping_add(1);
                }
                (command::CHANGE, 0)
            }
            Step::Search => {
                // A cutoff that takes in saturated costs takes in any, however wide the device's are.
                let cutoff = errand.cutoff.filter(|&cutoff| cutoff < C::SATURATED);
                payload.word(cutoff.map_or(u64::MAX, C::into), 8);
                (command::SEARCH, 0)
            }
            Step::Read(first) => {
                let target = errand.picked.and_then(|targets| targets.get(first));
                count = target.map_or(errand.costs.len().wrapping_sub(first).min(in_reply), |_| 1);
                payload.counts(&[target.map_or(first, |target| target.index()), count]);
                (command::READ, count.wrapping_mul(cost_bytes))
            }
            Step::Route => {
                payload.counts(&[errand.source().index(), errand.path.as_ref()?.0.index()]);
                (command::ROUTE, ROUTE_BYTES)
            }
            Step::Hops(first) => {
                count = errand.found_edges?.wrapping_sub(first).min(hops_in_reply);
                payload.counts(&[first, count]);
                (command::HOPS, count.wrapping_mul(4))
            }
        };
        let payload_end = payload.end();
        Some((link.begin(command, payload_end, reply_bytes), count))
    }

    /// Whether the graph, with costs of type `C`, fits the device.
    fn admit<C: Cost>(&self, capacity: Capacity) -> Result<(), Shortfall> {
        let graph = self.map.original;
        Limit::Vertices.require(graph.vertex_count(), capacity.vertices)?;
        Limit::Edges.require(graph.edge_count(), capacity.edges)?;
        Limit::CostBytes.require(size_of::<C>(), capacity.cost_bytes)?;
        self.admit_weights::<C>(capacity, &mut (0..graph.edge_count()))
    }

    fn admit_weights<C: Cost>(
        &self,
        capacity: Capacity,
        slots: &mut dyn Iterator<Item = usize>,
    ) -> Result<(), Shortfall> {
        let heaviest = slots.map(|slot| self.map.weight_for_device::<C>(slot)).max().unwrap_or(0);
        let fitting = [1, 2, 4].into_iter().find(|&width| heaviest <= largest_word(width));
        Limit::WeightBytes.require(fitting.unwrap_or(8), capacity.weight_bytes)
    }

    /// The step that writes an array from `first` on, or what follows once it is full.
    fn write_from<C: Cost>(
        &self,
        errand: &Errand<'_, C>,
        mut array: usize,
        mut first: usize,
    ) -> Step {
        while first >= length(&self.map, errand, array) {
            match array {
                array::SOURCES => return Step::Search,
                array::WEIGHTS => return Step::Commit,
                _ => (array, first) = (array.wrapping_add(1), 0),
            }
        }
        Step::Write(array, first)
    }

    fn once_loaded<C: Cost>(
        &self,
        errand: &mut Errand<'_, C>,
    ) -> Result<Step, minplus_core::Error> {
        if self.map.unsent_slots().next().is_some() {
            Ok(Step::Change)
        } else if errand.path.is_some() && self.check.is_none() {
            // Only a row can show that a path is the cheapest, so a host that checks does not ask.
            Ok(Step::Route)
        } else {
            self.first_search(errand)
        }
    }

    fn first_search<C: Cost>(
        &self,
        errand: &mut Errand<'_, C>,
    ) -> Result<Step, minplus_core::Error> {
        if errand.path.is_some() {
            let memory = core::mem::take(&mut errand.costs);
            errand.costs = Buffer::Results.take(memory, self.map.original.vertex_count())?;
        }
        errand.costs.fill(C::UNREACHABLE);
        (errand.searched, errand.found_edges) = (0, None);
        Ok(self.next_search(errand))
    }

    /// The cost from the nearest source is the least of those from the nearest of each batch.
    fn next_search<C: Cost>(&self, errand: &mut Errand<'_, C>) -> Step {
        if !errand.batch().is_empty() {
            return Step::Write(array::SOURCES, 0);
        }
        // The checker ignores what lies past the cutoff, so the device could put anything there.
        if let Some(cutoff) = errand.cutoff {
            let past = errand.costs.iter_mut().filter(|cost| **cost > cutoff);
            past.for_each(|cost| *cost = C::UNREACHABLE);
        }
        if errand.sources.is_empty() { Step::End } else { Step::Check }
    }

    fn read_from<C: Cost>(&self, errand: &mut Errand<'_, C>, first: usize) -> Step {
        if first < errand.costs.len() {
            return Step::Read(first);
        }
        errand.searched = errand.searched.wrapping_add(errand.batch().len());
        self.next_search(errand)
    }

    /// Lowers so many costs, from `first` on, to those in the reply.
    fn take_costs<C: Cost>(&self, errand: &mut Errand<'_, C>, first: usize, count: usize) {
        let width = errand.capacity.cost_bytes;
        let (mut reply, unreachable) =
            (self.link.reply(count.wrapping_mul(width)), largest_word(width));
        for cost in errand.costs.iter_mut().skip(first).take(count) {
            if let Some(word) = reply.word(width).filter(|&word| word != unreachable) {
                *cost = C::saturating_from(word).min(*cost);
            }
        }
    }

    fn take_route<C: Cost, E>(&self, errand: &mut Errand<'_, C>) -> Result<Step, Error<E>> {
        let mut reply = self.link.reply(ROUTE_BYTES);
        let (cost, count) = reply.word(8).zip(reply.count()).ok_or(Error::BadReply)?;
        let (target, slots) = errand.path.as_mut().ok_or(Error::BadReply)?;
        if cost == largest_word(errand.capacity.cost_bytes) {
            return Err(Unreachable(*target).into());
        } else if C::saturating_from(cost) == C::SATURATED {
            return Err(Saturated(*target).into());
        } else if count >= self.map.original.vertex_count() {
            return Err(Error::BadReply);
        }
        Buffer::Stack.take(slots, count)?;
        (errand.found_edges, errand.found_cost) = (Some(count), C::saturating_from(cost));
        self.take_hops(errand, 0, 0)
    }

    /// Keeps so many slots of the reply, from `first` on. Once all have come, they must be a path
    /// of the cost that the device gave.
    fn take_hops<C: Cost, E>(
        &self,
        errand: &mut Errand<'_, C>,
        first: usize,
        count: usize,
    ) -> Result<Step, Error<E>> {
        let source = errand.source();
        let (target, slots) = errand.path.as_mut().ok_or(Error::BadReply)?;
        let slots = Buffer::Stack.take(slots, errand.found_edges.unwrap_or(0))?;
        let mut reply = self.link.reply(count.wrapping_mul(4));
        slots
            .iter_mut()
            .skip(first)
            .zip(core::iter::from_fn(|| reply.u32()))
            .for_each(|(slot, read)| *slot = read);
        match first.wrapping_add(count) {
            next if next < slots.len() => Ok(Step::Hops(next)),
            _ => match Path::<W, C>::along(self.map.open_edges(), source, *target, slots) {
                Ok(path) if path.cost() == errand.found_cost => Ok(Step::End),
                _ => Err(Error::BadReply),
            },
        }
    }
}

fn length<W: Weight, C: Cost>(map: &Map<'_, W>, errand: &Errand<'_, C>, array: usize) -> usize {
    match array {
        array::STARTS => map.original.vertex_count(),
        array::SOURCES => errand.batch().len(),
        _ => map.original.edge_count(),
    }
}

/// Fills a `WRITE` with the items of an array from `first` on, and tells how many it has.
fn write<W: Weight, C: Cost>(
    payload: &mut Writer<'_>,
    map: &Map<'_, W>,
    errand: &Errand<'_, C>,
    array: usize,
    first: usize,
) -> usize {
    payload.counts(&[array, first]);
    let width = if array == array::WEIGHTS { errand.capacity.weight_bytes } else { 4 };
    let count = length(map, errand, array).wrapping_sub(first).min(payload.room(width));
    for at in first..first.wrapping_add(count) {
        let item = match array {
            array::STARTS => map.original.starts().get(at).map_or(0, |&start| start.into()),
            array::HEADS => map.head_for_device(at).into(),
            array::WEIGHTS => map.weight_for_device::<C>(at),
            _ => errand.batch().get(at).map_or(0, |source| source.0.into()),
        };
        payload.word(item, width);
    }
    count
}
