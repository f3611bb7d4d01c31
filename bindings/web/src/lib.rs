//! The WebAssembly module of the npm package. It only translates, and `lib/` wraps it in what users
//! import, so nothing here is promised.
#![cfg(target_family = "wasm")]
#![allow(missing_docs)]

mod matrix;
mod network;
mod read;

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Gpu(minplus::wgpu::Gpu);

#[wasm_bindgen]
impl Gpu {
    pub async fn open() -> Result<Gpu, JsError> {
        Ok(Self(minplus::wgpu::Gpu::open_async().await?))
    }

    pub fn name(&self) -> String {
        self.0.name().into()
    }

    pub fn is_software(&self) -> bool {
        self.0.is_software()
    }
}

/// What the CPU back end runs on, in a few words.
#[wasm_bindgen]
pub fn describe_cpu() -> Result<String, JsError> {
    Ok(minplus::Backend::Cpu.describe()?)
}
