//! A trip table, loaded onto the edges of its paths: an all-or-nothing assignment.

use crate::{EdgeId, Solver, SolverError, Trips, VertexId};

/// How much of some [`Trips`] takes each edge, in their unit.
///
/// # Panics
/// Its methods do if there is no such edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flows {
    /// Forward and back.
    pub(super) ways: Vec<[u64; 2]>,
    pub(super) unassigned: Unassigned,
}

/// The trips that have no path, or none within the cutoff. Those of amount 0 do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unassigned {
    /// How many of the given amounts they are.
    pub pairs: usize,
    /// The sum of those.
    pub amount: u64,
    /// The source and the target of the first.
    pub first: Option<(VertexId, VertexId)>,
}

impl Flows {
    /// The number of edges, closed ones too. One that goes both ways counts once.
    pub fn edge_count(&self) -> usize {
        self.ways.len()
    }

    /// The flow on an edge, both ways together.
    pub fn on(&self, edge: EdgeId) -> u64 {
        self.forward(edge) + self.back(edge)
    }

    /// The flow from an edge's tail to its head. On a reversed solver that way is reversed too.
    pub fn forward(&self, edge: EdgeId) -> u64 {
        self.ways[edge.index()][0]
    }

    /// The flow on its way back, which is 0 if it has none.
    pub fn back(&self, edge: EdgeId) -> u64 {
        self.ways[edge.index()][1]
    }

    /// What could not be loaded.
    pub fn unassigned(&self) -> Unassigned {
        self.unassigned
    }
}

impl Solver {
    /// Loads each trip onto its [`path`](Self::path). So the sum of flow × weight over the edges is
    /// exactly that of amount × cost over the trips.
    ///
    /// ```
    /// use minplus::{EdgeId, Solver, Trips, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let places = [0, 1, 2].map(VertexId);
    /// let flows = solver.flows(&Trips::matrix(&places[..2], &places, &[0, 10, 20, 5, 0, 1]))?;
    /// assert_eq!([0, 1, 2].map(|edge| flows.on(EdgeId(edge))), [30, 21, 0]);
    /// assert_eq!(flows.unassigned().amount, 5);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::TooManyTrips`], [`SolverError::Invalid`] unless there is one amount for each
    /// trip, or those of [any query](Self#errors).
    pub fn flows(&mut self, trips: &Trips<'_>) -> Result<Flows, SolverError> {
        trips.check(self.vertex_count())?;
        self.load(trips)
    }
}
