//! Edges by position, other columns, and images.

use std::ops::{ControlFlow, Range};

use minplus_core::EdgeId;
use minplus_formats::{
    EdgeList, Ids, Input, ReadErrorKind, ReadOptions, read_coordinates, read_edge_positions,
    read_pairs, read_path,
};

use crate::support::{Random, assert_refused, gzip, read, spell, try_read, with};

const ROADS: &str = "id,from,to,cost,back,km,name,slope,toll\n\
                     7,a,b,1,1,0.5,x,1,0\n\
                     8,b,c,2,3,1.25,y,-1,inf\n\
                     9,c,d,inf,4,2,z,0,2\n\
                     10,d,e,5,inf,3,w,0,0\n\
                     11,e,f,-1,6,4,v,0,\"1\"\n\
                     12,f,a,inf,-1,5,u,0,0\n\
                     13,a,c,inf,inf,6,t,0,0\n";

fn roads() -> EdgeList {
    let options = with(|options| {
        (options.weight_column, options.keep_columns) = (Some("cost".into()), true);
        options.reverse_weight_column = Some("back".into());
        options.zones = Some(vec!["c".into()]);
    });
    let edges = try_read(ROADS, &options).unwrap();
    let places = Input::new(&b"id,lon,lat\na,8.8,53.1\nc,-0.5,1\n"[..], "places");
    let places = read_coordinates(places, edges.ids()).unwrap();
    edges.with_coordinates(places)
}

fn image(edges: &EdgeList) -> Vec<u8> {
    let mut bytes = Vec::new();
    edges.write_image(&mut bytes).unwrap();
    bytes
}

/// Every position, as `a>b 4`, or `a-b 4 5` if it has a way back.
fn listed(edges: &EdgeList) -> String {
    let weight = |units: Option<u64>| units.map_or("inf".into(), |it| edges.scale().format(it));
    let spelled = edges.by_position().map(|edge| {
        let (tail, head) = (edges.ids().name(edge.tail), edges.ids().name(edge.head));
        match edge.has_way_back {
            true => {
                format!("{tail}-{head} {} {}", weight(edge.weight), weight(edge.reverse_weight))
            }
            false => format!("{tail}>{head} {}", weight(edge.weight)),
        }
    });
    Vec::from_iter(spelled).join("|")
}

/// All that can be asked of a list.
fn describe(edges: &EdgeList) -> String {
    let vertices = 0..edges.ids().len() as u32;
    let ids =
        Vec::from_iter(vertices.clone().map(|at| (edges.ids().name(at), edges.ids().number(at))));
    let places = edges.coordinates().map(|it| Vec::from_iter(vertices.map(|at| it.get(at))));
    let (arcs, scale) =
        ((edges.tails(), edges.heads(), Vec::from_iter(edges.weights())), edges.scale());
    let origin = (edges.format(), edges.is_weighted(), edges.weight_column(), edges.zones());
    let all = (listed(edges), spell(edges), edges.closed_count(), edges.direction());
    format!("{all:?} {ids:?} {places:?} {arcs:?} {scale:?} {origin:?}")
}

fn columns(edges: &EdgeList) -> Vec<String> {
    Vec::from_iter(edges.columns().iter().map(|column| {
        let cells = (0..edges.edge_count() as u32).map(|at| column.get(EdgeId(at)));
        let cells = cells.map(|units| units.map_or("inf".into(), |it| column.scale().format(it)));
        format!("{}: {}", column.name().unwrap_or("?"), Vec::from_iter(cells).join(" "))
    }))
}

#[test]
fn closed_edges_and_ways_keep_their_ends() {
    assert_eq!(listed(&roads()), "a-b 1 1|b-c 2 3|c-d inf 4|d-e 5 inf|f>e 6|f>a inf|a-c inf inf");
    assert_eq!(spell(&roads()), "a-b 1|b>c 2|c>b 3|d>c 4|d>e 5|f>e 6");
    let mixed = "u,v,weight,directed\n1,2,inf,1\n2,3,4,0\n3,1,inf,0\n";
    assert_eq!(listed(&read(mixed)), "1>2 inf|2-3 4 4|3-1 inf inf");
    let directed = |directed| try_read(mixed, &with(|it| it.directed = Some(directed))).unwrap();
    assert_eq!(listed(&directed(true)), "1>2 inf|2>3 4|3>1 inf");
    assert_eq!(listed(&directed(false)), "1-2 inf inf|2-3 4 4|3-1 inf inf");
}

