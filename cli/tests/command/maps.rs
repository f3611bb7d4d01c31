//! GeoJSON of streets, flows and betweenness, and images of a map.

use serde_json::{Value, json};

use crate::support::{Folder, repository};

/// Each feature's properties of these names, and then its coordinates.
fn map(folder: &Folder, line: &str, names: &str) -> Value {
    folder.out(&format!("{line} -o map.geojson"));
    let map: Value = serde_json::from_str(&folder.text("map.geojson")).unwrap();
    let row = |feature: &Value| {
        let properties = names.split(' ').map(|name| feature["properties"][name].clone());
        Value::from_iter(properties.chain([feature["geometry"]["coordinates"].clone()]))
    };
    map["features"].as_array().unwrap().iter().map(row).collect()
}

/// A straight road from a through b to c, which is slower from c to b.
fn road() -> Folder {
    let places = "id,x,y\na,0,500\nb,100,500\nc,200,500\n";
    Folder::new().with("g", "u,v,cost,back\na,b,10,10\nb,c,10,30\n").with("places", places)
}

const ROAD: &str = "g --reverse-weight-column back --coordinates places";

#[test]
fn streets_end_at_the_cutoff_or_where_they_meet() {
    let folder = road().with("turns", "a,b,c,3\n");
    let streets =
        |flags| map(&folder, &format!("costs {ROAD} {flags}"), "source from start_cost cost");
    let first = json!(["a", "a", 0, 10, [[0, 500], [100, 500]]]);
    assert_eq!(
        streets("--from a --cutoff 15"),
        json!([first, ["a", "b", 10, 15, [[100, 500], [150, 500]]]])
    );
    assert_eq!(streets("--from a --cutoff 10"), json!([first]));
    assert_eq!(streets("--from a --cutoff 12 --turns turns"), json!([first]));
    assert_eq!(
        streets("--from a --turns turns")[1],
        json!(["a", "b", 13, 23, [[100, 500], [200, 500]]])
    );
    assert_eq!(streets("--from a --close 2"), json!([first]));
    assert_eq!(
        streets("--from c,a --nearest"),
        json!([
            first,
            ["a", "b", 10, 15, [[100, 500], [150, 500]]],
            ["c", "c", 0, 15, [[200, 500], [150, 500]]]
        ])
    );
    assert_eq!(
        streets("--from c,a --cutoff 3 --reverse"),
        json!([
            ["c", "c", 0, 3, [[200, 500], [170, 500]]],
            ["a", "a", 0, 3, [[0, 500], [30, 500]]]
        ])
    );
    folder
        .refuses(&format!("costs {ROAD} --from a --summary -o x.geojson"), "not go with --summary");
    folder.refuses("costs g --weight-column cost --all -o x.geojson", "give --coordinates");
}

#[test]
fn with_targets_the_map_has_a_route_for_each_line_of_the_table() {
    let folder = road();
    let routes = |flags| map(&folder, &format!("costs {ROAD} {flags}"), "source target cost");
    let (a_b, c_b) = (json!(["a", "b", 10, [[0, 500], [100, 500]]]), [[200, 500], [100, 500]]);
    assert_eq!(routes("--from c,a --to b"), json!([["c", "b", 30, c_b], a_b]));
    assert_eq!(routes("--from c,a --to b --cutoff 29"), json!([a_b]));
    assert_eq!(routes("--from c,a --to b --close 2"), json!([["c", "b", null, null], a_b]));
    assert_eq!(routes("--from c,a --to b --nearest"), json!([a_b]));
    assert_eq!(routes("--from c,a --to b --nearest -k 2"), json!([a_b, ["c", "b", 30, c_b]]));
    assert_eq!(routes("--from c,a --to b --nearest --reverse"), json!([["c", "b", 10, c_b]]));
}

#[test]
fn edges_are_closed_by_their_labels() {
    let folder =
        Folder::of_examples().with("links", "link_id,u,v,cost\nx,a,b,1\ny,a,b,2\nz,a,b,3\n");
    let costs = |flags| folder.out(&format!("costs village.osm --profile foot --all {flags}"));
    assert_eq!(costs("--close-labels 102"), costs("--close 2,3"));
    assert_ne!(costs("--close-labels 102"), costs("--close 2"));
    assert!(folder.out("path links a b --close-labels y,x,y").ends_with("b,3,3\n"));
    folder.refuses("info village.osm --close-labels 102,3", "no edge has the way \"3\"");
    folder.refuses("info town.csv --close-labels 3", "the edges have no labels");
}

#[test]
fn a_point_or_a_file_in_place_of_an_id_is_told_its_flag() {
    let folder = Folder::of_examples();
    folder.refuses("costs village.osm --from homes.csv", "; give a file with --from-file");
    folder.refuses("costs village.osm --all --to -30.02,45.0", "as a table, with --to-file");
    folder.refuses("path village.osm 30.02,45.0 4", "as a table, with --pairs");
}

