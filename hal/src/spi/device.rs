//! The accelerator's side, which serves any dispatcher and leaves the SPI peripheral to its owner.

use core::ops::ControlFlow;

use minplus_core::{Cost, Graph, Recovery, Row, VertexId, Weight};

use super::endpoint::{Endpoint, Stage, Store};
use super::wire::LEAST_FRAME_BYTES;
use super::{Capacity, Limit, Shortfall};
use crate::{Dispatcher, Query, for_each_row};

/// The memory that a [`Device`] borrows. Its lengths are the capacity that the device announces,
/// and its contents do not matter.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Memory<'a, W, C> {
    /// An entry for each vertex, and one more.
    pub offsets: &'a mut [u32],
    /// An entry for each edge.
    pub heads: &'a mut [u32],
    /// An entry for each edge.
    pub weights: &'a mut [W],
    /// An entry for each vertex.
    pub row: &'a mut [C],
    /// An entry for each source of one search: at least one.
    pub sources: &'a mut [VertexId],
    /// Room for a reply: at least 64 bytes. The buffer that receives requests must be as long.
    pub frame: &'a mut [u8],
}

/// The device's end of the protocol. It does no input or output: in every transaction its owner
/// shifts out [`reply`](Self::reply), and then hands what came in to [`receive`](Self::receive).
///
/// Once the host has uploaded a graph, a [`Session`] lends it, for a dispatcher to be made of it.
///
/// ```
/// use minplus_core::{Error, QueueSearch, QueueSlot};
/// use minplus_hal::CpuLoop;
/// use minplus_hal::spi::Device;
///
/// /// `transact` waits for one transaction, and returns how many bytes came in.
/// fn serve(
///     mut device: Device<'_, u16, u32>,
///     mut transact: impl FnMut(&[u8], &mut [u8; 256]) -> usize,
/// ) -> Result<(), Error> {
///     let (mut costs, mut queue) = ([0; 1000], [QueueSlot::<u16>::EMPTY; 1000]);
///     let mut request = [0; 256];
///     loop {
///         if let Some(mut session) = device.session() {
///             let search = QueueSearch::new(session.graph(), &mut costs, &mut queue)?;
///             let mut dispatcher = CpuLoop::new(search, &mut []);
///             while session.is_open() {
///                 let length = transact(session.reply(), &mut request);
///                 session.receive(&request[..length]);
///                 session.work(&mut dispatcher)?;
///             }
///         }
///         let length = transact(device.reply(), &mut request);
///         device.receive(&request[..length]);
///     }
/// }
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Device<'a, W, C> {
    endpoint: Endpoint<'a, C>,
    store: Store<'a, W>,
}

impl<'a, W: Weight, C: Cost> Device<'a, W, C> {
    /// A device as it is after a reset, with no graph.
    ///
    /// # Errors
    /// If `memory` has no room for a vertex, for a source or for a frame of 64 bytes.
    pub fn new(memory: Memory<'a, W, C>) -> Result<Self, Shortfall> {
        let Memory { offsets, heads, weights, row, sources, frame } = memory;
        let capacity = Capacity {
            vertices: offsets.len().saturating_sub(1).min(row.len()),
            edges: heads.len().min(weights.len()),
            sources: sources.len(),
            frame_bytes: frame.len(),
            weight_bytes: size_of::<W>(),
            cost_bytes: size_of::<C>(),
        };
        Limit::Vertices.require(1, capacity.vertices)?;
        Limit::Sources.require(1, capacity.sources)?;
        Limit::FrameBytes.require(LEAST_FRAME_BYTES, capacity.frame_bytes)?;
        let endpoint = Endpoint::new(capacity, sources, row, frame);
        Ok(Self { endpoint, store: Store { offsets, heads, weights } })
    }

