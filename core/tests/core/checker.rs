use minplus_conformance::Random;
use minplus_core::{Buffer, Checker, Cost, EdgeId, Error, Flaw, Progress, Row, VertexId};

use crate::support::{
    Scene, count_calls, count_steps, for_each_scene, ids, too_small, unknown, wrong_length,
};

fn check<C: Cost>(
    scene: &Scene,
    words: &[C],
    cutoff: Option<C>,
    sources: &[u32],
) -> Result<(), Error> {
    let (mut stack, mut marks) = (vec![9; scene.size()], vec![true; scene.size() + 1]);
    Checker::new(scene.graph(), Row::new(words, cutoff), &ids(sources), &mut stack, &mut marks)?
        .finish()
}

fn accepts_only_the_right_row<C: Cost>(scene: &Scene, random: &mut Random) {
    let count = random.pick(&[0, 1, 1, 3]);
    let sources = scene.some_vertices(random, count);
    let cutoff = scene.some_cutoff::<C>(random, &sources);
    let (right, full) = (scene.row(&sources, cutoff), scene.row::<C>(&sources, None));
    assert_eq!(check(scene, &right, cutoff, &sources), Ok(()));
    assert_eq!(check(scene, &full, cutoff, &sources), Ok(()), "what is past the cutoff is ignored");

    for vertex in scene.some_vertices(random, 4) {
        let (mut words, at) = (right.clone(), vertex as usize);
        let beside =
            [right[at].max(C::one()) - C::one(), right[at].extend(1u8), random.pick(&full)];
        for word in [C::ZERO, C::SATURATED, C::UNREACHABLE].into_iter().chain(beside) {
            words[at] = word;
            let means =
                if cutoff.is_some_and(|cutoff| word > cutoff) { C::UNREACHABLE } else { word };
            let verdict = check(scene, &words, cutoff, &sources);
            let is_fair = match verdict {
                Ok(()) => means == right[at],
                Err(Error::WrongRow(Flaw::SourceNotZero(source))) => {
                    source.0 == vertex && word != C::ZERO
                }
                Err(Error::WrongRow(Flaw::Improvable { edge, tail, head })) => {
                    let (from, to, _) = scene.sample.edges[edge.index()];
                    means > right[at] && (tail.0, head.0, to) == (from, to, vertex)
                }
                Err(Error::WrongRow(Flaw::Unfounded(named))) => {
                    named.0 == vertex && means < right[at]
                }
                Err(_) => false,
            };
            assert!(is_fair, "{verdict:?} of {words:?} from {sources:?} in {:?}", scene.sample);
        }
    }
}

#[test]
fn accepts_only_the_right_row_at_every_width() {
    for_each_scene(12, 16, accepts_only_the_right_row::<u16>);
    for_each_scene(13, 8, accepts_only_the_right_row::<u32>);
    for_each_scene(14, 8, accepts_only_the_right_row::<u64>);
}

#[test]
fn a_cycle_cannot_vouch_for_itself() {
    let unfounded = Err(Flaw::Unfounded(VertexId(1)).into());
    let free = Scene::open(3, &[(0, 1, 9), (1, 2, 0), (2, 1, 0)]);
    assert_eq!(check(&free, &[0u16, 9, 9], None, &[0]), Ok(()));
    assert_eq!(check(&free, &[0u16, 5, 5], None, &[0]), unfounded);
    let apart = Scene::open(3, &[(1, 2, 7), (2, 1, 7)]);
    assert_eq!(check(&apart, &[0, u16::SATURATED, u16::SATURATED], None, &[0]), unfounded);
}

#[test]
fn a_right_cost_past_a_wrong_one_is_not_blamed() {
    let scene = Scene::open(4, &[(0, 2, 5), (2, 1, 1), (2, 3, 1)]);
    assert_eq!(
        check(&scene, &[0u16, 6, 3, 6], None, &[0]),
        Err(Flaw::Unfounded(VertexId(2)).into())
    );
}

#[test]
fn names_the_edge_that_lowers_a_cost() {
    let scene = Scene::open(3, &[(1, 2, 1), (0, 2, 5), (0, 1, 1)]);
    let flaw = Flaw::Improvable { edge: EdgeId(0), tail: VertexId(1), head: VertexId(2) };
    let (mut stack, mut marks, source) = ([0; 3], [false; 3], [VertexId(0)]);
    let row = Row::new(&[0u16, 1, 5], None);
    let mut checker = Checker::new(scene.graph(), row, &source, &mut stack, &mut marks).unwrap();
    let verdicts = [checker.advance(99), checker.advance(0), checker.advance(99)];
    assert_eq!(verdicts, [Err(flaw.into()); 3]);
    assert_eq!(checker.finish(), Err(flaw.into()));
}

#[test]
fn every_budget_buys_its_steps_and_the_work_is_linear() {
    for_each_scene(15, 10, |scene, random| {
        let (n, numbers) = (scene.size(), scene.some_vertices(random, 2));
        let (words, sources) = (scene.row::<u16>(&numbers, None), ids(&numbers));
        let steps = count_steps(|budget| {
            let (mut stack, mut marks, row) = (vec![0; n], vec![true; n], Row::new(&words, None));
            let mut checker =
                Checker::new(scene.graph(), row, &sources, &mut stack, &mut marks).unwrap();
            assert_eq!(checker.advance(0), Ok(Progress::Pending));
            let calls = count_calls(|| checker.advance(budget).unwrap());
            assert_eq!(checker.advance(0), Ok(Progress::Done));
            calls
        });
        let edges = scene.sample.edges.iter();
        let examined = edges.filter(|edge| words[edge.0 as usize] != u16::UNREACHABLE).count();
        assert!((2 * n + examined..=3 * n + examined + 3).contains(&steps));
    });
}

#[test]
fn bad_requests_are_refused() {
    let (scene, words) = (Scene::star(3), [1u16, 1, 1, 0]);
    assert_eq!(check(&scene, &words, None, &[3, 4]), Err(unknown(4, 4)));
    assert_eq!(check(&scene, &words[1..], None, &[2]), Err(wrong_length(Buffer::Costs, 4, 3)));

    let in_memory = |stack: usize, marks: usize| {
        let (mut stack, mut marks, hub) = (vec![0; stack], vec![false; marks], [VertexId(3)]);
        Checker::new(scene.graph(), Row::new(&words, None), &hub, &mut stack, &mut marks)?.finish()
    };
    assert_eq!(in_memory(3, 4), Ok(()));
    assert_eq!(in_memory(2, 4), Err(too_small(Buffer::Stack, 4, 2)));
    assert_eq!(in_memory(3, 3), Err(too_small(Buffer::Marks, 4, 3)));
}
