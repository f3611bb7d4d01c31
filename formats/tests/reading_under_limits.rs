//! Reading where memory runs out, and where no thread can be started.

#[cfg(feature = "osm")]
#[path = "read/osm_maps.rs"]
#[allow(dead_code, reason = "the other tests of maps use the rest")]
mod osm_maps;
#[cfg(feature = "osm")]
#[path = "read/osm_under_limits.rs"]
mod osm_under_limits;

use std::fmt::Write as _;
use std::io::{ErrorKind, Write as _};
use std::process::Command;

use flate2::{Compression, write::GzEncoder};
use minplus_formats::{
    CostRows, Format, Ids, Input, ReadError, ReadErrorKind, ReadOptions, Scale, read,
    read_coordinates, read_id_list, read_pairs,
};
use minplus_test_allocator::{Heap, LARGE};

/// Enough rows for an array of a byte each to be large.
const MANY: usize = LARGE + 1;
/// Enough for one of four bytes each.
const SOME: usize = MANY.div_ceil(4);

fn lines(head: &str, count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(head.to_owned(), |mut text, at| {
        writeln!(text, "{}", line(at)).unwrap();
        text
    })
}

/// Fails each large allocation of `call` in turn. It gives a count of what it has read.
#[track_caller]
fn survives(heap: &Heap, expected: usize, call: impl Fn() -> Result<usize, ReadError>) {
    for nth in 0.. {
        match heap.failing(nth, &call) {
            (Err(error), true) => {
                assert_eq!(
                    error.io_error().map(|cause| cause.kind()),
                    Some(ErrorKind::OutOfMemory)
                );
                assert_eq!(error.kind(), ReadErrorKind::Limit, "{error}");
            }
            (Ok(found), false) => return assert!(found == expected && nth > 0, "{found}"),
            (outcome, has_failed) => panic!("allocation {nth}: {has_failed}, {outcome:?}"),
        }
    }
}

#[track_caller]
fn graph_survives(heap: &Heap, file: impl AsRef<[u8]>, edges: usize, set: fn(&mut ReadOptions)) {
    let mut options = ReadOptions::default();
    options.threads = 1;
    set(&mut options);
    survives(heap, edges, || Ok(read(file.as_ref(), "file", &options)?.len()));
}

#[test]
fn other_columns_and_images_can_run_out_of_memory() {
    let heap = &Heap::take();
    let weight = |at: usize| ["1.5", "inf"][at % 2];
    let line = |at| format!("v{at},v{},{},2,{}", at + 1, weight(at / 2), weight(at));
    let (file, mut image) = (lines("from,to,cost,back,toll\n", SOME, line), Vec::new());
    let set = |options: &mut ReadOptions| {
        (options.keep_columns, options.reverse_weight_column) = (true, Some("back".into()));
    };
    let mut options = ReadOptions::default();
    set(&mut options);
    let edges = read(file.as_bytes(), "file", &options).unwrap();
    edges.write_image(&mut image).unwrap();
    graph_survives(heap, file, edges.len(), set);
    graph_survives(heap, &image, SOME.div_ceil(2), |options| {
        (options.weight_column, options.decimals) = (Some("toll".into()), Some(0));
    });
}

#[test]
fn each_kind_of_id_and_weight_can_run_out_of_memory() {
    let heap = &Heap::take();
    let table = |line: fn(usize) -> String| lines("from,to,cost\n", SOME, line);
    graph_survives(heap, table(|at| format!("{},{},1", 3 * at, 300 * at)), SOME, |_| {});
    graph_survives(heap, table(|at| format!("{},1,1", 300_000 * at)), SOME, |_| {});
    graph_survives(heap, table(|at| format!("{},-1,1e-30", 2 * at)), SOME, |_| {});
    graph_survives(heap, table(|at| format!("1,v{at},5000000000.5")), SOME, |_| {});
    graph_survives(heap, table(|_| "1,2,0.1234567890123".into()), SOME, |o| o.decimals = Some(2));
    let ways = lines("u,v,cost,back\n", MANY, |at| ["1,2,,", "1,2,.5,4", "1,2,1,1"][at % 3].into());
    graph_survives(heap, &ways, MANY - 1, |o| o.reverse_weight_column = Some("back".into()));
}

