//! A back end for an imagined board that streams the whole edge list past its memory in each
//! round, as a small FPGA would. It has only the two kernels. See docs/back-ends.md.
#![no_std]

use core::fmt;

use minplus::{Cost, Fault, FaultKind, Graph, Kernels, VertexId, Weight};

/// One word of the board's memory, which has one for each vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell<C> {
    is_masked: bool,
    cost: C,
    updating: C,
}

/// The board's driver.
#[derive(Debug)]
pub struct Streamer<'a, W, C> {
    graph: Graph<'a, W>,
    cells: &'a mut [Cell<C>],
}

impl<'a, W: Weight, C: Cost> Streamer<'a, W, C> {
    /// Binds `graph` to a board with this memory.
    ///
    /// # Errors
    /// [`Error::BoardTooSmall`].
    pub fn new(graph: Graph<'a, W>, cells: &'a mut [Cell<C>]) -> Result<Self, Error> {
        let needed = graph.vertex_count();
        Ok(Self { graph, cells: cells.get_mut(..needed).ok_or(Error::BoardTooSmall { needed })? })
    }
}

impl<W: Weight, C: Cost> Kernels<C> for Streamer<'_, W, C> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.cells.len()
    }

    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Error> {
        let cell = |is_masked, cost| Cell { is_masked, cost, updating: cost };
        self.cells.fill(cell(false, C::UNREACHABLE));
        for source in sources {
            source.check(self.cells.len())?;
            self.cells[source.index()] = cell(true, C::ZERO);
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<(), Error> {
        for edge in self.graph.edges() {
            let (tail, head) = (self.cells[edge.tail.index()], &mut self.cells[edge.head.index()]);
            if tail.is_masked {
                head.updating = head.updating.min(tail.cost.extend(edge.weight));
            }
        }
        self.cells.iter_mut().for_each(|cell| cell.is_masked = false);
        Ok(())
    }

    fn commit(&mut self) -> Result<bool, Error> {
        for cell in self.cells.iter_mut() {
            cell.is_masked = cell.updating < cell.cost;
            cell.cost = cell.updating;
        }
        Ok(self.cells.iter().any(|cell| cell.is_masked))
    }

    fn read_costs(&mut self, costs: &mut [C]) -> Result<(), Error> {
        costs.iter_mut().zip(&*self.cells).for_each(|(cost, cell)| *cost = cell.cost);
        Ok(())
    }
}

/// What can go wrong with the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// What could go wrong on any back end.
    Core(minplus::Error),
    /// The graph does not fit.
    BoardTooSmall {
        /// How many cells it takes.
        needed: usize,
    },
}

impl From<minplus::Error> for Error {
    fn from(error: minplus::Error) -> Self {
        Self::Core(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Core(error) => error.fmt(f),
            Self::BoardTooSmall { needed } => write!(f, "the board needs {needed} cells"),
        }
    }
}

impl core::error::Error for Error {}

impl Fault for Error {
    fn kind(&self) -> FaultKind {
        match self {
            Self::Core(error) => error.kind(),
            Self::BoardTooSmall { .. } => FaultKind::Capacity,
        }
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/back-ends.md")]
struct BackEndsPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/firmware.md")]
struct FirmwarePage;
