//! The forest that records claim, walked from its roots.

use minplus_host::memory::{Grow, collect, filled, with_capacity};

use super::{Defect, Record, Refusal};

pub(super) struct Forest {
    /// By vertex. A root has 0.
    depths: Vec<u32>,
    /// Each vertex comes just before its descendants.
    order: Vec<u32>,
    pub height: usize,
}

impl Forest {
    pub fn of(records: &[Record]) -> Result<Self, Refusal> {
        const UNSEEN: u32 = u32::MAX;
        let mut children = collect(records.iter().map(|record| record.parent).zip(0u32..))?;
        children.sort_unstable();
        let children_of = |parent: Option<u32>| {
            let rest = &children[children.partition_point(|child| child.0 < parent)..];
            rest.iter().take_while(move |child| child.0 == parent).map(|child| child.1)
        };
        let (mut depths, mut order) =
            (filled(records.len(), UNSEEN)?, with_capacity(records.len())?);
        let mut waiting = collect(children_of(None).map(|root| (root, 0)))?;
        while let Some((vertex, depth)) = waiting.pop() {
            depths[vertex as usize] = depth;
            order.push(vertex);
            waiting.try_extend(children_of(Some(vertex)).map(|child| (child, depth + 1)))?;
        }
        if let Some(vertex) = depths.iter().position(|&depth| depth == UNSEEN) {
            return Err(Refusal::Wrong(Defect::Rootless(vertex as u32)));
        }
        let height = depths.iter().max().map_or(0, |&deepest| deepest as usize + 1);
        Ok(Self { depths, order, height })
    }

    pub fn depth(&self, vertex: u32) -> usize {
        self.depths[vertex as usize] as usize
    }

    /// Visits each vertex after its parent, with its ancestors by depth.
    pub fn walk(
        &self,
        mut visit: impl FnMut(u32, &[u32]) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let mut ancestors = with_capacity(self.height)?;
        for &vertex in &self.order {
            ancestors.truncate(self.depth(vertex));
            visit(vertex, &ancestors)?;
            ancestors.push(vertex);
        }
        Ok(())
    }
}
