//! The device's end of the link: which requests it carries out, and what it replies.

use minplus_core::{Cost, Graph, VertexId, Weight};

use super::wire::{Direction, Frame, OVERHEAD, Reader, Tag, Writer, array, command, status};
use super::{Capacity, PROTOCOL_VERSION};

/// The status that refuses a request.
type Refusal = u8;

/// Where an uploaded graph is kept.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Store<'a, W> {
    pub offsets: &'a mut [u32],
    pub heads: &'a mut [u32],
    pub weights: &'a mut [W],
}

impl<W: Weight> Store<'_, W> {
    pub fn graph(&self, [vertices, edges]: [usize; 2]) -> Option<Graph<'_, W>> {
        let offsets = self.offsets.get(..=vertices)?;
        Graph::new(offsets, self.heads.get(..edges)?, self.weights.get(..edges)?).ok()
    }
}

/// What a device holds. Each stage comes after those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) enum Stage {
    Fresh,
    Greeted,
    Loading,
    /// The graph is whole, but is not lent until the host asks something of it.
    Changing,
    Ready,
    Searching,
    Solved,
    /// Solved, and the path has been found too.
    Routed,
}

/// All of a device but its graph, so that it can go on while a dispatcher borrows that.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Endpoint<'a, C> {
    pub capacity: Capacity,
    pub stage: Stage,
    /// The graph's numbers of vertices and edges.
    pub size: [usize; 2],
    pub cutoff: Option<C>,
    pub sources: &'a mut [VertexId],
    pub row: &'a mut [C],
    /// The target, if the search is for a path.
    pub target: Option<VertexId>,
    /// A recovery's stack and marks, if the device finds paths.
    pub walk: Option<(&'a mut [u32], &'a mut [bool])>,
    /// The edges of the path that was found, whose slots the stack begins with.
    path_edges: usize,
    /// The bytes of a `CHANGE` that came while the graph was lent. They wait in the frame, past the reply.
    waiting_bytes: usize,
    /// How many entries of each [`array`] have been written.
    filled: [usize; 4],
    /// The last request that was carried out.
    last: Tag,
    frame: &'a mut [u8],
    reply_bytes: usize,
}

impl<'a, C: Cost> Endpoint<'a, C> {
    pub fn new(
        capacity: Capacity,
        sources: &'a mut [VertexId],
        row: &'a mut [C],
        frame: &'a mut [u8],
    ) -> Self {
        let mut endpoint = Self {
            capacity,
            stage: Stage::Fresh,
            size: [0; 2],
            cutoff: None,
            sources,
            row,
            target: None,
            walk: None,
            path_edges: 0,
            waiting_bytes: 0,
            filled: [0; 4],
            last: Tag::default(),
            frame,
            reply_bytes: 0,
        };
        endpoint.reset();
        endpoint
    }

    pub fn reset(&mut self) {
        self.stage = Stage::Fresh;
        // No request has this tag. The frame only shows a host which of its polls were taken.
        self.answer(Tag::default(), status::RESET);
    }

    pub fn reply(&self) -> &[u8] {
        self.frame.get(..self.reply_bytes).unwrap_or_default()
    }

    pub fn source_count(&self) -> usize {
        self.filled[array::SOURCES]
    }

    /// Deals with the bytes of one transaction. `store` is `None` while the graph is lent out.
    pub fn receive<W: Weight>(&mut self, bytes: &[u8], store: Option<&mut Store<'_, W>>) {
        let Some(Frame { version, tag, payload, .. }) = Frame::open(Direction::Request, bytes)
        else {
            return;
        };
        if version != PROTOCOL_VERSION {
            self.stage = Stage::Fresh;
            return self.answer(tag, status::VERSION);
        }
        if tag.command != command::HELLO {
            if self.stage == Stage::Fresh {
                return self.answer(tag, status::RESET);
            }
            // A repeat already has its reply, and nobody waits for that of an older request.
            if tag.sequence.wrapping_sub(self.last.sequence).cast_signed() <= 0 {
                return;
            }
        }
        if self.stage == Stage::Searching {
            self.stage = Stage::Ready;
        }
        self.last = tag;
        if let Err(refusal) = self.carry_out(payload, store) {
            self.answer(tag, refusal);
        }
    }

    /// Makes the changes that had to wait for the graph.
    pub fn catch_up<W: Weight>(&mut self, store: &mut Store<'_, W>) {
        let bytes = core::mem::take(&mut self.waiting_bytes);
        let waiting = self.frame.get(OVERHEAD..).and_then(|rest| rest.get(..bytes));
        let mut changes =
            Reader(waiting.filter(|_| self.stage == Stage::Changing).unwrap_or_default());
        while let Some((slot, head, weight)) = next_change(&mut changes, self.size)
            && let Some(edge) = store.heads.get_mut(slot).zip(store.weights.get_mut(slot))
        {
            (*edge.0, *edge.1) = (head, weight);
        }
    }

