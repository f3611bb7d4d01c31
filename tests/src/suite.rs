//! The suite, and what a back end implements to run it.

use std::fmt;
use std::marker::PhantomData;

use minplus_core::{Cost, Graph, Weight};
use minplus_hal::{Dispatcher, Kernels};

use crate::cases::{self, Case};
use crate::questions::Examiner;
use crate::subject::Erased;
use crate::{Random, Sample, rounds};

/// No query of the suite has more targets than this.
pub const MOST_TARGETS: usize = 64;

/// A way to make dispatchers, or kernels, for costs of type `C`.
pub trait Backend<C: Cost> {
    /// Makes one for `graph`, with whatever memory it borrows, and hands it to `test`.
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict;
}

/// The checks for one graph, waiting for something to run on.
pub struct Test<'a, C> {
    trial: &'a Trial<'a>,
    cost: PhantomData<C>,
}

impl<C: Cost> Test<'_, C> {
    /// Puts a dozen queries to `dispatcher`, bad and cancelled ones among them.
    ///
    /// Beyond right rows, it expects each promise of [`Dispatcher`], its sinks and its blocks to
    /// hold, and a sink that is cancelled from the outset to end a query that has any row.
    pub fn run(self, dispatcher: impl Dispatcher<C>) -> Verdict {
        Verdict(Examiner::examine(&mut Erased(dispatcher, PhantomData), self.trial))
    }

    /// Runs `kernels` beside the core's, and compares the costs after each kernel.
    pub fn compare_rounds(self, mut kernels: impl Kernels<C>) -> Verdict {
        Verdict(rounds::compare(self.trial, &mut kernels, &mut |_| None))
    }

    /// As [`compare_rounds`](Self::compare_rounds), and also compares the mask and the updating
    /// costs, which `inspect` reads.
    pub fn compare_arrays<K: Kernels<C>>(
        self,
        mut kernels: K,
        mut inspect: impl FnMut(&mut K) -> (Vec<bool>, Vec<C>),
    ) -> Verdict {
        Verdict(rounds::compare(self.trial, &mut kernels, &mut |kernels| Some(inspect(kernels))))
    }
}

/// How a [`Test`] went. Only running one makes it, so a back end cannot pass by forgetting to.
#[derive(Debug)]
#[must_use]
pub struct Verdict(Result<(), String>);

/// How much a back end is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// For a slow link or a small device: 22 seeded graphs. No graph has more than 32 vertices or
    /// 128 edges, and no query more than 33 sources.
    Small,
    /// For round-by-round methods: 56 seeded graphs. No graph has more than 160 vertices or 640
    /// edges, and no query more than 70 sources.
    Medium,
    /// 154 seeded graphs of up to 500 vertices, up to 321 sources, and cases of 70,001 vertices.
    Large,
}

impl Scale {
    const fn graphs(self) -> usize {
        match self {
            Self::Small => 22,
            Self::Medium => 56,
            Self::Large => 154,
        }
    }

    const fn most_vertices(self) -> usize {
        match self {
            Self::Small => 32,
            Self::Medium => 160,
            Self::Large => 500,
        }
    }

    pub(crate) const fn most_sources(self) -> usize {
        match self {
            Self::Small => 33,
            Self::Medium => 70,
            Self::Large => 321,
        }
    }
}

/// The conformance suite. The same settings always ask the same questions.
#[derive(Clone, Copy, Debug)]
pub struct Suite {
    scale: Scale,
    graphs: usize,
    seed: u64,
}

/// One graph of a run.
pub(crate) struct Trial<'a> {
    pub(crate) sample: &'a Sample,
    pub(crate) case: Option<&'a Case>,
    pub(crate) scale: Scale,
    /// The largest value of the cost type.
    pub(crate) max: u64,
    pub(crate) seed: u64,
    weight_bits: u32,
}

impl Suite {
    /// Every case, and as many seeded graphs as `scale` has.
    pub const fn new(scale: Scale) -> Self {
        Self { scale, graphs: scale.graphs(), seed: 0 }
    }

    /// Uses this many seeded graphs.
    #[must_use]
    pub const fn graphs(self, graphs: usize) -> Self {
        Self { graphs, ..self }
    }

