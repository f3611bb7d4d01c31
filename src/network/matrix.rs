//! Checks a matrix of costs in the user's own numbers, whoever made it.

use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_formats::{Number, Scale};
use minplus_host::numbers::Unit;
use minplus_host::request::target_of;
use minplus_host::threads::lock;

use super::{Network, NetworkError};
use crate::{Block, Buffer, Cost, Error, Query, SharedSink};

/// The part by which a sum of `f64` weights may be off, as in a table of costs.
const SUM_ERROR: f64 = 1e-12;

impl Network {
    /// Checks that `costs` is the answer to `query`, row after row. It searches again, has the
    /// [`Checker`](crate::Checker) pass each row, and compares.
    ///
    /// Where no path leads a float is infinite, and an integer has its largest value. If the
    /// weights are whole, costs must be equal. Otherwise they may differ by what
    /// [rounding](Scale::rounding) the weights took, and by a part of themselves: the largest of
    /// 10⁻¹², their type's precision and `tolerance`.
    ///
    /// # Errors
    /// [`NetworkError::WrongCell`] for the first wrong cost, or the solver's.
    pub fn verify_matrix<T: Number>(
        &mut self,
        query: &Query<'_, u64>,
        costs: &[T],
        tolerance: f64,
    ) -> Result<(), NetworkError> {
        let columns = query.column_count(self.ids.len());
        let (expected, found) = (query.row_count().saturating_mul(columns), costs.len());
        if found != expected {
            let error = Error::WrongLength { buffer: Buffer::Costs, expected, found };
            return Err(self.namer.error(error.into()));
        }
        let comparison = Comparison {
            costs,
            columns,
            scale: self.scale,
            part: SUM_ERROR.max(T::EPSILON.unwrap_or(0.0)).max(tolerance),
            slack: self.scale.rounding() * self.ids.len() as f64,
            first_wrong: Mutex::new(None),
        };
        self.solver
            .stream_with(query, &comparison, true)
            .map_err(|error| self.namer.error(error))?;
        let Some((row, column, word)) = *lock(&comparison.first_wrong) else { return Ok(()) };

        let source = if query.nearest { None } else { Some(self.namer.name(query.sources[row])) };
        let target = target_of(query, column);
        let message = format!(
            "the cost from {} to {} is {}, not {}",
            source.as_deref().unwrap_or("the nearest source"),
            self.namer.name(target),
            if word == u64::UNREACHABLE { "inf".into() } else { self.scale.format(word) },
            costs[row * columns + column]
        );
        Err(NetworkError::WrongCell { row, column, message })
    }
}

struct Comparison<'a, T> {
    costs: &'a [T],
    columns: usize,
    scale: Scale,
    /// The relative error that is allowed.
    part: f64,
    /// The absolute error that is allowed.
    slack: f64,
    /// Its row, its column and the right cost.
    first_wrong: Mutex<Option<(usize, usize, u64)>>,
}

impl<T: Number> Comparison<'_, T> {
    fn agrees(&self, claimed: T, word: u64) -> bool {
        let (is_far, has_no_path) = (claimed == T::NO_PATH, word == u64::UNREACHABLE);
        if is_far || has_no_path {
            return is_far == has_no_path;
        }
        if let Unit { decimals: 0, binary: None, .. } = self.scale.into() {
            return claimed.to_i128() == word.into() && claimed.to_f64() == word as f64;
        }
        let right = self.scale.to_f64(word);
        (claimed.to_f64() - right).abs() <= self.slack + self.part * right
    }
}

impl<T: Number> SharedSink<u64> for Comparison<'_, T> {
    /// Rows come in any order, so a wrong one does not end the search for the first.
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let (row, words) = (block.index(at), block.row(at).words());
            let mut cells = self.costs[row * self.columns..].iter().zip(words);
            if let Some(column) = cells.position(|(&claimed, &word)| !self.agrees(claimed, word)) {
                let (wrong, mut first) = ((row, column, words[column]), lock(&self.first_wrong));
                *first = Some(first.map_or(wrong, |first| first.min(wrong)));
            }
        }
        ControlFlow::Continue(())
    }
}
