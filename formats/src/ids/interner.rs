//! Distinct strings, numbered in order of arrival and held in one buffer.

use std::hash::BuildHasher;

use hashbrown::HashTable;

#[derive(Clone, Debug, Default)]
pub(super) struct Interner {
    text: String,
    ends: Vec<usize>,
    slots: HashTable<Slot>,
    hasher: foldhash::fast::RandomState,
}

/// An entry of the table. Most ids are short enough to be compared here, without the two cache
/// misses of fetching their text.
#[derive(Clone, Copy, Debug)]
struct Slot {
    key: Key,
    index: u32,
}

/// The first bytes of a string, then its length, or `LONG` if there are more.
type Key = [u8; 12];
const INLINE: usize = size_of::<Key>() - 1;
const LONG: u8 = u8::MAX;

fn key_of(id: &str) -> Key {
    let mut key = Key::default();
    key.iter_mut().zip(id.bytes()).for_each(|(slot, byte)| *slot = byte);
    key[INLINE] = if id.len() <= INLINE { id.len() as u8 } else { LONG };
    key
}

fn nth<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let start = index.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[index as usize]]
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: u32) -> &str {
        nth(&self.text, &self.ends, index)
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        let key = key_of(id);
        let same =
            |slot: &Slot| slot.key == key && (key[INLINE] != LONG || self.get(slot.index) == id);
        self.slots.find(self.hasher.hash_one(id), same).map(|slot| slot.index)
    }

    /// Adds a string that is not yet there.
    pub fn push(&mut self, id: &str) -> u32 {
        let index = self.len() as u32;
        self.text.push_str(id);
        self.ends.push(self.text.len());
        let hash = |index| self.hasher.hash_one(nth(&self.text, &self.ends, index));
        self.slots
            .insert_unique(hash(index), Slot { key: key_of(id), index }, |slot| hash(slot.index));
        index
    }
}
