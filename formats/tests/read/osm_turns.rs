//! Restrictions and barriers become banned turns.

use minplus_formats::Profile::{self, Bike, Car, Foot};

use crate::osm_maps::{bans, map, notices};

/// Four arms round node 22: from the west, east, north and south.
const CROSSING: &str = "w1 12,22|w2 22,32|w3 22,23|w4 21,22";
const LEFT: &str = "from:w1,via:n22,to:w3";

/// The bans and the notices. Ways are roads and relations restrictions, unless they say otherwise.
fn outcome(profile: Profile, text: &str) -> (String, String) {
    let tagged = text.split('|').map(|element| match &element[..1] {
        "w" => format!("{element} highway=road"),
        "r" => format!("{element} type=restriction"),
        _ => element.into(),
    });
    let edges = map(&Vec::from_iter(tagged).join("|"), profile);
    (bans(&edges), notices(&edges))
}

#[track_caller]
fn assert_bans(roads: &str, cases: &[(&str, &str)]) {
    for (more, expected) in cases {
        let found = outcome(Car, &format!("{more}|{roads}"));
        assert_eq!(found, (expected.to_string(), String::new()), "{more}");
    }
}

#[track_caller]
fn assert_counted(roads: &str, kind: &str, cases: &[&str]) {
    for more in cases {
        let (bans, notices) = outcome(Car, &format!("{more}|{roads}"));
        let words = format!("not obeyed: 1 {kind} turn restriction (relation 1)");
        assert!(bans.is_empty() && notices.ends_with(&words), "{more}: {bans}, {notices}");
    }
}

#[test]
fn a_restriction_at_a_node_bans_its_turn_or_all_others() {
    assert_bans(
        CROSSING,
        &[
            ("r1 from:w1,via:n22,to:w3 restriction=no_left_turn", "12 22 23"),
            ("r1 to:w4,location_hint:n12,via:n22,from:w1 restriction=no_right_turn", "12 22 21"),
            ("r1 from:w2,via:n22,to:w1 restriction=no_straight_on", "32 22 12"),
            ("r1 from:w1,via:n22,to:w1 restriction=no_u_turn", "12 22 12"),
            ("r1 from:w1,via:n22,to:w2 restriction=only_straight_on", "12 22 12|12 22 21|12 22 23"),
            ("r1 from:w1,via:n22,to:w3 restriction=only_left_turn", "12 22 12|12 22 21|12 22 32"),
            ("r1 from:w1,via:n22,to:w4 restriction=only_right_turn", "12 22 12|12 22 23|12 22 32"),
            ("r1 from:w1,via:n22,to:w1 restriction=only_u_turn", "12 22 21|12 22 23|12 22 32"),
            ("r1 from:w1,from:w2,via:n22,to:w3 restriction=no_entry", "12 22 23|32 22 23"),
            ("r1 from:w3,via:n22,to:w1,to:w2 restriction=no_exit", "23 22 12|23 22 32"),
            (
                "r1 from:w1,via:n22,to:w3 restriction=no_left_turn\
                 |r2 from:w1,via:n22,to:w3 restriction=no_entry",
                "12 22 23",
            ),
        ],
    );
}

#[test]
fn an_order_to_leave_the_extract_bans_every_way_on() {
    let all = "12 22 12|12 22 21|12 22 23|12 22 32";
    assert_bans(CROSSING, &[("r1 from:w1,via:n22,to:w9 restriction=only_left_turn", all)]);
    let by_a_way = "12 22 12|12 22 21|12 22 23|12 22 32 22";
    assert_bans(CROSSING, &[("r1 from:w1,via:w2,to:w9 restriction=only_left_turn", by_a_way)]);
    let cut = outcome(Car, &format!("{CROSSING}|r1 {LEFT} restriction=only_left_turn|x23"));
    assert!(cut.0 == "12 22 12|12 22 21|12 22 32" && !cut.1.contains("not obeyed"), "{cut:?}");
}

#[test]
fn a_ring_is_restricted_at_both_its_ends() {
    assert_bans(
        "w1 22,13,11,22|w2 22,32|w3 13,14|w4 11,10",
        &[
            ("r1 from:w1,via:n22,to:w2 restriction=no_left_turn", "11 22 32|13 22 32"),
            ("r1 from:w2,via:n22,to:w1 restriction=no_left_turn", "32 22 11|32 22 13"),
            ("r1 from:w2,via:n22,to:w1 restriction=only_left_turn", "32 22 13|32 22 32"),
        ],
    );
}

