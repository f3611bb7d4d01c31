//! Each rule of each profile. The tables come from the manual, which is thereby held to the code.

use std::collections::BTreeSet;

use minplus_formats::Profile::{self, Bike, Car, Foot};

use crate::osm_maps::{bans, map, notices};

const MANUAL: &str = include_str!("../../../docs/profiles.md");
/// Keeps a map from being empty.
const OTHER_ROAD: &str = "w9 88,89 highway=residential";

/// The rows of the table under a heading: the first cell, and the words in code in the second.
fn table(heading: &str) -> Vec<(&'static str, Vec<&'static str>)> {
    let section = MANUAL.split("\n### ").find(|it| it.to_lowercase().starts_with(heading)).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
    rows.skip(2).map(|(rule, tags)| (rule, tags.split('`').skip(1).step_by(2).collect())).collect()
}

fn row(heading: &str, rule: &str) -> Vec<&'static str> {
    table(heading).into_iter().find(|row| row.0 == rule).unwrap().1
}

/// The km/h along a way with these tags and against it, 0 where it is closed, and the notices.
fn travel(profile: Profile, tags: &str) -> ([u32; 2], String) {
    let edges = map(&format!("w1 10,90 {tags}|{OTHER_ROAD}"), profile);
    let mut speeds = [0; 2];
    for (at, time) in edges.weights().enumerate().take(edges.len() - 1) {
        let speed = (889.56 / edges.scale().to_f64(time) * 3.6).round() as u32;
        speeds[usize::from(edges.tails()[at] > edges.heads()[at])] = speed;
        if edges.goes_both_ways(at) {
            speeds = [speed; 2];
        }
    }
    (speeds, notices(&edges))
}

#[track_caller]
fn assert_travel(profile: Profile, ways: &[(&str, [u32; 2])]) {
    for &(tags, speeds) in ways {
        assert_eq!(travel(profile, tags), (speeds, String::new()), "{profile}: {tags}");
    }
}

/// Whether the profile gets past a node with these tags, and the notices.
fn passes(profile: Profile, tags: &str) -> (bool, String) {
    let edges = map(&format!("w1 11,21,31 highway=residential|n21 {tags}"), profile);
    let is_passed = edges.len() == 1;
    assert_eq!(bans(&edges), if is_passed { "" } else { "11 21 31|31 21 11" }, "{tags}");
    (is_passed, notices(&edges))
}

#[test]
fn each_highway_has_the_speed_in_the_manual() {
    let speeds = |profile: Profile| {
        table(profile.name()).into_iter().filter_map(|(rule, values)| {
            let (speed, condition) = rule.split_once(" km/h")?;
            Some((speed.parse::<u32>().unwrap(), condition.is_empty(), values))
        })
    };
    let all = Profile::ALL.iter().flat_map(|&profile| speeds(profile)).flat_map(|row| row.2);
    let all = BTreeSet::from_iter(all.chain(["construction", "proposed", "raceway"]));
    assert!(all.len() > 25);
    for &profile in Profile::ALL {
        let opener = row(profile.name(), "Opened by")[0];
        for value in &all {
            let listed = speeds(profile).find(|row| row.2.contains(value));
            let (speed, is_open) = listed.map_or((0, false), |row| (row.0, row.1));
            let way = format!("highway={value} oneway=no");
            let usual = [if is_open { speed } else { 0 }; 2];
            assert_travel(profile, &[(&way, usual), (&format!("{way} {opener}=yes"), [speed; 2])]);
        }
    }
}

#[test]
fn access_keys_count_in_the_order_of_the_manual() {
    for &profile in Profile::ALL {
        let (keys, openers) = (row(profile.name(), "Access"), row(profile.name(), "Opened by"));
        let is_open = |tags: String| travel(profile, &tags).0 != [0, 0];
        for key in ["motorcar", "motor_vehicle", "vehicle", "bicycle", "foot", "access", "hgv"] {
            assert_eq!(is_open(format!("highway=road {key}=no")), !keys.contains(&key), "{key}");
            assert_eq!(
                is_open(format!("highway=busway {key}=yes")),
                openers.contains(&key),
                "{key}"
            );
        }
        for [first, second] in keys.array_windows() {
            assert!(is_open(format!("highway=road {second}=no {first}=yes")));
            assert!(!is_open(format!("highway=road {second}=yes {first}=no")));
        }
        for value in row("access", "Allows") {
            assert!(is_open(format!("highway=road access=no {}={value}", keys[0])), "{value}");
        }
        for value in row("access", "Forbids") {
            assert_travel(profile, &[(&format!("highway=road access={value}"), [0, 0])]);
        }
    }
}

