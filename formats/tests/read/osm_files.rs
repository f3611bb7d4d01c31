//! The forms in which a map comes, and the files that are refused.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use bzip2::write::BzEncoder;
use minplus_formats::Profile::{self, Car};
use minplus_formats::{Format, ReadErrorKind, ReadOptions, read_path};

use crate::osm_maps::*;
use crate::support::{Random, assert_refused, gzip, spell, try_read, with};

const TOWN: &str = "w1 12,22 highway=road|w2 22,32,42 highway=road oneway=yes|n32 barrier=block\
                    |w3 22,23 highway=road maxspeed=é|r1 from:w1,via:n22,to:w3 type=restriction \
                    restriction=no_left_turn";
const NODES: &str = "<node id='1' lat='0' lon='0'/><node id='2' lat='0' lon='0.001'/>";
const ROAD: &str = "<nd ref='1'/><nd ref='2'/><tag k='highway' v='road'/>";

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn packed(map: &Map, size: usize) -> Vec<u8> {
    pbf(map.blocks(size).iter().map(|block| zlib(block, block.len())))
}

/// A row of `count` roads, some of them with doubts.
fn long_map(count: usize) -> Map {
    let way = |at| format!("w{at} {at},{} highway=road maxspeed={}|", at + 1, at % 400);
    Map::new(&String::from_iter((0..count).map(way)))
}

fn stored(file: &[u8]) -> tempfile::NamedTempFile {
    let mut stored = tempfile::NamedTempFile::new().unwrap();
    stored.write_all(file).unwrap();
    stored
}

#[test]
fn every_form_of_a_map_gives_the_same_graph() {
    let (town, expected) = (Map::new(TOWN), map(TOWN, Car));
    let (xml, blocks) = (town.xml(), town.blocks(2));
    let utf_16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let halves = xml.as_bytes().split_at(100);
    let prolog = format!("?><!-- {} --><!DOCTYPE osm>", "<x> ".repeat(1000));
    for file in [
        gzip(xml.as_bytes()),
        bzip2(xml.as_bytes()),
        [bzip2(halves.0), bzip2(halves.1)].concat(),
        format!("\u{feff}{xml}\n<!-- the end -->\n").into(),
        utf_16(&format!("\u{feff}{xml}"), u16::to_le_bytes),
        utf_16(&xml, u16::to_be_bytes),
        xml.replace('\n', "").replace('\'', "\"").into(),
        xml.replace("?>", &prolog).replace("v='road'", "v='r&#111;ad'").into(),
        packed(&town, 1),
        gzip(&town.pbf()),
        bzip2(&town.pbf()),
        pbf(blocks.iter().rev().map(|block| raw(block))),
        [town.pbf(), header("Index", 3), vec![7; 3], town.pbf()].concat(),
    ] {
        let from_path = read_path(stored(&file), &options(Car)).unwrap();
        for edges in [from_path, try_read(&file, &options(Car)).unwrap()] {
            assert_eq!((image(&edges), notices(&edges)), (image(&expected), notices(&expected)));
        }
    }
}

#[test]
fn the_xml_of_editors_and_servers_is_read() {
    let other = "<nd ref='2'/><nd ref='1'/><tag k='highway' v='road'/>";
    for elements in [
        format!("<note>Data</note><meta/><way id='1'>{ROAD}</way>{NODES}"),
        format!("{NODES}<way id='-2' action='delete'>{other}</way><way id='-1'>{ROAD}</way>"),
        format!("{NODES}<way id='1'>{ROAD}</way><way id='2' visible='false'>{other}</way>"),
        format!("{NODES}<way id='1'><nd ref='1'/></way><way id='1'>{ROAD}</way>{NODES}"),
        format!("{NODES}<way id='1'>{ROAD}</way><remark>runtime remark: slow</remark>"),
        format!("{NODES}<node id='3' lat='1' lon='1' action='delete'/><way id='1'>{ROAD}<nd ref='3'/></way>"),
        "<way id='1'><bounds/><nd ref='1' lat='0' lon='0'/><nd ref='2' lat='0' lon='0.001'/>\
         <nd ref='3'/><tag k='highway' v='road'/></way>\
         <relation id='1'><member type='way' ref='1' role=''><nd lat='0' lon='0'/></member></relation>"
            .into(),
    ] {
        let edges = try_read(format!("<osm>{elements}</osm>"), &options(Car));
        assert_eq!(spell(&edges.unwrap()), "1-2 13.34", "{elements}");
    }
    let start = format!("<osm>{NODES}<way id='1'>{ROAD}<tag k='name' v='");
    let latin = [start.as_bytes(), b"Stra\xdfe'/></way></osm>"].concat();
    assert_eq!(spell(&try_read(latin, &options(Car)).unwrap()), "1-2 13.34");
}

