//! The core's two searches: in dirty or short memory, in bounded steps, abandoned and begun again.

use minplus_conformance::Sample;
use minplus_core::{
    AllPairs, Buffer, Cost, Error, KernelSearch, QueueIndex, QueueSearch, QueueSlot, Reach, Row,
    Search, Stop, Subgraph, VertexId,
};
use minplus_fuzz::{AtEveryWidth, Draw, Scene, Word, blames_short, in_steps, vertex_ids, widen};

/// How many vertices a 16-bit queue index can number.
const NARROW_IDS: usize = u16::MAX as usize;

pub struct Searches;

impl AtEveryWidth for Searches {
    fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>) {
        // A chain of this many vertices saturates 16 bits even with weights of 8.
        let mut sample = draw.sample(300, W::MAX, C::MAX);
        let mut search = draw.pick(&[kernels::<W, C>, queue::<W, C, u16>, queue::<W, C, u32>]);
        if draw.one_in(256) && draw.one_in(8) {
            pad(&mut sample, NARROW_IDS - 1 + draw.below(3));
            search = queue::<W, C, u16>;
        }
        let scene = Scene::new(draw, sample, C::MAX);
        search(draw, &scene, scene.sample.arrays::<W>().graph().without(&scene.closed));
    }
}

/// Adds vertices between vertex 0 and the rest, which so get the highest ids.
fn pad(sample: &mut Sample, vertex_count: usize) {
    let added = (vertex_count - sample.vertex_count) as u32;
    let moved = |vertex| if vertex == 0 { 0 } else { vertex + added };
    sample.edges.iter_mut().for_each(|edge| *edge = (moved(edge.0), moved(edge.1), edge.2));
    sample.vertex_count = vertex_count;
}

fn kernels<W: Word, C: Word + Cost>(draw: &mut Draw<'_>, scene: &Scene, graph: Subgraph<'_, W>) {
    let size = scene.size();
    let [mut costs, mut updating] = [(); 2].map(|()| dirty::<C>(draw, size));
    let mut mask = vec![true; draw.room(size)];
    let lent = [
        (Buffer::Mask, mask.len()),
        (Buffer::Costs, costs.len()),
        (Buffer::UpdatingCosts, updating.len()),
    ];
    match KernelSearch::new(graph, &mut mask, &mut costs, &mut updating) {
        // A round for each vertex, and as much again to reset and to trim.
        Ok(mut search) => ask(draw, scene, &mut search, (size + 1) * (scene.extent() + size + 1)),
        Err(error) => assert!(blames_short(error, size, &lent), "{error}"),
    }
}

fn queue<W: Word, C: Word + Cost, I: QueueIndex>(
    draw: &mut Draw<'_>,
    scene: &Scene,
    graph: Subgraph<'_, W>,
) {
    let size = scene.size();
    let mut costs = dirty::<C>(draw, size);
    let mut queue = vec![QueueSlot::<I>::EMPTY; draw.room(size)];
    let lent = [
        (Buffer::Costs, costs.len()),
        (Buffer::Queue, queue.len()),
        (Buffer::QueueIndex, usize::MAX >> (8 * (size_of::<usize>() - size_of::<I>()))),
    ];
    // The bound that its documentation gives.
    let most_steps = 2 * scene.sample.edges.len() + (3 * size_of::<C>() + 3) * size + 1;
    match QueueSearch::new(graph, &mut costs, &mut queue) {
        Ok(mut search) => ask(draw, scene, &mut search, most_steps),
        Err(error) => assert!(blames_short(error, size, &lent), "{error}"),
    }
}

fn dirty<C: Word>(draw: &mut Draw<'_>, needed: usize) -> Vec<C> {
    vec![C::clamped(draw.word(C::MAX)); draw.room(needed)]
}

