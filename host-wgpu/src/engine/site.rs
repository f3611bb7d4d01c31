//! What the engines for one graph have in common on a device, whatever their weights.

use std::sync::{Arc, Mutex};

use minplus_host::threads::lock;

use super::Loaded;
use crate::link::{Binding, Link};
use crate::platform::Waiting;
use crate::sweep::DeviceTopology;
use crate::{Error, Gpu, Options};

/// The room for a batch's costs. A GPU hides the wait for memory behind many invocations. A software
/// adapter cannot, and its searches are faster if the costs stay in the CPU's caches.
const BATCH_BYTES: u64 = 128 << 20;
const SOFTWARE_SEARCH_BYTES: u64 = 4 << 20;
const SOFTWARE_SWEEP_BYTES: u64 = 32 << 20;

/// A device, with the topology and the scratch memory that earlier queries have left on it.
pub struct Site {
    gpu: Gpu,
    pub(super) options: Options,
    pub(super) binding: Binding,
    pub(super) topology: Mutex<Option<Arc<DeviceTopology>>>,
    /// Held by a thread that uploads, so that others need not.
    pub(super) turn: Mutex<()>,
    /// Queries at the same time each have a link, and one is kept afterwards.
    idle: Mutex<Option<Link>>,
}

impl Site {
    /// # Errors
    /// If the device's bindings are too small for any graph.
    pub fn new(gpu: &Gpu, options: Options) -> Result<Arc<Self>, Error> {
        let (gpu, binding) = (gpu.clone(), Binding::of(gpu, options)?);
        let (topology, turn, idle) = Default::default();
        Ok(Arc::new(Self { gpu, options, binding, topology, turn, idle }))
    }

    /// The device.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub(super) fn batch_words(&self, loaded: Loaded<'_>) -> usize {
        let usual = match loaded {
            _ if !self.gpu.is_software() => BATCH_BYTES,
            Loaded::Edges(_) => SOFTWARE_SEARCH_BYTES,
            Loaded::Hierarchy(_) => SOFTWARE_SWEEP_BYTES,
        };
        Binding(self.options.batch_bytes.unwrap_or(usual).min(self.binding.0)).words()
    }

    pub(super) fn take_link(&self, waiting: Waiting) -> Result<Link, Error> {
        let idle = lock(&self.idle).take();
        let mut link = idle.map_or_else(|| Link::new(&self.gpu, self.options), Ok)?;
        link.waiting = waiting;
        Ok(link)
    }

    pub(super) fn keep_link(&self, link: Link) {
        *lock(&self.idle) = Some(link);
    }
}
