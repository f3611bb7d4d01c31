//! Turn bans and penalties.

use std::fmt::Write;

use minplus::formats::{Input, ReadOptions, read, read_turns};
use minplus::{Backend, EdgeId, Network, Query, Solver, SolverBuilder, Trips, VertexId};
use minplus_conformance::Random;

use crate::support::{on, streets};
use crate::turning::Town;

#[test]
fn every_query_obeys_the_rules() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let checked = Solver::builder().backend(Backend::Core).verify(true);
        let (builder, below) =
            (if seed % 4 == 0 { checked } else { on(1) }, &mut |it| random.below(it));
        Town::new(below).examine(builder, below);
    }
}

fn network(roads: &str, turns: &str, builder: SolverBuilder) -> Network {
    let edges = read(roads.as_bytes(), "roads", &ReadOptions::default()).unwrap();
    Network::new(read_turns(Input::new(turns.as_bytes(), "turns"), edges).unwrap(), builder)
        .unwrap()
}

/// Large enough for sweeps, shortcuts and searches from the targets, which a checked solver does without.
#[test]
fn the_methods_for_large_jobs_agree_with_checked_rows() {
    let (edges, mut random) = (streets(26, 1), Random::new(3));
    let (mut roads, mut turns) =
        (String::from("u,v,weight\n"), String::from("from,via,to,penalty\n"));
    for &(from, via, weight) in &edges {
        writeln!(roads, "{from},{via},{}", 1 + weight / 20).unwrap();
        for &(_, to, _) in edges.iter().filter(|exit| exit.0 == via) {
            if random.one_in(12) {
                writeln!(turns, "{from},{via},{to},{}", random.pick(&["", "1", "2"])).unwrap();
            }
        }
    }
    let [mut quick, mut checked] =
        [on(2), on(1).verify(true)].map(|it| network(&roads, &turns, it));
    let all = Vec::from_iter((0..quick.ids().len() as u32).map(VertexId));
    let (few, lengths) = (&all[300..304], Vec::from_iter((0..edges.len() as u64).map(|it| it % 7)));
    let ask = |solver: &mut Solver| {
        let (mut flows, mut methods) = (Vec::new(), Vec::new());
        let skims = solver.skims(&Query::new(&all).targets(few), &[&lengths])?;
        for targets in [few, &all] {
            let amounts = Vec::from_iter((0..(all.len() * targets.len()) as u64).map(|it| it % 5));
            flows.push(solver.flows(&Trips::matrix(&all, targets, &amounts))?);
            methods.push(solver.timings().method);
        }
        Ok(((skims, flows, solver.matrix(&Query::new(&all))?), methods))
    };
    let (answers, methods) = quick.solve(ask).unwrap();
    assert!(answers == checked.solve(ask).unwrap().0);
    assert_eq!(methods, ["reversed", "shortcuts"]);

    // With a cutoff, each row is walked.
    let [on_shortcuts, walked] = [Query::new(&all), Query::new(&all).cutoff(u64::MAX - 9)]
        .map(|query| quick.solve(|it| Ok((it.betweenness(&query)?, it.timings().method))).unwrap());
    assert!(on_shortcuts.1 == "shortcuts" && walked.1 != "shortcuts");
    let mut both = on_shortcuts.0.vertices().iter().zip(walked.0.vertices());
    assert!(both.all(|(a, b)| (a - b).abs() <= 1e-9 * b));
}

#[test]
fn a_penalty_keeps_its_value_on_any_scale() {
    let cost = |network: &mut Network| {
        let cost = network.solve(|solver| solver.costs_from(0)).unwrap()[2];
        cost.map(|cost| network.scale().to_f64(cost))
    };
    let mut whole = network("1,2,4\n2,3,5\n", "1,2,3,0.25\n", on(1));
    assert_eq!(cost(&mut whole), Some(9.25));
    assert_eq!(cost(&mut whole.with_weights(&[1, 2]).unwrap()), Some(3.25));
    assert_eq!(cost(&mut whole.with_weights(&[0.001, 2.0]).unwrap()), Some(2.251));
    assert_eq!(cost(&mut whole.without(&[EdgeId(1)]).unwrap()), None);
    let mut thirds = whole.with_weights(&[1.0 / 3.0, 2.0 / 3.0]).unwrap();
    assert!((cost(&mut thirds).unwrap() - 1.25).abs() < 1e-15);

    let mut minutes =
        network("1,2,1\n2,3,1\n3,4,2000\n", "1,2,3,0.3333333333333333\n2,3,4,15\n", on(1));
    assert_eq!(cost(&mut minutes), Some(2.333_333_333_333_33));
    assert_eq!(minutes.notices()[0].to_string(), "turn penalties are rounded to 14 decimals");

    let mut huge = network("1,2,4000000000000000000\n2,3,5\n", "1,2,3,0.75\n", on(1));
    assert_eq!(huge.solve(|it| it.costs_from(0)).unwrap()[2], Some(4_000_000_000_000_000_006));
    assert!(huge.notices()[0].to_string().starts_with("turn penalties are rounded"));
}
