//! A solver's graph as a compact image.

use minplus_hierarchy::compact::{self, Map, TooLarge};
use minplus_host::handover::Failure;

use super::{Solver, SolverError};
use crate::Error;

impl Solver {
    /// The graph, with no scale, names or places.
    pub(crate) fn map(&self) -> Map<'_> {
        let graph = &*self.graph;
        let (split, id_count) = (graph.split(), graph.shape.id_count);
        let map = Map::new(graph.arcs(), graph.ids(), id_count, split.started());
        Map { approached: split.approached(), ..map }
    }

    /// The image of what [`map`](Self::map) gave. It orders the graph unless it is to be plain.
    pub(crate) fn compact(&self, map: Map<'_>, is_plain: bool) -> Result<Vec<u8>, SolverError> {
        let (graph, is_cancelled) = (&*self.graph, || self.monitor.is_cancelled());
        let team = self.hardware.team(&is_cancelled);
        compact::image(map, (!is_plain).then_some(&graph.index), team).map_err(|failure| {
            match failure {
                Failure::Own(TooLarge) => Error::TooManyIds.into(),
                Failure::Halt(halt) => self.halted(halt, "the compact image"),
            }
        })
    }
}
