//! A graph in the caller's arrays, and its closed edges.

use core::ffi::c_void;

use minplus::{EdgeId, EdgeSet, Subgraph, edge_set_words};

use crate::memory::{Memory, Watch};
use crate::raw;
use crate::status::{Outcome, Status, status_of};

/// The part of `MINPLUS_GRAPH_BYTES` that does not grow.
pub const MINPLUS_GRAPH_BASE_BYTES: usize = 128;

/// The id of an edge that is not one of the user's, and that cannot be closed.
pub const MINPLUS_NO_EDGE: u32 = 4_294_967_295;

/// A directed graph in arrays of yours, which may lie in flash. Its edges can be closed.
pub struct Graph {
    whole: minplus::Graph<'static, u32>,
    closed: EdgeSet<&'static mut [u32]>,
    id_count: usize,
    revision: u64,
}

impl Graph {
    pub(crate) fn open(&self) -> Subgraph<'_, u32> {
        self.whole.without(&self.closed)
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.whole.vertex_count()
    }

    /// The graph must last as long as the results, and the reference be used only while the watch
    /// passes.
    pub(crate) unsafe fn watched(graph: *const Self) -> Outcome<(&'static Self, Watch)> {
        // SAFETY: vouched for, and the field is reached only if `shared` accepts the pointer.
        unsafe { Ok((raw::shared(graph)?, Watch::new(&raw const (*graph).revision))) }
    }
}

/// Validates a graph in compressed sparse rows, in `MINPLUS_GRAPH_BYTES` of memory. It keeps the
/// arrays. `minplus embed` writes them, and this call, from a file.
///
/// `offsets` has `vertex_count + 1` entries. The edges of vertex `v` are the entries from
/// `offsets[v]` up to `offsets[v + 1]` of the other arrays. Edges that share an id close together.
/// `edge_ids` may be null, and then an edge's id is its position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_graph_init(
    memory: *mut c_void,
    bytes: usize,
    offsets: *const u32,
    vertex_count: usize,
    heads: *const u32,
    weights: *const u32,
    edge_ids: *const u32,
    edge_count: usize,
    graph: *mut *mut Graph,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (graph, mut memory, offsets, heads, weights, ids) = unsafe {
            (
                raw::handle(graph)?,
                Memory::new(memory, bytes)?,
                raw::array(offsets, vertex_count.saturating_add(1))?,
                raw::array(heads, edge_count)?,
                raw::array(weights, edge_count)?,
                if edge_ids.is_null() { None } else { Some(raw::array(edge_ids, edge_count)?) },
            )
        };
        let (mut whole, mut id_count) = (minplus::Graph::new(offsets, heads, weights)?, edge_count);
        if let Some(ids) = ids {
            whole = whole.with_edge_ids(ids)?;
            let past = ids.iter().filter(|&&id| id != MINPLUS_NO_EDGE).map(|&id| id as usize + 1);
            id_count = past.max().unwrap_or(0);
        }
        let head = memory.head::<_, MINPLUS_GRAPH_BASE_BYTES>()?;
        let closed = EdgeSet::new(memory.array::<u32, 4>(edge_set_words(id_count), 0)?);
        *graph = head.write(Graph { whole, closed, id_count, revision: 0 });
        Ok(())
    })
}

/// Closes the edges that have this id, or opens them again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_graph_set_closed(
    graph: *mut Graph,
    edge: u32,
    is_closed: bool,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (graph, edge) = (unsafe { raw::unique(graph) }?, EdgeId(edge));
        if edge.index() >= graph.id_count {
            return Err(Status::UnknownEdge);
        }
        if graph.closed.contains(edge) == is_closed {
            return Ok(());
        }
        graph.revision = graph.revision.wrapping_add(1);
        if is_closed {
            graph.closed.insert(edge)?;
        } else {
            graph.closed.remove(edge);
        }
        Ok(())
    })
}
