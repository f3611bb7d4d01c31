//! Strings, hash maps and heaps whose growth can fail.

use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::system::{OutOfMemory, admit};

/// Like `String::push_str`.
#[inline]
pub fn push_str(text: &mut String, more: &str) -> Result<(), OutOfMemory> {
    if text.capacity() - text.len() < more.len() {
        let capacity = (text.len() + more.len()).max(2 * text.capacity());
        reserve(capacity as u128, || text.try_reserve(more.len()).is_ok())?;
    }
    text.push_str(more);
    Ok(())
}

/// Like `str::to_owned`.
pub fn owned(text: &str) -> Result<String, OutOfMemory> {
    let mut copy = String::new();
    push_str(&mut copy, text).map(|()| copy)
}

/// Makes sure that `more` entries can be added without allocating.
#[inline]
pub fn make_room_in<K: Eq + Hash, V>(
    map: &mut HashMap<K, V, impl BuildHasher>,
    more: usize,
) -> Result<(), OutOfMemory> {
    if map.capacity() - map.len() >= more {
        return Ok(());
    }
    // A table that has just grown is about half full.
    let entries = 2 * (map.len() as u128 + more as u128);
    reserve(entries * size_of::<(K, V)>() as u128, || map.try_reserve(more).is_ok())
}

/// Likewise for a heap.
#[inline]
pub fn make_room_in_heap<T: Ord>(heap: &mut BinaryHeap<T>, more: usize) -> Result<(), OutOfMemory> {
    if heap.capacity() - heap.len() >= more {
        return Ok(());
    }
    let capacity = (heap.len() as u128 + more as u128).max(2 * heap.capacity() as u128);
    reserve(capacity * size_of::<T>() as u128, || heap.try_reserve(more).is_ok())
}

#[cold]
fn reserve(needed: u128, succeeds: impl FnOnce() -> bool) -> Result<(), OutOfMemory> {
    admit(needed)?;
    succeeds().then_some(()).ok_or(OutOfMemory { needed, available: None })
}
