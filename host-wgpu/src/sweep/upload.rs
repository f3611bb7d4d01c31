//! A hierarchy as the device holds it: a topology that all weights share, and each one's weights.

use std::sync::Arc;

use minplus_core::VertexId;
use minplus_hierarchy::{Customized, Topology};
use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};
use minplus_host::with_words;

use super::levels::Levels;
use crate::Error;
use crate::buffer::Buffer;
use crate::error::no_room;
use crate::link::{Binding, Link};
use crate::shaders::structs::{Node, Stretch};

/// The most turns of an invocation's loops in one dispatch of the climbs. Mesa 22 ends them at 65,535.
const CLIMB_TURNS: usize = 1 << 14;
/// A lane takes the arcs on its way up and down one after another, while a search takes some rounds for
/// each depth of the tree. A round lasts about as long as this many arcs. Only large grids have more.
const MOST_CLIMB_DEGREE: usize = 256;
/// Targets that are one vertex in this many have most of the tree above them.
const DENSE_SHARE: usize = 4;

pub(crate) struct DeviceTopology {
    pub(super) topology: Arc<Topology>,
    /// By rank: the least rank in its subtree.
    first_ranks: Vec<u32>,
    pub(super) nodes: Buffer,
    pub(super) head_depths: Buffer,
    /// The depths that each dispatch of the climbs covers, the deepest first.
    pub(super) climbs: Vec<Stretch>,
    to_every_vertex: Descent,
    /// By vertex: its line in that descent.
    lines: Vec<u32>,
}

/// [`Levels`], on the device.
#[derive(Clone)]
pub(super) struct Descent {
    pub levels: Vec<Stretch>,
    pub line_count: usize,
    pub arc_count: usize,
    pub runs: Buffer,
    pub steps: Buffer,
    pub heads: Buffer,
    pub lines: Buffer,
}

pub(crate) struct DeviceHierarchy {
    pub(crate) shared: Arc<DeviceTopology>,
    pub(super) weights: Buffer,
    pub(super) weight_words: usize,
}

impl DeviceHierarchy {
    /// Whether it is better swept than the graph searched, and each array fits a binding. That of the
    /// vertices is as large as one pack of costs each.
    pub(crate) fn suits(binding: Binding, hierarchy: Customized<'_>) -> bool {
        let Topology { nodes, height, longest_climb, .. } = &**hierarchy.topology;
        let weight_words = with_words!(hierarchy.weights, all => size_of_val(all) / 4);
        weight_words.max(nodes.len().saturating_mul(4)) <= binding.words()
            && *longest_climb <= MOST_CLIMB_DEGREE * height
    }

    /// Uploads the weights, and the topology unless it is the one that is `known`.
    pub(crate) fn new(
        link: &mut Link,
        hierarchy: Customized<'_>,
        known: Option<Arc<DeviceTopology>>,
    ) -> Result<Self, Error> {
        let shared = match known.filter(|known| Arc::ptr_eq(&known.topology, hierarchy.topology)) {
            Some(known) => known,
            None => Arc::new(DeviceTopology::new(link, hierarchy.topology)?),
        };
        let (weights, weight_words) =
            with_words!(hierarchy.weights, all => (link.upload(all)?, words_in(all)));
        Ok(Self { shared, weights, weight_words })
    }
}

fn words_in<T>(_: &[T]) -> usize {
    size_of::<T>() / 4
}

impl DeviceTopology {
    fn new(link: &mut Link, topology: &Arc<Topology>) -> Result<Self, Error> {
        let nodes = topology.nodes.iter().map(|node| Node {
            first_arc: node.arcs().start as u32,
            end_arc: node.arcs().end as u32,
            depth: node.depth() as u32,
            parent: node.parent,
        });
        let head_depths = topology.head_depths.iter().map(|&depth| u32::from(depth));
        let first_ranks = first_ranks(topology).map_err(no_room)?;
        let levels =
            Levels::new(topology, &first_ranks, None, link.options.run_work).map_err(no_room)?;
        Ok(Self {
            topology: topology.clone(),
            nodes: link.upload(&collect(nodes).map_err(no_room)?)?,
            head_depths: link.upload(&collect(head_depths).map_err(no_room)?)?,
            climbs: climbs(topology).map_err(no_room)?,
            to_every_vertex: Descent::new(link, &levels)?,
            lines: levels.lines,
            first_ranks,
        })
    }

    /// With no `targets`, every vertex is one.
    pub(super) fn descent_to(
        &self,
        link: &mut Link,
        targets: Option<&[VertexId]>,
    ) -> Result<Descent, Error> {
        let whole = self.to_every_vertex.clone();
        match targets {
            None => Ok(whole),
            Some(targets) if targets.len() > self.lines.len() / DENSE_SHARE => {
                let lines = collect(targets.iter().map(|target| self.lines[target.index()]));
                Ok(Descent { lines: link.upload(&lines.map_err(no_room)?)?, ..whole })
            }
            Some(_) => {
                let levels =
                    Levels::new(&self.topology, &self.first_ranks, targets, link.options.run_work);
                Descent::new(link, &levels.map_err(no_room)?)
            }
        }
    }
}

impl Descent {
    fn new(link: &mut Link, levels: &Levels) -> Result<Self, Error> {
        let Levels { levels, runs, steps, heads, lines } = levels;
        Ok(Self {
            levels: levels.clone(),
            line_count: steps.len(),
            arc_count: heads.len(),
            runs: link.upload(runs)?,
            steps: link.upload(steps)?,
            heads: link.upload(heads)?,
            lines: link.upload(lines)?,
        })
    }
}

fn first_ranks(topology: &Topology) -> Result<Vec<u32>, OutOfMemory> {
    let mut firsts = collect(0..topology.nodes.len() as u32)?;
    for (rank, node) in topology.nodes.iter().enumerate().filter(|(_, node)| node.depth() > 0) {
        firsts[node.parent as usize] = firsts[node.parent as usize].min(firsts[rank]);
    }
    Ok(firsts)
}

/// A root has no arc to climb, so depth 0 is in no stretch.
fn climbs(topology: &Topology) -> Result<Vec<Stretch>, OutOfMemory> {
    /// Each loop takes a turn more than it has work for.
    const TURNS_PER_DEPTH: usize = 4;
    let mut degrees = zeroed::<usize>(topology.height)?;
    for node in &topology.nodes {
        degrees[node.depth()] = degrees[node.depth()].max(node.arcs().len());
    }
    let (mut stretches, mut turns) = (Vec::<Stretch>::new(), CLIMB_TURNS);
    for (depth, degree) in degrees.into_iter().enumerate().skip(1).rev() {
        let (depth, more) = (depth as u32, TURNS_PER_DEPTH + degree);
        match stretches.last_mut() {
            Some(open) if turns + more <= CLIMB_TURNS => {
                (open.start, turns) = (depth, turns + more)
            }
            _ => {
                stretches.try_push(Stretch { start: depth, end: depth + 1 })?;
                turns = more;
            }
        }
    }
    Ok(stretches)
}
