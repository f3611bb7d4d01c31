//! A hierarchy is right for its graph if three things hold.
//!
//! 1. Its records are a forest, and each arc joins a vertex and an ancestor.
//! 2. Each arc is an edge, or costs what its two halves do. So no climb is too cheap.
//! 3. Some way up and then down is as cheap as each edge, and as each *valley*: an arc down to a
//!    vertex and an arc up from it. Any path can then be rid of its valleys, so no climb is too dear.

use minplus_host::arcs::AnyArcs;
use minplus_host::memory::{self, OutOfMemory, filled, with_capacity};
use minplus_host::with_arcs;

use super::forest::Forest;
use super::{Arc, DOWN, Defect, Record, Refusal, UP, Via, require, widen};
use crate::Team;

const NO_PATH: u64 = u64::MAX;
const SATURATED: u64 = u64::MAX - 1;

/// An edge as the arc that it would be: its deeper end, its direction, and the rest.
type Edge = (u32, usize, Arc);

/// Whether climbs on `records` give the costs of `graph`, and unpack to its paths. `ids` are by slot.
///
/// # Errors
/// The first defect of the first condition that fails, or if memory runs out or the work is cancelled.
pub fn check(
    records: &[Record],
    graph: AnyArcs<'_>,
    ids: &[u32],
    team: Team<'_>,
) -> Result<(), Refusal> {
    let (found, expected) = (records.len(), graph.starts.len());
    require(found == expected, Defect::Count { what: "records", found, expected })?;
    let forest = Forest::of(records)?;
    check_shape(records, &forest)?;
    let edges = sorted_edges(graph, ids, &forest)?;
    check_vias(records, &edges)?;
    check_ways(records, &edges, &forest, team)
}

fn plus(a: u64, b: u64) -> u64 {
    a.saturating_add(b).min(SATURATED).max(a).max(b)
}

fn ends(vertex: u32, way: usize, arc: &Arc) -> [u32; 2] {
    if way == UP { [vertex, arc.ancestor] } else { [arc.ancestor, vertex] }
}

fn check_shape(records: &[Record], forest: &Forest) -> Result<(), Refusal> {
    // By depth: the last vertex and direction with an arc to there.
    let mut users = filled(forest.height, None)?;
    forest.walk(|vertex, ancestors| {
        for (way, arcs) in records[vertex as usize].arcs.iter().enumerate() {
            for arc in arcs {
                let depth = records.get(arc.ancestor as usize).map(|_| forest.depth(arc.ancestor));
                let depth = depth.filter(|&depth| ancestors.get(depth) == Some(&arc.ancestor));
                let is_new =
                    |depth: usize| users[depth].replace((vertex, way)) != Some((vertex, way));
                let stray = Defect::StrayArc { ends: ends(vertex, way, arc) };
                require(depth.is_some_and(is_new), stray)?;
            }
        }
        Ok(())
    })
}

/// Without self-loops, which no cheapest path needs.
fn sorted_edges(
    graph: AnyArcs<'_>,
    ids: &[u32],
    forest: &Forest,
) -> Result<Vec<Edge>, OutOfMemory> {
    let mut edges = with_capacity(ids.len())?;
    with_arcs!(graph, graph => for tail in 0..graph.starts.len() as u32 {
        for slot in graph.slots(tail as usize).filter(|&slot| graph.heads[slot] != tail) {
            let (head, cost) = (graph.heads[slot], SATURATED.min(widen(graph.weights[slot])));
            let is_up = forest.depth(tail) > forest.depth(head);
            let (vertex, way, ancestor) = if is_up { (tail, UP, head) } else { (head, DOWN, tail) };
            edges.push((vertex, way, Arc { ancestor, cost, via: Via::Edge(ids[slot]) }));
        }
    });
    edges.sort_unstable();
    Ok(edges)
}

