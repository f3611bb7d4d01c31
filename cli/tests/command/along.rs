//! What follows the paths: sums along them, flows and betweenness. Also the k nearest, and zones.

use std::collections::HashMap;
use std::path::Path;

use crate::support::{BACKENDS, Folder};

/// A grid that is full of ties and zeros, with one-way, parallel and closed streets, and every pair
/// of its vertices. `km` has two decimals, and edge 6 has an infinite `toll`.
fn streets() -> Folder {
    let mut file = String::from("from,to,weight,km,toll,directed\n");
    let ends = (0..25).flat_map(|at| [(at, at + 1), (at, at + 5), (at, at + 1 + at % 2 * 99)]);
    for (nth, (at, to)) in ends.filter(|&(_, to)| to < 25).enumerate() {
        let weight = ["0", "1", "1", "2", "1", "3", "inf"][nth * 5 % 7];
        let (toll, directed) = (if nth == 5 { "inf" } else { "2" }, u8::from(nth % 3 == 0));
        file += &format!("{at},{to},{weight},{}.{:02},{toll},{directed}\n", nth % 4, nth * 7 % 100);
    }
    let pairs = (0..25 * 25).map(|at| format!("{},{}\n", at / 25, at % 25));
    Folder::new().with("g.csv", file).with("pairs", String::from_iter(pairs))
}

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

/// Infinite for `inf`.
fn hundredths(cell: &str) -> f64 {
    (cell.parse::<f64>().unwrap() * 100.0).round()
}

#[test]
fn a_skim_is_the_sum_over_path() {
    let folder = streets();
    folder.out("prepare g.csv -o g.minplus");
    let file = folder.text("g.csv");
    let edges = rows(&file);
    // Beside so many vertices, pairs are summed path by path and not row by row.
    let islands = (100..13_100).map(|at| format!("{},{},1,1,1,1\n", 2 * at, 2 * at + 1));
    folder.write("wide.csv", format!("{file}{}", String::from_iter(islands)));
    for flags in ["", "--reverse --zones 7,12 --close 2 --backend core", "--unweighted --verify"] {
        let paths = folder.out(&format!("path g.csv --pairs pairs {flags}"));
        let mut expected = HashMap::<_, [f64; 3]>::new();
        for row in rows(&paths) {
            let sums = expected.entry((row[0], row[1])).or_default();
            sums[0] = hundredths(row[4]);
            match row[3].parse::<usize>() {
                Ok(edge) => (1..3).for_each(|at| sums[at] += hundredths(edges[edge - 1][at + 2])),
                Err(_) => *sums = [sums[0]; 3],
            }
        }
        let skims = |rest: &str| folder.out(&format!("costs {rest} --along km,toll {flags}"));
        let all = skims("g.csv --all");
        assert_eq!(rows(&all).len(), expected.len());
        for query in ["--all", "--from 3,20,9 --nearest -k 2 --cutoff 5"] {
            for row in rows(&skims(&format!("g.csv {query}"))) {
                assert_eq!([2, 3, 4].map(|at| hundredths(row[at])), expected[&(row[0], row[1])]);
            }
        }
        assert!(skims("g.csv --pairs pairs") == all && skims("g.minplus --all --threads 3") == all);
        assert!(skims("wide.csv --pairs pairs") == all);
        assert!(skims("g.csv --pairs pairs --cutoff 2") == skims("g.csv --all --cutoff 2"));
    }
}

