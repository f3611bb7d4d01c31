//! An object and its arrays, laid out in one block of the caller's memory.

use core::ffi::c_void;
use core::mem::{self, MaybeUninit};

use crate::raw;
use crate::status::{Outcome, Status};

/// Memory that is aligned to this will do on any target, as will an array of `uint64_t`.
pub const MINPLUS_ALIGNMENT: usize = 8;

/// Whether a `T` fits so many bytes of a block. It is asserted as each target compiles.
pub(crate) const fn fits<T>(bytes: usize) -> bool {
    size_of::<T>() <= bytes
        && align_of::<T>() <= align_of::<u64>()
        && align_of::<u64>() <= MINPLUS_ALIGNMENT
        && bytes.is_multiple_of(align_of::<T>())
}

/// What is left of a block.
pub(crate) struct Memory(&'static mut [MaybeUninit<u8>]);

impl Memory {
    /// The block must be the object's alone, for as long as that is used.
    pub(crate) unsafe fn new(memory: *mut c_void, bytes: usize) -> Outcome<Self> {
        raw::check(memory.cast::<u64>())?;
        // SAFETY: vouched for.
        unsafe { raw::buffer(memory.cast(), bytes) }.map(Self)
    }

    /// Room for the object itself. It takes all the `BYTES` that the header states, so that a
    /// later release can use those that this one does not.
    pub(crate) fn head<T, const BYTES: usize>(&mut self) -> Outcome<&'static mut MaybeUninit<T>> {
        const { assert!(fits::<T>(BYTES)) };
        // SAFETY: a `T` fits, and `unique` checks its alignment.
        unsafe { raw::unique(self.take(BYTES)?.cast()) }
    }

    /// `BYTES` is what the header states for an entry. Take arrays in order of falling alignment.
    pub(crate) fn array<T: Copy, const BYTES: usize>(
        &mut self,
        count: usize,
        value: T,
    ) -> Outcome<&'static mut [T]> {
        const { assert!(fits::<T>(BYTES)) };
        let start = self.take(count.checked_mul(BYTES).ok_or(Status::TooSmall)?)?;
        // SAFETY: so many fit, and `buffer` checks their alignment.
        Ok(raw::filled(unsafe { raw::buffer(start.cast(), count) }?, value))
    }

    fn take(&mut self, bytes: usize) -> Outcome<*mut MaybeUninit<u8>> {
        let taken;
        (taken, self.0) =
            mem::take(&mut self.0).split_at_mut_checked(bytes).ok_or(Status::TooSmall)?;
        Ok(taken.as_mut_ptr())
    }
}

/// Tells whether a map has changed, so that a search never reads through a reference that is older
/// than the change.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    revision: *const u64,
    seen: u64,
}

impl Watch {
    /// `revision` must stay readable for as long as this is used.
    pub(crate) unsafe fn new(revision: *const u64) -> Self {
        // SAFETY: vouched for.
        Self { revision, seen: unsafe { *revision } }
    }

    pub(crate) fn check(self) -> Outcome {
        // SAFETY: vouched for in `new`.
        let is_same = unsafe { *self.revision } == self.seen;
        is_same.then_some(()).ok_or(Status::MapChanged)
    }
}
