//! The ways into and out of each vertex, by the road that they belong to.

use minplus_host::memory;
use minplus_host::sort::equal_range;
use minplus_host::turns::Way;

use super::nodes::Nodes;
use super::roads::{Roads, Stretch};
use crate::edge_list::in_degrees;
use crate::error::Result;

/// A stretch in one direction, allowed or not: twice its index, and 1 more if against its road.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step(u32);

impl Step {
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn side(self) -> usize {
        self.0 as usize % 2
    }
}

pub(super) struct Junctions<'a> {
    roads: &'a Roads,
    nodes: &'a Nodes,
    /// By the vertex that they leave, and then by road.
    steps: Vec<Step>,
    /// Where each vertex's start in `steps`, and where the last one's end.
    starts: Vec<u32>,
}

impl<'a> Junctions<'a> {
    pub fn new(roads: &'a Roads, nodes: &'a Nodes) -> Result<Self> {
        let tails = || roads.stretches.iter().flat_map(|stretch| stretch.starts);
        let mut starts = memory::zeroed::<u32>(roads.vertices.len() + 2)?;
        tails().for_each(|vertex| starts[vertex as usize + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut steps = memory::filled(2 * roads.stretches.len(), Step(0))?;
        for (vertex, step) in tails().zip(0..) {
            let next = &mut starts[vertex as usize + 1];
            steps[*next as usize] = Step(step);
            *next += 1;
        }
        Ok(Self { roads, nodes, steps, starts })
    }

    fn stretch(&self, step: Step) -> &Stretch {
        &self.roads.stretches[step.0 as usize / 2]
    }

    /// `None` if the profile may not take it.
    pub fn way(&self, step: Step) -> Option<Way> {
        self.stretch(step).ways[step.side()]
    }

    pub fn tail(&self, step: Step) -> u32 {
        self.stretch(step).starts[step.side()]
    }

    pub fn head(&self, step: Step) -> u32 {
        self.tail(step.reversed())
    }

    pub fn out_of(&self, vertex: u32) -> &[Step] {
        let at = vertex as usize;
        &self.steps[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// Those of the steps out of a vertex that belong to a road.
    pub fn along(&self, road: u32, vertex: u32) -> &[Step] {
        let steps = self.out_of(vertex);
        &steps[equal_range(steps, road, |&step| self.stretch(step).road)]
    }

    /// The steps of a road from its first vertex to its last.
    pub fn of_road(&self, road: u32) -> impl ExactSizeIterator<Item = Step> {
        let stretches = equal_range(&self.roads.stretches, road, |stretch| stretch.road);
        stretches.map(|at| Step(2 * at as u32))
    }

    /// Whether a step leaves the first or the last vertex of its road.
    pub fn leaves_an_end(&self, step: Step) -> bool {
        let mut steps = self.of_road(self.stretch(step).road);
        let first = steps.next();
        first == Some(step) || steps.last().or(first) == Some(step.reversed())
    }

    /// The direction in which a step sets out, in degrees anticlockwise from east.
    pub fn bearing(&self, step: Step) -> f64 {
        let [x, y] =
            in_degrees(self.nodes.positions[self.roads.vertices[self.tail(step) as usize]]);
        let [next_x, next_y] = in_degrees(self.stretch(step).seconds[step.side()]);
        let east = (next_x - x + 180.0).rem_euclid(360.0) - 180.0;
        (next_y - y).atan2(east * y.to_radians().cos()).to_degrees()
    }
}
