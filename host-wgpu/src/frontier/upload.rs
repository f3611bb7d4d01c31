//! The graph as the frontier's shaders read it: hubs split, edges packed, and cut into bindings.

use std::ops::Range;
use std::sync::atomic::AtomicU64;

use minplus_core::{AnyGraph, Graph, VertexId, Weight};
use minplus_host::arcs::AnyArcs;
use minplus_host::memory::{Grow, collect, with_capacity};

use crate::Error;
use crate::buffer::Buffer;
use crate::error::no_room;
use crate::link::{Binding, Link};
use crate::shaders::{Width, split, structs};

/// The most edges that one invocation relaxes. A vertex with more gets free edges to a tree of
/// *helper* vertices, which share its edges out.
const MOST_DEGREE: usize = 32;
/// The most bytes in a shard, however large a binding is, since the host holds one twice over.
const MOST_SHARD_BYTES: u64 = 256 << 20;
/// Enough for a mean within a few hundredths, which only sets the pace of the threshold.
const WEIGHT_SAMPLES: usize = 4096;

pub(crate) struct DeviceGraph {
    /// Helpers are numbered after the graph's own vertices.
    pub with_helpers: usize,
    /// The most edges of any vertex, once hubs are split.
    pub most_degree: usize,
    pub edge_words: usize,
    pub shards: Vec<Shard>,
    /// A weight that is usual here, whatever a few very heavy edges weigh.
    pub usual_weight: f32,
    /// How many rounds the last batch took. The next will take about as many.
    pub expected_rounds: AtomicU64,
}

/// The edges of consecutive vertices.
pub(crate) struct Shard {
    pub record: Buffer,
    pub offsets: Buffer,
    pub edges: Buffer,
}

impl DeviceGraph {
    pub(crate) fn new(link: &mut Link, graph: AnyGraph<'_>) -> Result<Self, Error> {
        let with_helpers = Self::admit(link.binding, graph)?;
        match graph {
            AnyGraph::U8(graph) => Self::upload(link, graph, with_helpers),
            AnyGraph::U16(graph) => Self::upload(link, graph, with_helpers),
            AnyGraph::U32(graph) => Self::upload(link, graph, with_helpers),
            AnyGraph::U64(graph) => Self::upload(link, graph, with_helpers),
        }
    }

    /// Counts the vertices and their helpers, unless they are too many.
    pub(crate) fn admit(binding: Binding, graph: AnyGraph<'_>) -> Result<usize, Error> {
        let arcs = AnyArcs::from(graph).shape();
        let count = (0..arcs.starts.len()).map(|vertex| 1 + helper_count(arcs.slots(vertex))).sum();
        admit(binding, count, Width::Narrow).map(|()| count)
    }

    fn upload<W: Weight>(
        link: &mut Link,
        graph: Graph<'_, W>,
        with_helpers: usize,
    ) -> Result<Self, Error> {
        let (vertex_count, helpers) = (graph.vertex_count(), with_helpers - graph.vertex_count());
        let slots_of = |vertex: usize| graph.slots(VertexId(vertex as u32));

        let heaviest = graph.weights().iter().max().map_or(0, |&weight| weight.into());
        let head_bits = usize::BITS - with_helpers.leading_zeros();
        let edge_words = match u64::BITS - heaviest.leading_zeros() {
            weight_bits if head_bits + weight_bits <= 32 => 1,
            ..=32 => 2,
            _ => 3,
        };
        let mut packer = Packer::new(link, head_bits, edge_words);
        // The slots of each helper that has been numbered so far.
        let mut delegated: Vec<Range<usize>> = with_capacity(helpers).map_err(no_room)?;
        for vertex in 0..with_helpers {
            let helper = vertex.checked_sub(vertex_count);
            let slots = helper.map_or_else(|| slots_of(vertex), |helper| delegated[helper].clone());
            if slots.len() <= MOST_DEGREE {
                let arcs = graph.heads()[slots.clone()].iter().zip(&graph.weights()[slots]);
                packer.push_vertex(arcs.map(|(&head, &weight)| (head, weight.into())))?;
            } else {
                let first = vertex_count + delegated.len();
                delegated.extend(shares(slots));
                let helpers = first..vertex_count + delegated.len();
                packer.push_vertex(helpers.map(|helper| (helper as u32, 0)))?;
            }
        }
        packer.flush()?;
        let degrees = (0..vertex_count).map(|vertex| slots_of(vertex).len());
        Ok(Self {
            with_helpers,
            most_degree: degrees.max().unwrap_or(0).min(MOST_DEGREE),
            edge_words,
            shards: packer.shards,
            usual_weight: usual_weight(graph.weights())?,
            expected_rounds: AtomicU64::new(0),
        })
    }
}

