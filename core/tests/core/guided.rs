use std::sync::Mutex;

use minplus_conformance::{Sample, WideCost};
use minplus_core::{
    Adjacency, Buffer, Cost, EdgeId, EdgeSet, Error, FrontierSlot, Graph, GuidedSearch, Hop,
    Planner, Progress, VertexId,
};

use crate::support::{Scene, count_calls, count_steps, for_each_scene, too_small, unknown};

pub type Search<C> = GuidedSearch<C, u32, Vec<u32>, Vec<FrontierSlot<C>>>;

/// A search in memory that is not clean.
pub fn search<C: Cost>(links: usize, frontier: usize) -> Search<C> {
    GuidedSearch::with_memory(vec![1; links], vec![FrontierSlot::EMPTY; frontier])
}

/// What a plan must come to, given its true cost.
pub fn verdict<C: Cost>(cost: WideCost, target: VertexId) -> Result<C, Error> {
    let cost =
        C::saturating_from(cost.ok_or(Error::Unreachable(target))?.min(u64::MAX.into()) as _);
    if cost == C::SATURATED { Err(Error::Saturated(target)) } else { Ok(cost) }
}

/// The plan's hops, once they are seen to be edges of `map` that join the ends at its cost.
pub fn real_path<C: Cost>(
    search: &mut Search<C>,
    map: &impl Adjacency,
    [source, target]: [VertexId; 2],
) -> Vec<Hop<C>> {
    let hops: Vec<_> = search.hops(map).unwrap().take(map.vertex_count()).collect();
    let (mut here, mut cost) = (source, C::ZERO);
    for &hop in &hops {
        let mut is_real = false;
        map.for_each_edge(here, |edge, head, weight| {
            is_real |= (edge, head, cost.extend(weight)) == (hop.edge, hop.vertex, hop.cost);
        });
        assert!(is_real, "{hop:?} from {here}");
        assert_eq!(search.next_hop(map).unwrap(), Some(hop));
        (here, cost) = (hop.vertex, hop.cost);
    }
    assert_eq!((here, Some(cost)), (target, search.cost()));
    assert_eq!((search.next_hop(map).unwrap(), search.hops(map).unwrap().next()), (None, None));
    hops
}

/// A list of edges, with an estimate for each vertex.
struct Listed<'a>(&'a Sample, Vec<u64>);

impl Adjacency for Listed<'_> {
    type Weight = u64;

    fn vertex_count(&self) -> usize {
        self.0.vertex_count
    }

    fn for_each_edge(&self, tail: VertexId, mut visit: impl FnMut(EdgeId, VertexId, u64)) {
        for (id, &(_, head, weight)) in (0..).zip(&self.0.edges).filter(|(_, e)| e.0 == tail.0) {
            visit(EdgeId(id), VertexId(head), weight);
        }
    }

    fn estimate(&self, vertex: VertexId, _: VertexId) -> u64 {
        self.1.get(vertex.index()).copied().unwrap_or(0)
    }
}

fn plans_as_the_oracle<C: Cost>(seed: u64) {
    for_each_scene(seed, 30, |scene, random| {
        let (n, graph) = (scene.size(), scene.graph());
        let mut search = search::<C>(n + 2, n);
        for _ in 0..3 {
            let ends @ [source, target] = [(); 2].map(|()| VertexId(random.below(n) as u32));
            let right = verdict(scene.oracle.costs(&[source.0])[target.index()], target);
            assert_eq!(search.solve(&graph, source, target), right);
            assert_eq!((search.cost(), search.advance(&graph, 1).err()), (right.ok(), right.err()));
            if right.is_err() {
                assert_eq!(
                    (search.next_hop(&graph).unwrap(), search.hops(&graph).unwrap().next()),
                    (None, None)
                );
                continue;
            }
            let hops = real_path(&mut search, &graph, ends);
            assert!(hops.iter().all(|hop| !scene.closed.contains(&hop.edge.0)));

            // A plan is abandoned, and the next is the same as before however it is split.
            search.start(&graph, target, source).unwrap();
            _ = search.advance(&graph, random.below(20));
            count_steps(|budget| {
                search.start(&graph, source, target).unwrap();
                let calls = count_calls(|| search.advance(&graph, budget).unwrap());
                assert!(search.hops(&graph).unwrap().eq(hops.iter().copied()));
                calls
            });
        }
    });
}

#[test]
fn a_stored_graph_gets_the_oracles_costs_at_every_width() {
    plans_as_the_oracle::<u16>(41);
    plans_as_the_oracle::<u32>(42);
    plans_as_the_oracle::<u64>(43);
}