#[test]
fn a_restriction_follows_the_edges_that_its_ways_became() {
    assert_bans(
        "w2 22,32|w3 22,23|r1 from:w1,via:n22,to:w2 restriction=only_straight_on",
        &[
            ("w1 22,12 oneway=-1", "12 22 23"),
            ("w1 22,12 maxspeed:forward=9", "12 22 12|12 22 23"),
            ("w1 2,12,22|w5 12,13", "12 22 12|12 22 23"),
            ("w1 12,22|w4 21,22 oneway=yes", "12 22 12|12 22 23"),
            ("w1 22,12 oneway=yes", ""),
            ("w1 12,22 highway=footway", ""),
        ],
    );
    let left = "w1 12,22|r1 from:w1,via:n22,to:w3 restriction=no_left_turn";
    assert_bans(left, &[("w3 22,23 access=no", ""), ("w3 23,22 oneway=yes", "")]);
}

#[test]
fn a_way_that_runs_through_the_junction_is_told_by_the_sign() {
    assert_bans(
        "w1 12,22,32|w3 22,23",
        &[
            ("r1 from:w1,via:n22,to:w3 restriction=no_left_turn", "12 22 23"),
            ("r1 from:w1,via:n22,to:w3 restriction=no_right_turn", "32 22 23"),
            ("r1 from:w3,via:n22,to:w1 restriction=no_left_turn", "23 22 32"),
            ("r1 from:w3,via:n22,to:w1 restriction=only_right_turn", "23 22 23|23 22 32"),
            ("r1 from:w1,via:n22,to:w3 restriction=no_entry", "12 22 23|32 22 23"),
            ("r1 from:w1,via:n22,to:w1 restriction=no_u_turn", "12 22 12|32 22 32"),
        ],
    );
    assert_bans(
        "w1 12,22,32 oneway=yes|w3 22,23",
        &[
            ("r1 from:w1,via:n22,to:w3 restriction=no_left_turn", "12 22 23"),
            ("r1 from:w3,via:n22,to:w1 restriction=no_right_turn", ""),
            ("r1 from:w3,via:n22,to:w1 restriction=no_straight_on", "23 22 32"),
            ("r1 from:w1,via:n22,to:w1 restriction=only_straight_on", "12 22 23"),
            ("r1 from:w1,via:n22,to:w1 restriction=no_u_turn", ""),
        ],
    );
    let unclear = "r1 from:w1,via:n22,to:w3 restriction=no_left_turn";
    assert_counted("w1 12,22,32|w3 21,22,23", "ill-joined", &[unclear]);
}

#[test]
fn a_restriction_may_go_by_way_of_ways() {
    assert_bans(
        "w1 11,21|w2 21,22,23|w3 24,23|w4 24,14|w5 22,32|w6 24,25",
        &[
            ("r1 from:w1,via:w2,to:w3 restriction=no_left_turn", "11 21 22 23 24"),
            ("r1 from:w1,via:w2,via:w3,to:w4 restriction=no_u_turn", "11 21 22 23 24 14"),
            ("r1 from:w4,via:w2,via:w3,to:w1 restriction=no_u_turn", "14 24 23 22 21 11"),
            (
                "r1 from:w1,via:w3,via:w2,to:w4 restriction=only_u_turn",
                "11 21 11|11 21 22 21|11 21 22 23 22|11 21 22 23 24 23|11 21 22 23 24 25|11 21 22 32",
            ),
        ],
    );
    let middle_last = "r1 from:w1,via:w7,via:w8,via:w9,to:w2 restriction=no_straight_on";
    assert_bans("w1 1,2|w7 2,3|w9 4,3|w8 4,5|w2 5,6", &[(middle_last, "1 2 3 4 5 6")]);
}

#[test]
fn a_restriction_may_span_256_edges() {
    let chain = |count: usize| {
        let ways = (1..=count).map(|at| format!("w{at} {},{}|", at * 10, at * 10 + 10));
        let vias = String::from_iter((2..count).map(|at| format!("via:w{at},")));
        format!("{}r1 from:w1,{vias}to:w{count} restriction=no_u_turn", String::from_iter(ways))
    };
    assert_eq!(outcome(Car, &chain(256)).0.split(' ').count(), 257);
    assert_counted("n1", "ill-joined", &[&chain(257)]);
}

