//! One step of a breadth-first search, where the order spends most of its time.

use minplus_host::handover::Halt;
use minplus_host::memory::Grow;

use super::graph::Graph;
use super::poll_at;
use crate::Team;

/// Few vertices have more neighbours, and copying so many takes as long as copying one.
const CHUNK: usize = 8;

#[derive(Default)]
pub struct Level {
    buffer: Vec<u32>,
    /// The vertices visited in all searches, for the sake of polling.
    steps: usize,
    work: usize,
}

impl Level {
    /// The vertices and edges visited since this was last asked.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Those of `vertices` and their neighbours whose marks are below `mark`, which they now get.
    ///
    /// All are first copied to one list, so that no branch depends on a degree or on a mark.
    pub fn after(
        &mut self,
        graph: &Graph,
        vertices: &[u32],
        marks: &mut [u32],
        mark: u32,
        team: Team<'_>,
    ) -> Result<&[u32], Halt> {
        let mut len = 0;
        for (step, &vertex) in (self.steps..).zip(vertices) {
            poll_at(step, team)?;
            let neighbours = graph.neighbours(vertex);
            let end = len + 1 + neighbours.len();
            if self.buffer.len() < end + CHUNK {
                self.buffer.try_resize(2 * end + CHUNK, 0)?;
            }
            let room = &mut self.buffer[len..];
            room[0] = vertex;
            match graph.heads_from(vertex).first_chunk::<CHUNK>() {
                Some(chunk) if neighbours.len() <= CHUNK => room[1..=CHUNK].copy_from_slice(chunk),
                _ => room[1..=neighbours.len()].copy_from_slice(neighbours),
            }
            len = end;
        }
        self.steps += vertices.len();
        self.work += len;
        let (listed, mut count) = (&mut self.buffer[..len], 0);
        for at in 0..len {
            let vertex = listed[at];
            let known = marks[vertex as usize];
            marks[vertex as usize] = known.max(mark);
            listed[count] = vertex;
            count += usize::from(known < mark);
        }
        Ok(&listed[..count])
    }
}
