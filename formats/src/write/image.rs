//! A graph as an image.

use std::io::Write;
use std::path::Path;

use bytemuck::Pod;
use minplus_host::memory::{self, Grow};
use minplus_host::numbers::Unit;

use super::{PackedFile, WriteError, WriteErrorKind};
use crate::edge_list::Heading;
use crate::ids::Repr;
use crate::image::{self, Tag, flag, id_kind, way};
use crate::{EdgeList, Ids, ListedEdge, Order, Scale, Turns, limits};

type Result<T = ()> = std::result::Result<T, WriteError>;

impl EdgeList {
    /// Writes the list as an image, which [`read`](crate::read) opens. The same list always gives
    /// the same bytes. `out` needs no buffering.
    ///
    /// The image is prepared if the list comes from a prepared `minplus::Network` or image.
    ///
    /// # Errors
    /// If the output fails, memory runs out, or the graph passes a reader's [`limits`].
    pub fn write_image(&self, out: impl Write) -> Result {
        limits::check_size(self.ids.len() as u64, self.edge_count() as u64).map_err(|error| {
            WriteError::new(WriteErrorKind::OutOfRange, format!("in an image, {error}"))
        })?;
        write_sections(&self.sections(|_| true)?, out)
    }

    /// The turn rules, labels, coordinates and shapes, for [`with_extras`](Self::with_extras), as an
    /// image of those sections alone. `None` if the list has none of them.
    #[doc(hidden)]
    pub fn extras(&self) -> Result<Option<Vec<u8>>> {
        let sections = self.sections(|tag| tag == image::GRAPH || image::EXTRAS.contains(&tag))?;
        if sections.len() == 1 {
            return Ok(None);
        }
        let size = sections.iter().map(|(_, Bytes(bytes))| bytes.len()).sum::<usize>();
        let mut bytes = memory::with_capacity(head_of(&sections)?.len() + size)?;
        write_sections(&sections, &mut bytes).map(|()| Some(bytes))
    }

    /// Writes the [image](Self::write_image) to an [`OutputFile`](super::OutputFile), which appears
    /// whole or not at all. It is gzipped if its name ends in `.gz`.
    ///
    /// # Errors
    /// Those of both.
    pub fn save(&self, path: impl AsRef<Path>) -> Result {
        let mut file = PackedFile::create(path.as_ref())?;
        self.write_image(&mut file)?;
        file.commit()
    }

    fn sections(&self, is_wanted: impl Fn(Tag) -> bool) -> Result<Vec<(Tag, Bytes)>> {
        let (attributes, edges) = (&self.attributes, self.by_position());
        let mut sections = Vec::new();
        let mut add = |tag, fill: &dyn Fn(&mut Bytes) -> Result| {
            if !is_wanted(tag) {
                return Ok(());
            }
            let mut bytes = Bytes::default();
            fill(&mut bytes).map(|()| sections.push((tag, bytes)))
        };
        add(image::GRAPH, &|bytes| {
            bytes.put_all([self.ids.len() as u32, edges.len() as u32])?;
            bytes.put(u8::from(attributes.is_weighted))?;
            bytes.put_text(attributes.format.name())
        })?;
        add(image::IDS, &|bytes| bytes.put_ids(&self.ids))?;
        add(image::ENDS, &|bytes| {
            bytes.put_all(edges.clone().map(|edge| edge.tail.0))?;
            bytes.put_all(edges.clone().map(|edge| edge.head.0))
        })?;
        if edges.clone().any(|edge| edge.has_way_back) {
            add(image::WAYS, &|bytes| bytes.put_all(edges.clone().map(ways_of)))?;
        }
        add(image::WEIGHTS, &|bytes| {
            let own = edges.clone().filter(|&edge| ways_of(edge) == way::EACH);
            let weights = edges.clone().map(|edge| edge.weight);
            let weights = weights.chain(own.map(|edge| edge.reverse_weight));
            bytes.put_column(&attributes.weights, self.scale, weights)
        })?;
        if !self.zones.is_empty() {
            add(image::ZONES, &|bytes| bytes.put_all(self.zones.iter().copied()))?;
        }
        if let Some(Turns { rules, penalties }) = &attributes.turns {
            add(image::TURNS, &|bytes| {
                bytes.put_column(&penalties.heading, penalties.scale, penalties.iter())?;
                bytes.put_all(rules.iter().map(|ways| ways.len() as u32))?;
                let ways = rules.iter().flatten();
                bytes.put_all(ways.map(|way| way.edge.0 << 1 | u32::from(way.is_back)))
            })?;
        }
        if attributes.centroid_count > 0 {
            add(image::CENTROIDS, &|bytes| bytes.put(attributes.centroid_count))?;
        }
        for column in self.columns() {
            add(image::COLUMN, &|bytes| {
                bytes.put_column(&column.heading, column.scale, column.iter())
            })?;
        }
        if let Some(labels) = &attributes.labels {
            add(image::LABELS, &|bytes| {
                bytes.put_text(&labels.name)?;
                bytes.put_texts(|| labels.texts.iter())
            })?;
        }
        if let Some(places) = self.coordinates() {
            // NaN has many spellings, and `f64::NAN` promises none of them.
            const NOWHERE: [f64; 2] = [f64::from_bits(0x7ff8 << 48); 2];
            let points = (0..self.ids.len() as u32).map(|at| places.get(at).unwrap_or(NOWHERE));
            add(image::COORDINATES, &|bytes| bytes.put_all(points.clone().flatten()))?;
            if let Some(shapes) = &places.shapes {
                add(image::SHAPES, &|bytes| {
                    bytes.put_all(shapes.ends.iter().copied())?;
                    bytes.put_all(shapes.positions.as_flattened().iter().copied())
                })?;
            }
        }
        if let Some(Order(vertices)) = &self.order {
            add(image::ORDER, &|bytes| bytes.put_all(vertices.iter().copied()))?;
        }
        Ok(sections)
    }
}

