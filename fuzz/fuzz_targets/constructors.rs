//! Raw arrays and edge lists into the graph constructors. Each must refuse exactly what is no
//! graph, and name the place. What it accepts must be safe for everything that follows.
#![no_main]

use std::cell::Cell;

use libfuzzer_sys::fuzz_target;
use minplus_conformance::{Oracle, Sample};
use minplus_core::{
    Buffer, Checker, EdgeSet, Error, Graph, GraphBuf, KernelSearch, QueueSearch, QueueSlot,
    Recovery, Search, Stop, VertexId, nearest_sources,
};
use minplus_formats::{EdgeList, Ids};
use minplus_fuzz::{Draw, blames_short, widen};

type Edges = Vec<(u32, u32, u32)>;

const COST_MAX: u64 = u16::MAX as u64;

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    draw.pick(&[from_arrays, from_arrays, arranged, buffered, from_a_fickle_iterator])(draw);
    from_floats(&mut Draw::new(input));
});

/// Any floats are refused, closed, or scaled within the stated rounding or to saturation.
fn from_floats(draw: &mut Draw<'_>) {
    let floats = draw.list(9, |draw| match draw.below(3) {
        0 => f64::from_bits(draw.number(8)),
        1 => draw.number(2) as f64 / 100.0,
        _ => draw.pick(&[1e-17, 1.0 / 3.0, 1e9, 1e17, 1e20, f64::MAX, f64::INFINITY]),
    });
    let count = floats.len() as u32;
    let (tails, heads) = ((0..count).collect(), (1..=count).collect());
    let edges = EdgeList::new(Ids::range(0, count + 1), tails, heads, &floats);
    let first_wrong = floats.iter().position(|float| float.is_nan() || *float < 0.0);
    assert_eq!(edges.as_ref().err().map(|error| error.edge()), first_wrong.map(Some));
    let Ok(edges) = edges else { return };
    assert_eq!(edges.len(), floats.iter().filter(|float| float.is_finite()).count());
    for (at, units) in edges.weights().enumerate() {
        let (float, scale) = (floats[edges.edge_id(at).index()], edges.scale());
        let loss = float - scale.to_f64(units);
        assert!(loss >= 0.0 && (units == u64::MAX || loss <= scale.rounding()), "{floats:?}");
    }
}

fn from_arrays(draw: &mut Draw<'_>) {
    let mut offsets = vec![0u32];
    for degree in draw.list(9, |draw| draw.below(4) as u32) {
        offsets.push(offsets[offsets.len() - 1] + degree);
    }
    let (vertices, edges) = (offsets.len() - 1, offsets[offsets.len() - 1] as usize);
    for _ in 0..draw.pick(&[0, 0, 1, 2]) {
        let at = draw.below(offsets.len());
        offsets[at] = draw.index(edges + 1);
    }
    offsets.resize(draw.room(vertices + 1), edges as u32);
    let heads: Vec<u32> = (0..draw.room(edges)).map(|_| draw.index(vertices)).collect();
    let weights: Vec<u32> = (0..draw.room(edges)).map(|_| draw.word(COST_MAX) as u32).collect();

    let is_graph = is_graph(&offsets, &heads, weights.len());
    let graph = match Graph::new(&offsets, &heads, &weights) {
        Ok(graph) => graph,
        Err(error) => {
            assert!(!is_graph, "a graph was refused: {error}");
            return assert!(is_true_of(error, &offsets, &heads, weights.len()), "{error}");
        }
    };
    assert!(is_graph, "accepted the offsets {offsets:?} and the heads {heads:?}");

    let slots = (0..).zip(offsets.windows(2)).flat_map(|(tail, ends)| {
        (ends[0] as usize..ends[1] as usize).map(move |slot| (tail, slot))
    });
    let given: Edges = slots.map(|(tail, slot)| (tail, heads[slot], weights[slot])).collect();
    assert_holds(graph, offsets.len() - 1, &given);

    // Ids are the owner's business: they may repeat, and may be of any size.
    let ids: Vec<u32> = (0..draw.room(heads.len())).map(|_| draw.index(40)).collect();
    let named = graph.with_edge_ids(&ids);
    assert_eq!(named.is_ok(), ids.len() == heads.len());
    assert!(named.iter().all(|named| named.edges().map(|edge| edge.id.0).eq(ids.iter().copied())));
    put_to_use(draw, named.unwrap_or(graph));
}

