//! The graph as it is searched: a shape with weights, less its closed edges. It never changes, and
//! all the clones of a solver share it.

use std::sync::Arc;

use bytemuck::Pod;
use minplus_hierarchy::{CLOSED, Closures, Index, Team, reverse};
use minplus_host::arcs::AnyArcs;
use minplus_host::bits::Bits;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory, check, collect, with_capacity, zeroed};
use minplus_host::turns::Way;
use minplus_host::with_words;
use minplus_host::words::{OwnedWords, widen};

use super::error::{NeededBy, SolverError};
use super::shape::{FREE, Shape, Slots};
use super::split::{InputArc, Split, Turning};
use crate::{AnyGraph, Cost, Error, Graph, VertexId, Weight};

/// Evaluates `$body` with `$graph` bound to the [`Graph`] inside an `AnyGraph`.
macro_rules! with_graph {
    ($any:expr, $graph:ident => $body:expr) => {
        match $any {
            $crate::AnyGraph::U8($graph) => $body,
            $crate::AnyGraph::U16($graph) => $body,
            $crate::AnyGraph::U32($graph) => $body,
            $crate::AnyGraph::U64($graph) => $body,
        }
    };
}
pub(super) use with_graph;

/// Evaluates `$body` with `$word` as the narrowest type that holds `$heaviest`.
macro_rules! with_narrowest {
    ($heaviest:expr, $word:ident => $body:expr) => {
        match $heaviest {
            0..=0xff => with_narrowest!(@ u8, $word, $body),
            0x100..=0xffff => with_narrowest!(@ u16, $word, $body),
            0x1_0000..=0xffff_ffff => with_narrowest!(@ u32, $word, $body),
            _ => with_narrowest!(@ u64, $word, $body),
        }
    };
    (@ $type:ty, $word:ident, $body:expr) => {{
        type $word = $type;
        $body
    }};
}

const WHAT: &str = "the graph";

pub(super) struct SplitGraph {
    validated: Validated,
    pub shape: Arc<Shape>,
    /// What has been prepared for routes.
    pub index: Arc<Index>,
    /// Whether the weights are heavy enough for any cost to saturate.
    pub may_saturate: bool,
    /// The part of each weight that is a penalty, from the shape's [first turn](Shape::first_turn) on.
    penalties: Arc<Vec<u64>>,
}

/// The open edges.
struct Arrays {
    slots: Arc<Slots>,
    weights: OwnedWords,
}

self_cell::self_cell!(
    /// Validating takes a pass over the arrays, so its result is kept beside them.
    struct Validated {
        owner: Arrays,
        #[covariant]
        dependent: AnyGraph,
    }
);

impl SplitGraph {
    /// `way_of` tells what the arc at each position is. Without a `vertex_count`, the vertices end
    /// with the largest that is named.
    pub fn new(
        (arcs, way_of): (impl Iterator<Item = InputArc> + Clone, impl Fn(u32) -> Way),
        vertex_count: Option<usize>,
        zones: Vec<VertexId>,
        turning: Option<&Turning>,
        is_reversed: bool,
    ) -> Result<Self, SolverError> {
        let named = Extent::of(arcs.clone());
        let vertex_count =
            vertex_count.unwrap_or(usize::try_from(named.vertex_count).unwrap_or(usize::MAX));
        if let Some(last) = named.vertex_count.checked_sub(1) {
            VertexId(last as u32).check(vertex_count)?;
        }
        let (split, approaches) =
            Split::new((arcs.clone(), &way_of), vertex_count, zones, turning)?;
        let first_turn = named.edge_count + split.started().len();
        let extent = Extent {
            edge_count: first_turn + approaches.exits.len(),
            vertex_count: vertex_count.saturating_add(split.added()) as u64,
            ..named
        };
        if extent.vertex_count.max(extent.edge_count as u64) >= u32::MAX.into() {
            return Err(Error::TooManyIds.into());
        }
        let all = split.arcs(arcs.clone(), &approaches);
        let (mut slots, weights) = with_narrowest!(extent.heaviest, W => match split.added() {
            0 => arrange(arcs, extent, |weight| weight as W),
            _ => arrange(all.clone(), extent, |weight| weight as W),
        })?;

        // So far a slot's id is its arc's position among all.
        let mut closed = Vec::new();
        if extent.has_closed {
            let by_position = collect(all.clone().map(|(.., it)| it.is_none())).needed_by(WHAT)?;
            closed =
                collect(slots.ids.iter().map(|&at| by_position[at as usize])).needed_by(WHAT)?;
        }
        drop(all);
        let (mut ways_back, mut id_count) = (Bits::new(extent.edge_count).needed_by(WHAT)?, 0);
        for (slot, id) in slots.ids.iter_mut().enumerate() {
            let copied = slot.checked_sub(first_turn).map(|at| approaches.exits[at].position);
            let position = copied.unwrap_or(*id);
            let way = ((position as usize) < named.edge_count).then(|| way_of(position));
            *id = way.map_or(FREE, |way| way.edge.0);
            id_count = id_count.max(id.wrapping_add(1));
            if way.is_some_and(|way| way.is_back) {
                ways_back.insert(slot);
            }
        }
        let (slots, id_count, charges) = (Arc::new(slots), id_count as usize, approaches.charges);
        let shape = Arc::new(Shape { slots, ways_back, split, charges, is_reversed, id_count });
        if !extent.has_closed && shape.charges.is_empty() {
            let arrays = Arrays { slots: shape.slots.clone(), weights };
            return Self::of(shape, arrays, extent.heaviest, Index::default());
        }
        let penalties = shape.charged(turning.map_or(&[], |it| &it.penalties)).needed_by(WHAT)?;
        let weight = |slot: usize| with_words!(weights.words(), all => widen(all[slot]));
        let open = |slot: usize| (closed.get(slot) != Some(&true)).then(|| weight(slot));
        Self::weighed(shape, &Index::default(), penalties.into(), open)
    }

