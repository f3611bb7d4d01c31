//! The guided search gives the oracle's cost and a real path: on stored graphs, and on grids, whose
//! jumps the oracle knows nothing of. A map that changes under it cannot make it panic or run on.
#![no_main]

use libfuzzer_sys::fuzz_target;
use minplus_conformance::{Oracle, Sample};
use minplus_core::{
    Adjacency, Buffer, Cost, Error, FrontierSlot, Grid, GuidedSearch, Moves, VertexId, grid_bytes,
};
use minplus_fuzz::{AtEveryWidth, Draw, Scene, Word, blames_short, in_steps};

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    draw.pick(&[on_a_grid::<u16>, on_a_grid::<u32>, on_a_grid::<u64>, OnAGraph::run_any])(draw);
});

struct OnAGraph;

impl AtEveryWidth for OnAGraph {
    fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>) {
        let sample = draw.sample(64, W::MAX, C::MAX);
        let scene = Scene::new(draw, sample, C::MAX);
        let arrays = scene.sample.arrays::<W>();
        plans::<C>(draw, &arrays.graph().without(&scene.closed), &scene.oracle, scene.extent());
    }
}

fn on_a_grid<C: Word + Cost>(draw: &mut Draw<'_>) {
    let straight = draw.pick(&[5, 1, 2, 70, 4_000, 32_768, u16::MAX]);
    let diagonal = match draw.below(4) {
        0 => straight.saturating_add(straight / 5 * 2),
        1 => straight.saturating_add(straight - 1),
        _ => straight,
    };
    let diagonal = (!draw.one_in(3)).then_some(diagonal);
    let moves = Moves::new(straight, diagonal).unwrap();
    let mut grid = floor(draw, moves);
    let cells = grid.vertex_count();
    let costs: Vec<_> = draw.bytes(3).iter().copied().cycle().take(cells).collect();

    let mut sample = Sample { vertex_count: cells, edges: Vec::new() };
    for tail in 0..cells as u32 {
        let (x, y) = grid.cell(VertexId(tail)).unwrap();
        for (u, v) in (0..9).map(|at| ((x + at % 3).wrapping_sub(1), (y + at / 3).wrapping_sub(1)))
        {
            let is_clear =
                [(x, y), (u, y), (x, v), (u, v)].iter().all(|at| !grid.is_blocked(at.0, at.1));
            let weight = if u == x || v == y { Some(straight) } else { diagonal };
            if let Some(weight) = weight.filter(|_| is_clear) {
                sample.edges.push((tail, grid.vertex(u, v).unwrap().0, weight.into()));
            }
        }
    }
    let extent = cells + sample.edges.len();
    if draw.one_in(8) && !costs.is_empty() {
        sample.edges.iter_mut().for_each(|edge| edge.2 += u64::from(costs[edge.1 as usize]));
        plans::<C>(draw, &grid.with_costs(&costs).unwrap(), &Oracle::new(&sample), extent);
        return;
    }
    let mut search = plans::<C>(draw, &grid, &Oracle::new(&sample), 8 * extent);

    if draw.one_in(4) && search.start(&grid, VertexId(0), VertexId(cells as u32 - 1)).is_ok() {
        _ = search.advance(&grid, draw.below(40));
        grid = floor(draw, moves);
        _ = in_steps(draw, 64 * 9 * cells, |steps| search.advance(&grid, steps));
        assert!(search.hops(&grid).unwrap().take(1 << 20).count() < 1 << 20, "the path has no end");
    }
}

/// Strokes of wall on open floor or of corridor in rock, and then single cells turned over.
fn floor(draw: &mut Draw<'_>, moves: Moves) -> Grid<Vec<u8>> {
    let [short, long] = [1 + draw.below(4) as u16, 150 + draw.below(100) as u16];
    let any = [(); 2].map(|()| 1 + draw.below(20) as u16);
    let [width, height] = draw.pick(&[any, any, any, any, any, any, [short, long], [long, short]]);
    let (bytes, is_rock) = (vec![draw.byte(); grid_bytes(width, height)], draw.one_in(2));
    let mut grid = Grid::with_memory(bytes, width, height, moves).unwrap();
    let mut blocked = vec![is_rock; grid.vertex_count()];
    let (sides, mut at) = ([width, height].map(usize::from), [0; 2]);
    for axis in (0..draw.below(48)).map(|stroke| stroke % 2) {
        let (end, is_drawn) = (draw.below(sides[axis]), !draw.one_in(4));
        for along in (at[axis].min(end)..=at[axis].max(end)).filter(|_| is_drawn) {
            at[axis] = along;
            blocked[at[1] * sides[0] + at[0]] = !is_rock;
        }
        at[axis] = end;
    }
    for cell in draw.list(60, |draw| draw.below(sides[0] * sides[1])) {
        blocked[cell] ^= true;
    }
    for (vertex, is_blocked) in (0..).map(VertexId).zip(blocked) {
        let (x, y) = grid.cell(vertex).unwrap();
        grid.set_blocked(x, y, is_blocked).unwrap();
        assert_eq!(grid.is_blocked(x, y), is_blocked);
    }
    grid
}

type Search<C> = GuidedSearch<C, u16, Vec<u16>, Vec<FrontierSlot<C, u16>>>;

/// Makes several plans from one source. `extent` is the vertices and edges that each may go through.
fn plans<C: Word + Cost>(
    draw: &mut Draw<'_>,
    map: &impl Adjacency,
    oracle: &Oracle,
    extent: usize,
) -> Search<C> {
    let size = map.vertex_count();
    let (links, slots) = (draw.room(size), if draw.one_in(8) { draw.below(8) } else { size });
    let lent = [(Buffer::Vertices, links), (Buffer::Frontier, slots)];
    let mut search = Search::<C>::with_memory(vec![3; links], vec![FrontierSlot::EMPTY; slots]);
    let source = VertexId(draw.below(size) as u32);
    let (row, first) = (oracle.costs(&[source.0]), draw.below(size));
    for target in (first..first + 8 * 37).step_by(37).map(|at| VertexId((at % size) as u32)) {
        let found = search.start(map, source, target).and_then(|()| {
            // As `QueueSearch`, at the widest cost.
            in_steps(draw, 2 * extent + 27 * size + 4, |steps| search.advance(map, steps))
        });
        if found.is_err_and(|error| blames_short(error, size, &lent)) {
            continue;
        }
        let right = match Oracle::word(row[target.index()], C::MAX, None) {
            word if word == C::MAX => Err(Error::Unreachable(target)),
            word if word == C::MAX - 1 => Err(Error::Saturated(target)),
            word => Ok(C::clamped(word)),
        };
        assert_eq!((found, search.cost()), (right.map(drop), right.ok()));

        let (mut here, mut cost) = (source, C::ZERO);
        for hop in search.hops(map).unwrap().take(size) {
            let mut is_real = false;
            map.for_each_edge(here, |edge, head, weight| {
                is_real |= (edge, head, cost.extend(weight)) == (hop.edge, hop.vertex, hop.cost);
            });
            assert!(is_real, "{hop:?} from {here}");
            (here, cost) = (hop.vertex, hop.cost);
        }
        assert_eq!((here, cost), right.map_or((source, C::ZERO), |cost| (target, cost)));
    }
    search
}
