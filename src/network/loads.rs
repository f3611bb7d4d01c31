//! What lies on each edge or vertex, written as CSV or GeoJSON: flows and betweenness.

use std::io::Write;

use minplus_formats::Scale;
use minplus_formats::write::TextFormat;
use minplus_host::turns::Way;

use super::{Network, NetworkError};
use crate::{Betweenness, Buffer, EdgeId, Error, Flows};

impl Network {
    /// Writes `edge,source,target,flow`: a line for each edge, closed ones too, and another for its
    /// way back if it has one. Edges count from 1. `scale` is that of the trips' amounts. In GeoJSON each
    /// line is a feature.
    ///
    /// ```
    /// use minplus::formats::{Input, ReadOptions, read_trips, write::TextFormat};
    ///
    /// let (mut town, mut csv) = (minplus::Network::open("examples/town.csv")?, Vec::new());
    /// let file = Input::open("examples/demand.csv")?;
    /// let table = read_trips(file, town.ids(), &ReadOptions::default())?;
    /// let trips = minplus::Trips::list(table.pairs(), table.amounts());
    /// let flows = town.solve(|solver| solver.flows(&trips))?;
    /// town.write_flows(&flows, table.scale(), TextFormat::Csv, &mut csv)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\n3,Depot,Mill,150.5\n"));
    /// # Ok::<(), minplus::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// [`NetworkError::Write`], or [`NetworkError::Solver`] if the flows are those of another graph.
    pub fn write_flows(
        &self,
        flows: &Flows,
        scale: Scale,
        format: TextFormat,
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let places = format.places(self.coordinates())?;
        self.expect(self.edge_count(), flows.edge_count())?;
        let lines = self.listed()?.into_iter().zip((0..).map(EdgeId)).flat_map(|(edge, id)| {
            let [there, back] = [false, true].map(|is_back| Way { edge: id, is_back });
            let back = edge.has_way_back.then(|| ((back, edge.head, edge.tail), flows.back(id)));
            std::iter::once(((there, edge.tail, edge.head), flows.forward(id))).chain(back)
        });
        let lines = lines.map(|(way, flow)| (way, scale.format(flow)));
        Ok(self.spelling().write_by_edge("flow", lines, places, out)?)
    }

    /// Writes `vertex,betweenness`.
    ///
    /// # Errors
    /// As [`write_flows`](Self::write_flows).
    pub fn write_betweenness(
        &self,
        betweenness: &Betweenness,
        format: TextFormat,
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let places = format.places(self.coordinates())?;
        self.expect(self.ids.len(), betweenness.vertices().len())?;
        Ok(self.spelling().write_by_vertex("betweenness", betweenness.vertices(), places, out)?)
    }

    /// Writes `edge,source,target,betweenness`, with both ways of an edge on one line.
    ///
    /// # Errors
    /// As [`write_flows`](Self::write_flows).
    pub fn write_edge_betweenness(
        &self,
        betweenness: &Betweenness,
        format: TextFormat,
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let places = format.places(self.coordinates())?;
        self.expect(self.edge_count(), betweenness.edges().len())?;
        let edges = self.listed()?.into_iter().zip(betweenness.edges()).zip((0..).map(EdgeId));
        let lines = edges.map(|((edge, share), id)| {
            ((Way { edge: id, is_back: false }, edge.tail, edge.head), share)
        });
        Ok(self.spelling().write_by_edge("betweenness", lines, places, out)?)
    }

    fn expect(&self, expected: usize, found: usize) -> Result<(), NetworkError> {
        if found == expected {
            return Ok(());
        }
        let error = Error::WrongLength { buffer: Buffer::Costs, expected, found }.into();
        let message = format!("the answer has {found} numbers, but this network needs {expected}");
        Err(NetworkError::Solver { error, message })
    }
}
