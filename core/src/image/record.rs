//! A vertex's record: its arcs to its ancestors in the elimination tree, and what each stands for.

use super::layout::{
    IS_WIDE, MOST_LOW_HEIGHT, NARROW_ARC, PADDING, WIDE_ARC, bits_below, bytes_for,
};
use super::storage::{array, require, word};
use super::{ImageFault, RouteSlot, Storage};
use crate::Cost;
use crate::id::to_index;

/// Indexes the two ways of an arc: from its record's vertex to the ancestor, and back.
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

/// What all the records of an image have in common, worked out once.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Records {
    is_tall: bool,
    depths: Depths,
    vertex_mask: u32,
    /// Where a record has its parent.
    parent_at: u32,
}

/// The low bits of an arc, which hold the depth of its higher end. Its weight is above them.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
struct Depths {
    bits: u32,
    mask: u32,
}

/// The fields before a record's arcs. Offsets are from the start of the image.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub start: u32,
    pub depth: u32,
    pub vertex: u32,
    form: u32,
    /// How many arcs go up, how many come down, and how many there are, as some do both.
    ups: u32,
    downs: u32,
    count: u32,
    pub arcs: u32,
}

/// What an arc stands for: an edge's id, or else where the record is of the lower vertex that it goes
/// by. That is doubled, and 1 is added for an edge.
#[derive(Clone, Copy)]
pub(super) struct Via(pub u32);

impl Via {
    #[inline(always)]
    pub fn is_edge(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn number(self) -> u32 {
        self.0 >> 1
    }
}

/// The low bytes of a word: one more than the two low bits of `width` say.
#[inline(always)]
fn low_bytes(word: u32, width: u32) -> u32 {
    let unused = (!width & 3) << 3;
    word.wrapping_shl(unused).wrapping_shr(unused)
}

impl Record {
    #[inline(always)]
    fn is_narrow(&self) -> bool {
        self.form & IS_WIDE == 0
    }

    /// The place among its arcs of the first of a way, and how many that has.
    #[inline(always)]
    pub fn arcs_of(&self, way: usize) -> (u32, u32) {
        if way == UP { (0, self.ups) } else { (self.count.wrapping_sub(self.downs), self.downs) }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        if self.is_narrow() { NARROW_ARC } else { WIDE_ARC }
    }

    /// Where an arc is. The vias follow the last.
    #[inline(always)]
    fn arc(&self, index: u32) -> u32 {
        self.arcs.wrapping_add(index.wrapping_mul(self.stride() as u32))
    }

    /// Where a via is among the vias.
    #[inline(always)]
    fn via_at(&self, index: u32) -> u32 {
        index.wrapping_mul((self.form >> 2 & 3).wrapping_add(1))
    }

    /// Whether its counts agree, and it leaves room for the padding before `end`.
    pub fn fits(&self, end: u32) -> bool {
        let vias = self.via_at(self.ups.wrapping_add(self.downs));
        let len = self.arc(self.count).wrapping_add(vias).wrapping_sub(self.start);
        let room = end.saturating_sub(self.start).saturating_sub(PADDING as u32);
        self.ups.max(self.downs) <= self.count && len <= room
    }

    /// The via that begins this word. A shortcut's is stored as a distance.
    #[inline(always)]
    fn via(&self, word: u32) -> Via {
        let via = Via(low_bytes(word, self.form >> 2));
        if via.is_edge() { via } else { Via(via.0.wrapping_add(self.start << 1)) }
    }
}

impl Depths {
    #[inline(always)]
    fn decode<C: Cost, const N: usize>(self, arc: &[u8; N]) -> (u32, C) {
        let (low, high) = arc.split_first_chunk().unwrap_or((&[0; 4], &[]));
        let low = u32::from_le_bytes(*low);
        let high = high.first_chunk().map_or(0, |high| u64::from_le_bytes(*high));
        let high = high.wrapping_shl(32u32.wrapping_sub(self.bits));
        let weight = high.wrapping_add(low.wrapping_shr(self.bits).into());
        (low & self.mask, weight.try_into().unwrap_or(C::SATURATED))
    }

