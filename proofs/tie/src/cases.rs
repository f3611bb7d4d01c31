//! The seeded graphs, and what is asked of each.

use fastrand::Rng;
use minplus_core::{Cost, Graph, VertexId};

use crate::transcript::{Query, Transcript};

const GRAPHS_PER_WIDTH: u64 = 200;

/// Small graphs full of ties, free cycles, parallel edges and sums at the edge of each word.
pub fn small() -> Transcript {
    let mut transcript = Transcript::default();
    for seed in 0..GRAPHS_PER_WIDTH {
        let rng = &mut Rng::with_seed(seed);
        small_case::<u16>(rng, &mut transcript);
        small_case::<u32>(rng, &mut transcript);
        small_case::<u64>(rng, &mut transcript);
    }
    empty_case(&mut transcript);
    // Agreement says little unless every kind of answer came up.
    for kind in [
        "(:found (",
        "(:saturated nil)",
        "(:unreachable nil)",
        "(:unfounded nil)",
        "(:overflow nil)",
        "(:source-not-zero nil)",
        "(:source-not-zero 0)",
        "(:improvable 0)",
        "(:unfounded 0)",
        "(:overflow)",
        "(:pending (",
        "((:improvable 0) (",
        "((:unfounded 0) (",
        "((:overflow) (",
    ] {
        assert!(transcript.contains(kind), "no case gave {kind}");
    }
    transcript
}

