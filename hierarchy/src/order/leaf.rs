//! Orders a part too small to dissect, greedily.

use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};

use super::graph::Graph;

/// Sorts `vertices`, all of whose other neighbours in `graph` come later.
pub fn order_leaf(graph: &Graph, vertices: &mut [u32]) -> Result<(), OutOfMemory> {
    let len = vertices.len();
    if len < 2 {
        return Ok(());
    }
    let mut all = collect(vertices.iter().copied())?;
    for &vertex in &*vertices {
        all.try_extend_from_slice(graph.neighbours(vertex))?;
    }
    all.sort_unstable();
    all.dedup();
    let column = |vertex: u32| all.partition_point(|&other| other < vertex);
    let words = all.len().div_ceil(64);
    // A row of bits for each vertex: itself and its neighbours.
    let mut rows = zeroed::<u64>((len + 1) * words)?;
    let (rows, pivot) = rows.split_at_mut(len * words);
    struct Waiting {
        vertex: u32,
        row: usize,
        column: usize,
        degree: usize,
        height: usize,
    }
    let mut waiting = collect(vertices.iter().enumerate().map(|(row, &vertex)| {
        let degree = graph.neighbours(vertex).len() + 1;
        Waiting { vertex, row: row * words, column: column(vertex), degree, height: 0 }
    }))?;
    for each in &waiting {
        for bit in
            graph.neighbours(each.vertex).iter().map(|&other| column(other)).chain([each.column])
        {
            rows[each.row + bit / 64] |= 1 << (bit % 64);
        }
    }
    let (a, b) = (4, 2);
    for slot in vertices {
        let next =
            (0..waiting.len()).min_by_key(|&at| a * waiting[at].degree + b * waiting[at].height);
        let next = waiting.swap_remove(next.unwrap_or(0));
        *slot = next.vertex;
        pivot.copy_from_slice(&rows[next.row..][..words]);
        for each in
            waiting.iter_mut().filter(|each| pivot[each.column / 64] >> (each.column % 64) & 1 == 1)
        {
            let row = &mut rows[each.row..][..words];
            row.iter_mut().zip(&*pivot).for_each(|(word, more)| *word |= more);
            row[next.column / 64] &= !(1 << (next.column % 64));
            each.degree = row.iter().map(|word| word.count_ones() as usize).sum();
            each.height = each.height.max(next.height + 1);
        }
    }
    Ok(())
}
