//! The vertices' names and places.

use std::borrow::Cow;

use minplus_core::image_layout::{NOWHERE, Section};
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity};

use super::{Places, Sections};

/// A centimetre on the ground, in degrees, and the most with which 180 fits in 32 bits.
const MOST_PLACE_DECIMALS: i32 = 7;

pub(super) fn write_names<'a>(
    count: u32,
    name: &dyn Fn(u32) -> Cow<'a, str>,
    sections: &mut Sections,
) -> Result<(), OutOfMemory> {
    let first = if count == 0 { Some(0) } else { name(0).parse::<u32>().ok() };
    let is_counted = |first: u32, vertex| {
        first.checked_add(vertex).is_some_and(|number| name(vertex) == number.to_string())
    };
    if let Some(first) = first.filter(|&first| (0..count).all(|vertex| is_counted(first, vertex))) {
        return sections.put(Section::FirstName, 4, [first.into()].into_iter());
    }
    let (text, mut ends) = (sections.bytes(Section::NameText), with_capacity(count as usize + 1)?);
    ends.push(0);
    for vertex in 0..count {
        text.try_extend_from_slice(name(vertex).as_bytes())?;
        ends.push(text.len());
    }
    let mut order = collect(0..count as usize)?;
    order.sort_unstable_by_key(|&vertex| (&text[ends[vertex]..ends[vertex + 1]], vertex));
    sections.pack(Section::NameEnds, ends[1..].iter().map(|&end| end as u64))?;
    sections.pack(Section::NameOrder, order.iter().map(|&vertex| vertex as u64))
}

/// Gives the decimal place that they are written in.
pub(super) fn write_places(
    Places { of, is_geographic, mainland }: Places<'_>,
    sections: &mut Sections,
) -> Result<i32, OutOfMemory> {
    let places = (0..mainland.len() as u32).map(of);
    let farthest = places.clone().flatten().flatten().map(f64::abs).fold(0.0, f64::max);
    // `powi` may round otherwise on another machine.
    let (mut decimals, mut scale) = (MOST_PLACE_DECIMALS, 1e7);
    while farthest * scale > i32::MAX.into() {
        (decimals, scale) = (decimals - 1, scale / 10.0);
    }
    let scaled = |place: [f64; 2]| place.map(|number| (number * scale).round() as i32);
    let numbers = places.flat_map(|place| place.map_or([NOWHERE; 2], scaled));
    sections.put(Section::Places, 4, numbers.map(|number| number.cast_unsigned().into()))?;
    let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u64::from(bit));
    let flags = [is_geographic.into()].into_iter().chain(mainland.chunks(8).map(byte));
    sections.put(Section::Places, 1, flags)?;
    Ok(decimals)
}
