//! Paths and matrices, into the caller's buffers.

use minplus::formats::Scale;
use minplus::formats::write::Dtype;
use minplus::{Query, VertexId};
use minplus_host::handover::{SharedRows, each_block};

use super::failure::{Failure, guard};
use super::network::Network;
use crate::raw;
use crate::status::Status;

/// One edge of a path on a network.
#[repr(C)]
pub struct NetworkHop {
    /// The id of the edge.
    pub edge: u32,
    /// The vertex that it leads to.
    pub vertex: u32,
    /// The cost from the source to that vertex.
    pub cost: f64,
}

/// Turns costs into the user's own numbers, unless one is too large to be exact.
fn encode(words: &[u64], scale: Scale, numbers: &mut [f64]) -> Result<(), Failure> {
    Dtype::Float64.encode(words, scale, bytemuck::cast_slice_mut(numbers)).map_err(|at| {
        Failure(Status::Overflow, format!("no double holds the cost {}", scale.format(words[at])))
    })
}

fn number(word: u64, scale: Scale) -> Result<f64, Failure> {
    let mut number = [0.0];
    encode(&[word], scale, &mut number).map(|()| number[0])
}

/// Gives the cost of a cheapest path, or returns `MINPLUS_UNREACHABLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_cost(
    network: *mut Network,
    source: u32,
    target: u32,
    cost: *mut f64,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (Network(network), cost) = unsafe { (raw::unique(network)?, raw::out(cost)?) };
        let pair = [(VertexId(source), VertexId(target))];
        let reach = network.solve(|solver| solver.pairs(&pair, None))?[0];
        cost.write(number(reach.exact().ok_or(Status::Unreachable)?, network.scale())?);
        Ok(())
    })
}

/// Gives the path that the command does, or returns `MINPLUS_UNREACHABLE`. `count` is given the
/// number of its hops, also with `MINPLUS_TOO_SMALL`. They are fewer than the vertices, unless a
/// turn rule makes the path visit one twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_path(
    network: *mut Network,
    source: u32,
    target: u32,
    hops: *mut NetworkHop,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (Network(network), hops, count) =
            unsafe { (raw::unique(network)?, raw::buffer(hops, capacity)?, raw::out(count)?) };
        let path = network.solve(|solver| solver.path(source, target))?;
        let path = path.ok_or(Status::Unreachable)?;
        let hops = hops.get_mut(..*count.write(path.hops().len())).ok_or(Status::TooSmall)?;
        for (out, hop) in hops.iter_mut().zip(path.hops()) {
            let cost = number(hop.cost, network.scale())?;
            out.write(NetworkHop { edge: hop.edge.0, vertex: hop.vertex.0, cost });
        }
        Ok(())
    })
}

/// Fills `costs` with a row for each source, of a cost for each target. Those above `cutoff` are
/// `INFINITY`, which is also the cutoff for none. An error may leave some rows written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_matrix(
    network: *mut Network,
    sources: *const u32,
    source_count: usize,
    targets: *const u32,
    target_count: usize,
    cutoff: f64,
    costs: *mut f64,
    capacity: usize,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (Network(network), sources, targets, costs) = unsafe {
            (
                raw::unique(network)?,
                raw::vertices(sources, source_count)?,
                raw::vertices(targets, target_count)?,
                raw::buffer(costs, capacity)?,
            )
        };
        if cutoff.is_nan() || cutoff < 0.0 {
            return Err(Failure(Status::InvalidArgument, "a cutoff is 0 or more".into()));
        }
        let cells = source_count.saturating_mul(target_count);
        let rows = SharedRows::new(costs.get_mut(..cells).ok_or(Status::TooSmall)?, target_count)?;
        let (mut query, scale) = (Query::new(sources).targets(targets), network.scale());
        query.cutoff = cutoff.is_finite().then(|| scale.within(cutoff));
        each_block(
            |sink| network.solve(|solver| solver.stream(&query, sink)),
            |block| {
                (0..block.row_count()).try_for_each(|at| {
                    let row = raw::filled(rows.take(block.index(at)), 0.0);
                    encode(block.row(at).words(), scale, row)
                })
            },
        )
    })
}