#[test]
fn a_restriction_binds_whom_it_names() {
    for (tags, expected) in [
        ("restriction=no_left_turn", [true, true, false]),
        ("restriction=no_left_turn except=psv;bicycle", [true, false, false]),
        ("restriction=no_left_turn except=motorcar", [false, true, false]),
        ("restriction=no_left_turn except=motor_vehicle", [false, true, false]),
        ("restriction:motorcar=no_left_turn", [true, false, false]),
        ("restriction:vehicle=no_left_turn", [true, true, false]),
        ("restriction:bicycle=no_left_turn", [false, true, false]),
        ("restriction:foot=no_left_turn", [false, false, true]),
        ("restriction:hgv=no_left_turn restriction:hgv:conditional=none@Su", [false; 3]),
        ("restriction=no_left_turn restriction:bicycle=give_way", [true, false, false]),
        ("type=restriction:bicycle restriction=no_left_turn", [false, true, false]),
        ("type=route restriction=no_left_turn", [false; 3]),
    ] {
        let found =
            [Car, Bike, Foot].map(|it| outcome(it, &format!("{CROSSING}|r1 {LEFT} {tags}")));
        let expected = expected.map(|is| (if is { "12 22 23" } else { "" }.into(), String::new()));
        assert_eq!(found, expected, "{tags}");
    }
}

#[test]
fn conditional_restrictions_are_counted() {
    for tags in [
        "restriction:conditional=no_left_turn@(07:00-09:00)",
        "restriction:motorcar:conditional=no_left_turn@Su",
        "restriction=no_left_turn hour_on=7 hour_off=9",
        "restriction=no_left_turn day_on=Monday",
        "restriction=no_left_turn time=7:00-9:00",
        "restriction=no_right_turn_on_red",
    ] {
        assert_counted(CROSSING, "conditional", &[&format!("r1 {LEFT} {tags}")]);
    }
    let both =
        format!("{CROSSING}|r1 {LEFT} restriction=no_left_turn restriction:conditional=none@Su");
    let (bans, notices) = outcome(Car, &both);
    assert!(bans == "12 22 23" && notices.contains("1 conditional turn"), "{notices}");
}

#[test]
fn restrictions_that_cannot_be_obeyed_are_counted() {
    assert_counted(
        CROSSING,
        "incomplete",
        &[
            "r1 from:w9,via:n22,to:w3 restriction=no_left_turn",
            "r1 from:w1,via:w9,to:w3 restriction=no_left_turn",
            "r1 from:w1,via:n32,to:w9 restriction=only_left_turn",
            "w5 32,33,23|r1 from:w2,via:w5,to:w3 restriction=no_left_turn|x33",
        ],
    );
    assert_counted(
        CROSSING,
        "ill-joined",
        &[
            "r1 from:w1,via:n32,to:w3 restriction=no_left_turn",
            "r1 from:w1,to:w3 restriction=no_left_turn",
            "r1 from:w1,via:n22 restriction=only_left_turn",
            "r1 from:w1,via:n22,via:n12,to:w3 restriction=no_left_turn",
            "r1 from:w1,via:n22,to:w2,to:w3 restriction=only_left_turn",
            "r1 from:w1,via:n22,to:w1 restriction=only_straight_on",
            "w5 50,60|r1 from:w1,via:w2,via:w5,to:w3 restriction=no_left_turn",
        ],
    );
    let only = "w1 12,22|w2 22,32|r1 from:w1,via:n22,to:w3 restriction=only_left_turn";
    assert_counted(only, "dead-end", &["w3 22,23 access=no", "w3 23,22 oneway=yes"]);
    let unknown = "not understood: 1 turn restriction (relation 1, \"restriction=no_left\")";
    let found = outcome(Car, &format!("{CROSSING}|r1 {LEFT} restriction=no_left"));
    assert_eq!(found, (String::new(), unknown.into()));
}

#[test]
fn a_barrier_bans_every_turn_but_the_way_back() {
    assert_bans(
        "n22 barrier=bollard",
        &[
            ("w1 12,22", ""),
            ("w1 12,22,32 oneway=yes", "12 22 32"),
            ("w1 12,22,32 maxspeed:forward=9", "12 22 32|32 22 12"),
            ("w1 12,22,32|w2 23,22 oneway=yes", "12 22 32|23 22 12|23 22 32|32 22 12"),
        ],
    );
}
