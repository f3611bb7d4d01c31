use minplus_conformance::Random;
use minplus_core::image_layout::MOST_LOW_HEIGHT;
use minplus_core::{Cost, Error, Image, ImageFault, ImageRouter, VertexId};
use minplus_hierarchy::verify::{
    Defect, Record, Refusal, UP, Via, check, check_image, records_of_index,
};
use minplus_hierarchy::{Index, Tree};

use crate::support::{Extras, Town, put_together, route, slots_for, take_apart, team};

fn defect(town: &Town, bytes: &[u8]) -> Option<Defect> {
    town.with_map(|map| check_image(bytes, map, team(1))).err().map(|refusal| match refusal {
        Refusal::Wrong(defect) => defect,
        Refusal::Halt(halt) => panic!("{halt:?}"),
    })
}

#[test]
fn whatever_is_built_is_accepted() {
    let random = &mut Random::new(8);
    let mut towns = Vec::from_iter((0..2_000).map(|_| Town::random(random)));
    towns.extend([(12, 0), (12, 2), (60, 900)].map(|(side, most)| Town::grid(side, most, random)));
    let tallest = Image::open(&towns[towns.len() - 1].image()[..]).unwrap().route_slots();
    assert!(tallest > Some(MOST_LOW_HEIGHT as usize), "no record has wide counts");
    for town in towns {
        assert_eq!([defect(&town, &town.image()), defect(&town, &town.plain())], [None; 2]);
        town.with_map(|map| {
            let records = records_of_index(&Index::default(), map.graph, map.ids, team(1));
            check(&records.unwrap().unwrap(), map.graph, map.ids, team(1)).unwrap();
        });
    }
}

/// Each route of the image is the oracle's.
fn check_routes<C: Cost>(town: &Town, bytes: &[u8]) {
    let image = Image::open(bytes).unwrap();
    let mut slots = slots_for::<C>(&image);
    let mut router = ImageRouter::new(image, &mut slots).unwrap();
    for source in town.vertices() {
        for (target, word) in town.vertices().zip(town.row(source, C::UNREACHABLE.into())) {
            match route(&mut router, [source, target]) {
                Ok((cost, hops)) if word == cost.into() => {
                    town.check([source, target], cost, &hops)
                }
                Err(Error::Saturated(_)) if word == C::SATURATED.into() => {}
                Err(Error::Unreachable(_)) if word == C::UNREACHABLE.into() => {}
                other => panic!("{other:?} from {source} to {target} in {town:?}"),
            }
        }
    }
}

#[test]
fn a_damaged_image_is_refused_or_still_right() {
    let (random, mut accepted, mut refused) = (&mut Random::new(9), 0, 0);
    for _ in 0..300 {
        let town = Town::random(random);
        let whole = take_apart(&town.image());
        for _ in 0..100 {
            let mut sections = whole.clone();
            let (_, bytes) = &mut sections[random.below(whole.len())];
            let at = random.below(bytes.len());
            bytes[at] ^= 1 << random.below(8);
            let bytes = put_together(&sections);
            if defect(&town, &bytes).is_some() {
                refused += 1;
            } else {
                accepted += 1;
                check_routes::<u16>(&town, &bytes);
                check_routes::<u64>(&town, &bytes);
            }
        }
    }
    assert!(accepted > 1_000 && refused > 20_000, "{accepted} and {refused}");
}

#[test]
fn any_change_to_a_plain_graph_is_refused() {
    let town = Town { zones: vec![VertexId(4)], ..Town::grid(3, 300, &mut Random::new(10)) };
    let whole = take_apart(&town.plain());
    for (section, (tag, bytes)) in whole.iter().enumerate().skip(1) {
        for bit in 0..8 * bytes.len() {
            let mut sections = whole.clone();
            sections[section].1[bit / 8] ^= 1 << (bit % 8);
            assert!(defect(&town, &put_together(&sections)).is_some(), "{tag:?}, bit {bit}");
        }
    }
}

#[test]
fn the_image_of_another_graph_is_refused_with_the_place() {
    let of = |edges: &[(u32, u32, u64)]| Town::of(3, edges.to_vec());
    let town = of(&[(0, 1, 5), (1, 2, 7), (0, 1, 6)]);
    let (image, ends) = (town.image(), [0, 1]);
    let unfounded = Defect::Unfounded { ends, cost: 5, via: Via::Edge(0) };
    let zoned = |zone| Town { zones: vec![VertexId(zone)], ..town.clone() };
    for (other, expected) in [
        (of(&[(0, 1, 6), (1, 2, 7), (0, 1, 5)]), unfounded),
        (of(&[(0, 1, 5), (1, 2, 7), (0, 1, 4)]), Defect::MissedEdge { ends, id: 2 }),
        (of(&[(0, 1, 5), (1, 2, 7), (1, 0, 6)]), Defect::MissedEdge { ends: [1, 0], id: 2 }),
        (of(&[(0, 1, 5), (1, 2, 7)]), Defect::Count { what: "edges", found: 3, expected: 2 }),
    ] {
        assert_eq!(defect(&other, &image), Some(expected));
    }
    assert!(matches!(defect(&zoned(1), &image), Some(Defect::Count { found: 0, expected: 1, .. })));
    assert!(matches!(defect(&zoned(1), &zoned(2).image()), Some(Defect::Entry(1, _))));
    let tenths = town.write(Extras { decimals: 1, ..Extras::default() });
    assert_eq!(defect(&town, &tenths), Some(Defect::Unit));
    assert_eq!(defect(&town, &image[..40]), Some(Defect::Unreadable(ImageFault::Truncated)));
}

#[test]
fn a_wrong_shortcut_is_refused_with_the_place() {
    Town::of(3, vec![(0, 1, 5), (1, 2, 7)]).with_map(|map| {
        let index = Index::default();
        index.adopt(Some(Tree::of(map.graph.shape(), &[1, 0, 2]).unwrap()));
        let right = records_of_index(&index, map.graph, map.ids, team(1)).unwrap().unwrap();
        let after = |change: fn(&mut Record)| {
            let mut records = right.clone();
            change(&mut records[0]);
            match check(&records, map.graph, map.ids, team(1)) {
                Err(Refusal::Wrong(defect)) => defect,
                other => panic!("{other:?}"),
            }
        };
        let (ends, via) = ([0, 2], Via::Middle(1));
        assert_eq!(after(|it| it.arcs[UP].clear()), Defect::MissedValley { ends, by: 1 });
        assert_eq!(after(|it| it.arcs[UP][0].cost = 11), Defect::Unfounded { ends, cost: 11, via });
        assert_eq!(after(|it| it.arcs[UP].push(it.arcs[UP][0])), Defect::StrayArc { ends });
        assert_eq!(after(|it| it.parent = Some(1)), Defect::Rootless(0));
    });
}

#[test]
fn the_stated_height_must_be_the_trees() {
    let town = Town::grid(3, 9, &mut Random::new(6));
    let mut sections = take_apart(&town.image());
    // A height whose depths take as many bits, so that the records still read.
    let height = &mut sections[0].1[12];
    let expected = usize::from(*height);
    assert!(!expected.is_power_of_two());
    *height += 1;
    let wrong = Defect::Count { what: "levels", found: expected + 1, expected };
    assert_eq!(defect(&town, &put_together(&sections)), Some(wrong));
}
