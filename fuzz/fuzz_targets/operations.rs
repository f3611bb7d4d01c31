//! Sequences of operations on the containers of fixed capacity, against models on the heap. The
//! two are compared after every operation, so one that is refused must have changed nothing.
#![no_main]

use std::collections::BTreeSet;

use libfuzzer_sys::fuzz_target;
use minplus_conformance::Sample;
use minplus_core::{Buffer, EdgeId, EdgeSet, Error, GraphBuf, Stack, VertexId};
use minplus_fuzz::Draw;

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    let graphs = [graph::<6, 12>, graph::<1, 1>, graph::<3, 0>, graph::<0, 2>];
    let graph = draw.pick(&graphs);
    draw.pick(&[graph, graph, stack, edge_set])(draw);
});

/// What a container that holds `capacity` items says when it is to hold `needed`.
fn fits(buffer: Buffer, needed: usize, capacity: usize) -> Result<(), Error> {
    if needed <= capacity { Ok(()) } else { Err(Error::TooSmall { buffer, needed, capacity }) }
}

fn graph<const VERTICES: usize, const EDGES: usize>(draw: &mut Draw<'_>) {
    let (mut buffer, mut model) = (GraphBuf::<u64, VERTICES, EDGES>::new(), Sample::default());
    // The id of each of the model's edges, and those that are free, the next to be given last.
    let (mut ids, mut free) = (Vec::new(), Vec::from_iter((0..EDGES as u32).rev()));
    while !draw.is_empty() {
        let (vertex_count, edge_count) = (model.vertex_count, model.edges.len());
        let some_edge = |draw: &mut Draw<'_>| {
            let id = EdgeId(draw.index(EDGES));
            (id, ids.iter().position(|&known| known == id.0).ok_or(Error::UnknownEdge(id)))
        };
        match draw.below(9) {
            0 | 1 => {
                let right = fits(Buffer::Vertices, vertex_count + 1, VERTICES);
                assert_eq!(buffer.add_vertex(), right.map(|()| VertexId(vertex_count as u32)));
                model.vertex_count += usize::from(right.is_ok());
            }
            2..5 => {
                let [tail, head] = [(); 2].map(|()| VertexId(draw.index(vertex_count)));
                let weight = draw.word(u64::MAX);
                let right = match [tail, head].into_iter().find(|end| end.index() >= vertex_count) {
                    Some(vertex) => Err(Error::UnknownVertex { vertex, vertex_count }),
                    None => fits(Buffer::Edges, edge_count + 1, EDGES),
                };
                let right = right.map(|()| free.pop().expect("there is room"));
                assert_eq!(buffer.add_edge(tail, head, weight), right.map(EdgeId));
                model.edges.extend(right.map(|_| (tail.0, head.0, weight)));
                ids.extend(right);
            }
            5 => {
                let ((id, at), weight) = (some_edge(draw), draw.word(u64::MAX));
                assert_eq!(buffer.set_weight(id, weight), at.map(|at| model.edges[at].2 = weight));
            }
            6 => {
                buffer.weights_mut().for_each(|(id, weight)| *weight ^= u64::from(id.0));
                model.edges.iter_mut().zip(&ids).for_each(|(edge, &id)| edge.2 ^= u64::from(id));
            }
            7 => {
                let afresh =
                    GraphBuf::<u64, VERTICES, EDGES>::from_edges(vertex_count, &model.edges);
                assert_eq!(afresh.unwrap().graph(), model.arrays::<u64>().graph());
            }
            _ => {
                let (id, at) = some_edge(draw);
                assert_eq!(buffer.remove_edge(id), at.map(drop));
                if let Ok(at) = at {
                    model.edges.remove(at);
                    free.push(ids.remove(at));
                }
            }
        }
        let arrays = model.arrays::<u64>();
        let by_slot: Vec<_> = arrays.graph().edges().map(|edge| ids[edge.id.index()]).collect();
        assert_eq!(Ok(buffer.graph()), arrays.graph().with_edge_ids(&by_slot));
    }
}

fn stack(draw: &mut Draw<'_>) {
    let mut memory = vec![7; draw.below(6)];
    let (capacity, mut model) = (memory.len(), Vec::new());
    let mut stack = Stack::new(&mut memory);
    while !draw.is_empty() {
        if draw.one_in(3) {
            assert_eq!(stack.pop(), model.pop());
        } else {
            let (item, right) = (draw.byte(), fits(Buffer::Stack, model.len() + 1, capacity));
            assert_eq!(stack.push(item), right);
            model.extend(right.map(|()| item));
        }
        assert_eq!((stack.as_slice(), stack.top()), (&model[..], model.last().copied()));
    }
}

fn edge_set(draw: &mut Draw<'_>) {
    let words = draw.below(4);
    let (mut set, mut model) = (EdgeSet::new(vec![0; words]), BTreeSet::new());
    while !draw.is_empty() {
        let edge = EdgeId(draw.index(32 * words));
        match draw.below(8) {
            0..4 => {
                let right = fits(Buffer::EdgeSet, edge.index() / 32 + 1, words);
                assert_eq!(set.insert(edge), right);
                model.extend(right.map(|()| edge));
            }
            4..7 => {
                set.remove(edge);
                model.remove(&edge);
            }
            _ => {
                set.clear();
                model.clear();
            }
        }
        let mut right = vec![0; words];
        model.iter().for_each(|edge| right[edge.index() / 32] |= 1 << (edge.0 % 32));
        assert_eq!((&set, set.contains(edge)), (&EdgeSet::new(right), model.contains(&edge)));
    }
}
