use minplus_conformance::{Backend, MOST_TARGETS, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Graph, VertexId, Weight};

use crate::bus::Bus;
use crate::futures::Driven;
use crate::rig::{DeviceRam, HostRam};

enum Accelerator {
    /// The host's cost type, the least frame and few sources, and a host that trusts it.
    Small,
    /// The widest costs, long frames and many sources, and a host that checks it.
    Large,
}

/// On the async driver, or on the blocking one.
struct On(Accelerator, bool);

impl<C: Cost> Backend<C> for On {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
        let mut host = HostRam::new(vertices, MOST_TARGETS);
        let is_async = self.1;
        match self.0 {
            Accelerator::Small => {
                let mut ram = DeviceRam::<u64, C>::new(vertices.max(1), edges);
                test.run(Driven {
                    host: &mut host.host(&Bus::new(ram.chip()), graph, false),
                    is_async,
                })
            }
            Accelerator::Large => {
                let mut ram = DeviceRam::<u64, u64>::new(vertices + 9, edges + 9);
                (ram.frame, ram.sources) = (vec![0; 1_000], vec![VertexId(0); 100]);
                test.run(Driven {
                    host: &mut host.host(&Bus::new(ram.chip()), graph, true),
                    is_async,
                })
            }
        }
    }
}

#[test]
fn a_small_trusted_device_conforms() {
    Suite::new(Scale::Medium).run_all(&On(Accelerator::Small, false));
}

#[test]
fn a_large_checked_device_conforms() {
    Suite::new(Scale::Medium).seed(1).run_all(&On(Accelerator::Large, false));
}

#[test]
fn both_do_on_the_async_driver() {
    Suite::new(Scale::Medium).seed(2).run_all(&On(Accelerator::Small, true));
    Suite::new(Scale::Medium).seed(3).run_all(&On(Accelerator::Large, true));
}
