//! Seeded graphs, orders and damaged hierarchies, for `proofs/hierarchy/replay.lisp`.

use std::fmt::{Display, Write};

use fastrand::Rng;
use minplus_core::{AnyGraph, Cost, Error, Graph, Image, ImageRouter, RouteSlot, VertexId};
use minplus_hierarchy::compact::{self, Map};
use minplus_hierarchy::verify::{self, Arc, DOWN, Defect, Record, Refusal, UP, Via};
use minplus_hierarchy::{Hierarchy, Index, Router, Team, Tree, Trip};
use minplus_host::arcs::AnyArcs;
use minplus_host::simd::Instructions;
use minplus_host::with_arcs;

use crate::cases::random_arrays;
use crate::transcript::{Transcript, list};

const GRAPHS: u64 = 300;
const DAMAGED_COPIES: usize = 8;

pub fn hierarchies() -> Transcript {
    let mut transcript = Transcript::default();
    (0..GRAPHS).for_each(|seed| one_case(&mut Rng::with_seed(seed), &mut transcript));
    for kind in [":right", ":no-tree", ":unfounded", ":too-dear", ":saturated", ":unreachable"] {
        assert!(transcript.contains(kind), "no case gave {kind}");
    }
    transcript
}

fn team() -> Team<'static> {
    Team { threads: 1, instructions: Instructions::best(), is_cancelled: &|| false }
}

fn one_case(rng: &mut Rng, transcript: &mut Transcript) {
    let (n, max) = (rng.usize(1..=10), u64::MAX >> [0, 32, 48][rng.usize(..3)]);
    let (offsets, heads, weights) = random_arrays(rng, n, max);
    let graph = Graph::new(&offsets, &heads, &weights).expect("it is valid");
    let graph = AnyArcs::from(AnyGraph::from(graph));
    let ids = Vec::from_iter(0..heads.len() as u32);
    let arrays = format!("({} {} {})", list(&offsets[..n]), list(&heads), list(&weights));
    let mut ask = |request: &str, about: &dyn Display, answer: &dyn Display| {
        transcript.record(format_args!("{request} {arrays} {about}"), answer);
    };

    let mut order = Vec::from_iter(0..n as u32);
    rng.shuffle(&mut order);
    let (index, tree) = (Index::default(), Tree::of(graph.shape(), &order).expect("it is small"));
    let mut postorder = order.clone();
    postorder.sort_by_key(|&vertex| tree.ranks[vertex as usize]);
    index.adopt(Some(tree));
    let whole = verify::records_of_index(&index, graph, &ids, team()).expect("it is small");
    let whole = whole.expect("the tree fits");
    let pruned = index.prune(graph, team()).expect("it is small").expect("the tree fits");
    let bytes = compact::image(Map::new(graph, &ids, ids.len(), &[]), Some(&index), team());
    let bytes = bytes.expect("it is small");
    let image = Image::open(&bytes[..]).expect("it was just made");

    // Vertices in different subtrees may be contracted in either order. That changes no arc and no
    // cost, but decides among equal vias.
    ask(":costs", &list(&order), &spell(&whole, &order, false));
    ask(":vias", &list(&postorder), &spell(&whole, &postorder, true));
    ask(":pruned", &list(&order), &spell(&kept(&whole, &pruned), &order, false));
    ask(":climbs", &list(&order), &climbs(graph, &index));
    let routes = match max.count_ones() {
        16 => routes::<u16>(&image),
        32 => routes::<u32>(&image),
        _ => routes::<u64>(&image),
    };
    ask(":routes", &format_args!("{} {max}", list(&postorder)), &routes);

    let stored = verify::records_of_image(&mut image.clone(), team()).expect("it was just made");
    for records in [whole, stored] {
        assert_eq!(verdict(&records, graph, &ids), ":right");
        let copies = (0..DAMAGED_COPIES).map(|_| damaged(rng, &records));
        for records in copies.chain([records.clone()]) {
            let spelled = spell(&records, &children_first(&records), true);
            ask(":verdict", &spelled, &verdict(&records, graph, &ids));
        }
    }
}

/// The model's hierarchy: the records in this order, and each one's arcs likewise.
fn spell(records: &[Record], order: &[u32], has_vias: bool) -> String {
    let spell_record = |&vertex: &u32| {
        let Record { parent, arcs } = &records[vertex as usize];
        let mut text = format!("({vertex} {}", parent.map_or("nil".into(), |it| it.to_string()));
        for (way, mut arcs) in arcs.clone().into_iter().enumerate() {
            arcs.sort_by_key(|arc| order.iter().position(|&it| it == arc.ancestor));
            let arcs = arcs.iter().map(|&Arc { ancestor, cost, via }| {
                let (from, to) = if way == UP { (vertex, ancestor) } else { (ancestor, vertex) };
                match via {
                    Via::Edge(edge) if has_vias => format!("({from} {to} {cost} {edge})"),
                    Via::Middle(middle) if has_vias => format!("({from} {to} {cost} ({middle}))"),
                    _ => format!("({from} {to} {cost} nil)"),
                }
            });
            write!(text, " {}", list(arcs)).expect("it is a string");
        }
        text + ")"
    };
    list(order.iter().map(spell_record)).to_string()
}

