//! Auto traits are promised, and a private field can take one away.

use std::panic::{RefUnwindSafe, UnwindSafe};

const fn crosses_threads_and_unwinding<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}

const _: () = crosses_threads_and_unwinding::<minplus_cpu::CpuDispatcher<'static>>();
