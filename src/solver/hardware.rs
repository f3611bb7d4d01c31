//! From the name of a back end to what runs on this machine.

use minplus_cpu::Options;
use minplus_hierarchy::Team;
use minplus_host::simd::Instructions;
use minplus_host::threads::core_count;

use super::backend::Backend;
use super::engine::{Engine, OnCpu, Reference};
use super::error::SolverError;
#[cfg(feature = "wgpu")]
use super::gpu;
use super::graph::SplitGraph;

/// What a solver is to run on.
#[derive(Clone)]
pub(super) struct Hardware {
    pub backend: Backend,
    pub threads: usize,
    #[cfg(feature = "wgpu")]
    pub device: std::sync::Arc<gpu::Device>,
}

impl Hardware {
    pub(super) fn bind(&self, graph: &SplitGraph) -> Result<Box<dyn Engine>, SolverError> {
        let options = Options::default().threads(self.threads);
        let cpu = || OnCpu(minplus_cpu::Engine::new(graph.arcs(), options, graph.index.clone()));
        Ok(match self.backend {
            Backend::Core => Box::new(Reference),
            Backend::Cpu => Box::new(cpu()),
            #[cfg(not(feature = "wgpu"))]
            Backend::Auto => Box::new(cpu()),
            #[cfg(feature = "wgpu")]
            Backend::Auto => {
                let cores = core_count().min(self.thread_count());
                Box::new(gpu::Auto::new(
                    Box::new(cpu()),
                    cores,
                    self.device.clone(),
                    graph.index.clone(),
                ))
            }
            #[cfg(feature = "wgpu")]
            Backend::Wgpu => {
                let (device, threads) = (&*self.device, self.thread_count());
                let gpu = device.gpu_or(gpu::open)?;
                Box::new(gpu::OnGpu::new(device, &gpu, graph.get(), graph.index.clone(), threads)?)
            }
        })
    }

    /// For a graph with other edges, which must not take this one's place on a GPU.
    pub(super) fn for_other_edges(&self) -> Self {
        Self {
            #[cfg(feature = "wgpu")]
            device: self.device.emptied(),
            ..*self
        }
    }

    /// Routes are prepared and found on the CPU, whatever the back end.
    #[inline]
    pub(super) fn team<'a>(&self, is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Team<'a> {
        Team { threads: self.thread_count(), instructions: Instructions::best(), is_cancelled }
    }

    #[inline]
    pub(super) fn thread_count(&self) -> usize {
        if self.threads == 0 { core_count() } else { self.threads }
    }
}

impl Backend {
    /// What it would run on here, in a few words.
    ///
    /// # Errors
    /// [`SolverError::Backend`] if this machine cannot run it.
    pub fn describe(self) -> Result<String, SolverError> {
        Ok(match self {
            #[cfg(not(feature = "wgpu"))]
            Self::Auto => "uses cpu".into(),
            #[cfg(feature = "wgpu")]
            Self::Auto => gpu::Auto::describe(),
            #[cfg(feature = "wgpu")]
            Self::Wgpu => gpu::open()?.to_string(),
            Self::Core => "the reference kernels on 1 thread".into(),
            Self::Cpu => {
                let threads = core_count();
                let plural = if threads == 1 { "" } else { "s" };
                format!("{} on {threads} thread{plural}", Instructions::best().name())
            }
        })
    }
}