#[test]
fn each_barrier_stops_whom_the_manual_says() {
    let kinds = [Car, Bike, Foot].map(|profile| row(profile.name(), "Passes"));
    for (rank, profile) in [Car, Bike, Foot].into_iter().enumerate() {
        for kind in kinds.concat().into_iter().chain(["wall", "fence", "debris"]) {
            let expected = (kinds[..=rank].concat().contains(&kind), String::new());
            assert_eq!(passes(profile, &format!("barrier={kind}")), expected, "{profile}: {kind}");
        }
    }
}

#[test]
fn the_tags_of_a_barrier_override_its_kind() {
    for (tags, expected) in [
        ("barrier=gate access=private", [false, false, false]),
        ("barrier=gate access=private foot=yes", [false, false, true]),
        ("barrier=gate motor_vehicle=no", [false, true, true]),
        ("barrier=gate vehicle=no", [false, false, true]),
        ("barrier=gate locked=yes", [false, false, false]),
        ("barrier=gate locked=yes bicycle=yes", [false, true, false]),
        ("barrier=bollard motorcar=yes", [true, true, true]),
        ("barrier=bollard access=yes", [false, true, true]),
        ("barrier=stile bicycle=dismount", [false, true, true]),
        ("barrier=moat access=yes", [true, true, true]),
        ("highway=crossing bicycle=no", [true, true, true]),
    ] {
        let found = [Car, Bike, Foot].map(|profile| passes(profile, tags));
        assert_eq!(found, expected.map(|passes| (passes, String::new())), "{tags}");
    }
    let unknown = "not understood: 1 barrier (node 21, \"barrier=moat\")";
    assert_eq!(passes(Foot, "barrier=moat"), (false, unknown.into()));
    let unknown = "not understood: 1 barrier access tag (node 21, \"foot=maybe\")";
    assert_eq!(passes(Foot, "barrier=gate foot=maybe"), (true, unknown.into()));
}

#[test]
fn one_way_streets_bind_vehicles() {
    for (tags, is_open) in [
        ("oneway=yes", [1, 0]),
        ("oneway=true", [1, 0]),
        ("oneway=1", [1, 0]),
        ("oneway=-1", [0, 1]),
        ("oneway=reverse", [0, 1]),
        ("oneway=no", [1, 1]),
        ("oneway=false", [1, 1]),
        ("oneway=0", [1, 1]),
        ("oneway=alternating", [1, 1]),
        ("junction=roundabout", [1, 0]),
        ("junction=circular", [1, 0]),
        ("junction=roundabout oneway=no", [1, 1]),
        ("junction=roundabout oneway=-1", [0, 1]),
        ("oneway=no oneway:vehicle=yes", [1, 0]),
        ("vehicle:forward=no", [0, 1]),
    ] {
        let tags = format!("highway=service {tags}");
        assert_travel(Car, &[(&tags, is_open.map(|is| is * 15))]);
        assert_travel(Bike, &[(&tags, is_open.map(|is| is * 15))]);
        assert_travel(Foot, &[(&tags, [5, 5])]);
    }
}

#[test]
fn a_car_has_rules_of_its_own() {
    assert_travel(
        Car,
        &[
            ("highway=motorway", [110, 0]),
            ("highway=motorway_link", [60, 60]),
            ("highway=road oneway=yes oneway:bicycle=no cycleway=opposite", [30, 0]),
            ("highway=road oneway=yes oneway:motorcar=no", [30, 30]),
            ("highway=road motor_vehicle=no motor_vehicle:backward=yes", [0, 30]),
            ("highway=road motor_vehicle=delivery;destination", [30, 30]),
            ("highway=road motor_vehicle=agricultural;forestry", [0, 0]),
            ("highway=road access=unknown", [30, 30]),
            ("highway=service area=yes", [0, 0]),
            ("highway=trunk motorroad=yes", [90, 90]),
            ("building=yes", [0, 0]),
        ],
    );
}

#[test]
fn a_bike_has_rules_of_its_own() {
    assert_travel(
        Bike,
        &[
            ("highway=road oneway=yes oneway:bicycle=no", [15, 15]),
            ("highway=road oneway:bicycle=-1", [0, 15]),
            ("highway=road oneway=yes cycleway=opposite", [15, 15]),
            ("highway=road oneway=-1 cycleway:left=opposite_lane", [15, 15]),
            ("highway=road oneway=yes cycleway:left:oneway=-1", [15, 15]),
            ("highway=road oneway=yes cycleway:right:oneway=yes cycleway=lane", [15, 0]),
            ("highway=road oneway=yes bicycle:backward=yes", [15, 15]),
            ("highway=road oneway=yes bicycle=yes", [15, 0]),
            ("highway=road maxspeed=50", [15, 15]),
            ("highway=road maxspeed=7", [7, 7]),
            ("highway=footway bicycle=dismount", [5, 5]),
            ("highway=steps bicycle=dismount", [2, 2]),
            ("highway=trunk motorroad=yes", [0, 0]),
            ("highway=trunk motorroad=yes bicycle=yes", [15, 15]),
        ],
    );
}

