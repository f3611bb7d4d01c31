//! What the conformance suite cannot ask of the two loops: short memory, failing kernels, and
//! cancellation inside a row.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use minplus_conformance::Sample;
use minplus_core::{Buffer, Error, Flaw, Graph, KernelSearch, QueueSearch, QueueSlot, VertexId};
use minplus_hal::{
    Block, CpuLoop, Dispatcher, Kernels, Outcome, Query, RoundLoop, SharedSink, for_each_row,
};

const HOME: [VertexId; 1] = [VertexId(0)];

fn words_of(
    dispatcher: &mut dyn Dispatcher<u16, Error = Error>,
    query: Query<'_, u16>,
) -> Result<Vec<u16>, Error> {
    let mut words = Vec::new();
    let mut collect = for_each_row(|_, row| {
        words.extend(row.words());
        ControlFlow::Continue(())
    });
    assert_eq!(dispatcher.dispatch(&query, &mut collect)?, Outcome::Complete);
    drop(collect);
    Ok(words)
}

/// Lends both loops, on a chain of unit edges, with room for one target.
fn with_each_loop(n: usize, test: impl Fn(&mut dyn Dispatcher<u16, Error = Error>)) {
    let edges = (1..n as u32).map(|head| (head - 1, head, 1)).collect();
    let arrays = Sample { vertex_count: n, edges }.arrays::<u8>();
    let (mut costs, mut queue) = (vec![0; n], vec![QueueSlot::<u16>::EMPTY; n]);
    let search = QueueSearch::new(arrays.graph(), &mut costs, &mut queue).unwrap();
    test(&mut CpuLoop::new(search, &mut [0]));
    let (mut mask, mut updating) = (vec![false; n], vec![0; n]);
    let kernels = KernelSearch::new(arrays.graph(), &mut mask, &mut costs, &mut updating).unwrap();
    test(&mut RoundLoop::new(kernels, &mut vec![0; n + 1]).unwrap());
}

#[test]
fn too_many_targets_are_refused_and_the_next_query_works() {
    with_each_loop(3, |dispatcher| {
        let targets = [VertexId(2), VertexId(1)];
        let short = Error::TooSmall { buffer: Buffer::Results, needed: 2, capacity: 1 };
        assert_eq!(words_of(dispatcher, Query::new(&HOME).targets(&targets)), Err(short));
        assert_eq!(words_of(dispatcher, Query::new(&HOME).targets(&targets[..1])), Ok(vec![2]));
    });
}

/// Gives up at the second time of asking.
struct Impatient(AtomicUsize);

impl SharedSink<u16> for Impatient {
    fn accept(&self, _: &mut dyn Block<u16>) -> ControlFlow<()> {
        panic!("the row was finished")
    }

    fn is_cancelled(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) > 0
    }
}

#[test]
fn a_long_row_can_be_cancelled_part_way() {
    with_each_loop(20_000, |dispatcher| {
        let outcome =
            dispatcher.dispatch_shared(&Query::new(&HOME), &Impatient(AtomicUsize::new(0)));
        assert_eq!(outcome, Ok(Outcome::Cancelled));
        let end = [VertexId(19_999)];
        assert_eq!(
            words_of(dispatcher, Query::new(&[VertexId(19_997)]).targets(&end)),
            Ok(vec![2])
        );
    });
}

/// The core's kernels, but for one call that fails after doing its work.
struct Flaky<'a> {
    inner: KernelSearch<'a, u8, u16>,
    calls_to_failure: isize,
    never_settles: bool,
}

impl Flaky<'_> {
    fn count_down<T>(&mut self, result: Result<T, Error>) -> Result<T, Error> {
        self.calls_to_failure -= 1;
        if self.calls_to_failure == 0 { Err(Error::TooManyIds) } else { result }
    }
}

impl Kernels<u16> for Flaky<'_> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.inner.vertex_count()
    }

    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Error> {
        let result = self.inner.reset(sources);
        self.count_down(result)
    }

    fn relax(&mut self) -> Result<(), Error> {
        self.inner.relax();
        self.count_down(Ok(()))
    }

    fn commit(&mut self) -> Result<bool, Error> {
        let goes_on = self.inner.commit() || self.never_settles;
        self.count_down(Ok(goes_on))
    }

    fn read_costs(&mut self, costs: &mut [u16]) -> Result<(), Error> {
        let result = self.inner.read_costs(costs);
        self.count_down(result)
    }
}

/// Two queries in turn, on a chain that takes a round for each vertex.
fn ask_twice(
    calls_to_failure: isize,
    never_settles: bool,
    room: usize,
) -> Result<[Result<Vec<u16>, Error>; 2], Error> {
    let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[1, 1])?;
    let (mut mask, mut costs, mut updating, mut memory) =
        ([false; 3], [0; 3], [0; 3], vec![0; room]);
    let inner = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
    let mut rounds = RoundLoop::new(Flaky { inner, calls_to_failure, never_settles }, &mut memory)?;
    assert_eq!(rounds.kernels().calls_to_failure, calls_to_failure);
    Ok([(); 2].map(|()| words_of(&mut rounds, Query::new(&HOME))))
}

#[test]
fn a_failure_at_any_call_is_an_error_and_the_next_query_works() {
    // A reset, three rounds of two kernels, and a read.
    for call in 1..=8 {
        assert_eq!(ask_twice(call, false, 3), Ok([Err(Error::TooManyIds), Ok(vec![0, 1, 2])]));
    }
    assert_eq!(ask_twice(9, false, 3), Ok([Ok(vec![0, 1, 2]), Err(Error::TooManyIds)]));
}

#[test]
fn kernels_that_never_settle_are_an_error_and_not_a_hang() {
    assert_eq!(ask_twice(0, true, 3), Ok([(); 2].map(|()| Err(Flaw::Unsettled.into()))));
}

#[test]
fn the_round_loop_needs_room_for_a_row() {
    let short = Error::TooSmall { buffer: Buffer::Costs, needed: 3, capacity: 2 };
    assert_eq!(ask_twice(0, false, 2), Err(short));
}
