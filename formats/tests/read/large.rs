//! Files of many blocks, read on several threads.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use minplus_formats::{Ids, Input, ReadErrorKind, ReadOptions, read_pairs};

use crate::support::{Random, assert_refused, spell, try_read, with};

const EDGES: usize = 50_000;

/// Builds a file from its edges, and checks that any number of threads reads them back.
fn round_trip(header: &str, mut edge: impl FnMut(usize) -> (String, String)) -> String {
    let (lines, edges): (Vec<_>, Vec<_>) = (0..EDGES).map(&mut edge).unzip();
    let (file, expected) = (header.to_owned() + &lines.concat(), edges.join("|"));
    assert!(file.len() > 600_000);
    for threads in [1, 3] {
        let found = spell(&try_read(&file, &with(|options| options.threads = threads)).unwrap());
        assert!(
            found == expected,
            "{:?}",
            found.split('|').zip(&edges).find(|(found, edge)| found != edge)
        );
    }
    file
}

#[test]
fn plain_and_unusual_lines_mix() {
    let mut random = Random(4);
    round_trip("", |_| {
        let [tail, head] = [(); 2].map(|()| random.of_any_size() as u32);
        let (whole, fraction) =
            (random.of_any_size() % 10_000_000_000, ["", ".5", ".125"][random.below(3)]);
        let line = match random.below(8) {
            0 => format!("{tail} ,\"{head}\", {whole}{fraction}\n\n"),
            1 => format!("{tail},{head},0{whole}{fraction}\r\n"),
            _ => format!("{tail},{head},{whole}{fraction}\n"),
        };
        (line, format!("{tail}>{head} {whole}{fraction}"))
    });
    round_trip(&format!("p sp 99999 {EDGES}\r"), |edge| {
        let (letter, arrow) = if edge % 1000 == 7 { ('e', '-') } else { ('a', '>') };
        (
            format!("{letter} {} 99999 {edge}\r", edge + 1),
            format!("{}{arrow}99999 {edge}", edge + 1),
        )
    });
}

#[test]
fn text_ids_and_wide_weights_may_come_late() {
    round_trip("", |edge| {
        let head = if edge == 30_000 { "007".into() } else { (edge * 7 % 1000).to_string() };
        let weight = if edge == 45_000 { "5000000000.5" } else { "12345" };
        (format!("{edge} {head} {weight}\n"), format!("{edge}>{head} {weight}"))
    });
}

#[test]
fn a_quoted_cell_may_span_blocks() {
    // The quoted lines look like rows, and one cell is longer than two blocks.
    let note = |edge| "\n7,8,9,x\n1,2,-3".repeat(if edge == 20_000 { 40_000 } else { 1 });
    let file = round_trip("from,to,cost,note\n", |edge| {
        (format!("1,2,{edge},\"{}\"\n", note(edge)), format!("1>2 {edge}"))
    });
    let pairs = read_pairs(Input::new(file.as_bytes(), "file"), &Ids::range(1, 2)).unwrap();
    assert_eq!(pairs, [(0.into(), 1.into()); EDGES]);
}

#[test]
fn the_first_fault_is_reported_with_its_line() {
    let good = "100000,200000,300\r\n".repeat(40_000);
    let file = format!("{good}1,2,-1\r\n{good}1,2,x\r\n");
    for threads in [1, 4] {
        assert_refused(
            &with(|options| options.threads = threads),
            &[(&file, "line 40001, column 3")],
        );
    }
    let marks = format!("1;2;0.5\n{}1;2;0,5\n", good.replace(',', ";"));
    assert_refused(&ReadOptions::default(), &[(marks, "line 40002: \"0,5\" has a comma")]);
}

#[test]
fn endless_input_is_refused() {
    for (start, filler) in [("", b'7'), ("p sp 2 1\na 1 2 ", b'7'), ("from,to\n1,2\n", b' ')] {
        let endless = start.as_bytes().chain(io::repeat(filler));
        let error = minplus_formats::read(endless, "file", &ReadOptions::default()).unwrap_err();
        assert_eq!(error.kind(), ReadErrorKind::Limit, "{error}");
    }
    assert_refused(
        &ReadOptions::default(),
        &[("1,".repeat(20_000), "more columns than the limit")],
    );
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let file = "100000,200000,300\n".repeat(50_000);
    let seen = Arc::new(Mutex::new(Vec::new()));
    let (mut options, log) = (ReadOptions::default(), Arc::clone(&seen));
    options.on_progress(move |progress| {
        log.lock().unwrap().push(progress.bytes);
        ControlFlow::Continue(())
    });
    try_read(&file, &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 2 && seen.is_sorted() && seen.last() == Some(&(file.len() as u64)));

    options.on_progress(|progress| {
        if progress.bytes > 600_000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(try_read(&file, &options).unwrap_err().kind(), ReadErrorKind::Cancelled);
}

#[test]
fn a_missing_file_is_named() {
    let error =
        minplus_formats::read_path("no such file.csv", &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().starts_with("no such file.csv: "));
    assert_eq!(error.io_error().map(io::Error::kind), Some(io::ErrorKind::NotFound));
}

#[test]
fn the_last_line_can_show_that_every_point_separates_thousands() {
    let lines = "1\t2\t12.500\n".repeat(40_000);
    let edges = try_read(format!("{lines}1\t2\t1.000.000\n"), &ReadOptions::default()).unwrap();
    assert_eq!(edges.scale().decimals(), 0);
    assert!(edges.weights().take(40_000).all(|weight| weight == 12_500));
    let mixed = format!("{lines}1\t2\t0.5\n{lines}1\t2\t1.000.000\n");
    assert_refused(&ReadOptions::default(), &[(mixed, "do not agree")]);
}
