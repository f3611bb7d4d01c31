//! A graph as Rust source, for firmware to keep in flash.

use std::fmt::{self, Display, Formatter};

use minplus_host::numbers::Unit;

use super::Network;
use crate::{AnyGraph, Cost, Graph, VertexId, Weight, edge_set_words};

/// Rises when code that uses the items of an older file would no longer compile with a new one.
const FORMAT: u32 = 1;

/// The text of a Rust module that holds a [`Network`]'s graph, as `minplus embed` writes it. The
/// module needs only `minplus`, with no features.
///
/// ```
/// let source = minplus::Network::open("examples/town.csv")?.embed().names(true).to_string();
/// assert!(source.contains("pub const VERTICES: usize = 9;"));
/// # Ok::<(), minplus::NetworkError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Embedding<'a> {
    network: &'a Network,
    has_names: bool,
}

impl Network {
    /// The graph as Rust source, which a build script can write out.
    pub fn embed(&self) -> Embedding<'_> {
        Embedding { network: self, has_names: false }
    }
}

impl Embedding<'_> {
    /// Whether to include the vertices' ids.
    pub fn names(self, has_names: bool) -> Self {
        Self { has_names, ..self }
    }

    fn write<W: Weight>(&self, f: &mut Formatter<'_>, graph: Graph<'_, W>) -> fmt::Result {
        write!(
            f,
            "\
// Written by `minplus embed`, in format {FORMAT}. Do not edit.

#[allow(unused_imports)]
pub use self::embedded::*;

#[rustfmt::skip]
#[allow(dead_code, unused_imports, long_running_const_eval, clippy::all, clippy::pedantic)]
mod embedded {{
    use ::minplus::{{Graph, QueueSlot, VertexId}};
"
        )?;
        write_sizes(f, graph, self.network.scale().decimals())?;
        if let Unit { binary: Some(unit), .. } = self.network.scale().into() {
            writeln!(f, "    /// The weights were floats, and one unit of them is worth this.")?;
            writeln!(f, "    pub const UNIT: f64 = {unit:e};")?;
        }
        write_graph(f, graph)?;

        let (ids, (started, approached)) = (self.network.ids(), self.network.solver.added());
        if !started.is_empty() {
            write_starts(f, started.iter().zip(ids.len()..))?;
        }
        let added = started.iter().chain(approached);
        if !approached.is_empty() {
            write_junctions(f, ids.len(), added.clone())?;
        }
        if self.has_names {
            write_names(f, ids.iter().chain(added.map(|&vertex| ids.name(vertex))))?;
        }
        f.write_str("}\n")
    }
}

impl Display for Embedding<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.network.solver.graph() {
            AnyGraph::U8(graph) => self.write(f, graph),
            AnyGraph::U16(graph) => self.write(f, graph),
            AnyGraph::U32(graph) => self.write(f, graph),
            AnyGraph::U64(graph) => self.write(f, graph),
        }
    }
}

/// A bound on every cheapest path, whichever edges are closed: it leaves no vertex twice.
fn dearest_path<W: Weight>(graph: Graph<'_, W>) -> u128 {
    let dearest_way_out = |tail| {
        let ways_out = graph.edges_from(VertexId(tail)).filter(|edge| edge.head != edge.tail);
        ways_out.map(|edge| edge.weight.into()).max().map_or(0, u128::from)
    };
    (0..graph.vertex_count() as u32).map(dearest_way_out).sum()
}

/// The edges' ids, but for the free edges, which are not the file's.
fn file_ids<W: Weight>(graph: Graph<'_, W>) -> impl Iterator<Item = u32> {
    graph.edges().map(|edge| edge.id.0).filter(|&id| id != u32::MAX)
}

