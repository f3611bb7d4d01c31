//! Joins batches into an edge list.

use minplus_host::memory::{self, Grow};

use super::batch::{Batch, Way};
use super::kept::Kept;
use super::numbers::Numbers;
use super::weights::remove;
use crate::edge_list::{Closed, ClosedEdge, Heading, Labels};
use crate::error::{Result, counted, fault};
use crate::ids::{IdsBuilder, doubt};
use crate::texts::Texts;
use crate::{Attributes, Direction, EdgeList, Format, Ids, Notice, ReadOptions, Scale, limits};

/// The edges read so far.
#[derive(Default)]
pub(super) struct Gathered {
    /// The ids themselves while all are small numbers, and after that indices from `builder`.
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    builder: Option<IdsBuilder>,
    pub weights: Numbers,
    /// Ends at the last edge that does not go forward.
    ways: Vec<Way>,
    /// The other columns. `None` for one with a cell that cannot be a weight.
    columns: Vec<Option<Numbers>>,
    labels: Texts,
    /// About the first row that may be meant otherwise.
    notice: Option<Notice>,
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
    pub weight_column: Heading,
    /// The other columns that the batches have.
    pub columns: Vec<Kept>,
    /// The name of the column of their labels, if they have those.
    pub label_column: Option<String>,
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
            weight_column: Heading::default(),
            columns: Vec::new(),
            label_column: None,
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
        /// About as many as a block of short lines has.
        const FULL: usize = 1 << 14;
        if batch.len() >= FULL {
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
        self.tails.make_room(count)?;
        self.heads.make_room(count)?;
        self.tails.extend_from_slice(&batch.tails);
        self.heads.extend_from_slice(&batch.heads);
        if self.builder.is_some() || !batch.spelled.is_empty() {
            self.intern(before, &batch.spelled)?;
        }
        self.weights.append(batch)?;
        batch.labels.iter().try_for_each(|label| self.labels.push(label))?;
        if self.columns.is_empty() {
            self.columns.try_extend(batch.columns.iter().map(|_| Some(Numbers::default())))?;
        }
        for (kept, more) in self.columns.iter_mut().zip(&batch.columns) {
            match (kept, more) {
                (Some(column), Some(more)) => column.append(more)?,
                (kept, _) => *kept = None,
            }
        }
        if !batch.ways.is_empty() {
            self.ways.try_resize(before, Way::Forward)?;
            self.ways.try_extend_from_slice(&batch.ways)?;
        }
        self.notice = self.notice.take().or_else(|| batch.notice.clone());
        Ok(())
    }

