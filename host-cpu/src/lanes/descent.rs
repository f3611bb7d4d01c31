//! The sweep down a hierarchy, as in PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2011). Each vertex
//! has its *turn*, and pulls from higher ranks, which are final by then.
//!
//! It goes a band at a time, and every band uses the same cells. Only the few costs that a later band
//! reads are saved. So its cells are the core's, the saved ones and a band's, and they stay in the cache.

use std::ops::Range;

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_hierarchy::{BAND, Hierarchy};
use minplus_host::arcs::Arcs;
use minplus_host::bits::Numbered;
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity, zeroed};
use minplus_host::with_arcs;
use minplus_host::words::{OwnedWords, Words};

use super::cell::Cells;
use super::climb::Climb;
use super::core::Core;
use super::pull::{InEdges, Stretch};

pub(super) struct Descent {
    /// The ranks that it visits, unless that is all the contracted ones, of which there are so many.
    selected: Option<Numbered>,
    contracted: usize,
    /// How many it visits.
    pub(super) len: usize,
    /// The first cell of the band.
    pub(super) band_start: usize,
    /// By band, and one more: its first stretch, its first arc, and the first of `saved` that it has.
    bands: Vec<[u32; 3]>,
    /// No vertex pulls from another of its stretch.
    stretches: Vec<Stretch>,
    /// Cells.
    pub(super) tails: Vec<u32>,
    weights: OwnedWords,
    /// The places in their bands of the costs that are saved.
    saved: Vec<u16>,
    /// Likewise for all the costs, in the order in which they are kept. If it is empty they are kept in turn.
    kept: Vec<u16>,
}

impl Descent {
    /// For a graph that is all core.
    pub(super) fn empty(core: &Core) -> Self {
        let (stretches, tails, saved, kept) = Default::default();
        let (bands, weights) = (vec![[0; 3]], OwnedWords::U8(Vec::new()));
        let (selected, band_start) = (None, core.len());
        Self {
            selected,
            contracted: 0,
            len: 0,
            band_start,
            bands,
            stretches,
            tails,
            weights,
            saved,
            kept,
        }
    }

    /// Through the `selected` ranks, or else through all.
    pub(super) fn new(
        hierarchy: &Hierarchy,
        core: &Core,
        selected: Option<Numbered>,
    ) -> Result<Self, OutOfMemory> {
        let contracted = hierarchy.contracted_count();
        let len = selected.as_ref().map_or(contracted, |ranks| ranks.count_below(contracted));
        let count_down = |rank| hierarchy.from_top(rank) as u32;
        let mut from_top = match &selected {
            Some(ranks) => collect(ranks.members().iter().take(len).map(count_down))?,
            None => collect((0..contracted).map(count_down))?,
        };
        from_top.reverse();
        let mut descent = Self { selected, contracted, len, ..Self::empty(core) };
        with_arcs!(hierarchy.downward(), arcs => descent.lay_out(arcs, &from_top, core))?;
        Ok(descent)
    }

    fn lay_out<W: Weight + Pod>(
        &mut self,
        downward: Arcs<'_, W>,
        from_top: &[u32],
        core: &Core,
    ) -> Result<(), OutOfMemory> {
        // At first a tail is named by its place in the core, or else by its turn, counted after those.
        let arc_count = from_top.iter().map(|&at| downward.slots(at as usize).len()).sum();
        let (mut tails, mut weights) = (with_capacity(arc_count)?, with_capacity(arc_count)?);
        for (turn, &at) in from_top.iter().enumerate() {
            if turn % BAND == 0 && turn > 0 {
                self.bands.try_push([self.stretches.len() as u32, tails.len() as u32, 0])?;
            }
            let mut after = 0;
            for (tail, weight) in downward.edges_of(at as usize) {
                let tail = self.line_of(tail, core);
                after = after.max(tail + 1);
                tails.push(tail as u32);
                weights.push(weight);
            }
            let degree = downward.slots(at as usize).len() as u32;
            let can_join = |last: &Stretch| after + last.len as usize <= core.len() + turn;
            match self.stretches.last_mut() {
                Some(last) if turn % BAND > 0 && last.degree == degree && can_join(last) => {
                    last.len += 1;
                }
                _ => self.stretches.try_push(Stretch { len: 1, degree })?,
            }
        }
        if !from_top.is_empty() {
            self.bands.try_push([self.stretches.len() as u32, tails.len() as u32, 0])?;
        }
        (self.tails, self.weights) = (tails, OwnedWords::of(weights));
        self.give_cells(core.len())
    }

    /// Finds the costs that must be saved, and names each tail by its cell.
    fn give_cells(&mut self, core_len: usize) -> Result<(), OutOfMemory> {
        let mut saved = Numbered::default();
        saved.refill(core_len + self.len, |saved| {
            (0..core_len).for_each(|place| saved.insert(place));
            for band in 0..self.band_count() {
                for &tail in &self.tails[self.band(band).1] {
                    saved.insert_if(tail as usize, (tail as usize) < core_len + band * BAND);
                }
            }
        })?;
        self.band_start = saved.count_below(core_len + self.len);
        for band in 0..self.band_count() {
            let (first, slots) = (core_len + band * BAND, self.band(band).1);
            for tail in &mut self.tails[slots] {
                let own = (*tail as usize).checked_sub(first).map(|place| self.band_start + place);
                *tail = own.unwrap_or_else(|| saved.count_below(*tail as usize)) as u32;
            }
            let end = (first + BAND).min(core_len + self.len);
            self.bands[band + 1][2] = (saved.count_below(end) - core_len) as u32;
        }
        let places = saved.members().iter().skip(core_len).map(|line| (line - core_len) % BAND);
        self.saved = collect(places.map(|place| place as u16))?;
        Ok(())
    }

