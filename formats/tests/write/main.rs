//! Each large allocation of each writer fails in turn. The call must give an error that says so, and
//! the next must work. The command's tests cover what is written.

use std::io::{self, Write};

use minplus_core::{Graph, Hop, Reach, Recovery, Row, VertexId};
use minplus_formats::write::{Dtype, Layout, Spelling, WriteError, WriteErrorKind};
use minplus_formats::{Ids, Input, Scale, read_coordinates};
use minplus_hal::{DenseBlock, Query, SharedSink};
use minplus_test_allocator::{Heap, LARGE};

/// Enough that a few bytes for each make a large allocation.
const MANY: u32 = LARGE as u32 / 3;

/// `MANY` ids, of which the first is large by itself.
fn ids() -> Ids {
    let first = format!("={}", "\"".repeat(LARGE));
    Ids::from_names([first].into_iter().chain((1..MANY).map(|id| format!("v{id}")))).unwrap()
}

fn vertices(from: u32, to: u32) -> Vec<VertexId> {
    (from..to).map(VertexId).collect()
}

/// The path from the first vertex to the last, by way of all the others.
fn hops_of_a_chain() -> Vec<Hop<u64>> {
    let offsets = Vec::from_iter((0..MANY).chain([MANY - 1]));
    let (heads, costs) = (Vec::from_iter(1..MANY), Vec::from_iter(0..MANY.into()));
    let weights = vec![1_u8; heads.len()];
    let (graph, row) = (Graph::new(&offsets, &heads, &weights).unwrap(), Row::new(&costs, None));
    let (mut stack, mut marks) = (vec![0; costs.len()], vec![false; costs.len()]);
    let walk = Recovery::new(graph, row, VertexId(0), VertexId(MANY - 1), &mut stack, &mut marks);
    walk.unwrap().finish().unwrap().hops().collect()
}

/// Hands over `row` for every source, the last first, so that all the others have to wait.
fn backwards(
    row: &[u64],
) -> impl Fn(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), WriteError> + Copy {
    move |query, sink| {
        let row = &row[..query.column_count(row.len())];
        let offer = |index| sink.accept(&mut DenseBlock::new(index, 1, row, query.cutoff));
        let _ = (0..query.row_count()).rev().try_for_each(offer);
        Ok(())
    }
}

/// A digest of what was written, which takes no memory.
#[derive(Debug, Default, PartialEq)]
struct Written(u64);

impl Write for Written {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = bytes.iter().fold(self.0, |sum, &byte| sum.wrapping_mul(31) ^ u64::from(byte));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails each large allocation of `call` in turn, and gives their number. `reset` comes before each.
#[track_caller]
fn fail_each(
    heap: &Heap,
    reset: impl Fn(),
    call: impl Fn(&mut Written) -> Result<(), WriteError>,
) -> usize {
    let run = || {
        let mut out = Written::default();
        call(&mut out).map(|()| out)
    };
    reset();
    let expected = run().unwrap();
    for nth in 0.. {
        reset();
        let (result, has_failed) = heap.failing(nth, run);
        if !has_failed {
            return nth;
        }
        let error = result.unwrap_err();
        assert_eq!(error.kind(), WriteErrorKind::OutOfMemory, "{error}");
        assert!(error.to_string().contains("needs 1 MB of memory"), "{error}");
        assert_eq!(run().unwrap(), expected);
    }
    unreachable!()
}

#[test]
fn rows_in_every_layout() {
    let (heap, ids, row) = (Heap::take(), ids(), vec![15; MANY as usize]);
    let spelling = Spelling::new(&ids, Scale::new(1).unwrap());
    let (two, many, long) = (vertices(1, 3), vertices(1, MANY / 4), [VertexId(0)]);
    for layout in [Layout::Long, Layout::Matrix, Layout::Summary, Layout::Npy(Dtype::Float32)] {
        let wide = Query::new(&two);
        let (tall, named) = (Query::new(&many).targets(&two), Query::new(&long).targets(&two));
        let failures = [wide, wide.cutoff(20), tall, named].map(|query| {
            fail_each(&heap, || (), |out| spelling.write_rows(&query, layout, out, backwards(&row)))
        });
        assert!(failures.iter().sum::<usize>() > 1, "{layout:?}");
    }
}

#[test]
fn tables_and_paths() {
    let (heap, ids, first) = (Heap::take(), ids(), VertexId(0));
    let spelling = Spelling::new(&ids, Scale::default());
    let hops = hops_of_a_chain();
    let pairs = hops.iter().take(3).map(|hop| (Some(hop.vertex), first, Reach::Exact(1)));
    assert!(fail_each(&heap, || (), |out| spelling.write_pairs(pairs.clone(), out)) > 0);
    assert!(fail_each(&heap, || (), |out| spelling.write_path(first, &hops, out)) > 0);
    assert!(fail_each(&heap, || (), |out| spelling.write_vertices(out)) > 0);
    let summaries = [(first, Default::default())];
    assert!(fail_each(&heap, || (), |out| spelling.write_summaries(summaries, out)) > 0);

    let places = String::from_iter((1..MANY).map(|id| format!("v{id},{},9\n", id % 90)));
    let places = read_coordinates(Input::new(places.as_bytes(), "places"), &ids).unwrap();
    let geojson = |out: &mut Written| spelling.write_geojson(VertexId(1), &hops, &places, out);
    assert!(fail_each(&heap, || (), geojson) > 0);
}

#[cfg(feature = "zarr")]
#[test]
fn stores() {
    use minplus_core::AnyGraph;
    use minplus_formats::write::{Fingerprint, Store};

    let (heap, ids, row) = (Heap::take(), Ids::range(1, MANY), vec![15; MANY as usize]);
    let spelling = Spelling::new(&ids, Scale::default());
    // A star, so that one vertex has many edges.
    let offsets = Vec::from_iter((0..=MANY).map(|vertex| MANY * vertex.min(1)));
    let (heads, weights) = (Vec::from_iter(0..MANY), vec![1; MANY as usize]);
    let graph = AnyGraph::U8(Graph::new(&offsets, &heads, &weights).unwrap());

    let folder = tempfile::tempdir().unwrap();
    let (path, two, all) = (folder.path().join("c.zarr"), vertices(0, 2), vertices(0, MANY));
    for query in [Query::new(&two).targets(&all), Query::new(&all).targets(&two)] {
        let job = |_: &mut Written| {
            let (graph, solve) = (Fingerprint::new(graph, spelling), backwards(&row));
            let store = Store::create(&path, graph, spelling, &query, Dtype::Uint32, solve)?;
            let store = store.threads(1);
            // Each file is synced, so only the wide store, of one block, is filled on the disk.
            let blocks = if store.block_count() == 1 { store.missing_blocks()? } else { vec![] };
            store.fill(graph, spelling, &blocks, solve)?;
            assert!(store.missing_blocks()?.iter().all(|block| !blocks.contains(block)));
            Ok(())
        };
        assert!(fail_each(&heap, || drop(std::fs::remove_dir_all(&path)), job) > 2);
    }
}
