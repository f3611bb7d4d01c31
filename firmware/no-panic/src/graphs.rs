//! Making and changing graphs.

use minplus::{EdgeSet, Error, Graph, GraphBuf, VertexId, Weight};

use crate::{any, keep};

pub fn build<W: Weight>() -> Result<(), Error> {
    let graph = Graph::<W>::new(any(), any(), any())?.with_edge_ids(any())?;
    graph.edges().for_each(keep);
    let edges = any::<&[(u32, u32, W)]>().iter().copied();
    keep(Graph::arrange(edges, any(), any(), any(), any()));
    keep(GraphBuf::<W, 8, 16>::from_edges(any(), any()));

    let buf: &mut GraphBuf<W, 8, 16> = any();
    keep((buf.add_vertex(), buf.add_edge(any(), any(), any()), buf.set_weight(any(), any())));
    keep((buf.remove_edge(any()), buf.graph()));

    let mut closed = EdgeSet::new(any::<&mut [u32]>());
    closed.insert(any())?;
    closed.remove(any());
    keep((closed.contains(any()), graph.without(&closed), VertexId::named(any(), any())));
    Ok(())
}