#[test]
fn an_edge_is_closed_both_ways() {
    let closed = roads().without(&[EdgeId(2), EdgeId(1), EdgeId(2), EdgeId(5)]).unwrap();
    assert_eq!(spell(&closed), "a-b 1|d>e 5|f>e 6");
    assert_eq!((closed.edge_id(1), closed.closed_count()), (EdgeId(3), 4));
    assert_eq!(roads().without(&[EdgeId(7)]).unwrap_err().edge(), Some(7));
}

#[test]
fn only_columns_that_could_be_weights_are_kept_and_only_on_request() {
    let kept = ["id: 7 8 9 10 11 12 13", "km: 0.5 1.25 2 3 4 5 6", "toll: 0 inf 2 0 1 0 0"];
    assert_eq!(columns(&roads()), kept);
    let keep = |file: &str| columns(&try_read(file, &with(|it| it.keep_columns = true)).unwrap());
    assert_eq!(keep("u;v;weight;gap;mixed;a\n1;2;3;;1,5;1,5\n2;3;4;5;1.5;2\n"), ["a: 1.5 2"]);
    assert_eq!(keep("<NUMBER OF NODES> 2\n1 2 900 4 5 ;\n"), ["capacity: 900", "length: 4"]);
    assert!(read("u,v,weight,km\n1,2,3,4\n").columns().is_empty());
}

#[test]
fn a_long_table_gives_the_same_image_on_any_number_of_threads() {
    let count = 40_000;
    let last = |at| if at + 1 == count { "n/a" } else { "1" };
    let rows = (0..count).map(|at| format!("v{at},v{},{at},{at}.5,{}\n", at / 2, last(at)));
    let file = format!("from,to,weight,km,late\n{}", String::from_iter(rows));
    let on = |threads| try_read(&file, &with(|it| (it.threads, it.keep_columns) = (threads, true)));
    let bytes = image(&on(1).unwrap());
    assert!(bytes == image(&on(3).unwrap()));
    let opened = read(&bytes);
    assert_eq!(Vec::from_iter(opened.columns().iter().map(|it| it.name())), [Some("km")]);
    assert_eq!(opened.columns()[0].get(EdgeId(count - 1)), Some(399_995));
    let cancelled = with(|it| _ = it.on_progress(|_| ControlFlow::Break(())));
    assert_eq!(try_read(&bytes, &cancelled).unwrap_err().kind(), ReadErrorKind::Cancelled);
}

#[test]
fn an_image_opens_as_the_list_that_was_written() {
    let floats = |weights: &[f64]| {
        EdgeList::new(Ids::range(5, 3), vec![0, 1, 2], vec![1, 2, 2], weights).unwrap()
    };
    let files = [
        "from,to\n",
        "p sp 4 2\na 1 2 0\na 2 1 18446744073709551616\n",
        "p edge 3 1\ne 1 2\n",
        "-170141183460469231731687303715884105728 7 1\n7 99999999999 2\n",
        "from,to,minutes\n\"a,\nb\",Zürich,0.25\n007,7,inf\n",
    ];
    let others = [roads(), floats(&[0.1, 1.0 / 3.0, f64::INFINITY]), floats(&[1e-30, 1.0, 2.0])];
    let folder = tempfile::tempdir().unwrap();
    for edges in files.into_iter().map(read).chain(others) {
        let (bytes, path) = (image(&edges), folder.path().join("graph"));
        edges.save(path.with_extension("gz")).unwrap();
        let packed = std::fs::read(path.with_extension("gz")).unwrap();
        assert!(packed.starts_with(b"\x1f\x8b"));
        edges.save(&path).unwrap();
        let saved = read_path(&path, &ReadOptions::default()).unwrap();
        for opened in [read(&bytes), read(gzip(&bytes)), read(packed), saved] {
            assert_eq!((describe(&opened), columns(&opened)), (describe(&edges), columns(&edges)));
            assert_eq!(image(&opened), bytes);
        }
    }
}

