//! The back ends that a solver can choose among.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use minplus_cpu::{CpuDispatcher, Instructions, Options};

#[cfg(feature = "wgpu")]
use super::gpu;
use super::{Solver, SolverError};
use crate::{AnyGraph, CpuLoop, Dispatcher, KernelSearch, Outcome, Query, SharedSink};

/// What does the searching. All give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The CPU. With the feature `wgpu`, a GPU takes the queries that suit one, but never a
    /// software adapter: see [`Solver::backend_notice`].
    #[default]
    Auto,
    /// The paper's two kernels on one thread: the reference, and slow.
    Core,
    /// All cores, with vector instructions.
    Cpu,
    /// The best adapter that wgpu finds, even a software one.
    #[cfg(feature = "wgpu")]
    Wgpu,
}

impl Backend {
    /// Every choice in this build.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Core,
        Self::Cpu,
        #[cfg(feature = "wgpu")]
        Self::Wgpu,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Core => "core",
            Self::Cpu => "cpu",
            #[cfg(feature = "wgpu")]
            Self::Wgpu => "wgpu",
        }
    }

    /// What it would run on here, in a few words.
    ///
    /// # Errors
    /// [`SolverError::Backend`] if this machine cannot run it.
    pub fn describe(self) -> Result<String, SolverError> {
        Ok(match self {
            #[cfg(not(feature = "wgpu"))]
            Self::Auto => "uses cpu".into(),
            #[cfg(feature = "wgpu")]
            Self::Auto => gpu::describe_auto(),
            #[cfg(feature = "wgpu")]
            Self::Wgpu => gpu::open()?.to_string(),
            Self::Core => "the reference kernels on 1 thread".into(),
            Self::Cpu => {
                let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
                let plural = if threads == 1 { "" } else { "s" };
                format!("{} on {threads} thread{plural}", Instructions::best().name())
            }
        })
    }
}

/// What a solver is to run on.
#[derive(Clone, Debug, Default)]
pub(super) struct Hardware {
    pub backend: Backend,
    pub threads: usize,
    #[cfg(feature = "wgpu")]
    pub gpu: Option<minplus_wgpu::Gpu>,
}

impl Hardware {
    pub(super) fn bind<'g>(self, graph: AnyGraph<'g>) -> Result<Box<dyn Engine + 'g>, SolverError> {
        let options = Options::default().threads(self.threads);
        let cpu = || CpuDispatcher::with_options(graph, options);
        Ok(match self.backend {
            Backend::Core => Box::new(Reference(graph)),
            Backend::Cpu => Box::new(cpu()),
            #[cfg(not(feature = "wgpu"))]
            Backend::Auto => Box::new(cpu()),
            #[cfg(feature = "wgpu")]
            Backend::Auto => Box::new(gpu::Either::new(graph, cpu(), self)),
            #[cfg(feature = "wgpu")]
            Backend::Wgpu => {
                let device = self.gpu.map_or_else(gpu::open, Ok)?;
                Box::new(gpu::OnGpu::new(device, graph, self.threads)?)
            }
        })
    }
}

impl Solver {
    /// What a user should be told of the hardware: the adapter that is in use, or why
    /// [`Backend::Auto`] ran on the CPU a query that suits a GPU. A query can change it.
    pub fn backend_notice(&self) -> Option<String> {
        self.bound.borrow_dependent().engine.notice()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A dispatcher with its type and its error's type erased. Costs are always asked for in 64 bits,
/// since a back end narrows them by itself.
pub(super) trait Engine: Send {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError>;

    fn report(&self) -> Report;

    /// See [`Solver::backend_notice`].
    fn notice(&self) -> Option<String> {
        None
    }
}

/// How the last query went.
#[derive(Clone, Copy)]
pub(super) struct Report {
    pub backend: Backend,
    pub method: &'static str,
    pub prepare: Duration,
}

struct Reference<'g>(AnyGraph<'g>);

impl Engine for Reference<'_> {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        with_graph!(self.0, graph => {
            let mut mask = vec![false; graph.vertex_count()];
            let (mut costs, mut updating) = (vec![0; mask.len()], vec![0; mask.len()]);
            let mut selected = vec![0; query.column_count(0)];
            let search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
            Ok(CpuLoop::new(search, &mut selected).dispatch_shared(query, sink)?)
        })
    }

    fn report(&self) -> Report {
        Report { backend: Backend::Core, method: "kernels", prepare: Duration::ZERO }
    }
}

impl Engine for CpuDispatcher<'_> {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        self.dispatch_shared(query, sink).map_err(|fault| SolverError::of(Backend::Cpu, fault))
    }

    fn report(&self) -> Report {
        let report = CpuDispatcher::report(self);
        Report { backend: Backend::Cpu, method: report.method.name(), prepare: report.prepare }
    }
}
