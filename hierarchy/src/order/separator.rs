//! Chooses the separator of a connected graph.

use std::sync::Mutex;

use minplus_host::memory::OutOfMemory;
use minplus_host::threads::{lock, try_share_out};

use super::Poll;
use super::axes::{Axis, Landmarks};
use super::flow::Flow;
use super::graph::Graph;

struct Best {
    /// The cost, and the number of the axis, so that threads agree on a tie.
    rank: (f64, usize),
    separator: Option<Vec<u32>>,
}

/// `None` if all that it finds have more than `most` vertices.
pub fn separator<E: From<OutOfMemory> + Send>(
    graph: &Graph,
    whole: usize,
    most: usize,
    threads: usize,
    poll: Poll<E>,
) -> Result<Option<Vec<u32>>, E> {
    let (landmarks, axes) = if graph.len() * 16 >= whole {
        (6, 10)
    } else if graph.len() > 1000 {
        (4, 6)
    } else {
        (4, 3)
    };
    let landmarks = Landmarks::new(graph, landmarks, poll)?;
    let cost = if graph.len() <= most { f64::INFINITY } else { most as f64 };
    let best = Mutex::new(Best { rank: (cost, 0), separator: None });
    let pairs = landmarks.pairs()?.into_iter().take(axes).enumerate();
    try_share_out(&mut vec![(); threads.min(axes)], pairs, |(), (number, pair)| {
        cut_across(graph, &landmarks.axis(pair)?, number, most, &best, poll)
    })?;
    Ok(lock(&best).separator.take())
}

fn balance(cut_off: usize, size: usize, len: usize) -> f64 {
    let share = (cut_off as f64 + 0.01) / (len - size) as f64;
    let share = share.min(1.0 - share).max(1e-9);
    4.0 * share * (1.0 - share)
}

fn cut_across<E: From<OutOfMemory>>(
    graph: &Graph,
    axis: &Axis,
    number: usize,
    most: usize,
    best: &Mutex<Best>,
    poll: Poll<E>,
) -> Result<(), E> {
    let len = graph.len();
    let mut flow = Flow::new(graph, axis)?;
    let mut taken = [0; 2];
    let mut grow = |flow: &mut Flow, side: usize, count: usize| {
        while flow.terminals(side) < count && taken[side] < len {
            flow.add_terminal(
                side,
                axis.sorted[if side == 0 { taken[0] } else { len - 1 - taken[1] }],
            )?;
            taken[side] += 1;
        }
        Ok::<_, OutOfMemory>(())
    };
    for side in 0..2 {
        grow(&mut flow, side, len * 15 / 100)?;
    }
    let mut first = 0;
    loop {
        let mut cut_off = [0; 2];
        for side in [first, 1 - first] {
            let most = most.min(lock(best).rank.0 as usize);
            let Some(count) = flow.saturate(side, most, poll)? else { return Ok(()) };
            cut_off[side] = count;
            let rank = (flow.paths() as f64 / balance(count, flow.paths(), len), number);
            let mut best = lock(best);
            if rank < best.rank {
                *best = Best { rank, separator: Some(flow.separator(side)?) };
            }
        }
        first = usize::from(cut_off[1] < cut_off[0]);
        let count = cut_off[first] + flow.paths();
        if count * 100 >= len * 45 {
            return Ok(());
        }
        for vertex in 0..len as u32 {
            if flow.is_reached(first, vertex) {
                flow.add_terminal(first, vertex)?;
            }
        }
        grow(&mut flow, first, count + 1 + (len / 2 - count) * 30 / 100)?;
    }
}
