//! Graphs and answers that are large in one way or another.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Folder, Ran, chain, dimacs};

#[test]
fn no_index_into_the_matrix_overflows() {
    for n in [46_341, 65_537] {
        let folder = Folder::new().with("g", dimacs(n, [(n, 1, 3), (1, n - 1, 4)].into_iter()));
        let within = folder.out("costs g --all --cutoff 9");
        assert!(within.ends_with(&format!("{n},1,3\n{n},{},7\n{n},{n},0\n", n - 1)));
        assert_eq!(within.lines().count(), n as usize + 4);
        assert!(folder.out("costs g --all --summary").ends_with(&format!("\n{n},3,10,7\n")));
    }
}

#[test]
fn a_list_of_pairs_needs_no_matrix() {
    let pairs = String::from_iter((1..200_000).map(|i| format!("{i},{}\n", i + 1)));
    let folder = Folder::new().with("g", chain(200_000, 3)).with("pairs", &pairs);
    let costs = folder.shell("ulimit -d 500000; minplus costs g --pairs pairs --threads 2");
    assert!(costs.success() == format!("source,target,cost\n{}", pairs.replace('\n', ",3\n")));
}

/// Its whole answer has 4 × 10¹⁰ lines.
#[test]
fn a_matrix_past_memory_is_streamed_until_the_pipe_closes_quietly() {
    let folder = Folder::new().with("g", chain(200_000, 3));
    let mut command = folder.command("costs g --all");
    let mut job = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(job.stdout.take().unwrap()).lines().nth(400_000);
    assert_eq!(line.unwrap().unwrap(), "2,200000,599994");
    let ran = Ran::of(job.wait_with_output().unwrap());
    assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""));
}

#[test]
fn a_file_past_the_disk_is_refused_with_its_size() {
    let folder = Folder::new().with("g", "p sp 10000000 0\n");
    folder.refuses("costs g --all -o c.npy", "c.npy needs at least 800.0 TB of disk space");
    assert_eq!(folder.files(""), ["g"]);
}
