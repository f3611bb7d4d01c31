use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::{Adjacency, Buffer, Cost, Error, Grid, Moves, Progress, VertexId, grid_bytes};

use crate::guided::{real_path, search, verdict};
use crate::support::{count_calls, count_steps, too_small, wrong_length};

/// A grid as plain cells, and the weights of its moves.
struct Floor {
    width: u16,
    blocked: Vec<bool>,
    weights: (u16, Option<u16>),
}

impl Floor {
    fn drawn(rows: &[&str], weights: (u16, Option<u16>)) -> Self {
        let blocked = rows.concat().bytes().map(|cell| cell != b'.').collect();
        Self { width: rows[0].len() as u16, blocked, weights }
    }

    fn open(width: u16, height: u16, weights: (u16, Option<u16>)) -> Self {
        Self { width, blocked: vec![false; usize::from(width) * usize::from(height)], weights }
    }

    /// Noise, walls on open floor, or corridors that cross in rock. Some are longer than a scan.
    fn random(random: &mut Random, kind: usize) -> Self {
        let mut sides = [1 + random.below(24), 1 + random.below(24)];
        if random.one_in(5) {
            sides = [1 + random.below(5), 180 + random.below(80)];
            random.shuffle(&mut sides);
        }
        let weights = [
            (5, Some(7)),
            (1, None),
            (1, Some(1)),
            (50, Some(99)),
            (9_000, Some(12_000)),
            (7_000, None),
        ];
        let mut floor = Self::open(sides[0] as u16, sides[1] as u16, random.pick(&weights));
        let cells = floor.blocked.len();
        if kind.is_multiple_of(3) {
            let odds = random.pick(&[3, 5, 12, 200]);
            floor.blocked.fill_with(|| random.one_in(odds));
            return floor;
        }
        let (is_rock, mut at) = (kind % 3 == 1, [0; 2]);
        floor.blocked.fill(is_rock);
        for stroke in 0..random.below(if is_rock { 60 } else { 12 }) {
            if !is_rock || random.one_in(20) {
                at = sides.map(|side| random.below(side));
            }
            let (axis, end) = (stroke % 2, random.below(sides[stroke % 2]));
            for along in at[axis].min(end)..=at[axis].max(end) {
                at[axis] = along;
                floor.blocked[(at[1] * sides[0] + at[0]) % cells] = !is_rock;
            }
            at[axis] = end;
        }
        floor
    }

    /// In memory that is too large and not clean.
    fn grid(&self) -> Grid<Vec<u8>> {
        let (width, height) = (self.width, (self.blocked.len() / usize::from(self.width)) as u16);
        let moves = Moves::new(self.weights.0, self.weights.1).unwrap();
        let bytes = vec![0xEF; grid_bytes(width, height) + usize::from(width % 2)];
        let mut grid = Grid::with_memory(bytes, width, height, moves).unwrap();
        for (vertex, _) in (0..).zip(&self.blocked).filter(|(_, is_blocked)| **is_blocked) {
            let (x, y) = grid.cell(VertexId(vertex)).unwrap();
            grid.set_blocked(x, y, true).unwrap();
        }
        grid
    }

    /// The direction, head and weight of each edge of a cell, without the core's help.
    fn edges(&self, tail: u32, costs: &[u8]) -> Vec<(u32, u32, u64)> {
        let width = i32::from(self.width);
        let (x, y) = (tail as i32 % width, tail as i32 / width);
        let is_open = |x, y| {
            (0..width).contains(&x) && self.blocked.get((y * width + x) as usize) == Some(&false)
        };
        let ways = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
        let edges = (0..).zip(ways).filter_map(|(way, (across, down))| {
            let weight = if way % 2 == 0 { self.weights.0 } else { self.weights.1? };
            let corners = [(x, y), (x + across, y), (x, y + down), (x + across, y + down)];
            let head = ((y + down) * width + x + across) as u32;
            let cost = costs.get(head as usize).copied().unwrap_or(0);
            let is_clear = corners.iter().all(|&(x, y)| is_open(x, y));
            is_clear.then_some((way, head, u64::from(weight) + u64::from(cost)))
        });
        edges.collect()
    }

