//! A compact image, read where it lies. Nothing in one is trusted, even under a right checksum.

mod container;
#[cfg(feature = "embedded-storage")]
mod flash;
mod inspect;
pub mod layout;
mod names;
mod places;
mod record;
mod router;
mod storage;
mod unpack;

use core::cmp::Ordering;

#[cfg(feature = "embedded-storage")]
pub use self::flash::Flash;
pub use self::router::{ImageRouter, RouteSlot};
pub use self::storage::{ImageFault, Storage};

use self::container::{Span, Table, Verified};
use self::layout::{MOST_HEIGHT, Section};
use self::storage::{array, fill, require, word};
use crate::id::to_index;
use crate::{Buffer, Error, Graph, Progress, VertexId, Weight};

/// The length of the section of counts.
const COUNTS_BYTES: u32 = 32;

/// A map for firmware, as `minplus prepare --compact` writes it. It is never copied into memory.
///
/// It holds a hierarchy, on which an [`ImageRouter`] finds routes in a few kilobytes, or else the
/// plain [graph](Self::graph). Vertices are in the order of `minplus info --vertices`, and an edge's
/// id is its position in the graph file. Both count from 0.
///
/// Every method that reads may fail with [`Error::Image`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Image<S> {
    storage: S,
    table: Table,
    verified: Verified,
    vertex_count: u32,
    edge_count: u32,
    /// The edges of the plain graph.
    way_count: u32,
    height: u32,
    decimals: u32,
    place_decimals: i32,
    /// The bits of an `f64`.
    unit: [u8; 8],
}

impl<S: Storage> Image<S> {
    /// Opens the image at the start of `storage`, and reads all of it to check its checksums.
    /// Whatever follows its end is ignored. An error drops `storage`, so lend it one that you need.
    ///
    /// # Errors
    /// [`Error::Image`] if it is damaged, or is no compact image.
    #[inline]
    pub fn open(storage: S) -> Result<Self, Error> {
        let mut image = Self::open_unverified(storage)?;
        while image.verify(usize::MAX)?.is_pending() {}
        Ok(image)
    }

    /// Reads and checks only the header: for an image that is linked in, or that is to be
    /// [verified](Self::verify) in steps. Damage elsewhere can give an error or a wrong answer, but
    /// no panic and no endless loop.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    #[inline]
    pub fn open_unverified(storage: S) -> Result<Self, Error> {
        let mut image = Self {
            storage,
            table: Table::default(),
            verified: Verified::default(),
            vertex_count: 0,
            edge_count: 0,
            way_count: 0,
            height: 0,
            decimals: 0,
            place_decimals: 0,
            unit: [0; 8],
        };
        image.read_header()?;
        Ok(image)
    }

    fn read_header(&mut self) -> Result<(), ImageFault> {
        self.table.read(&mut self.storage)?;
        let Span { start, len } = self.table.span(Section::Counts);
        require(len == COUNTS_BYTES)?;
        let mut counts = [0; 6];
        for (count, offset) in counts.iter_mut().zip([0, 4, 8, 12, 16, 20]) {
            *count = word(&mut self.storage, start.wrapping_add(offset))?;
        }
        let place_decimals;
        [
            self.vertex_count,
            self.edge_count,
            self.way_count,
            self.height,
            self.decimals,
            place_decimals,
        ] = counts;
        self.place_decimals = place_decimals.cast_signed();
        self.unit = *array(&mut self.storage, start.wrapping_add(24))?;

        let len = |section| self.table.span(section).len;
        let by_vertex = if self.height > 0 { Section::Locators } else { Section::Offsets };
        let split_count = self.vertex_count.checked_add(self.added_count());
        require(split_count.is_some_and(|count| count <= len(by_vertex)))?;
        require(self.height <= MOST_HEIGHT && self.way_count <= len(Section::Heads))
    }

    /// Checks the next `steps` times 32 bytes, at most, against their checksums.
    ///
    /// # Errors
    /// [`ImageFault::WrongChecksum`], from then on. After a read has failed, a call tries it again.
    pub fn verify(&mut self, steps: usize) -> Result<Progress, Error> {
        Ok(self.verified.advance(&mut self.storage, &self.table, steps)?)
    }

    /// The length of the image, in bytes.
    pub const fn size(&self) -> u32 {
        self.table.len
    }

    /// The number of vertices.
    pub const fn vertex_count(&self) -> usize {
        to_index(self.vertex_count)
    }

    /// The number of the graph file's edges, closed ones too. One that goes both ways counts once.
    pub const fn edge_count(&self) -> usize {
        to_index(self.edge_count)
    }

    /// How many [`RouteSlot`]s any route needs, or `None` if the image has no hierarchy.
    pub const fn route_slots(&self) -> Option<usize> {
        if self.height > 0 { Some(to_index(self.height)) } else { None }
    }

    /// Weights and costs are whole numbers of this decimal place: with 1, a cost of 25 means 2.5.
    pub const fn decimals(&self) -> u32 {
        self.decimals
    }

    /// If the weights were floats, what one unit of them is worth.
    pub fn unit(&self) -> Option<f64> {
        (self.unit != [0; 8]).then(|| f64::from_le_bytes(self.unit))
    }

    /// The numbers of vertices and of edges of the plain [graph](Self::graph), if the image has it.
    pub fn graph_size(&self) -> Option<(usize, usize)> {
        (self.height == 0).then(|| (to_index(self.split_count()), to_index(self.way_count)))
    }