    // Out of line, so that the loop keeps its values in registers.
    #[inline(never)]
    fn relax<C: Cost, const N: usize, const WAY: usize>(
        self,
        arcs: &[[u8; N]],
        ancestors: &mut [RouteSlot<C>],
        (cost, start): (C, u32),
    ) -> Result<(), ImageFault> {
        for arc in arcs {
            let (depth, weight) = self.decode::<C, N>(arc);
            let slot = ancestors.get_mut(to_index(depth)).ok_or(ImageFault::Malformed)?;
            if let (Some(known), Some(link)) = (slot.costs.get_mut(WAY), slot.links.get_mut(WAY))
                && cost.extend(weight) < *known
            {
                (*known, *link) = (cost.extend(weight), start);
            }
        }
        Ok(())
    }
}

impl Records {
    pub fn new(height: u32, vertex_count: u32) -> Self {
        let (bits, is_tall) = (bits_below(height), height > MOST_LOW_HEIGHT);
        let vertex_bytes = bytes_for(bits_below(vertex_count));
        Self {
            is_tall,
            depths: Depths { bits, mask: !u32::MAX.wrapping_shl(bits) },
            vertex_mask: low_bytes(u32::MAX, vertex_bytes.wrapping_sub(1)),
            parent_at: vertex_bytes.wrapping_add(if is_tall { 9 } else { 5 }),
        }
    }

    #[inline(always)]
    pub fn read(&self, storage: &mut impl Storage, start: u32) -> Result<Record, ImageFault> {
        let [form, fields @ ..] = array::<13>(storage, start)?;
        let ([depth, ups, downs, count], vertex) = if self.is_tall {
            let &[a, b, c, d, e, f, g, h, vertex @ ..] = fields;
            let join = |low, high| u32::from(u16::from_le_bytes([low, high]));
            ([join(a, b), join(c, d), join(e, f), join(g, h)], u32::from_le_bytes(vertex))
        } else {
            let &[a, b, c, d, vertex @ .., _, _, _, _] = fields;
            ([a.into(), b.into(), c.into(), d.into()], u32::from_le_bytes(vertex))
        };
        let (form, vertex) = (u32::from(*form), vertex & self.vertex_mask);
        let arcs = start.wrapping_add(self.parent_at).wrapping_add(form & 3).wrapping_add(1);
        Ok(Record { start, depth, vertex, form, ups, downs, count, arcs })
    }

    /// Where the parent's record is. It means nothing for a root.
    #[inline(always)]
    pub fn parent(&self, storage: &mut impl Storage, record: &Record) -> Result<u32, ImageFault> {
        let distance = word(storage, record.start.wrapping_add(self.parent_at))?;
        Ok(record.start.wrapping_sub(low_bytes(distance, record.form)))
    }

    /// Offers each of the `ancestors` that an arc of this way leads to `cost` and its weight.
    #[inline(always)]
    pub fn relax<C: Cost, const WAY: usize>(
        &self,
        storage: &mut impl Storage,
        record: &Record,
        cost: C,
        ancestors: &mut [RouteSlot<C>],
    ) -> Result<(), ImageFault> {
        let (first, count) = record.arcs_of(WAY);
        let offset = record.arcs.wrapping_add(first.wrapping_mul(NARROW_ARC as u32));
        let (arcs, _) = storage.lend(offset, NARROW_ARC)?.as_chunks::<NARROW_ARC>();
        match arcs.get(..to_index(count)).filter(|_| record.is_narrow()) {
            Some(arcs) => self.depths.relax::<C, _, WAY>(arcs, ancestors, (cost, record.start)),
            None => self.relax_slowly::<C, WAY>(storage, record.start, cost, ancestors),
        }
    }

