//! A buffer that is freed with its last clone. A browser would keep it until JavaScript collects it.

use std::ops::Deref;
use std::sync::Arc;

use crate::platform;

#[derive(Clone)]
pub(crate) struct Buffer(Arc<Owned>);

struct Owned(wgpu::Buffer);

impl Buffer {
    pub(crate) fn new(buffer: wgpu::Buffer) -> Self {
        Self(Arc::new(Owned(buffer)))
    }

    pub(crate) fn has_no_clone(&mut self) -> bool {
        Arc::get_mut(&mut self.0).is_some()
    }
}

impl Deref for Buffer {
    type Target = wgpu::Buffer;

    fn deref(&self) -> &wgpu::Buffer {
        &self.0.0
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        platform::free(&self.0);
    }
}
