//! Prefetching and huge pages. Searches are bound by cache and TLB misses, and safe Rust has no way
//! to hint at either.
#![allow(unsafe_code)]

/// Asks for `slice[index]` to be brought into the cache. The index may be out of range.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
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

/// Asks for all of a short slice at once, which the processor would find out only line by line.
#[inline(always)]
pub fn prefetch_all<T>(slice: &[T]) {
    (0..slice.len()).step_by((64 / size_of::<T>()).max(1)).for_each(|at| prefetch(slice, at));
}

#[cfg(target_os = "linux")]
pub(super) fn prefer_huge_pages<T>(array: &mut Vec<T>) {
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
pub(super) fn prefer_huge_pages<T>(_: &mut Vec<T>) {}