    /// For arcs that are wide, or that the storage lends in parts. It reads the record again, so that
    /// its caller need not keep that in memory.
    #[cold]
    #[inline(never)]
    fn relax_slowly<C: Cost, const WAY: usize>(
        &self,
        storage: &mut impl Storage,
        start: u32,
        cost: C,
        ancestors: &mut [RouteSlot<C>],
    ) -> Result<(), ImageFault> {
        let record = self.read(storage, start)?;
        let ((mut index, count), stride) = (record.arcs_of(WAY), record.stride());
        let end = index.wrapping_add(count);
        while index != end {
            let bytes = storage.lend(record.arc(index), stride)?;
            let len =
                bytes.len().checked_div(stride).unwrap_or(0).min(to_index(end.wrapping_sub(index)));
            let bytes = bytes
                .get(..len.wrapping_mul(stride))
                .filter(|_| len > 0)
                .ok_or(ImageFault::Truncated)?;
            let (depths, from) = (self.depths, (cost, start));
            match record.is_narrow() {
                true => depths.relax::<C, NARROW_ARC, WAY>(bytes.as_chunks().0, ancestors, from)?,
                false => depths.relax::<C, WIDE_ARC, WAY>(bytes.as_chunks().0, ancestors, from)?,
            }
            index = index.wrapping_add(len as u32);
        }
        Ok(())
    }

    /// The depth of the higher end of one of a record's arcs.
    pub fn depth_at(
        &self,
        storage: &mut impl Storage,
        record: &Record,
        index: u32,
    ) -> Result<u32, ImageFault> {
        Ok(word(storage, record.arc(index))? & self.depths.mask)
    }

    /// The weight and the via of the arc of this way whose higher end has this depth.
    #[inline(never)]
    pub fn find<C: Cost>(
        &self,
        storage: &mut impl Storage,
        (record, way): (&Record, usize),
        wanted: u32,
    ) -> Result<(C, Via), ImageFault> {
        let (first, count) = record.arcs_of(way);
        let mut index = 0;
        let offset = loop {
            require(index < count)?;
            let offset = record.arc(first.wrapping_add(index));
            if word(storage, offset)? & self.depths.mask == wanted {
                break offset;
            }
            index = index.wrapping_add(1);
        };
        let (_, weight) = match record.is_narrow() {
            true => self.depths.decode(array::<NARROW_ARC>(storage, offset)?),
            false => self.depths.decode(array::<WIDE_ARC>(storage, offset)?),
        };
        let index = if way == UP { index } else { index.wrapping_add(record.ups) };
        let via = word(storage, record.arc(record.count).wrapping_add(record.via_at(index)))?;
        Ok((weight, record.via(via)))
    }

    /// A shortcut's halves, if the record is narrow and `bytes`, which start at its arcs, have all
    /// that is needed. Nearly always they do, and this is then far quicker than [`find`](Self::find).
    #[inline(always)]
    pub fn halves<C: Cost>(
        &self,
        bytes: &[u8],
        record: &Record,
        [from, to]: [u32; 2],
    ) -> Option<[(C, Via); 2]> {
        let len = to_index(record.count).checked_mul(NARROW_ARC).filter(|_| record.is_narrow())?;
        let (arcs, vias) = bytes.split_at_checked(len)?;
        let (arcs, _) = arcs.as_chunks::<NARROW_ARC>();
        let half = |arc: &[u8; NARROW_ARC], index: u32| {
            let via = vias.get(to_index(record.via_at(index))..)?.first_chunk()?;
            Some((self.depths.decode(arc).1, record.via(u32::from_le_bytes(*via))))
        };
        // An ancestor's arc up comes no later than its arc down, so neither search needs a bound.
        let (mut before, mut index) = (arcs, record.ups.wrapping_add(record.downs));
        let down = loop {
            let arc = before.split_off_last()?;
            index = index.wrapping_sub(1);
            if u32::from_le_bytes(*arc) & self.depths.mask == from {
                break half(arc, index)?;
            }
        };
        let (mut after, mut index) = (arcs, 0);
        loop {
            let arc = after.split_off_first()?;
            if u32::from_le_bytes(*arc) & self.depths.mask == to {
                return Some([down, half(arc, index)?]);
            }
            index = index.wrapping_add(1);
        }
    }
}