#[test]
fn a_pedestrian_has_rules_of_their_own() {
    assert_travel(
        Foot,
        &[
            ("highway=footway oneway:foot=yes", [5, 0]),
            ("highway=footway foot:forward=no", [0, 5]),
            ("highway=road maxspeed=3 oneway=reversible", [5, 5]),
            ("highway=road maxspeed=fast maxspeed:conditional=30@wet", [5, 5]),
            ("highway=pedestrian area=yes", [5, 5]),
            ("highway=trunk motorroad=yes", [0, 0]),
        ],
    );
}

#[test]
fn a_car_drives_at_the_limit() {
    for (value, speed) in [
        ("50", 50),
        ("12.4", 12),
        ("50_km/h", 50),
        ("50kph", 50),
        ("30_mph", 48),
        ("30mph", 48),
        ("10_knots", 19),
        ("walk", 5),
        ("DE:zone20", 20),
        ("DE:zone:20", 20),
        ("none", 30),
        ("signals", 30),
    ] {
        assert_travel(Car, &[(&format!("highway=road maxspeed={value}"), [speed; 2])]);
    }
    assert_travel(
        Car,
        &[
            ("highway=road maxspeed=50 maxspeed:forward=70", [70, 50]),
            ("highway=road maxspeed:backward=70", [30, 70]),
            ("highway=road maxspeed:hgv=10", [30, 30]),
        ],
    );
}

#[test]
fn a_ferry_takes_its_duration() {
    for (tags, speeds) in [
        ("", [15, 15, 15]),
        ("foot=yes", [0, 15, 15]),
        ("foot=yes motor_vehicle=yes bicycle=no", [15, 0, 15]),
        ("access=private", [0, 0, 0]),
        ("duration=1", [53; 3]),
        ("duration=00:02", [27; 3]),
        ("duration=00:01:30", [36; 3]),
        ("duration=PT1M30S", [36; 3]),
    ] {
        for (profile, speed) in [Car, Bike, Foot].into_iter().zip(speeds) {
            assert_travel(profile, &[(&format!("route=ferry {tags}"), [speed; 2])]);
        }
    }
    let times = |text: &str| Vec::from_iter(map(text, Foot).weights());
    assert_eq!(times("w1 10,20 route=ferry duration=P1DT2H"), [9_360_000]);
    let calling = "w1 10,20,50 route=ferry duration=1:00|w2 20,21 highway=path";
    assert_eq!(times(calling), [90_000, 270_000, 8006]);
    assert_eq!(times("w1 10,20,50 route=ferry duration=1:00|x50"), [2669]);
}

#[test]
fn what_is_not_understood_or_obeyed_is_counted() {
    for (tag, speed, words) in [
        ("highway=lane", 0, "not understood: 1 highway"),
        ("access=maybe", 30, "not understood: 1 access tag"),
        ("oneway=maybe", 30, "not understood: 1 oneway tag"),
        ("maxspeed=RU:urban", 30, "not understood: 1 speed"),
        ("maxspeed=GB:zone20", 30, "not understood: 1 speed"),
        ("maxspeed=0", 30, "not understood: 1 speed"),
        ("maxspeed=-5", 30, "not understood: 1 speed"),
        ("maxspeed=1e2", 30, "not understood: 1 speed"),
        ("maxspeed=999", 30, "not understood: 1 speed"),
        ("oneway=reversible", 0, "not obeyed: 1 conditional tag"),
        ("motor_vehicle:conditional=no@Su", 30, "not obeyed: 1 conditional tag"),
        ("maxspeed:forward:conditional=10@wet", 30, "not obeyed: 1 conditional tag"),
    ] {
        let expected = ([speed; 2], format!("{words} (way 1, \"{tag}\")"));
        assert_eq!(travel(Car, &format!("{tag} highway=road")), expected);
    }
    let unknown = "not understood: 1 speed (way 1, \"duration=P1M\")";
    assert_eq!(travel(Car, "route=ferry duration=P1M"), ([15; 2], unknown.into()));
    let several = "w7 1,2 highway=road maxspeed=x|w3 2,3 highway=road maxspeed=y oneway=z\
                   |w7 1,2 highway=road maxspeed=x";
    assert_eq!(
        notices(&map(several, Car)),
        "not understood: 1 oneway tag (way 3, \"oneway=z\"); 2 speeds (such as way 3, \"maxspeed=y\")"
    );
}
