//! The heap as glibc counts it. Unlike a counting allocator, that sees C++ too and slows nothing.

/// The bytes that this process has allocated and not freed, or 0 without glibc.
#[allow(unsafe_code)]
pub fn bytes_in_use() -> u64 {
    cfg_select! {
        all(target_os = "linux", target_env = "gnu") => {
            // SAFETY: it takes no arguments, and locks what it reads.
            let heap = unsafe { libc::mallinfo2() };
            (heap.uordblks + heap.hblkhd) as u64
        }
        _ => 0,
    }
}
