//! `minplus embed`. The kept sample is compiled into this test, so every release must accept it.

use minplus::{EdgeId, EdgeSet, Planner, QueueSearch, Reach, Recovery, Search, Stop, VertexId};

use crate::support::{Folder, chain};

mod sample {
    include!("embedded/version-1.rs");
}

mod junction {
    include!("embedded/junction-1.rs");
}

fn folder_of_the_sample() -> Folder {
    Folder::new().with("g.csv", include_str!("embedded/graph.csv"))
}

#[test]
fn writes_the_kept_sample() {
    let folder = folder_of_the_sample();
    let ran = folder.run("embed g.csv --zones Gate --names -o map.rs");
    assert!(ran.err.contains("search from `start(source)`"), "{ran:?}");
    assert_eq!(ran.success(), "");
    assert_eq!(folder.text("map.rs"), include_str!("embedded/version-1.rs"));
}

#[test]
fn names_stay_text() {
    const QUAY: VertexId = sample::vertex("Quai à 港").unwrap();
    let hostile = ["\"];panic!();//", "back\\slash", "two\nlines"];
    assert_eq!(sample::NAMES[1..4], hostile);
    assert_eq!(sample::NAMES[6], "\u{202e}right {x}");
    assert_eq!((QUAY, sample::vertex("quai à 港")), (VertexId(5), None));
}

/// The cost, and the edges as `minplus path` numbers them.
fn route(from: &str, to: &str, closed: &[u32]) -> Option<(sample::Cost, Vec<u32>)> {
    let mut set = EdgeSet::new([0; sample::EDGE_SET_WORDS]);
    closed.iter().for_each(|&edge| set.insert(EdgeId(edge - 1)).unwrap());
    let (graph, to) = (sample::GRAPH.without(&set), sample::vertex(to).unwrap());
    let from = sample::start(sample::vertex(from).unwrap());
    let (mut costs, mut queue) = ([0; sample::VERTICES], [sample::Slot::EMPTY; sample::VERTICES]);
    let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
    let row = search.solve(&[from], Stop::NEVER).unwrap();
    let cost = row.get(to.index()).and_then(Reach::exact)?;
    let (mut stack, mut marks) = ([0; sample::VERTICES], [false; sample::VERTICES]);
    let path = Recovery::new(graph, row, from, to, &mut stack, &mut marks).unwrap();
    Some((cost, path.finish().unwrap().hops().map(|hop| hop.edge.0 + 1).collect()))
}

#[test]
fn the_sample_has_the_costs_and_edges_of_its_file() {
    let folder = folder_of_the_sample();
    assert_eq!(folder.column("path g.csv Depot back\\slash --zones Gate", 1), " 8 2");
    assert_eq!((sample::DECIMALS, sample::EDGES), (1, sample::GRAPH.edge_count()));
    assert_eq!(route("Depot", "back\\slash", &[]), Some((271, vec![8, 2])));
    assert_eq!(route("Depot", "back\\slash", &[8]), Some((281, vec![1, 2])));
    assert_eq!(route("Depot", "Gate", &[]), Some((1, vec![4])));
    assert_eq!(route("Gate", "two\nlines", &[]), Some((11, vec![5, 3])));
    assert_eq!(route("Depot", "Quai à 港", &[]), None);
}

/// `scripts/c` compiles the header, and searches it.
#[test]
fn writes_the_kept_samples_with_turn_rules() {
    let folder = Folder::new()
        .with("g.csv", include_str!("embedded/junction.csv"))
        .with("turns.csv", include_str!("embedded/junction-turns.csv"));
    for (file, kept) in [
        ("junction.rs", include_str!("embedded/junction-1.rs")),
        ("junction.h", include_str!("embedded/junction-1.h")),
    ] {
        folder
            .run(&format!("embed g.csv --turns turns.csv --zones West --names -o {file}"))
            .success();
        assert_eq!(folder.text(file), kept);
    }
    let ran = folder.run("embed g.csv --turns turns.csv");
    assert!(ran.err.contains("search from `start(source)`"), "{ran:?}");
}

#[test]
fn a_path_on_a_sample_obeys_its_turn_rules_and_names_its_junctions() {
    use junction::{Cost, GRAPH, NAMES, VERTICES, junction, start, vertex};

    let mut planner = Planner::<Cost, VERTICES, VERTICES>::new();
    for (from, to, cost, names) in [
        ("West", "North", 50, "Cross East Ring Cross North"),
        ("West", "South", 35, "Cross South"),
        ("West", "Cross", 10, "Cross"),
        ("Cross", "North", 10, "North"),
    ] {
        let (from, to) = (start(vertex(from).unwrap()), vertex(to).unwrap());
        assert_eq!(planner.solve(&GRAPH, from, to), Ok(cost));
        let hops = planner.hops(&GRAPH).unwrap().filter(|hop| hop.edge.0 != u32::MAX);
        let passed = Vec::from_iter(hops.map(|hop| hop.vertex));
        assert!(passed.iter().map(|at| NAMES[at.index()]).eq(names.split(' ')));
        assert!(passed.iter().map(|&at| Some(junction(at))).eq(names.split(' ').map(vertex)));
    }
    assert_eq!(junction(VertexId(10)), VertexId(10), "an unknown vertex is no panic");
}

