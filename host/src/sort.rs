//! A stable sort by small keys. The standard library's would abort if its memory could not be had.

use crate::memory::{OutOfMemory, collect, zeroed};

pub fn counting_sort(
    items: impl ExactSizeIterator<Item = u32> + Clone,
    key: impl Fn(u32) -> u32,
) -> Result<Vec<u32>, OutOfMemory> {
    let keys = collect(items.clone().map(key))?;
    let mut cursors = zeroed::<u32>(keys.iter().max().map_or(0, |&most| most as usize + 1))?;
    keys.iter().for_each(|&key| cursors[key as usize] += 1);
    counts_to_starts(&mut cursors);
    let mut sorted = zeroed(keys.len())?;
    for (item, key) in items.zip(keys) {
        sorted[cursors[key as usize] as usize] = item;
        cursors[key as usize] += 1;
    }
    Ok(sorted)
}

/// Replaces each count by the sum of those before it, and returns the sum of all.
pub fn counts_to_starts(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start))
}
