//! Costs, with the file's other columns summed along their paths, written in bounded memory.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock};

use minplus_formats::write::{SkimWriter, Spelling};
use minplus_formats::{Attributes, Scale};
use minplus_host::memory;
use minplus_host::request::target_of;
use minplus_host::threads::lock;

use super::error::Namer;
use super::paths::in_parts;
use super::points::at_vertices;
use super::{Network, NetworkError};
use crate::{Cost, OwnedPath, Query, SkimRow, Solver, SolverError, VertexId};

/// A row of sums takes about as long as one path for every so many vertices of the graph.
const VERTICES_PER_PATH: usize = 1024;

type Pair = (Option<VertexId>, VertexId);

/// The columns to sum.
struct Along<'a> {
    /// The name and the scale of each.
    headings: Vec<(&'a str, Scale)>,
    /// For the cost and then for each sum, its list of values. The weights' own column needs none.
    lists: Vec<Option<usize>>,
    values: Vec<Vec<u64>>,
}

impl Network {
    /// The sum of a [column](Self::column) along one of this network's paths, such as the `"length"` of a
    /// map's roads. It is the float nearest to the exact sum.
    ///
    /// # Errors
    /// That of [`column`](Self::column), or [`SolverError::SkimOverflow`].
    pub fn along(&self, path: &OwnedPath, name: &str) -> Result<f64, NetworkError> {
        let Some(column) = self.column(name)? else { return Ok(self.scale.to_f64(path.cost())) };
        let values = path.edges().map(|edge| column.get(edge).unwrap_or(u64::UNREACHABLE));
        match sum(values) {
            Some(u64::UNREACHABLE) => Ok(f64::INFINITY),
            Some(total) => Ok(column.scale().to_f64(total)),
            None => {
                let (source, target) = (path.vertices().next(), path.hops().last());
                let target = target.expect("a sum has overflowed").vertex;
                Err(self.namer.error(SolverError::SkimOverflow { list: 0, source, target }))
            }
        }
    }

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
        let target = |column| target_of(query, column);
        let writer = SkimWriter::new(spelling, &along.headings, columns.clone().map(target), out)?;

        let failure = OnceLock::new();
        let accept = |row: SkimRow<'_>| {
            let planes = along.planes(row);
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
        let (values, window) = (along.slices(), writer.window(query.sources));
        at_vertices(ids, query, |query| {
            let streamed = solver.stream_skims(query, &values, window, accept);
            streamed.map_err(|error| along.error(error, namer))
        })?;
        failure.into_inner().map_or(Ok(()), Err)?;
        Ok(writer.finish(query.row_count())?)
    }

    /// As [`write_skims`](Self::write_skims), with a line for each `(source, target)` pair, and in
    /// memory that is linear in the list. One with no source, as [`Nearest`](crate::Nearest) may
    /// give, has no path.
    ///
    /// # Errors
    /// Likewise.
    #[doc(hidden)]
    pub fn write_pair_skims(
        &mut self,
        pairs: &[(Option<VertexId>, VertexId)],
        along: &[&str],
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let Self { solver, ids, attributes, namer, .. } = self;
        let along = Along::new(along, attributes, self.scale)?;
        let spelling = Spelling::new(ids, self.scale).raw_ids(self.raw_ids);
        let mut vertices =
            pairs.iter().flat_map(|&(source, target)| source.into_iter().chain([target]));
        vertices.try_for_each(|it| it.check(ids.end())).map_err(|it| namer.error(it.into()))?;
        let writer = SkimWriter::new(spelling, &along.headings, pairs.iter().map(|it| it.1), out)?;

        let at_vertices =
            |&(from, to): &Pair| (from.map(|it| ids.vertex_of(it)), ids.vertex_of(to));
        let ends = memory::collect(pairs.iter().map(at_vertices))?;
        let numbers = match along.by_rows(solver, &ends, namer)? {
            Some(numbers) => numbers,
            None => along.by_paths(solver, &ends, namer)?,
        };
        for (index, (numbers, pair)) in numbers.chunks(along.lists.len()).zip(pairs).enumerate() {
            writer.put(index, pair.0, index..index + 1, |_, at| numbers[at])?;
        }
        Ok(writer.finish(pairs.len())?)
    }
}

