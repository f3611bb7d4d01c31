//! Where the vertices lie, and which is nearest to a point.

use super::container::Span;
use super::layout::{NOWHERE, Section};
use super::storage::{array, require, word};
use super::{Image, ImageFault, Storage};
use crate::{Error, VertexId};

/// In ten-millionths of a degree.
const QUARTER_TURN: u32 = 900_000_000;
const TURN: u32 = 4 * QUARTER_TURN;
/// A cosine is a fraction of so many bits.
const BITS: u32 = 30;

impl<S: Storage> Image<S> {
    /// A vertex's `[x, y]`, in whole numbers of a [decimal place](Self::place_decimals), unless the
    /// image has none for it.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn place(&mut self, vertex: VertexId) -> Result<Option<[i32; 2]>, Error> {
        vertex.check(self.vertex_count())?;
        if !self.has(Section::Places) {
            return Ok(None);
        }
        let start = self.places()?.wrapping_add(vertex.0.wrapping_mul(8));
        let x = word(&mut self.storage, start)?.cast_signed();
        let y = word(&mut self.storage, start.wrapping_add(4))?.cast_signed();
        Ok((x != NOWHERE).then_some([x, y]))
    }

    /// It is 7 for degrees, and less if the coordinates are too large for that.
    pub const fn place_decimals(&self) -> i32 {
        self.place_decimals
    }

    /// The vertex nearest to a point, which is given as a [place](Self::place) is. Small islands are
    /// passed over as on a host, which may choose another of two that are about as near. It reads every
    /// place, in one go.
    ///
    /// # Errors
    /// [`ImageFault::NoPlaces`].
    pub fn snap(&mut self, [x, y]: [i32; 2]) -> Result<VertexId, Error> {
        if !self.has(Section::Places) {
            return Err(ImageFault::NoPlaces.into());
        }
        let flags = self.places()?.wrapping_add(self.vertex_count.wrapping_mul(8));
        let is_geographic = *array(&mut self.storage, flags)? == [1];
        // Near the point, a degree of longitude is shorter by the cosine of its latitude.
        let narrowing = if is_geographic { cosine(y) } else { 1 << BITS };
        let narrowing = times(narrowing, narrowing);
        let mut nearest = None;
        for vertex in (0..self.vertex_count).map(VertexId) {
            let Some([its_x, its_y]) = self.place(vertex)? else { continue };
            let mut across = its_x.abs_diff(x);
            if is_geographic {
                across = across.min(across.abs_diff(TURN));
            }
            let [across, along] =
                [across, its_y.abs_diff(y)].map(|it| u64::from(it).wrapping_mul(it.into()));
            let squared = times(across, narrowing).saturating_add(along);
            // The bits lie apart from the places, so a slow flash is asked for few of them.
            if nearest.is_none_or(|(least, _)| squared < least) {
                let &[bits] =
                    array(&mut self.storage, flags.wrapping_add(1).wrapping_add(vertex.0 / 8))?;
                if bits.rotate_right(vertex.0) & 1 != 0 {
                    nearest = Some((squared, vertex));
                }
            }
        }
        Ok(nearest.ok_or(ImageFault::NoPlaces)?.1)
    }

    /// Where the section starts, if it has the length that it should.
    fn places(&self) -> Result<u32, ImageFault> {
        let (Span { start, len }, count) = (self.table.span(Section::Places), self.vertex_count);
        let flags = count.div_ceil(8).wrapping_add(1);
        require(count.checked_mul(8).and_then(|pairs| pairs.checked_add(flags)) == Some(len))?;
        Ok(start)
    }
}

/// A number times a fraction, in two parts so that only a result past 64 bits overflows.
fn times(number: u64, fraction: u64) -> u64 {
    let (high, low) = (number >> BITS, number % (1 << BITS));
    high.wrapping_mul(fraction).wrapping_add(low.wrapping_mul(fraction) >> BITS)
}

/// Of a latitude, by Taylor's series, with no floats and no wide division. It is within 2 × 10⁻⁸.
fn cosine(latitude: i32) -> u64 {
    /// A ten-millionth of a degree in radians, as a fraction of 32 more bits.
    const RADIANS: u64 = (core::f64::consts::PI / 1.8e9 * (1u64 << (BITS + 32)) as f64) as u64;
    let angle = u64::from(latitude.unsigned_abs().min(QUARTER_TURN)).wrapping_mul(RADIANS) >> 32;
    let squared = times(angle, angle);
    // Each term is the one before times the square, over the next two factors of a factorial.
    const SHARES: [u64; 6] = {
        let one = 1 << BITS;
        [one / 132, one / 90, one / 56, one / 30, one / 12, one / 2]
    };
    let rest = |rest, &share| (1u64 << BITS).saturating_sub(times(times(squared, share), rest));
    SHARES.iter().fold(1 << BITS, rest)
}

#[cfg(test)]
mod tests {
    extern crate std;

    #[test]
    fn the_cosine_is_close_at_every_latitude() {
        for latitude in (-900..=900).map(|tenths| tenths * 1_000_000) {
            let found = super::cosine(latitude) as f64 / f64::from(1 << super::BITS);
            let right = (f64::from(latitude) / 1e7).to_radians().cos();
            assert!((found - right).abs() < 2e-8, "{latitude}: {found} for {right}");
        }
    }
}
