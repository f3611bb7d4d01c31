//! Kernels written from their description, which are right but for one planted fault.

use minplus_conformance::{Backend, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Error, Graph, VertexId, Weight};
use minplus_hal::Kernels;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Plant {
    Nothing,
    /// It ends on the right costs, by other rounds.
    RelaxesFromUpdatingCosts,
    LastWriteWins,
    MaskNeverCleared,
    ResetKeepsUpdating,
}

#[test]
fn the_core_follows_the_description_round_by_round() {
    Suite::new(Scale::Medium).run::<u16>(&Plant::Nothing);
}

#[test]
fn every_fault_is_found() {
    use Plant::{LastWriteWins, MaskNeverCleared, RelaxesFromUpdatingCosts, ResetKeepsUpdating};
    for plant in [RelaxesFromUpdatingCosts, LastWriteWins, MaskNeverCleared, ResetKeepsUpdating] {
        assert!(Suite::new(Scale::Small).check::<u16>(&plant).is_err(), "{plant:?} passed");
    }
}

impl Backend<u16> for Plant {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, u16>) -> Verdict {
        let edges =
            graph.edges().map(|edge| (edge.tail.index(), edge.head.index(), edge.weight.into()));
        let (mask, costs) = (vec![false; graph.vertex_count()], vec![0; graph.vertex_count()]);
        let kernels = Described {
            plant: *self,
            edges: edges.collect(),
            mask,
            updating: costs.clone(),
            costs,
        };
        test.compare_arrays(kernels, |kernels| (kernels.mask.clone(), kernels.updating.clone()))
    }
}

struct Described {
    plant: Plant,
    edges: Vec<(usize, usize, u64)>,
    mask: Vec<bool>,
    costs: Vec<u16>,
    updating: Vec<u16>,
}

impl Kernels<u16> for Described {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.mask.len()
    }

    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Error> {
        self.mask.fill(false);
        self.costs.fill(u16::UNREACHABLE);
        for source in sources {
            (self.mask[source.index()], self.costs[source.index()]) = (true, 0);
        }
        if self.plant != Plant::ResetKeepsUpdating {
            self.updating.clone_from(&self.costs);
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<(), Error> {
        for &(tail, head, weight) in self.edges.iter().filter(|&&(tail, ..)| self.mask[tail]) {
            let hasty = self.plant == Plant::RelaxesFromUpdatingCosts;
            let offer = if hasty { self.updating[tail] } else { self.costs[tail] }.extend(weight);
            let rival =
                if self.plant == Plant::LastWriteWins { &self.costs } else { &self.updating };
            self.updating[head] = offer.min(rival[head]);
        }
        if self.plant != Plant::MaskNeverCleared {
            self.mask.fill(false);
        }
        Ok(())
    }

    fn commit(&mut self) -> Result<bool, Error> {
        for vertex in 0..self.mask.len() {
            if self.updating[vertex] < self.costs[vertex] {
                (self.costs[vertex], self.mask[vertex]) = (self.updating[vertex], true);
            }
            self.updating[vertex] = self.costs[vertex];
        }
        Ok(self.mask.contains(&true))
    }

    fn read_costs(&mut self, costs: &mut [u16]) -> Result<(), Error> {
        costs.copy_from_slice(&self.costs);
        Ok(())
    }
}