    /// Copies the plain graph into lent arrays, for any search. `offsets` needs one entry more than
    /// it [has vertices](Self::graph_size), and the others one for each edge.
    ///
    /// # Errors
    /// [`ImageFault::NoGraph`], [`ImageFault::TooHeavy`], [`Error::TooSmall`], or as [`Graph::new`].
    pub fn graph<'a, W: Weight>(
        &mut self,
        offsets: &'a mut [u32],
        heads: &'a mut [u32],
        weights: &'a mut [W],
        ids: &'a mut [u32],
    ) -> Result<Graph<'a, W>, Error> {
        let (vertices, edges) = self.graph_size().ok_or(ImageFault::NoGraph)?;
        let offsets = Buffer::Vertices.take(offsets, vertices.saturating_add(1))?;
        let heads = Buffer::Edges.take(heads, edges)?;
        let weights = Buffer::Weights.take(weights, edges)?;
        let ids = Buffer::EdgeIds.take(ids, edges)?;
        self.copy(Section::Offsets, offsets, ImageFault::Malformed)?;
        self.copy(Section::Heads, heads, ImageFault::Malformed)?;
        self.copy(Section::Weights, weights, ImageFault::TooHeavy)?;
        self.copy(Section::EdgeIds, ids, ImageFault::Malformed)?;
        ids.iter_mut().for_each(|id| *id = id.wrapping_sub(1));
        Graph::new(offsets, heads, weights)?.with_edge_ids(ids)
    }

    /// The source for searches of the plain graph from `vertex`, which is itself unless it is a zone
    /// or has turn rules. The edges out of those belong to further vertices, each with a free edge of
    /// id `u32::MAX` to the first. An [`ImageRouter`] sees to this by itself.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn start(&mut self, vertex: VertexId) -> Result<VertexId, Error> {
        vertex.check(self.vertex_count())?;
        let count = self.zone_count();
        let zone = bisect(count, |at| Ok(self.number(Section::Zones, count, at)?.cmp(&vertex.0)))?;
        Ok(zone.map_or(vertex, |at| VertexId(self.vertex_count.wrapping_add(at))))
    }

    /// The map's own vertex for one of the plain graph's, which has [further ones](Self::start).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn junction(&mut self, vertex: VertexId) -> Result<VertexId, Error> {
        vertex.check(to_index(self.split_count()))?;
        let Some(added) = vertex.0.checked_sub(self.vertex_count) else { return Ok(vertex) };
        let (section, at) = match added.checked_sub(self.zone_count()) {
            Some(approach) => (Section::Approaches, approach),
            None => (Section::Zones, added),
        };
        let junction = self.number(section, self.table.span(section).len / 4, at)?;
        require(junction < self.vertex_count)?;
        Ok(VertexId(junction))
    }

    /// The storage, as for writing an update elsewhere in it while a route is under way. The
    /// image's own bytes must stay as they are.
    pub const fn storage(&mut self) -> &mut S {
        &mut self.storage
    }

    /// Gives the storage back.
    pub fn into_storage(self) -> S {
        self.storage
    }

    fn zone_count(&self) -> u32 {
        self.table.span(Section::Zones).len / 4
    }

    /// The starts and the approaches.
    fn added_count(&self) -> u32 {
        self.zone_count().wrapping_add(self.table.span(Section::Approaches).len / 4)
    }

    fn split_count(&self) -> u32 {
        self.vertex_count.wrapping_add(self.added_count())
    }

    fn has(&self, section: Section) -> bool {
        self.table.span(section).len > 0
    }

    /// One of the `count` numbers that fill a section, and whose width follows from its length.
    fn entry(&mut self, section: Section, count: u32, index: u32) -> Result<u64, ImageFault> {
        let Span { start, len } = self.table.span(section);
        let (width, mut bytes) = (len.checked_div(count).unwrap_or(0), [0; 8]);
        require(width > 0 && index < count)?;
        let field = bytes.get_mut(..to_index(width)).ok_or(ImageFault::Malformed)?;
        fill(&mut self.storage, start.wrapping_add(index.wrapping_mul(width)), field)?;
        Ok(u64::from_le_bytes(bytes))
    }

    /// An [entry](Self::entry) of at most 32 bits.
    fn number(&mut self, section: Section, count: u32, index: u32) -> Result<u32, ImageFault> {
        self.entry(section, count, index)?.try_into().map_err(|_| ImageFault::Malformed)
    }

    fn copy<W: Weight>(
        &mut self,
        section: Section,
        numbers: &mut [W],
        if_too_large: ImageFault,
    ) -> Result<(), ImageFault> {
        let count = numbers.len() as u32;
        for (number, index) in numbers.iter_mut().zip(0..count) {
            *number = self.entry(section, count, index)?.try_into().map_err(|_| if_too_large)?;
        }
        Ok(())
    }
}

/// A binary search among `count` ascending items, given how each compares with the one wanted.
fn bisect(
    count: u32,
    mut compare: impl FnMut(u32) -> Result<Ordering, ImageFault>,
) -> Result<Option<u32>, ImageFault> {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        match compare(middle)? {
            Ordering::Less => low = middle.wrapping_add(1),
            Ordering::Equal => return Ok(Some(middle)),
            Ordering::Greater => high = middle,
        }
    }
    Ok(None)
}
