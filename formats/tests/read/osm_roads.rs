//! From ways to vertices and edges, and the options on a map.

use minplus_core::EdgeId;
use minplus_formats::Profile::{Car, Foot};
use minplus_formats::{Format, NoticeKind, ReadOptions};

use crate::osm_maps::{Map, image, map, notices, options, position, try_map};
use crate::support::{assert_refused, notice_kinds, read, spell, with};

/// The edges of a map whose ways are all roads, weighed by length.
#[track_caller]
fn roads(ways: &str) -> String {
    let tagged = ways.split('|').map(|element| format!("{element} highway=road"));
    let options = with(|options| options.weight_column = Some("length".into()));
    spell(&try_map(&Vec::from_iter(tagged).join("|"), &options).unwrap())
}

#[test]
fn vertices_are_where_ways_meet_or_end() {
    for (ways, edges) in [
        ("w1 10,20,30", "10-30 222.39"),
        ("w1 10,20,30|w2 20,21", "10-20 111.2|20-30 111.2|20-21 111.2"),
        ("w1 10,20|w2 20,30", "10-20 111.2|20-30 111.2"),
        ("w1 10,20,30|w2 20,21 access=no", "10-30 222.39"),
        ("w1 10,20,21,11,10", "10-10 444.78"),
        ("w1 10,20,30,31,21,20", "10-20 111.2|20-20 444.78"),
        ("w1 10,20,20,30", "10-30 222.39"),
        ("w1 10,20,30|w2 20|w3", "10-30 222.39"),
        ("w2 20,30|w1 10,20", "10-20 111.2|20-30 111.2"),
        ("w1 10,20|w2 20,30|w1 10,11", "10-20 111.2|20-30 111.2"),
        ("w-1 -10,-20 oneway=-1", "-20>-10 111.2"),
        ("w1 10,20 maxspeed:forward=50", "10>20 111.2|20>10 111.2"),
    ] {
        assert_eq!(roads(ways), edges, "{ways}");
    }
}

#[test]
fn a_cut_way_is_kept_as_far_as_it_goes() {
    for (ways, edges) in [
        ("w1 10,20,30,40|x40", "10-30 222.39"),
        ("w1 10,20,30,40,50|x30", "10-20 111.2|40-50 111.2"),
        ("w1 10,20,30|w2 21,20,22|x21|x22", "10-30 222.39"),
    ] {
        assert_eq!(roads(ways), edges, "{ways}");
    }
    assert_eq!(
        notices(&map("w4 10,20,30 highway=road|w3 30,40 highway=road|x30", Car)),
        "what the extract cuts is kept as far as it goes: 2 ways (such as way 3)"
    );
}

#[test]
fn an_edge_keeps_its_way_its_length_and_its_shape() {
    let edges =
        map("w7 10,21,30 highway=road maxspeed:backward=60|w5000000000 30,40 highway=road", Car);
    assert_eq!(spell(&edges), "10>30 37.74|30>10 18.87|30-40 13.34");
    assert_eq!((edges.format(), edges.weight_column()), (Format::Osm, Some("time")));
    assert_eq!([0, 1, 2].map(|at| edges.label(EdgeId(at)).unwrap()), ["7", "7", "5000000000"]);
    let lengths = edges.column("length").unwrap().unwrap();
    assert_eq!(lengths.words().unwrap(), [31_451, 31_451, 11_120]);
    assert_eq!(edges.coordinates().unwrap().get(1), Some([0.003, 0.0]));

    let line = [10, 21, 30, 30, 21, 10, 30, 40].into_iter().flat_map(position);
    let line = Vec::from_iter(line.flat_map(|units| (units as i32).to_le_bytes()));
    let stored = image(&edges);
    assert!(stored.windows(line.len()).any(|bytes| bytes == line));
    assert_eq!(image(&read(&stored)), stored);
}

#[test]
fn lengths_follow_great_circles_and_are_never_0() {
    for (from, to, length) in [
        ((0.0, 0.0), (0.0, 90.0), "10007557.54"),
        ((179.9995, 0.0), (-179.9995, 0.0), "111.2"),
        ((10.0, 60.0), (10.002, 60.0), "111.2"),
        ((10.0, 60.0), (10.0, 60.0), "0.01"),
    ] {
        let [a, b] = [from, to].map(|(x, y)| format!("lon='{x}' lat='{y}'"));
        let edges = read(format!(
            "<osm><way id='1'><nd ref='1' {a}/><nd ref='2' {b}/><tag k='highway' v='road'/></way></osm>"
        ));
        assert_eq!(edges.scale().format(edges.columns()[0].get(EdgeId(0)).unwrap()), length);
        assert!(edges.weight(0) > 0);
    }
}

#[test]
fn options_choose_the_weights() {
    let road = "w1 10,20 highway=road|w2 20,30 highway=road oneway=yes";
    let read = |change: fn(&mut ReadOptions)| try_map(road, &with(change)).unwrap();
    assert_eq!(
        spell(&read(|it| it.weight_column = Some("time".into()))),
        "10-20 13.34|20>30 13.34"
    );
    assert_eq!(spell(&read(|it| it.unweighted = true)), "10-20 1|20>30 1");
    assert_eq!(spell(&read(|it| it.decimals = Some(0))), "10-20 13|20>30 13");
    assert_eq!(read(|it| it.zones = Some(vec!["20".into()])).zones(), [1]);
    assert_eq!(read(|it| it.format = Some(Format::Osm)).len(), 2);
    let by_length = read(|it| {
        (it.weight_column, it.needed_columns) = (Some("2".into()), vec!["time".into()]);
    });
    assert_eq!(spell(&by_length), "10-20 111.2|20>30 111.2");
    assert_eq!(by_length.column("time").unwrap().unwrap().words().unwrap(), [1334, 1334]);
}

#[test]
fn no_profile_means_a_car_and_a_notice() {
    let edges = try_map("w1 10,20 highway=motorway", &ReadOptions::default()).unwrap();
    assert_eq!((spell(&edges), notice_kinds(&edges)), ("10>20 3.64".into(), vec![NoticeKind::Map]));
    assert!(notices(&edges).contains("for a car; --profile"));
}

#[test]
fn options_that_do_not_apply_are_refused() {
    let file = Map::new("w1 10,20 highway=road").xml();
    for (options, words) in [
        (with(|it| it.directed = Some(true)), "--directed does not apply"),
        (with(|it| it.directed = Some(false)), "--undirected does not apply"),
        (with(|it| it.source_column = Some("1".into())), "--source-column does not apply"),
        (with(|it| it.target_column = Some("1".into())), "--target-column does not apply"),
        (with(|it| it.reverse_weight_column = Some("1".into())), "--reverse-weight-column does"),
        (with(|it| it.direction_column = Some("1".into())), "--direction-column does not apply"),
        (with(|it| it.weight_column = Some("toll".into())), "length"),
        (with(|it| it.needed_columns = vec!["toll".into()]), "no column \"toll\""),
    ] {
        assert_refused(&options, &[(&file, words)]);
    }
}

#[test]
fn a_map_with_no_road_says_why() {
    for (text, words) in [
        ("n10", "no way in it has a highway tag"),
        ("w1 10,20 building=yes", "no way in it has a highway tag"),
        ("w1 10,20 highway=motorway", "profile foot: it may use none of the 1 highway in it"),
        ("w1 10,20 highway=path|x10|x20", "lacks the nodes of its 1 way"),
    ] {
        let error = try_map(text, &options(Foot)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
