//! Numbers the vertices that a list of edges names.

use std::collections::HashMap;

use minplus_host::memory::{self, Grow};

use super::interner::{Interner, Key};
use super::table::{Ids, Repr, plain_number};
use crate::error::{Quoted, ReadError, Result, fault};
use crate::limits;

/// Makes [`Ids`] from ids as they come, repeats included.
#[derive(Clone, Debug, Default)]
pub(crate) struct IdsBuilder(Interner);

impl IdsBuilder {
    /// A provisional index for `id`, the same each time. [`finish`](Self::finish) makes it final.
    pub fn add(&mut self, id: &str) -> Result<u32> {
        self.add_keyed(id, self.0.key(id))
    }

    /// The provisional index of an id that has been added.
    pub fn find(&self, id: &str) -> Option<u32> {
        self.0.find(id, self.0.key(id))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Like [`add`](Self::add) for each of `ids`, and several times quicker on a large graph.
    pub fn add_all<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a str>,
        indices: &mut Vec<u32>,
    ) -> Result<()> {
        /// The slots of so many ids are fetched at once, so that their cache misses overlap.
        const GROUP: usize = 64;
        let mut ids = ids.into_iter();
        let (mut group, mut keys) = ([""; GROUP], [Key::default(); GROUP]);
        loop {
            let mut count = 0;
            for id in ids.by_ref().take(GROUP) {
                (group[count], keys[count]) = (id, self.0.key(id));
                count += 1;
            }
            self.0.fetch(&keys);
            for (id, &key) in group.iter().zip(&keys[..count]) {
                indices.try_push(self.add_keyed(id, key)?)?;
            }
            if count < GROUP {
                return Ok(());
            }
        }
    }

    #[inline]
    fn add_keyed(&mut self, id: &str, key: Key) -> Result<u32> {
        match self.0.find(id, key) {
            Some(index) => Ok(index),
            None if self.0.len() < limits::VERTICES as usize => self.0.push(id, key),
            None => Err(too_many_vertices()),
        }
    }

    /// The ids as text, in the order in which they came.
    pub fn into_text(self) -> Ids {
        Ids::of(Repr::Text(self.0.into()))
    }

    /// Puts the ids in their order, and rewrites the provisional indices in `columns` to match.
    pub fn finish(self, columns: &mut [&mut [u32]]) -> Result<Ids> {
        let mut numbered = Vec::new();
        for index in 0..self.0.len() as u32 {
            match plain_number(self.0.get(index)) {
                Some(number) => numbered.try_push((number, index))?,
                None => return Ok(self.into_text()),
            }
        }
        drop(self);
        numbered.sort_unstable();
        let mut ranks = memory::filled(numbered.len(), 0)?;
        numbered.iter().zip(0..).for_each(|(&(_, index), rank)| ranks[index as usize] = rank);
        rewrite(columns, |index| ranks[index as usize]);
        Ids::ascending(numbered.into_iter().map(|(number, _)| number))
    }
}

impl Ids {
    /// Vertices with these ids, in this order.
    ///
    /// # Errors
    /// If an id comes twice, or there are more than [`limits::VERTICES`] or than memory holds.
    pub fn from_names(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut builder = IdsBuilder::default();
        for (name, vertex) in names.into_iter().zip(0..) {
            if builder.add(name.as_ref())? != vertex {
                return Err(fault!(
                    Malformed,
                    "two vertices have the id {}",
                    Quoted(name.as_ref())
                ));
            }
        }
        Ok(builder.into_text())
    }

    /// The ids of `columns` that hold the numbers themselves, which are rewritten as indices.
    pub(crate) fn from_numbers(columns: &mut [&mut [u32]]) -> Result<Self> {
        let count: usize = columns.iter().map(|column| column.len()).sum();
        let largest = columns.iter().filter_map(|column| column.iter().copied().max()).max();
        let words = largest.map_or(0, |largest| largest as usize / 64 + 1);
        // A bit for each possible number is quickest, if that is not much more than the input.
        let ids = if words <= count { rank_dense(columns, words)? } else { rank_sparse(columns)? };
        if ids.len() > limits::VERTICES as usize { Err(too_many_vertices()) } else { Ok(ids) }
    }
}

fn rank_dense(columns: &mut [&mut [u32]], words: usize) -> Result<Ids> {
    let mut used = memory::filled(words, 0_u64)?;
    for column in columns.iter() {
        column.iter().for_each(|&number| used[number as usize / 64] |= 1 << (number % 64));
    }
    let (mut count, mut before) = (0, memory::with_capacity(words)?);
    for word in &used {
        before.push(count);
        count += word.count_ones();
    }
    let is_used = |number: &u32| used[*number as usize / 64] >> (number % 64) & 1 == 1;
    let last = used.last().map_or(0, |word| (words as u32 - 1) * 64 + word.ilog2());
    let first = (0..=last).take(words * 64).find(is_used).unwrap_or(0);
    if count == 0 || last - first == count - 1 {
        if first != 0 {
            rewrite(columns, |number| number - first);
        }
        return Ok(Ids::range(first, count));
    }
    rewrite(columns, |number| {
        let word = number as usize / 64;
        before[word] + (used[word] & ((1 << (number % 64)) - 1)).count_ones()
    });
    Ids::ascending((first..=last).filter(is_used).map(i128::from))
}

fn rank_sparse(columns: &mut [&mut [u32]]) -> Result<Ids> {
    let mut ranks = HashMap::<u32, u32, foldhash::fast::RandomState>::default();
    for &number in columns.iter().flat_map(|column| column.iter()) {
        memory::make_room_in(&mut ranks, 1)?;
        ranks.insert(number, 0);
    }
    let mut numbers = memory::collect(ranks.keys().copied())?;
    numbers.sort_unstable();
    for (&number, rank) in numbers.iter().zip(0..) {
        ranks.entry(number).and_modify(|known| *known = rank);
    }
    rewrite(columns, |number| ranks[&number]);
    Ids::ascending(numbers.into_iter().map(i128::from))
}

fn rewrite(columns: &mut [&mut [u32]], map: impl Fn(u32) -> u32) {
    for column in columns {
        column.iter_mut().for_each(|value| *value = map(*value));
    }
}

fn too_many_vertices() -> ReadError {
    fault!(Limit, "there are more vertices than the limit of {}", limits::VERTICES)
}
