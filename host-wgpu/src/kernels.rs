//! The paper's two kernels on a device, a round at a time.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

use minplus_core::{Buffer as Lent, Cost, Graph, VertexId, Weight};
use minplus_hal::Kernels;
use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};
use minplus_host::with_words;

use crate::buffer::Buffer;
use crate::commands::{Commands, Kernel};
use crate::error::no_room;
use crate::link::Link;
use crate::shaders::structs::Span;
use crate::shaders::{Program, Width, split};
use crate::{Error, Gpu, Options, Work, platform};

/// The most edges that one invocation loops over. Mesa 22 ends a loop after 65,535 turns, and
/// eight invocations may share them.
const LONGEST_LOOP: u32 = 4096;
/// The most edges in one dispatch, so that no watchdog takes it for a hang.
const MOST_EDGES: u64 = 1 << 24;

/// The paper's two kernels as they were published: one source at a time, an invocation for every
/// vertex, and a flag read back after every round.
///
/// They are there to be read and compared with. [`WgpuDispatcher`](crate::WgpuDispatcher) is many
/// times faster. [`RoundLoop`](minplus_hal::RoundLoop) makes a dispatcher of them.
pub struct WgpuKernels<C> {
    link: RefCell<Link>,
    vertex_count: u32,
    mask: Buffer,
    costs: Buffer,
    updating: Buffer,
    any_masked: Buffer,
    reset: Kernel,
    /// For each stage of the minimum and each span, in that order, with the span's vertex count.
    relax: Vec<(Kernel, u32)>,
    commit: Kernel,
    cost: PhantomData<C>,
}

impl<C: Cost> WgpuKernels<C> {
    const WIDTH: Width = Width::of::<C>();

    /// Uploads `graph`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if a cost for each vertex does not fit a binding, or the device's own.
    pub fn new<W: Weight>(gpu: &Gpu, graph: Graph<'_, W>) -> Result<Self, Error> {
        Self::with_options(gpu, graph, Options::default())
    }

    /// As [`new`](Self::new), keeping to the time-out and the binding size of `options`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_options<W: Weight>(
        gpu: &Gpu,
        graph: Graph<'_, W>,
        options: Options,
    ) -> Result<Self, Error> {
        let (mut link, words) = (Link::new(gpu, options)?, Self::WIDTH.words());
        let count = graph.vertex_count();
        let longest = (count as u64 * words as u64).max(count as u64 + 1);
        link.binding.admit(longest, || format!("the costs and offsets of {count} vertices"))?;

        let offsets = graph.starts().iter().copied().chain([graph.edge_count() as u32]);
        let offsets = collect(offsets).map_err(no_room)?;
        let whole = Span {
            saturated: split(C::SATURATED.into()),
            first_vertex: 0,
            end_vertex: count as u32,
            first_slot: 0,
            end_slot: graph.edge_count() as u32,
        };
        let most_slots = (link.binding.0 / 4 / words as u64).min(MOST_EDGES) as u32;
        let spans = cut(whole, &offsets, most_slots).map_err(no_room)?;
        let (offsets, whole) = (link.upload(&offsets)?, link.upload(&[whole])?);
        let (costs, updating) = (link.array(count * words)?, link.array(count * words)?);
        let (mask, any_masked) = (link.array(count)?, link.array(1)?);

        let entry = |name| Program::Kernels.entry(Self::WIDTH, name);
        let bind = |link: &mut Link, entry, span: &Buffer, more: &[(u32, &Buffer)]| {
            let arrays = [(0, &updating), (1, span), (5, &mask), (6, &costs)];
            link.kernel(&entry, &[&arrays, more].concat())
        };
        let mut stages = Vec::from_iter((0..words).map(|_| Vec::new()));
        for span in spans {
            let slots = span.first_slot as usize..span.end_slot as usize;
            let weights = graph.weights()[slots.clone()].iter().flat_map(|&weight| {
                split(C::saturating_from(weight.into()).into()).into_iter().take(words)
            });
            let weights = link.upload(&collect(weights).map_err(no_room)?)?;
            let (heads, record) = (link.upload(&graph.heads()[slots])?, link.upload(&[span])?);
            for (stage, kernels) in stages.iter_mut().enumerate() {
                let edges = [(2, &offsets), (3, &heads), (4, &weights)];
                let kernel = bind(&mut link, entry("relax").with("STAGE", stage), &record, &edges)?;
                kernels.try_push((kernel, span.end_vertex - span.first_vertex)).map_err(no_room)?;
            }
        }
        let reset = bind(&mut link, entry("reset"), &whole, &[])?;
        let commit = bind(&mut link, entry("commit"), &whole, &[(7, &any_masked)])?;
        platform::block_on(link.confirm_upload())?;
        Ok(Self {
            link: link.into(),
            vertex_count: count as u32,
            mask,
            costs,
            updating,
            any_masked,
            reset,
            relax: collect(stages.into_iter().flatten()).map_err(no_room)?,
            commit,
            cost: PhantomData,
        })
    }

    /// The mask, as the last kernel left it.
    ///
    /// # Errors
    /// The device's own.
    pub fn read_mask(&self) -> Result<Vec<bool>, Error> {
        let decode = |words: &[u32]| collect(words.iter().map(|&word| word != 0));
        self.read(|_| (), (&self.mask, self.vertex_count as usize), decode)?.map_err(no_room)
    }

    /// The updating costs, as the last kernel left them.
    ///
    /// # Errors
    /// The device's own.
    pub fn read_updating_costs(&self) -> Result<Vec<C>, Error> {
        self.read_array(&self.updating)
    }

    /// What has been asked of the device so far.
    pub fn work(&self) -> Work {
        self.link.borrow().work
    }

    fn read_array(&self, array: &Buffer) -> Result<Vec<C>, Error> {
        fn decode<T: Weight, C: Cost>(words: &[T], far: u64) -> Result<Vec<C>, OutOfMemory> {
            let cost = |word| if word == far { C::UNREACHABLE } else { C::saturating_from(word) };
            collect(words.iter().map(|&word| cost(word.into())))
        }
        let (width, count) = (Self::WIDTH, self.vertex_count as usize);
        let decode = |read: &[u32]| with_words!(width.costs(read), it => decode(it, width.far()));
        self.read(|_| (), (array, count * width.words()), decode)?.map_err(no_room)
    }

    /// Submits `first`, and then decodes so many words of a buffer.
    fn read<T>(
        &self,
        first: impl FnOnce(&mut Commands),
        (buffer, words): (&Buffer, usize),
        decode: impl FnOnce(&[u32]) -> T,
    ) -> Result<T, Error> {
        let mut link = self.link.borrow_mut();
        let reading = link.submit_and_read(first, &[(buffer, words)])?;
        let read = platform::block_on(link.wait(reading, &|| false))?;
        read.expect("it never gives up").words(0..words, &mut Vec::new()).map(decode)
    }
}