/// Puts queries to one search, each of which must end within `most_steps`.
fn ask<C: Word + Cost>(
    draw: &mut Draw<'_>,
    scene: &Scene,
    search: &mut impl Search<C>,
    most_steps: usize,
) {
    for _ in 0..=draw.below(3) {
        ask_for_a_row(draw, scene, search, most_steps);
    }
    if draw.one_in(4) {
        let sources = scene.sources(draw);
        let (ids, needed) = (vertex_ids(&sources), sources.len() * scene.size());
        let mut results = dirty::<C>(draw, needed);
        let lent = [(Buffer::Results, results.len())];
        let mut all_pairs = match AllPairs::new(search, &ids, &mut results) {
            Ok(all_pairs) => all_pairs,
            Err(error) => return assert!(blames_short(error, needed, &lent), "{error}"),
        };
        let most_steps = needed + sources.len() * most_steps;
        in_steps(draw, most_steps, |steps| Ok(all_pairs.advance(steps))).unwrap();
        let right = sources.iter().flat_map(|&source| scene.row(&[source], None));
        assert_eq!(widen(all_pairs.finish()), right.collect::<Vec<_>>());
    }
}

fn ask_for_a_row<C: Word + Cost>(
    draw: &mut Draw<'_>,
    scene: &Scene,
    search: &mut dyn Search<C>,
    most_steps: usize,
) {
    let sources = scene.sources(draw);
    let cutoff = scene.cutoff(draw, &sources);
    let mut stop = Stop::NEVER;
    stop.cutoff = cutoff.map(C::clamped);
    stop.target = draw.one_in(3).then(|| VertexId(scene.vertex(draw)));
    search.start(&vertex_ids(&sources), stop).unwrap();

    let is_pending = search.advance(draw.below(64)).is_pending();
    assert_eq!(search.row().is_none(), is_pending);
    if draw.one_in(4) {
        return;
    }
    if draw.one_in(4) {
        let vertex_count = scene.size();
        let vertex = VertexId(draw.pick(&[vertex_count as u32, u32::MAX]));
        let refused = Err(Error::UnknownVertex { vertex, vertex_count });
        assert_eq!(search.start(&[VertexId(0), vertex], Stop::NEVER), refused);
        assert_eq!(search.start(&[VertexId(0)], Stop::at_target(vertex)), refused);
    }
    in_steps(draw, most_steps, |steps| Ok(search.advance(steps))).unwrap();

    // A search may stop at its target, and then gives the target's cost as its cutoff.
    let row = search.row().expect("the search is done");
    let reported = row.cutoff().map(Into::into);
    if reported != cutoff {
        let target = stop.target.expect("only a target changes the cutoff");
        assert_eq!(reported, Some(scene.row(&sources, cutoff)[target.index()]));
        assert!(reported < Some(C::MAX), "it stopped at a target that it did not reach");
    }
    assert_eq!(widen(row.words()), scene.row(&sources, reported));
    assert_reads_truly(row, scene, &sources);
}

/// What the row says of each vertex, and of them all, is so.
fn assert_reads_truly<C: Word + Cost>(row: Row<'_, C>, scene: &Scene, sources: &[u32]) {
    let saturated = u128::from(C::MAX - 1);
    let cutoff = row.cutoff().map(|cutoff| u128::from(cutoff.into()));
    let truth = |cost: Option<u128>| match (cost.map(|cost| cost.min(saturated)), cutoff) {
        (None, None) => Reach::Unreachable,
        (None, Some(_)) => Reach::BeyondCutoff,
        (Some(cost), Some(cutoff)) if cost > cutoff => Reach::BeyondCutoff,
        (Some(cost), _) if cost == saturated => Reach::Saturated,
        (Some(cost), _) => Reach::Exact(C::clamped(cost as u64)),
    };
    let right: Vec<_> = scene.oracle.costs(sources).into_iter().map(truth).collect();
    assert_eq!(row.iter().collect::<Vec<_>>(), right);

    let exact = widen(&right.iter().filter_map(|reach| reach.exact()).collect::<Vec<_>>());
    let summary = row.summary();
    assert_eq!(summary.reached, exact.len());
    assert_eq!(summary.total, exact.iter().copied().map(u128::from).sum());
    assert_eq!(summary.farthest, exact.iter().copied().max().unwrap_or(0));
    assert_eq!(summary.saturated, right.iter().filter(|&&reach| reach == Reach::Saturated).count());
}
