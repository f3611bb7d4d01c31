//! The back ends that a solver can choose among.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use minplus_cpu::{CpuDispatcher, Instructions, Options};

use super::SolverError;
use crate::{AnyGraph, CpuLoop, Dispatcher, KernelSearch, Outcome, Query, SharedSink};

/// What does the searching. All give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this machine has.
    #[default]
    Auto,
    /// The paper's two kernels on one thread: the reference, and slow.
    Core,
    /// All cores, with vector instructions.
    Cpu,
}

impl Backend {
    /// Every choice in this build.
    pub const ALL: &[Self] = &[Self::Auto, Self::Core, Self::Cpu];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Core => "core",
            Self::Cpu => "cpu",
        }
    }

    /// What it would run on here, in a few words.
    ///
    /// # Errors
    /// [`SolverError::Backend`] if this machine cannot run it.
    pub fn describe(self) -> Result<String, SolverError> {
        Ok(match self {
            Self::Auto => format!("uses {}", self.resolve()),
            Self::Core => "the reference kernels on 1 thread".into(),
            Self::Cpu => {
                let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
                let plural = if threads == 1 { "" } else { "s" };
                format!("{} on {threads} thread{plural}", Instructions::best().name())
            }
        })
    }

    /// The back end that this choice comes to.
    pub(super) fn resolve(self) -> Self {
        if self == Self::Auto { Self::Cpu } else { self }
    }

    pub(super) fn bind<'g>(
        self,
        graph: AnyGraph<'g>,
        threads: Option<NonZeroUsize>,
    ) -> Result<Box<dyn Engine + 'g>, SolverError> {
        Ok(match self {
            Self::Core => Box::new(Reference(graph)),
            Self::Auto | Self::Cpu => {
                let options = threads.into_iter().fold(Options::default(), Options::threads);
                Box::new(CpuDispatcher::with_options(graph, options))
            }
        })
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
}

/// How the last query went.
pub(super) struct Report {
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
        Report { method: "kernels", prepare: Duration::ZERO }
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
        Report { method: report.method.name(), prepare: report.prepare }
    }
}
