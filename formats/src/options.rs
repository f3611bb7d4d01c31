//! What a user can say about how a graph file is to be read.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Format, Profile};

/// How to read a graph. The default takes everything from the file.
///
/// A column is given by its name in the header, in any letter case, or by its position from 1.
///
/// ```
/// let mut options = minplus_formats::ReadOptions::default();
/// options.weight_column = Some("time".into());
/// options.directed = Some(false);
///
/// let edges = minplus_formats::read(&b"u,v,length,time\n1,2,900,4\n"[..], "tube", &options)?;
/// assert_eq!(edges.weight(0), 4);
/// assert!(edges.goes_both_ways(0));
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of the one told from the content.
    pub format: Option<Format>,
    /// Who travels, if the file is an OpenStreetMap extract; for any other it is an error. Without
    /// one, an extract is read for a car, with a notice.
    pub profile: Option<Profile>,
    /// The column of the vertex that an edge leaves.
    pub source_column: Option<String>,
    /// The column of the vertex that an edge enters.
    pub target_column: Option<String>,
    /// The column of an edge's weight.
    pub weight_column: Option<String>,
    /// The column of the weight from target to source, which gives each row of a table a way back.
    /// With it, -1 or an empty cell in either column of weights means that there is no such way.
    /// It cannot be combined with `directed` or `unweighted`.
    pub reverse_weight_column: Option<String>,
    /// The column that says which way each row of a table goes: 1 forward, -1 backward, 0 both. In
    /// one named like `oneway`, true or yes is forward, and false or no is both; in one named like
    /// `two_way`, the other way round. It cannot be combined with `directed`.
    pub direction_column: Option<String>,
    /// Whether every edge goes one way or both, whatever the file says.
    pub directed: Option<bool>,
    /// Gives every edge the weight 1, without looking at the file's weights.
    pub unweighted: bool,
    /// The decimal places to round weights to, in place of the fewest that are exact.
    pub decimals: Option<u32>,
    /// The ids of the zones, in place of those the file declares.
    pub zones: Option<Vec<String>>,
    /// Keeps those other columns of a table or a TNTP file in which every cell could be a weight, as
    /// [`EdgeList::columns`](crate::EdgeList::columns). An image always has those it was made with.
    pub keep_columns: bool,
    /// Columns that must be kept, for [`EdgeList::column`](crate::EdgeList::column). It is an error
    /// if one is missing, or has a cell that could not be a weight.
    pub needed_columns: Vec<String>,
    /// The most threads to use, the caller's included. 0 means one for each core.
    pub threads: usize,
    pub(crate) observer: Option<Observer>,
}

impl ReadOptions {
    /// Has `callback` called on the caller's thread after every few hundred kilobytes.
    ///
    /// If it breaks, reading fails with [`Cancelled`](crate::ReadErrorKind::Cancelled).
    pub fn on_progress(
        &mut self,
        callback: impl Fn(ReadProgress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Self {
        self.observer = Some(Observer(Arc::new(callback)));
        self
    }

    /// The columns that were chosen.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        let ends = [&self.source_column, &self.target_column];
        let others = [&self.weight_column, &self.reverse_weight_column, &self.direction_column];
        ends.into_iter().chain(others).filter_map(Option::as_deref)
    }

    /// Whether a column was chosen to say which ways each row goes.
    pub(crate) fn has_way_column(&self) -> bool {
        self.reverse_weight_column.is_some() || self.direction_column.is_some()
    }
}

/// How far reading has come, in bytes as stored, so before any unpacking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadProgress {
    /// The bytes read so far. A map's file is read twice, and each byte counts half each time.
    pub bytes: u64,
    /// The size of the input, if it is a regular file.
    pub total: Option<u64>,
}

#[derive(Clone)]
pub(crate) struct Observer(pub Arc<dyn Fn(ReadProgress) -> ControlFlow<()> + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}
