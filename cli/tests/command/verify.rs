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
