//! Refuses what would not fit in memory. Asking the allocator is not enough: a system that
//! overcommits says yes, and ends the process once the pages are used.

use std::fmt::Display;

use super::SolverError;

/// Less than this is not worth asking the system about.
const SMALL: u128 = 64 << 20;

/// Tells whether `needed` more bytes fit in the memory that is free, and in the container's limit.
/// It is for a caller that makes room for an answer by itself.
///
/// # Errors
/// [`SolverError::TooLarge`], which says that `what` needs them.
pub fn check_memory(what: impl Display, needed: u128) -> Result<(), SolverError> {
    if needed < SMALL {
        return Ok(());
    }
    let available = available().unwrap_or(u64::MAX).min(isize::MAX as u64);
    if needed > available.into() {
        return Err(SolverError::TooLarge { what: what.to_string(), needed, available });
    }
    Ok(())
}

/// `None` on a system that does not tell.
fn available() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let container =
        system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    free.into_iter().chain(container).min()
}
