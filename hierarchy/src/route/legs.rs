//! A route as a list of legs, which are unpacked until each is an edge or a tie.

use std::ops::Range;

use minplus_host::memory::{Grow, OutOfMemory, prefetch};

use crate::metric::{EDGE, Metric, TIED, Word};

/// A reference with this bit, and not that of an edge, is a place in the list of ties.
const TIE: u32 = 1 << 30;

/// A stretch that has several cheapest paths. It begins where the leg before it ends.
#[derive(Clone)]
pub(super) struct Tie<C> {
    /// The rank that it ends at.
    pub(super) end: u32,
    pub(super) cost: C,
    /// Its end and the vertices above that which its paths come down by, as places in the router's
    /// trace. It is empty if they come down by none.
    pub(super) gates: Range<usize>,
}

pub(super) enum Leg<'a, C> {
    Edge(u32),
    Tie(&'a Tie<C>),
}

#[derive(Clone, Copy, Default)]
struct Link {
    reference: u32,
    next: u32,
}

/// A linked list, so that all shortcuts can be split at once and their cache misses overlap.
#[derive(Default)]
pub(super) struct Legs<C> {
    /// As many as are `used`, and room for more.
    links: Vec<Link>,
    used: usize,
    ties: Vec<Tie<C>>,
    /// The links that hold shortcuts, and room for those of the next round.
    shortcuts: [Vec<u32>; 2],
}

impl<C: Word> Legs<C> {
    pub(super) fn forget_ties(&mut self) {
        self.ties.clear();
    }

    /// A reference for [`unpack`](Self::unpack).
    pub(super) fn tie(&mut self, tie: Tie<C>) -> Result<u32, OutOfMemory> {
        self.ties.try_push(tie)?;
        Ok(TIE | (self.ties.len() - 1) as u32)
    }

    /// Makes the list from references to a route's legs, in order.
    pub(super) fn unpack(
        &mut self,
        metric: &Metric<C>,
        references: &[u32],
    ) -> Result<(), OutOfMemory> {
        let halves = metric.halves.as_flattened();
        let Self { links, ties, shortcuts: [now, later], .. } = self;
        grow_to(links, references.len())?;
        grow_to(now, references.len())?;
        let (mut used, mut count) = (references.len(), 0);
        for (at, &reference) in references.iter().enumerate() {
            (links[at], now[count]) = (Link { reference, next: at as u32 + 1 }, at as u32);
            count += usize::from(reference < TIE);
        }
        while count > 0 {
            grow_to(links, used + count)?;
            grow_to(later, 2 * count)?;
            let (links, shortcuts) = (links.as_mut_slice(), later.as_mut_slice());
            for &at in &now[..std::mem::take(&mut count)] {
                let Link { reference, next } = links[at as usize];
                let [first, second] = halves[reference as usize];
                if first == TIED {
                    links[at as usize].reference = TIE | ties.len() as u32;
                    let cost = metric.weights.as_flattened()[reference as usize];
                    ties.try_push(Tie { end: second, cost, gates: 0..0 })?;
                    continue;
                }
                links[at as usize] = Link { reference: first, next: used as u32 };
                links[used] = Link { reference: second, next };
                for (link, half) in [(at, first), (used as u32, second)] {
                    prefetch(halves, if half < TIE { half } else { reference } as usize);
                    shortcuts[count] = link;
                    count += usize::from(half < TIE);
                }
                used += 1;
            }
            std::mem::swap(now, later);
        }
        self.used = used;
        Ok(())
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Leg<'_, C>> {
        let mut at = 0;
        (0..self.used).map(move |_| {
            let Link { reference, next } = self.links[at];
            at = next as usize;
            match reference {
                EDGE.. => Leg::Edge(reference - EDGE),
                _ => Leg::Tie(&self.ties[(reference - TIE) as usize]),
            }
        })
    }
}

#[inline(always)]
fn grow_to<T: Clone + Default>(items: &mut Vec<T>, len: usize) -> Result<(), OutOfMemory> {
    if items.len() < len { items.try_resize(len, T::default()) } else { Ok(()) }
}