#[test]
fn a_consistent_estimate_gives_a_cheapest_path_and_any_other_gives_a_path() {
    for_each_scene(44, 20, |scene, random| {
        let (n, whole) = (scene.size(), Scene::new(scene.sample.clone(), Vec::new()));
        let ends @ [source, target] = [(); 2].map(|()| VertexId(random.below(n) as u32));
        let to_target = |vertex| whole.oracle.costs(&[vertex])[target.index()];
        let (right, mut search) = (verdict::<u32>(to_target(source.0), target), search(n, n));
        let part = random.pick(&[1, 2, 5]);
        let fair =
            |vertex| to_target(vertex).map_or(u64::MAX, |cost| (cost / part).min(1 << 60) as u64);
        let map = Listed(&scene.sample, (0..n as u32).map(fair).collect());
        assert_eq!(search.solve(&map, source, target), right);

        let map = Listed(&scene.sample, (0..n).map(|_| random.below(200) as u64).collect());
        match search.solve(&map, source, target) {
            Ok(_) => drop(real_path(&mut search, &map, ends)),
            Err(error) => {
                assert_eq!(to_target(source.0).is_none(), error == Error::Unreachable(target))
            }
        }
    });
}

#[test]
fn an_estimate_keeps_the_search_from_what_leads_away() {
    // From 0, a step leads to the target 1, and free edges lead through 50 other vertices.
    let mut edges = vec![(0, 1, 9), (0, 2, 0)];
    edges.extend((2..51).map(|tail| (tail, tail + 1, 0)));
    let sample = Sample { vertex_count: 52, edges };
    let steps_with = |estimates| {
        let (map, mut search) = (Listed(&sample, estimates), search::<u16>(52, 52));
        search.start(&map, VertexId(0), VertexId(1)).unwrap();
        count_calls(|| search.advance(&map, 1).unwrap())
    };
    // To clear, to queue the source, to settle it and offer its edges, to settle the target, and
    // to turn two links round.
    assert_eq!(steps_with(vec![9, 0, 20]), 7);
    assert_eq!(steps_with(Vec::new()), 7 + 2 * 50);
}

#[test]
fn the_first_of_the_cheapest_edges_is_the_hop() {
    let scene = Scene::open(3, &[(0, 1, 5), (0, 2, 1), (0, 1, 3), (0, 1, 3), (0, 1, 4)]);
    let mut search = search::<u16>(3, 3);
    assert_eq!(search.solve(&scene.graph(), VertexId(0), VertexId(1)), Ok(3));
    assert_eq!(search.next_hop(&scene.graph()).unwrap().map(|hop| hop.edge), Some(EdgeId(2)));
}

#[test]
fn a_step_deals_with_one_edge_of_a_stored_graph_or_clears_128_links() {
    let steps = |scene: &Scene, source, target| {
        count_steps(|budget| {
            let (graph, mut search) = (scene.graph(), search::<u16>(scene.size(), scene.size()));
            search.start(&graph, VertexId(source), VertexId(target)).unwrap();
            count_calls(|| search.advance(&graph, budget).unwrap())
        })
    };
    assert!(steps(&Scene::star(100), 100, 99) > 100);
    assert_eq!([128, 129, 1280].map(|n| steps(&Scene::chain(n), 0, 0)), [4, 5, 13]);
}

#[test]
fn links_are_cleared_only_for_a_larger_map_or_when_the_index_type_runs_out() {
    // Three plans on the larger chain use up the 65,535 links exactly.
    let (small, large) = (Scene::chain(1_280), Scene::chain(21_843));
    let mut search = GuidedSearch::with_memory(vec![0u16; 21_843], [FrontierSlot::EMPTY; 2]);
    let clearing_steps = [&small, &small, &large, &large, &large, &large, &small].map(|scene| {
        let (graph, last) = (scene.graph(), scene.size() as u32 - 1);
        search.start(&graph, VertexId(last), VertexId(last)).unwrap();
        let calls = count_calls(|| search.advance(&graph, 1).unwrap());
        assert_eq!(search.cost(), Some(0u16));
        calls - 3
    });
    assert_eq!(clearing_steps, [10, 0, 171, 0, 0, 171, 0]);

    // What a plan leaves, even if it is abandoned while it clears, misleads no later one.
    for turn in 0..20 {
        search.start(&large.graph(), VertexId(0), VertexId(1)).unwrap();
        _ = search.advance(&large.graph(), 5 * turn);
        let (scene, cost) = if turn % 3 == 0 { (&small, 1_279) } else { (&large, 21_842) };
        assert_eq!(search.solve(&scene.graph(), VertexId(0), VertexId(cost.into())), Ok(cost));
    }
}

