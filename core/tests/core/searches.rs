use minplus_conformance::Random;
use minplus_core::{
    Buffer, Cost, Graph, KernelSearch, Progress, QueueSearch, QueueSlot, Reach, Row, Search, Stop,
    VertexId,
};

use crate::support::{
    Kind, Scene, count_calls, count_steps, for_each_scene, ids, too_small, unknown,
};

fn agree_with_the_oracle<C: Cost>(scene: &Scene, random: &mut Random) {
    scene.with_each_search::<C>(|kind, search| {
        for source_count in [1, 3, 0, 1] {
            let sources = scene.some_vertices(random, source_count);
            let mut stop = Stop::NEVER;
            stop.cutoff = scene.some_cutoff(random, &sources);
            stop.target = random.one_in(2).then(|| VertexId(random.below(scene.size()) as u32));

            let full = scene.row(&sources, stop.cutoff);
            let found = stop.target.map(|target| full[target.index()]);
            let found = found.filter(|&cost| cost != C::UNREACHABLE && kind == Kind::Queue);
            let cutoff = found.or(stop.cutoff);

            let row = search.solve(&ids(&sources), stop).unwrap();
            let context = (kind, &scene.sample, &scene.closed, &sources, stop);
            assert_eq!(row.words(), scene.row(&sources, cutoff), "{context:?}");
            assert_eq!(row.cutoff(), cutoff, "{context:?}");
        }
    });
}

#[test]
fn agree_with_the_oracle_at_every_width() {
    for_each_scene(1, 40, agree_with_the_oracle::<u16>);
    for_each_scene(2, 20, agree_with_the_oracle::<u32>);
    for_each_scene(3, 20, agree_with_the_oracle::<u64>);
}

#[test]
fn every_budget_buys_its_steps_and_gives_the_same_row() {
    for_each_scene(4, 10, |scene, random| {
        let sources = scene.some_vertices(random, 2);
        let cutoff = scene.some_cutoff::<u16>(random, &sources);
        let right = scene.row(&sources, cutoff);
        scene.with_each_search(|_, search| {
            count_steps(|budget| {
                search.start(&ids(&sources), cutoff.map_or(Stop::NEVER, Stop::at_cutoff)).unwrap();
                assert_eq!((search.advance(0), search.row()), (Progress::Pending, None));
                let calls = count_calls(|| search.advance(budget));
                assert_eq!(search.row().unwrap().words(), right);
                assert_eq!(search.advance(0), Progress::Done);
                calls
            });
        });
    });
}

fn steps_from(search: &mut dyn Search<u16>, sources: &[u32], stop: Stop<u16>) -> usize {
    search.start(&ids(sources), stop).unwrap();
    count_calls(|| search.advance(1))
}

#[test]
fn each_edge_of_a_hub_takes_a_step() {
    let edges = [(0, 1, 1); 200];
    let [few, many] = [1, 200].map(|count| {
        let mut steps = Vec::new();
        Scene::open(2, &edges[..count])
            .with_each_search(|_, search| steps.push(steps_from(search, &[0], Stop::NEVER)));
        steps
    });
    assert_eq!(many, [few[0] + 199, few[1] + 199]);
}

/// A queue that is out of order can still end on the right costs, by scanning a vertex again. An
/// edge's twin changes nothing in the queue, and takes a step each time that it is scanned.
#[test]
fn the_queue_scans_each_reached_vertex_once_and_keeps_to_its_bound() {
    const PLACES: usize = 4;
    for_each_scene(5, 60, |scene, random| {
        let (size, edges) = (scene.size(), &scene.sample.edges);
        let sources = [scene.some_vertices(random, 2), vec![0, 0]].concat();
        let mut steps = Vec::new();
        for copies in [1, 2] {
            Scene::open(size, &edges.repeat(copies)).with_each_search(|kind, search| {
                steps.extend(
                    (kind == Kind::Queue).then(|| steps_from(search, &sources, Stop::NEVER)),
                );
            });
        }
        let costs = Scene::open(size, edges).oracle.costs(&sources);
        let scanned = edges.iter().filter(|edge| costs[edge.0 as usize].is_some()).count();
        assert_eq!(steps[1], steps[0] + scanned);
        assert!(steps[0] <= 2 * edges.len() + (2 * PLACES + 1) * size + 1);
    });
}