#[test]
fn each_format_can_run_out_of_memory() {
    let heap = &Heap::take();
    let dimacs = lines(&format!("p sp 9 {MANY}\n"), MANY, |_| "e 1 2 3".into());
    graph_survives(heap, &dimacs, MANY, |options| options.threads = 3);
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(dimacs.replace('\n', "\r").as_bytes()).unwrap();
    graph_survives(heap, packed.finish().unwrap(), MANY, |_| {});
    let array =
        lines("%%MatrixMarket matrix array real general\n120 120\n", 14_400, |_| "1".into());
    graph_survives(heap, array, 14_400, |_| {});
    let matrix = lines("", 120, |at| format!("v{at},0{}", ",1".repeat(119)));
    graph_survives(heap, matrix, 120 * 119, |options| options.format = Some(Format::Matrix));
    let harish = lines(&format!("{SOME}\n"), SOME, |at| format!("{at} 1"));
    graph_survives(
        heap,
        lines(&format!("{harish}0\n{SOME}\n"), SOME, |_| "0 1".into()),
        SOME,
        |_| {},
    );
    let tntp = format!("<NUMBER OF NODES> {SOME}\n<FIRST THRU NODE> 99999\n1 2 3 4 5\n");
    graph_survives(heap, tntp, 1, |_| {});
    graph_survives(heap, lines("", SOME, |_| "0 1 {}".into()), SOME, |_| {});
}

#[test]
fn a_long_line_can_run_out_of_memory() {
    let heap = &Heap::take();
    let long = |piece: &str| piece.repeat(MANY);
    for file in [
        format!("# {}\n1,2,3\n", long("x")),
        format!("{}\nfrom,to\n1,2\n", long("x")),
        format!("from,to\n{},b\n", long("x")),
        format!("from,to\n\"{}\",b\n", long("\"\"yyyy\n")),
        format!("1,2,0.{}\n", long("5")),
        format!("from,to\n1,2{}\n", long(",")),
        format!("p sp 2 1\nc {}\na 1 2 3\n", long("x ")),
    ] {
        graph_survives(heap, file, 1, |_| {});
    }
    graph_survives(heap, [b"\xe9".repeat(MANY), b",b\n".into()].concat(), 1, |_| {});
}

#[test]
fn the_files_about_a_graph_can_run_out_of_memory() {
    let (heap, ids) = (&Heap::take(), &Ids::range(0, SOME as u32));
    let table = lines("source,target,cost\n", SOME, |at| format!("{at},1,2"));
    let places = table.replace("source,target,cost", "id,x,y");
    let list = lines("", SOME, |at| at.to_string());
    fn input(file: &str) -> Input<'_> {
        Input::new(file.as_bytes(), "file")
    }
    for file in [&list, &list.replace('\n', ","), &places] {
        survives(heap, SOME, || Ok(read_id_list(input(file), ids)?.len()));
    }
    survives(heap, SOME, || Ok(read_pairs(input(&table), ids)?.len()));
    survives(heap, 1, || Ok(read_coordinates(input(&places), ids)?.get(9).iter().count()));
    survives(heap, SOME, || {
        let mut rows = CostRows::new(input(&table), ids, Scale::default())?;
        rows.try_fold(0, |count, row| row.map(|_| count + 1))
    });
    survives(heap, SOME, || Ok(Ids::from_names(list.lines())?.len()));
}

#[test]
fn without_threads_the_caller_reads_every_block() {
    const NAME: &str = "without_threads_the_caller_reads_every_block";
    /// No system has room for a stack of this size.
    const STACK_BYTES: &str = "4611686018427387904";
    let _heap = Heap::take();
    if std::env::var("RUST_MIN_STACK").as_deref() == Ok(STACK_BYTES) {
        assert!(std::thread::Builder::new().spawn(|| {}).is_err());
        let mut options = ReadOptions::default();
        options.threads = 4;
        let file = lines("", MANY, |at| format!("100000,200000,{at}"));
        assert!(read(file.as_bytes(), "file", &options).unwrap().weights().eq(0..MANY as u64));
    } else {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", NAME, "--test-threads=1"]).env("RUST_MIN_STACK", STACK_BYTES);
        let report = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(report.contains(" 1 passed"), "{report}");
    }
}