    /// Has each band kept in the order of the vertices, which have these `ranks`, so that a row is read
    /// in a few rising streams and not at random. Returns the line of each.
    pub(super) fn keep_in_order(
        &mut self,
        ranks: &[u32],
        core: &Core,
    ) -> Result<Vec<u32>, OutOfMemory> {
        let mut lines =
            collect(ranks.iter().map(|&rank| self.line_of(rank as usize, core) as u32))?;
        let mut cursors = collect((0..self.len).step_by(BAND))?;
        self.kept = zeroed(self.len)?;
        for line in &mut lines {
            if let Some(turn) = (*line as usize).checked_sub(core.len()) {
                let cursor = &mut cursors[turn / BAND];
                (self.kept[*cursor], *line) = ((turn % BAND) as u16, (core.len() + *cursor) as u32);
                *cursor += 1;
            }
        }
        Ok(lines)
    }

    /// Adds a band's `cells` to those that are kept, which has room for them.
    #[inline(always)]
    pub(super) fn keep<Cell: Copy>(&self, band: usize, cells: &[Cell], kept: &mut Vec<Cell>) {
        match self.kept.get(band * BAND..band * BAND + cells.len()) {
            Some(order) => kept.extend(order.iter().map(|&place| cells[usize::from(place)])),
            None => kept.extend_from_slice(cells),
        }
    }

    /// When it visits a contracted rank, if it does.
    #[inline(always)]
    pub(super) fn turn_of(&self, rank: usize) -> Option<usize> {
        match &self.selected {
            Some(ranks) => {
                ranks.members().contains(rank).then(|| self.len - 1 - ranks.count_below(rank))
            }
            None => Some(self.contracted - 1 - rank),
        }
    }

    /// Where a rank's costs lie if all are kept in turn: first the core's by place, and then the others.
    #[inline(always)]
    pub(super) fn line_of(&self, rank: usize, core: &Core) -> usize {
        match rank.checked_sub(core.first) {
            Some(rank) => core.places[rank] as usize,
            None => core.len() + self.turn_of(rank).expect("the rank was selected"),
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.len == self.contracted
    }

    pub(super) fn cell_count(&self) -> usize {
        self.band_start + self.len.min(BAND)
    }

    pub(super) fn band_count(&self) -> usize {
        self.bands.len() - 1
    }

    pub(super) fn weights(&self) -> Words<'_> {
        self.weights.words()
    }

    /// A band's stretches, and the slots of their arcs.
    #[inline(always)]
    pub(super) fn band(&self, band: usize) -> (&[Stretch], Range<usize>) {
        let ([first, first_arc, _], [end, end_arc, _]) = (self.bands[band], self.bands[band + 1]);
        (&self.stretches[first as usize..end as usize], first_arc as usize..end_arc as usize)
    }

    /// Computes a band, once the earlier ones have been, and returns its cells. If it is whole, the
    /// climb's cells get their final costs too. Were only some to, the others would seem to have overflowed.
    #[inline(always)]
    pub(super) fn sweep<'c, C: Cells, W: Weight>(
        &self,
        cells: C,
        (band, weights): (usize, &[W]),
        climb: &mut Climb<C::Cell>,
        all: &'c mut [C::Cell],
    ) -> &'c mut [C::Cell] {
        let ((stretches, slots), first) = (self.band(band), band * BAND);
        let mut arcs = InEdges { tails: &self.tails[slots.clone()], weights: &weights[slots] };
        let ahead = climb.meetings.partition_point(|&(turn, _)| turn as usize >= first);
        let (mut meetings, mut done) = (&climb.meetings[..ahead], 0);
        for &Stretch { len, degree } in stretches {
            let (higher, own) = all.split_at_mut(self.band_start + done);
            arcs.pull_from_cache(cells, degree as usize, higher, &mut own[..len as usize]);
            while let [later @ .., (turn, at)] = meetings
                && let Some(cell) = own[..len as usize].get_mut(*turn as usize - first - done)
            {
                let climbed = &mut climb.cells[*at as usize];
                *cell = cells.cell(cells.lower(cells.load(cell), climbed, 0u8));
                if self.is_whole() {
                    *climbed = *cell;
                }
                meetings = later;
            }
            done += len as usize;
        }
        let (earlier, own) = all.split_at_mut(self.band_start);
        let saved = self.bands[band][2] as usize..self.bands[band + 1][2] as usize;
        let room = &mut earlier[self.band_start - self.saved.len() + saved.start..];
        for (cell, &place) in room.iter_mut().zip(&self.saved[saved]) {
            *cell = own[usize::from(place)];
        }
        &mut own[..done]
    }
}
