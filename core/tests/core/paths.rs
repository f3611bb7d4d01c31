use minplus_conformance::{Random, Scale, cases};
use minplus_core::{Buffer, Cost, Error, Flaw, Progress, Recovery, Row, Stop, VertexId};

use crate::support::{
    Scene, count_calls, count_steps, for_each_scene, too_small, unknown, wrong_length,
};

/// The ids of the path's edges, once all else that it says has been checked against the graph.
fn recover<C: Cost>(
    scene: &Scene,
    row: Row<'_, C>,
    (source, target): (u32, u32),
    stack_size: usize,
) -> Result<Vec<u32>, Error> {
    let (mut stack, mut marks) = (vec![9; stack_size], vec![true; scene.size() + 1]);
    let (from, to) = (VertexId(source), VertexId(target));
    let path = Recovery::new(scene.graph(), row, from, to, &mut stack, &mut marks)?.finish()?;

    let (mut vertices, mut sum) = (vec![from], 0);
    for hop in path.hops() {
        let (tail, head, weight) = scene.sample.edges[hop.edge.index()];
        sum += weight;
        assert_eq!(
            (vertices.last(), hop.vertex.0, hop.cost.into()),
            (Some(&VertexId(tail)), head, sum)
        );
        vertices.push(hop.vertex);
    }
    assert_eq!((vertices.last(), path.cost().into()), (Some(&to), sum));
    assert_eq!(path.edge_count() + 1, vertices.len());
    assert!(path.vertices().eq(vertices));
    Ok(path.hops().map(|hop| hop.edge.0).collect())
}

fn follow_the_rule<C: Cost>(scene: &Scene, random: &mut Random) {
    let source = scene.some_vertices(random, 1)[0];
    let cutoff = scene.some_cutoff::<C>(random, &[source]);
    let words = scene.row(&[source], cutoff);
    for target in scene.some_vertices(random, 5) {
        let (word, vertex) = (words[target as usize], VertexId(target));
        let right = match word {
            _ if word == C::SATURATED => Err(Error::Saturated(vertex)),
            _ if word < C::SATURATED => Ok(scene.oracle.path(source, target).unwrap()),
            _ if cutoff.is_some() => Err(Error::BeyondCutoff(vertex)),
            _ => Err(Error::Unreachable(vertex)),
        };
        let found = recover(scene, Row::new(&words, cutoff), (source, target), scene.size() - 1);
        assert_eq!(found, right, "{source} to {target} in {:?}", scene.sample);
    }
}

#[test]
fn follow_the_rule_at_every_width() {
    for_each_scene(8, 24, follow_the_rule::<u16>);
    for_each_scene(9, 12, follow_the_rule::<u32>);
    for_each_scene(10, 12, follow_the_rule::<u64>);
}

#[test]
fn every_case_has_its_path_whether_or_not_the_search_stops_at_the_target() {
    for case in cases::all(Scale::Medium) {
        let scene = Scene::new(case.sample, Vec::new());
        scene.with_each_search::<u16>(|_, search| {
            for &(source, target, ref edges) in &case.paths {
                for stop in [Stop::NEVER, Stop::at_target(VertexId(target))] {
                    let row = search.solve(&[VertexId(source)], stop).unwrap();
                    let path = recover(&scene, row, (source, target), scene.size());
                    assert_eq!(path.as_ref(), Ok(edges), "{}", case.name);
                }
            }
        });
    }
}

#[test]
fn every_budget_buys_its_steps_and_gives_the_same_path() {
    for_each_scene(11, 10, |scene, random| {
        let (n, ends) = (scene.size(), scene.some_vertices(random, 2));
        let words = scene.row::<u16>(&ends[..1], None);
        if words[ends[1] as usize] >= u16::SATURATED {
            return;
        }
        let right = scene.oracle.path(ends[0], ends[1]).unwrap();
        let (row, from, to) = (Row::new(&words, None), VertexId(ends[0]), VertexId(ends[1]));
        let steps = count_steps(|budget| {
            let (mut stack, mut marks) = (vec![0; n], vec![true; n]);
            let mut walk =
                Recovery::new(scene.graph(), row, from, to, &mut stack, &mut marks).unwrap();
            assert_eq!(walk.advance(0), Ok(Progress::Pending));
            let calls = count_calls(|| walk.advance(budget).unwrap());
            assert_eq!(walk.advance(0), Ok(Progress::Done));
            assert!(walk.finish().unwrap().hops().map(|hop| hop.edge.0).eq(right.clone()));
            calls
        });
        assert!((n + right.len()..=2 * n + scene.sample.edges.len()).contains(&steps));
    });
}