    /// The oracle, once `map` is seen to have the same edges.
    fn oracle(&self, map: &impl Adjacency<Weight = u32>, costs: &[u8]) -> Oracle {
        let mut sample = Sample { vertex_count: self.blocked.len(), edges: Vec::new() };
        assert_eq!(map.vertex_count(), sample.vertex_count);
        for tail in (0..=sample.vertex_count as u32).chain([u32::MAX / 4]) {
            let mut edges = Vec::new();
            map.for_each_edge(VertexId(tail), |way, head, weight| {
                edges.push((way.0, head.0, weight.into()));
            });
            assert_eq!(edges, self.edges(tail, costs));
            sample.edges.extend(edges.into_iter().map(|(_, head, weight)| (tail, head, weight)));
        }
        Oracle::new(&sample)
    }

    fn some_cell(&self, random: &mut Random) -> VertexId {
        let tries = [(); 12].map(|()| random.below(self.blocked.len()));
        VertexId(tries.into_iter().find(|&cell| !self.blocked[cell]).unwrap_or(tries[0]) as u32)
    }

    /// The steps of a plan between two cells, and the peak of its frontier.
    fn effort(&self, from: (u16, u16), to: (u16, u16)) -> (usize, usize) {
        let (grid, mut search) = (self.grid(), search::<u32>(self.blocked.len(), 999));
        let ends = [from, to].map(|(x, y)| grid.vertex(x, y).unwrap());
        // The first plan clears the links, which is not counted.
        search.solve(&grid, ends[0], ends[1]).unwrap();
        let steps = count_steps(|budget| {
            search.start(&grid, ends[0], ends[1]).unwrap();
            count_calls(|| search.advance(&grid, budget).unwrap())
        });
        real_path(&mut search, &grid, ends);
        (steps, search.frontier_peak())
    }
}

fn plans_as_the_oracle<C: Cost>(
    floor: &Floor,
    map: &impl Adjacency<Weight = u32>,
    costs: &[u8],
    random: &mut Random,
) {
    let (oracle, cells) = (floor.oracle(map, costs), floor.blocked.len());
    let (source, mut search) = (floor.some_cell(random), search::<C>(cells, cells));
    let row = oracle.costs(&[source.0]);
    for target in [(); 12].map(|()| floor.some_cell(random)) {
        let right = verdict(row[target.index()], target);
        assert_eq!(search.solve(map, source, target), right);
        if right.is_ok() {
            let (hops, budget) =
                (real_path(&mut search, map, [source, target]), 1 + random.below(3));
            search.start(map, source, target).unwrap();
            count_calls(|| search.advance(map, budget).unwrap());
            assert!(search.hops(map).unwrap().eq(hops));
        }
    }
}

#[test]
fn jumps_find_the_oracles_costs() {
    let random = &mut Random::new(51);
    for kind in 0..450 {
        let floor = Floor::random(random, kind);
        let plans = random.pick(&[plans_as_the_oracle::<u16>, plans_as_the_oracle::<u32>]);
        plans(&floor, &floor.grid(), &[], random);
    }
}

#[test]
fn a_cells_cost_adds_to_each_move_into_it() {
    let random = &mut Random::new(52);
    for kind in 0..60 {
        let floor = Floor::random(random, kind);
        let costs: Vec<_> = floor.blocked.iter().map(|_| random.pick(&[0, 0, 1, 3, 255])).collect();
        let grid = floor.grid();
        plans_as_the_oracle::<u32>(&floor, &grid.with_costs(&costs).unwrap(), &costs, random);
    }
}

#[test]
fn the_estimate_is_the_cost_over_open_floor() {
    for weights in [(5, Some(7)), (3, None)] {
        let floor = Floor::open(7, 5, weights);
        let (grid, middle) = (floor.grid(), VertexId(16));
        let costed = grid.with_costs(&[1; 35]).unwrap();
        for (vertex, cost) in (0..).map(VertexId).zip(floor.oracle(&grid, &[]).costs(&[middle.0])) {
            let estimates = [grid.estimate(vertex, middle), costed.estimate(vertex, middle)];
            assert_eq!(estimates.map(|estimate| Some(estimate.into())), [cost; 2]);
        }
    }
}

