//! The protocol's commands, as the host gives them.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;
use minplus_core::{Cost, Graph, VertexId, Weight};

use super::error::Halt;
use super::link::{Cancel, Link};
use super::wire::{Reader, Writer, array, command, largest_word};
use super::{Capacity, Error, Limit};

/// A device that has been greeted.
pub(super) struct Remote<'a, S, D> {
    pub link: &'a mut Link<S, D>,
    pub capacity: Capacity,
    pub cancel: Cancel<'a>,
}

impl<'a, S: SpiDevice, D: DelayNs> Remote<'a, S, D> {
    /// Starts afresh with whatever device is there.
    pub fn greet(link: &'a mut Link<S, D>, cancel: Cancel<'a>) -> Result<Self, Halt<S::Error>> {
        let reply = link.call(command::HELLO, &mut |_| {}, Capacity::PAYLOAD_BYTES, cancel)?;
        let capacity = Capacity::read(reply).ok_or(Error::BadReply)?;
        link.limit_frames(capacity.frame_bytes);
        Ok(Self { link, capacity, cancel })
    }

    /// Sends a graph that is to be searched with costs of type `C`.
    pub fn upload<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
    ) -> Result<(), Halt<S::Error>> {
        let Capacity { vertices, edges, weight_bytes, cost_bytes, .. } = self.capacity;
        Limit::Vertices.require(graph.vertex_count(), vertices)?;
        Limit::Edges.require(graph.edge_count(), edges)?;
        Limit::CostBytes.require(size_of::<C>(), cost_bytes)?;
        // A weight that saturates every cost does the same when clamped, and may then fit.
        let clamped = |&weight: &W| C::saturating_from(weight.into()).into();
        let heaviest = graph.weights().iter().map(clamped).max().unwrap_or(0);
        let fitting = [1, 2, 4].into_iter().find(|&width| heaviest <= largest_word(width));
        Limit::WeightBytes.require(fitting.unwrap_or(8), weight_bytes)?;

        self.call(command::BEGIN, &[graph.vertex_count(), graph.edge_count()], 0)?;
        for (array, items) in [(array::STARTS, graph.starts()), (array::HEADS, graph.heads())] {
            self.write(array, 4, &mut items.iter().map(|&item| item.into()))?;
        }
        self.write(array::WEIGHTS, weight_bytes, &mut graph.weights().iter().map(clamped))?;
        self.call(command::COMMIT, &[], 0).map(drop)
    }

    /// Has the device find the costs from the nearest of `sources`, which must fit it.
    pub fn search<C: Cost>(
        &mut self,
        sources: &[VertexId],
        cutoff: Option<C>,
    ) -> Result<(), Halt<S::Error>> {
        self.write(array::SOURCES, 4, &mut sources.iter().map(|source| source.0.into()))?;
        // A cutoff that takes in saturated costs takes in any, however wide the device's are.
        let cutoff = cutoff.filter(|&cutoff| cutoff < C::SATURATED).map_or(u64::MAX, C::into);
        self.link.call(command::SEARCH, &mut |payload| payload.word(cutoff, 8), 0, self.cancel)?;
        Ok(())
    }

    /// Lowers each of `costs` to what the last search found for the vertices from `first` on.
    pub fn read_minimum<C: Cost>(
        &mut self,
        mut first: usize,
        mut costs: &mut [C],
    ) -> Result<(), Halt<S::Error>> {
        let width = self.capacity.cost_bytes;
        let (unreachable, most) = (largest_word(width), self.link.words_in_reply(width));
        while let Some((part @ [_, ..], rest)) = costs.split_at_mut_checked(most.min(costs.len())) {
            let count = part.len();
            let mut reply = self.call(command::READ, &[first, count], count.wrapping_mul(width))?;
            for cost in part {
                if let Some(word) = reply.word(width).filter(|&word| word != unreachable) {
                    *cost = C::saturating_from(word).min(*cost);
                }
            }
            (first, costs) = (first.wrapping_add(count), rest);
        }
        Ok(())
    }

    /// Fills one of the device's arrays, a frame at a time.
    fn write(
        &mut self,
        array: usize,
        width: usize,
        items: &mut dyn ExactSizeIterator<Item = u64>,
    ) -> Result<(), Halt<S::Error>> {
        let total = items.len();
        while items.len() > 0 {
            let first = total.wrapping_sub(items.len());
            let mut fill = |payload: &mut Writer<'_>| {
                payload.counts(&[array, first]);
                for item in items.take(payload.room(width)) {
                    payload.word(item, width);
                }
            };
            self.link.call(command::WRITE, &mut fill, 0, self.cancel)?;
        }
        Ok(())
    }

    fn call(
        &mut self,
        command: u8,
        counts: &[usize],
        reply_bytes: usize,
    ) -> Result<Reader<'_>, Halt<S::Error>> {
        self.link.call(command, &mut |payload| payload.counts(counts), reply_bytes, self.cancel)
    }
}
