//! The host's graph, with the changes that were made to it and those that the device has yet to hear.

use minplus_core::{Buffer, Cost, EdgeId, EdgeSet, Error, Graph, Subgraph, Weight, edge_set_words};

/// How many words [`replanning`](super::SpiDispatcher::replanning) needs for a graph of so many edges, whose
/// ids are below that number.
pub const fn replanning_words(edge_count: usize) -> usize {
    edge_set_words(edge_count).saturating_mul(2)
}

#[derive(Debug)]
pub(super) struct Map<'a, W> {
    /// As it was given.
    pub original: Graph<'a, W>,
    /// By slot. Empty unless weights can change.
    weights: &'a mut [W],
    closed: EdgeSet<&'a mut [u32]>,
    /// A bit for each slot. Empty unless anything can change.
    unsent: &'a mut [u32],
}

impl<'a, W: Weight> Map<'a, W> {
    pub fn new(original: Graph<'a, W>) -> Self {
        Self { original, weights: &mut [], closed: EdgeSet::new(&mut []), unsent: &mut [] }
    }

    /// The original graph again, in memory that lets it change.
    pub fn in_memory(&self, words: &'a mut [u32], mut weights: &'a mut [W]) -> Result<Self, Error> {
        let (original, edge_count) = (self.original, self.original.edge_count());
        Buffer::EdgeSet.take(words, replanning_words(edge_count))?;
        words.fill(0);
        let (unsent, closed) =
            words.split_at_mut_checked(edge_set_words(edge_count)).unwrap_or_default();
        if !weights.is_empty() {
            weights = Buffer::Weights.take(weights, edge_count)?;
            weights.iter_mut().zip(original.weights()).for_each(|(copy, &weight)| *copy = weight);
        }
        Ok(Self { original, weights, closed: EdgeSet::new(closed), unsent })
    }

    fn graph(&self) -> Graph<'_, W> {
        self.original.with_weights(self.weights).unwrap_or(self.original)
    }

    pub fn open_edges(&self) -> Subgraph<'_, W> {
        self.graph().without(&self.closed)
    }

    pub fn set_closed(&mut self, edge: EdgeId, is_closed: bool) -> Result<(), Error> {
        let slots = self.slots_of(edge)?;
        if self.closed.contains(edge) == is_closed {
            return Ok(());
        }
        match is_closed {
            true => self.closed.insert(edge)?,
            false => self.closed.remove(edge),
        }
        slots.for_each(|slot| self.mark_unsent(slot));
        Ok(())
    }

    pub fn set_weight(&mut self, edge: EdgeId, weight: W) -> Result<(), Error> {
        let slots = self.slots_of(edge)?;
        Buffer::Weights.take(self.weights, self.original.edge_count())?;
        for slot in slots {
            if let Some(known) = self.weights.get_mut(slot).filter(|known| **known != weight) {
                *known = weight;
                self.mark_unsent(slot);
            }
        }
        Ok(())
    }

    /// There is at least one. The two ways of a road may share an id.
    fn slots_of(&self, edge: EdgeId) -> Result<impl Iterator<Item = usize> + use<'a, W>, Error> {
        let slots = self.original.slots_with_id(edge);
        slots.clone().next().map(|_| slots).ok_or(Error::UnknownEdge(edge))
    }

    fn mark_unsent(&mut self, slot: usize) {
        if let Some(word) = self.unsent.get_mut(slot / 32) {
            *word |= 1u32.rotate_left(slot as u32);
        }
    }

    /// The slots that have changed since the device was told of them, rising.
    pub fn unsent_slots(&self) -> impl Iterator<Item = usize> {
        self.unsent.iter().zip(0u32..).flat_map(|(&word, at)| {
            let rests =
                core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let slot =
                move |rest: u32| (at.wrapping_mul(u32::BITS) | rest.trailing_zeros()) as usize;
            rests.take_while(|&rest| rest != 0).map(slot)
        })
    }

    /// Notes that the device has been told of the first so many [unsent](Self::unsent_slots) ones.
    pub fn mark_sent(&mut self, mut count: usize) {
        for word in &mut *self.unsent {
            while let Some(fewer) = count.checked_sub(1).filter(|_| *word != 0) {
                (*word, count) = (*word & word.wrapping_sub(1), fewer);
            }
        }
    }

    /// A closed edge leads back to its own tail, which any device and any dispatcher understands.
    pub fn head_for_device(&self, slot: usize) -> u32 {
        let graph = self.original;
        if self.closed.contains(graph.id_in(slot)) {
            graph.starts().partition_point(|&start| start as usize <= slot).wrapping_sub(1) as u32
        } else {
            graph.heads().get(slot).copied().unwrap_or_default()
        }
    }

    /// A weight that saturates every cost does the same when clamped, and may then fit.
    pub fn weight_for_device<C: Cost>(&self, slot: usize) -> u64 {
        let weight = self.graph().weights().get(slot).map_or(0, |&weight| weight.into());
        C::saturating_from(weight).into()
    }
}
