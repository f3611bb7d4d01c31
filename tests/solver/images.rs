//! A `Network` after new weights and after saving, on graphs full of ties and zeros.

use std::fmt::Write;

use minplus::formats::{EdgeList, Ids, ReadOptions, read};
use minplus::{Backend, EdgeId, Network, NetworkError, Solver, SolverBuilder, VertexId};
use minplus_conformance::{Oracle, Random, Sample};
use minplus_test_allocator::Heap;

use crate::support::on;

const INF: f64 = f64::INFINITY;
const WEIGHTS: [f64; 6] = [0.0, 0.0, 0.5, 0.5, 1.5, INF];

/// A graph as the test knows it.
#[derive(Clone)]
struct Model {
    /// Each row's tail, head and weight, and the weight of its way back if it has one.
    rows: Vec<(u32, u32, f64, Option<f64>)>,
    zones: Vec<u32>,
    count: u32,
    is_reversed: bool,
}

impl Model {
    /// Its rows go all one way, all both ways with one weight, or anyhow.
    fn new(random: &mut Random) -> Self {
        let (count, kind) = (2 + random.below(25) as u32, random.below(3));
        let ring = (0..count).map(|at| (at, (at + 1) % count));
        let chord = |_| (random.below(count as usize) as u32, random.below(count as usize) as u32);
        let chords = Vec::from_iter((0..count).map(chord));
        let rows = Vec::from_iter(ring.chain(chords).map(|(tail, head)| {
            let (weight, back) = (random.pick(&WEIGHTS), random.pick(&WEIGHTS));
            let any = random.pick(&[None, Some(weight), Some(back)]);
            (tail, head, weight, [None, Some(weight), any][kind])
        }));
        let has_zones = random.one_in(2);
        let zones = Vec::from_iter((0..count).filter(|_| has_zones && random.one_in(5)));
        Self { rows, zones, count, is_reversed: random.one_in(3) }
    }

    fn edges(&self) -> EdgeList {
        let mut file = String::from("from,to,cost,back\n");
        for (tail, head, weight, back) in &self.rows {
            writeln!(file, "v{tail},v{head},{weight},{}", back.unwrap_or(-1.0)).unwrap();
        }
        let mut options = ReadOptions::default();
        options.reverse_weight_column = Some("back".into());
        options.zones = Some(self.zones.iter().map(|zone| format!("v{zone}")).collect());
        read(file.as_bytes(), "model", &options).unwrap()
    }

    fn reweigh(&mut self, forward: &[f64], back: &[f64]) {
        for (row, (&forward, &back)) in self.rows.iter_mut().zip(forward.iter().zip(back)) {
            (row.2, row.3) = (forward, row.3.map(|_| back));
        }
    }

    /// Compares every pair's path and cost with the oracle's.
    #[track_caller]
    fn check(&self, network: &mut Network, seed: u64) {
        let scale = network.scale();
        for source in 0..self.count {
            let (mut sample, mut ids) = (Sample::default(), Vec::new());
            sample.vertex_count = self.count as usize;
            for (&(a, b, weight, back), id) in self.rows.iter().zip(0..) {
                let (a, b) = if self.is_reversed { (b, a) } else { (a, b) };
                for (tail, head, weight) in [(a, b, weight), (b, a, back.unwrap_or(INF))] {
                    if weight < INF && (tail == source || !self.zones.contains(&tail)) {
                        sample.edges.push((tail, head, (2.0 * weight) as u64));
                        ids.push(EdgeId(id));
                    }
                }
            }
            let oracle = Oracle::new(&sample);
            let pairs = Vec::from_iter((0..self.count).map(|at| (VertexId(source), VertexId(at))));
            let paths = network.solve(|solver| solver.paths(&pairs)).unwrap();
            let row = network.solve(|solver| solver.costs_from(source)).unwrap();
            for (at, halves) in oracle.costs(&[source]).into_iter().enumerate() {
                let found = [paths.cost(at), row[at]].map(|it| it.map(|it| scale.to_f64(it)));
                assert_eq!(found, [halves.map(|it| it as f64 / 2.0); 2], "seed {seed}");
                let path = oracle.path(source, at as u32).unwrap_or_default();
                assert!(paths.edges(at).eq(path.iter().map(|&it| ids[it as usize])), "seed {seed}");
            }
        }
    }
}

fn image(network: &mut Network) -> Vec<u8> {
    let mut bytes = Vec::new();
    network.prepare().unwrap();
    network.edges().unwrap().write_image(&mut bytes).unwrap();
    bytes
}

fn open(image: &[u8], builder: SolverBuilder) -> Network {
    Network::new(read(image, "image", &ReadOptions::default()).unwrap(), builder).unwrap()
}

