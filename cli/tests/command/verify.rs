//! `minplus verify`

use crate::support::Folder;

/// With a free cycle, which could vouch for itself.
const EDGES: &str = "a>b 0.1, b>c 0.2, x>y 0, y>x 0";
const ROW: &str = "source,target,cost\na,a,0\na,b,0.1\na,c,0.3\na,x,inf\na,y,inf\n";

#[test]
fn what_costs_writes_passes_under_the_same_flags() {
    let folder = Folder::of_examples();
    for flags in ["", "--reverse", "--cutoff 6", "--zones Market,Mill", "--undirected"] {
        let line = format!("minplus costs town.csv --all {flags} | minplus verify town.csv -");
        assert!(folder.shell(&format!("{line} {flags}")).success().contains("\nok,9,"), "{flags}");
        assert!(flags.is_empty() || folder.shell(&line).status != Some(0), "{flags}");
    }
}

#[test]
fn another_tools_table_passes_in_any_order() {
    let table = "Target;Source;Cost\nc;a;0,30000000000000004\nb;b;0,0\nb;a;0,1\nc;b;0,2\na;a;0\n\
                 x;a;Infinity\n";
    let ran = Folder::of_edges(EDGES).with("c", table).run("verify g.csv c");
    assert!(ran.err.contains("1 of the costs are off by a floating-point error"), "{}", ran.err);
    assert_eq!(ran.success(), "verdict,sources,costs\nok,2,6\n");
}

#[test]
fn a_wrong_cost_is_named_with_its_line() {
    let folder = Folder::of_edges(EDGES);
    for (right, wrong, why) in [
        ("c,0.3", "c,0.4", "line 4: the cost from \"a\" to \"c\" is wrong: edge 2, from \"b\""),
        ("c,0.3", "c,0.2", "line 4: the cost from \"a\" to \"c\" is wrong: no path has"),
        ("c,0.3", "c,inf", "line 4: the cost from \"a\" to \"c\" is wrong"),
        ("c,0.3", "c,0.31", "line 4: the cost from \"a\" to \"c\" is wrong: it is no sum"),
        ("a,a,0", "a,a,1", "line 2: the cost from \"a\" to \"a\" is wrong: it must be 0"),
        ("inf", "5", "no path has that cost"),
        ("a,a,0\n", "a,a,0\na,c,7\n", "line 3: the cost from \"a\" to \"c\" is wrong"),
        ("y,inf\n", "y,inf\nx,x,0\nx,y,0\na,b,7\n", "line 9: the cost from \"a\" to \"b\""),
    ] {
        folder.write("c", ROW.replace(right, wrong));
        folder.run("verify g.csv c").fails(1, why);
    }
}

#[test]
fn what_cannot_be_checked_is_an_error_and_no_verdict() {
    let folder = Folder::of_edges(EDGES);
    for (table, why) in [
        (ROW.replace("a,c,0.3\n", "").as_str(), "no line has the cost from \"a\" to \"c\""),
        ("source,target,cost\n", "has no costs to check"),
        ("source,target,cost\n,a,inf\n", "line 2 has no source"),
        ("source,target,cost\na,q,1\n", "no vertex \"q\""),
    ] {
        folder.write("c", table);
        folder.refuses("verify g.csv c", why);
    }
    folder.refuses("verify g.csv c.npy", "make it with costs --verify");
}

const KINDS: [&str; 3] = ["", "--compact --names", "--compact --plain --names"];

#[test]
fn what_prepare_writes_passes_under_the_same_flags() {
    let folder = Folder::of_examples();
    for flags in ["", "--reverse", "--zones Market,Mill", "--undirected", "--close 5"] {
        for kind in KINDS {
            folder.out(&format!("prepare town.csv -o m.minplus {flags} {kind}"));
            let verdict = folder.out(&format!("verify town.csv m.minplus {flags}"));
            assert!(verdict.starts_with("verdict,vertices,edges\nok,9,"), "{flags} {kind}");
            if !flags.is_empty() {
                folder.run("verify town.csv m.minplus").fails(1, "m.minplus is wrong: ");
            }
        }
    }
}

#[test]
fn an_image_is_told_by_its_content() {
    let folder = Folder::of_edges(EDGES);
    for kind in KINDS {
        folder.out(&format!("prepare g.csv -o m.minplus.gz {kind}"));
        let verdict = folder.shell("minplus verify g.csv - <m.minplus.gz").success();
        assert_eq!(verdict, "verdict,vertices,edges\nok,5,4\n");
    }
    folder.refuses("verify g.csv m.minplus.gz --cutoff 1", "m.minplus.gz is an image");
}

#[test]
fn a_wrong_image_is_refused_with_the_place_and_the_cause() {
    let folder = Folder::of_edges(EDGES);
    let graph = folder.text("g.csv");
    for (kind, right, wrong, why) in [
        (1, "0.2", "0.3", "from \"b\" to \"c\" costs 0.3, but edge 2 is no open edge"),
        (1, "0.2", "inf", "no route from \"b\" to \"c\" is as cheap as edge 2"),
        (1, "0.2", "0.25", "another unit"),
        (1, "y", "z", "vertex \"y\": it has another name"),
        (2, "0.2", "0.3", "vertex \"b\": its edges are not the graph's"),
        (0, "0.2", "0.3", "edge 2 is not the graph's"),
        (0, "y", "z", "vertex \"y\": it has another name"),
        (0, "y,x", "y,z", "the number of vertices is 6 in the image, and 5 in the graph"),
    ] {
        folder.write("other.csv", graph.replace(right, wrong));
        folder.out(&format!("prepare other.csv -o m.minplus {}", KINDS[kind]));
        folder.run("verify g.csv m.minplus").fails(1, why);
    }
    folder.write("other.csv", graph.replace("y,x", "y,a"));
    folder.out("prepare other.csv -o m.minplus --close 4");
    folder.run("verify g.csv m.minplus --close 4").fails(1, "edge 4 is not the graph's");
}

#[test]
fn a_damaged_image_is_wrong_and_a_later_one_cannot_be_checked() {
    let folder = Folder::of_edges(EDGES);
    for kind in KINDS {
        folder.out(&format!("prepare g.csv -o m.minplus {kind}"));
        let mut image = folder.read("m.minplus");
        *image.last_mut().unwrap() ^= 1;
        folder.write("m.minplus", &image);
        folder.run("verify g.csv m.minplus").fails(1, "damaged");
        image[8] = 2;
        folder.write("m.minplus", &image);
        folder.refuses("verify g.csv m.minplus", "newer minplus");
    }
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn images_of_real_roads_pass() {
    let (folder, data) = (Folder::new(), std::env::var("MINPLUS_DATA").expect("it is set"));
    for graph in ["dimacs/bremen_time.gr.gz", "osm/Helsinki.osm.pbf"] {
        for kind in KINDS {
            let graph = format!("\"{data}/{graph}\"");
            let prepare = format!("minplus prepare {graph} -o - {kind}");
            let verdict = folder.shell(&format!("{prepare} | minplus verify {graph} -")).success();
            assert!(verdict.contains("\nok,"), "{graph} {kind}");
        }
    }
}
