//! Prefetching and huge pages. All of this crate's `unsafe` is here: searches are
//! bound by cache and TLB misses, and safe Rust has no way to hint at either.
#![allow(unsafe_code)]

use crate::Error;

/// Asks for `slice[index]` to be brought into the cache. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, whatever the address, and changes no register or flag.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Makes `array` at least `len` long, on huge pages if it is large. If it has to grow, what it held
/// is replaced by `filler`.
pub(crate) fn ensure_len<T: Clone>(array: &mut Vec<T>, len: usize, filler: T) -> Result<(), Error> {
    if array.len() < len {
        *array = Vec::new();
        array
            .try_reserve_exact(len)
            .or(Err(Error::OutOfMemory(len.saturating_mul(size_of::<T>()))))?;
        prefer_huge_pages(array);
        array.resize(len, filler);
    }
    Ok(())
}

/// An empty vector with room for `capacity` items, on huge pages if it is large.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut array = Vec::with_capacity(capacity);
    prefer_huge_pages(&mut array);
    array
}

/// An array of zeros, on huge pages if it is large. Its pages come when they are first written, so
/// threads can share that work.
pub(crate) fn zeroed<T: Clone + From<u8>>(len: usize) -> Vec<T> {
    let mut array = vec![T::from(0); len];
    prefer_huge_pages(&mut array);
    array
}

#[cfg(target_os = "linux")]
fn prefer_huge_pages<T>(array: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = array.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let len = (array.capacity() * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside the vector's allocation, and this advice changes neither
        // its contents nor its mapping. If it is refused, the pages merely stay small.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages<T>(_: &mut Vec<T>) {}
