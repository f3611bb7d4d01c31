//! All that differs between a native driver and a browser's WebGPU.

cfg_select! {
    target_family = "wasm" => {
        mod web;
        pub(crate) use web::*;
    }
    _ => {
        mod native;
        pub(crate) use native::*;
    }
}

/// How a caller waits for the device. Nothing else tells the two interfaces apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Waiting {
    /// On its own thread, so the future is ready when it is first polled.
    Blocking,
    Async,
}
