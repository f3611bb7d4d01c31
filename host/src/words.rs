//! Arrays of weights or costs whose width is known only at run time. Searches are bound by memory,
//! so narrow words make them faster.

use bytemuck::Pod;
use minplus_core::Weight;

use crate::memory::{OutOfMemory, collect};

#[derive(Clone, Copy)]
pub enum Words<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    U64(&'a [u64]),
}

/// Evaluates `$body` with `$words` bound to the slice in a [`Words`].
#[macro_export]
macro_rules! with_words {
    ($any:expr, $words:ident => $body:expr) => {
        match $any {
            $crate::words::Words::U8($words) => $body,
            $crate::words::Words::U16($words) => $body,
            $crate::words::Words::U32($words) => $body,
            $crate::words::Words::U64($words) => $body,
        }
    };
}

/// The word with every bit set.
#[inline(always)]
pub fn largest<T: Pod + Weight>() -> T {
    bytemuck::pod_read_unaligned(&[u8::MAX; 8][..size_of::<T>()])
}

/// For a word whose type a macro chooses, where a conversion from `u64` to itself would be linted.
#[inline(always)]
pub fn widen(word: impl Weight) -> u64 {
    word.into()
}

impl<'a> Words<'a> {
    pub fn of<T: Pod + Weight>(words: &'a [T]) -> Self {
        match size_of::<T>() {
            1 => Self::U8(bytemuck::cast_slice(words)),
            2 => Self::U16(bytemuck::cast_slice(words)),
            4 => Self::U32(bytemuck::cast_slice(words)),
            _ => Self::U64(bytemuck::cast_slice(words)),
        }
    }

    pub fn len(self) -> usize {
        with_words!(self, words => words.len())
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }
}

pub enum OwnedWords {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    U64(Vec<u64>),
}

impl OwnedWords {
    pub fn of<T: Pod + Weight>(words: Vec<T>) -> Self {
        match size_of::<T>() {
            1 => Self::U8(bytemuck::cast_vec(words)),
            2 => Self::U16(bytemuck::cast_vec(words)),
            4 => Self::U32(bytemuck::cast_vec(words)),
            _ => Self::U64(bytemuck::cast_vec(words)),
        }
    }

    /// The same numbers, in the narrowest words that hold them all.
    pub fn narrowest(words: Vec<u64>) -> Result<Self, OutOfMemory> {
        Ok(match words.iter().fold(0, |all, word| all | word) {
            0..=0xff => Self::U8(collect(words.iter().map(|&word| word as u8))?),
            0x100..=0xffff => Self::U16(collect(words.iter().map(|&word| word as u16))?),
            0x1_0000..=0xffff_ffff => Self::U32(collect(words.iter().map(|&word| word as u32))?),
            _ => Self::U64(words),
        })
    }

    #[inline]
    pub fn words(&self) -> Words<'_> {
        match self {
            Self::U8(words) => Words::U8(words),
            Self::U16(words) => Words::U16(words),
            Self::U32(words) => Words::U32(words),
            Self::U64(words) => Words::U64(words),
        }
    }
}