#[test]
fn each_source_takes_a_step_however_often_it_is_listed() {
    Scene::open(50, &[]).with_each_search(|kind, search| {
        let sources = Vec::from_iter((0..40).chain(0..40));
        // Clearing, setting each source's cost, popping it, and finding the queue empty.
        let steps = steps_from(search, &sources, Stop::NEVER);
        assert!(kind != Kind::Queue || steps == 50 + 40 + 40 + 1, "{steps}");
    });
}

#[test]
fn the_queue_does_no_work_past_a_cutoff_or_a_target() {
    let stops = [
        (Stop::at_cutoff(3), 3),
        (Stop::at_target(VertexId(3)), 3),
        (Stop::at_cutoff(3).or_at_target(VertexId(50)), 3),
        (Stop::at_cutoff(50).or_at_target(VertexId(2)), 2),
    ];
    Scene::chain(100).with_each_search(|kind, search| {
        for (stop, cutoff) in stops.into_iter().filter(|_| kind == Kind::Queue) {
            assert!(steps_from(search, &[0], stop) < 100 + 12);
            assert_eq!(search.row().unwrap().cutoff(), Some(cutoff));
            assert_eq!(search.row().unwrap().get(4), Some(Reach::BeyondCutoff));
        }
    });
}

#[test]
fn a_search_can_be_replaced_at_any_step() {
    for_each_scene(6, 12, |scene, random| {
        scene.with_each_search::<u16>(|_, search| {
            for _ in 0..4 {
                search.start(&ids(&scene.some_vertices(random, 3)), Stop::at_cutoff(9)).unwrap();
                let _ = search.advance(random.below(6 * scene.size()));
                let sources = scene.some_vertices(random, 1);
                let row = search.solve(&ids(&sources), Stop::NEVER).unwrap();
                assert_eq!(row.words(), scene.row::<u16>(&sources, None));
            }
        });
    });
}

#[test]
fn an_unknown_vertex_leaves_the_search_under_way() {
    Scene::chain(3).with_each_search::<u16>(|_, search| {
        assert_eq!(search.vertex_count(), 3);
        search.start(&[VertexId(1)], Stop::NEVER).unwrap();
        assert!(search.advance(4).is_pending());
        assert_eq!(search.start(&ids(&[0, 3]), Stop::NEVER), Err(unknown(3, 3)));
        assert_eq!(search.solve(&ids(&[0]), Stop::at_target(VertexId(7))), Err(unknown(7, 3)));
        assert_eq!(search.finish().words(), [u16::UNREACHABLE, 0, 1]);
    });
}

#[test]
fn a_search_that_was_never_started_reaches_nothing() {
    for vertex_count in [0, 3] {
        Scene::chain(vertex_count).with_each_search::<u16>(|_, search| {
            assert_eq!(search.row(), None);
            assert_eq!(search.finish().words(), vec![u16::UNREACHABLE; vertex_count as usize]);
        });
    }
}

#[test]
fn short_memory_is_refused_with_the_size_needed() {
    let scene = Scene::chain(3);
    let queue = |costs: usize, slots: usize| {
        let mut slots = vec![QueueSlot::<u16>::EMPTY; slots];
        QueueSearch::new(scene.graph(), &mut vec![0u16; costs], &mut slots).err()
    };
    assert_eq!(queue(3, 3), None);
    assert_eq!(queue(2, 3), Some(too_small(Buffer::Costs, 3, 2)));
    assert_eq!(queue(3, 2), Some(too_small(Buffer::Queue, 3, 2)));

    let kernels = |mask: usize, costs: usize, updating: usize| {
        let (mut mask, mut costs) = (vec![false; mask], vec![0u16; costs]);
        KernelSearch::new(scene.graph(), &mut mask, &mut costs, &mut vec![0; updating]).err()
    };
    assert_eq!(kernels(3, 3, 3), None);
    assert_eq!(kernels(2, 3, 3), Some(too_small(Buffer::Mask, 3, 2)));
    assert_eq!(kernels(3, 2, 3), Some(too_small(Buffer::Costs, 3, 2)));
    assert_eq!(kernels(3, 3, 0), Some(too_small(Buffer::UpdatingCosts, 3, 0)));
}

