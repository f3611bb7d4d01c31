//! Choosing an adapter, and the device that dispatchers share.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex};

use wgpu::{AdapterInfo, DeviceType};

use crate::shaders::{Entry, GROUP, MOST_GROUPS};
use crate::{Error, platform};

/// A device and its queue, with the shaders compiled for it so far.
///
/// Opening one takes a while, so keep it. Clones share the device, and any number of dispatchers
/// on any threads can use it at once. None needs an event loop.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) pipelines: Arc<Mutex<HashMap<Entry, wgpu::ComputePipeline>>>,
    info: Arc<AdapterInfo>,
}

impl Gpu {
    /// Opens the best adapter: discrete before integrated, and a software one last.
    ///
    /// `WGPU_BACKEND` (`vulkan`, `metal` or `dx12`) and `WGPU_ADAPTER_NAME` (any part of a name)
    /// narrow the choice.
    ///
    /// # Errors
    /// [`Error::NoAdapter`].
    pub fn open() -> Result<Self, Error> {
        platform::block_on(Self::open_async())
    }

    /// As [`open`](Self::open), for a browser. Elsewhere a driver starts before it returns.
    ///
    /// # Errors
    /// [`Error::NoAdapter`].
    pub async fn open_async() -> Result<Self, Error> {
        Self::open_best(Kind::Software).await
    }

    /// As [`open`](Self::open), but never a software adapter, which the CPU back end outruns.
    ///
    /// # Errors
    /// [`Error::NoAdapter`].
    pub fn open_hardware() -> Result<Self, Error> {
        platform::block_on(Self::open_best(Kind::Other))
    }

    /// As [`open`](Self::open), but only a GPU that has its own memory.
    ///
    /// # Errors
    /// [`Error::NoAdapter`].
    #[doc(hidden)]
    pub fn open_discrete() -> Result<Self, Error> {
        platform::block_on(Self::open_best(Kind::Discrete))
    }

    /// Borrows the device and queue that an app already has. Its error handler and its
    /// device-lost callback stay as they are.
    ///
    /// # Errors
    /// [`Error::NoAdapter`] if the device's limits on compute shaders are below WebGPU's defaults.
    #[cfg(feature = "wgpu-31")]
    pub fn from_wgpu_31(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        Self::new(device, queue.clone())
    }

    /// The adapter's name.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// Whether the adapter is a program on the CPU.
    pub fn is_software(&self) -> bool {
        self.info.device_type == DeviceType::Cpu
    }

    /// Whether the adapter is a GPU that has its own memory.
    #[doc(hidden)]
    pub fn is_discrete(&self) -> bool {
        self.info.device_type == DeviceType::DiscreteGpu
    }

    async fn open_best(worst: Kind) -> Result<Self, Error> {
        // wgpu's default would validate in every debug build, and put a checking dispatch before
        // each indirect one, whose sizes the shaders already keep within the limits.
        let flags = wgpu::InstanceFlags::empty();
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        let descriptor = wgpu::InstanceDescriptor { flags, ..descriptor }.with_env();
        let adapters = platform::adapters(descriptor).await;

        let infos: Vec<_> = adapters.iter().map(wgpu::Adapter::get_info).collect();
        let found = Vec::from_iter(infos.iter().map(|info| (&*info.name, info.device_type.into())));
        let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default();
        let (best, others) = rank(&found, &wanted, worst)?;
        let mut opened = Self::open_on(&adapters[best]).await;
        for other in others {
            let Err(error) = opened else { break };
            opened = Self::open_on(&adapters[other]).await.or(Err(error));
        }
        opened
    }

