//! Faults that other tools have had in reading.

use minplus_formats::{ReadErrorKind, ReadOptions};

use crate::support::{costs_from, read, row, try_read};

fn csv(rows: &str) -> String {
    format!("source,target,weight\n{}\n", rows.replace(' ', "\n"))
}

#[test]
fn isolated_vertices_stay() {
    let edges = read("p sp 6 2\na 2 4 6\na 4 5 1\n");
    assert_eq!(row(&edges, "2"), "inf 0 inf 6 7 inf");
    assert_eq!(row(&edges, "6"), "inf inf inf inf inf 0");
}

#[test]
fn ids_are_not_retyped() {
    let edges = read(csv("007,7,4 7,NA,1 NA,1e5,2 1e5,100000,3"));
    assert!(edges.ids().iter().eq(["007", "7", "NA", "1e5", "100000"]));
    assert_eq!(row(&edges, "007"), "0 4 5 7 10");
}

#[test]
fn a_bad_weight_names_its_line_and_column() {
    for (weight, cause) in
        [("-4", "\"-4\" is negative"), ("NaN", "\"NaN\" is not a number"), ("", "is empty")]
    {
        let file = csv(&format!("a,b,2 a,c,5 c,b,{weight} b,d,1"));
        let error = try_read(file, &ReadOptions::default()).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("file, line 4, column 3 (\"weight\"): the weight {cause}")
        );
        assert_eq!(
            (error.kind(), error.line(), error.column()),
            (ReadErrorKind::Number, Some(4), Some(3))
        );
    }
}

#[test]
fn sums_do_not_move_the_cutoff() {
    let edges = read(csv("s,a,0 a,b,0.1 b,c,0.2 c,d,0 d,e,0.1"));
    for (cutoff, within) in [("0.3", "sabcd"), ("0", "sa"), ("0.39", "sabcd"), ("inf", "sabcde")] {
        let cutoff = Some(edges.scale().parse_cutoff(cutoff).unwrap().into());
        let costs = costs_from(&edges, "s");
        let found = edges.ids().iter().zip(costs).filter(|(_, cost)| *cost <= cutoff);
        assert_eq!(String::from_iter(found.map(|(id, _)| id)), within);
    }
}

#[test]
fn sums_lose_no_digits() {
    let edges = read(csv("s,a,0.1 a,t,0.7 s,t,0.8 s,u,16777216 u,v,1"));
    assert_eq!(row(&edges, "s"), "0 0.1 0.8 16777216 16777217");
}

#[test]
fn a_matrix_is_mirrored_only_if_symmetric_and_never_transposed() {
    let matrix =
        |kind| read(format!("%%MatrixMarket matrix coordinate pattern {kind}\n4 4 2\n2 1\n3 2\n"));
    assert_eq!(row(&matrix("symmetric"), "1"), "0 1 2 inf");
    assert_eq!(row(&matrix("general"), "1"), "0 inf inf inf");
    assert_eq!(row(&matrix("general"), "3"), "2 1 0 inf");
}

#[test]
fn a_graph_may_be_empty() {
    let edges = read("source,target,weight\n");
    assert!(edges.ids().is_empty() && edges.is_empty());
    assert!(edges.ids().resolve("a").unwrap_err().to_string().contains("no vertex \"a\""));
    assert_eq!(row(&read("p sp 2 0\n"), "1"), "0 inf");
}
