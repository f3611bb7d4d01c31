//! Joins batches into an edge list.

use std::collections::TryReserveError;

use super::batch::{Batch, Spelled};
use super::marks::Marks;
use super::weights::Unscaled;
use crate::error::{ReadError, Result, counted, fault};
use crate::ids::doubt;
use crate::{
    Direction, EdgeList, Format, Ids, IdsBuilder, Notice, NoticeKind, ReadOptions, Scale, limits,
};

/// The edges read so far.
#[derive(Default)]
pub(super) struct Gathered {
    /// The ids themselves while all are small numbers, and after that indices from `builder`.
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    builder: Option<IdsBuilder>,
    weights: Unscaled,
    both_ways: Vec<bool>,
    closed: Vec<u32>,
    marks: Marks,
    remark_line: Option<u64>,
    /// The scale that the user asked for.
    scale: Option<Scale>,
}

/// What a format says of its edges as a whole.
pub(super) struct Facts {
    pub format: Format,
    /// The first id and the number of vertices, if the file declares them. No edge may be outside.
    pub vertices: Option<(u32, u32)>,
    pub undirected: bool,
    pub weighted: bool,
    pub weight_column: Option<String>,
    pub commas_expected: bool,
    pub notices: Vec<Notice>,
}

impl Facts {
    pub fn new(format: Format, weighted: bool) -> Self {
        Self {
            format,
            vertices: None,
            undirected: false,
            weighted,
            weight_column: None,
            commas_expected: false,
            notices: Vec::new(),
        }
    }
}

impl Gathered {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        Ok(Self { scale: options.decimals.map(Scale::new).transpose()?, ..Self::default() })
    }

    pub fn new_batch(&self) -> Batch {
        Batch::new(self.scale.map_or(0, Scale::decimals))
    }

    pub fn len(&self) -> u64 {
        self.tails.len() as u64
    }

    /// The smallest and largest id, if there are edges and all ids are small numbers.
    pub fn id_span(&self) -> Option<(u32, u32)> {
        let ends = self.tails.iter().zip(&self.heads);
        let widen = |(low, high): (u32, u32), (&tail, &head)| {
            (low.min(tail).min(head), high.max(tail).max(head))
        };
        (self.builder.is_none() && self.len() > 0).then(|| ends.fold((u32::MAX, 0), widen))
    }

    /// Appends and clears `batch` once it is large, for readers that make no blocks of their own.
    pub fn drain_if_full(&mut self, batch: &mut Batch) -> Result<()> {
        if batch.len() >= 1 << 14 {
            self.append(batch)?;
            batch.clear();
        }
        Ok(())
    }

    pub fn append(&mut self, batch: &Batch) -> Result<()> {
        let (before, count) = (self.tails.len(), batch.len());
        if before + count > limits::EDGES as usize {
            return Err(fault!(Limit, "there are more edges than the limit of {}", limits::EDGES));
        }
        self.tails.try_reserve(count).map_err(out_of_memory)?;
        self.heads.try_reserve(count).map_err(out_of_memory)?;
        self.tails.extend_from_slice(&batch.tails);
        self.heads.extend_from_slice(&batch.heads);
        if self.builder.is_some() || !batch.spelled.is_empty() {
            self.intern(before, &batch.spelled)?;
        }
        self.weights.append(&batch.digits, &batch.tags).map_err(out_of_memory)?;
        if !batch.both_ways.is_empty() {
            self.both_ways.resize(before, false);
            self.both_ways.extend_from_slice(&batch.both_ways);
        }
        self.closed.extend(batch.closed.iter().map(|edge| before as u32 + edge));
        self.marks.merge(&batch.marks);
        self.remark_line = self.remark_line.or(batch.remark_line);
        Ok(())
    }

    /// Replaces the ids that are still numbers, which follow `before` edges unless this is the first
    /// text, and appends `spelled`.
    fn intern(&mut self, before: usize, spelled: &Spelled) -> Result<()> {
        const CHUNK: usize = 1 << 10;
        let start = if self.builder.is_some() { before } else { 0 };
        let builder = self.builder.get_or_insert_default();
        let (mut numbers, mut indices) = (Spelled::default(), Vec::new());
        for (tails, heads) in
            self.tails[start..].chunks_mut(CHUNK).zip(self.heads[start..].chunks_mut(CHUNK))
        {
            tails.iter().zip(&*heads).for_each(|(&tail, &head)| numbers.push_numbers(tail, head));
            builder.add_all(numbers.iter(), &mut indices)?;
            let ends = tails.iter_mut().zip(heads).flat_map(<[_; 2]>::from);
            ends.zip(indices.drain(..)).for_each(|(end, index)| *end = index);
            numbers.clear();
        }
        builder.add_all(spelled.iter(), &mut indices)?;
        self.tails.extend(indices.iter().step_by(2));
        self.heads.extend(indices.iter().skip(1).step_by(2));
        Ok(())
    }

    pub fn finish(mut self, facts: Facts, options: &ReadOptions) -> Result<EdgeList> {
        let mut notices = facts.notices;
        if let Some(separator) = self.marks.thousands() {
            self.weights.read_as_thousands(separator);
        } else {
            self.marks.check(facts.commas_expected)?;
            notices.extend(self.marks.doubt(facts.commas_expected));
        }
        let ids = self.number_vertices(facts.vertices)?;
        notices.extend(doubt(&ids));
        notices.extend(self.remark_line.map(|line| {
            let message =
                format!("line {line} is read as an edge; a comment needs a space after its mark");
            Notice::new(NoticeKind::Lines, message)
        }));

        if !self.both_ways.is_empty() {
            self.both_ways.resize(self.tails.len(), false);
        }
        remove(&mut self.tails, &self.closed);
        remove(&mut self.heads, &self.closed);
        remove(&mut self.both_ways, &self.closed);
        self.weights.remove(&self.closed);
        let (weights, scale) = self.weights.scale(self.scale, ids.len(), &mut notices)?;

        let direction = match options.directed {
            Some(true) => Direction::Directed,
            Some(false) => Direction::Undirected,
            None if facts.undirected => Direction::Undirected,
            None if !self.both_ways.contains(&true) => Direction::Directed,
            None if !self.both_ways.contains(&false) => Direction::Undirected,
            None => Direction::Mixed,
        };
        Ok(EdgeList {
            tails: self.tails,
            heads: self.heads,
            weights,
            direction,
            both_ways: self.both_ways,
            open_before: self.closed.iter().zip(0..).map(|(at, earlier)| at - earlier).collect(),
            ids,
            scale,
            zones: Vec::new(),
            format: facts.format,
            is_weighted: facts.weighted,
            weight_column: facts.weight_column,
            notices,
        })
    }

    fn number_vertices(&mut self, declared: Option<(u32, u32)>) -> Result<Ids> {
        let columns: &mut [&mut [u32]] = &mut [&mut self.tails, &mut self.heads];
        match (self.builder.take(), declared) {
            (Some(builder), _) => Ok(builder.finish(columns)),
            (None, None) => Ids::from_numbers(columns),
            (None, Some((first, count))) => {
                for column in columns.iter_mut().filter(|_| first != 0) {
                    column.iter_mut().for_each(|id| *id -= first);
                }
                Ok(Ids::range(first, count))
            }
        }
    }
}

