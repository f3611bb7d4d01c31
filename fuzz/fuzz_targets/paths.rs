//! Each path is a real, simple path whose edges add up to its cost, even from a wrong row. From
//! the right row it is the one path that the oracle finds, and so is each nearest source and
//! each path of a tree.
#![no_main]

use libfuzzer_sys::fuzz_target;
use minplus_core::{
    Buffer, Cost, Error, Path, QueueSearch, QueueSlot, Recovery, Row, Search, Stop, Subgraph, Tree,
    VertexId, nearest_sources,
};
use minplus_fuzz::{AtEveryWidth, Draw, Scene, Word, blames_short, in_steps, vertex_ids, widen};

fuzz_target!(|input: &[u8]| Paths::run_any(&mut Draw::new(input)));

struct Paths;

impl AtEveryWidth for Paths {
    fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>) {
        let sample = draw.sample(64, W::MAX, C::MAX);
        let scene = Scene::new(draw, sample, C::MAX);
        let arrays = scene.sample.arrays::<W>();
        let check = draw.pick(&[path::<W, C>, path::<W, C>, nearest::<W, C>, tree::<W, C>]);
        check(draw, &scene, arrays.graph().without(&scene.closed));
    }
}

fn path<W: Word, C: Word + Cost>(draw: &mut Draw<'_>, scene: &Scene, graph: Subgraph<'_, W>) {
    let size = scene.size();
    let [source, target] = [(); 2].map(|()| VertexId(scene.vertex(draw)));
    let mut stop = Stop::NEVER;
    stop.cutoff = scene.cutoff(draw, &[source.0]).map(C::clamped);
    stop.target = draw.one_in(2).then_some(target);
    let (mut costs, mut queue) = (vec![C::ZERO; size], vec![QueueSlot::<u32>::EMPTY; size]);
    let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
    let searched = search.solve(&[source], stop).unwrap();

    let (mut words, is_damaged) = (widen(searched.words()), draw.one_in(4));
    if is_damaged {
        scene.damage(draw, &mut words);
    }
    let claimed = words[target.index()];
    let words: Vec<C> = words.into_iter().map(C::clamped).collect();
    let row = Row::new(&words, searched.cutoff());

    let stack_room = if draw.one_in(4) { draw.below(size) } else { size };
    let (mut stack, mut marks) = (vec![7; stack_room], vec![true; draw.room(size)]);
    let lent = [(Buffer::Stack, stack.len()), (Buffer::Marks, marks.len())];
    // A walk that fails goes on to try each vertex as another source.
    let most_steps = scene.extent() + size + if is_damaged { size } else { 0 };
    let found =
        Recovery::new(graph, row, source, target, &mut stack, &mut marks).and_then(|mut walk| {
            in_steps(draw, most_steps, |steps| walk.advance(steps))?;
            walk.finish()
        });
    let found = found.map(|path| edges_of_a_real(path, scene, [source, target], claimed));
    if found.as_ref().is_err_and(|&error| blames_short(error, size, &lent)) || is_damaged {
        return;
    }
    let right = match scene.row(&[source.0], stop.cutoff.map(Into::into))[target.index()] {
        word if word == C::MAX && stop.cutoff.is_some() => Err(Error::BeyondCutoff(target)),
        word if word == C::MAX => Err(Error::Unreachable(target)),
        word if word == C::MAX - 1 => Err(Error::Saturated(target)),
        _ => Ok(scene.oracle.path(source.0, target.0).expect("the target is reached")),
    };
    assert_eq!(found, right);
}

