use minplus_conformance::{Oracle, Random, Sample, Scale, cases};

#[test]
fn gives_the_written_answer_to_every_case() {
    for case in [Scale::Small, Scale::Medium, Scale::Large].into_iter().flat_map(cases::all) {
        let (oracle, name) = (Oracle::new(&case.sample), case.name);
        for (source, target, cost) in case.costs {
            assert_eq!(oracle.costs(&[source])[target as usize], cost, "{name}");
        }
        for (source, target, edges) in case.paths {
            assert_eq!(oracle.path(source, target), Some(edges), "{name}");
        }
        if let Some((sources, nearest)) = case.nearest {
            assert_eq!(oracle.nearest(&sources), nearest, "{name}");
        }
    }
}

#[test]
fn keeps_the_three_kinds_of_cost_apart() {
    let costs = [Some(65_533), Some(65_534), Some(1 << 70), None];
    let words = |cutoff| costs.map(|cost| Oracle::word(cost, 65_535, cutoff));
    assert_eq!(words(None), [65_533, 65_534, 65_534, 65_535]);
    assert_eq!(words(Some(65_533)), [65_533, 65_535, 65_535, 65_535]);
    assert_eq!(words(Some(65_535)), words(None));
}

#[test]
fn agrees_with_floyd_and_warshall() {
    let mut random = Random::new(1);
    for kind in 0..154 {
        let sample = Sample::random(&mut random, kind, 16);
        let n = sample.vertex_count;
        assert!(n <= 16 && sample.edges.len() <= 4 * n, "{sample:?}");
        let mut matrix = vec![vec![u128::MAX; n]; n];
        let stays = (0..n as u32).map(|vertex| (vertex, vertex, 0));
        for (tail, head, weight) in stays.chain(sample.edges.iter().copied()) {
            let cell = &mut matrix[tail as usize][head as usize];
            *cell = (*cell).min(weight.into());
        }
        for (via, from, to) in (0..n * n * n).map(|step| (step / n / n, step / n % n, step % n)) {
            let offer = matrix[from][via].saturating_add(matrix[via][to]);
            matrix[from][to] = matrix[from][to].min(offer);
        }
        let oracle = Oracle::new(&sample);
        for (source, row) in (0..).zip(matrix) {
            let row: Vec<_> = row.iter().map(|&cost| (cost != u128::MAX).then_some(cost)).collect();
            assert_eq!(oracle.costs(&[source]), row, "{sample:?}");
        }
    }
}
