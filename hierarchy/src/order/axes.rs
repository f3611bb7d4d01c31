//! Stands in for coordinates. A vertex's place along an axis is the difference of its distances, in
//! edges, from two landmarks far apart.

use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, with_capacity, zeroed};
use minplus_host::sort::counting_sort;

use super::NONE;
use super::graph::Graph;
use super::level::Level;
use crate::Team;

/// A hub has more than this many times the mean degree. No junction of roads has.
const HUB_FACTOR: usize = 6;

/// For each landmark of a connected graph, the distance of every vertex.
pub struct Landmarks(Vec<Vec<u32>>);

impl Landmarks {
    /// Each is as far as can be from those before it, and the first from vertex 0.
    pub fn new(graph: &Graph, count: usize, team: Team<'_>) -> Result<Self, Halt> {
        let mut all = with_capacity(count)?;
        let mut landmark = farthest(&distances_from(graph, 0, team)?);
        let mut nearest = filled(graph.len(), NONE)?;
        for _ in 0..count {
            let distances = distances_from(graph, landmark, team)?;
            for (nearest, &distance) in nearest.iter_mut().zip(&distances) {
                *nearest = distance.min(*nearest);
            }
            landmark = farthest(&nearest);
            all.push(distances);
        }
        Ok(Self(all))
    }

    /// The vertices along the axis from one landmark to another. Those in one place keep their order.
    pub fn axis(&self, from: usize, to: usize) -> Result<Vec<u32>, OutOfMemory> {
        let (from, to) = (&self.0[from], &self.0[to]);
        let longest = to.iter().copied().max().unwrap_or(0);
        counting_sort(0..from.len() as u32, |at| from[at as usize] + (longest - to[at as usize]))
    }
}

fn farthest(distances: &[u32]) -> u32 {
    let longest = distances.iter().copied().max().unwrap_or(0);
    distances.iter().rposition(|&distance| distance == longest).unwrap_or(0) as u32
}

/// A breadth-first search that passes through a hub only when there is no other way on, as a hub
/// would bring all places close together.
fn distances_from(graph: &Graph, landmark: u32, team: Team<'_>) -> Result<Vec<u32>, Halt> {
    let hub_degree = HUB_FACTOR * graph.arc_count().div_ceil(graph.len());
    let (mut distances, mut marks) = (zeroed(graph.len())?, zeroed(graph.len())?);
    marks[landmark as usize] = 1;
    let (mut level, mut distance) = (Level::default(), 0);
    let (mut vertices, mut hubs) = (collect([landmark])?, Vec::new());
    for next_hub in 0.. {
        while !vertices.is_empty() {
            distance += 1;
            let reached = level.after(graph, &vertices, &mut marks, 1, team)?;
            vertices.clear();
            for &vertex in reached {
                distances[vertex as usize] = distance;
                let is_hub = graph.neighbours(vertex).len() > hub_degree;
                if is_hub { &mut hubs } else { &mut vertices }.try_push(vertex)?;
            }
        }
        let Some(&hub) = hubs.get(next_hub) else { break };
        vertices.try_push(hub)?;
        distance = distances[hub as usize];
    }
    Ok(distances)
}