#[test]
fn the_rarer_forms_of_pbf_are_read() {
    let mut table = Table::default();
    let way = [table.head(1, &[("highway", "road")]), bytes(8, &deltas([1, 2]))].concat();
    let node = |id, x| {
        bytes(1, &[number(1, zigzag(id)), number(8, zigzag(-7)), number(9, zigzag(x))].concat())
    };
    let grid = [number(17, 1000), number(19, 7000), number(20, -1_000_000_i64 as u64)].concat();
    let plain_nodes = [table.block(&[node(1, 1000), node(2, 2000)].concat()), grid].concat();
    let placed = [way.clone(), bytes(9, &deltas([0, 0])), bytes(10, &deltas([0, 10_000]))].concat();
    for blocks in
        [vec![plain_nodes, table.block(&bytes(3, &way))], vec![table.block(&bytes(3, &placed))]]
    {
        let edges = try_read(pbf(blocks.iter().map(|block| raw(block))), &options(Car)).unwrap();
        assert_eq!(spell(&edges), "1-2 13.34");
        assert_eq!(edges.coordinates().unwrap().get(1), Some([0.001, 0.0]));
    }
}

#[test]
fn faulty_xml_is_refused_with_its_line() {
    let way = format!("<way id='1'>{ROAD}</way>");
    let cases = [
        (format!("{NODES}\n{way}\n<way>"), "line 3: an element lacks its id"),
        (format!("{NODES}\n<way id='x'/>"), "line 2: the id \"x\" is no whole number"),
        ("<way id='1'><nd ref='9223372036854775808'/></way>".into(), "no whole number of 64 bits"),
        ("<way id='1'><tag k='a'/></way>".into(), "a tag lacks its k or its v"),
        ("<way id=1/>".into(), "the XML is malformed"),
        ("\n<way id='1'></node>".into(), "line 2: the element \"way\" is closed as \"node\""),
        (format!("{way}\n\n<node id='1' lat='91' lon='0'/>"), "line 3: node 1 has a latitude"),
        (format!("{way}<node id='1' lat='NaN' lon='0'/>"), "not on Earth"),
        (format!("{way}<node id='1' lat='0'/>"), "not on Earth"),
        (
            format!("{NODES}{way}<remark> runtime error: timed out </remark>"),
            "server said \"runtime",
        ),
        ("<way id='1' version='1'/><way id='1' version='2'/>".into(), "a history file"),
        (format!("{way}<node id='1' version='1'/><node id='1' version='2'/>"), "a history file"),
        ("<action type='create'/>".into(), "a diff"),
    ];
    assert_refused(&options(Car), &cases.map(|(xml, words)| (format!("<osm>{xml}</osm>"), words)));
    assert_refused(
        &ReadOptions::default(),
        &[
            (b"<osmChange version='0.6'/>".to_vec(), "an osmChange file"),
            (bzip2(b"1,2,3\n"), "compressed with bzip2; unpack it first"),
        ],
    );
    assert_refused(
        &with(|options| options.format = Some(Format::Osm)),
        &[("1,2,3\n", "no <osm> element"), ("<gpx/>", "its root is \"gpx\"")],
    );
}

#[test]
fn faulty_pbf_is_refused_with_its_block() {
    let mut table = Table::default();
    let head = table.head(1, &[("highway", "road")]);
    let way = |fields: &[u8]| raw(&table.block(&bytes(3, &[&head, fields].concat())));
    let dense = |fields: &[Vec<u8>]| {
        pbf([way(&bytes(8, &deltas([1, 2]))), raw(&table.block(&bytes(2, &fields.concat())))])
    };
    let huge = zigzag(i64::MAX);
    let blob = |blob: Vec<u8>| pbf([blob]);
    assert_refused(
        &options(Car),
        &[
            (requiring("HistoricalInformation"), "a history file"),
            (requiring("Magic"), "the block at byte 0: the file requires \"Magic\""),
            (header("OSMData", 0), "lacks its header block"),
            (b"\xff\xff\xff\xff\x0a\x09OSMHeader".into(), "limit of 64 KiB"),
            ([pbf([]), header("OSMData", usize::MAX)].concat(), "at byte 47: the data is damaged"),
            (blob([number(2, 9), bytes(7, b"zstd")].concat()), "compressed with zstd"),
            (blob(zlib(&[0; 9], 8)), "the size that it claims"),
            (blob(zlib(&[0; 9], 10)), "the size that it claims"),
            (blob([number(2, 9), bytes(3, b"no zlib")].concat()), "cannot be unpacked"),
            (blob(raw(&number(17, 0))), "the unit of coordinates"),
            (blob(raw(b"\x12\x7f")), "longer than its message"),
            (blob(raw(&Table::default().block(&bytes(3, &head)))), "not in the block's table"),
            (blob(way(&list(8, [huge, huge]))), "passes 64 bits"),
            (blob(way(&bytes(8, b"\x80"))), "a number is cut short"),
            (blob(way(&[number(8, 2), number(8, 2)].concat())), "not packed"),
            (dense(&[list(1, [2, 2]), list(8, [0]), list(9, [0, 0])]), "differ in length"),
            (dense(&[list(1, [2]), list(8, [0, 0]), list(9, [0])]), "differ in length"),
            (dense(&[list(1, [2]), list(8, [huge]), list(9, [0])]), "node 1 has a latitude"),
        ],
    );
}

