//! Kinds of fault that other shortest-path tools have had, on every back end.

use crate::support::{BACKENDS, Folder, chain, floats, npy_data};

/// Checks one column of what a line prints.
#[track_caller]
fn check(folder: &Folder, line: &str, column: usize, expected: &str) {
    for backend in BACKENDS {
        let line = format!("{line} --backend {backend} --verify");
        assert_eq!(folder.column(&line, column), expected, "{line}");
    }
}

#[track_caller]
fn check_costs(edges: &str, query: &str, expected: &str) {
    check(&Folder::of_edges(edges), &format!("costs g.csv {query}"), 2, expected);
}

#[test]
fn a_zero_weight_is_an_edge() {
    check_costs("a>b 0, b>c 4, a>c 6", "--from a", "0 0 4");
}

#[test]
fn a_path_gets_past_a_free_cycle() {
    let folder = Folder::of_edges("s>p 3, p>q 0, q>p 0, q>t 2, p>s 0");
    check(&folder, "path g.csv s t", 0, "s p q t");
    check(&folder, "path g.csv s t", 2, "0 3 3 5");
    check(&folder, "path g.csv q s", 0, "q p s");
}

#[test]
fn the_cheapest_parallel_edge_wins_and_is_named() {
    let folder = Folder::of_edges("a>b 7, a>b 2, a>b 11, b>c 3");
    check(&folder, "costs g.csv --from a --to c", 2, "5");
    check(&folder, "path g.csv a c", 1, " 2 4");
}

#[test]
fn costs_widen_by_themselves() {
    check_costs(
        "a>b 3000000000, b>c 3000000000, a>c 4000000000, b>d 1294967295, c>e 500000000",
        "--from a",
        "0 3000000000 4000000000 4294967295 4500000000",
    );
    check_costs("a>b 65533, b>c 1, c>d 0, e>e 0", "--from a", "0 65533 65534 65534 inf");
    let folder = Folder::new().with("g.gr", chain(70_001, 65_535));
    assert_eq!(folder.column("costs g.gr --from 1 --to 70001", 2), "4587450000");
}

#[test]
fn a_cost_past_64_bits_is_an_error_in_every_output() {
    let folder = Folder::of_edges("a>b 18446744073709551613, b>c 1").with("pairs", "a,c\n");
    assert_eq!(folder.column("costs g.csv --from a --to b", 2), "18446744073709551613");
    for how in ["", "--summary", "--matrix", "--nearest", "-o c.npy", "-o c.zarr"] {
        folder.refuses(&format!("costs g.csv --from a {how}"), "does not fit in 64 bits");
    }
    folder.refuses("costs g.csv --pairs pairs", "does not fit in 64 bits");
    folder.refuses("path g.csv a c", "does not fit in 64 bits");
}

#[test]
fn stopping_early_keeps_the_path() {
    check(&Folder::of_edges("s>a 1, a>b 0, b>t 0, s>t 1"), "path g.csv s t", 0, "s a b t");
}

#[test]
fn a_weight_belongs_to_its_edge() {
    check_costs("0>2 1, 0>1 9, 2>1 3", "--from 0", "0 4 1");
}

#[test]
fn unreachable_is_never_a_number() {
    for (weight, value) in [("5", 5.0), ("0.05", 0.05)] {
        let folder = Folder::of_edges(&format!("a>b {weight}, a>z 0, c>d 2"));
        check(&folder, "costs g.csv --from a", 2, &format!("0 {weight} 0 inf inf"));
        check(&folder, "costs g.csv --from a --matrix", 5, "inf");
        check(&folder, "costs g.csv --from a --summary", 2, weight);
        folder.out("costs g.csv --from a -o c.npy");
        let row = floats(npy_data(&folder.read("c.npy")));
        assert_eq!(row, [0.0, value, 0.0, f64::INFINITY, f64::INFINITY]);
        folder.run("path g.csv a d").fails(1, "no path leads from \"a\" to \"d\"");
    }
}

#[test]
fn a_self_loop_stays_off_the_diagonal() {
    check_costs("a>a 9, a>b 2, b>b 0, b>a 4", "--all", "0 2 4 0");
}

#[test]
fn a_source_is_its_own_target() {
    let folder = Folder::of_edges("m>n 2, n>o 6, o>m 1");
    check(&folder, "costs g.csv --from m --to m,o", 2, "0 8");
    assert_eq!(folder.out("path g.csv m m"), "vertex,edge,cost\nm,,0\n");
}

#[test]
fn a_tie_always_falls_the_same_way() {
    let last = |i| if i == 311 || i == 777 { 5 } else { 6 + i };
    let edges = (0..1000).map(|i| format!("s>m{i} 1, m{i}>t {}", last(i)));
    let folder = Folder::of_edges(&Vec::from_iter(edges).join(", "));
    for threads in [1, 2, 7] {
        check(&folder, &format!("path g.csv s t --threads {threads}"), 0, "s m311 t");
    }
}

#[test]
fn nearest_goes_from_the_sources_unless_reversed() {
    let folder = Folder::of_edges("p>x 2, q>x 5, x>p 8, x>q 1, y>p 3");
    let line = "costs g.csv --from p,q --to x,y --nearest";
    assert_eq!(folder.out(line), "source,target,cost\np,x,2\n,y,inf\n");
    assert_eq!(folder.out(&format!("{line} --reverse")), "source,target,cost\nq,x,1\np,y,3\n");
}

#[test]
fn an_empty_graph_has_empty_answers() {
    let folder = Folder::of_edges("").with("two.gr", "p sp 2 0\n");
    assert_eq!(folder.out("costs g.csv --all"), "source,target,cost\n");
    folder.out("costs g.csv --all -o c.npy");
    assert!(npy_data(&folder.read("c.npy")).is_empty());
    check(&folder, "costs two.gr --all", 2, "0 inf inf 0");
    folder.refuses("costs g.csv --from x", "no vertex \"x\"");
}

#[test]
fn a_zone_starts_or_ends_a_path_but_is_not_passed() {
    let folder = Folder::of_edges("a>z 1, z>b 1, a>b 5");
    check(&folder, "costs g.csv --all --zones z", 2, "0 1 5 inf 0 1 inf inf 0");
    check(&folder, "path g.csv a b --zones z", 1, " 3");
    check(&folder, "costs g.csv --from b --zones z --reverse", 2, "5 1 0");
}