    async fn open_on(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        // The defaults are enough, but larger bindings let larger graphs in.
        let offered = adapter.limits();
        let required_limits = wgpu::Limits {
            max_buffer_size: offered.max_buffer_size,
            max_storage_buffer_binding_size: offered.max_storage_buffer_binding_size,
            ..wgpu::Limits::defaults().or_worse_values_from(&offered)
        };
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("minplus"),
            required_limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            Error::NoAdapter(format!("{} cannot be opened: {error}", adapter.get_info().name))
        })?;
        Self::new(&device, queue)
    }

    fn new(device: &wgpu::Device, queue: wgpu::Queue) -> Result<Self, Error> {
        let info =
            Arc::new(AdapterInfo { name: platform::name_of(device), ..device.adapter_info() });
        let Some(device) = platform::own_handle(device) else {
            let why = format!("{} is on neither Vulkan, Metal, DX12 nor WebGPU", info.name);
            return Err(Error::NoAdapter(why));
        };
        let limits = device.limits();
        let invocations =
            limits.max_compute_workgroup_size_x.min(limits.max_compute_invocations_per_workgroup);
        let needs = [
            ("storage buffers in a shader", limits.max_storage_buffers_per_shader_stage, 8),
            ("invocations in a workgroup", invocations, GROUP),
            ("workgroups in a dimension", limits.max_compute_workgroups_per_dimension, MOST_GROUPS),
        ];
        match needs.into_iter().find(|(_, allowed, needed)| allowed < needed) {
            Some((what, allowed, needed)) => Err(Error::NoAdapter(format!(
                "{} allows {allowed} {what}, and {needed} are needed",
                info.name
            ))),
            None => Ok(Self { device, queue, pipelines: Arc::default(), info }),
        }
    }
}

/// The kinds of adapter, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Discrete,
    Integrated,
    Other,
    Software,
}

impl From<DeviceType> for Kind {
    fn from(device_type: DeviceType) -> Self {
        match device_type {
            DeviceType::DiscreteGpu => Self::Discrete,
            DeviceType::IntegratedGpu => Self::Integrated,
            DeviceType::VirtualGpu | DeviceType::Other => Self::Other,
            DeviceType::Cpu => Self::Software,
        }
    }
}

/// The positions of the best adapter that will do, and of the others in order.
fn rank(
    adapters: &[(&str, Kind)],
    wanted: &str,
    worst: Kind,
) -> Result<(usize, Vec<usize>), Error> {
    let mut order: Vec<usize> = (0..adapters.len()).collect();
    order.retain(|&at| adapters[at].0.to_lowercase().contains(&wanted.to_lowercase()));
    order.sort_by_key(|&at| adapters[at].1);
    let will_do = |&at: &usize| adapters[at].1 <= worst;
    let why = match order.split_first() {
        Some((best, others)) if will_do(best) => {
            return Ok((*best, others.iter().copied().filter(will_do).collect()));
        }
        Some((&best, _)) => match adapters[best] {
            (name, Kind::Software) => format!("there is only a software adapter, {name}"),
            (name, _) => format!("the best adapter, {name}, is not a discrete GPU"),
        },
        None if adapters.is_empty() => platform::NO_ADAPTER.into(),
        None => {
            let names = Vec::from_iter(adapters.iter().map(|(name, _)| *name)).join("; ");
            format!("WGPU_ADAPTER_NAME is '{wanted}', but the adapters are: {names}")
        }
    };
    Err(Error::NoAdapter(why))
}

/// The adapter's name, its API, and whether it is software.
impl fmt::Display for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.is_software() { ", a software adapter" } else { "" };
        match self.info.backend {
            wgpu::Backend::BrowserWebGpu => write!(f, "{} on WebGPU{kind}", self.name()),
            api => write!(f, "{} on {api:?}{kind}", self.name()),
        }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu").field("name", &self.name()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::Kind::{Discrete, Integrated, Other, Software};
    use super::rank;

    #[test]
    fn the_best_kind_comes_first_and_none_worse_than_was_asked_for() {
        let adapters = [("Soft", Software), ("Small", Integrated), ("Big", Discrete)];
        assert_eq!(rank(&adapters, "", Software), Ok((2, vec![1, 0])));
        assert_eq!(rank(&adapters, "", Other), Ok((2, vec![1])));
        assert_eq!(rank(&adapters, "", Discrete), Ok((2, vec![])));
        assert_eq!(rank(&adapters, "sOF", Software), Ok((0, vec![])));
    }

    #[test]
    fn a_refusal_says_what_there_is() {
        let why = |adapters, wanted| rank(adapters, wanted, Discrete).unwrap_err().to_string();
        assert_eq!(why(&[], ""), "no Vulkan, Metal or DX12 adapter was found");
        assert_eq!(why(&[("Soft", Software)], ""), "there is only a software adapter, Soft");
        assert_eq!(
            why(&[("Soft", Software), ("Small", Integrated)], ""),
            "the best adapter, Small, is not a discrete GPU"
        );
        assert_eq!(
            why(&[("Soft", Software), ("Big", Discrete)], "x"),
            "WGPU_ADAPTER_NAME is 'x', but the adapters are: Soft; Big"
        );
    }
}
