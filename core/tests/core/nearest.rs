use minplus_conformance::{Scale, cases};
use minplus_core::{Buffer, Cost, Error, Flaw, Row, VertexId, nearest_sources};

use crate::support::{Scene, for_each_scene, ids, too_small, unknown, wrong_length};

fn nearest(
    scene: &Scene,
    row: Row<'_, u16>,
    sources: &[u32],
    (stack, results): (usize, usize),
) -> Result<Vec<Option<u32>>, Error> {
    let mut nearest = vec![Some(VertexId(99)); results];
    nearest_sources(scene.graph(), row, &ids(sources), &mut vec![9; stack], &mut nearest)?;
    Ok(nearest.into_iter().map(|source| Some(source?.0)).collect())
}

#[test]
fn the_first_listed_of_the_nearest_wins() {
    for_each_scene(16, 20, |scene, random| {
        let (n, count) = (scene.size(), random.below(6));
        let sources = scene.some_vertices(random, count);
        let cutoff = scene.some_cutoff::<u16>(random, &sources);
        let words = scene.row(&sources, cutoff);
        let right = scene.oracle.nearest(&sources).into_iter().zip(&words);
        let right = right.map(|(source, &word)| source.filter(|_| word < u16::SATURATED)).collect();
        assert_eq!(nearest(scene, Row::new(&words, cutoff), &sources, (n, n)), Ok(right));
    });
}

#[test]
fn every_case_has_its_answer() {
    for case in cases::all(Scale::Small) {
        let Some((sources, right)) = case.nearest else { continue };
        let scene = Scene::new(case.sample, Vec::new());
        let (words, n) = (scene.row(&sources, None), scene.size());
        assert_eq!(nearest(&scene, Row::new(&words, None), &sources, (n, n)), Ok(right));
    }
}

#[test]
fn bad_requests_are_refused() {
    let (scene, words) = (Scene::star(3), [1, 1, 1, 0]);
    let refusal =
        |words, sources, room| nearest(&scene, Row::new(words, None), sources, room).err();
    assert_eq!(refusal(&words, &[3], (3, 4)), None);
    assert_eq!(refusal(&words, &[3], (2, 4)), Some(too_small(Buffer::Stack, 4, 2)));
    assert_eq!(refusal(&words, &[3], (3, 3)), Some(too_small(Buffer::Results, 4, 3)));
    assert_eq!(refusal(&words, &[3, 4], (3, 4)), Some(unknown(4, 4)));
    assert_eq!(refusal(&words, &[3, 1], (3, 4)), Some(Flaw::SourceNotZero(VertexId(1)).into()));
    assert_eq!(refusal(&words[1..], &[2], (3, 4)), Some(wrong_length(Buffer::Costs, 4, 3)));
}