#[test]
fn info_reads_a_compact_image_that_is_gzipped() {
    let folder = Folder::of_examples();
    folder.out("prepare town.csv --compact -o map.minplus.gz");
    assert!(folder.out("info map.minplus.gz").contains("format,compact image\n"));
    folder.refuses("info map.minplus.gz --close 3", "no flag for reading applies");
}

#[test]
fn embed_tells_of_penalties_that_it_rounds() {
    let folder = Folder::new().with("g", "u,v,cost\na,b,1.5\nb,c,2\n").with("turns", "a,b,c,0.4\n");
    let ran = folder.run("embed g --turns turns --decimals 0");
    assert!(ran.err.contains("penalties are rounded"), "{}", ran.err);
}

#[test]
fn flows_and_betweenness_have_a_feature_for_each_line() {
    let folder = road().with("trips", "from,to,trips\na,c,1.5\nb,a,2\n");
    let flows = map(&folder, &format!("flows {ROAD} trips"), "edge source target flow");
    assert_eq!(flows[0], json!([1, "a", "b", 1.5, [[0, 500], [100, 500]]]));
    assert_eq!(flows[1], json!([1, "b", "a", 2, [[100, 500], [0, 500]]]));
    assert_eq!((&flows[3][3], &flows[4]), (&json!(0), &Value::Null));
    folder.write("places", "id,x,y\na,0,500\nb,100,500\n");
    let vertices = map(&folder, &format!("betweenness {ROAD}"), "vertex betweenness");
    assert_eq!(vertices, json!([["a", 0, [0, 500]], ["b", 2, [100, 500]], ["c", 0, null]]));
    let edges = map(&folder, &format!("betweenness {ROAD} --edges"), "edge betweenness");
    assert_eq!(edges, json!([[1, 4, [[0, 500], [100, 500]]], [2, 4, null]]));
}

#[test]
fn lines_follow_the_roads_whichever_way_they_are_taken() {
    let folder = Folder::of_examples().with("pairs", "from,to\n4,2\n");
    folder.out("prepare village.osm -o village.minplus");
    folder.out("prepare village.osm -o turned.minplus --reverse");
    let line = json!([[-30.002, 45], [-30.005, 44.9992], [-30.008, 45], [-30.014, 45]]);
    for graph in ["village.osm", "village.minplus", "village.osm --reverse", "turned.minplus"] {
        let paths = map(&folder, &format!("path {graph} --pairs pairs"), "way");
        assert_eq!(paths, json!([[["102", "102"], line]]), "{graph}");
    }
    let streets =
        map(&folder, "costs village.minplus --from 4 --weight-column length --cutoff 300", "way");
    assert_eq!(streets[0][1].as_array().unwrap()[..2], line.as_array().unwrap()[..2]);
    assert_eq!(streets[0][1][2], json!([-30.00557, 44.999352]));
}

#[test]
fn a_loop_is_reached_from_both_its_ends() {
    let nodes = [(0, 0), (1, 1), (1, -1)].into_iter().zip(1..);
    let nodes = nodes.map(|((x, y), id)| format!("<node id='{id}' lon='{x}' lat='{y}'/>"));
    let way = "<nd ref='1'/><nd ref='2'/><nd ref='3'/><nd ref='1'/><tag k='highway' v='road'/>";
    let osm = format!("<osm>{}<way id='1'>{way}</way></osm>", String::from_iter(nodes));
    let streets = map(&Folder::new().with("loop.osm", osm), "costs loop.osm --from 1", "from");
    let halves = json!([["1", [[0, 0], [1, 1], [1, 0]]], ["1", [[0, 0], [1, -1], [1, 0]]]]);
    assert_eq!(streets, halves);
}

/// The samples have the sections that a map and its turn rules add to each format.
#[test]
fn images_of_a_map_in_version_1_open_whole() {
    let folder = Folder::of_examples();
    folder.copy_in(&repository().join("cli/tests/command/maps"), "");
    let ask =
        |graph| map(&folder, &format!("costs {graph} --from 1,4"), "edge way start_cost cost");
    assert_eq!(ask("version-1.minplus"), ask("village.osm --turns turns.csv"));

    let bytes = folder.read("version-1-compact.minplus");
    let (mut image, mut slots) =
        (minplus::Image::open(&bytes[..]).unwrap(), [minplus::RouteSlot::<u32>::EMPTY; 16]);
    let [from, to] = ["1", "6"].map(|name| image.vertex(name).unwrap().unwrap());
    let mut router = minplus::ImageRouter::new(image, &mut slots).unwrap();
    assert_eq!(router.solve(from, to), Ok(10_860));
    assert!(
        folder
            .out("info version-1-compact.minplus")
            .contains("zones,0\njunctions_with_turn_rules,2\n")
    );
}