/// A jump that is not left out changes no cost, so only the work shows it.
#[test]
fn jumps_save_the_work_that_they_should() {
    let rooms = [
        "......#.............",
        "..##..#......#......",
        "..##.........#..###.",
        "......#......#....#.",
        "###.###########.###.",
        "......#.....#.......",
        "..#...#..#..#..##...",
        "......#..#.....##...",
        "..#......#..#.......",
    ];
    // A corridor of some 80 corners.
    let zigzag = ["...#".repeat(20), ".#.#".repeat(20), ".#..".repeat(20)];
    let zigzag = zigzag.each_ref().map(String::as_str);
    let efforts = [(5, Some(7)), (1, None)].map(|weights| {
        [
            Floor::drawn(&rooms, weights).effort((0, 0), (17, 3)),
            Floor::drawn(&rooms, weights).effort((17, 3), (0, 8)),
            Floor::drawn(&rooms, weights).effort((10, 5), (8, 0)),
            Floor::drawn(&zigzag, weights).effort((0, 2), (79, 2)),
            Floor::open(40, 40, weights).effort((3, 30), (38, 1)),
            Floor::open(1_000, 3, weights).effort((1, 1), (999, 1)),
            Floor::open(1_000, 3, weights).effort((990, 1), (0, 1)),
            Floor::open(1, 500, weights).effort((0, 499), (0, 0)),
        ]
    });
    let eight = [(48, 4), (94, 9), (71, 8), (165, 1), (65, 2), (32, 3), (36, 3), (36, 1)];
    let four = [(40, 5), (57, 7), (43, 7), (125, 1), (60, 2), (28, 3), (24, 3), (36, 1)];
    assert_eq!(efforts, [eight, four]);
}

#[test]
fn cells_are_blocked_and_opened_between_plans() {
    const FLOOR: Grid<[u8; grid_bytes(9, 2)]> = Grid::new(9, 2, Moves::FOUR).unwrap();
    let (mut grid, mut search) = (FLOOR, search::<u16>(18, 18));
    let (source, target) = (grid.vertex(0, 0).unwrap(), grid.vertex(8, 0).unwrap());
    let cut_off = Err(Error::Unreachable(target));
    let changes = [
        ((4, 0), false, Ok(8)),
        ((4, 0), true, Ok(10)),
        ((4, 0), true, Ok(10)),
        ((5, 1), true, cut_off),
        ((4, 0), false, Ok(8)),
        ((0, 0), true, cut_off),
        ((0, 0), false, Ok(8)),
        ((8, 0), true, cut_off),
    ];
    for ((x, y), is_blocked, cost) in changes {
        grid.set_blocked(x, y, is_blocked).unwrap();
        assert_eq!(
            (grid.is_blocked(x, y), search.solve(&grid, source, target)),
            (is_blocked, cost)
        );
    }
}

#[test]
fn a_blocked_target_takes_no_step() {
    let grid = Floor::drawn(&["....", "...#"], (5, Some(7))).grid();
    let (costed, mut search) = (grid.with_costs(&[1; 8]).unwrap(), search::<u16>(8, 8));
    let [source, target] = [0, 7].map(VertexId);
    search.start(&grid, source, target).unwrap();
    assert_eq!(search.advance(&grid, 0), Err(Error::Unreachable(target)));
    search.start(&costed, source, target).unwrap();
    assert_eq!(search.advance(&costed, 0), Err(Error::Unreachable(target)));
    assert_eq!(search.solve(&grid, target, target), Ok(0));
}

#[test]
fn a_path_ends_before_a_cell_that_has_been_blocked_or_its_corner() {
    for (target, [x, y]) in [((5, 0), [3, 0]), ((5, 5), [3, 3]), ((5, 5), [3, 2])] {
        let (mut grid, mut search) =
            (Floor::open(6, 6, (5, Some(7))).grid(), search::<u16>(36, 36));
        search.solve(&grid, VertexId(0), grid.vertex(target.0, target.1).unwrap()).unwrap();
        grid.set_blocked(x, y, true).unwrap();
        assert_eq!(search.hops(&grid).unwrap().count(), 2);
        let hops = [(); 4].map(|()| search.next_hop(&grid).map(|hop| hop.is_some()));
        assert_eq!(hops, [Ok(true), Ok(true), Err(Error::MapChanged), Err(Error::MapChanged)]);
        grid.set_blocked(x, y, false).unwrap();
        assert_eq!(search.hops(&grid).unwrap().count(), 3);
    }
}

#[test]
fn a_plan_keeps_its_first_error_though_its_grid_has_grown() {
    let mut failed = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let [small, large] = [6, 20].map(|side| {
            let mut grid = Floor::open(side, side, (5, Some(7))).grid();
            for _ in 0..side * side / 6 {
                let [x, y] = [(); 2].map(|()| random.below(side.into()) as u16);
                grid.set_blocked(x, y, (x, y) != (1, 1)).unwrap();
            }
            grid
        });
        let mut search = search::<u16>(36, 36);
        search.start(&small, VertexId(21), VertexId(7)).unwrap();
        let ending =
            (0..999).map(|_| search.advance(&large, 1)).find(|it| *it != Ok(Progress::Pending));
        failed += usize::from(matches!(ending, Some(Err(Error::UnknownVertex { .. }))));
        assert!((0..20).all(|_| Some(search.advance(&large, 1)) == ending), "seed {seed}");
    }
    assert!(failed > 20, "{failed}");
}

