//! The core and the HAL do all their work under a counting allocator.

use std::hint::black_box;
use std::io::Write;
use std::ops::ControlFlow;

use allocation_counter::measure;
use minplus_core::{
    AllPairs, Checker, EdgeId, EdgeSet, Error, GraphBuf, KernelSearch, QueueSearch, QueueSlot,
    Recovery, Search, Stop, VertexId, nearest_sources,
};
use minplus_hal::{CpuLoop, Dispatcher, Query, RoundLoop, for_each_row};

const N: usize = 40;

fn sum_of_rows(mut dispatcher: impl Dispatcher<u16, Error = Error>) -> Result<u128, Error> {
    let (mut sum, ends) = (0, [VertexId(0), VertexId(5)]);
    let mut sink = for_each_row(|_, row| {
        sum += row.summary().total;
        ControlFlow::Continue(())
    });
    dispatcher.dispatch(&Query::new(&ends).targets(&ends).cutoff(100), &mut sink)?;
    drop(sink);
    Ok(sum)
}

/// On a ring of edges of weight 2, with a short cut that is closed.
fn use_everything() -> Result<(), Error> {
    let mut map = GraphBuf::<u8, N, 64>::from_edges(N - 1, &[(0, 5, 9)])?;
    map.add_vertex()?;
    for tail in (0..N as u32).rev() {
        map.add_edge(VertexId(tail), VertexId((tail + 1) % N as u32), 2)?;
    }
    map.set_weight(EdgeId(0), 1)?;
    let mut closed = EdgeSet::new([0; 2]);
    closed.insert(EdgeId(0))?;
    let (graph, home, dock) = (map.graph().without(&closed), [VertexId(0)], VertexId(5));

    let (mut costs, mut queue) = ([0u16; N], [QueueSlot::<u16>::EMPTY; N]);
    let (mut stack, mut marks, mut nearest) = ([0; N], [false; N], [None; N]);
    let mut search = QueueSearch::new(graph, &mut costs, &mut queue)?;
    search.start(&home, Stop::at_target(dock))?;
    while search.advance(3).is_pending() {}
    let row = search.finish();
    Checker::new(graph, row, &home, &mut stack, &mut marks)?.finish()?;
    nearest_sources(graph, row, &home, &mut stack, &mut nearest)?;
    let path = Recovery::new(graph, row, home[0], dock, &mut stack, &mut marks)?.finish()?;
    assert_eq!((path.cost(), path.vertices().count(), nearest[5]), (10, 6, Some(home[0])));
    assert_eq!(AllPairs::new(&mut search, &home, &mut [0; N])?.finish()[5], 10);

    let refusal = search.start(&[VertexId(99)], Stop::NEVER).unwrap_err();
    write!(&mut [0u8; 80][..], "{refusal}").unwrap();
    assert_eq!(sum_of_rows(CpuLoop::new(search, &mut [0; 2]))?, 80);
    let mut updating = [0; N];
    let kernels = KernelSearch::new(graph, &mut marks, &mut costs, &mut updating)?;
    assert_eq!(sum_of_rows(RoundLoop::new(kernels, &mut [0; N + 2])?)?, 80);
    Ok(())
}

#[test]
fn nothing_allocates() {
    assert_eq!(measure(|| drop(black_box(Box::new(1)))).count_total, 1, "the counter counts");
    assert_eq!(measure(|| use_everything().unwrap()).count_total, 0);
}
