//! C's pointers as references. What can be checked is: null, alignment and a length that no array
//! has. The caller of each vouches for the rest: that the memory is there and holds such values for
//! as long as the result is used, and that nothing else writes it, or reads what is lent mutably.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;
use core::slice;

use minplus::VertexId;

use crate::status::{Outcome, Status};

pub(crate) fn check<T>(pointer: *const T) -> Outcome {
    if pointer.is_null() {
        Err(Status::NullPointer)
    } else if pointer.is_aligned() {
        Ok(())
    } else {
        Err(Status::Misaligned)
    }
}

fn check_array<T>(pointer: *const T, count: usize) -> Outcome {
    check(pointer)?;
    let is_possible = count <= isize::MAX as usize / size_of::<T>();
    is_possible.then_some(()).ok_or(Status::InvalidArgument)
}

pub(crate) unsafe fn shared<'a, T>(pointer: *const T) -> Outcome<&'a T> {
    check(pointer)?;
    // SAFETY: checked, and vouched for.
    Ok(unsafe { &*pointer })
}

pub(crate) unsafe fn unique<'a, T>(pointer: *mut T) -> Outcome<&'a mut T> {
    check(pointer)?;
    // SAFETY: checked, and vouched for.
    Ok(unsafe { &mut *pointer })
}

/// A place for an answer, which need hold nothing yet.
pub(crate) unsafe fn out<'a, T>(pointer: *mut T) -> Outcome<&'a mut MaybeUninit<T>> {
    // SAFETY: vouched for.
    unsafe { unique(pointer.cast()) }
}

/// A place for a new handle. It is null until there is one, so that a failure cannot be missed.
pub(crate) unsafe fn handle<'a, T>(pointer: *mut *mut T) -> Outcome<&'a mut *mut T> {
    // SAFETY: vouched for.
    Ok(unsafe { out(pointer) }?.write(core::ptr::null_mut()))
}

/// An empty one may be null, as that of a `std::vector` is.
pub(crate) unsafe fn array<'a, T>(pointer: *const T, count: usize) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(pointer, count)?;
    // SAFETY: checked, and vouched for.
    Ok(unsafe { slice::from_raw_parts(pointer, count) })
}

pub(crate) unsafe fn vertices<'a>(pointer: *const u32, count: usize) -> Outcome<&'a [VertexId]> {
    // SAFETY: vouched for, and a `VertexId` is a transparent `u32`.
    unsafe { array(pointer.cast(), count) }
}

/// An array for answers, which need hold nothing yet.
pub(crate) unsafe fn buffer<'a, T>(
    pointer: *mut T,
    count: usize,
) -> Outcome<&'a mut [MaybeUninit<T>]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_array(pointer, count)?;
    // SAFETY: checked, and vouched for.
    Ok(unsafe { slice::from_raw_parts_mut(pointer.cast(), count) })
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char) -> Outcome<&'a CStr> {
    check(pointer)?;
    // SAFETY: checked, and vouched to end in a zero.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

pub(crate) fn filled<T: Copy>(buffer: &mut [MaybeUninit<T>], value: T) -> &mut [T] {
    buffer.fill(MaybeUninit::new(value));
    // SAFETY: every entry has just been written.
    unsafe { buffer.assume_init_mut() }
}
