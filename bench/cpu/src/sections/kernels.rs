//! Hardin and Hardin's last experiment, the relax kernel's inner loop as a loop and as a tail
//! recursion, and beside it the price of saturation.

use anyhow::{Result, ensure};
use minplus::Cost;
use minplus_bench::arrays::Arrays;
use minplus_bench::report::{heading, millis, row, timed, times};

use crate::Settings;
use crate::workload::Workload;

/// Lowers the updating costs along one vertex's edges, given its cost.
trait InnerLoop: Fn(u32, &[u32], &[u32], &mut [u32]) {}
impl<F: Fn(u32, &[u32], &[u32], &mut [u32])> InnerLoop for F {}

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    heading(
        "The two kernels from one source, in milliseconds",
        &["Graph", "Loop", "Tail-recursive", "Over the loop", "Wrapping", "The loop over that"],
    );
    for Workload { name, arrays, .. } in workloads.iter().filter(|w| w.name.starts_with("paper")) {
        let weights = Vec::from_iter(arrays.weights.iter().map(|&weight| weight as u32));
        let mut first = None;
        let seconds = settings.alternate(3, |turn| {
            let (seconds, costs) = timed(|| match turn {
                0 => search(arrays, &weights, looping(u32::extend)),
                1 => search(arrays, &weights, recursing),
                _ => search(arrays, &weights, looping(u32::wrapping_add)),
            });
            ensure!(*first.get_or_insert_with(|| costs.clone()) == costs, "the loops disagree");
            Ok(seconds)
        })?;
        let [looped, recursed, wrapped] = seconds[..] else { unreachable!("three took turns") };
        let recursion = [millis(recursed), times(recursed / looped)];
        let wrapping = [millis(wrapped), times(looped / wrapped)];
        row([[name.to_string(), millis(looped)], recursion, wrapping].concat());
    }
    Ok(())
}

fn looping(add: impl Fn(u32, u32) -> u32) -> impl InnerLoop {
    move |cost: u32, heads: &[u32], weights: &[u32], updating: &mut [u32]| {
        for (&head, &weight) in heads.iter().zip(weights) {
            updating[head as usize] = updating[head as usize].min(add(cost, weight));
        }
    }
}

fn recursing(cost: u32, heads: &[u32], weights: &[u32], updating: &mut [u32]) {
    if let ([head, heads @ ..], [weight, weights @ ..]) = (heads, weights) {
        updating[*head as usize] = updating[*head as usize].min(cost.extend(*weight));
        recursing(cost, heads, weights, updating);
    }
}

#[inline(never)]
fn search(arrays: &Arrays, weights: &[u32], relax: impl InnerLoop) -> Vec<u32> {
    let mut costs = vec![u32::UNREACHABLE; arrays.vertex_count()];
    let mut mask = vec![false; costs.len()];
    (costs[0], mask[0]) = (0, true);
    let mut updating = costs.clone();
    while mask.contains(&true) {
        for (vertex, ends) in arrays.offsets.windows(2).enumerate() {
            if std::mem::take(&mut mask[vertex]) {
                let slots = ends[0] as usize..ends[1] as usize;
                relax(costs[vertex], &arrays.heads[slots.clone()], &weights[slots], &mut updating);
            }
        }
        for ((mask, cost), updating) in mask.iter_mut().zip(&mut costs).zip(&updating) {
            (*mask, *cost) = (updating < cost, *updating.min(cost));
        }
    }
    costs
}
