use minplus_conformance::Random;
use minplus_core::{
    Buffer, Error, Image, ImageFault, ImageRouter, QueueSearch, QueueSlot, RouteSlot, Search, Stop,
    VertexId, Weight,
};

use crate::support::{Extras, Town};

fn named(names: &[&str]) -> Vec<u8> {
    Town::of(names.len(), Vec::new()).write(Extras { names: Some(names), ..Extras::default() })
}

#[test]
fn names_lead_to_their_vertices_and_back() {
    let strangers = ["0", "8", "12", "09", "+9", "9 ", "4294967296", "42949672959", "Do", "Docks"];
    for names in [
        &["Mill", "Dock", "", "Straße", "Dock 2", "D"][..],
        &["9", "10", "11"],
        &["9", "11"],
        &["010", "11"],
        &["4294967294", "4294967295"],
        &[],
    ] {
        let bytes = named(names);
        let (mut image, buffer) = (Image::open(&bytes[..]).unwrap(), &mut [0; 10]);
        for (&name, vertex) in names.iter().zip((0..).map(VertexId)) {
            assert_eq!(image.vertex(name), Ok(Some(vertex)));
            assert_eq!(image.name(vertex, buffer), Ok(name));
            let Some(capacity) = name.len().checked_sub(1) else { continue };
            let short = Error::TooSmall { buffer: Buffer::Results, needed: name.len(), capacity };
            assert_eq!(image.name(vertex, &mut buffer[..capacity]), Err(short));
        }
        strangers.iter().for_each(|name| assert_eq!(image.vertex(name), Ok(None), "{name}"));
        let (vertex, vertex_count) = (VertexId(names.len() as u32), names.len());
        assert_eq!(image.name(vertex, buffer), Err(Error::UnknownVertex { vertex, vertex_count }));
    }
}

#[test]
fn ids_that_count_up_are_not_spelled_out() {
    let (counted, bare) = (named(&["0", "1", "2"]), Town::of(3, Vec::new()).image());
    assert_eq!(counted.len(), bare.len() + 20);
    let mut image = Image::open(&counted[..]).unwrap();
    assert_eq!([image.vertex("0"), image.vertex("")], [Ok(Some(VertexId(0))), Ok(None)]);
    assert_eq!(image.name(VertexId(0), &mut [0]), Ok("0"));

    let mut image = Image::open(&bare[..]).unwrap();
    assert_eq!(image.vertex("0"), Err(ImageFault::NoNames.into()));
    assert_eq!((image.place(VertexId(0)), image.unit()), (Ok(None), None));
}

#[test]
fn places_and_the_scale_are_kept() {
    for (place, decimals, scaled) in [
        ([-179.99999996, 53.07929624], 7, [-1_800_000_000, 530_792_962]),
        ([486_123.456_7, -5_881_000.0], 2, [48_612_346, -588_100_000]),
        ([3e10, 151.0], -2, [300_000_000, 2]),
    ] {
        let places = &[None, Some(place)];
        let extras = Extras { places, decimals: 3, unit: Some(0.25), ..Extras::default() };
        let bytes = Town::of(2, vec![(0, 1, 1); 5]).write(extras);
        let mut image = Image::open(&bytes[..]).unwrap();
        assert_eq!([0, 1].map(|at| image.place(VertexId(at))), [Ok(None), Ok(Some(scaled))]);
        assert!(matches!(image.place(VertexId(2)), Err(Error::UnknownVertex { .. })));
        assert_eq!(image.place_decimals(), decimals);
        assert_eq!((image.decimals(), image.unit()), (3, Some(0.25)));
        let counts = (image.vertex_count(), image.edge_count(), image.size() as usize);
        assert_eq!(counts, (2, 5, bytes.len()));
    }
}

#[test]
fn a_plain_graph_has_every_edge_and_honours_zones() {
    let random = &mut Random::new(5);
    for town in (0..100).map(|_| Town::random(random)) {
        let bytes = town.plain();
        let mut image = Image::open(&bytes[..]).unwrap();
        let (vertices, edges) = image.graph_size().unwrap();
        let (mut offsets, mut weights) = (vec![0; vertices + 1], vec![0u64; edges]);
        let [mut heads, mut ids] = [(); 2].map(|()| vec![0; edges]);
        let graph = image.graph(&mut offsets, &mut heads, &mut weights, &mut ids).unwrap();
        assert_eq!(edges, town.ids.len() + town.zones.len());
        for (&(tail, head, weight), &id) in town.sample.edges.iter().zip(&town.ids) {
            let mut edges = graph.edges_from(image.start(VertexId(tail)).unwrap());
            assert!(edges.any(|edge| (edge.head.0, edge.weight, edge.id.0) == (head, weight, id)));
        }
        let (mut costs, mut queue) =
            (vec![0u64; vertices], vec![QueueSlot::<u32>::EMPTY; vertices]);
        let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
        for source in town.vertices() {
            let row = search.solve(&[image.start(source).unwrap()], Stop::NEVER).unwrap();
            assert_eq!(row.words()[..image.vertex_count()], town.row(source, u64::MAX));
        }
    }
}

#[test]
fn an_image_says_what_it_lacks() {
    fn copy<W: Weight>(bytes: &[u8], offsets: usize) -> Result<usize, Error> {
        let (offsets, weights) = (&mut [0; 3][..offsets], &mut [W::default()]);
        Ok(Image::open(bytes)?.graph(offsets, &mut [0], weights, &mut [0])?.edge_count())
    }
    let town = Town::of(2, vec![(0, 1, 256)]);
    let plain = town.plain();
    assert_eq!(copy::<u16>(&plain, 3), Ok(1));
    assert_eq!(copy::<u8>(&plain, 3), Err(ImageFault::TooHeavy.into()));
    let short = Error::TooSmall { buffer: Buffer::Vertices, needed: 3, capacity: 2 };
    assert_eq!(copy::<u16>(&plain, 2), Err(short));
    assert_eq!(copy::<u16>(&town.image(), 3), Err(ImageFault::NoGraph.into()));
    let slots = &mut [RouteSlot::<u16>::EMPTY; 2];
    let router = ImageRouter::new(Image::open(&plain[..]).unwrap(), slots);
    assert_eq!(router.err(), Some(ImageFault::NoHierarchy.into()));
    assert!(Error::from(ImageFault::NoHierarchy).to_string().contains("has no hierarchy"));
}
