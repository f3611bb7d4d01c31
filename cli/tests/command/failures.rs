//! Wrong arguments, and outputs that cannot be written.

use crate::support::{Folder, chain};

#[test]
fn arguments_that_make_no_sense_are_refused_before_any_work() {
    let folder = Folder::of_edges("Depot>Mill 1");
    for (line, why) in [
        ("costs g.csv", "--from"),
        ("costs absent.csv --all", "absent.csv: No such file"),
        ("costs g.csv --from Depto", "--from: the graph has no vertex \"Depto\"; the nearest are"),
        ("costs g.csv --all --to mill", "--to: the graph has no vertex \"mill\""),
        ("costs g.csv --all --cutoff -1", "the cutoff \"-1\" is negative"),
        ("costs g.csv --all --threads 0", "--threads"),
        ("costs g.csv --all --dtype uint16", "--dtype needs -o"),
        ("costs g.csv --all --summary -o c.npy", "--summary makes a table"),
        ("costs g.csv --all --nearest -o c.zarr", "--nearest makes a table"),
        ("costs g.csv --all -o c.xlsx", "minplus writes .csv, .npy, .zarr and .geojson"),
        ("costs g.csv --all -o absent/c.csv", "cannot write absent/c.csv"),
        ("costs g.csv --all -o absent/c.zarr", "cannot write absent/c.zarr"),
        ("costs g.csv --all -o ./g.csv", "is an input"),
        ("path g.csv Depot Mill -o p.geojson", "give --coordinates"),
        ("generate paper --vertices 1000000000 --degree 3", "pass the limit"),
    ] {
        folder.refuses(line, why);
    }
    assert_eq!(folder.files(""), ["g.csv"]);
}

#[test]
fn a_failure_leaves_an_older_file_alone() {
    let folder = Folder::new().with("g", chain(300, 1000)).with("c.npy", "old");
    folder.write("c.csv", "old");
    folder.refuses("costs g --all --dtype uint16 -o c.npy", "uint16 cannot hold");
    folder.run("path g 2 1 -o c.csv").fails(1, "no path");
    // The system refuses to let a file grow past 8 KiB.
    let cut_short = folder.shell("trap '' XFSZ; ulimit -f 8; minplus costs g --all -o c.csv");
    cut_short.fails(2, "cannot write c.csv");
    assert_eq!([folder.text("c.npy"), folder.text("c.csv")], ["old", "old"]);
    assert_eq!(folder.files(""), ["c.csv", "c.npy", "g"]);

    folder.out("costs g --from 1 --to 2 -o c.csv");
    assert_eq!(folder.text("c.csv"), "source,target,cost\n1,2,1000\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error() {
    let folder = Folder::of_edges("a>b 1");
    folder.refuses("costs g.csv --all -o /dev/full", "cannot write /dev/full: the disk is full");
    for line in ["costs g.csv --all", "path g.csv a b", "info g.csv", "completions bash"] {
        let ran = folder.shell(&format!("minplus {line} >/dev/full"));
        ran.fails(2, "cannot write to standard output: No space left");
    }
}

#[test]
fn every_command_ends_quietly_on_a_closed_pipe() {
    let folder = Folder::of_edges("a>b 1").with("pairs", "a,b\n");
    for line in [
        "costs g.csv --all",
        "costs g.csv --pairs pairs",
        "path g.csv a b",
        "info g.csv --vertices",
        "generate paper --vertices 9 --degree 2",
        "backends",
        "completions zsh",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}