#[test]
fn options_do_to_an_image_what_they_do_to_its_file() {
    let file =
        "from,to,weight,Length (km),directed\na,b,0.25,inf,1\nb,c,inf,1.75,0\nc,a,2,0.004,0\n";
    let bytes = image(&try_read(file, &with(|it| it.keep_columns = true)).unwrap());
    let changes: [fn(&mut ReadOptions); 9] = [
        |it| it.weight_column = Some("length".into()),
        |it| it.weight_column = Some("4".into()),
        |it| it.weight_column = Some("WEIGHT".into()),
        |it| (it.weight_column, it.decimals) = (Some("4".into()), Some(1)),
        |it| it.decimals = Some(0),
        |it| it.decimals = Some(12),
        |it| it.unweighted = true,
        |it| it.directed = Some(false),
        |it| it.zones = Some(vec!["b".into()]),
    ];
    for mut options in changes.map(with) {
        let [ours, theirs] = [&bytes, file.as_bytes()].map(|it| try_read(it, &options).unwrap());
        assert_eq!(describe(&ours), describe(&theirs));
        (options.keep_columns, options.directed) = (true, None);
        assert_eq!(columns(&ours), columns(&try_read(file, &options).unwrap()));
    }
    let by_km = try_read(image(&roads()), &with(|it| it.weight_column = Some("km".into())));
    let every_way = "a-b 0.5 0.5|b-c 1.25 1.25|c-d 2 2|d-e 3 3|f>e 4|f>a 5|a-c 6 6";
    assert_eq!(listed(&by_km.unwrap()), every_way);
}

#[test]
fn options_that_an_image_cannot_honour_are_refused() {
    let refuses = |edges: EdgeList, change: fn(&mut ReadOptions), words| {
        assert_refused(&with(change), &[(image(&edges), words)]);
    };
    refuses(roads(), |it| it.source_column = Some("to".into()), "--source-column does not apply");
    refuses(roads(), |it| it.weight_column = Some("slope".into()), "weight: \"id\" (column 1), ");
    refuses(roads(), |it| it.weight_column = Some("2".into()), "no column \"2\" of numbers");
    refuses(roads(), |it| it.directed = Some(true), "which --directed contradicts");
    refuses(roads(), |it| it.directed = Some(false), "which --undirected contradicts");
    refuses(roads(), |it| it.decimals = Some(19), "the weight \"2\" does not fit 64 bits");
    let rounded = try_read("1 2 0.449\n", &with(|it| it.decimals = Some(2))).unwrap();
    refuses(rounded, |it| it.decimals = Some(1), "not the exact decimals");
    let pairs = read_pairs(Input::new(&image(&roads())[..], "pairs"), roads().ids());
    assert!(pairs.unwrap_err().to_string().contains("is an image"));
}

type Sections = Vec<([u8; 4], Vec<u8>)>;

/// By the manual, and with none of the library's code.
fn split(image: &[u8]) -> Sections {
    let number = |at: Range<usize>| image[at].iter().rfold(0, |sum, &it| sum << 8 | it as usize);
    let count = number(12..16);
    let mut start = 20 + 16 * count;
    Vec::from_iter((1..=count).map(|nth| 16 * nth).map(|at| {
        let content = image[start..][..number(at + 8..at + 16)].to_vec();
        start += content.len();
        (image[at..at + 4].try_into().unwrap(), content)
    }))
}

fn join(sections: &Sections) -> Vec<u8> {
    join_stating(sections, |length| length)
}

fn join_stating(sections: &Sections, length: impl Fn(u64) -> u64) -> Vec<u8> {
    let mut bytes =
        [&b"\x89minplus\x01\0\0\0"[..], &(sections.len() as u32).to_le_bytes()].concat();
    for (tag, content) in sections {
        bytes.extend(tag);
        bytes.extend(crc32fast::hash(content).to_le_bytes());
        bytes.extend(length(content.len() as u64).to_le_bytes());
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes.extend(sections.iter().flat_map(|(_, content)| content));
    bytes
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let bytes = image(&roads());
    for at in 8..bytes.len() {
        assert_refused(&ReadOptions::default(), &[(&bytes[..at], "truncated")]);
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << bit;
            assert_refused(&ReadOptions::default(), &[(flipped, "the image ")]);
        }
    }
    assert_refused(
        &ReadOptions::default(),
        &[([&bytes[..], b"\0"].concat(), "other bytes follow")],
    );
}

#[test]
fn a_later_section_is_skipped_unless_it_must_be_known() {
    let bytes = image(&roads());
    let and = |tag: &[u8; 4]| join(&[split(&bytes), vec![(*tag, vec![7; 300_000])]].concat());
    assert_eq!(image(&read(and(b"next"))), bytes);
    let mut newer = bytes.clone();
    newer[8] = 2;
    assert_refused(
        &ReadOptions::default(),
        &[
            (and(b"NEXT"), "has a section NEXT, which this minplus does not know"),
            (newer, "has format 2, and this minplus reads 1"),
        ],
    );
}