#[test]
fn a_file_cut_at_any_byte_is_refused() {
    let town = Map::new(TOWN);
    let (xml, blocks) = (town.xml().into_bytes(), town.blocks(8000));
    // PBF has no end mark, so the ways without the relations are a sound file.
    let sound = pbf(blocks[..2].iter().map(|block| raw(block))).len();
    let files = [gzip(&xml), bzip2(&xml), gzip(&town.pbf()), xml].map(|file| (file, 0));
    for (file, sound) in files.into_iter().chain([(town.pbf(), sound)]) {
        for length in (1..file.len()).filter(|&length| length != sound) {
            let error = try_read(&file[..length], &options(Car)).unwrap_err().to_string();
            assert!(length < 60 || error.contains("truncated"), "at {length}: {error}");
        }
    }
}

#[test]
fn a_large_truncated_file_is_refused_unread() {
    let map = long_map(10_000);
    for file in [map.xml().into_bytes(), map.pbf()] {
        let mut options = options(Car);
        options.on_progress(|progress| match progress.bytes {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let error = read_path(stored(&file[..file.len() - 20]), &options).unwrap_err().to_string();
        assert!(error.contains("byte") && error.contains("truncated"), "{error}");
    }
}

#[test]
fn damaged_maps_never_panic() {
    let (town, mut random, mut accepted) = (Map::new(TOWN), Random(9), 0);
    for file in [town.xml().into_bytes(), town.pbf()] {
        for _ in 0..1500 {
            let mut file = file.clone();
            for _ in 0..=random.below(3) {
                let (to, from) = (random.below(file.len()), random.below(file.len()));
                file[to] = [file[from], random.word() as u8][random.below(2)];
            }
            if let Ok(edges) = try_read(&file, &options(Profile::ALL[random.below(3)])) {
                let again = try_read(image(&edges), &ReadOptions::default()).unwrap();
                assert_eq!(bans(&edges), bans(&again));
                accepted += 1;
            }
        }
    }
    assert!(accepted > 200, "only {accepted} files were sound");
}

#[test]
fn threads_change_neither_the_graph_nor_the_first_error() {
    let mut blocks = long_map(12_000).blocks(2000);
    // A field that no reader knows makes each block worth a thread.
    blocks.iter_mut().for_each(|block| block.extend(bytes(99, &[0; 100_000])));
    let outcome = |blocks: &[Vec<u8>], threads| {
        let file = pbf(blocks.iter().map(|block| raw(block)));
        let edges = try_read(file, &with(|options| options.threads = threads));
        edges.map(|edges| (image(&edges), notices(&edges))).map_err(|error| error.to_string())
    };
    assert!(outcome(&blocks, 1).unwrap() == outcome(&blocks, 4).unwrap());
    (blocks[8], blocks[9]) = (number(17, 0), vec![0xff]);
    assert!(outcome(&blocks, 1).unwrap_err().contains("the unit of coordinates"));
    assert_eq!(outcome(&blocks, 1), outcome(&blocks, 4));
}

#[test]
fn progress_runs_once_to_the_end_and_can_be_stopped() {
    let map = long_map(3000);
    for file in [map.xml().into_bytes(), packed(&map, 500)] {
        let (stored, seen, size) =
            (stored(&file), Arc::new(Mutex::new(Vec::new())), file.len() as u64);
        let (mut options, log) = (options(Car), Arc::clone(&seen));
        options.on_progress(move |progress| {
            assert_eq!(progress.total, Some(size));
            log.lock().unwrap().push(progress.bytes);
            ControlFlow::Continue(())
        });
        read_path(&stored, &options).unwrap();
        let seen = seen.lock().unwrap();
        assert!(seen.len() > 4 && seen.is_sorted() && seen.last() == Some(&size), "{seen:?}");

        options.on_progress(move |progress| match progress.bytes > size / 4 {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        });
        for outcome in [read_path(&stored, &options), try_read(&file, &options)] {
            assert_eq!(outcome.unwrap_err().kind(), ReadErrorKind::Cancelled);
        }
    }
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn published_extracts_are_read() {
    let data = PathBuf::from(std::env::var_os("MINPLUS_DATA").expect("MINPLUS_DATA is not set"));
    // Vertices, edges, bans and centimetres.
    for (file, profile, expected) in [
        ("andorra.osm.pbf", Car, [1937, 2266, 0, 51_429_029]),
        ("andorra.osm.pbf", Profile::Foot, [2240, 2570, 0, 81_986_331]),
        ("Helsinki.osm.pbf", Car, [926, 1015, 42, 2_816_445]),
        ("Helsinki.osm.pbf", Profile::Bike, [1199, 1336, 18, 3_876_125]),
        ("moscow.osm.gz", Car, [624, 808, 100, 8_341_813]),
    ] {
        let edges = read_path(data.join("osm").join(file), &options(profile)).unwrap();
        let length = edges.columns()[0].words().unwrap().into_iter().sum::<u64>() as usize;
        let ban_count = bans(&edges).split_terminator('|').count();
        assert_eq!([edges.ids().len(), edges.len(), ban_count, length], expected, "{file}");
    }
}
