//! Sorting by small keys, and finding in what is sorted.

use crate::memory::{OutOfMemory, collect, zeroed};

/// It is stable. The standard library's stable sort would abort if its memory could not be had.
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

/// Where each number stands in a permutation of those below its length.
pub fn inverse(permutation: &[u32]) -> Result<Vec<u32>, OutOfMemory> {
    let mut places = zeroed(permutation.len())?;
    permutation.iter().zip(0..).for_each(|(&number, place)| places[number as usize] = place);
    Ok(places)
}

/// Replaces each count by the sum of those before it, and returns the sum of all.
pub fn counts_to_starts(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start))
}

/// Where the items with this key lie among `sorted`.
pub fn equal_range<T, K: Ord>(
    sorted: &[T],
    wanted: K,
    key: impl Fn(&T) -> K,
) -> std::ops::Range<usize> {
    sorted.partition_point(|it| key(it) < wanted)..sorted.partition_point(|it| key(it) <= wanted)
}
