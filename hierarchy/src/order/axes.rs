//! Stands in for coordinates. A vertex's place along an axis is the difference of its distances, in
//! edges, from two landmarks far apart.

use minplus_host::memory::{Grow, OutOfMemory, collect, filled, with_capacity, zeroed};

use super::graph::Graph;
use super::{NONE, Poll, poll_at};

/// The distances from each landmark of a connected graph.
pub struct Landmarks(Vec<Vec<u32>>);

pub struct Axis {
    /// By vertex.
    pub places: Vec<u32>,
    /// The vertices, from one end to the other.
    pub sorted: Vec<u32>,
}

impl Landmarks {
    /// The first is the last vertex, and each other is as far as can be from those before it.
    pub fn new<E: From<OutOfMemory>>(
        graph: &Graph,
        count: usize,
        poll: Poll<E>,
    ) -> Result<Self, E> {
        let mut all = with_capacity(count)?;
        let mut nearest = filled(graph.len(), NONE)?;
        for _ in 0..count {
            let farthest = nearest.iter().max();
            let landmark = nearest.iter().rposition(|distance| Some(distance) == farthest);
            let distances = distances_from(graph, landmark.unwrap_or(0) as u32, poll)?;
            for (nearest, &distance) in nearest.iter_mut().zip(&distances) {
                *nearest = distance.min(*nearest);
            }
            all.push(distances);
        }
        Ok(Self(all))
    }

    /// The pairs of landmarks, those farthest apart first.
    pub fn pairs(&self) -> Result<Vec<[usize; 2]>, OutOfMemory> {
        let mut pairs = collect((0..self.0.len()).flat_map(|b| (0..b).map(move |a| [a, b])))?;
        let at = collect(self.0.iter().map(|d| d.iter().position(|&d| d == 0).unwrap_or(0)))?;
        pairs.sort_unstable_by_key(|&[a, b]| (std::cmp::Reverse(self.0[a][at[b]]), a, b));
        Ok(pairs)
    }

    pub fn axis(&self, [from, to]: [usize; 2]) -> Result<Axis, OutOfMemory> {
        let (from, to) = (&self.0[from], &self.0[to]);
        let longest = to.iter().copied().max().unwrap_or(0);
        let places = collect(from.iter().zip(to).map(|(from, to)| from + (longest - to)))?;
        let mut starts = zeroed::<u32>(places.iter().copied().max().unwrap_or(0) as usize + 2)?;
        for &place in &places {
            starts[place as usize + 1] += 1;
        }
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut sorted = zeroed(places.len())?;
        for (vertex, &place) in places.iter().enumerate() {
            sorted[starts[place as usize] as usize] = vertex as u32;
            starts[place as usize] += 1;
        }
        Ok(Axis { places, sorted })
    }
}

/// A breadth-first search that passes through a hub only when there is no other way on, as a hub
/// would bring all places close together.
fn distances_from<E: From<OutOfMemory>>(
    graph: &Graph,
    landmark: u32,
    poll: Poll<E>,
) -> Result<Vec<u32>, E> {
    /// A hub has this many times the mean degree.
    const HUB: usize = 6;
    let hub_degree = HUB * graph.arc_count() / graph.len();
    let mut distances = filled(graph.len(), NONE)?;
    let (mut queue, mut hubs) = (filled(graph.len() + 1, landmark)?, Vec::new());
    distances[landmark as usize] = 0;
    let (mut next, mut end, mut next_hub) = (0, 1, 0);
    while end < graph.len() {
        let vertex = if next < end {
            next += 1;
            poll_at(next, poll)?;
            if graph.neighbours(queue[next - 1]).len() > hub_degree {
                hubs.try_push(queue[next - 1])?;
                continue;
            }
            queue[next - 1]
        } else {
            next_hub += 1;
            hubs[next_hub - 1]
        };
        let distance = distances[vertex as usize] + 1;
        for &other in graph.neighbours(vertex) {
            let known = distances[other as usize];
            distances[other as usize] =
                std::hint::select_unpredictable(known == NONE, distance, known);
            queue[end] = other;
            end += usize::from(known == NONE);
        }
    }
    Ok(distances)
}
