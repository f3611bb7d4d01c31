//! Distinct strings, numbered in order of arrival and held in one buffer.
//!
//! Looking up an id in a large graph is bound by cache misses. So the table is open-addressed, its
//! slots hold short ids themselves, and a caller can have many slots fetched at once, which a
//! general-purpose map does not offer.

use std::hash::BuildHasher;
use std::hint::black_box;

use minplus_host::memory::{self, Grow};

use crate::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct Interner {
    text: String,
    ends: Vec<usize>,
    /// A power of two of them, at most half in use.
    slots: Vec<Slot>,
    hasher: foldhash::quality::RandomState,
}

/// An id of up to 11 bytes with its length, or else its hash. Packed, so that a slot has 16 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(crate) struct Key(u64, u32);

const VACANT: u32 = 0;
const HASHED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    key: Key,
    index: u32,
}

impl Default for Interner {
    fn default() -> Self {
        let slots = vec![Slot::default(); 16];
        Self { text: String::new(), ends: Vec::new(), slots, hasher: Default::default() }
    }
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }

    #[inline]
    pub fn key(&self, id: &str) -> Key {
        let (bytes, length) = (id.as_bytes(), id.len());
        // Overlapping reads cover every byte without a loop.
        let four = |at: usize| {
            u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
        };
        let join = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
        let tag = length as u32 + 1;
        match length {
            0 => Key(0, tag),
            1..4 => Key(
                u32::from_le_bytes([bytes[0], bytes[length / 2], bytes[length - 1], 0]).into(),
                tag,
            ),
            4..8 => Key(join(four(0), four(length - 4)), tag),
            8..12 => Key(join(four(0), four(4)), four(length - 4) & !0xff | tag),
            _ => Key(self.hasher.hash_one(id), HASHED),
        }
    }

    /// Brings the slots of `keys` into the cache. The loads overlap, as nothing waits for them.
    #[inline]
    pub fn fetch<const N: usize>(&self, keys: &[Key; N]) {
        let homes = black_box(keys.map(|key| self.home(key)));
        black_box(homes.iter().fold(0, |any, &home| any | self.slots[home].index));
    }

    #[inline]
    pub fn find(&self, id: &str, key: Key) -> Option<u32> {
        let mut slots =
            self.probe(key).map(|at| self.slots[at]).take_while(|slot| slot.key.1 != VACANT);
        let found =
            slots.find(|slot| slot.key == key && (key.1 != HASHED || self.get(slot.index) == id));
        found.map(|slot| slot.index)
    }

    /// Adds a string that is not yet there.
    pub fn push(&mut self, id: &str, key: Key) -> Result<u32> {
        if self.len() * 2 >= self.slots.len() {
            let larger = memory::filled(self.slots.len() * 2, Slot::default())?;
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|slot| slot.key.1 != VACANT).for_each(|slot| self.place(slot));
        }
        let index = self.len() as u32;
        self.ends.make_room(1)?;
        memory::push_str(&mut self.text, id)?;
        self.ends.push(self.text.len());
        self.place(Slot { key, index });
        Ok(index)
    }

    fn place(&mut self, slot: Slot) {
        if let Some(at) = self.probe(slot.key).find(|&at| self.slots[at].key.1 == VACANT) {
            self.slots[at] = slot;
        }
    }

    #[inline]
    fn home(&self, key: Key) -> usize {
        self.hasher.hash_one((key.0, key.1)) as usize & (self.slots.len() - 1)
    }

    /// The places where `key` may be, in order and without end.
    #[inline]
    fn probe(&self, key: Key) -> impl Iterator<Item = usize> + use<> {
        let mask = self.slots.len() - 1;
        (self.home(key)..).map(move |at| at & mask)
    }
}