/// The ids of the path's edges, once it is seen to be a simple path of that `cost`.
fn edges_of_a_real<W: Word, C: Cost>(
    path: Path<'_, W, C>,
    scene: &Scene,
    [source, target]: [VertexId; 2],
    cost: u64,
) -> Vec<u32> {
    let (mut visited, mut sum) = (vec![source], 0);
    for hop in path.hops() {
        let (tail, head, weight) = scene.open_edge(hop.edge);
        assert_eq!((visited.last(), hop.vertex), (Some(&VertexId(tail)), VertexId(head)));
        assert!(!visited.contains(&hop.vertex), "the path comes back to vertex {head}");
        visited.push(hop.vertex);
        sum += u128::from(weight);
        assert_eq!(u128::from(hop.cost.into()), sum);
    }
    assert_eq!((visited.last(), sum, path.cost().into()), (Some(&target), cost.into(), cost));
    assert_eq!(path.edge_count(), visited.len() - 1);
    assert_eq!(path.vertices().collect::<Vec<_>>(), visited);
    path.hops().map(|hop| hop.edge.0).collect()
}

fn nearest<W: Word, C: Word + Cost>(draw: &mut Draw<'_>, scene: &Scene, graph: Subgraph<'_, W>) {
    let (size, sources) = (scene.size(), draw.list(6, |draw| scene.vertex(draw)));
    let cutoff = scene.cutoff(draw, &sources);
    let words: Vec<C> = scene.row(&sources, cutoff).into_iter().map(C::clamped).collect();
    let row = Row::new(&words, cutoff.map(C::clamped));
    let (mut stack, mut found) =
        (vec![7; draw.room(size)], vec![Some(VertexId(7)); draw.room(size)]);
    let lent = [(Buffer::Stack, stack.len()), (Buffer::Results, found.len())];
    if let Err(error) = nearest_sources(graph, row, &vertex_ids(&sources), &mut stack, &mut found) {
        return assert!(blames_short(error, size, &lent), "{error}");
    }
    let right = scene.oracle.nearest(&sources).into_iter().zip(&words);
    let right = right.map(|(source, &word)| source.filter(|_| word < C::SATURATED).map(VertexId));
    assert_eq!(found[..size], right.collect::<Vec<_>>());
}

fn tree<W: Word, C: Word + Cost>(draw: &mut Draw<'_>, scene: &Scene, graph: Subgraph<'_, W>) {
    let (size, sources) = (scene.size(), scene.sources(draw));
    let cutoff = scene.cutoff(draw, &sources);
    let (mut words, is_damaged) = (scene.row(&sources, cutoff), draw.one_in(4));
    if is_damaged {
        scene.damage(draw, &mut words);
    }
    let words: Vec<C> = words.into_iter().map(C::clamped).collect();
    let (row, ids) = (Row::new(&words, cutoff.map(C::clamped)), vertex_ids(&sources));
    let (mut stack, mut marks) = (vec![7; draw.room(size)], vec![true; draw.room(size)]);
    let lent = [(Buffer::Stack, stack.len()), (Buffer::Marks, marks.len())];

    // Each path is its parent's and one more edge. Even from a wrong row it is real.
    let mut paths = vec![None::<(u32, Vec<u32>)>; size];
    let walked = Tree::new(graph, row, &ids, &mut stack, &mut marks).and_then(|mut tree| {
        in_steps(draw, scene.extent() + 2 * size + sources.len(), |steps| {
            tree.advance(steps, |branch| {
                let (tail, head, weight) = scene.open_edge(branch.last.edge);
                assert_eq!((tail, head), (branch.parent.0, branch.last.vertex.0));
                let cost = words[tail as usize].extend(weight);
                assert_eq!([branch.last.cost, words[head as usize]], [cost; 2]);
                let root = (branch.source.0, Vec::new());
                let (source, mut path) = paths[tail as usize].clone().unwrap_or(root);
                path.push(branch.last.edge.0);
                assert_eq!((branch.source.0, branch.first.edge.0), (source, path[0]));
                assert_eq!(paths[head as usize].replace((source, path)), None);
            })
        })
    });
    if is_damaged || walked.is_err_and(|error| blames_short(error, size, &lent)) {
        return;
    }
    assert_eq!(walked, Ok(()));
    for ((vertex, path), source) in (0..).zip(paths).zip(scene.oracle.nearest(&sources)) {
        let source = source.filter(|&at| at != vertex && words[vertex as usize] < C::SATURATED);
        assert_eq!(path, source.and_then(|at| Some((at, scene.oracle.path(at, vertex)?))));
    }
}