#[track_caller]
fn has(source: &str, parts: &[&str]) {
    let source = Vec::from_iter(source.split_whitespace()).join(" ");
    parts.iter().for_each(|part| assert!(source.contains(part), "no {part:?} in {source:.2000}"));
}

#[test]
fn each_type_is_the_narrowest_that_fits() {
    for (edges, weight, cost) in [
        ("a>b 255", "u8", "u16"),
        ("a>b 256", "u16", "u16"),
        ("a>b 65000, b>c 533, b>c 1, c>c 9", "u16", "u16"),
        ("a>b 65000, b>c 534, b>c 1", "u16", "u32"),
        ("a>b 65536", "u32", "u32"),
        ("a>b 4294967293", "u32", "u32"),
        ("a>b 4294967294", "u32", "u64"),
        ("a>b 4294967296", "u64", "u64"),
    ] {
        let source = Folder::of_edges(edges).out("embed g.csv");
        has(&source, &[&format!("Weight = {weight};"), &format!("Cost = {cost};")]);
    }
    for (count, slot) in [(65_535, "QueueSlot<u16>"), (65_536, "QueueSlot<u32>")] {
        has(&Folder::new().with("g.gr", chain(count, 0)).out("embed g.gr"), &[slot]);
    }
}

#[test]
fn the_reading_flags_apply_and_nothing_is_written_that_is_not_needed() {
    let folder = Folder::of_edges("a>b 4, b>c 1");
    let plain = folder.out("embed g.csv");
    has(&plain, &["&[ 0, 1, 2, 2, ], // Heads &[ 1, 2, ], // Weights &[ 4, 1, ], );"]);
    assert!(!plain.contains("NAMES") && !plain.contains("fn start"));
    has(&folder.out("embed g.csv --reverse"), &["&[ 0, 0, 1, 2, ], // Heads &[ 0, 1, ]"]);
    let both_ways = folder.out("embed g.csv --undirected");
    has(&both_ways, &["EDGES: usize = 4;", "// Edge ids &[ 0, 0, 1, 1, ]"]);
}

#[test]
fn a_bad_graph_or_name_leaves_the_old_file() {
    let folder = Folder::of_edges("a>b 4, b>c -1").with("map.rs", "old");
    folder.refuses("embed g.csv -o map.rs", "line 3");
    folder.refuses("embed g.csv -o map.csv", "name the file .rs");
    assert_eq!(folder.text("map.rs"), "old");
}

/// `scripts/c` compiles this sample, and searches it.
#[test]
fn writes_the_kept_header() {
    let folder = folder_of_the_sample();
    let ran = folder.run("embed g.csv --zones Gate --names -o sample.h");
    assert!(ran.err.contains("search from `sample_start(source)`"), "{ran:?}");
    assert_eq!(ran.success(), "");
    assert_eq!(folder.text("sample.h"), include_str!("embedded/version-1.h"));
}

#[test]
fn a_header_is_named_for_its_file_and_has_only_what_is_needed() {
    let folder = Folder::of_edges("a??/>b 4, b>c 1");
    folder.out("embed g.csv -o Floor-2.h");
    let plain = folder.text("Floor-2.h");
    has(&plain, &["FLOOR_2_EDGES 2", "floor_2_weights[] = { 4, 1, };", "floor_2_weights, NULL,"]);
    assert!(!plain.contains("_names") && !plain.contains("_start"));
    folder.out("embed g.csv --reverse --names -o map.h");
    has(&folder.text("map.h"), &["map_heads[] = { 0, 1, };", r#"{ "a\?\?/", "b", "c", }"#]);
    folder.out("embed g.csv --close 1,2 -o map.h");
    has(&folder.text("map.h"), &["MAP_EDGES 0", "map_heads[] = {0};"]);
}

#[test]
fn what_c_cannot_hold_leaves_the_old_header() {
    let folder = Folder::of_edges("a>b 4294967296").with("map.h", "old");
    folder.refuses("embed g.csv -o map.h", "does not fit the 32 bits");
    folder.refuses("embed g.csv -o 2d.h", "start with a letter");
    folder.refuses("embed g.csv -o minplus.h", "not with the word minplus");
    folder.refuses("embed g.csv -o Minplus-image.h", "not with the word minplus");
    folder.write("zero.csv", "from,to,weight\na\0b,c,1\n");
    folder.refuses("embed zero.csv --names -o map.h", "C cannot hold the id");
    assert_eq!(folder.text("map.h"), "old");
}
