use std::cell::Cell;

use minplus_core::{AnyGraph, Buffer, EdgeId, Error, Graph, VertexId, const_graph};

use crate::support::{for_each_scene, too_small, unknown, wrong_length};

/// The id, tail, head and weight of each edge, in the graph's order.
pub fn listed(graph: Graph<'_, u64>) -> Vec<(u32, u32, u32, u64)> {
    graph.edges().map(|edge| (edge.id.0, edge.tail.0, edge.head.0, edge.weight)).collect()
}

/// What [`listed`] must give for these edges.
pub fn by_tail(edges: &[(u32, u32, u64)]) -> Vec<(u32, u32, u32, u64)> {
    let mut edges: Vec<_> =
        (0..).zip(edges).map(|(id, edge)| (id, edge.0, edge.1, edge.2)).collect();
    edges.sort_by_key(|&(_, tail, ..)| tail);
    edges
}

#[test]
fn shows_the_arrays_that_it_was_given() {
    const MAP: Graph<'static, u64> = const_graph!(&[0, 2, 2, 3], &[2, 1, 0], &[7, 8, 9]);
    assert_eq!((MAP.vertex_count(), MAP.edge_count()), (3, 3));
    assert_eq!((MAP.starts(), MAP.heads()), (&[0, 2, 2][..], &[2, 1, 0][..]));
    assert_eq!(MAP.weights(), [7, 8, 9]);
    let slots = [0, 1, 2, 3, u32::MAX].map(|tail| MAP.slots(VertexId(tail)));
    assert_eq!(slots, [0..2, 2..2, 2..3, 0..0, 0..0]);
    assert_eq!(listed(MAP), [(0, 0, 2, 7), (1, 0, 1, 8), (2, 2, 0, 9)]);
    assert_eq!(MAP.edges_from(VertexId(3)).count(), 0);

    const NAMED: Graph<'static, u64> = const_graph!(&[0, 1, 2], &[1, 0], &[3, 4], &[50, 40]);
    assert_eq!(listed(NAMED), [(50, 0, 1, 3), (40, 1, 0, 4)]);
}

#[test]
fn bad_arrays_are_refused_with_the_place() {
    let refusal =
        |offsets: &[u32], heads: &[u32]| Graph::new(offsets, heads, &vec![0u64; heads.len()]).err();
    let bad_offset = |position| Some(Error::BadOffset { position });
    assert_eq!(refusal(&[0], &[]), None);
    assert_eq!(refusal(&[], &[]), bad_offset(0));
    assert_eq!(refusal(&[1, 1], &[0]), bad_offset(0));
    assert_eq!(refusal(&[0, 2, 1, 2], &[0, 0]), bad_offset(2));
    assert_eq!(refusal(&[0, 3, 2], &[0, 0]), bad_offset(2));
    assert_eq!(refusal(&[0, 0, 1], &[0, 0]), bad_offset(2));
    assert_eq!(refusal(&[0, 3], &[0, 0]), bad_offset(1));
    assert_eq!(refusal(&[0], &[0]), bad_offset(0));
    assert_eq!(
        refusal(&[0, 1, 3], &[1, 0, 2]),
        Some(Error::BadHead { position: 2, head: VertexId(2) })
    );

    assert_eq!(Graph::new(&[0, 1], &[0], &[1u64, 2]), Err(wrong_length(Buffer::Weights, 1, 2)));
    let graph = Graph::new(&[0, 1], &[0], &[1u64]).unwrap();
    assert_eq!(graph.with_edge_ids(&[]), Err(wrong_length(Buffer::EdgeIds, 1, 0)));
}

fn arrange(
    edges: impl Iterator<Item = (u32, u32, u64)> + Clone,
    [vertices, heads, weights, ids]: [usize; 4],
) -> Result<Vec<(u32, u32, u32, u64)>, Error> {
    let [mut starts, mut heads, mut ids] = [vertices, heads, ids].map(|length| vec![99; length]);
    let mut weights = vec![99; weights];
    let graph = Graph::arrange(edges, &mut starts, &mut heads, &mut weights, &mut ids)?;
    let offsets = [graph.starts(), &[graph.edge_count() as u32]].concat();
    Graph::new(&offsets, graph.heads(), graph.weights()).expect("what is arranged is valid");
    Ok(listed(graph))
}

#[test]
fn arranging_keeps_input_order_and_ids() {
    for_each_scene(18, 12, |scene, random| {
        let (edges, room) = (&scene.sample.edges, scene.sample.edges.len() + random.below(2));
        assert_eq!(
            arrange(edges.iter().copied(), [scene.size(), room, room, room]),
            Ok(by_tail(edges))
        );
    });
    assert_eq!(arrange([].iter().copied(), [0; 4]), Ok(Vec::new()));
}

#[test]
fn arranging_refuses_unknown_vertices_and_short_arrays() {
    let refusal = |edge, room| arrange([(0, 1, 1), edge].iter().copied(), room).err();
    assert_eq!(refusal((2, 0, 1), [2; 4]), Some(unknown(2, 2)));
    assert_eq!(refusal((0, 2, 1), [2; 4]), Some(unknown(2, 2)));
    assert_eq!(refusal((1, 0, 1), [2, 1, 2, 2]), Some(too_small(Buffer::Edges, 2, 1)));
    assert_eq!(refusal((1, 0, 1), [2, 2, 1, 2]), Some(too_small(Buffer::Weights, 2, 1)));
    assert_eq!(refusal((1, 0, 1), [2, 2, 2, 1]), Some(too_small(Buffer::EdgeIds, 2, 1)));
}

#[test]
fn edges_that_change_between_the_passes_never_make_an_invalid_graph() {
    let refusal = |first: &[(u32, u32)], second: &[(u32, u32)]| {
        let (script, calls) = ([first, second].concat(), Cell::new(0));
        let edges = first.iter().map(|_| script[calls.replace(calls.get() + 1)]);
        arrange(edges.map(|(tail, head)| (tail, head, 0)), [3, 3, 3, 3]).err()
    };
    let bad_offset = |position| Some(Error::BadOffset { position });
    assert_eq!(refusal(&[(0, 0), (2, 0)], &[(0, 0), (0, 0)]), bad_offset(2));
    assert_eq!(refusal(&[(2, 0)], &[(7, 0)]), bad_offset(3));
    assert_eq!(refusal(&[(0, 0)], &[(2, 0)]), bad_offset(3));
    assert_eq!(refusal(&[(0, 0)], &[(1, 0)]), bad_offset(3));
    assert_eq!(
        refusal(&[(0, 0)], &[(0, 3)]),
        Some(Error::BadHead { position: 0, head: VertexId(3) })
    );
}

#[test]
fn any_graph_keeps_the_weight_width() {
    assert!(matches!(Graph::<u8>::new(&[0], &[], &[]).unwrap().into(), AnyGraph::U8(_)));
    assert!(matches!(Graph::<u16>::new(&[0], &[], &[]).unwrap().into(), AnyGraph::U16(_)));
    assert!(matches!(Graph::<u32>::new(&[0], &[], &[]).unwrap().into(), AnyGraph::U32(_)));
    assert!(matches!(Graph::<u64>::new(&[0], &[], &[]).unwrap().into(), AnyGraph::U64(_)));
}

#[test]
fn ids_are_their_numbers() {
    assert_eq!((VertexId::from(7).index(), EdgeId::from(u32::MAX).index()), (7, u32::MAX as usize));
    assert_eq!([6, 7].map(|vertex| VertexId(vertex).check(7)), [Ok(()), Err(unknown(7, 7))]);
}