#[test]
fn paths_are_the_oracles_after_new_weights_and_after_saving() {
    let _heap = Heap::take();
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let mut model = Model::new(random);
        let backend = random.pick(&[Backend::Cpu, Backend::Cpu, Backend::Core]);
        let mut edges = model.edges();
        let builder = on(1).backend(backend);
        let mut network =
            Network::new(edges.clone(), builder.clone().reverse(model.is_reversed)).unwrap();
        for step in 0..4 {
            model.check(&mut network, seed);
            let bytes = image(&mut network);
            let mut opened = open(&bytes, builder.clone());
            assert!(image(&mut opened) == bytes, "seed {seed}");
            model.check(&mut opened, seed);
            let turned = Model { is_reversed: !model.is_reversed, ..model.clone() };
            turned.check(&mut open(&bytes, builder.clone().reverse(true)), seed);
            // A list that is changed in the same ways is the same graph.
            let mut afresh = Network::new(edges.clone(), on(1).reverse(model.is_reversed)).unwrap();
            assert!(image(&mut afresh) == bytes, "seed {seed}");

            let old = if step % 2 == 0 { network } else { opened };
            let mut draw = || Vec::from_iter(model.rows.iter().map(|_| random.pick(&WEIGHTS)));
            let (forward, back) = (draw(), draw());
            (network, edges) = match random.below(3) {
                0 => {
                    model.reweigh(&forward, &forward);
                    (old.with_weights(&forward).unwrap(), edges.with_weights(&forward).unwrap())
                }
                1 => {
                    model.reweigh(&forward, &back);
                    let network = old.with_weights_each_way(&forward, &back).unwrap();
                    (network, edges.with_weights_each_way(&forward, &back).unwrap())
                }
                _ => {
                    let at = random.below(forward.len());
                    (model.rows[at].2, model.rows[at].3) = (INF, model.rows[at].3.map(|_| INF));
                    let closed = [EdgeId(at as u32)];
                    (old.without(&closed).unwrap(), edges.without(&closed).unwrap())
                }
            };
        }
    }
}

fn grid(side: u32) -> EdgeList {
    let steps = (0..side * side).flat_map(|at| [(at, at + 1), (at, at + side)]);
    let inside = steps.filter(|&(at, to)| to < side * side && (to % side > 0 || to > at + 1));
    let (tails, heads): (Vec<_>, Vec<_>) = inside.unzip();
    let weights = Vec::from_iter(tails.iter().map(|tail| tail % 3));
    EdgeList::new(Ids::range(0, side * side), tails, heads, &weights).unwrap().undirected()
}

#[test]
fn an_image_is_the_same_on_any_number_of_threads_and_keeps_the_order() {
    let _heap = Heap::take();
    let bytes = image(&mut Network::new(grid(50), on(1)).unwrap());
    assert!(bytes == image(&mut Network::new(grid(50), on(3)).unwrap()));
    // Nothing prepares this one, so its order can only be the image's.
    let (opened, mut again) = (open(&bytes, on(1)), Vec::new());
    let reweighted = opened.with_weights(&Vec::from_iter(grid(50).weights())).unwrap();
    reweighted.edges().unwrap().write_image(&mut again).unwrap();
    assert!(again == bytes);
}

#[test]
fn the_order_in_an_image_of_version_1_is_still_taken() {
    let _heap = Heap::take();
    let sample = include_bytes!("../../cli/tests/command/image/version-1.minplus");
    let mut again = Vec::new();
    open(sample, on(1)).edges().unwrap().write_image(&mut again).unwrap();
    // A rank and a depth for each of four vertices and one zone.
    assert!(again.ends_with(&sample[sample.len() - 40..]));
}

#[test]
fn a_solver_from_elsewhere_is_saved_with_its_settings() {
    let _heap = Heap::take();
    let solver = on(1).undirected(true).zones([1]).build([(0, 1, 1), (1, 2, 1), (0, 2, 5)]);
    let ids = Ids::from_names(["a", "b", "c"]).unwrap();
    let mut network = Network::from_solver(solver.unwrap(), ids, Default::default()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let unwritable = network.save(folder.path().join("missing/graph.minplus"));
    assert!(matches!(unwritable, Err(NetworkError::Write(_))));
    network.save(folder.path().join("graph.minplus")).unwrap();
    let mut opened = Network::open(folder.path().join("graph.minplus")).unwrap();
    let from = opened.vertex("c").unwrap();
    assert_eq!(opened.solve(|it| it.costs_from(from)).unwrap(), [Some(5), Some(1), Some(0)]);
}

#[test]
fn wrong_weights_are_refused_by_their_edge() {
    let _heap = Heap::take();
    let network = Network::new(grid(2), Solver::builder()).unwrap();
    let refuses = |outcome: Result<Network, NetworkError>, words: &str| {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    };
    refuses(network.with_weights(&[1, 2, 3]), "there are 3 weights for 4 edges");
    refuses(network.with_weights(&[1, 2, -3, 4]), "edge 2 has the negative weight -3");
    refuses(network.with_weights_each_way(&[1; 4], &[1; 5]), "there are 5 weights for 4 edges");
    let nan = network.with_weights_each_way(&[1.0; 4], &[1.0, f64::NAN, 1.0, 1.0]);
    refuses(nan, "the way back of edge 1 has a weight that is missing");
    refuses(network.without(&[EdgeId(4)]), "edge 4");
    let coarse = network.with_weights(&[1.0, 1e-30, 2.0, 3.0]).unwrap();
    assert_eq!((coarse.notices().len(), network.notices().len()), (1, 0));
}

#[test]
fn a_long_list_of_pairs_is_written_in_order_and_counted_as_one_query() {
    let _heap = Heap::take();
    let (mut network, mut csv) = (Network::new(grid(2), on(2)).unwrap(), Vec::new());
    let pairs = Vec::from_iter((0..70_000).map(|at| (VertexId(at % 3), VertexId(at % 3))));
    let monitor = network.monitor();
    network.write_paths(&pairs, Default::default(), &mut csv).unwrap();
    let lines = pairs.iter().map(|(at, _)| format!("{at},{at},{at},,0\n"));
    assert!(
        csv == format!("source,target,vertex,edge,cost\n{}", String::from_iter(lines)).as_bytes()
    );
    assert_eq!((monitor.done(), monitor.total()), (70_000, 70_000));
}
