//! The one test suite that every minplus back end must pass.
//!
//! Say how to make your dispatcher, and [`Suite`] compares it with an independent [`Oracle`], on
//! seeded graphs of every weight width and on the cases that other tools have got wrong.
//!
//! ```
//! use minplus_conformance::{Backend, MOST_TARGETS, Scale, Suite, Test, Verdict};
//! use minplus_core::{Cost, Graph, QueueSearch, QueueSlot, Weight};
//! use minplus_hal::CpuLoop;
//!
//! struct Plain;
//!
//! impl<C: Cost> Backend<C> for Plain {
//!     fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
//!         let mut costs = vec![C::ZERO; graph.vertex_count()];
//!         let mut queue = vec![QueueSlot::<u32>::EMPTY; graph.vertex_count()];
//!         let search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
//!         test.run(CpuLoop::new(search, &mut [C::ZERO; MOST_TARGETS]))
//!     }
//! }
//!
//! Suite::new(Scale::Small).run::<u32>(&Plain);
//! ```
#![forbid(unsafe_code)]

// This, `Random` and `Sample::random` serve minplus's own tests, and may change.
#[doc(hidden)]
pub mod cases;
mod judge;
mod oracle;
mod questions;
mod random;
mod rounds;
mod sample;
mod shapes;
mod subject;
mod suite;

pub use oracle::{Oracle, WideCost};
#[doc(hidden)]
pub use random::Random;
pub use sample::{Arrays, Sample};
pub use suite::{Backend, Failure, MOST_TARGETS, Scale, Suite, Test, Verdict};