/// As a skim has it. `None` if it is finite and does not fit 64 bits.
fn sum(values: impl Iterator<Item = u64>) -> Option<u64> {
    let mut total = 0_u64;
    for value in values {
        match value {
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

    /// The cost and the sums of each pair, from a row for each source. `None` if paths will be
    /// quicker, or must tell whether a sum that overflows is one of those asked for.
    fn by_rows(
        &self,
        solver: &mut Solver,
        pairs: &[Pair],
        namer: &Namer,
    ) -> Result<Option<Vec<u64>>, NetworkError> {
        let sourced = pairs.iter().enumerate().filter_map(|(index, pair)| Some((pair.0?, index)));
        let mut sourced = memory::collect(sourced)?;
        sourced.sort_unstable();
        let groups = memory::collect(sourced.chunk_by(|a, b| a.0 == b.0))?;
        if sourced.len() / groups.len().max(1) <= solver.vertex_count() / VERTICES_PER_PATH {
            return Ok(None);
        }
        let sources = memory::collect(groups.iter().map(|group| group[0].0))?;
        let mut targets = memory::collect(pairs.iter().map(|pair| pair.1))?;
        targets.sort_unstable();
        targets.dedup();

        let width = self.lists.len();
        let numbers =
            Mutex::new(memory::filled(pairs.len().saturating_mul(width), u64::UNREACHABLE)?);
        let accept = |row: SkimRow<'_>| {
            let (planes, mut numbers) = (self.planes(row), lock(&numbers));
            for &(_, index) in groups[row.index()] {
                let column = targets.partition_point(|&target| target < pairs[index].1);
                let cells = numbers[index * width..].iter_mut().zip(&planes);
                cells.for_each(|(cell, plane)| *cell = plane[column]);
            }
            ControlFlow::Continue(())
        };
        let query = Query::new(&sources).targets(&targets);
        match solver.stream_skims(&query, &self.slices(), None, accept) {
            Ok(_) => Ok(Some(std::mem::take(&mut lock(&numbers)))),
            Err(SolverError::Overflow { .. } | SolverError::SkimOverflow { .. }) => Ok(None),
            Err(error) => Err(namer.error(error)),
        }
    }

    /// The cost and the sums of each pair, from its path.
    fn by_paths(
        &self,
        solver: &mut Solver,
        pairs: &[Pair],
        namer: &Namer,
    ) -> Result<Vec<u64>, NetworkError> {
        let ends = pairs.iter().map(|&(source, target)| (source.unwrap_or(target), target));
        let mut numbers = memory::with_capacity(pairs.len().saturating_mul(self.lists.len()))?;
        in_parts(solver, namer, &memory::collect(ends)?, |index, paths, at| {
            let (source, target) = pairs[index];
            let overflow =
                |list| self.error(SolverError::SkimOverflow { list, source, target }, namer);
            for &list in &self.lists {
                numbers.push(match (source.and(paths.cost(at)), list) {
                    (None, _) => u64::UNREACHABLE,
                    (Some(cost), None) => cost,
                    (Some(_), Some(list)) => {
                        let values = paths.edges(at).map(|edge| self.values[list][edge.index()]);
                        sum(values).ok_or_else(|| overflow(list))?
                    }
                });
            }
            Ok(())
        })?;
        Ok(numbers)
    }

    fn slices(&self) -> Vec<&[u64]> {
        self.values.iter().map(Vec::as_slice).collect()
    }

    /// A row's costs, and then each of its sums.
    fn planes<'r>(&self, row: SkimRow<'r>) -> Vec<&'r [u64]> {
        self.lists.iter().map(|list| list.map_or(row.costs().words(), |it| row.along(it))).collect()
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
