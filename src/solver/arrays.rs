//! A graph's arrays, owned, with weights as narrow as they can be.

use super::{SolverError, check_memory};
use crate::{AnyGraph, Error, Graph, Weight};

/// The counts that decide how a list of edges is stored.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub edge_count: usize,
    /// One more than the largest vertex named.
    pub vertex_count: u64,
    pub heaviest: u64,
}

impl Extent {
    pub fn of(edges: impl Iterator<Item = (u32, u32, u64)>) -> Self {
        edges.fold(Self::default(), |so_far, (tail, head, weight)| Self {
            edge_count: so_far.edge_count + 1,
            vertex_count: so_far.vertex_count.max(u64::from(tail.max(head)) + 1),
            heaviest: so_far.heaviest.max(weight),
        })
    }
}

pub(super) struct Arrays {
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Weights,
    ids: Vec<u32>,
}

/// Searches are bound by memory, so narrow weights make them faster.
enum Weights {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    U64(Vec<u64>),
}

impl Arrays {
    /// Groups `edges` by tail. `id_of` gives the id of the edge at each position.
    pub fn new(
        edges: impl Iterator<Item = (u32, u32, u64)> + Clone,
        extent: Extent,
        id_of: impl Fn(u32) -> u32,
    ) -> Result<Self, SolverError> {
        let Extent { edge_count, vertex_count, heaviest } = extent;
        if vertex_count.max(edge_count as u64) >= u32::MAX.into() {
            return Err(Error::TooManyIds.into());
        }
        check_memory("the graph", 4 * u128::from(vertex_count) + 9 * edge_count as u128)?;
        let mut arrays = Self {
            offsets: vec![0; vertex_count as usize + 1],
            heads: vec![0; edge_count],
            weights: Weights::U8(Vec::new()),
            ids: vec![0; edge_count],
        };
        arrays.weights = match heaviest {
            0..=0xff => Weights::U8(arrays.arrange(edges, |weight| weight as u8)?),
            0x100..=0xffff => Weights::U16(arrays.arrange(edges, |weight| weight as u16)?),
            0x1_0000..=0xffff_ffff => Weights::U32(arrays.arrange(edges, |weight| weight as u32)?),
            _ => Weights::U64(arrays.arrange(edges, |weight| weight)?),
        };
        arrays.ids.iter_mut().for_each(|id| *id = id_of(*id));
        Ok(arrays)
    }

    fn arrange<W: Weight>(
        &mut self,
        edges: impl Iterator<Item = (u32, u32, u64)> + Clone,
        narrow: impl Fn(u64) -> W + Copy,
    ) -> Result<Vec<W>, Error> {
        let mut weights = vec![narrow(0); self.heads.len()];
        let (end, starts) = self.offsets.split_last_mut().expect("there is always an end");
        *end = self.heads.len() as u32;
        let edges = edges.map(move |(tail, head, weight)| (tail, head, narrow(weight)));
        Graph::arrange(edges, starts, &mut self.heads, &mut weights, &mut self.ids)?;
        Ok(weights)
    }

    pub fn graph(&self) -> Result<AnyGraph<'_>, Error> {
        match &self.weights {
            Weights::U8(weights) => self.with(weights),
            Weights::U16(weights) => self.with(weights),
            Weights::U32(weights) => self.with(weights),
            Weights::U64(weights) => self.with(weights),
        }
    }

    fn with<'a, W: Weight>(&'a self, weights: &'a [W]) -> Result<AnyGraph<'a>, Error> {
        Ok(Graph::new(&self.offsets, &self.heads, weights)?.with_edge_ids(&self.ids)?.into())
    }
}
