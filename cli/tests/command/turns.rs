//! `--turns`

use std::path::PathBuf;

use crate::support::{BACKENDS, Folder};

/// From w, the way to n is by a left turn at x, or by going on round the block and through x again.
fn block() -> Folder {
    Folder::of_edges("w>x 1, x>n 1, x>e 1, e>s 1, s>x 1, w>x 2")
}

#[test]
fn a_banned_turn_is_avoided_and_a_penalty_is_paid() {
    let folder = block();
    for (table, vertices, costs) in [
        ("from,via,to\nw,x,n\n", "w x e s x n", "0 1 2 3 4 5"),
        ("w x n inf\n", "w x e s x n", "0 1 2 3 4 5"),
        ("To;From;Via node;Penalty (s)\nn;w;x;2,5\nn;w;x;2,50\n", "w x n", "0 1 4.5"),
        ("from,via,to,delay\nw,x,n,4\ns,x,n,0.5\n", "w x e s x n", "0 1 2 3 4 5.5"),
        ("id,from_node,at_node,to_node,penalty\n7,w,x,n,\n", "w x e s x n", "0 1 2 3 4 5"),
        ("created_at,from,via,to,has_penalty,penalty\n1,w,x,n,1,2\n", "w x n", "0 1 4"),
        ("from,via,to\n", "w x n", "0 1 2"),
    ] {
        folder.write("turns", table);
        folder.out("prepare g.csv --turns turns -o g.minplus");
        for graph in ["g.csv --turns turns", "g.minplus"] {
            let line = format!("path {graph} w n --verify");
            assert_eq!([0, 2].map(|at| folder.column(&line, at)), [vertices, costs], "{table}");
            for backend in BACKENDS {
                let line = format!("costs {graph} --from n --to w --reverse --backend {backend}");
                assert!(costs.ends_with(&folder.column(&line, 2)), "{table}");
            }
        }
    }
}

#[test]
fn an_image_keeps_its_rules_under_other_flags() {
    let folder = block().with("some", "w,x,n,0.5\n").with("more", "w,x,n,0.25\n");
    folder.out("prepare g.csv --turns some -o g.minplus");
    let cost = |flags| folder.column(&format!("costs g.minplus --from w --to n {flags}"), 2);
    assert_eq!(
        ["", "--close 1", "--unweighted", "--turns more"].map(cost),
        ["2.5", "3.5", "2.5", "2.75"]
    );
    assert!(folder.run("info g.minplus").err.contains("2 turns are banned or have a penalty"));
    folder.refuses("info g.minplus --undirected", "turn rules, which --undirected contradicts");
}

#[test]
fn costs_are_verified_under_the_rules() {
    let folder = block().with("turns", "w,x,n\n");
    folder.out("costs g.csv --all -o free.csv");
    folder.out("costs g.csv --all --turns turns -o ruled.csv");
    folder.out("verify g.csv ruled.csv --turns turns");
    folder
        .run("verify g.csv free.csv --turns turns")
        .fails(1, "\"w\" to \"n\" is wrong: no path has");
    folder.write("high.csv", folder.text("ruled.csv").replace("w,x,1", "w,x,4"));
    folder
        .run("verify g.csv high.csv --turns turns")
        .fails(1, "edge 1, from \"w\", makes it lower");
}

#[test]
fn a_junction_allows_only_the_movements_that_it_lists() {
    let links = "link_id,from_node_id,to_node_id,directed,length\nW 1,1,0,0,1\nN,0,2,0,1\nE,0,3,0,1\nE2,3,4,0,1\n";
    let movements = "mvmt_id,node_id,ib_link_id,ob_link_id,type,penalty\n\
                     1,0,W 1,E,thru,\n2,0,E,N,right,7\n3,0,E,N,right,5\n";
    let folder = Folder::new().with("link.csv", links).with("movement.csv", movements);
    folder.out("prepare link.csv -o g.minplus");
    for graph in ["link.csv", "g.minplus"] {
        let line = format!("costs {graph} --turns movement.csv --from 1,2");
        assert_eq!(folder.column(&line, 2), "1 0 9 2 3 1 inf 0 inf inf");
        assert!(folder.run(&line).err.contains("GMNS gives in seconds"));
    }
    folder.write("movement.csv", movements.replace("W 1,E,", "W 1,E2,"));
    let words = "line 2, column 4 (\"ob_link_id\"): no link \"E2\" leads out of the node \"0\"";
    folder.refuses("info link.csv --turns movement.csv", words);
    folder.write("link.csv", links.replace("link_id", "name"));
    folder.refuses("info link.csv --turns movement.csv", "the graph has no column link_id");
}

#[test]
fn a_bad_table_of_turns_is_refused_with_its_place() {
    let folder = block();
    for (table, words) in [
        ("from,via,to\nw,x,q\n", "turns, line 2, column 3 (\"to\"): the graph has no vertex \"q\""),
        ("from,via,to\nn,x,e\n", "line 2, column 1 (\"from\"): no edge leads from \"n\" to \"x\""),
        ("from,via,to,penalty\nw,x,n,-1\n", "to ban a turn, write inf"),
        ("w,x,n,1\ns,x,n,1\nw,x,n,\n", "line 3: this turn has another penalty on line 1"),
        ("from,via,to,extra\nw,x,n,3\n", "the penalty could be \"extra\" (column 4)"),
        ("from,via,to,cost\nw,x,n,no\n", "the penalty \"no\" is not a number"),
        ("from,to\nw,x\n", "expected from, via and to"),
    ] {
        folder.write("turns", table);
        folder.refuses("info g.csv --turns turns", words);
    }
    folder.write("turns", "from,via,to,allowed\nw,x,n,True\n");
    assert!(folder.run("info g.csv --turns turns").err.contains("each of its turns is banned"));
}

/// The sum is that of a search over the listed movements, which shares nothing with the command.
#[test]
#[ignore = "needs MINPLUS_DATA"]
fn lima_takes_only_its_movements() {
    let folder = Folder::new();
    folder.copy_in(&PathBuf::from(std::env::var_os("MINPLUS_DATA").unwrap()).join("gmns_lima"), "");
    let line = "costs link.csv --weight-column length --turns movement.csv --pairs demand.csv";
    let costs = folder.column(line, 2);
    let total: f64 = costs.split(' ').map(|cost| cost.parse::<f64>().unwrap()).sum();
    assert_eq!(total, 393_818_007.0);

    // Split at every junction, roads must still not pass for a small world.
    let line =
        "costs link.csv --weight-column length --turns movement.csv --all --summary --timings";
    assert!(folder.run(line).err.contains("\"method\":\"hierarchy\""));
}