    /// Replaces the ids that are still numbers by indices from `builder`, and appends those of
    /// `spelled`. The first `before` edges have indices already, unless `builder` is new.
    fn intern(&mut self, before: usize, spelled: &Texts) -> Result<()> {
        /// So many edges are spelled out at a time, to keep the text in the cache.
        const CHUNK: usize = 1 << 10;
        let start = if self.builder.is_some() { before } else { 0 };
        let builder = self.builder.get_or_insert_default();
        let (mut numbers, mut indices) = (Texts::default(), Vec::new());
        for (tails, heads) in
            self.tails[start..].chunks_mut(CHUNK).zip(self.heads[start..].chunks_mut(CHUNK))
        {
            for &end in tails.iter().zip(&*heads).flat_map(<[_; 2]>::from) {
                numbers.push_number(end)?;
            }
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

    /// Says, once all edges are in, that their ends are indices from `builder`.
    pub fn name_vertices(&mut self, builder: IdsBuilder) {
        self.builder = Some(builder);
    }

    pub fn finish(mut self, facts: Facts, options: &ReadOptions) -> Result<EdgeList> {
        let mut notices = facts.notices;
        notices.extend(self.weights.settle_marks(facts.commas_expected)?);
        let ids = self.number_vertices(facts.vertices)?;
        notices.extend(doubt(&ids)?);
        notices.extend(self.notice.take());

        if !self.ways.is_empty() {
            self.ways.try_resize(self.tails.len(), Way::Forward)?;
        }
        let closed_edges = self.take_closed_edges(options.directed != Some(true))?;
        let ways_back = self.turn_backward_edges()?;
        let halves = self.ways.iter().zip(0..).filter_map(|(way, at)| match way {
            Way::ForwardHalf => Some((at, false)),
            Way::BackwardHalf => Some((at, true)),
            _ => None,
        });
        let closed = Closed { edges: closed_edges, halves: memory::collect(halves)? };
        let both_ways = memory::collect(self.ways.into_iter().map(|way| way == Way::Both))?;
        let (weights, scale) = self.weights.scale(self.scale, ids.len(), &mut notices)?;

        let mut columns = Vec::new();
        // A table with no rows has had no batch to bring its columns.
        self.columns.resize_with(facts.columns.len(), || Some(Numbers::default()));
        for (kept, numbers) in facts.columns.into_iter().zip(self.columns) {
            let Some(numbers) = numbers else { continue };
            columns.extend(numbers.into_column(kept, ids.len(), facts.commas_expected)?);
        }
        let attributes = Attributes {
            format: facts.format,
            is_weighted: facts.weighted,
            weights: facts.weight_column,
            columns,
            labels: facts.label_column.map(|name| Labels { name, texts: self.labels }.into()),
            ..Attributes::default()
        };
        let edges = EdgeList {
            direction: Direction::of(&both_ways),
            both_ways: both_ways.into(),
            closed: closed.into(),
            ways_back: ways_back.into(),
            scale,
            attributes,
            notices,
            ..EdgeList::one_way(ids, self.tails, self.heads, weights.into())
        };
        Ok(match options.directed.or(facts.undirected.then_some(false)) {
            Some(true) => EdgeList { direction: Direction::Directed, ..edges },
            Some(false) => edges.undirected(),
            None => edges,
        })
    }

    /// Removes the closed edges from the others. None has a way back unless it `may_have` one.
    fn take_closed_edges(&mut self, may_have: bool) -> Result<Vec<ClosedEdge>> {
        let closed = &self.weights.infinite;
        let edges = memory::collect(closed.iter().zip(0..).map(|(&at, closed_before)| {
            let (tail, head) = (self.tails[at as usize], self.heads[at as usize]);
            let way = self.ways.get(at as usize).copied();
            let (tail, head) = if way == Some(Way::Backward) { (head, tail) } else { (tail, head) };
            let has_way_back = may_have && way == Some(Way::Both);
            ClosedEdge { open_before: at - closed_before, tail, head, has_way_back }
        }))?;
        remove(&mut self.tails, closed);
        remove(&mut self.heads, closed);
        remove(&mut self.ways, closed);
        Ok(edges)
    }

    /// Swaps the ends of the edges that go backward, and lists those that are a row's way back.
    /// This comes after the vertices are numbered, so that their order is the file's.
    fn turn_backward_edges(&mut self) -> Result<Vec<u32>> {
        let ends = self.tails.iter_mut().zip(&mut self.heads);
        for ((tail, head), way) in ends.zip(&self.ways) {
            if matches!(way, Way::Backward | Way::Back | Way::BackwardHalf) {
                std::mem::swap(tail, head);
            }
        }
        let ways = self.ways.iter().zip(0..);
        Ok(memory::collect(ways.filter_map(|(&way, at)| (way == Way::Back).then_some(at)))?)
    }

    fn number_vertices(&mut self, declared: Option<(u32, u32)>) -> Result<Ids> {
        let columns: &mut [&mut [u32]] = &mut [&mut self.tails, &mut self.heads];
        match (self.builder.take(), declared) {
            (Some(builder), _) => builder.finish(columns),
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

/// The size that a header declares, within the limits.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub vertices: u32,
    pub edges: u32,
    pub line: u64,
}

impl Declared {
    pub fn new(vertices: u64, edges: u64, line: u64) -> Result<Self> {
        limits::check_size(vertices, edges).map_err(|error| error.at_line(line))?;
        Ok(Self { vertices: vertices as u32, edges: edges as u32, line })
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