fn check_vias(records: &[Record], edges: &[Edge]) -> Result<(), Refusal> {
    let half = |middle: u32, way: usize, end: u32| {
        let mut arcs = records.get(middle as usize)?.arcs[way].iter();
        arcs.find(|arc| arc.ancestor == end).map(|arc| arc.cost)
    };
    for (record, vertex) in records.iter().zip(0..) {
        for (way, arcs) in record.arcs.iter().enumerate() {
            for arc @ &Arc { cost, via, .. } in arcs.iter().filter(|arc| arc.cost != NO_PATH) {
                let ends @ [from, to] = ends(vertex, way, arc);
                let is_founded = match via {
                    Via::Middle(middle) => (half(middle, DOWN, from).zip(half(middle, UP, to)))
                        .is_some_and(|(first, second)| plus(first, second) == cost),
                    _ => edges.binary_search(&(vertex, way, *arc)).is_ok(),
                };
                require(is_founded, Defect::Unfounded { ends, cost, via })?;
            }
        }
    }
    Ok(())
}

fn check_ways(
    records: &[Record],
    edges: &[Edge],
    forest: &Forest,
    team: Team<'_>,
) -> Result<(), Refusal> {
    let mut table = Table::new(forest.height)?;
    forest.walk(|vertex, ancestors| {
        team.poll()?;
        let ([ups, downs], depth) = (&records[vertex as usize].arcs, ancestors.len());
        for (way, arcs) in [(UP, ups), (DOWN, downs)] {
            table.fill(depth, way, arcs.iter().map(|arc| (forest.depth(arc.ancestor), arc.cost)));
        }
        let own = &edges[edges.partition_point(|edge| edge.0 < vertex)..];
        for (_, way, edge) in own.iter().take_while(|edge| edge.0 == vertex) {
            let (above, Via::Edge(id)) = (forest.depth(edge.ancestor), edge.via) else { continue };
            let is_related = ancestors.get(above) == Some(&edge.ancestor);
            let missed = Defect::MissedEdge { ends: ends(vertex, *way, edge), id };
            require(is_related && table.between(*way, depth, above) <= edge.cost, missed)?;
        }
        for (down, up) in downs.iter().flat_map(|down| ups.iter().map(move |up| (down, up))) {
            let ends = [down.ancestor, up.ancestor];
            let cost = table.between(UP, forest.depth(ends[0]), forest.depth(ends[1]));
            require(cost <= plus(down.cost, up.cost), Defect::MissedValley { ends, by: vertex })?;
        }
        Ok(())
    })
}

/// The cheapest ways up and then down, among a vertex and its ancestors. By direction, a depth has
/// the cost to each depth that is no greater, or from it.
struct Table([Vec<Vec<u64>>; 2]);

impl Table {
    fn new(height: usize) -> Result<Self, OutOfMemory> {
        memory::check(8 * (height as u128).pow(2))?;
        let mut ways = [with_capacity(height)?, with_capacity(height)?];
        for rows in &mut ways {
            for depth in 0..height {
                rows.push(filled(depth + 1, 0)?);
            }
        }
        Ok(Self(ways))
    }

    /// From one depth to the other, or with `DOWN` back.
    fn between(&self, way: usize, one: usize, other: usize) -> u64 {
        if other <= one { self.0[way][one][other] } else { self.0[1 - way][other][one] }
    }

    /// A way from a vertex to an ancestor begins with one of its arcs, and goes on among ancestors.
    fn fill(&mut self, depth: usize, way: usize, arcs: impl Iterator<Item = (usize, u64)>) {
        let mut row = std::mem::take(&mut self.0[way][depth]);
        row[..depth].fill(NO_PATH);
        for (above, cost) in arcs {
            let (higher, lower) = row[..depth].split_at_mut(above + 1);
            for (known, &onward) in higher.iter_mut().zip(&self.0[way][above]) {
                *known = plus(cost, onward).min(*known);
            }
            for (known, other) in lower.iter_mut().zip(&self.0[1 - way][above + 1..]) {
                *known = plus(cost, other[above]).min(*known);
            }
        }
        self.0[way][depth] = row;
    }
}