#[test]
fn a_planner_in_a_static_is_advanced_by_another_thread() {
    static PLANNER: Mutex<Planner<u16, 40, 2>> = Mutex::new(Planner::new());
    let scene = Scene::chain(40);
    let tick = || PLANNER.lock().unwrap().advance(&scene.graph(), 3).unwrap();
    assert_eq!((tick(), PLANNER.lock().unwrap().cost()), (Progress::Done, None));

    PLANNER.lock().unwrap().start(&scene.graph(), VertexId(1), VertexId(39)).unwrap();
    assert_eq!((tick(), PLANNER.lock().unwrap().cost()), (Progress::Pending, None));
    std::thread::scope(|scope| drop(scope.spawn(|| count_calls(tick))));
    assert_eq!(PLANNER.lock().unwrap().cost(), Some(38));

    // An edge that is closed under a path ends it.
    let cut = Scene::new(scene.sample.clone(), vec![5]);
    assert_eq!(PLANNER.lock().unwrap().hops(&cut.graph()).unwrap().count(), 4);
    let hops = [(); 6].map(|()| PLANNER.lock().unwrap().next_hop(&cut.graph()));
    assert_eq!((hops[3].unwrap().unwrap().cost, &hops[4..]), (4, &[Err(Error::MapChanged); 2][..]));
    assert_eq!(PLANNER.lock().unwrap().hops(&scene.graph()).unwrap().count(), 34);
}

#[test]
fn a_plan_without_an_edge_refuses_the_graph_that_has_it() {
    let whole = Graph::new(&[0, 2, 2], &[1, 1], &[1u8, 9]).unwrap();
    let (closed, mut search) = (EdgeSet::new([1]), search::<u16>(2, 2));
    let open = whole.without(&closed);
    assert_eq!((search.advance(&open, 1), search.next_hop(&whole)), (Ok(Progress::Done), Ok(None)));

    search.start(&open, VertexId(0), VertexId(1)).unwrap();
    assert_eq!(search.advance(&whole, 99), Err(Error::MapChanged));
    assert_eq!((search.advance(&open, 99), search.cost()), (Ok(Progress::Done), Some(9)));
    assert_eq!(search.next_hop(&whole), Err(Error::MapChanged));
    assert_eq!(search.hops(&whole).err(), Some(Error::MapChanged));
    assert_eq!(search.next_hop(&open).unwrap().map(|hop| hop.edge), Some(EdgeId(1)));

    search.start(&whole, VertexId(0), VertexId(1)).unwrap();
    assert_eq!(search.advance(&open, 99), Err(Error::MapChanged));
}

#[test]
fn the_frontier_needs_room_for_its_peak_and_no_more() {
    let (scene, hub) = (Scene::star(5), VertexId(5));
    let mut roomy = search::<u16>(6, 9);
    assert_eq!((roomy.solve(&scene.graph(), hub, VertexId(0)), roomy.frontier_peak()), (Ok(1), 5));
    assert_eq!(search::<u16>(6, 5).solve(&scene.graph(), hub, VertexId(0)), Ok(1));
    for room in [0, 4] {
        let (mut tight, full) = (search::<u16>(6, room), too_small(Buffer::Frontier, 6, room));
        assert_eq!(tight.solve(&scene.graph(), hub, VertexId(0)), Err(full));
        assert_eq!((tight.advance(&scene.graph(), 9), tight.cost()), (Err(full), None));
        assert_eq!(tight.solve(&scene.graph(), hub, hub).is_ok(), room > 0);
    }
}

#[test]
fn bad_requests_are_refused_and_change_nothing() {
    let (scene, [first, last]) = (Scene::chain(4), [0, 3].map(VertexId));
    let mut planner = Planner::<u16, 4, 1>::default();
    assert_eq!(planner.solve(&scene.graph(), first, last), Ok(3));
    assert_eq!(planner.start(&scene.graph(), VertexId(4), last), Err(unknown(4, 4)));
    assert_eq!(planner.start(&scene.graph(), first, VertexId(9)), Err(unknown(9, 4)));
    let larger = Scene::chain(5);
    assert_eq!(planner.start(&larger.graph(), first, last), Err(too_small(Buffer::Vertices, 5, 4)));
    assert_eq!((planner.cost(), planner.hops(&scene.graph()).unwrap().count()), (Some(3), 3));

    let astray = Sample { vertex_count: 2, edges: vec![(0, 1, 1), (0, 2, 1)] };
    let found = planner.solve(&Listed(&astray, Vec::new()), first, VertexId(1));
    assert_eq!(found, Err(unknown(2, 2)));
}

#[test]
fn the_index_type_must_number_the_vertices_and_the_frontier() {
    let (scene, last) = (Scene::chain(65_533), VertexId(65_532));
    let solve =
        |frontier| {
            GuidedSearch::with_memory(vec![0u16; 65_533], vec![FrontierSlot::EMPTY; frontier])
                .solve(&scene.graph(), VertexId(0), last)
        };
    assert_eq!(solve(2), Ok(65_532u32));
    assert_eq!(solve(3), Err(too_small(Buffer::QueueIndex, 65_536, 65_535)));
}
