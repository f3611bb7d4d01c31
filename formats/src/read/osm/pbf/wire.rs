//! Protocol buffers, read where they lie.
//!
//! Generated code, such as that of the crate `osmpbf`, builds a whole block in memory. That takes a
//! hundred times the size of a block of empty messages, and aborts if it cannot be had.

use prost::encoding::{WireType, decode_key, decode_varint};

use crate::error::{ReadError, Result, fault};

#[cold]
pub(super) fn damaged(cause: &str) -> ReadError {
    fault!(Malformed, "the data is damaged: {cause}")
}

#[inline]
fn varint(bytes: &mut &[u8]) -> Result<u64> {
    decode_varint(bytes).map_err(|_| damaged("a number is cut short or too long"))
}

#[inline]
fn take<'a>(bytes: &mut &'a [u8], length: u64) -> Result<&'a [u8]> {
    let taken = bytes.split_off(..usize::try_from(length).unwrap_or(usize::MAX));
    taken.ok_or_else(|| damaged("a field is longer than its message"))
}

#[inline]
pub(super) fn signed(zigzag: u64) -> i64 {
    (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

/// What is left of a message.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    /// The next field, with its number.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(u32, Value<'a>)>> {
        let rest = &mut self.0;
        while !rest.is_empty() {
            match decode_key(rest).map_err(|_| damaged("a field has no valid key"))? {
                (key, WireType::Varint) => return Ok(Some((key, Value::Number(varint(rest)?)))),
                (key, WireType::LengthDelimited) => {
                    let length = varint(rest)?;
                    return Ok(Some((key, Value::Bytes(take(rest, length)?))));
                }
                (_, WireType::SixtyFourBit) => take(rest, 8)?,
                (_, WireType::ThirtyTwoBit) => take(rest, 4)?,
                _ => return Err(damaged("a field is of no known type")),
            };
        }
        Ok(None)
    }

    /// The fields with the numbers 1 to 10, by number, for a message that has each at most once.
    #[inline]
    pub fn record(mut self) -> Result<Record<'a>> {
        let mut record = Record([None; 11]);
        while let Some((key, value)) = self.next()? {
            if record.0.get_mut(key as usize).is_some_and(|slot| slot.replace(value).is_some()) {
                return Err(damaged("a field comes twice, or a list is not packed"));
            }
        }
        Ok(record)
    }
}

pub(super) struct Record<'a>([Option<Value<'a>>; 11]);

impl<'a> Record<'a> {
    pub fn has(&self, key: usize) -> bool {
        self.0[key].is_some()
    }

    pub fn number(&self, key: usize) -> Result<u64> {
        match self.0[key] {
            Some(Value::Number(number)) => Ok(number),
            _ => Err(damaged("a required number is missing")),
        }
    }

    /// Empty if it is absent.
    pub fn bytes(&self, key: usize) -> Result<&'a [u8]> {
        match self.0[key] {
            Some(Value::Bytes(bytes)) => Ok(bytes),
            Some(Value::Number(_)) => Err(damaged("a number stands for a text or a packed list")),
            None => Ok(&[]),
        }
    }

    pub fn list(&self, key: usize) -> Result<List<'a>> {
        Ok(List { rest: self.bytes(key)?, sum: 0 })
    }
}

/// What is left of a packed list of numbers.
pub(super) struct List<'a> {
    rest: &'a [u8],
    sum: i64,
}

impl List<'_> {
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64> {
        if self.is_empty() { Err(uneven()) } else { varint(&mut self.rest) }
    }

    /// For a list that holds the difference of each number from the one before.
    #[inline]
    pub fn sum(&mut self) -> Result<i64> {
        let sum = self.sum.checked_add(signed(self.number()?));
        self.sum = sum.ok_or_else(|| damaged("an id or a coordinate passes 64 bits"))?;
        Ok(self.sum)
    }
}

#[cold]
pub(super) fn uneven() -> ReadError {
    damaged("lists that go together differ in length")
}