#[test]
fn right_checksums_excuse_nothing() {
    let sections = split(&image(&roads()));
    let changed = |tag: &[u8; 4], at: usize, bytes: &[u8]| {
        let mut sections = sections.clone();
        let (_, content) = sections.iter_mut().find(|(other, _)| other == tag).unwrap();
        content[at..at + bytes.len()].copy_from_slice(bytes);
        join(&sections)
    };
    assert_refused(
        &ReadOptions::default(),
        &[
            (changed(b"GRPH", 0, &[0xff; 4]), "vertices pass the limit"),
            (changed(b"GRPH", 4, &[0, 0, 0, 0x70]), "shorter than its content"),
            (changed(b"VIDS", 49, b"b"), "not those of distinct vertices"),
            (changed(b"VIDS", 1, &[9]), "not those of distinct vertices"),
            (changed(b"ENDS", 0, &[6]), "edge 0 has the vertex 6"),
            (changed(b"WAYS", 0, &[3]), "an unknown way"),
            (changed(b"WAYS", 0, &[2]), "weights do not fit"),
            (changed(b"WGHT", 5, &[61]), "61 decimals"),
            (changed(b"ZONE", 0, &[6]), "its zones"),
            (changed(b"coor", 0, &f64::INFINITY.to_le_bytes()), "not finite"),
            (join(&sections[..3].to_vec()), "it lacks"),
            (join(&sections[1..].to_vec()), "does not start with its graph"),
            (join(&[&sections[..], &sections[2..3]].concat()), "comes twice"),
        ],
    );
    // Two billion edges are claimed, and no memory is taken for them.
    let mut huge = vec![sections[0].clone(), (*b"ENDS", vec![0; 1000])];
    huge[0].1[4..8].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    let huge = join_stating(&huge, |length| if length == 1000 { 16_000_000_000 } else { length });
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &huge).unwrap();
    let options = ReadOptions::default();
    for outcome in [read_path(&file, &options), try_read(&huge, &options)] {
        assert!(outcome.unwrap_err().to_string().contains("truncated"));
    }

    let (mut random, mut opened) = (Random(15), 0);
    for _ in 0..5000 {
        let mut mutant = sections.clone();
        let (_, content) = &mut mutant[random.below(sections.len())];
        let at = random.below(content.len());
        content[at] = random.of_any_size() as u8;
        if let Ok(edges) = try_read(join(&mutant), &options) {
            assert_eq!(describe(&read(image(&edges))), describe(&edges));
            opened += 1;
        }
    }
    assert!(opened > 1000, "{opened}");
}

#[test]
fn a_list_of_edges_counts_from_one() {
    let positions = |file: &str| {
        let edges = read_edge_positions(Input::new(file.as_bytes(), "list"), 9);
        edges
            .map(|edges| Vec::from_iter(edges.iter().map(|it| it.0 + 1)))
            .map_err(|e| e.to_string())
    };
    for file in [
        "3\n9\n",
        "# Monday\n3, 9",
        "\"3\",\"9\"",
        "\"Edge\"\n3\n9\n",
        "vertex,edge,cost\na,,0\nb,3,1\nc,9,2\n",
        ",edge\n1,3\n2,9\n",
        ";edge\n1;3\n2;9\n",
        "\tedge\n1\t3\n2\t9\n",
        "\"\",\"edge\"\n\"1\",3\n\"2\",9\n",
        "edge,\n3,1\n9,2\n",
        ",vertex,edge\n0,a,\n1,b,3.0\n2,c,9.0\n",
        "Closed edges\n\nday;edge\n1;3\n2;9\n",
        "day edge\n1 3\n2 9\n",
        " edge \n------\n    3\n    9\n(2 rows)\n",
    ] {
        assert_eq!(positions(file), Ok(vec![3, 9]), "{file:?}");
    }
    assert_eq!(["", ",edge\n"].map(positions), [Ok(vec![]), Ok(vec![])]);
    for (file, words) in [
        ("1\n0\n", "list, line 2: there is no edge \"0\": the graph has 9 edges, counted from 1"),
        ("edge,why\n10,flood\n", "line 2, column 1 (\"edge\"): there is no edge \"10\""),
        ("Depot,Mill\n", "\"Depot\" is not the position of an edge"),
        ("link,why\n3,flood\n", "name the column of positions \"edge\""),
        ("edge\n\"1,003\"\n", "line 2, column 1 (\"edge\"): \"1,003\" is not the position"),
        ("\"1,003\"\n", "line 1: \"1,003\" is not the position"),
        ("edge\n1,003\n", "\"1,003\" is not the position"),
    ] {
        assert!(positions(file).is_err_and(|error| error.contains(words)), "{file:?}");
    }
}
