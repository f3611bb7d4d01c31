//! Calls each part of minplus on inputs that the compiler knows nothing of. The panic handler
//! names a symbol that does not exist, so a program links only if no path leads to a panic.
//!
//! These programs are linked and measured, and never run.
#![no_std]

pub mod graphs;
pub mod images;
pub mod plans;
pub mod searches;
pub mod spi;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_path_leads_to_a_panic() -> !;
    }
    a_path_leads_to_a_panic()
}

/// A value that could be any, for all that the compiler can tell.
fn any<T>() -> T {
    // SAFETY: the program is never run.
    unsafe { core::ptr::dangling::<T>().read_volatile() }
}

/// Keeps a value, and all the code that makes it, from being optimised away.
fn keep<T>(value: T) {
    core::hint::black_box(&value);
}

/// Makes a program of some calls.
#[macro_export]
macro_rules! program {
    ($($call:expr),* $(,)?) => {
        // SAFETY: there is no runtime that could define this name too.
        #[unsafe(no_mangle)]
        extern "C" fn _start() {
            $(::core::hint::black_box(&$call);)*
        }
    };
}