fn is_graph(offsets: &[u32], heads: &[u32], weights: usize) -> bool {
    offsets.first() == Some(&0)
        && offsets.is_sorted()
        && offsets.last() == Some(&(heads.len() as u32))
        && heads.iter().all(|&head| (head as usize) < offsets.len() - 1)
        && weights == heads.len()
}

fn is_true_of(error: Error, offsets: &[u32], heads: &[u32], weights: usize) -> bool {
    match error {
        Error::BadOffset { position } => {
            position == 0 && offsets.first() != Some(&0)
                || position > 0 && offsets[position] < offsets[position - 1]
                || position + 1 == offsets.len() && offsets[position] as usize != heads.len()
        }
        Error::BadHead { position, head } => {
            heads[position] == head.0 && head.index() >= offsets.len() - 1
        }
        Error::WrongLength { buffer: Buffer::Weights, expected, found } => {
            expected != found && (expected, found) == (heads.len(), weights)
        }
        _ => false,
    }
}

fn edge_list(draw: &mut Draw<'_>, vertices: usize) -> Edges {
    draw.list(18, |draw| (draw.index(vertices), draw.index(vertices), draw.word(COST_MAX) as u32))
}

fn arranged(draw: &mut Draw<'_>) {
    let mut starts = vec![7; draw.below(10)];
    let (vertices, edges) = (starts.len(), edge_list(draw, starts.len()));
    let [mut heads, mut weights, mut ids] = [(); 3].map(|()| vec![7; draw.room(edges.len())]);
    let lent = [
        (Buffer::Edges, heads.len()),
        (Buffer::Weights, weights.len()),
        (Buffer::EdgeIds, ids.len()),
    ];
    let made =
        Graph::arrange(edges.iter().copied(), &mut starts, &mut heads, &mut weights, &mut ids);
    judge_edge_list(draw, made, vertices, &edges, &lent);
}

fn buffered(draw: &mut Draw<'_>) {
    const VERTICES: usize = 8;
    const EDGES: usize = 16;
    let vertices = draw.index(VERTICES + 1) as usize;
    let edges = edge_list(draw, vertices.min(VERTICES));
    let buffer = GraphBuf::<u32, VERTICES, EDGES>::from_edges(vertices, &edges);
    if vertices > VERTICES {
        let error = buffer.expect_err("the vertices do not fit");
        return assert!(blames_short(error, vertices, &[(Buffer::Vertices, VERTICES)]), "{error}");
    }
    let made = buffer.as_ref().map(GraphBuf::graph).map_err(|&error| error);
    judge_edge_list(draw, made, vertices, &edges, &[(Buffer::Edges, EDGES)]);
}

fn judge_edge_list(
    draw: &mut Draw<'_>,
    made: Result<Graph<'_, u32>, Error>,
    vertices: usize,
    edges: &Edges,
    lent: &[(Buffer, usize)],
) {
    let ends = edges.iter().flat_map(|&(tail, head, _)| [tail, head]);
    let unknown: Vec<u32> = ends.filter(|&vertex| vertex as usize >= vertices).collect();
    match made {
        Ok(graph) => {
            assert!(unknown.is_empty(), "accepted the vertices {unknown:?}");
            assert_holds(graph, vertices, edges);
            put_to_use(draw, graph);
        }
        Err(Error::UnknownVertex { vertex, vertex_count }) => {
            assert!(unknown.contains(&vertex.0) && vertex_count == vertices);
        }
        Err(error) => assert!(blames_short(error, edges.len(), lent), "{error}"),
    }
}

