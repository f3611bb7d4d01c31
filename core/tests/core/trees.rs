use minplus_core::{Branch, Buffer, Cost, Error, Flaw, Progress, Row, Tree, VertexId};

use crate::support::{
    Scene, count_calls, count_steps, for_each_scene, ids, too_small, unknown, wrong_length,
};

fn branches(
    scene: &Scene,
    row: Row<'_, u16>,
    sources: &[u32],
    (stack, marks): (usize, usize),
) -> Result<Vec<Branch<u16>>, Error> {
    let (sources, mut branches) = (ids(sources), Vec::new());
    Tree::new(scene.graph(), row, &sources, &mut vec![9; stack], &mut vec![true; marks])?
        .finish(|branch| branches.push(branch))?;
    Ok(branches)
}

#[test]
fn each_branch_ends_the_path_from_the_nearest_source() {
    for_each_scene(31, 40, |scene, random| {
        let (n, count) = (scene.size(), random.pick(&[1, 1, 1, 0, 2, 5]));
        let sources = scene.some_vertices(random, count);
        let cutoff = scene.some_cutoff::<u16>(random, &sources);
        let words = scene.row(&sources, cutoff);
        let nearest = scene.oracle.nearest(&sources);

        // Each path is its parent's and one more edge, so a parent must have come first.
        let mut paths: Vec<_> =
            (0..n).map(|vertex| (nearest[vertex] == Some(vertex as u32)).then(Vec::new)).collect();
        for branch in branches(scene, Row::new(&words, cutoff), &sources, (n, n)).unwrap() {
            let mut path = paths[branch.parent.index()].clone().expect("the parent came first");
            path.push(branch.last);
            let vertex = branch.last.vertex.index();
            assert_eq!((branch.first, branch.last.cost), (path[0], words[vertex]));
            assert_eq!(Some(branch.source.0), nearest[vertex]);
            assert_eq!(paths[vertex].replace(path), None);
        }
        for (vertex, path) in paths.into_iter().enumerate() {
            let source = nearest[vertex].filter(|_| words[vertex] < u16::SATURATED);
            let right = source.and_then(|source| scene.oracle.path(source, vertex as u32));
            assert_eq!(path.map(|hops| hops.iter().map(|hop| hop.edge.0).collect()), right);
        }
    });
}

#[test]
fn the_dearest_exact_cost_has_a_branch_and_a_saturated_one_has_none() {
    let scene = Scene::open(3, &[(0, 1, 65_533), (0, 2, 65_534)]);
    let found = branches(&scene, Row::new(&scene.row(&[0], None), None), &[0], (3, 3)).unwrap();
    assert!(found.iter().map(|branch| branch.last.vertex).eq([VertexId(1)]));
}

#[test]
fn a_step_tries_a_bounded_number_of_edges_and_gives_at_most_one_branch() {
    // Only the last of 100 parallel edges is tight.
    let edges: Vec<_> = (0..100).map(|id| (0, 1, 100 - id)).collect();
    let (scene, words, sources) = (Scene::open(2, &edges), [0u16, 1], ids(&[0]));
    let steps = count_steps(|budget| {
        let (mut stack, mut marks, mut taken) = ([0; 2], [true; 2], Vec::new());
        let row = Row::new(&words, None);
        let mut tree = Tree::new(scene.graph(), row, &sources, &mut stack, &mut marks).unwrap();
        let mut visit = |branch: Branch<u16>| taken.push(branch.last.edge.0);
        let calls = count_calls(|| tree.advance(budget, &mut visit).unwrap());
        assert_eq!(tree.advance(0, visit), Ok(Progress::Done));
        assert_eq!(taken, [99]);
        calls
    });
    // The marks, the source, five runs of edges, the way back, and the end.
    assert_eq!(steps, 2 + 1 + 5 + 1 + 1);
}

#[test]
fn bad_requests_are_refused() {
    let (scene, words) = (Scene::chain(4), [0, 1, 2, 3]);
    let refusal =
        |words, sources, room| branches(&scene, Row::new(words, None), sources, room).err();
    assert_eq!(refusal(&words, &[0], (3, 4)), None);
    assert_eq!(refusal(&words, &[0], (2, 4)), Some(too_small(Buffer::Stack, 4, 2)));
    assert_eq!(refusal(&words, &[0], (3, 3)), Some(too_small(Buffer::Marks, 4, 3)));
    assert_eq!(refusal(&words, &[0, 4], (3, 4)), Some(unknown(4, 4)));
    assert_eq!(refusal(&words, &[0, 1], (3, 4)), Some(Flaw::SourceNotZero(VertexId(1)).into()));
    assert_eq!(refusal(&words[1..], &[0], (3, 4)), Some(wrong_length(Buffer::Costs, 4, 3)));
}
