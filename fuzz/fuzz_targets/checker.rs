//! The checker accepts the right row and rejects every other, for a reason that is true.
#![no_main]

use libfuzzer_sys::fuzz_target;
use minplus_core::{Buffer, Checker, Cost, Error, Flaw, Row};
use minplus_fuzz::{AtEveryWidth, Draw, Scene, Word, blames_short, in_steps, vertex_ids};

fuzz_target!(|input: &[u8]| Verdicts::run_any(&mut Draw::new(input)));

struct Verdicts;

impl AtEveryWidth for Verdicts {
    fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>) {
        let sample = draw.sample(64, W::MAX, C::MAX);
        let scene = Scene::new(draw, sample, C::MAX);
        let (size, sources) = (scene.size(), scene.sources(draw));
        let cutoff = scene.cutoff(draw, &sources);
        let right = scene.row(&sources, cutoff);
        let mut words = right.clone();
        for _ in 0..draw.below(4) {
            scene.damage(draw, &mut words);
        }
        words.resize(draw.room(size), 0);

        let arrays = scene.sample.arrays::<W>();
        let graph = arrays.graph().without(&scene.closed);
        let narrow: Vec<C> = words.iter().copied().map(C::clamped).collect();
        let (row, ids) = (Row::new(&narrow, cutoff.map(C::clamped)), vertex_ids(&sources));
        let (mut stack, mut marks) = (vec![7; draw.room(size)], vec![true; draw.room(size)]);
        let lent = [(Buffer::Stack, stack.len()), (Buffer::Marks, marks.len())];
        let most_steps = scene.extent() + 2 * size + sources.len();
        let verdict = Checker::new(graph, row, &ids, &mut stack, &mut marks)
            .and_then(|mut checker| in_steps(draw, most_steps, |steps| checker.advance(steps)));

        // Past the cutoff, any word is as good as another.
        let beyond = words.iter_mut().filter(|word| cutoff.is_some_and(|cutoff| **word > cutoff));
        beyond.for_each(|word| *word = C::MAX);
        match verdict {
            Ok(()) => assert_eq!(words, right, "a wrong row was accepted"),
            Err(Error::WrongRow(flaw)) => {
                assert_ne!(words, right, "the right row was rejected: {flaw}");
                assert!(
                    is_true(flaw, &scene, &sources, &words, &right),
                    "it is not so that {flaw}"
                );
            }
            Err(Error::WrongLength { buffer: Buffer::Costs, expected, found }) => {
                assert!(expected != found && (expected, found) == (size, words.len()));
            }
            Err(error) => assert!(blames_short(error, size, &lent), "{error}"),
        }
    }
}

fn is_true(flaw: Flaw, scene: &Scene, sources: &[u32], words: &[u64], right: &[u64]) -> bool {
    match flaw {
        Flaw::SourceNotZero(source) => sources.contains(&source.0) && words[source.index()] != 0,
        Flaw::Improvable { edge, tail, head } => {
            let (from, to, _) = scene.open_edge(edge);
            (from, to) == (tail.0, head.0) && words[head.index()] > right[head.index()]
        }
        Flaw::Unfounded(vertex) => words[vertex.index()] != right[vertex.index()],
        _ => false,
    }
}
