//! Making networks, and telling what they hold.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use minplus::formats::{EdgeList, Ids, read_path};
use minplus::{EdgeId, Error, VertexId};
use minplus_host::memory::collect;

use super::failure::{Failure, guard};
use super::options::{Options, path_of, settings};
use crate::raw;
use crate::status::Status;

/// A graph with its ids and its back end. It and its functions are only in the library for hosts.
/// Weights and costs are in your own numbers, and `INFINITY` stands for a closed edge or for no path.
pub struct Network(pub(super) minplus::Network);

/// The header lets a network move between threads, and be read by many.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Network>();
};

fn boxed(network: minplus::Network) -> *mut Network {
    Box::into_raw(Box::new(Network(network)))
}

/// Makes a network of a copy of these edges. An edge's id is its position, and a vertex's is its
/// number. `options` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_from_edges(
    vertex_count: u32,
    tails: *const u32,
    heads: *const u32,
    weights: *const f64,
    edge_count: usize,
    options: *const Options,
    network: *mut *mut Network,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, tails, heads, weights, settings) = unsafe {
            (
                raw::handle(network)?,
                raw::array(tails, edge_count)?,
                raw::array(heads, edge_count)?,
                raw::array(weights, edge_count)?,
                settings(options)?,
            )
        };
        let (tails, heads) = (collect(tails.iter().copied())?, collect(heads.iter().copied())?);
        let edges = EdgeList::new(Ids::range(0, vertex_count), tails, heads, weights)?;
        let is_undirected = settings.reading.directed == Some(false);
        *network =
            boxed(settings.network(if is_undirected { edges.undirected() } else { edges })?);
        Ok(())
    })
}

/// Reads any graph file, map or full image that the command does. `options` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_from_file(
    path: *const c_char,
    options: *const Options,
    network: *mut *mut Network,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, path, settings) =
            unsafe { (raw::handle(network)?, raw::text(path)?, settings(options)?) };
        let edges = read_path(path_of(path)?, &settings.reading)?;
        *network = boxed(settings.network(edges)?);
        Ok(())
    })
}

/// Makes a network that shares this one's graph and whatever either prepares: one for each thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_clone(
    network: *const Network,
    clone: *mut *mut Network,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (clone, network) = unsafe { (raw::handle(clone)?, raw::shared(network)?) };
        *clone = boxed(network.0.clone());
        Ok(())
    })
}

/// Makes a network of the same edges with a new weight for each, by id. Both ways of an edge take
/// its weight. It shares the slow part of the preparation, and the old network carries on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_with_weights(
    network: *const Network,
    weights: *const f64,
    edge_count: usize,
    reweighted: *mut *mut Network,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (reweighted, network, weights) = unsafe {
            (raw::handle(reweighted)?, raw::shared(network)?, raw::array(weights, edge_count)?)
        };
        *reweighted = boxed(network.0.with_weights(weights)?);
        Ok(())
    })
}

/// Likewise, with these edges closed both ways and the others as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_without(
    network: *const Network,
    edges: *const u32,
    edge_count: usize,
    rest: *mut *mut Network,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules, and an `EdgeId` is a transparent `u32`.
        let (rest, network, edges) = unsafe {
            (
                raw::handle(rest)?,
                raw::shared(network)?,
                raw::array(edges.cast::<EdgeId>(), edge_count)?,
            )
        };
        *rest = boxed(network.0.without(edges)?);
        Ok(())
    })
}

/// Frees a network, and no other that was made from it. As with `free`, it may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_free(network: *mut Network) -> Status {
    guard(|| {
        if !network.is_null() {
            raw::check(network)?;
            // SAFETY: it comes from `boxed`, and by the header's rules is not used again.
            drop(unsafe { Box::from_raw(network) });
        }
        Ok(())
    })
}

/// Prepares now for quick routes and tables. Without it, queries prepare once they would gain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_prepare(network: *mut Network) -> Status {
    // SAFETY: the header's rules.
    guard(|| Ok(unsafe { raw::unique(network) }?.0.prepare()?))
}

/// Gives the numbers of vertices and of edges. An edge that goes both ways counts once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_counts(
    network: *const Network,
    vertices: *mut usize,
    edges: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, vertices, edges) =
            unsafe { (raw::shared(network)?, raw::out(vertices)?, raw::out(edges)?) };
        vertices.write(network.0.ids().len());
        edges.write(network.0.edge_count());
        Ok(())
    })
}

/// Gives the vertex whose id is spelled so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_vertex(
    network: *const Network,
    name: *const c_char,
    vertex: *mut u32,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, name, vertex) =
            unsafe { (raw::shared(network)?, raw::text(name)?, raw::out(vertex)?) };
        vertex.write(network.0.vertex(name.to_str().map_err(|_| Status::UnknownVertex)?)?.0);
        Ok(())
    })
}

/// Gives the vertex nearest to a point, but none on a small island, and how many metres away it is.
/// If the network's coordinates are not degrees, the point and the distance are in their unit. A
/// network with none, or a point that is not on Earth, is `MINPLUS_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_snap(
    network: *const Network,
    longitude: f64,
    latitude: f64,
    vertex: *mut u32,
    distance: *mut f64,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, vertex, distance) =
            unsafe { (raw::shared(network)?, raw::out(vertex)?, raw::out(distance)?) };
        let snap = network.0.snap(&[[longitude, latitude]])?[0];
        vertex.write(snap.vertex.0);
        distance.write(snap.distance);
        Ok(())
    })
}

/// Copies a vertex's id into `name`, and a zero after it. `length` is given its length without
/// that zero, also with `MINPLUS_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_name(
    network: *const Network,
    vertex: u32,
    name: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the header's rules.
        let (network, name, length) = unsafe {
            (raw::shared(network)?, raw::buffer(name.cast(), capacity)?, raw::out(length)?)
        };
        let ids = network.0.ids();
        let unknown = |error: Error| Failure(error.into(), error.to_string());
        VertexId(vertex).check(ids.len()).map_err(unknown)?;
        copy(&ids.name(vertex), name, length)
    })
}

/// Copies one of the notices, which count from 0, as `minplus_network_name` does. They tell of choices
/// made in reading the file or the weights, so show them to the user. `MINPLUS_END` follows the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_network_notice(
    network: *const Network,
    index: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    let mut is_past_the_last = false;
    let status = guard(|| {
        // SAFETY: the header's rules.
        let (network, text, length) = unsafe {
            (raw::shared(network)?, raw::buffer(text.cast(), capacity)?, raw::out(length)?)
        };
        let notice = network.0.notices().get(index);
        is_past_the_last = notice.is_none();
        notice.map_or(Ok(()), |notice| copy(&notice.to_string(), text, length))
    });
    if is_past_the_last { Status::End } else { status }
}

fn copy(
    text: &str,
    room: &mut [MaybeUninit<u8>],
    length: &mut MaybeUninit<usize>,
) -> Result<(), Failure> {
    let room = room.get_mut(..=*length.write(text.len())).ok_or(Status::TooSmall)?;
    raw::filled(room, 0)[..text.len()].copy_from_slice(text.as_bytes());
    Ok(())
}
