//! Prefetching, huge pages and atomic words. All of this crate's `unsafe` is here: searches are
//! bound by cache and TLB misses, and safe Rust has no way to hint at either.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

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
pub(crate) fn ensure_len<T>(
    array: &mut Vec<T>,
    len: usize,
    filler: impl FnMut() -> T,
) -> Result<(), Error> {
    if array.len() < len {
        *array = Vec::new();
        array
            .try_reserve_exact(len)
            .or(Err(Error::OutOfMemory(len.saturating_mul(size_of::<T>()))))?;
        prefer_huge_pages(array);
        array.resize_with(len, filler);
    }
    Ok(())
}

/// An empty vector with room for `capacity` items, on huge pages if it is large.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut array = Vec::with_capacity(capacity);
    prefer_huge_pages(&mut array);
    array
}

#[cfg(target_os = "linux")]
fn prefer_huge_pages<T>(array: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let room = array.spare_capacity_mut();
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let len = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside the vector's allocation, and this advice changes neither
        // its contents nor its mapping. If it is refused, the pages merely stay small.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages<T>(_: &mut Vec<T>) {}

/// A word that threads can lower together. Relaxed order is enough, because they are joined
/// before anything depends on what they wrote.
pub(crate) trait AtomicWord: Copy + 'static {
    type Cell: Send + Sync;

    fn cell(self) -> Self::Cell;
    fn load(cell: &Self::Cell) -> Self;
    fn store(self, cell: &Self::Cell);
    /// Lowers the cell to `self` if that is less, and returns what it held.
    fn lower(self, cell: &Self::Cell) -> Self;
    fn plain(cells: &mut [Self::Cell]) -> &mut [Self];
}

macro_rules! atomic_words {
    ($($word:ty => $cell:ty),*) => {$(
        impl AtomicWord for $word {
            type Cell = $cell;

            #[inline(always)]
            fn cell(self) -> $cell {
                <$cell>::new(self)
            }

            #[inline(always)]
            fn load(cell: &$cell) -> Self {
                cell.load(Relaxed)
            }

            #[inline(always)]
            fn store(self, cell: &$cell) {
                cell.store(self, Relaxed);
            }

            #[inline(always)]
            fn lower(self, cell: &$cell) -> Self {
                cell.fetch_min(self, Relaxed)
            }

            fn plain(cells: &mut [$cell]) -> &mut [Self] {
                // SAFETY: an atomic integer has the size and bit validity of its plain type and at
                // least its alignment, and the exclusive borrow rules out any other access.
                unsafe { std::slice::from_raw_parts_mut(cells.as_mut_ptr().cast(), cells.len()) }
            }
        }
    )*};
}
atomic_words!(u32 => AtomicU32, u64 => AtomicU64);