fn write_sizes<W: Weight>(
    f: &mut Formatter<'_>,
    graph: Graph<'_, W>,
    decimals: u32,
) -> fmt::Result {
    let (vertices, edges, dearest) =
        (graph.vertex_count(), graph.edge_count(), dearest_path(graph));
    let weight_bits = 8 * size_of::<W>();
    let cost_bits = match dearest {
        _ if dearest < u16::SATURATED.into() => 16,
        _ if dearest < u32::SATURATED.into() => 32,
        _ => 64,
    };
    let index_bits = if vertices <= u16::MAX.into() { 16 } else { 32 };
    let words = edge_set_words(file_ids(graph).max().map_or(0, |id| id as usize + 1));
    write!(
        f,
        "
    /// The narrowest type that holds every weight.
    pub type Weight = u{weight_bits};
    /// No cheapest path costs more than {dearest}, whichever edges are closed.
    pub type Cost = u{cost_bits};
    /// A `QueueSearch` needs a `Cost` and a `Slot` for each vertex.
    pub type Slot = QueueSlot<u{index_bits}>;

    /// The number of vertices.
    pub const VERTICES: usize = {vertices};
    /// The number of edges. One that goes both ways counts twice.
    pub const EDGES: usize = {edges};
    /// The words of an `EdgeSet` that can hold every edge.
    pub const EDGE_SET_WORDS: usize = {words};
    /// Weights and costs are whole numbers of this decimal place.
    pub const DECIMALS: u32 = {decimals};
"
    )
}

fn write_graph<W: Weight>(f: &mut Formatter<'_>, graph: Graph<'_, W>) -> fmt::Result {
    f.write_str(
        "
    /// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among
    /// the file's edges. Both count from 0.
    pub static GRAPH: Graph<'static, Weight> = ::minplus::const_graph!(
",
    )?;
    let end = graph.edge_count() as u32;
    write_argument(f, "Offsets", graph.starts().iter().chain([&end]))?;
    write_argument(f, "Heads", graph.heads().iter())?;
    write_argument(f, "Weights", graph.weights().iter())?;
    // A file that is in order of tail needs no flash for these.
    let ids = graph.edges().map(|edge| edge.id.0);
    if ids.clone().ne(0..end) {
        write_argument(f, "Edge ids", ids)?;
    }
    f.write_str("    );\n")
}

fn write_argument(
    f: &mut Formatter<'_>,
    title: &str,
    numbers: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    write!(f, "        // {title}\n        &[")?;
    write_items(f, 12, numbers)?;
    f.write_str("\n        ],\n")
}

fn write_starts<'a>(
    f: &mut Formatter<'_>,
    mut zones: impl Iterator<Item = (&'a VertexId, usize)>,
) -> fmt::Result {
    f.write_str(
        "
    /// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
    /// belong to a second vertex, which has a free edge of id `u32::MAX` to the first.
    pub const fn start(vertex: VertexId) -> VertexId {
        match vertex.0 {
",
    )?;
    zones.try_for_each(|(zone, start)| writeln!(f, "            {zone} => VertexId({start}),"))?;
    f.write_str("            _ => vertex,\n        }\n    }\n")
}

fn write_junctions<'a>(
    f: &mut Formatter<'_>,
    first: usize,
    added: impl Iterator<Item = &'a VertexId>,
) -> fmt::Result {
    write!(
        f,
        "
    /// The file's own vertex for one of a path's. A junction with turn rules has a `start` as a zone
    /// does, and further vertices that paths pass through, each with a free edge to the first.
    pub const fn junction(vertex: VertexId) -> VertexId {{
        match vertex.0.checked_sub({first}) {{
            Some(added) if (added as usize) < JUNCTIONS.len() => VertexId(JUNCTIONS[added as usize]),
            _ => vertex,
        }}
    }}

    static JUNCTIONS: [u32; VERTICES - {first}] = ["
    )?;
    write_items(f, 8, added)?;
    f.write_str("\n    ];\n")
}

fn write_names(f: &mut Formatter<'_>, names: impl Iterator<Item = impl fmt::Debug>) -> fmt::Result {
    f.write_str(
        "
    /// Each vertex's id, as the file spells it.
    pub static NAMES: [&str; VERTICES] = [",
    )?;
    // `Debug` writes a string literal, and escapes whatever could end it or cannot be seen.
    write_items(f, 8, names.map(|name| format!("{name:?}")))?;
    f.write_str(
        "
    ];

    /// The vertex whose id is spelled so. It can be called in a `const`.
    pub const fn vertex(name: &str) -> Option<VertexId> {
        VertexId::named(name, &NAMES)
    }
",
    )
}

/// Writes each item and a comma, on new lines that it fills.
fn write_items(
    f: &mut Formatter<'_>,
    indent: usize,
    items: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    const WIDTH: usize = 100;
    let mut column = WIDTH;
    for item in items {
        let text = format!(" {item},");
        if column + text.len() > WIDTH {
            column = indent - 1;
            write!(f, "\n{:column$}", "")?;
        }
        column += text.len();
        f.write_str(&text)?;
    }
    Ok(())
}
