use minplus_core::{AllPairs, Buffer, KernelSearch, QueueSearch, QueueSlot, Search, Stop};

use crate::support::{Scene, count_calls, count_steps, for_each_scene, ids, too_small, unknown};

fn fills_the_rows(search: &mut impl Search<u16>, scene: &Scene, sources: &[u32]) {
    let right: Vec<u16> = sources.iter().flat_map(|&source| scene.row(&[source], None)).collect();
    let sources = ids(sources);
    let steps = count_steps(|budget| {
        let mut results = vec![7; right.len() + 1];
        let mut all_pairs = AllPairs::new(search, &sources, &mut results).unwrap();
        let calls = count_calls(|| all_pairs.advance(budget));
        assert_eq!(all_pairs.finish(), right);
        assert_eq!(results.last(), Some(&7));
        calls
    });

    let searching = sources.chunks(1).map(|source| {
        search.start(source, Stop::NEVER).unwrap();
        count_calls(|| search.advance(1))
    });
    assert_eq!(steps, (searching.sum::<usize>() + right.len()).max(1));
    assert_eq!(AllPairs::new(search, &sources, &mut vec![7; right.len()]).unwrap().finish(), right);
}

#[test]
fn gives_a_row_for_each_source_at_any_budget() {
    for_each_scene(7, 6, |scene, random| {
        let (n, count) = (scene.size(), random.below(4));
        let sources = scene.some_vertices(random, count);
        let (mut costs, mut queue) = (vec![0; n], vec![QueueSlot::<u16>::EMPTY; n]);
        let (mut mask, mut updating) = (vec![false; n], vec![0; n]);
        if random.one_in(2) {
            let search = QueueSearch::new(scene.graph(), &mut costs, &mut queue);
            fills_the_rows(&mut search.unwrap(), scene, &sources);
        } else {
            let search = KernelSearch::new(scene.graph(), &mut mask, &mut costs, &mut updating);
            fills_the_rows(&mut search.unwrap(), scene, &sources);
        }
    });
}

#[test]
fn refuses_an_unknown_source_and_a_short_array() {
    let scene = Scene::chain(3);
    let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16>::EMPTY; 3]);
    let mut search = QueueSearch::new(scene.graph(), &mut costs, &mut queue).unwrap();
    let mut refusal = |sources| AllPairs::new(&mut search, &ids(sources), &mut [0; 5]).err();
    assert_eq!(refusal(&[3]), Some(unknown(3, 3)));
    assert_eq!(refusal(&[0, 1]), Some(too_small(Buffer::Results, 6, 5)));
}