/// Removes the entries at the ascending indices `closed`, and gives back unused memory.
pub(super) fn remove<T>(values: &mut Vec<T>, closed: &[u32]) {
    if !closed.is_empty() {
        let (mut closed, mut indices) = (closed.iter().peekable(), 0..);
        values.retain(|_| {
            let index = indices.next();
            closed.next_if(|&&next| Some(next) == index).is_none()
        });
    }
    values.shrink_to_fit();
}

pub(super) fn out_of_memory(_: TryReserveError) -> ReadError {
    fault!(Limit, "there is not enough memory for this graph")
}

/// The size that a header declares, within the limits.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub vertices: u32,
    pub edges: u32,
    pub line: u64,
}

impl Declared {
    pub fn new(vertices: u64, edges: u64, line: u64) -> Result<Self> {
        let error = if vertices > u64::from(limits::VERTICES) {
            fault!(Limit, "{vertices} vertices pass the limit of {}", limits::VERTICES)
        } else if edges > u64::from(limits::EDGES) {
            fault!(Limit, "{edges} edges pass the limit of {}", limits::EDGES)
        } else if vertices > 2 * edges + u64::from(limits::SPARE_VERTICES) {
            let (edges, limit) = (counted(edges, "edge"), limits::SPARE_VERTICES);
            fault!(
                Limit,
                "{vertices} vertices for {edges} pass the limit of {limit} isolated vertices"
            )
        } else {
            return Ok(Self { vertices: vertices as u32, edges: edges as u32, line });
        };
        Err(error.at_line(line))
    }

    /// Checks that the file held as many edges as it declared.
    pub fn check_count(self, found: u64) -> Result<()> {
        let declared = u64::from(self.edges);
        if found == declared {
            return Ok(());
        }
        let error = fault!(
            Malformed,
            "this declares {}, but the file has {found}",
            counted(declared, "edge")
        );
        let hint = if found < declared { "it may be truncated" } else { "correct the count" };
        Err(error.with_hint(hint).at_line(self.line))
    }
}