#[test]
fn a_plan_with_cell_costs_refuses_the_grid_without_them() {
    let grid = Floor::open(4, 2, (5, Some(7))).grid();
    let (costed, mut search) = (grid.with_costs(&[1; 8]).unwrap(), search::<u16>(8, 8));
    assert_eq!(search.solve(&costed, VertexId(0), VertexId(1)), Ok(6));
    assert_eq!(search.next_hop(&grid), Err(Error::MapChanged));
    assert_eq!(search.solve(&grid, VertexId(0), VertexId(1)), Ok(5));
    assert_eq!(search.next_hop(&costed), Err(Error::MapChanged));
}

#[test]
fn what_is_off_the_grid_or_does_not_fit_is_refused() {
    const BYTES: usize = grid_bytes(16, 3);
    let mut grid = Grid::<[u8; BYTES]>::new(16, 3, Moves::EIGHT).unwrap();
    assert_eq!((grid.width(), grid.height(), grid.vertex(15, 2)), (16, 3, Ok(VertexId(47))));
    assert_eq!([47, 48].map(|vertex| grid.cell(VertexId(vertex))), [Some((15, 2)), None]);
    for (x, y) in [(16, 0), (0, 3), (25, 0)] {
        let refusal = Error::UnknownCell { x, y, width: 16, height: 3 };
        assert_eq!(
            (grid.vertex(x, y), grid.set_blocked(x, y, false)),
            (Err(refusal), Err(refusal))
        );
        assert!(grid.is_blocked(x, y));
    }
    assert_eq!(grid.with_costs(&[0; 49]).err(), Some(wrong_length(Buffer::CellCosts, 48, 49)));
    assert!(Grid::<[u8; BYTES - 1]>::new(16, 3, Moves::EIGHT).is_none());
    let refusal = Grid::with_memory([0; BYTES - 1], 16, 3, Moves::EIGHT).err();
    assert_eq!(refusal, Some(too_small(Buffer::Bitmap, BYTES, BYTES - 1)));
    assert_eq!(grid_bytes(128, 128), 4_436);
    assert_eq!(Grid::<[u8; 99]>::new(0, 5, Moves::FOUR).unwrap().cell(VertexId(0)), None);
}

#[test]
fn a_diagonal_weighs_at_least_one_straight_move_and_less_than_two() {
    assert_eq!(
        [Moves::new(1, None), Moves::new(5, Some(7))],
        [Moves::FOUR, Moves::EIGHT].map(Some)
    );
    let allowed = [4, 5, 9, 10].map(|diagonal| Moves::new(5, Some(diagonal)).is_some());
    assert_eq!(allowed, [false, true, true, false]);
    assert_eq!([Moves::new(0, None), Moves::new(0, Some(0))], [None; 2]);
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn every_query_of_a_moving_ai_maze_gets_its_published_cost() {
    let data = std::path::PathBuf::from(std::env::var_os("MINPLUS_DATA").expect("it is set"));
    let read = |name| std::fs::read_to_string(data.join("grid").join(name)).unwrap();
    let (map, queries) = (read("maze512-32-9.map"), read("maze512-32-9.map.scen"));
    // Their ratio is √2 to nine places.
    let (straight, diagonal) = (33_461, 47_321);
    let rows: Vec<_> = map.lines().skip(4).collect();
    let grid = Floor::drawn(&rows, (straight, Some(diagonal))).grid();
    let mut search = search::<u32>(grid.vertex_count(), 1_000);
    let answered = queries.lines().skip(1).inspect(|query| {
        let numbers: Vec<f64> = query.split('\t').skip(4).map(|n| n.parse().unwrap()).collect();
        let cell = |at: usize| grid.vertex(numbers[at] as u16, numbers[at + 1] as u16).unwrap();
        let cost = search.solve(&grid, cell(0), cell(2)).unwrap();
        assert!((f64::from(cost) / f64::from(straight) - numbers[4]).abs() < 1e-5, "{query}");
        let end =
            search.hops(&grid).unwrap().last().map_or((cell(0), 0), |hop| (hop.vertex, hop.cost));
        assert_eq!(end, (cell(2), cost));
    });
    assert_eq!(answered.fold(0, |count, _| count + 1), 8_010);
}
