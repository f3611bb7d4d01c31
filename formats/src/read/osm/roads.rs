//! Cuts roads into stretches from vertex to vertex, and makes those the edges.

use minplus_core::EdgeId;
use minplus_host::memory::{self, Grow};
use minplus_host::numbers::EARTH_RADIUS;
use minplus_host::turns::Way;

use super::doubts::{Doubt, Doubts};
use super::nodes::Nodes;
use super::survey::{Road, Survey};
use crate::edge_list::{Heading, Labels, Position, Shapes, Weights, in_degrees};
use crate::error::Result;
use crate::texts::Texts;
use crate::{Attributes, Column, Coordinates, Direction, EdgeList, Format, Ids, Scale, limits};

const DECIMALS: u32 = 2;
const NO_VERTEX: u32 = u32::MAX;

/// A part of a road between two vertices. Each pair is first for along the road, then for against it.
pub(super) struct Stretch {
    /// Its index in the survey.
    pub road: u32,
    /// The vertex that is left.
    pub starts: [u32; 2],
    /// Where the node after that vertex lies.
    pub seconds: [Position; 2],
    /// `None` where the profile may not go.
    pub ways: [Option<Way>; 2],
}

pub(super) struct Roads {
    /// In the order of their roads, and along each.
    pub stretches: Vec<Stretch>,
    /// Whether the file has all of each road's nodes.
    pub is_whole: Vec<bool>,
    /// The node that each vertex is, in ascending order.
    pub vertices: Vec<usize>,
}

/// The edges so far.
#[derive(Default)]
struct Edges {
    ends: [Vec<u32>; 2],
    both_ways: Vec<bool>,
    times: Vec<u64>,
    lengths: Vec<u64>,
    labels: Texts,
    shapes: Shapes,
}

impl Roads {
    pub fn cut(survey: &Survey, nodes: &Nodes, doubts: &mut Doubts) -> Result<(Self, EdgeList)> {
        let mut near = 0;
        let index = |&id: &i64| nodes.ids.find(id, &mut near).expect("a road's nodes are wanted");
        let indices = memory::collect(survey.nodes.iter().map(index))?;
        // A gap is not bridged: the road may meet others there, and wind for any length.
        let runs = |road: &Road| {
            indices[road.nodes.clone()]
                .split(|&at| !nodes.is_placed(at))
                .filter(|run| run.len() > 1)
        };
        let vertices = find_vertices(survey.roads.iter().flat_map(runs), nodes)?;
        limits::check_size(vertices.len() as u64, vertices.len() as u64)?;
        let mut vertex_of = memory::filled(nodes.positions.len(), NO_VERTEX)?;
        vertices.iter().zip(0..).for_each(|(&node, vertex)| vertex_of[node] = vertex);

        let mut this = Self { stretches: Vec::new(), is_whole: Vec::new(), vertices };
        let (mut edges, mut line) = (Edges::default(), Vec::new());
        for (road, index) in survey.roads.iter().zip(0..) {
            let all = &indices[road.nodes.clone()];
            let is_whole = all.iter().all(|&at| nodes.is_placed(at));
            this.is_whole.try_push(is_whole)?;
            if !is_whole {
                doubts.add(Doubt::CutWay, road.id)?;
            }
            let paces = paces(road, is_whole.then_some(all.iter().map(|&at| nodes.positions[at])));
            for mut run in runs(road) {
                while let Some(last) = (1..run.len()).find(|&at| vertex_of[run[at]] != NO_VERTEX) {
                    line.clear();
                    line.try_extend(run[..=last].iter().map(|&at| nodes.positions[at]))?;
                    let starts = [run[0], run[last]].map(|at| vertex_of[at]);
                    let ways = edges.add(road.id, starts, &line, paces)?;
                    let seconds = [line[1], line[last - 1]];
                    this.stretches.try_push(Stretch { road: index, starts, seconds, ways })?;
                    run = &run[last..];
                }
            }
            limits::check_size(0, edges.times.len() as u64)?;
        }
        let edges = edges.into_list(&this.vertices, nodes)?;
        Ok((this, edges))
    }
}