    /// Replaces the reply to `ROUTE`, now that it has ended with this cost and a path of so many edges.
    pub fn end_route(&mut self, cost: C, edges: usize) {
        (self.stage, self.path_edges) = (Stage::Routed, edges);
        let mut reply = Writer::new(self.frame);
        reply.word(cost.into(), 8);
        reply.counts(&[edges]);
        self.reply_bytes = reply.seal(Direction::Reply, self.last, status::DONE);
    }

    /// Replaces the reply to a search, now that it has ended.
    pub fn end_search(&mut self, is_solved: bool) {
        self.stage = if is_solved { Stage::Solved } else { Stage::Ready };
        self.answer(self.last, if is_solved { status::DONE } else { status::FAILED });
    }

    fn answer(&mut self, tag: Tag, status: u8) {
        self.reply_bytes = Writer::new(self.frame).seal(Direction::Reply, tag, status);
    }

    fn carry_out<W: Weight>(
        &mut self,
        payload: Reader<'_>,
        store: Option<&mut Store<'_, W>>,
    ) -> Result<(), Refusal> {
        // A session that has closed still has the graph as it was, and can do nothing with it.
        require(
            store.is_some() || self.stage != Stage::Changing || self.last.command == command::HELLO,
            status::RESET,
        )?;
        match self.last.command {
            command::HELLO => return self.hello(payload),
            command::READ => return self.read(payload),
            command::HOPS => return self.hops(payload),
            command::CHANGE => self.change(payload, store)?,
            command::ROUTE => self.route(payload)?,
            command::BEGIN => self.begin(payload)?,
            command::WRITE => self.write(payload, store)?,
            command::COMMIT => self.commit(payload, store)?,
            command::SEARCH => self.search(payload)?,
            _ => return Err(status::MALFORMED),
        }
        let status = if self.stage == Stage::Searching { status::BUSY } else { status::DONE };
        self.answer(self.last, status);
        Ok(())
    }

    fn hello(&mut self, payload: Reader<'_>) -> Result<(), Refusal> {
        let [] = payload.counts().ok_or(status::MALFORMED)?;
        self.stage = Stage::Greeted;
        let mut reply = Writer::new(self.frame);
        self.capacity.write(&mut reply);
        self.reply_bytes = reply.seal(Direction::Reply, self.last, status::DONE);
        Ok(())
    }

    fn begin(&mut self, payload: Reader<'_>) -> Result<(), Refusal> {
        let [vertices, edges] = payload.counts().ok_or(status::MALFORMED)?;
        let fits = vertices <= self.capacity.vertices && edges <= self.capacity.edges;
        require(fits, status::TOO_LARGE)?;
        (self.stage, self.size, self.filled) = (Stage::Loading, [vertices, edges], [0; 4]);
        Ok(())
    }

    fn write<W: Weight>(
        &mut self,
        mut payload: Reader<'_>,
        store: Option<&mut Store<'_, W>>,
    ) -> Result<(), Refusal> {
        let (array, first) = payload.count().zip(payload.count()).ok_or(status::MALFORMED)?;
        let filled = self.filled.get_mut(array).ok_or(status::MALFORMED)?;
        let [vertices, edges] = self.size;
        let mut chunk = Chunk { payload, first, filled };
        if array == array::SOURCES {
            require(self.stage >= Stage::Changing, status::RESET)?;
            self.stage = Stage::Ready;
            let vertex = |word| Some(VertexId(word as u32)).filter(|id| id.index() < vertices);
            return chunk.put(Some(self.sources), vertex);
        }
        let store = store.filter(|_| self.stage == Stage::Loading).ok_or(status::RESET)?;
        let ids = match array {
            array::STARTS => store.offsets.get_mut(..vertices),
            array::HEADS => store.heads.get_mut(..edges),
            _ => return chunk.put(store.weights.get_mut(..edges), |word| W::try_from(word).ok()),
        };
        chunk.put(ids, |word| Some(word as u32))
    }

    fn commit<W: Weight>(
        &mut self,
        payload: Reader<'_>,
        store: Option<&mut Store<'_, W>>,
    ) -> Result<(), Refusal> {
        let [] = payload.counts().ok_or(status::MALFORMED)?;
        let store = store.filter(|_| self.stage == Stage::Loading).ok_or(status::RESET)?;
        let [vertices, edges] = self.size;
        *store.offsets.get_mut(vertices).ok_or(status::TOO_LARGE)? = edges as u32;
        let is_whole = self.filled == [vertices, edges, edges, 0];
        require(is_whole && store.graph(self.size).is_some(), status::BAD_GRAPH)?;
        self.stage = Stage::Ready;
        Ok(())
    }