/// One source, three times over, of a DIMACS file from `minplus generate paper`.
pub fn timed(file: &str) -> Transcript {
    let (mut offsets, mut heads, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for arc in file.lines().filter_map(|line| line.strip_prefix("a ")) {
        let mut numbers = arc.split(' ').map(|number| number.parse::<u32>().ok());
        let [tail, head, weight] =
            [(); 3].map(|()| numbers.next().flatten().expect("an arc is three numbers"));
        assert!(tail as usize >= offsets.len(), "the arcs are in order of tail");
        offsets.resize(tail as usize, heads.len() as u32);
        heads.push(head - 1);
        weights.push(u8::try_from(weight).expect("a weight fits a byte"));
    }
    offsets.push(heads.len() as u32);

    let mut transcript = Transcript::default();
    let graph = transcript.graph::<u8, u32>(&offsets, &heads, &weights).expect("it is valid");
    for _ in 0..3 {
        let elapsed = transcript.timed_solve::<u8, u32>(graph, &[VertexId(0)]);
        eprintln!("the core: {:.3} s", elapsed.as_secs_f64());
    }
    transcript
}

fn small_case<C: Cost>(rng: &mut Rng, transcript: &mut Transcript) {
    let n = rng.usize(1..=20);
    let (offsets, heads, weights) = random_arrays(rng, n, C::UNREACHABLE.into());
    ask_about_damaged_arrays::<C>(rng, transcript, &offsets, &heads, &weights);
    let graph = transcript.graph::<u64, C>(&offsets, &heads, &weights).expect("it is valid");

    let source = VertexId(rng.u32(..n as u32));
    let several: Vec<_> = (0..rng.usize(0..=4)).map(|_| VertexId(rng.u32(..n as u32))).collect();
    transcript.all_pairs::<u64, C>(graph, &several);
    for sources in [&several[..], &[source]] {
        let costs = transcript.rounds::<u64, C>(graph, sources);
        let plain = Query { sources, closed: &[], cutoff: None };
        let mut rows = vec![(costs.clone(), n), (costs.clone(), rng.usize(0..3))];
        rows.extend((0..3).map(|_| (damaged(rng, &costs), n)));
        for (row, room) in rows {
            transcript.check(graph, plain, &row, room);
            if let &[source] = sources {
                for target in (0..n as u32).map(VertexId) {
                    transcript.recover(graph, &row, room, [source, target]);
                }
            }
        }
        ask_with_closed_edges_and_a_cutoff(rng, transcript, graph, sources, costs);
    }
}

/// With no vertices, every phase but relax is empty.
fn empty_case(transcript: &mut Transcript) {
    let graph = transcript.graph::<u64, u16>(&[0], &[], &[]).expect("it is valid");
    for cutoff in [None, Some(0u16)] {
        let query = Query { sources: &[], closed: &[], cutoff };
        transcript.search_trace(graph, query, 0, 0..);
        transcript.check_trace(graph, query, &[], 0, 0..);
    }
}

/// Searches and checks, whole and in steps. `plain_costs` is the row with every edge open.
fn ask_with_closed_edges_and_a_cutoff<C: Cost>(
    rng: &mut Rng,
    transcript: &mut Transcript,
    graph: Graph<'_, u64>,
    sources: &[VertexId],
    plain_costs: Vec<C>,
) {
    let (n, closed_in_eight) = (graph.vertex_count(), [0, 1, 1, 4][rng.usize(..4)]);
    let edges = 0..graph.edge_count() as u32;
    let closed: Vec<u32> = edges.filter(|_| rng.u8(..8) < closed_in_eight).collect();
    let uncut = transcript.search(graph, Query::<C> { sources, closed: &closed, cutoff: None });
    let query = Query { sources, closed: &closed, cutoff: random_cutoff(rng, &uncut) };
    let costs = transcript.search(graph, query);
    transcript.search_trace(graph, query, rng.usize(..10 * n), random_budgets(rng));

    // The checker must ignore what lies past the cutoff, but not a row cut off too soon.
    let too_soon = transcript.search(graph, Query { cutoff: random_cutoff(rng, &uncut), ..query });
    let mut rows = vec![(costs.clone(), rng.usize(0..3))];
    let spoilt = [damaged(rng, &costs), damaged(rng, &uncut)];
    rows.extend(
        [costs, uncut, too_soon, plain_costs].into_iter().chain(spoilt).map(|row| (row, n)),
    );
    for (row, room) in &rows {
        transcript.check(graph, query, row, *room);
    }
    let (row, room) = &rows[rng.usize(..rows.len())];
    transcript.check_trace(graph, query, row, *room, random_budgets(rng));
}

/// None, or one at or beside a cost of the row, or one of the word's three largest values.
fn random_cutoff<C: Cost>(rng: &mut Rng, costs: &[C]) -> Option<C> {
    let cost = costs[rng.usize(..costs.len())];
    let below = |cost: C| C::saturating_from(cost.into().saturating_sub(1));
    match rng.u8(..10) {
        0 => None,
        1 => Some(C::UNREACHABLE),
        2 => Some(C::SATURATED),
        3 => Some(below(C::SATURATED)),
        4 | 5 => Some(below(cost)),
        6 => Some(cost.extend(1u8)),
        _ => Some(cost),
    }
}

/// Endless budgets, some of them 0. One run in four takes at most a step a call.
fn random_budgets(rng: &mut Rng) -> impl Iterator<Item = usize> + use<> {
    let (most, mut rng) = ([1, 5, 20, 80][rng.usize(..4)], rng.fork());
    std::iter::repeat_with(move || rng.usize(..=most))
}

/// Offsets, heads and weights. A graph draws its weights from the first few kinds below.
pub fn random_arrays(rng: &mut Rng, n: usize, max: u64) -> (Vec<u32>, Vec<u32>, Vec<u64>) {
    let (most_edges, kinds) = (rng.u32(1..=5), rng.u8(1..=7));
    let mut offsets = vec![0];
    for vertex in 0..n {
        offsets.push(offsets[vertex] + rng.u32(0..=most_edges));
    }
    let heads: Vec<u32> = (0..offsets[n]).map(|_| rng.u32(..n as u32)).collect();
    let weight = |_| match rng.u8(..kinds) {
        0 => rng.u64(0..3),
        1 => 0,
        2 => rng.u64(1..100),
        3 => max / 2 - rng.u64(0..3),
        4 => max - rng.u64(0..5),
        5 => rng.u64(..=max),
        _ => rng.u64(max..),
    };
    let weights = heads.iter().map(weight).collect();
    (offsets, heads, weights)
}

/// Changes one inner offset, one head or the number of weights, which may spoil the graph.
fn ask_about_damaged_arrays<C: Cost>(
    rng: &mut Rng,
    transcript: &mut Transcript,
    offsets: &[u32],
    heads: &[u32],
    weights: &[u64],
) {
    let (n, m) = (offsets.len() - 1, heads.len());
    let (mut offsets, mut heads, mut weights) =
        (offsets.to_vec(), heads.to_vec(), weights.to_vec());
    match rng.u8(..3) {
        0 if n > 1 => offsets[rng.usize(1..n)] = rng.u32(..=m as u32 + 1),
        1 if m > 0 => heads[rng.usize(..m)] = n as u32 - rng.u32(0..2),
        _ => weights.push(0),
    }
    transcript.graph::<u64, C>(&offsets, &heads, &weights);
}

/// Changes one cost, or every cost of that value, so that a free cycle may vouch for itself.
fn damaged<C: Cost>(rng: &mut Rng, costs: &[C]) -> Vec<C> {
    let place = rng.usize(..costs.len());
    let old = costs[place];
    let new = match rng.u8(..5) {
        0 => C::saturating_from(old.into().saturating_sub(1)),
        1 => old.extend(1u8),
        2 => C::ZERO,
        3 => C::SATURATED,
        _ => C::UNREACHABLE,
    };
    let everywhere = rng.bool();
    let is_hit = |vertex, cost| vertex == place || (everywhere && cost == old);
    let costs = costs.iter().enumerate();
    costs.map(|(vertex, &cost)| if is_hit(vertex, cost) { new } else { cost }).collect()
}