    /// Lets a host ask for a path alone, and not the row that it is found in. `stack` and `marks` need
    /// an entry for each vertex of the device's capacity.
    ///
    /// # Errors
    /// If either has fewer.
    pub fn with_paths(
        mut self,
        stack: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Self, Shortfall> {
        Limit::Vertices.require(self.endpoint.capacity.vertices, stack.len().min(marks.len()))?;
        self.endpoint.walk = Some((stack, marks));
        Ok(self)
    }

    /// Forgets the host and its graph, as a loss of power would.
    pub fn reset(&mut self) {
        self.endpoint.reset();
    }

    /// What to shift out in the next transaction. Any bytes may follow it.
    pub fn reply(&self) -> &[u8] {
        self.endpoint.reply()
    }

    /// Takes the bytes that one transaction shifted in. All but an intact request are ignored.
    pub fn receive(&mut self, bytes: &[u8]) {
        self.endpoint.catch_up(&mut self.store);
        self.endpoint.receive(bytes, Some(&mut self.store));
    }

    /// Whether the host is waiting for [`Session::work`].
    pub fn has_work(&self) -> bool {
        self.endpoint.stage == Stage::Searching
    }

    /// Lends the graph, if the host has uploaded one. This takes a pass over it.
    pub fn session(&mut self) -> Option<Session<'_, 'a, W, C>> {
        if self.endpoint.stage < Stage::Ready {
            return None;
        }
        let graph = self.store.graph(self.endpoint.size)?;
        Some(Session { endpoint: &mut self.endpoint, graph })
    }
}

/// A [`Device`] for as long as it holds one graph.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Session<'s, 'a, W, C> {
    endpoint: &'s mut Endpoint<'a, C>,
    graph: Graph<'s, W>,
}

impl<'s, W: Weight, C: Cost> Session<'s, '_, W, C> {
    /// The graph that the host uploaded.
    pub const fn graph(&self) -> Graph<'s, W> {
        self.graph
    }

    /// Whether the host still means this graph, unchanged. If not, go back to the device for the next.
    pub fn is_open(&self) -> bool {
        self.endpoint.stage >= Stage::Ready
    }

    /// As [`Device::reply`].
    pub fn reply(&self) -> &[u8] {
        self.endpoint.reply()
    }

    /// As [`Device::receive`].
    pub fn receive(&mut self, bytes: &[u8]) {
        self.endpoint.receive::<W>(bytes, None);
    }

    /// Does the search that the host is waiting for, if there is one, on a dispatcher that is
    /// bound to [`graph`](Self::graph). Transactions may go unserved meanwhile.
    ///
    /// # Errors
    /// The dispatcher's. The host is told that the search failed, and the session goes on.
    pub fn work<D: Dispatcher<C> + ?Sized>(&mut self, dispatcher: &mut D) -> Result<(), D::Error> {
        let endpoint = &mut *self.endpoint;
        if endpoint.stage != Stage::Searching {
            return Ok(());
        }
        let sources = endpoint.sources.get(..endpoint.source_count()).unwrap_or_default();
        let mut query = Query::new(sources);
        (query.cutoff, query.nearest) = (endpoint.cutoff, sources.len() != 1);

        let kept = endpoint.row.get_mut(..self.graph.vertex_count()).unwrap_or_default();
        let mut is_solved = false;
        let mut keep = for_each_row(|_, row| {
            is_solved = row.words().len() == kept.len();
            kept.iter_mut().zip(row.words()).for_each(|(copy, &cost)| *copy = cost);
            ControlFlow::Continue(())
        });
        let result = dispatcher.dispatch(&query, &mut keep);
        drop(keep);
        endpoint.end_search(is_solved && result.is_ok());
        if let Some(target) = endpoint.target.filter(|_| endpoint.stage == Stage::Solved) {
            match self.route_to(target) {
                Some((cost, edges)) => self.endpoint.end_route(cost, edges),
                None => self.endpoint.end_search(false),
            }
        }
        result.map(drop)
    }

    /// The target's cost in the row, and the edges of its path, whose slots are left in the stack. A cost
    /// that is not exact has none. `None` if the row is wrong.
    fn route_to(&mut self, target: VertexId) -> Option<(C, usize)> {
        let Endpoint { sources, row, walk, .. } = &mut *self.endpoint;
        let (row, (stack, marks)) = (row.get(..self.graph.vertex_count())?, walk.as_mut()?);
        let cost = *row.get(target.index())?;
        if cost >= C::SATURATED {
            return Some((cost, 0));
        }
        let recovery =
            Recovery::new(self.graph, Row::new(row, None), *sources.first()?, target, stack, marks);
        Some((cost, recovery.ok()?.finish().ok()?.edge_count()))
    }
}
