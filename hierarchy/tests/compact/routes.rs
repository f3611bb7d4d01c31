use minplus_conformance::Random;
use minplus_core::{Buffer, Cost, Error, Image, ImageRouter, Progress, RouteSlot, VertexId};

use crate::support::{Extras, Route, Town, route, slots_for};

/// The route, a few steps at a time, and how many calls that took.
fn in_steps<C: Cost>(
    router: &mut ImageRouter<'_, &[u8], C>,
    [source, target]: [VertexId; 2],
    steps: usize,
) -> (Route<C>, usize) {
    let (mut hops, mut calls) = (Vec::new(), 0);
    let mut run = || {
        router.start(source, target)?;
        assert_eq!((router.advance(0), router.cost()), (Ok(Progress::Pending), None));
        loop {
            while router.advance(steps)?.is_pending() {
                calls += 1;
            }
            assert_eq!(router.advance(0), Ok(Progress::Done));
            match router.next_hop()? {
                Some(hop) => hops.push(hop),
                None => return Ok(router.cost().unwrap()),
            }
        }
    };
    (run().map(|cost| (cost, hops)), calls)
}

fn agrees<C: Cost>(town: &Town, bytes: &[u8], random: &mut Random) {
    let image = Image::open(bytes).unwrap();
    let mut slots = slots_for::<C>(&image);
    let router = &mut ImageRouter::new(image, &mut slots).unwrap();
    let count = town.sample.vertex_count;
    for source in [(); 3].map(|()| VertexId(random.below(count) as u32)) {
        let row = town.row(source, C::UNREACHABLE.into());
        for target in town.vertices().skip(random.below(count / 30)).step_by(1 + count / 30) {
            let found = route(router, [source, target]);
            let word = match &found {
                Ok((cost, hops)) => {
                    town.check([source, target], *cost, hops);
                    assert!(*cost < C::SATURATED);
                    *cost
                }
                Err(error) if *error == Error::Saturated(target) => C::SATURATED,
                Err(error) if *error == Error::Unreachable(target) => C::UNREACHABLE,
                Err(error) => panic!("{error} in {town:?}"),
            };
            assert_eq!(row[target.index()], word.into(), "{source} to {target} in {town:?}");
            assert_eq!(router.next_hop(), found.clone().map(|_| None), "it answers the same again");
            assert_eq!(router.cost(), found.as_ref().ok().map(|&(cost, _)| cost));
            assert_eq!(in_steps(router, [source, target], random.pick(&[1, 2, 5])).0, found);
        }
    }
}

fn agrees_at_every_width(town: &Town, image: &[u8], random: &mut Random) {
    for agrees in [agrees::<u16>, agrees::<u32>, agrees::<u64>] {
        agrees(town, image, random);
    }
}

#[test]
fn costs_are_the_oracles_and_paths_are_simple() {
    let random = &mut Random::new(1);
    for _ in 0..400 {
        let town = Town::random(random);
        agrees_at_every_width(&town, &town.image(), random);
    }
}

/// These have wider depths, vertices, vias and distances. On the first, every cycle is free.
#[test]
fn larger_towns_agree_too() {
    let random = &mut Random::new(2);
    for (side, heaviest) in [(12, 0), (20, 1), (17, 1 << 40), (60, 5_000)] {
        let town = Town::grid(side, heaviest, random);
        let image = town.image();
        assert_eq!(Image::open(&image[..]).unwrap().route_slots() > Some(128), side > 20);
        agrees_at_every_width(&town, &image, random);
        let more_threads = Extras { more_threads: 2, ..Extras::default() };
        assert!(image == town.write(more_threads), "threads change no byte");
    }
}

#[test]
fn a_step_is_one_vertex() {
    let town = Town::grid(12, 9, &mut Random::new(4));
    let bytes = town.image();
    let image = Image::open(&bytes[..]).unwrap();
    let mut slots = slots_for::<u32>(&image);
    let height = slots.len();
    let router = &mut ImageRouter::new(image, &mut slots).unwrap();
    let ends = [0, 143].map(VertexId);
    let [one, ten] = [1, 10].map(|steps| in_steps(router, ends, steps).1);
    assert!(
        one > height && one < 2 * height + 23 && (1..=one / 10).contains(&ten),
        "{one} and {ten}"
    );
}

#[test]
fn a_bad_request_changes_nothing() {
    let bytes = Town::of(3, vec![(0, 1, 4), (1, 2, 3)]).image();
    let image = Image::open(&bytes[..]).unwrap();
    let needed = image.route_slots().unwrap();
    let slots = &mut [RouteSlot::<u16>::EMPTY; 3];
    let short = Error::TooSmall { buffer: Buffer::RouteSlots, needed, capacity: needed - 1 };
    assert_eq!(ImageRouter::new(image.clone(), &mut slots[..needed - 1]).err(), Some(short));

    let mut router = ImageRouter::new(image, slots).unwrap();
    assert_eq!((router.next_hop(), router.cost()), (Ok(None), None));
    assert_eq!(router.solve(VertexId(0), VertexId(2)), Ok(7));
    let unknown = Err(Error::UnknownVertex { vertex: VertexId(3), vertex_count: 3 });
    for [source, target] in [[0, 3], [3, 0], [3, 3]].map(|ends| ends.map(VertexId)) {
        assert_eq!(router.start(source, target), unknown);
    }
    assert_eq!(router.next_hop().unwrap().map(|hop| hop.cost), Some(4));
    assert_eq!(router.into_image().into_storage(), bytes);
}
