//! Has the checker of hierarchies judge what was prepared for a solver's graph.

use minplus_hierarchy::Team;
use minplus_hierarchy::compact::Map;
use minplus_hierarchy::verify::{self, Defect, Refusal};

use super::{Solver, SolverError};
use crate::VertexId;

impl Solver {
    /// What is wrong with a compact image of what [`map`](Self::map) gave, if anything.
    pub(crate) fn check_image(
        &self,
        image: &[u8],
        map: Map<'_>,
    ) -> Result<Option<Defect>, SolverError> {
        self.certify(|team| verify::check_image(image, map, team))
    }

    /// What is wrong for this graph with the hierarchy of another that has the same edges.
    pub(crate) fn check_hierarchy_of(&self, other: &Self) -> Result<Option<Defect>, SolverError> {
        let (own, other) = (&*self.graph, &*other.graph);
        self.certify(|team| {
            let records = verify::records_of_index(&other.index, other.arcs(), other.ids(), team)?;
            records.map_or(Ok(()), |records| verify::check(&records, own.arcs(), own.ids(), team))
        })
    }

    /// The user's vertex for one that a defect names.
    pub(crate) fn join(&self, vertex: VertexId) -> VertexId {
        self.graph.split().join(vertex)
    }

    fn certify(
        &self,
        check: impl FnOnce(Team<'_>) -> Result<(), Refusal>,
    ) -> Result<Option<Defect>, SolverError> {
        match check(self.hardware.team(&|| self.monitor.is_cancelled())) {
            Ok(()) => Ok(None),
            Err(Refusal::Wrong(defect)) => Ok(Some(defect)),
            Err(Refusal::Halt(halt)) => Err(self.halted(halt, "checking the image")),
        }
    }
}
