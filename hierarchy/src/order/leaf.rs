//! Orders a part that is too small to dissect, by minimum degree.

use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};

use super::graph::Graph;

/// One more neighbour counts as much as this many levels of the tree, which keeps it from growing
/// into a chain.
const LEVELS_PER_NEIGHBOUR: usize = 4;

/// A vertex that is not contracted yet.
struct Waiting<'a> {
    vertex: u32,
    bit: usize,
    /// A bit for itself and for each neighbour.
    row: &'a mut [u64],
    /// The bits in its row.
    degree: usize,
    /// The height of the tree below it.
    height: usize,
}

/// Sorts `vertices`. Their other neighbours in `graph` come later, and count in their degrees.
pub fn order_leaf(graph: &Graph, vertices: &mut [u32]) -> Result<(), OutOfMemory> {
    if vertices.len() < 2 {
        return Ok(());
    }
    let mut nearby = collect(vertices.iter().copied())?;
    for &vertex in &*vertices {
        nearby.try_extend_from_slice(graph.neighbours(vertex))?;
    }
    nearby.sort_unstable();
    nearby.dedup();
    let bit_of = |vertex: &u32| nearby.partition_point(|other| other < vertex);
    let words = nearby.len().div_ceil(64);
    let mut rows = zeroed::<u64>(vertices.len() * words)?;
    let mut waiting =
        collect(vertices.iter().zip(rows.chunks_mut(words)).map(|(&vertex, row)| {
            let (bit, neighbours) = (bit_of(&vertex), graph.neighbours(vertex));
            for bit in neighbours.iter().map(bit_of).chain([bit]) {
                row[bit / 64] |= 1 << (bit % 64);
            }
            Waiting { vertex, bit, row, degree: neighbours.len() + 1, height: 0 }
        }))?;
    for slot in vertices {
        let priority = |&at: &usize| LEVELS_PER_NEIGHBOUR * waiting[at].degree + waiting[at].height;
        let next = waiting.swap_remove((0..waiting.len()).min_by_key(priority).unwrap_or(0));
        *slot = next.vertex;
        for other in &mut waiting {
            if next.row[other.bit / 64] >> (other.bit % 64) & 1 == 1 {
                other.row.iter_mut().zip(&*next.row).for_each(|(word, more)| *word |= more);
                other.row[next.bit / 64] &= !(1 << (next.bit % 64));
                other.degree = other.row.iter().map(|word| word.count_ones() as usize).sum();
                other.height = other.height.max(next.height + 1);
            }
        }
    }
    Ok(())
}
