//! minplus for C and C++. It only translates.
//!
//! The doc comments of what is `pub` become `include/minplus.h`, whose opening states the rules for
//! pointers. Those rules are the safety contract of every function here. Each turns its pointers
//! into references at its start, with the helpers of `raw` and `memory`, and is safe from there on.
#![cfg_attr(not(feature = "host"), no_std)]
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod status;

mod memory;
mod raw;

// The header has them in this order.
mod graph;

mod grid;

mod planner;

mod search;

mod checker;

mod image;

mod router;

#[cfg(feature = "host")]
mod host;

pub use status::minplus_status_message;

/// The compiler leaves this out, since nothing calls it. If something did, the link would fail.
#[cfg(not(feature = "host"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn minplus_has_a_path_to_a_panic() -> !;
    }
    minplus_has_a_path_to_a_panic()
}