/// The nodes where runs meet or end, and the barriers on them.
fn find_vertices<'a>(runs: impl Iterator<Item = &'a [usize]>, nodes: &Nodes) -> Result<Vec<usize>> {
    let mut uses = memory::zeroed::<u8>(nodes.positions.len())?;
    for run in runs {
        for &at in run.iter().chain([&run[0], &run[run.len() - 1]]) {
            uses[at] = uses[at].saturating_add(1 + u8::from(nodes.is_barrier[at]));
        }
    }
    Ok(memory::collect((0..uses.len()).filter(|&at| uses[at] > 1))?)
}

/// The seconds that a metre takes in each direction. `line` is the road's, if the file has it all.
fn paces(road: &Road, line: Option<impl Iterator<Item = Position>>) -> [Option<f64>; 2] {
    let crossing = road.travel.duration.zip(line);
    let timed = crossing.map(|(seconds, line)| f64::from(seconds) / length(line));
    let timed = timed.filter(|pace| pace.is_finite());
    road.travel.speeds.map(|speed| speed.map(|speed| timed.unwrap_or(3.6 / f64::from(speed))))
}

/// In metres, along great circles, by the haversine formula.
fn length(line: impl Iterator<Item = Position>) -> f64 {
    let mut points = line.map(|position| {
        let [x, y] = in_degrees(position).map(f64::to_radians);
        (x, y, y.cos())
    });
    let Some(mut last) = points.next() else { return 0.0 };
    let half_angles = points.map(|point @ (x, y, cosine)| {
        let (last_x, last_y, last_cosine) = std::mem::replace(&mut last, point);
        let [across, up] = [x - last_x, y - last_y].map(|angle| (angle / 2.0).sin());
        (up * up + cosine * last_cosine * across * across).min(1.0).sqrt().asin()
    });
    2.0 * EARTH_RADIUS * half_angles.sum::<f64>()
}

/// Never 0, so that no cycle is free.
fn to_units(amount: f64) -> u64 {
    ((amount * f64::from(10_u32.pow(DECIMALS))).round() as u64).max(1)
}

impl Edges {
    /// Adds a stretch as one edge, or as two if its times differ.
    fn add(
        &mut self,
        label: i64,
        starts: [u32; 2],
        line: &[Position],
        paces: [Option<f64>; 2],
    ) -> Result<[Option<Way>; 2]> {
        let metres = length(line.iter().copied());
        let times = paces.map(|pace| pace.map(|pace| to_units(metres * pace)));
        let (both_ways, mut ways) = (times[0] == times[1], [None; 2]);
        for side in 0..2 - usize::from(both_ways) {
            let Some(time) = times[side] else { continue };
            ways[side] = Some(Way { edge: EdgeId(self.times.len() as u32), is_back: false });
            self.ends[0].try_push(starts[side])?;
            self.ends[1].try_push(starts[1 - side])?;
            self.both_ways.try_push(both_ways)?;
            self.times.try_push(time)?;
            self.lengths.try_push(to_units(metres))?;
            self.labels.push_number(label)?;
            match side {
                0 => self.shapes.push(line.iter().copied())?,
                _ => self.shapes.push(line.iter().rev().copied())?,
            }
        }
        if both_ways {
            ways[1] = ways[0].map(|way| Way { is_back: true, ..way });
        }
        Ok(ways)
    }

    fn into_list(self, vertices: &[usize], nodes: &Nodes) -> Result<EdgeList> {
        let ids = Ids::ascending(vertices.iter().map(|&at| nodes.ids.0[at].into()))?;
        let places = vertices.iter().flat_map(|&at| in_degrees(nodes.positions[at]));
        let mut coordinates = Coordinates::new(memory::collect(places)?).expect("they are finite");
        coordinates.shapes = Some(self.shapes.into());
        let scale = Scale::new(DECIMALS)?;
        let heading = |name: &str, index| Heading { name: Some(name.into()), index: Some(index) };
        let lengths = Column::finite(Weights::narrowest(self.lengths)?, scale);
        let attributes = Attributes {
            format: Format::Osm,
            weights: heading("time", 0),
            columns: vec![Column { heading: heading("length", 1), ..lengths }],
            labels: Some(Labels { name: "way".into(), texts: self.labels }.into()),
            coordinates: Some(coordinates),
            ..Attributes::default()
        };
        let [tails, heads] = self.ends;
        Ok(EdgeList {
            direction: Direction::of(&self.both_ways),
            both_ways: self.both_ways.into(),
            scale,
            attributes,
            ..EdgeList::one_way(ids, tails, heads, Weights::narrowest(self.times)?.into())
        })
    }
}