impl<C: Cost> Kernels<C> for WgpuKernels<C> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.vertex_count as usize
    }

    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Error> {
        let mut mask = zeroed::<u32>(self.vertex_count as usize).map_err(no_room)?;
        for source in sources {
            source.check(mask.len())?;
            mask[source.index()] = 1;
        }
        self.link.get_mut().write(&self.mask, &mask)?;
        self.link.get_mut().submit(|commands| commands.run(&self.reset, self.vertex_count))
    }

    fn relax(&mut self) -> Result<(), Error> {
        let relax = |commands: &mut Commands| {
            self.relax.iter().for_each(|(kernel, vertices)| commands.run(kernel, *vertices));
        };
        self.link.get_mut().submit(relax)
    }

    fn commit(&mut self) -> Result<bool, Error> {
        let commit = |commands: &mut Commands| {
            commands.clear(&self.any_masked, 0);
            commands.run(&self.commit, self.vertex_count);
        };
        self.read(commit, (&self.any_masked, 1), |words| words != [0])
    }

    fn read_costs(&mut self, costs: &mut [C]) -> Result<(), Error> {
        let costs = Lent::Costs.take(costs, self.vertex_count as usize)?;
        costs.copy_from_slice(&self.read_array(&self.costs)?);
        Ok(())
    }
}

impl<C> fmt::Debug for WgpuKernels<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WgpuKernels").field("gpu", self.link.borrow().gpu()).finish_non_exhaustive()
    }
}

/// Cuts `whole` into spans of at most `most_slots` edges, and at most [`LONGEST_LOOP`] of any one
/// vertex. A vertex whose edges are cut lies in each span that has some.
fn cut(whole: Span, offsets: &[u32], most_slots: u32) -> Result<Vec<Span>, OutOfMemory> {
    let (mut spans, mut open) = (Vec::new(), whole);
    for (vertex, ends) in (0..).zip(offsets.windows(2)) {
        loop {
            let loop_end = ends[0].max(open.first_slot).saturating_add(LONGEST_LOOP);
            let end_slot = loop_end.min(open.first_slot.saturating_add(most_slots));
            if ends[1] <= end_slot {
                break;
            }
            spans.try_push(Span { end_vertex: vertex + 1, end_slot, ..open })?;
            open = Span { first_vertex: vertex, first_slot: end_slot, ..whole };
        }
    }
    spans.try_push(open)?;
    Ok(spans)
}