    /// The same shape, with what `weigh` makes of each way and its weight, and with other `penalties`
    /// for the turn rules if they are given.
    pub fn reweighted(
        &self,
        weigh: impl Fn(Way, Option<u64>) -> Option<u64>,
        penalties: Option<&[Option<u64>]>,
    ) -> Result<Self, SolverError> {
        let penalties = penalties.map(|it| self.shape.charged(it)).transpose().needed_by(WHAT)?;
        Self::weighed(
            self.shape.clone(),
            &self.index,
            penalties.map_or_else(|| self.penalties.clone(), Arc::new),
            #[inline(always)]
            |slot| self.shape.way_in(slot).map_or(Some(0), |way| weigh(way, self.weight_in(slot))),
        )
    }

    /// The open edges reversed, for rows alone: its vertices are all this graph's, starts and
    /// approaches too, and its edges have no ids.
    pub fn reversed(&self, team: Team<'_>) -> Result<Self, Halt> {
        let (mut offsets, heads, weights) = reverse(self.arcs(), team)?.into_parts();
        offsets.try_push(heads.len() as u32)?;
        let slots = Arc::new(Slots { offsets, ids: zeroed(heads.len())?, heads });
        let shape = Shape {
            slots: slots.clone(),
            ways_back: Bits::default(),
            split: Split::none(self.vertex_count()),
            charges: Vec::new(),
            is_reversed: !self.shape.is_reversed,
            id_count: 0,
        };
        let validated = Validated::try_new(Arrays { slots, weights }, Arrays::validate);
        Ok(Self {
            validated: validated.expect("the edges are the same"),
            shape: shape.into(),
            index: Arc::default(),
            may_saturate: self.may_saturate,
            penalties: Arc::default(),
        })
    }

    fn weighed(
        shape: Arc<Shape>,
        index: &Index,
        penalties: Arc<Vec<u64>>,
        bare_weight_in: impl Fn(usize) -> Option<u64> + Copy,
    ) -> Result<Self, SolverError> {
        let (slot_count, first_turn) = (shape.slots.heads.len(), shape.first_turn());
        let penalty_in = |slot: usize| penalty_at(&penalties, slot.wrapping_sub(first_turn));
        let weight_in = |slot| Some(bare_weight_in(slot)?.saturating_add(penalty_in(slot)));
        let open = || (0..slot_count).filter_map(weight_in);
        let (heaviest, open_count) =
            open().fold((0, 0), |(heaviest, count), weight| (weight.max(heaviest), count + 1));
        let weights = with_narrowest!(heaviest, W => {
            let mut weights = with_capacity(open_count).needed_by(WHAT)?;
            open().for_each(|weight| weights.push(weight as W));
            OwnedWords::of(weights)
        });
        let (mut slots, mut closures) = (shape.slots.clone(), None);
        if open_count < slot_count {
            let is_open = |slot| weight_in(slot).is_some();
            let (open, open_slots) = without_closed(&slots, open_count, is_open).needed_by(WHAT)?;
            closures = Some(Closures { whole: slots, open_slots });
            slots = Arc::new(open);
        }
        let graph =
            Self::of(shape, Arrays { slots, weights }, heaviest, index.reweighted(closures));
        Ok(Self { penalties, ..graph? })
    }

    fn of(
        shape: Arc<Shape>,
        arrays: Arrays,
        heaviest: u64,
        index: Index,
    ) -> Result<Self, SolverError> {
        Ok(Self {
            validated: Validated::try_new(arrays, Arrays::validate)?,
            may_saturate: heaviest.saturating_mul(shape.arcs().starts.len() as u64)
                >= u64::SATURATED,
            shape,
            index: index.into(),
            penalties: Arc::default(),
        })
    }