    /// Draws other graphs and other queries.
    #[must_use]
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs at all three cost widths.
    ///
    /// # Panics
    /// At the first [`Failure`].
    #[track_caller]
    pub fn run_all(&self, backend: &(impl Backend<u16> + Backend<u32> + Backend<u64>)) {
        self.run::<u16>(backend);
        self.run::<u32>(backend);
        self.run::<u64>(backend);
    }

    /// Runs at one cost width.
    ///
    /// # Panics
    /// At the first [`Failure`].
    #[track_caller]
    pub fn run<C: Cost>(&self, backend: &impl Backend<C>) {
        if let Err(failure) = self.check(backend) {
            panic!("{failure}");
        }
    }

    /// Runs at one cost width.
    ///
    /// # Errors
    /// The first broken promise.
    pub fn check<C: Cost>(&self, backend: &impl Backend<C>) -> Result<(), Failure> {
        self.run_of::<C>(&|trial| lend(backend, trial)).everything()
    }

    /// Runs on one graph of your own, in place of the cases and the seeded graphs.
    ///
    /// # Errors
    /// The first broken promise.
    pub fn check_on<C: Cost>(
        &self,
        sample: &Sample,
        backend: &impl Backend<C>,
    ) -> Result<(), Failure> {
        self.run_of::<C>(&|trial| lend(backend, trial)).attempt("the given graph", sample, None)
    }

    fn run_of<'a, C: Cost>(&'a self, lend: &'a dyn Fn(&Trial<'_>) -> Verdict) -> Run<'a> {
        let max = C::UNREACHABLE.into();
        Run { suite: self, max, lend, random: Random::new(self.seed ^ max) }
    }
}

fn lend<C: Cost>(backend: &impl Backend<C>, trial: &Trial<'_>) -> Verdict {
    let (sample, test) = (trial.sample, Test { trial, cost: PhantomData });
    match trial.weight_bits {
        8 => backend.lend(sample.arrays::<u8>().graph(), test),
        16 => backend.lend(sample.arrays::<u16>().graph(), test),
        32 => backend.lend(sample.arrays::<u32>().graph(), test),
        _ => backend.lend(sample.arrays::<u64>().graph(), test),
    }
}

/// A suite under way, on one back end and at one cost width.
struct Run<'a> {
    suite: &'a Suite,
    max: u64,
    lend: &'a dyn Fn(&Trial<'_>) -> Verdict,
    random: Random,
}

impl Run<'_> {
    fn everything(&mut self) -> Result<(), Failure> {
        let &Suite { scale, graphs, seed } = self.suite;
        for case in cases::all(scale) {
            self.attempt(case.name, &case.sample, Some(&case))?;
        }
        let first_kind = (seed % 1024) as usize * graphs;
        (0..graphs).try_for_each(|number| {
            let sample =
                Sample::random(&mut self.random, first_kind + number, scale.most_vertices());
            self.attempt(&format!("seeded graph {number}"), &sample, None)
        })
    }

    fn attempt(&mut self, name: &str, sample: &Sample, case: Option<&Case>) -> Result<(), Failure> {
        let (mut widths, random) = (vec![8, 16, 32, 64], &mut self.random);
        widths.retain(|bits| sample.heaviest() <= u64::MAX >> (64 - bits));
        let weight_bits = if random.one_in(2) { widths[0] } else { random.pick(&widths) };
        let (scale, max, seed) = (self.suite.scale, self.max, random.word());
        let trial = Trial { sample, case, scale, max, seed, weight_bits };
        (self.lend)(&trial)
            .0
            .map_err(|complaint| Failure::new(self.suite, name, &trial, &complaint))
    }
}

/// A broken promise, with the query and the graph that showed it.
#[derive(Clone, Debug)]
pub struct Failure(String);

impl Failure {
    fn new(suite: &Suite, name: &str, trial: &Trial<'_>, complaint: &str) -> Self {
        let Sample { vertex_count, edges } = trial.sample;
        let shown = &edges[..edges.len().min(128)];
        Self(format!(
            "{complaint}\nin \"{name}\" of {suite:?}, with u{} costs and u{} weights\n\
             {vertex_count} vertices and {} edges, beginning {shown:?}",
            trial.max.count_ones(),
            trial.weight_bits,
            edges.len(),
        ))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Failure {}
