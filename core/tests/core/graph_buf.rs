use minplus_conformance::Random;
use minplus_core::{Buffer, EdgeId, Error, GraphBuf, VertexId};

use crate::graph::{by_tail, listed};
use crate::support::{too_small, unknown};

type Buf = GraphBuf<u64, 5, 12>;

#[test]
fn follows_a_model_through_any_operations() {
    let mut random = Random::new(19);
    for _ in 0..20 {
        let (mut buf, mut vertex_count, mut edges) = (Buf::new(), 0, Vec::new());
        for _ in 0..70 {
            let [tail, head, id] = [6, 6, 13].map(|bound| random.below(bound) as u32);
            let weight = random.word();
            if random.one_in(4) {
                let full = Err(too_small(Buffer::Vertices, 6, 5));
                let right = if vertex_count < 5 { Ok(VertexId(vertex_count as u32)) } else { full };
                assert_eq!(buf.add_vertex(), right);
                vertex_count += usize::from(right.is_ok());
            } else if random.one_in(4) {
                let edge: Option<&mut (u32, u32, u64)> = edges.get_mut(id as usize);
                let right = edge.map(|edge| edge.2 = weight).ok_or(Error::UnknownEdge(EdgeId(id)));
                assert_eq!(buf.set_weight(EdgeId(id), weight), right);
            } else {
                let right = match [tail, head].into_iter().find(|&end| end as usize >= vertex_count)
                {
                    Some(end) => Err(unknown(end, vertex_count)),
                    None if edges.len() == 12 => Err(too_small(Buffer::Edges, 13, 12)),
                    None => Ok(EdgeId(edges.len() as u32)),
                };
                assert_eq!(buf.add_edge(VertexId(tail), VertexId(head), weight), right);
                edges.extend(right.map(|_| (tail, head, weight)));
            }
            assert_eq!(
                (buf.graph().vertex_count(), listed(buf.graph())),
                (vertex_count, by_tail(&edges))
            );
        }
        assert_eq!(Buf::from_edges(vertex_count, &edges), Ok(buf));
    }
}

#[test]
fn weights_change_in_place() {
    let mut buf = Buf::from_edges(2, &[(1, 0, 1), (0, 1, 1), (1, 1, 1)]).unwrap();
    buf.weights_mut().for_each(|(id, weight)| *weight = 10 + u64::from(id.0));
    assert_eq!(listed(buf.graph()), by_tail(&[(1, 0, 10), (0, 1, 11), (1, 1, 12)]));
}

#[test]
fn an_edge_list_that_does_not_fit_is_refused() {
    assert_eq!(Buf::from_edges(6, &[]), Err(too_small(Buffer::Vertices, 6, 5)));
    assert_eq!(Buf::from_edges(5, &[(0, 0, 0); 20]), Err(too_small(Buffer::Edges, 20, 12)));
    assert_eq!(Buf::from_edges(2, &[(0, 2, 0)]), Err(unknown(2, 2)));
    assert_eq!(Buf::from_edges(0, &[]), Ok(Buf::default()));
}

#[test]
fn equality_is_that_of_the_graphs() {
    let before = Buf::from_edges(2, &[(1, 0, 1)]).unwrap();
    let mut buf = before.clone();
    let edge = buf.add_edge(VertexId(0), VertexId(1), 2).unwrap();
    assert_ne!(buf, before);
    buf.remove_edge(edge).unwrap();
    assert_eq!(buf, before);
}

#[test]
fn a_removed_edge_gives_up_its_room_and_its_id_and_the_others_keep_theirs() {
    let mut random = Random::new(20);
    let mut buf = Buf::from_edges(5, &[]).unwrap();
    // Each edge's id, tail, head and weight, in the order that they were added.
    let (mut edges, mut free) = (Vec::<(u32, u32, u32, u64)>::new(), Vec::from_iter((0..12).rev()));
    for _ in 0..600 {
        let [tail, head, id] = [5, 5, 13].map(|bound| random.below(bound) as u32);
        if random.one_in(3) {
            let (weight, right) = (random.word(), free.pop());
            let added = buf.add_edge(VertexId(tail), VertexId(head), weight);
            assert_eq!(added, right.map(EdgeId).ok_or(too_small(Buffer::Edges, 13, 12)));
            edges.extend(right.map(|id| (id, tail, head, weight)));
        } else {
            let right = edges.iter().position(|edge| edge.0 == id).map(|at| edges.remove(at));
            let verdict = right.map(|_| free.push(id)).ok_or(Error::UnknownEdge(EdgeId(id)));
            assert_eq!(
                (buf.set_weight(EdgeId(id), 0), buf.remove_edge(EdgeId(id))),
                (verdict, verdict)
            );
        }
        edges.sort_by_key(|edge| edge.1);
        let found = buf.graph().edges().map(|e| (e.id.0, e.tail.0, e.head.0, e.weight));
        assert_eq!(found.collect::<Vec<_>>(), edges);
    }
}
