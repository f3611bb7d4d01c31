//! New weights, in the user's own numbers, and closed edges.

use minplus_formats::{NewWeights, Number};

use super::{Network, NetworkError};
use crate::{EdgeId, Solver, SolverError};

impl Network {
    /// A network of the same edges with these weights, by position. They are scaled as by
    /// [`EdgeList::new`](minplus_formats::EdgeList::new), so it has a scale of its own. Infinity
    /// closes an edge, and any other weight opens it. An edge that goes both ways takes its weight
    /// for both, with a [notice](Self::notices) if it had one for each. Turn penalties stay the numbers that they were.
    ///
    /// It shares all that [`Solver::with_weights`] does. This network carries on as it was.
    ///
    /// ```
    /// let town = minplus::Network::open("examples/town.csv")?;
    /// let mut by_hops = town.with_weights(&vec![0.5; town.edge_count()])?;
    /// let (depot, quay) = (town.vertex("Depot")?, town.vertex("Quay")?);
    /// let path = by_hops.solve(|solver| solver.path(depot, quay))?.expect("there is a road");
    /// assert_eq!(by_hops.scale().format(path.cost()), "1.5");
    /// # Ok::<(), minplus::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// [`NetworkError::Read`] unless there is a weight for each edge, or if that of an
    /// [edge](minplus_formats::ReadError::edge) is negative or NaN. Or as [`Solver::with_weights`].
    pub fn with_weights<W: Number>(&self, weights: &[W]) -> Result<Self, NetworkError> {
        self.weighed(weights, None)
    }

    /// As [`with_weights`](Self::with_weights), with a weight of its own for each way back, from an
    /// edge's [head to its tail](minplus_formats::ListedEdge). An edge that goes one way stays so,
    /// with a notice if its entry in `reverse_weights` is finite.
    ///
    /// # Errors
    /// Likewise.
    pub fn with_weights_each_way<W: Number>(
        &self,
        weights: &[W],
        reverse_weights: &[W],
    ) -> Result<Self, NetworkError> {
        self.weighed(weights, Some(reverse_weights))
    }

    /// A network with the edges at these positions closed, both ways, and the others as they are.
    ///
    /// # Errors
    /// As [`Solver::without`].
    pub fn without(&self, edges: &[EdgeId]) -> Result<Self, NetworkError> {
        self.derive(self.solver.without(edges))
    }

    fn weighed<W: Number>(&self, weights: &[W], back: Option<&[W]>) -> Result<Self, NetworkError> {
        let weights = NewWeights::new(weights, back, self.edge_count(), self.ids.len())?;
        let listed =
            (self.has_reverse_weights || back.is_some()).then(|| self.listed()).transpose()?;
        let of_ways = listed.and_then(|listed| weights.notice_of_ways(listed.into_iter()));
        let turns = self.attributes.turns();
        let penalties = turns.map(|it| it.beside(weights.iter(), weights.scale())).transpose()?;
        let (scale, factor) =
            penalties.as_ref().map_or((weights.scale(), 1), |it| (it.scale, it.factor));
        let solver = self.solver.reweighted(
            |way, _| Some(weights.get(way.edge, way.is_back)? * factor),
            penalties.as_ref().map(|penalties| penalties.units.as_slice()),
        );
        Ok(Self {
            scale,
            attributes: self.attributes.reweighted(),
            has_reverse_weights: back.is_some(),
            notices: [weights.notice, of_ways, penalties.and_then(|it| it.notice)]
                .into_iter()
                .flatten()
                .collect(),
            ..self.derive(solver)?
        })
    }

    /// This network, with a solver for other weights.
    fn derive(&self, solver: Result<Solver, SolverError>) -> Result<Self, NetworkError> {
        Ok(Self {
            solver: solver.map_err(|error| self.namer.error(error))?,
            ids: self.ids.clone(),
            scale: self.scale,
            attributes: self.attributes.clone(),
            notices: Vec::new(),
            has_reverse_weights: self.has_reverse_weights,
            raw_ids: self.raw_ids,
            namer: self.namer.clone(),
            snapper: self.snapper.clone(),
            #[cfg(feature = "zarr")]
            fingerprint: Default::default(),
        })
    }
}