/// If the parents go round in a circle, any order will do.
fn children_first(records: &[Record]) -> Vec<u32> {
    let lineage = |vertex| std::iter::successors(Some(vertex), |&it| records[it as usize].parent);
    let mut order = Vec::from_iter(0..records.len() as u32);
    order.sort_by_key(|&vertex| !lineage(vertex).take(records.len() + 1).count());
    order
}

/// The tree of `whole`, with the arcs that sweeps go along.
fn kept(whole: &[Record], pruned: &Hierarchy) -> Vec<Record> {
    let vertex_of = |rank| pruned.ranks().iter().position(|&it| it as usize == rank);
    let arcs_of = |arcs: AnyArcs<'_>, place| {
        let arc = |head, cost| Arc {
            ancestor: vertex_of(head).expect("it is a rank") as u32,
            cost,
            via: Via::Nothing,
        };
        with_arcs!(arcs, arcs => {
            Vec::from_iter(arcs.edges_of(place).map(|(head, weight)| arc(head, Cost::extend(0, weight))))
        })
    };
    let records = whole.iter().zip(pruned.ranks()).map(|(record, &rank)| {
        let (rank, parent) = (rank as usize, record.parent);
        let downs = arcs_of(pruned.downward(), pruned.from_top(rank));
        Record { parent, arcs: [arcs_of(pruned.upward(), rank), downs] }
    });
    records.collect()
}

fn each_pair(count: usize, mut answer: impl FnMut(u32, u32) -> String) -> String {
    let pairs = (0..count as u32).flat_map(|from| (0..count as u32).map(move |to| (from, to)));
    list(Vec::from_iter(pairs.map(|(from, to)| answer(from, to)))).to_string()
}

/// The costs that a host finds.
fn climbs(graph: AnyArcs<'_>, index: &Index) -> String {
    let mut router = Router::default();
    each_pair(graph.starts.len(), |source, target| {
        let trip = Trip { source, target, cutoff: u64::MAX, most_work: 0 };
        let routed = router.route((graph, index), &trip, None, team()).expect("it is small");
        routed.cost.expect("a climb is never given up").to_string()
    })
}

/// The costs and the edges that firmware finds.
fn routes<C: Cost>(image: &Image<&[u8]>) -> String {
    let mut slots = vec![RouteSlot::<C>::EMPTY; image.route_slots().expect("it has a hierarchy")];
    let mut router = ImageRouter::new(image.clone(), &mut slots).expect("they fit");
    each_pair(image.vertex_count(), |from, to| match router.solve(VertexId(from), VertexId(to)) {
        Ok(cost) => {
            let hops = std::iter::from_fn(|| router.next_hop().expect("the image is right"));
            format!("({cost} {})", list(Vec::from_iter(hops.map(|hop| hop.edge.0))))
        }
        Err(Error::Saturated(_)) => ":saturated".into(),
        Err(Error::Unreachable(_)) => ":unreachable".into(),
        Err(other) => panic!("the model has no answer like this: {other}"),
    })
}

fn verdict(records: &[Record], graph: AnyArcs<'_>, ids: &[u32]) -> &'static str {
    match verify::check(records, graph, ids, team()) {
        Ok(()) => ":right",
        Err(Refusal::Wrong(Defect::Rootless(_) | Defect::StrayArc { .. })) => ":no-tree",
        Err(Refusal::Wrong(Defect::Unfounded { .. })) => ":unfounded",
        Err(Refusal::Wrong(Defect::MissedEdge { .. } | Defect::MissedValley { .. })) => ":too-dear",
        Err(other) => panic!("the model has no answer like this: {other:?}"),
    }
}

/// Changes a parent or an arc, which may leave the hierarchy right.
fn damaged(rng: &mut Rng, records: &[Record]) -> Vec<Record> {
    let (mut records, count) = (records.to_vec(), records.len() as u32);
    let Record { parent, arcs } = &mut records[rng.usize(..count as usize)];
    let (arcs, vertex) = (&mut arcs[[UP, DOWN][rng.usize(..2)]], rng.u32(..count));
    let at = rng.usize(..arcs.len().max(1));
    match (arcs.get_mut(at), rng.u8(..10)) {
        (None, _) | (_, 0) => *parent = (!rng.bool()).then_some(vertex),
        (Some(arc), 1) => arc.cost = arc.cost.saturating_add(1),
        (Some(arc), 2) => arc.cost = arc.cost.saturating_sub(1),
        (Some(arc), 3) => arc.cost = u64::MAX,
        (Some(arc), 4) => arc.via = Via::Middle(vertex),
        (Some(arc), 5) => arc.via = Via::Edge(rng.u32(..3 * count)),
        (Some(arc), 6) => arc.ancestor = vertex,
        (Some(&mut arc), 7) => arcs.push(arc),
        _ => drop(arcs.remove(at)),
    }
    records
}