/// `arrange` goes through its edges twice, and nothing makes an iterator yield the same again.
fn from_a_fickle_iterator(draw: &mut Draw<'_>) {
    let mut starts = vec![7; draw.below(6)];
    let passes = [edge_list(draw, starts.len()), edge_list(draw, starts.len())];
    let begun = Cell::new(0);
    let edges = std::iter::once(())
        .flat_map(|()| passes[begun.replace(begun.get() + 1) % 2].iter().copied());
    let [mut heads, mut weights, mut ids] = [(); 3].map(|()| [draw.index(starts.len()); 18]);
    if let Ok(graph) = Graph::arrange(edges, &mut starts, &mut heads, &mut weights, &mut ids) {
        let offsets = [graph.starts(), &[graph.edge_count() as u32]].concat();
        assert!(is_graph(&offsets, graph.heads(), graph.weights().len()), "made {graph:?}");
        put_to_use(draw, graph);
    }
}

/// The graph has these edges, by tail and then in their order, each with its position as its id.
fn assert_holds(graph: Graph<'_, u32>, vertices: usize, edges: &Edges) {
    let mut right: Vec<_> = (0..).zip(edges.iter().copied()).collect();
    right.sort_by_key(|&(_, (tail, ..))| tail);
    let found = graph.edges().map(|edge| (edge.id.0, (edge.tail.0, edge.head.0, edge.weight)));
    assert_eq!(found.collect::<Vec<_>>(), right);
    assert_eq!((graph.vertex_count(), graph.edge_count()), (vertices, edges.len()));
}

fn put_to_use(draw: &mut Draw<'_>, whole: Graph<'_, u32>) {
    let (size, closed_bits) = (whole.vertex_count(), draw.number(2) as u32);
    let is_open = |id: u32| closed_bits.checked_shr(id).is_none_or(|bits| bits & 1 == 0);
    let open = whole.edges().filter(|edge| is_open(edge.id.0));
    let edges = open.map(|edge| (edge.tail.0, edge.head.0, edge.weight.into())).collect();
    let oracle = Oracle::new(&Sample { vertex_count: size, edges });
    let closed = EdgeSet::new([closed_bits]);
    let (graph, sources) = (whole.without(&closed), [VertexId(draw.index(size))]);

    let [mut costs, mut kernel_costs, mut updating] = [(); 3].map(|()| vec![7u16; size]);
    let (mut queue, mut marks) = (vec![QueueSlot::<u16>::EMPTY; size], vec![true; size]);
    let mut kernels =
        KernelSearch::new(graph, &mut marks, &mut kernel_costs, &mut updating).unwrap();
    let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
    let row = search.solve(&sources, Stop::NEVER);
    assert_eq!(kernels.solve(&sources, Stop::NEVER), row);
    assert_eq!(row.is_ok(), sources[0].index() < size);
    let Ok(row) = row else { return assert_eq!(whole.edges_from(sources[0]).count(), 0) };
    assert_eq!(widen(row.words()), oracle.row(&[sources[0].0], COST_MAX, None));

    let (mut stack, mut nearest) = (vec![7; size], vec![None; size]);
    let checker = Checker::new(graph, row, &sources, &mut stack, &mut marks);
    assert_eq!(checker.and_then(Checker::finish), Ok(()));
    assert_eq!(nearest_sources(graph, row, &sources, &mut stack, &mut nearest), Ok(()));
    for (target, reach) in (0..).map(VertexId).zip(row.iter()) {
        let recovery = Recovery::new(graph, row, sources[0], target, &mut stack, &mut marks);
        let end = recovery.and_then(Recovery::finish).ok().and_then(|path| path.vertices().last());
        assert_eq!(end, reach.exact().map(|_| target));
    }
}