#[test]
fn a_16_bit_index_serves_65_535_vertices_and_no_more() {
    // The last vertex has an edge to every vertex, so the queue is as full as it gets.
    let heads: Vec<u32> = (0..65_535).collect();
    let (weights, mut offsets) = (vec![1u64; 65_535], vec![0; 65_535]);
    offsets.extend([65_535, 65_535]);
    let (mut costs, mut queue) = (vec![0u16; 65_536], vec![QueueSlot::<u16>::EMPTY; 65_536]);

    let graph = Graph::new(&offsets[..65_536], &heads, &weights).unwrap();
    let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
    let row = search.solve(&[VertexId(65_534)], Stop::NEVER).unwrap();
    assert_eq!(row.words(), [vec![1; 65_534], vec![0]].concat());

    let graph = Graph::new(&offsets, &heads, &weights).unwrap();
    let refusal = QueueSearch::new(graph, &mut costs, &mut queue).err();
    assert_eq!(refusal, Some(too_small(Buffer::QueueIndex, 65_536, 65_535)));

    let mut wide_queue = vec![QueueSlot::<u32>::EMPTY; 65_536];
    let mut search = QueueSearch::new(graph, &mut costs, &mut wide_queue).unwrap();
    let row = search.solve(&ids(&[65_535, 2]), Stop::NEVER).unwrap();
    assert_eq!((row.words()[65_535], row.words()[2], row.words()[0]), (0, 0, u16::UNREACHABLE));
}

#[test]
fn the_kernels_run_one_at_a_time() {
    const FAR: u16 = u16::UNREACHABLE;
    let scene = Scene::open(4, &[(0, 1, 4), (0, 2, 9), (1, 2, 3), (2, 3, 1)]);
    let (mut mask, mut costs, mut updating) = ([false; 4], [0u16; 4], [0; 4]);
    let mut search =
        KernelSearch::new(scene.graph(), &mut mask, &mut costs, &mut updating).unwrap();
    search.start(&[VertexId(0)], Stop::at_cutoff(7)).unwrap();

    let rounds = [
        ([0, 4, 9, FAR], [false, true, true, false]),
        ([0, 4, 7, 10], [false, false, true, true]),
        ([0, 4, 7, 8], [false, false, false, true]),
        ([0, 4, 7, 8], [false; 4]),
    ];
    let mut before = [0, FAR, FAR, FAR];
    for (after, mask) in rounds {
        search.relax();
        assert_eq!(search.mask(), [false; 4]);
        assert_eq!((search.committed_costs(), search.updating_costs()), (&before[..], &after[..]));
        assert_eq!(search.commit(), mask.contains(&true));
        assert_eq!((search.committed_costs(), search.mask()), (&after[..], &mask[..]));
        before = after;
    }
    assert!(!search.commit());
    assert_eq!(search.finish().words(), [0, 4, 7, FAR]);

    search.start(&[VertexId(2)], Stop::NEVER).unwrap();
    assert!(search.commit(), "a commit first runs the relaxation that is due");
    assert_eq!(search.committed_costs(), [FAR, FAR, 0, 1]);
}

#[test]
fn a_row_can_outlive_its_search() {
    let (scene, from, stop) = (Scene::chain(3), [VertexId(0)], Stop::at_cutoff(1));
    let right = Row::new(&[0, 1, u16::UNREACHABLE], Some(1));
    let (mut costs, mut queue) = ([0; 4], [QueueSlot::<u16>::EMPTY; 4]);
    let mut search = QueueSearch::new(scene.graph(), &mut costs, &mut queue).unwrap();
    search.start(&from, stop).unwrap();
    assert_eq!(search.into_row(), right);

    let (mut mask, mut updating) = ([false; 4], [0; 4]);
    let mut search =
        KernelSearch::new(scene.graph(), &mut mask, &mut costs, &mut updating).unwrap();
    search.start(&from, stop).unwrap();
    assert_eq!(search.into_row(), right);
}
