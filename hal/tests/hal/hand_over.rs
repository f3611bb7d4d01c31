//! Queries, blocks, sinks and faults, each on its own.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use minplus_core::{Buffer, Error, Flaw, Row, VertexId};
use minplus_hal::{Block, DenseBlock, Fault, FaultKind, Query, Sink, for_each_row};

const ENDS: [VertexId; 3] = [VertexId(2), VertexId(0), VertexId(2)];

#[test]
fn a_query_tells_the_shape_of_its_answer() {
    let each = Query::<u16>::new(&ENDS);
    assert_eq!((each.row_count(), each.column_count(9), each.cutoff), (3, 9, None));
    assert_eq!([1, 3, usize::MAX].map(|index| each.sources_of(index)), [&ENDS[1..2], &[], &[]]);

    let nearest = Query::nearest_of(&ENDS).targets(&ENDS[1..]).cutoff(7u16);
    assert_eq!((nearest.row_count(), nearest.column_count(9), nearest.cutoff), (1, 2, Some(7)));
    assert_eq!(nearest.sources_of(0), ENDS);
}

#[test]
fn selecting_keeps_order_and_repeats() {
    let (query, full) = (Query::new(&[]).targets(&ENDS), [5u16, 6, 7]);
    assert_eq!(query.select(&full, &mut [0; 4]), Ok(&[7, 5, 7][..]));
    assert_eq!(Query::new(&[]).select(&full, &mut []), Ok(&full[..]));

    let unknown = Error::UnknownVertex { vertex: VertexId(2), vertex_count: 2 };
    assert_eq!((query.check(3), query.check(2)), (Ok(()), Err(unknown)));
    assert_eq!(query.select(&full[..2], &mut [0; 3]), Err(unknown));
    let short = Error::TooSmall { buffer: Buffer::Results, needed: 3, capacity: 2 };
    assert_eq!(query.select(&full, &mut [0; 2]), Err(short));
}

#[test]
fn a_dense_block_shares_its_words_among_its_rows() {
    let words = [0, 1, 2, 65_535, 65_534, 5u16];
    let mut block = DenseBlock::new(10, 2, &words, None);
    assert_eq!((block.row_count(), block.index(1)), (2, 11));
    assert_eq!(block.row(1), Row::new(&words[3..], None));
    assert_eq!((block.summary(0).total, block.summary(1).saturated), (3, 1));
    let mut reached = Vec::new();
    block.for_each_reached(1, &mut |column, word| reached.push((column, word)));
    assert_eq!(reached, [(1, 65_534), (2, 5)]);

    assert_eq!(block.row(usize::MAX).words(), []);
    assert_eq!(DenseBlock::new(0, 0, &words, None).row(0).words(), []);
    assert_eq!(DenseBlock::new(0, 3, &[], Some(4u16)).row(2), Row::new(&[], Some(4)));
}

#[test]
fn for_each_row_asks_for_order_and_stops_in_mid_block() {
    let mut seen = Vec::new();
    let mut sink = for_each_row(|index, row| {
        seen.push((index, row.words()[0]));
        if index == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!((sink.window(), sink.is_cancelled()), (NonZeroUsize::new(1), false));
    assert!(sink.accept(&mut DenseBlock::new(4, 3, &[7u16, 8, 9], None)).is_break());
    drop(sink);
    assert_eq!(seen, [(4, 7), (5, 8)]);
}

#[test]
fn a_core_error_has_the_kind_that_tells_whether_another_back_end_could_help() {
    let errors = [
        Error::UnknownVertex { vertex: VertexId(2), vertex_count: 2 },
        Error::TooSmall { buffer: Buffer::Costs, needed: 2, capacity: 1 },
        Error::TooManyIds,
        Flaw::Unsettled.into(),
    ];
    let kinds = [FaultKind::Invalid, FaultKind::Capacity, FaultKind::Capacity, FaultKind::BadReply];
    assert_eq!(errors.map(|error| error.kind()), kinds);
}
