use std::collections::BTreeSet;

use minplus_conformance::Random;
use minplus_core::{
    Buffer, EdgeId, EdgeSet, Graph, QueueSearch, QueueSlot, Search, Stop, VertexId, edge_set_words,
};

use crate::support::too_small;

#[test]
fn takes_a_word_for_32_edges() {
    assert_eq!([0, 1, 32, 33, 64, 65].map(edge_set_words), [0, 1, 1, 2, 2, 3]);
    let set = EdgeSet::new([1 << 31, 1 << 2]);
    assert!((0..200).filter(|&id| set.contains(EdgeId(id))).eq([31, 34]));
}

#[test]
fn behaves_as_a_set() {
    let (mut set, mut model, mut random) = (EdgeSet::new([0; 3]), BTreeSet::new(), Random::new(17));
    for _ in 0..400 {
        let id = random.below(110) as u32;
        if random.one_in(100) {
            set.clear();
            model.clear();
        } else if random.one_in(3) {
            set.remove(EdgeId(id));
            model.remove(&id);
        } else if id < 96 {
            set.insert(EdgeId(id)).unwrap();
            model.insert(id);
        } else {
            assert_eq!(set.insert(EdgeId(id)), Err(too_small(Buffer::EdgeSet, 4, 3)));
        }
        assert!((0..110).filter(|&id| set.contains(EdgeId(id))).eq(model.iter().copied()));
    }
    assert!(!set.contains(EdgeId(u32::MAX)));
}

#[test]
fn closes_by_id_where_there_are_ids_and_otherwise_by_slot() {
    let graph = Graph::new(&[0, 2, 4], &[1, 1, 0, 0], &[1u64, 5, 1, 5]).unwrap();
    let two_way = graph.with_edge_ids(&[0, 1, 0, 1]).unwrap();
    let closed = EdgeSet::new([1]);
    let there_and_back = |graph: Graph<'_, u64>| {
        let (mut costs, mut queue) = ([0u16; 2], [QueueSlot::<u16>::EMPTY; 2]);
        let mut search = QueueSearch::new(graph.without(&closed), &mut costs, &mut queue).unwrap();
        [0, 1].map(|from| search.solve(&[VertexId(from)], Stop::NEVER).unwrap().summary().total)
    };
    assert_eq!((there_and_back(graph), there_and_back(two_way)), ([5, 1], [5, 5]));
}
