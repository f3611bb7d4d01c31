//! The trait that every back end implements.

use minplus_core::{Cost, Error};

use crate::{Query, SharedSink, Sink};

/// Answers queries on the graph that it was made with, by any method it likes.
///
/// Every dispatcher gives the same bits for the same query. It offers each row exactly once, and
/// never a row that it is not sure of. After an error or a cancellation the next query works.
pub trait Dispatcher<C: Cost> {
    /// What can go wrong.
    type Error: Fault;

    /// The number of vertices in the graph.
    fn vertex_count(&self) -> usize;

    /// Hands the query's rows to `sink`.
    ///
    /// # Errors
    /// A query that names an unknown vertex is refused before any row. Other errors are the back
    /// end's own, and the rows accepted before one are right.
    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error>;

    /// Hands the query's rows to `sink`, from as many threads at once as the back end has.
    ///
    /// # Errors
    /// As [`dispatch`](Self::dispatch).
    fn dispatch_shared(
        &mut self,
        query: &Query<'_, C>,
        mut sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Self::Error> {
        self.dispatch(query, &mut sink)
    }
}

impl<C: Cost, D: Dispatcher<C> + ?Sized> Dispatcher<C> for &mut D {
    type Error = D::Error;

    fn vertex_count(&self) -> usize {
        D::vertex_count(self)
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error> {
        D::dispatch(self, query, sink)
    }

    fn dispatch_shared(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Self::Error> {
        D::dispatch_shared(self, query, sink)
    }
}

/// How a query ended, when nothing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Outcome {
    /// The sink accepted every row.
    Complete,
    /// The sink broke off or was cancelled.
    Cancelled,
}

/// A back end's error. It keeps its own detail, and its kind lets generic code retry, fall back
/// or stop.
pub trait Fault: core::error::Error + From<Error> {
    /// What sort of error it is.
    fn kind(&self) -> FaultKind;
}

/// The sorts of [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FaultKind {
    /// The query or the graph is wrong, and would be on any back end.
    Invalid,
    /// It does not fit this back end's memory or limits.
    Capacity,
    /// There is no such device, or there no longer is.
    Unavailable,
    /// The link to the device failed.
    Link,
    /// The device took too long.
    Timeout,
    /// The device's answer is malformed or wrong.
    BadReply,
    /// None of these.
    Other,
}

impl Fault for Error {
    fn kind(&self) -> FaultKind {
        match self {
            Self::TooSmall { .. } | Self::TooManyIds => FaultKind::Capacity,
            Self::WrongRow(_) => FaultKind::BadReply,
            _ => FaultKind::Invalid,
        }
    }
}
