//! A process that is short of memory or threads. A software adapter's memory is the process's.

use std::ops::ControlFlow;
use std::process::Command;

use minplus_core::Graph;
use minplus_hal::{Dispatcher, Query, for_each_row};
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher, WgpuKernels};

use crate::support::{ids, on_gpu, ring, ring_row, rows};

/// Runs `test` in a process of its own, with these variables set.
fn alone(name: &str, variables: &[(&str, &str)], test: impl FnOnce(&Gpu)) {
    if std::env::var_os("MINPLUS_TEST_IS_ALONE").is_some() {
        return on_gpu(test);
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.args(["--include-ignored", "--test-threads=1", name]);
    let output = again.env("MINPLUS_TEST_IS_ALONE", "1").envs(variables.to_vec()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}

/// Runs `work` with so many more MiB of address space than the process has now.
fn with_room<T>(gpu: &Gpu, mebibytes: u64, work: impl FnOnce() -> T) -> T {
    assert!(gpu.is_software(), "it would fill a real GPU's memory");
    let limit_address_space = |limit: &str| {
        let arguments = [format!("--pid={}", std::process::id()), format!("--as={limit}:")];
        assert!(Command::new("prlimit").args(arguments).status().unwrap().success());
    };
    let sizes = std::fs::read_to_string("/proc/self/status").unwrap();
    let size = sizes.split_once("VmSize:").unwrap().1.split_whitespace().next().unwrap();
    limit_address_space(&(size.parse::<u64>().unwrap() * 1024 + (mebibytes << 20)).to_string());
    let result = work();
    limit_address_space("unlimited");
    result
}

/// It also has the device give back what is no longer in use.
fn assert_answers(gpu: &Gpu) {
    let mut dispatcher = WgpuDispatcher::new(gpu, ring(5).arrays::<u8>().graph()).unwrap();
    assert_eq!(rows(&mut dispatcher, Query::<u32>::new(&ids([3]))), [ring_row(5, 3)]);
}

#[test]
#[ignore = "needs a software adapter"]
fn exhausted_memory_is_an_error_after_which_the_next_query_works() {
    alone("exhausted_memory", &[], |gpu| {
        let (offsets, first) = (vec![0; 8 << 20], ids([0]));
        let graph = Graph::<u8>::new(&offsets, &[], &[]).unwrap();
        let mut dispatcher = WgpuDispatcher::new(gpu, graph).unwrap();
        assert_answers(gpu);
        let query = Query::<u32>::new(&first);
        let mut sink = for_each_row(|_, _| ControlFlow::Break(()));
        let outcome = with_room(gpu, 16, || dispatcher.dispatch(&query, &mut sink));
        assert!(matches!(outcome, Err(Error::OutOfMemory(_))), "{outcome:?}");
        assert_eq!(rows(&mut dispatcher, query.targets(&first)), [[0]]);
    });
}

#[test]
#[ignore = "needs a software adapter"]
fn an_upload_that_runs_out_of_memory_is_an_error_and_the_device_lives() {
    alone("an_upload_that_runs_out", &[], |gpu| {
        // 80 MiB of offsets. They lie on the host, on the device and in a buffer between the two,
        // and the steps are small enough for each of these to be the one that does not fit.
        let offsets = vec![0; 20 << 20];
        let graph = Graph::<u8>::new(&offsets, &[], &[]).unwrap();
        assert_answers(gpu);
        for mebibytes in [40, 120, 200] {
            let made = with_room(gpu, mebibytes, || WgpuKernels::<u32>::new(gpu, graph));
            assert!(matches!(made, Err(Error::OutOfMemory(_))), "{mebibytes} MiB: {made:?}");
            assert_answers(gpu);
        }
    });
}

#[test]
fn with_no_thread_to_be_had_the_calling_one_does_it_all() {
    // No thread can have a stack of this size.
    alone("with_no_thread", &[("RUST_MIN_STACK", "1000000000000000000")], |gpu| {
        assert!(std::thread::Builder::new().spawn(|| ()).is_err());
        let sample = minplus_conformance::Sample { vertex_count: 70_000, edges: Vec::new() };
        let options = Options::default().batch_bytes(2 << 20).threads(3);
        let arrays = sample.arrays::<u8>();
        let mut dispatcher = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        let sink = crate::work::Recorder::new(2, 1);
        dispatcher.dispatch_shared(&Query::new(&ids(0..14)), &sink).unwrap();
        assert_eq!(sink.rows.into_inner().unwrap(), Vec::from_iter(0..14));
    });
}