#[test]
fn the_walk_enters_nothing_dearer_than_the_target() {
    let scene = Scene::open(5, &[(0, 1, 5), (1, 2, 5), (2, 3, 5), (0, 4, 1)]);
    assert_eq!(recover(&scene, Row::new(&[0u16, 5, 10, 15, 1], None), (0, 4), 1), Ok(vec![3]));
}

#[test]
fn bad_requests_are_refused() {
    let scene = Scene::chain(4);
    let refusal =
        |words: &[u16], ends, stack| recover(&scene, Row::new(words, None), ends, stack).err();
    assert_eq!(refusal(&[0, 1, 2, 3], (0, 3), 3), None);
    assert_eq!(refusal(&[0, 1, 2, 3], (0, 3), 2), Some(too_small(Buffer::Stack, 4, 2)));
    assert_eq!(refusal(&[0, 1, 2, 3], (4, 3), 3), Some(unknown(4, 4)));
    assert_eq!(refusal(&[0, 1, 2, 3], (0, 4), 3), Some(unknown(4, 4)));
    assert_eq!(refusal(&[0, 1, 2], (0, 2), 3), Some(wrong_length(Buffer::Costs, 4, 3)));
    assert_eq!(refusal(&[0, 1, 2, 3], (1, 3), 3), Some(Flaw::SourceNotZero(VertexId(1)).into()));

    let (row, vertex) = (Row::new(&[0u16, 1, 2, 3], None), VertexId(0));
    let refusal = Recovery::new(scene.graph(), row, vertex, vertex, &mut [], &mut [false; 3]).err();
    assert_eq!(refusal, Some(too_small(Buffer::Marks, 4, 3)));
}

#[test]
fn a_cost_that_no_path_has_is_an_error_for_good() {
    let (scene, row) = (Scene::chain(3), Row::new(&[0u16, 1, 5], None));
    let (mut stack, mut marks) = ([0; 3], [false; 3]);
    let walk = Recovery::new(scene.graph(), row, VertexId(0), VertexId(2), &mut stack, &mut marks);
    let (mut walk, error) = (walk.unwrap(), Error::WrongRow(Flaw::Unfounded(VertexId(2))));
    assert_eq!([walk.advance(99), walk.advance(0), walk.advance(99)], [Err(error); 3]);
    assert_eq!(walk.finish().err(), Some(error));
}

#[test]
fn a_row_from_several_sources_has_paths_from_the_nearest_and_names_it_to_the_others() {
    let mut refusals = 0;
    for_each_scene(12, 24, |scene, random| {
        let sources = scene.some_vertices(random, 3);
        let words = scene.row::<u16>(&sources, None);
        for target in scene.some_vertices(random, 5) {
            let cost = words[target as usize];
            let is_nearest = |source| scene.row::<u16>(&[source], None)[target as usize] == cost;
            for &asked in sources.iter().filter(|_| cost < u16::SATURATED) {
                match recover(scene, Row::new(&words, None), (asked, target), scene.size()) {
                    Err(Error::NearerSource { source, target: named }) if named.0 == target => {
                        assert!(!is_nearest(asked) && is_nearest(source.0));
                        assert_eq!(words[source.index()], 0);
                        refusals += 1;
                    }
                    path => assert_eq!(path.ok(), scene.oracle.path(asked, target)),
                }
            }
        }
    });
    assert!(refusals > 20, "{refusals}");
}

#[test]
fn a_second_source_does_not_excuse_a_wrong_cost() {
    let (scene, target) = (Scene::open(3, &[(0, 2, 9), (1, 2, 4)]), VertexId(2));
    let refusal = |words: [u16; 3]| recover(&scene, Row::new(&words, None), (0, 2), 3).unwrap_err();
    assert_eq!(refusal([0, 0, 4]), Error::NearerSource { source: VertexId(1), target });
    assert_eq!(refusal([0, 0, 3]), Flaw::Unfounded(target).into());
}

#[test]
fn a_recovery_lends_its_path_only_once_it_is_done() {
    let scene = Scene::chain(3);
    let (mut stack, mut marks) = ([0; 3], [true; 3]);
    for (words, has_path) in [([0u16, 1, 2], true), ([0, 1, 5], false)] {
        let (row, [from, to]) = (Row::new(&words, None), [0, 2].map(VertexId));
        let mut walk = Recovery::new(scene.graph(), row, from, to, &mut stack, &mut marks).unwrap();
        while walk.advance(1) == Ok(Progress::Pending) {
            assert!(walk.path().is_none());
        }
        let found = walk.path().map(|path| (path.cost(), Vec::from_iter(path.vertices())));
        assert_eq!(found, has_path.then(|| (2, [0, 1, 2].map(VertexId).to_vec())));
    }
}
