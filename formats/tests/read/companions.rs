//! The files that speak of a graph's vertices: lists, pairs, coordinates and costs.

use minplus_formats::ParsedCost::{Exact, Infinite, Near};
use minplus_formats::{
    CostRows, Ids, Input, ReadError, Scale, read_coordinates, read_id_list, read_pairs,
};

use crate::support::{gzip, numbers, read};

fn input(file: &str) -> Input<'_> {
    Input::new(file.as_bytes(), "file")
}

/// Bank, Old Street, "Paris, TX", =A1, #7, u, v, source.
fn places() -> Ids {
    read("from;to\nBank;Old Street\nParis, TX;=A1\n\"#7\";u\nv;source\n").into_ids()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, ReadError>, words: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn a_list_of_ids_in_each_shape() {
    let ids = places();
    for (file, expected) in [
        ("Old Street\r\n\r\nBank\nOld Street", &[1, 0, 1][..]),
        ("\u{feff}# depots\n#7\nParis, TX\n\"Paris, TX\"\n'=A1\n", &[4, 2, 2, 3]),
        ("Bank, Old Street,u\n", &[0, 1, 5]),
        ("Bank u v", &[0, 5, 6]),
        ("vertex\nParis, TX\nBank\n", &[2, 0]),
        ("source\nBank\n", &[7, 0]),
        ("id\n", &[]),
        ("Our depots\nstaff;Node ID\n3;Old Street\n4;Bank\n", &[1, 0]),
        ("depot_id,staff\nBank,3\n", &[0]),
    ] {
        assert_eq!(numbers(read_id_list(input(file), &ids).unwrap()), expected, "{file:?}");
    }
    let packed = gzip(b"3\n1\n");
    let list = read_id_list(Input::new(&packed[..], "file"), &Ids::range(1, 3)).unwrap();
    assert_eq!(numbers(list), [2, 0]);
    for (file, words) in [
        (
            "Bank\nOld Stret\n",
            "file, line 2: the graph has no vertex \"Old Stret\"; the nearest are \"Old Street\"",
        ),
        ("Bnak\nsource\nBank\n", "line 1: the graph has no vertex \"Bnak\""),
        ("s\nBank\n", "no vertex \"s\""),
        ("Bank,Bnak\n", "no vertex \"Bnak\""),
        ("Bank,u\nBank,v\n", "several ids"),
        ("from,to\nBank,u\n", "could be in any of"),
        ("", "empty"),
    ] {
        assert_fails(read_id_list(input(file), &ids), words);
    }
}

#[test]
fn pairs_with_or_without_a_header() {
    let ids = places();
    for (file, expected) in [
        ("u,v\nBank,Old Street\n", &[(5, 6), (0, 1)][..]),
        ("trips;destination;origin\n9;Bank;Paris, TX\n", &[(2, 0)]),
        ("source,target\n#7,Bank\n# a note\n'=A1,Bank\n", &[(4, 0), (3, 0)]),
        ("Bank Bank\nBank Bank\n", &[(0, 0), (0, 0)]),
        ("source,target\n", &[]),
    ] {
        let pairs = read_pairs(input(file), &ids).unwrap();
        assert_eq!(Vec::from_iter(pairs.iter().map(|(a, b)| (a.0, b.0))), expected, "{file:?}");
    }
    assert_fails(
        read_pairs(input("Bnak,Bnak\nu,v\n"), &ids),
        "line 1, column 1: the graph has no vertex",
    );
    assert_fails(read_pairs(input("from,to\n#7,w\n"), &ids), "line 2, column 2 (\"to\")");
    assert_fails(read_pairs(input("u,v\nv\n"), &ids), "line 2, column 2: the id is empty");
}

#[test]
fn coordinates_in_each_format() {
    let ids = Ids::range(1, 3);
    for file in [
        "id,lon,lat\n2,-73.5,41.25\n9,0,0\n3,,\n",
        "zone;Latitude;Longitude;node_id\n1;41,25;-73,5;2\n",
        "stop_id,stop_name,stop_lat,stop_lon\n2,Quay,41.25,286.5\n",
        "osmid,y,x\n2,41.25,-73.5\n",
        "2 -73.5 41.25\n",
        "Node\tX\tY\t;\n2\t-73.5\t41.25\t;\n",
        "node X Y\n2 -73.5 41.25 ;\n",
        "c places\np aux sp co 1\nv 2 -73500000 41250000\n",
    ] {
        let places =
            read_coordinates(input(file), &ids).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(
            [0, 1, 2].map(|vertex| places.get(vertex)),
            [None, Some([-73.5, 41.25]), None],
            "{file:?}"
        );
        assert!(places.is_geographic());
    }
    let named = read_coordinates(input("id,name,x,y\n1,Bank,530000,180000\n"), &places()).unwrap();
    assert_eq!((named.get(0), named.is_geographic()), (Some([530_000.0, 180_000.0]), false));
    for (file, words) in [
        ("id,x,y\n1,NaN,2\n", "line 2, column 2 (\"x\"): the coordinate \"NaN\""),
        ("id,lat,lon\n1,120,30\n", "swapped"),
        ("id,x,y\n1,2,3\n1,2,4\n", "line 3: the vertex \"1\" already has another place"),
        ("id,x,y\n7,2,3\n", "no row places a vertex"),
        ("id,north,east\n1,2,3\n", "expected an id with lon and lat"),
    ] {
        assert_fails(read_coordinates(input(file), &ids), words);
    }
}

#[test]
fn costs_stream_until_the_first_error() {
    let (ids, scale) = (read("=a,'=a,1\n").into_ids(), Scale::new(1).unwrap());
    let file = "cost,target,source\n0,'=a,'=a\n\n0.30000000000000004,''=a,'=a\ninf,'=a,\n-1,'=a,'=a\n0,'=a,'=a\n";
    let mut rows = CostRows::new(input(file), &ids, scale).unwrap();
    let mut next = || {
        rows.next()
            .map(|row| row.map(|row| (row.line, row.source.map(|s| s.0), row.target.0, row.cost)))
    };
    assert_eq!(next().unwrap().unwrap(), (2, Some(0), 0, Exact(0)));
    assert_eq!(next().unwrap().unwrap(), (4, Some(0), 1, Near(3)));
    assert_eq!(next().unwrap().unwrap(), (5, None, 0, Infinite));
    assert_fails(next().unwrap(), "file, line 6, column 1 (\"cost\"): the cost \"-1\" is negative");
    assert!(next().is_none());

    let mut raw = CostRows::new(input("=a;'=a;0,5\n"), &ids, scale).unwrap().raw_ids(true);
    let row = raw.next().unwrap().unwrap();
    assert_eq!((row.source.map(|s| s.0), row.target.0, row.cost), (Some(0), 1, Exact(5)));
    assert_fails(
        CostRows::new(input("source,reached,total,farthest\n=a,2,1,1\n"), &ids, scale),
        "expected the columns",
    );
}