/// Refuses a graph for which not even one source's costs fit a binding.
pub(crate) fn admit(binding: Binding, vertices: usize, width: Width) -> Result<(), Error> {
    let what = || format!("the {}-bit costs of {vertices} vertices", 32 * width.words());
    binding.admit(vertices as u64 * width.words() as u64, what)
}

/// The slots that each of a hub's helpers takes over.
fn shares(slots: Range<usize>) -> impl ExactSizeIterator<Item = Range<usize>> {
    let share = MOST_DEGREE.pow((slots.len() - 1).ilog(MOST_DEGREE));
    slots.clone().step_by(share).map(move |start| start..slots.end.min(start + share))
}

fn helper_count(slots: Range<usize>) -> usize {
    if slots.len() <= MOST_DEGREE {
        return 0;
    }
    shares(slots).map(|share| 1 + helper_count(share)).sum()
}

/// The mean of a sample, less its zeros and its heaviest sixteenth.
fn usual_weight<W: Weight>(weights: &[W]) -> Result<f32, Error> {
    // An odd step, so that it does not always hit the same edge of vertices of even degree.
    let sample =
        weights.iter().step_by((weights.len() / WEIGHT_SAMPLES) | 1).map(|&weight| weight.into());
    let mut sample: Vec<u64> = collect(sample.filter(|&weight| weight > 0)).map_err(no_room)?;
    sample.sort_unstable();
    sample.truncate(sample.len() - sample.len() / 16);
    Ok(sample.iter().map(|&weight| weight as f32).sum::<f32>() / sample.len().max(1) as f32)
}

/// Takes vertices in order, and uploads a shard whenever one is full.
struct Packer<'a> {
    link: &'a mut Link,
    head_bits: u32,
    edge_words: usize,
    first_vertex: u32,
    offsets: Vec<u32>,
    edges: Vec<u32>,
    shards: Vec<Shard>,
}

impl<'a> Packer<'a> {
    fn new(link: &'a mut Link, head_bits: u32, edge_words: usize) -> Self {
        let (offsets, edges, shards) = (vec![0], Vec::new(), Vec::new());
        Self { link, head_bits, edge_words, first_vertex: 0, offsets, edges, shards }
    }

    fn push_vertex(
        &mut self,
        arcs: impl ExactSizeIterator<Item = (u32, u64)>,
    ) -> Result<(), Error> {
        let room = (self.link.binding.0.min(MOST_SHARD_BYTES) / 4) as usize;
        if self.edges.len() + arcs.len() * self.edge_words > room || self.offsets.len() == room {
            self.flush()?;
        }
        let end = self.offsets[self.offsets.len() - 1] + arcs.len() as u32;
        self.offsets.try_push(end).map_err(no_room)?;
        self.edges.make_room(arcs.len() * self.edge_words).map_err(no_room)?;
        let arcs = arcs.map(|(head, weight)| (head, split(weight)));
        match self.edge_words {
            1 => self.edges.extend(arcs.map(|(head, [low, _])| low << self.head_bits | head)),
            2 => self.edges.extend(arcs.flat_map(|(head, [low, _])| [head, low])),
            _ => self.edges.extend(arcs.flat_map(|(head, [low, high])| [head, low, high])),
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Error> {
        let Self { ref mut link, first_vertex, head_bits, .. } = *self;
        let vertices = self.offsets.len() as u32 - 1;
        self.shards.push(Shard {
            record: link.upload(&[structs::Shard { first_vertex, vertices, head_bits }])?,
            offsets: link.upload(&self.offsets)?,
            edges: link.upload(&self.edges)?,
        });
        self.first_vertex += vertices;
        self.offsets.truncate(1);
        self.edges.clear();
        // What was staged for the upload is freed only once it has been submitted.
        link.submit(|_| ())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hubs_helpers_are_few_and_share_all_its_edges() {
        for degree in [33, 64, 65, 1024, 1025, 32_768, 32_769, 70_000] {
            assert!((2..=MOST_DEGREE).contains(&shares(7..7 + degree).len()), "{degree}");
            assert!(shares(7..7 + degree).flatten().eq(7..7 + degree), "{degree}");
            assert!(helper_count(0..degree) <= degree / 31 + 3, "{degree}");
        }
    }

    #[test]
    fn the_usual_weight_ignores_free_and_prohibitive_edges() {
        let mut weights = vec![6u64; 31];
        weights.extend([0, 0, 0, u64::MAX]);
        assert_eq!(usual_weight(&weights), Ok(6.0));
        assert_eq!(usual_weight::<u8>(&[]), Ok(0.0));
    }
}