    fn search(&mut self, mut payload: Reader<'_>) -> Result<(), Refusal> {
        let cutoff = payload.word(8).filter(|_| payload.0.is_empty()).ok_or(status::MALFORMED)?;
        require(self.stage >= Stage::Changing, status::RESET)?;
        self.cutoff = Some(C::saturating_from(cutoff)).filter(|&cutoff| cutoff < C::SATURATED);
        (self.stage, self.target) = (Stage::Searching, None);
        Ok(())
    }

    /// Makes all the changes, or none.
    fn change<W: Weight>(
        &mut self,
        payload: Reader<'_>,
        store: Option<&mut Store<'_, W>>,
    ) -> Result<(), Refusal> {
        require(self.stage >= Stage::Changing, status::RESET)?;
        let mut unread = Reader(payload.0);
        while !unread.0.is_empty() {
            next_change::<W>(&mut unread, self.size).ok_or(status::MALFORMED)?;
        }
        let room = self.frame.get_mut(OVERHEAD..).and_then(|rest| rest.get_mut(..payload.0.len()));
        room.ok_or(status::MALFORMED)?
            .iter_mut()
            .zip(payload.0)
            .for_each(|(copy, &byte)| *copy = byte);
        (self.stage, self.waiting_bytes) = (Stage::Changing, payload.0.len());
        store.into_iter().for_each(|store| self.catch_up(store));
        Ok(())
    }

    fn route(&mut self, payload: Reader<'_>) -> Result<(), Refusal> {
        let [source, target] =
            payload.counts().filter(|_| self.walk.is_some()).ok_or(status::MALFORMED)?;
        require(self.stage >= Stage::Changing, status::RESET)?;
        let [vertices, _] = self.size;
        let only = self.sources.first_mut().filter(|_| source.max(target) < vertices);
        *only.ok_or(status::MALFORMED)? = VertexId(source as u32);
        (self.filled[array::SOURCES], self.cutoff) = (1, None);
        (self.stage, self.target) = (Stage::Searching, Some(VertexId(target as u32)));
        Ok(())
    }

    fn hops(&mut self, payload: Reader<'_>) -> Result<(), Refusal> {
        let ([first, count], (stack, _)) =
            payload.counts().zip(self.walk.as_ref()).ok_or(status::MALFORMED)?;
        require(self.stage == Stage::Routed, status::RESET)?;
        self.reply_bytes =
            reply_with(self.frame, self.last, stack.get(first..self.path_edges), count)?;
        Ok(())
    }

    fn read(&mut self, payload: Reader<'_>) -> Result<(), Refusal> {
        let [first, count] = payload.counts().ok_or(status::MALFORMED)?;
        require(self.stage >= Stage::Solved, status::RESET)?;
        let [vertices, _] = self.size;
        self.reply_bytes = reply_with(self.frame, self.last, self.row.get(first..vertices), count)?;
        Ok(())
    }
}

/// Makes a reply of the first so many `words`, and tells its length.
fn reply_with<T: Weight>(
    frame: &mut [u8],
    tag: Tag,
    words: Option<&[T]>,
    count: usize,
) -> Result<usize, Refusal> {
    let mut reply = Writer::new(frame);
    let words =
        words.and_then(|rest| rest.get(..count)).filter(|_| count <= reply.room(size_of::<T>()));
    for &word in words.ok_or(status::MALFORMED)? {
        reply.word(word.into(), size_of::<T>());
    }
    Ok(reply.seal(Direction::Reply, tag, status::DONE))
}

/// A slot, with its new head and weight, if they suit a graph of this size.
fn next_change<W: Weight>(
    changes: &mut Reader<'_>,
    [vertices, edges]: [usize; 2],
) -> Option<(usize, u32, W)> {
    let (slot, head, weight) = (changes.count()?, changes.count()?, changes.word(size_of::<W>())?);
    (slot < edges && head < vertices).then_some((slot, head as u32, W::try_from(weight).ok()?))
}

fn require(holds: bool, refusal: Refusal) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal) }
}

/// The items of one `WRITE`.
struct Chunk<'a, 'b> {
    payload: Reader<'a>,
    first: usize,
    filled: &'b mut usize,
}

impl Chunk<'_, '_> {
    /// Stores the items in `array`, which then ends with them. No gap may come before them.
    fn put<T>(
        &mut self,
        array: Option<&mut [T]>,
        item_of: impl Fn(u64) -> Option<T>,
    ) -> Result<(), Refusal> {
        require(self.first <= *self.filled, status::MALFORMED)?;
        *self.filled = self.first;
        let array = array.unwrap_or_default();
        while !self.payload.0.is_empty() {
            let item = self.payload.word(size_of::<T>()).and_then(&item_of);
            let (entry, item) = array.get_mut(*self.filled).zip(item).ok_or(status::MALFORMED)?;
            (*entry, *self.filled) = (item, self.filled.wrapping_add(1));
        }
        Ok(())
    }
}
