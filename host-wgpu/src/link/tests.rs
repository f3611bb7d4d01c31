//! A device that drops or repeats commands, which these tests edit just before they are encoded.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::rc::Rc;

use minplus_core::{Flaw, Graph, VertexId, const_graph};
use minplus_hal::{Dispatcher, Query, RoundLoop, for_each_row};

use super::*;
use crate::commands::Command;
use crate::shaders::{Program, Width};
use crate::{WgpuDispatcher, WgpuKernels};

type Edit = Box<dyn FnMut(&mut Commands)>;

thread_local!(static EDIT: RefCell<Option<Edit>> = const { RefCell::new(None) });

pub(super) fn edited(mut commands: Commands) -> Commands {
    EDIT.with_borrow_mut(|edit| edit.iter_mut().for_each(|edit| edit(&mut commands)));
    commands
}

fn with_edit<T>(edit: impl FnMut(&mut Commands) + 'static, work: impl FnOnce() -> T) -> T {
    EDIT.set(Some(Box::new(edit)));
    let result = work();
    EDIT.set(None);
    result
}

/// Aborts the pass that holds command number `first`, just before that. Tells if there was one.
fn aborting<T>(first: usize, work: impl FnOnce() -> T) -> (T, bool) {
    let seen = Rc::new(Cell::new(0));
    let counter = seen.clone();
    let abort = move |commands: &mut Commands| {
        let kept = commands.passes().flat_map(|pass| {
            let start = counter.replace(counter.get() + pass.len());
            &pass[..first.checked_sub(start).map_or(pass.len(), |run| run.min(pass.len()))]
        });
        commands.0 = kept.cloned().collect();
    };
    (with_edit(abort, work), seen.get() > first)
}

fn gpu() -> Gpu {
    Gpu::open().expect("these tests need an adapter; scripts/test provides one")
}

const RING: Graph<'static, u8> = const_graph!(&[0, 1, 2, 3, 4, 5], &[1, 2, 3, 4, 0], &[1; 5]);

/// Asks for some rows of the ring. Whatever else happens, each that comes must be right.
fn ask(dispatcher: &mut impl Dispatcher<u32, Error = Error>, sources: &[u32]) -> Result<(), Error> {
    let mut rows = 0;
    let mut sink = for_each_row(|index, row| {
        assert_eq!(row.words(), [1, 4].map(|target| (target + 5 - sources[index]) % 5));
        rows += 1;
        ControlFlow::Continue(())
    });
    let ids = Vec::from_iter(sources.iter().copied().map(VertexId));
    dispatcher.dispatch(&Query::new(&ids).targets(&[VertexId(1), VertexId(4)]), &mut sink)?;
    drop(sink);
    assert_eq!(rows, sources.len());
    Ok(())
}

/// Aborts at each command of `work` in turn, and tells how many there were.
fn abort_at_each_command(mut work: impl FnMut(usize) -> (Result<(), Error>, bool)) -> usize {
    (0..)
        .find(|&first| {
            let (result, was_aborted) = work(first);
            assert_eq!(
                result,
                if was_aborted { Err(Error::Aborted) } else { Ok(()) },
                "at {first}"
            );
            !was_aborted
        })
        .unwrap()
}

fn abort_each_pass_of_a_query(dispatcher: &mut impl Dispatcher<u32, Error = Error>) -> usize {
    abort_at_each_command(|first| {
        // This leaves other rows on the device, and shows that the last failure is over.
        ask(dispatcher, &[2, 3]).unwrap();
        aborting(first, || ask(dispatcher, &[0, 4]))
    })
}

#[test]
fn a_pass_that_is_cut_off_anywhere_is_an_error_and_the_next_query_works() {
    // A batch for each source.
    let options = Options::default().batch_bytes(0);
    let mut dispatcher = WgpuDispatcher::with_options(&gpu(), RING, options).unwrap();
    assert!(abort_each_pass_of_a_query(&mut dispatcher) > 50);
}

#[test]
fn so_it_is_in_a_sweep() {
    let options = Options::default().prepare(true).run_work(1);
    let mut dispatcher = WgpuDispatcher::with_options(&gpu(), RING, options).unwrap();
    assert!(abort_each_pass_of_a_query(&mut dispatcher) > 20);
}

#[test]
fn so_it_is_in_the_papers_kernels() {
    let (kernels, mut memory) = (WgpuKernels::new(&gpu(), RING).unwrap(), [0; 7]);
    assert!(abort_each_pass_of_a_query(&mut RoundLoop::new(kernels, &mut memory).unwrap()) > 50);
}

#[test]
fn an_upload_that_is_cut_off_makes_no_dispatcher() {
    let gpu = gpu();
    let tuned = || WgpuDispatcher::new(&gpu, RING).map(drop);
    let kernels = || WgpuKernels::<u32>::new(&gpu, RING).map(drop);
    let swept =
        || WgpuDispatcher::with_options(&gpu, RING, Options::default().prepare(true)).map(drop);
    assert!(abort_at_each_command(|first| aborting(first, tuned)) > 5);
    assert!(abort_at_each_command(|first| aborting(first, swept)) > 15);
    assert!(abort_at_each_command(|first| aborting(first, kernels)) > 5);
}

fn runs(gpu: &Gpu, name: &'static str) -> impl Fn(&Command) -> bool + use<> {
    let pipeline = Calls::new(gpu).pipeline(&Program::Frontier.entry(Width::Narrow, name)).unwrap();
    move |command| matches!(command, Command::Run(kernel, _) if kernel.pipeline == pipeline)
}

#[test]
fn a_search_that_never_converges_is_an_error_and_the_next_query_works() {
    let gpu = gpu();
    let mut dispatcher = WgpuDispatcher::new(&gpu, RING).unwrap();
    // The source is made pending again in every round.
    let (is_seed, is_plan, mut seed) = (runs(&gpu, "seed"), runs(&gpu, "plan"), None);
    let reseed = move |commands: &mut Commands| {
        for command in std::mem::take(&mut commands.0) {
            if is_seed(&command) {
                seed = Some(command.clone());
            }
            commands.0.extend(seed.clone().filter(|_| is_plan(&command)));
            commands.0.push(command);
        }
    };
    let result = with_edit(reseed, || ask(&mut dispatcher, &[0]));
    assert_eq!(result, Err(Error::Core(Flaw::Unsettled.into())));
    ask(&mut dispatcher, &[0]).unwrap();
}

#[test]
fn a_device_that_skips_rounds_is_found_out_at_once() {
    let gpu = gpu();
    let mut dispatcher = WgpuDispatcher::new(&gpu, RING).unwrap();
    let (is_plan, mut plans) = (runs(&gpu, "plan"), 0..);
    let plan_once = move |commands: &mut Commands| {
        commands.0.retain(|command| !is_plan(command) || plans.next() == Some(0));
    };
    assert_eq!(with_edit(plan_once, || ask(&mut dispatcher, &[0])), Err(Error::Aborted));
    assert_eq!(dispatcher.work().submits, 2);
}
