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
        .refuses(&format!("costs {ROAD} --from a --to b -o x.geojson"), "does not go with targets");
    folder.refuses("costs g --weight-column cost --all -o x.geojson", "give --coordinates");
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