fn head_of(sections: &[(Tag, Bytes)]) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let lines = sections.iter().map(|(tag, it)| (*tag, crc32fast::hash(&it.0), it.0.len() as u64));
    image::write_head(lines, |bytes| head.try_extend_from_slice(bytes))?;
    Ok(head)
}

fn write_sections(sections: &[(Tag, Bytes)], mut out: impl Write) -> Result {
    out.write_all(&head_of(sections)?)?;
    sections.iter().try_for_each(|(_, Bytes(bytes))| out.write_all(bytes))?;
    Ok(out.flush()?)
}

fn ways_of(edge: ListedEdge) -> u8 {
    match edge.has_way_back {
        false => way::FORWARD,
        true if edge.reverse_weight == edge.weight => way::BOTH,
        true => way::EACH,
    }
}

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    #[inline]
    fn put<T: Pod>(&mut self, mut number: T) -> Result {
        let bytes = bytemuck::bytes_of_mut(&mut number);
        image::swap_if_big_endian::<T>(bytes);
        Ok(self.0.try_extend_from_slice(bytes)?)
    }

    fn put_all<T: Pod>(&mut self, numbers: impl IntoIterator<Item = T>) -> Result {
        let mut numbers = numbers.into_iter();
        self.0.make_room(numbers.size_hint().0.saturating_mul(size_of::<T>()))?;
        numbers.try_for_each(|number| self.put(number))
    }

    fn put_text(&mut self, text: &str) -> Result {
        self.put(text.len() as u64)?;
        Ok(self.0.try_extend_from_slice(text.as_bytes())?)
    }

    fn put_ids(&mut self, ids: &Ids) -> Result {
        match &ids.0 {
            Repr::Range { first, .. } => {
                self.put(id_kind::RANGE)?;
                self.put(*first)
            }
            Repr::Ascending(numbers) => {
                self.put(id_kind::ASCENDING)?;
                self.put_all(numbers.iter().copied())
            }
            Repr::Text(_) => {
                self.put(id_kind::TEXT)?;
                self.put_texts(|| ids.iter())
            }
        }
    }

    /// Where each ends, and then their UTF-8.
    fn put_texts<I: Iterator<Item: AsRef<str>>>(&mut self, texts: impl Fn() -> I) -> Result {
        let mut end = 0;
        self.put_all(texts().map(|text| {
            end += text.as_ref().len() as u64;
            end
        }))?;
        Ok(texts().try_for_each(|text| self.0.try_extend_from_slice(text.as_ref().as_bytes()))?)
    }

    fn put_column(
        &mut self,
        heading: &Heading,
        scale: Scale,
        numbers: impl Iterator<Item = Option<u64>> + Clone,
    ) -> Result {
        let Unit { decimals, binary, is_rounded, is_approximate } = scale.into();
        let is_wide = numbers.clone().flatten().any(|units| units > u32::MAX.into());
        let has_infinite = numbers.clone().any(|units| units.is_none());
        let flags = [
            (is_rounded, flag::ROUNDED),
            (is_approximate, flag::APPROXIMATE),
            (is_wide, flag::WIDE),
            (has_infinite, flag::HAS_INFINITE),
        ];
        self.put(numbers.clone().count() as u32)?;
        self.put(flags.into_iter().map(|(is_set, bit)| u8::from(is_set) * bit).sum::<u8>())?;
        self.put(decimals)?;
        self.put(binary.unwrap_or(0.0))?;
        self.put(heading.index.map_or(0, |index| index as u32 + 1))?;
        self.put_text(heading.name.as_deref().unwrap_or_default())?;
        let units = numbers.clone().map(|units| units.unwrap_or(0));
        if is_wide {
            self.put_all(units)?;
        } else {
            self.put_all(units.map(|units| units as u32))?;
        }
        if has_infinite { self.put_all(numbers.map(|it| u8::from(it.is_none()))) } else { Ok(()) }
    }
}