    #[inline]
    pub fn get(&self) -> AnyGraph<'_> {
        *self.validated.borrow_dependent()
    }

    #[inline]
    pub fn arcs(&self) -> AnyArcs<'_> {
        self.get().into()
    }

    /// By slot of [`arcs`](Self::arcs).
    #[inline]
    pub fn ids(&self) -> &[u32] {
        &self.validated.borrow_owner().slots.ids
    }

    #[inline]
    pub fn split(&self) -> &Split {
        &self.shape.split
    }

    /// Where a slot of the shape lies in [`arcs`](Self::arcs): far past the end if it is closed.
    #[inline]
    pub fn open_slot(&self, slot: usize) -> usize {
        self.index.open_slots().map_or(slot, |open| open[slot] as usize)
    }

    /// The weight of the way in a slot of the shape, unless that is closed. It lacks any penalty.
    #[inline]
    pub fn weight_in(&self, slot: usize) -> Option<u64> {
        let (open, weights) = (self.open_slot(slot), self.validated.borrow_owner().weights.words());
        let weight = with_words!(weights, weights => weights.get(open).copied().map(widen))?;
        Some(weight - self.penalty_in(slot))
    }

    /// What it costs to turn into a slot of the shape.
    #[inline]
    pub fn penalty_in(&self, slot: usize) -> u64 {
        if self.penalties.is_empty() {
            return 0;
        }
        penalty_at(&self.penalties, slot.wrapping_sub(self.shape.first_turn()))
    }

    /// With the starts and the approaches.
    pub fn vertex_count(&self) -> usize {
        self.split().vertex_count() + self.split().added()
    }

    /// The user's open ways.
    pub fn edge_count(&self) -> usize {
        let offsets = &self.validated.borrow_owner().slots.offsets;
        offsets[self.split().first_approach()] as usize - self.split().started().len()
    }

    /// Takes the free edge off a path that ends at a junction with turn rules.
    #[inline]
    pub fn trim(&self, slots: &mut Vec<u32>) {
        slots.pop_if(|slot| self.ids()[*slot as usize] == FREE);
    }
}

#[inline]
fn penalty_at(penalties: &[u64], at: usize) -> u64 {
    penalties.get(at).copied().unwrap_or(0)
}

/// The counts that decide how a list of edges is stored.
#[derive(Clone, Copy, Default)]
struct Extent {
    edge_count: usize,
    /// One more than the largest vertex named.
    vertex_count: u64,
    heaviest: u64,
    has_closed: bool,
}

impl Extent {
    fn of(edges: impl Iterator<Item = InputArc>) -> Self {
        edges.fold(Self::default(), |so_far, (tail, head, weight)| Self {
            edge_count: so_far.edge_count + 1,
            vertex_count: so_far.vertex_count.max(u64::from(tail.max(head)) + 1),
            heaviest: so_far.heaviest.max(weight.unwrap_or(0)),
            has_closed: so_far.has_closed | weight.is_none(),
        })
    }
}

/// Groups `edges` by tail. Their ids are their positions.
fn arrange<W: Weight + Pod>(
    edges: impl Iterator<Item = InputArc> + Clone,
    Extent { edge_count, vertex_count, .. }: Extent,
    narrow: impl Fn(u64) -> W + Copy,
) -> Result<(Slots, OwnedWords), SolverError> {
    // The arrays take no pages until they are written, so they are checked together.
    let edge_bytes = (2 * size_of::<u32>() + size_of::<W>()) as u128;
    check(4 * u128::from(vertex_count) + edge_bytes * edge_count as u128).needed_by(WHAT)?;
    let mut offsets = zeroed(vertex_count as usize + 1).needed_by(WHAT)?;
    let mut heads = zeroed(edge_count).needed_by(WHAT)?;
    let mut weights = zeroed(edge_count).needed_by(WHAT)?;
    let mut ids = zeroed(edge_count).needed_by(WHAT)?;

    let (end, starts) = offsets.split_last_mut().expect("there is always an end");
    *end = edge_count as u32;
    let edges = edges.map(move |(tail, head, weight)| (tail, head, narrow(weight.unwrap_or(0))));
    Graph::arrange(edges, starts, &mut heads, &mut weights, &mut ids)?;
    Ok((Slots { offsets, heads, ids }, OwnedWords::of(weights)))
}

/// The open slots, and for each of `all` its place among those or `CLOSED`.
fn without_closed(
    all: &Slots,
    open_count: usize,
    is_open: impl Fn(usize) -> bool,
) -> Result<(Slots, Vec<u32>), OutOfMemory> {
    let (mut heads, mut ids) = (with_capacity(open_count)?, with_capacity(open_count)?);
    let (mut offsets, mut places) =
        (with_capacity(all.offsets.len())?, with_capacity(all.heads.len())?);
    for &end in &all.offsets {
        for slot in places.len()..end as usize {
            let is_open = is_open(slot);
            places.push(if is_open { heads.len() as u32 } else { CLOSED });
            heads.extend(is_open.then_some(all.heads[slot]));
            ids.extend(is_open.then_some(all.ids[slot]));
        }
        offsets.push(heads.len() as u32);
    }
    Ok((Slots { offsets, heads, ids }, places))
}

impl Arrays {
    fn validate(&self) -> Result<AnyGraph<'_>, Error> {
        let Slots { offsets, heads, ids } = &*self.slots;
        with_words!(self.weights.words(), weights => {
            Ok(Graph::new(offsets, heads, weights)?.with_edge_ids(ids)?.into())
        })
    }
}
