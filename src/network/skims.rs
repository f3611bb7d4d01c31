//! Costs, with the file's other columns summed along their paths, written in bounded memory.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_formats::write::{SkimWriter, Spelling};
use minplus_formats::{Attributes, Scale};
use minplus_host::memory;

use super::error::Namer;
use super::paths::in_parts;
use super::{Network, NetworkError};
use crate::{Cost, EdgeId, Query, SkimRow, SolverError, VertexId};

/// The columns to sum.
struct Along<'a> {
    /// The name and the scale of each.
    headings: Vec<(&'a str, Scale)>,
    /// For the cost and then for each sum, its list of values. The weights' own column needs none.
    lists: Vec<Option<usize>>,
    values: Vec<Vec<u64>>,
}

impl Network {
    /// Writes CSV of `source,target,cost` and the sum of each of these [columns](Self::column)
    /// along the path, as it is made and in bounded memory. `out` needs no buffering.
    ///
    /// A sum is `inf` if there is no path. A pair that is not within the cutoff is left out.
    ///
    /// ```
    /// use minplus::formats::{ReadOptions, read};
    /// use minplus::{Network, Query, Solver};
    ///
    /// let mut options = ReadOptions::default();
    /// options.needed_columns = vec!["toll".into()];
    /// let file = "from,to,minutes,toll\nDepot,Mill,2,0.1\nMill,Quay,3,0.7\n";
    /// let edges = read(file.as_bytes(), "roads.csv", &options)?;
    /// let (mut network, mut csv) = (Network::new(edges, Solver::builder())?, Vec::new());
    ///
    /// let (depot, quay) = ([network.vertex("Depot")?], [network.vertex("Quay")?]);
    /// network.write_skims(&Query::new(&depot).targets(&quay), &["toll"], &mut csv)?;
    /// assert_eq!(csv, b"source,target,cost,toll\nDepot,Quay,5,0.8\n");
    /// # Ok::<(), minplus::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// That of [`column`](Self::column), the solver's, or [`NetworkError::Write`]. Part of the
    /// answer may have been written.
    pub fn write_skims(
        &mut self,
        query: &Query<'_, u64>,
        along: &[&str],
        out: impl Write + Send,
    ) -> Result<(), NetworkError> {
        self.check(query)?;
        let Self { solver, ids, attributes, namer, .. } = self;
        let along = Along::new(along, attributes, self.scale)?;
        let spelling = Spelling::new(ids, self.scale).raw_ids(self.raw_ids);
        let columns = 0..query.column_count(ids.len());
        let target = |column| query.targets.map_or(VertexId(column as u32), |all| all[column]);
        let writer = SkimWriter::new(spelling, &along.headings, columns.clone().map(target), out)?;

        let failure = OnceLock::new();
        let accept = |row: SkimRow<'_>| {
            let plane = |list: &Option<usize>| list.map_or(row.costs().words(), |it| row.along(it));
            let planes = Vec::from_iter(along.lists.iter().map(plane));
            let number = |column: usize, at: usize| planes[at][column];
            let source = (!query.nearest).then(|| query.sources[row.index()]);
            let written = match query.cutoff {
                Some(_) => writer.put(row.index(), source, row.reached(), number),
                None => writer.put(row.index(), source, columns.clone(), number),
            };
            if let Err(error) = written {
                failure.get_or_init(|| error);
            }
            if failure.get().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let values = Vec::from_iter(along.values.iter().map(Vec::as_slice));
        let streamed = solver.stream_skims(query, &values, writer.window(query.sources), accept);
        streamed.map_err(|error| along.error(error, namer))?;
        failure.into_inner().map_or(Ok(()), Err)?;
        Ok(writer.finish(query.row_count())?)
    }

    /// As [`write_skims`](Self::write_skims), with a line for each `(source, target)` pair. One
    /// with no source, as [`Nearest`](crate::Nearest) may give, has no path.
    ///
    /// # Errors
    /// Likewise.
    pub fn write_pair_skims(
        &mut self,
        pairs: &[(Option<VertexId>, VertexId)],
        along: &[&str],
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let Self { solver, ids, attributes, namer, .. } = self;
        let along = Along::new(along, attributes, self.scale)?;
        let spelling = Spelling::new(ids, self.scale).raw_ids(self.raw_ids);
        let ends = pairs.iter().map(|&(source, target)| (source.unwrap_or(target), target));
        let ends = memory::collect(ends)?;
        let mut vertices = ends.iter().flat_map(|&(source, target)| [source, target]);
        vertices.try_for_each(|it| it.check(ids.len())).map_err(|it| namer.error(it.into()))?;
        let writer = SkimWriter::new(spelling, &along.headings, ends.iter().map(|it| it.1), out)?;

        let mut numbers = vec![0; along.lists.len()];
        in_parts(solver, namer, &ends, |index, paths, at| {
            let (source, target) = pairs[index];
            for (number, &list) in numbers.iter_mut().zip(&along.lists) {
                *number = match (source.and(paths.cost(at)), list) {
                    (None, _) => u64::UNREACHABLE,
                    (Some(cost), None) => cost,
                    (Some(_), Some(list)) => {
                        sum(&along.values[list], paths.edges(at)).ok_or_else(|| {
                            along.error(SolverError::SkimOverflow { list, source, target }, namer)
                        })?
                    }
                };
            }
            Ok(writer.put(index, source, index..index + 1, |_, at| numbers[at])?)
        })?;
        Ok(writer.finish(pairs.len())?)
    }
}

/// As a skim has it. `None` if it is finite and does not fit 64 bits.
fn sum(values: &[u64], edges: impl Iterator<Item = EdgeId>) -> Option<u64> {
    let mut total = 0_u64;
    for edge in edges {
        match values[edge.index()] {
            u64::UNREACHABLE => return Some(u64::UNREACHABLE),
            value => total = total.saturating_add(value),
        }
    }
    (total < u64::SATURATED).then_some(total)
}

impl<'a> Along<'a> {
    /// A column that is given by its position is headed by its name, if it has one.
    fn new(
        given: &[&'a str],
        attributes: &'a Attributes,
        weights: Scale,
    ) -> Result<Self, NetworkError> {
        let mut this = Self { headings: Vec::new(), lists: vec![None], values: Vec::new() };
        for &given in given {
            let column = attributes.column(given)?;
            let name = column.map_or(attributes.weight_column(), |column| column.name());
            let name = name.filter(|_| given.parse::<usize>().is_ok()).unwrap_or(given);
            this.headings.push((name, column.map_or(weights, |column| column.scale())));
            this.lists.push(column.map(|_| this.values.len()));
            this.values.extend(column.map(|column| column.words()).transpose()?);
        }
        Ok(this)
    }

    /// Names the column of a sum that is too large.
    fn error(&self, error: SolverError, namer: &Namer) -> NetworkError {
        let SolverError::SkimOverflow { list, .. } = error else { return namer.error(error) };
        let mut named = self.headings.iter().zip(&self.lists[1..]);
        let name = named.find(|(_, it)| **it == Some(list)).map_or("", |(heading, _)| heading.0);
        let message = format!("in the column {name:?}, {}", error.describe(&*namer.0));
        NetworkError::Solver { error, message }
    }
}
