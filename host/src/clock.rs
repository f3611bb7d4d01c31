//! The clock behind timings and time-outs. No choice of method reads it.

cfg_select! {
    all(target_family = "wasm", target_os = "unknown") => {
        /// Bare WebAssembly has no clock, and the standard library's traps. To ask JavaScript for one
        /// would tie every user to a browser, so there no time passes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct Instant(());

        impl Instant {
            pub fn now() -> Self {
                Self(())
            }

            pub fn elapsed(&self) -> std::time::Duration {
                std::time::Duration::ZERO
            }
        }
    }
    _ => {
        pub use std::time::Instant;
    }
}