#[test]
fn columns_are_named_as_their_users_name_them() {
    let file = "from,to,minutes,=A1,\"km, flat\"\na,b,1.5,2,0.25\nb,c,1,3,1e30\n";
    let folder = Folder::new().with("g.csv", file).with("bare", "a,b,1,7\n");
    let line = "costs g.csv --weight-column minutes --from a --to b --along";
    assert_eq!(
        folder.out(&format!("{line} 4,MINUTES --along 5,3")),
        "source,target,cost,'=A1,MINUTES,\"km, flat\",minutes\na,b,1.5,2,1.5,0.25,1.5\n"
    );
    assert_eq!(folder.out(&format!("{line} minutes")), "source,target,cost,minutes\na,b,1.5,1.5\n");
    assert_eq!(
        folder.out("costs bare --weight-column 3 --from b --nearest --along 4"),
        "source,target,cost,4\n,a,inf,inf\nb,b,0,0\n"
    );
    folder.write("pairs", "a,b\nc,c\n");
    let short = "costs g.csv --weight-column minutes --pairs pairs --along 5";
    assert_eq!(folder.column(short, 3), "0.25 0");
    folder.write("two", "from,to,km,minutes\na,b,7,2\n");
    let guessed = folder.run("costs two --from a --to b --along km");
    assert_eq!(guessed.err, "note: weights are read from \"minutes\" (column 4)\n");
    assert!(guessed.success().ends_with("\na,b,2,7\n"));
    folder.refuses("costs two --from a --along km,minutes", "choose with --weight-column");
    folder.out("prepare g.csv -o g.minplus --weight-column minutes");
    folder.write("priced", "u,v,km,cost\na,b,1,5\n");
    let priced = folder.out("costs priced --weight-column km --from a --to b --along cost");
    assert_eq!(priced, "source,target,cost,cost_along\na,b,1,5\n");
    let swapped = "costs g.minplus --weight-column 4 --from a --to c --along minutes";
    assert_eq!(folder.column(swapped, 3), "2.5");
    for (rest, words) in [
        ("lanes", "there is no column \"lanes\""),
        ("to", "g.csv, line 2, column 2 (\"to\"): the value \"b\" is not a number"),
        ("4,,5", "lacks the name of a column"),
        ("5 --to c", "in the column \"km, flat\", a sum along the path from \"a\" to \"c\""),
        ("5 --to c --nearest", "in the column \"km, flat\", a sum along the path from \"a\" to"),
        ("4 --matrix", "does not go with --matrix"),
        ("4 --summary", "does not go with --summary"),
        ("4 -o c.npy", "--along makes a table"),
        ("4 -o c.zarr", "--along makes a table"),
    ] {
        let ran = folder.run(&format!("{line} {rest}"));
        assert!(ran.status == Some(2) && ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn each_target_has_up_to_k_lines() {
    let folder = Folder::of_edges("a>x 2, b>x 2, c>x 1, a>y 5, z>a 1");
    let nearest =
        |rest| folder.out(&format!("costs g.csv --from b,a,c --to x,y,z --nearest {rest}"));
    assert_eq!(nearest("-k 2"), "source,target,cost\nc,x,1\nb,x,2\na,y,5\n,z,inf\n");
    assert_eq!(nearest("-k 99999999999 --cutoff 4"), "source,target,cost\nc,x,1\nb,x,2\na,x,2\n");
    assert_eq!(nearest("-k 1"), nearest(""));
    assert!(nearest("-k 3 --summary").ends_with("\nb,1,2,2\na,2,7,5\nc,1,1,1\n"));
    folder.refuses("costs g.csv --all -k 2", "--nearest");
    folder.refuses("costs g.csv --all --nearest -k 0", "invalid value '0'");
}

#[test]
fn flows_are_the_trips_on_each_path() {
    let folder = streets();
    folder.out("prepare g.csv -o g.minplus");
    let amount = |source: usize, target: usize| (source * 3 + target) % 5 * 25;
    let line = |at: usize| {
        format!("{},{},{}\n", at / 25, at % 25, amount(at / 25, at % 25) as f64 / 200.0)
    };
    // Each pair comes twice, with half of its amount.
    folder.write("trips", String::from_iter((0..25 * 25).map(line)).repeat(2));
    for flags in ["", "--reverse --zones 7,12 --close 2 --backend core", "--undirected --verify"] {
        let paths = folder.out(&format!("path g.csv --pairs pairs {flags}"));
        let mut expected = HashMap::new();
        for hop in rows(&paths).windows(2).filter(|hop| !hop[1][3].is_empty()) {
            let trips = amount(hop[1][0].parse().unwrap(), hop[1][1].parse().unwrap());
            *expected.entry([hop[1][3], hop[0][2], hop[1][2]]).or_default() += trips as f64;
        }
        let flows = folder.out(&format!("flows g.csv trips {flags}"));
        for row in rows(&flows) {
            let expected = expected.remove(&row[..3]).unwrap_or(0.0);
            assert_eq!(hundredths(row[3]), expected, "{row:?} {flags}");
        }
        assert!(expected.is_empty(), "{expected:?}");
        assert!(folder.out(&format!("flows g.minplus trips --threads 3 {flags}")) == flows);
    }
}

#[test]
fn every_edge_has_its_row_and_every_trip_is_accounted_for() {
    let file = "from,to,weight,directed\na,b,1,0\nb,=c,2,1\na,=c,inf,0\n";
    let trips = "from,to,trips\nb,a,0.25\na,=c,3\n=c,a,1.5\n=c,b,2\nb,b,1\n";
    let folder = Folder::new().with("g.csv", file).with("trips.csv", trips);
    for backend in BACKENDS {
        let ran =
            folder.shell(&format!("gzip < trips.csv | minplus flows g.csv - --backend {backend}"));
        assert_eq!(
            ran.err,
            "note: 3.5 of 7.75 trips not loaded, as 2 pairs have no path; the first is from \"=c\" \
             to \"a\"\n"
        );
        assert_eq!(
            ran.success(),
            "edge,source,target,flow\n1,a,b,3\n1,b,a,0.25\n2,b,'=c,3\n3,a,'=c,0\n3,'=c,a,0\n"
        );
    }
    let within = folder.run("flows g.csv trips.csv --cutoff 2.9");
    assert!(
        within.err.contains("6.5 of 7.75 trips not loaded, as 3 pairs have no path within the")
    );
    folder.write("wide", "from,to,am,pm\na,b,1,-2\n");
    assert_eq!(folder.column("flows g.csv wide --amount-column am", 3), "1 0 0 0 0");
    for (rest, words) in [
        (
            "wide --amount-column pm",
            "wide, line 2, column 4 (\"pm\"): the amount \"-2\" is negative",
        ),
        ("trips.csv -o trips.csv", "is an input"),
        ("trips.csv -o flows.npy", "flows writes a table"),
    ] {
        folder.refuses(&format!("flows g.csv {rest}"), words);
    }
}

#[test]
fn cheapest_paths_share_their_pair() {
    let folder = Folder::of_edges("a>b 1, a>c 1, b>d 1, c>d 1, d>e 1").with("sources", "b\n");
    assert_eq!(folder.out("betweenness g.csv"), "vertex,betweenness\na,0\nb,1\nc,1\nd,3\ne,0\n");
    assert_eq!(
        folder.out("betweenness g.csv --edges --from a --to d --backend core"),
        "edge,source,target,betweenness\n1,a,b,0.5\n2,a,c,0.5\n3,b,d,0.5\n4,c,d,0.5\n5,d,e,0\n"
    );
    for (flags, expected) in [
        ("--from-file sources", "0 0 0 1 0"),
        ("--all --cutoff 2", "0 0.5 0.5 2 0"),
        ("--close 1", "0 0 2 3 0"),
        ("--zones b", "0 0 2 3 0"),
        ("--undirected", "0.5 1 1 3.5 0"),
        ("--reverse --from e", "0 0.5 0.5 3 0"),
    ] {
        assert_eq!(folder.column(&format!("betweenness g.csv {flags}"), 1), expected, "{flags}");
    }
    let free = Folder::of_edges("a>b 1, b>c 0");
    free.refuses(
        "betweenness g.csv --undirected",
        "edge 2, from \"b\" to \"c\", is on a cycle of zero",
    );
}

#[test]
fn zones_are_named_without_a_list() {
    let file = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 1\n\
                1 2 9 0.5 1 ;\n2 4 9 1.5 1 ;\n4 3 9 2 1 ;\n";
    let folder = Folder::of_examples().with("net", file);
    folder.out("prepare net -o net.minplus");
    for (graph, command) in [("net", "costs --along length"), ("net.minplus", "betweenness")] {
        assert_eq!(
            folder.out(&format!("{command} {graph} --from-zones --to-zones")),
            folder.out(&format!("{command} {graph} --from 1,2,3 --to 1,2,3"))
        );
        assert!(folder.run(&format!("info {graph}")).err.contains("--to-zones name 3 zones"));
    }
    assert_eq!(folder.column("costs net --from 1 --to-zones --along length", 3), "0 0.5 4");
    assert_eq!(folder.column("costs town.csv --from-zones --to Mill --zones Depot", 0), "Depot");
    folder.write("trips", "<NUMBER OF ZONES> 3\nOrigin 1\n2 : 1; 3 : 2.5;\n");
    assert_eq!(folder.column("flows net trips", 3), "3.5 2.5 2.5");
    folder.refuses("costs net --pairs trips", "a TNTP file, not a table of pairs");
    folder.refuses("costs town.csv --from-zones", "the graph has no zones");
    folder.refuses("costs net --from-zones --all", "cannot be used with");
    folder.refuses("betweenness net --to-zones --to 1", "cannot be used with");
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn the_trips_of_lima_travel_their_stated_length() {
    let data = std::env::var_os("MINPLUS_DATA").expect("MINPLUS_DATA is not set");
    let folder = Folder::new();
    folder.copy_in(&Path::new(&data).join("gmns_lima"), "");
    let ran = folder.run("flows link.csv demand.csv --weight-column length");
    assert!(!ran.err.contains("not loaded"), "{}", ran.err);
    let (links, flows) = (folder.text("link.csv"), ran.success());
    let (links, number) = (rows(&links), |cell: &str| cell.parse::<u64>().unwrap());
    let length = |edge: &str| number(links[number(edge) as usize - 1][9]);
    let total: u64 = rows(&flows).iter().map(|row| number(row[3]) * length(row[0])).sum();
    assert_eq!(total, 701_031_563);
}
