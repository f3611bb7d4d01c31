//! The memory of both ends, graphs, and the rows that they should agree on.

use std::ops::ControlFlow;

use fastrand::Rng;
use minplus_core::{Cost, Graph, GraphBuf, KernelSearch, VertexId, Weight};
use minplus_hal::spi::{Device, Memory, SpiDispatcher};
use minplus_hal::{Dispatcher, Outcome, Query, RoundLoop, for_each_row};

use crate::bus::{Bus, Chip, Peer};

pub struct DeviceRam<W, C> {
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<W>,
    row: Vec<C>,
    pub sources: Vec<VertexId>,
    pub frame: Vec<u8>,
    pub finds_paths: bool,
    stack: Vec<u32>,
    marks: Vec<bool>,
}

impl<W: Weight, C: Cost> DeviceRam<W, C> {
    /// With the least frame, so that even a small graph takes several.
    pub fn new(vertices: usize, edges: usize) -> Self {
        Self {
            offsets: vec![7; vertices + 1],
            heads: vec![7; edges],
            weights: vec![W::one(); edges],
            row: vec![C::ZERO; vertices],
            sources: vec![VertexId(0); 3],
            frame: vec![0; 64],
            finds_paths: true,
            stack: vec![7; vertices],
            marks: vec![true; vertices],
        }
    }

    pub fn memory(&mut self) -> Memory<'_, W, C> {
        let Self { offsets, heads, weights, row, sources, frame, .. } = self;
        Memory { offsets, heads, weights, row, sources, frame }
    }

    pub fn chip(&mut self) -> Chip<'_, W, C> {
        let Self { offsets, heads, weights, row, sources, frame, finds_paths, stack, marks } = self;
        let device = Device::new(Memory { offsets, heads, weights, row, sources, frame }).unwrap();
        Chip::new(if *finds_paths { device.with_paths(stack, marks).unwrap() } else { device })
    }
}

pub struct HostRam<C> {
    pub words: Vec<C>,
    stack: Vec<u32>,
    marks: Vec<bool>,
}

impl<C: Cost> HostRam<C> {
    pub fn new(vertices: usize, targets: usize) -> Self {
        let words = vec![C::ZERO; vertices + targets];
        Self { words, stack: vec![0; vertices], marks: vec![true; vertices] }
    }

    pub fn host<'a, P: Peer, W: Weight>(
        &'a mut self,
        bus: &'a Bus<P>,
        graph: Graph<'a, W>,
        is_checked: bool,
    ) -> SpiDispatcher<'a, &'a Bus<P>, &'a Bus<P>, W, C> {
        let host = SpiDispatcher::new(bus, bus, graph, &mut self.words);
        if is_checked { host.checked(&mut self.stack, &mut self.marks).unwrap() } else { host }
    }
}

pub type Map = GraphBuf<u16, 200, 600>;

/// A graph with free edges, and some so heavy that 16-bit costs saturate.
pub fn random_map(rng: &mut Rng, vertices: u32, edges: usize) -> Map {
    let edge = |_| {
        let weight = [0, rng.u16(..20), rng.u16(..20), rng.u16(..)][rng.usize(..4)];
        (rng.u32(..vertices), rng.u32(..vertices), weight)
    };
    GraphBuf::from_edges(vertices as usize, &(0..edges).map(edge).collect::<Vec<_>>()).unwrap()
}

/// The rows that a query handed over, and how it ended.
pub fn attempt<C: Cost, D: Dispatcher<C>>(
    dispatcher: &mut D,
    query: &Query<'_, C>,
) -> (Vec<Vec<C>>, Result<Outcome, D::Error>) {
    let mut rows = Vec::new();
    let result = dispatcher.dispatch(
        query,
        &mut for_each_row(|index, row| {
            assert_eq!(index, rows.len());
            rows.push(row.words().to_vec());
            ControlFlow::Continue(())
        }),
    );
    (rows, result)
}

pub fn rows<C: Cost, D: Dispatcher<C>>(
    dispatcher: &mut D,
    query: &Query<'_, C>,
) -> Result<Vec<Vec<C>>, D::Error> {
    let (rows, result) = attempt(dispatcher, query);
    assert_eq!(result?, Outcome::Complete);
    Ok(rows)
}

/// By the two kernels, where the device uses the queue.
pub fn expected<W: Weight, C: Cost>(graph: Graph<'_, W>, query: &Query<'_, C>) -> Vec<Vec<C>> {
    let count = graph.vertex_count();
    let (mut mask, mut costs) = (vec![false; count], vec![C::ZERO; count]);
    let (mut updating, mut memory) = (costs.clone(), vec![C::ZERO; count + query.column_count(0)]);
    let kernels = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating).unwrap();
    rows(&mut RoundLoop::new(kernels, &mut memory).unwrap(), query).unwrap()
}
