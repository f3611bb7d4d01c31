//! Maps in `reading_under_limits`: memory follows the roads, and a lie costs little.

use minplus_formats::Profile::Car;
use minplus_formats::read;
use minplus_test_allocator::Heap;

use crate::osm_maps::*;
use crate::{SOME, graph_survives};

const MIB: usize = 1 << 20;

/// The number of edges or the error, and the most memory that was held.
fn measure(heap: &Heap, file: &[u8]) -> (Result<usize, String>, usize) {
    let mut options = options(Car);
    options.threads = 1;
    let (edges, peak) = heap.peak(|| read(file, "file", &options));
    (edges.map(|edges| edges.len()).map_err(|error| error.to_string()), peak)
}

#[test]
fn a_map_can_run_out_of_memory() {
    let (heap, count) = (&Heap::take(), SOME / 4);
    let map = Map::new(&String::from_iter((0..count).map(|at| {
        let next = at + 1;
        format!("w{at} {at},{next} highway=road|n{at} barrier=moat|")
            + &format!(
                "r{at} from:w{at},via:n{next},to:w{at} type=restriction restriction=no_u_turn|"
            )
    })));
    graph_survives(heap, map.pbf(), count, |_| {});
    let small = Map::new("w1 1,2 highway=road").xml();
    let long = format!("<tag k='name' v='{}'/></way>", "x".repeat(200_000));
    graph_survives(heap, small.replace("</way>", &long), 1, |_| {});
}

#[test]
fn memory_follows_the_roads_and_not_the_file() {
    let heap = &Heap::take();
    let road = Map::new("w1 1,2 highway=road");
    let houses = Map::new(&String::from_iter(
        (10..1010).map(|at| format!("w{at} {at}0,{at}1,{at}2,{at}3,{at}0 building=yes|")),
    ));
    let blocks = [houses.blocks(8000), road.blocks(8000)];
    let repeated = |count: usize| blocks[0].iter().cycle().take(2 * count).chain(&blocks[1]);
    let as_pbf = |count| pbf(repeated(count).map(|block| raw(block)));
    let houses = houses.xml();
    let houses = &houses[houses.find("<node").unwrap()..houses.len() - "</osm>".len()];
    let as_xml = |count| road.xml().replace("</osm>", &(houses.repeat(count) + "</osm>")).into();
    for [small, large] in [[10, 40].map(as_pbf), [1, 4].map(as_xml)] {
        let [small, large] = [small, large].map(|file: Vec<u8>| measure(heap, &file));
        assert!(large.0 == Ok(1) && large.1 < small.1 + MIB / 8, "{small:?}, {large:?}");
    }
}

#[test]
fn a_lying_map_is_refused_in_little_memory() {
    let heap = &Heap::take();
    let mut table = Table::default();
    let long_way = [table.head(1, &[("highway", "road")]), bytes(8, &[2; MIB])].concat();
    let tags = vec![("access", "no"); 5000];
    let many_tags = table.head(1, &tags);
    let block = |group: &[u8]| pbf([zlib(&table.block(group), table.block(group).len())]);
    let star = String::from_iter((1..2000).map(|at| format!("w{at} 0,{at} highway=road|")));
    let xml = |text: String| format!("<osm>{text}").into_bytes();
    for (file, words, mebibytes) in [
        ([pbf([]), header("OSMData", 32 * MIB)].concat(), "truncated", 1),
        (pbf([zlib(&[0; 99], 32 * MIB)]), "the size that it claims", 1),
        (pbf([zlib(&[0; 99], 4000 * MIB)]), "limit of 32 MiB", 1),
        (pbf([zlib(&vec![0; 4 * MIB], 1000)]), "the size that it claims", 1),
        (block(&b"\x1a\x02\x08\x01".repeat(MIB / 4)), "no road", 2),
        (block(&bytes(3, &long_way)), "limit of 100000 nodes", 3),
        (block(&bytes(3, &many_tags)), "limit of 1000 routing tags", 1),
        (Map::new(&format!("{star}n0 barrier=wall")).pbf(), "too many turns", 6),
        (xml(format!("<node id='{}", "1".repeat(4 * MIB))), "limit of 256 KiB", 1),
        (xml(format!("<!--{}", "x".repeat(4 * MIB))), "limit of 256 KiB", 1),
        (xml("<a>".repeat(MIB)), "nest too deep", 1),
        (xml(format!("<way id='1'>{}", "<tag k='foot' v=''/>".repeat(5000))), "routing tags", 1),
        (xml(format!("<way id='1'>{}", "<nd ref='1'/>".repeat(300_000))), "truncated", 5),
    ] {
        let (outcome, peak) = measure(heap, &file);
        let is_refused = outcome.as_ref().is_err_and(|error| error.contains(words));
        assert!(is_refused && peak < mebibytes * MIB, "{words}: {outcome:?} in {peak} bytes");
    }
}
