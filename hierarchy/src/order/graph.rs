//! The undirected graphs that the order works on.

use minplus_host::arcs::Arcs;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory, filled, with_capacity, zeroed};

use super::{NONE, poll_at};
use crate::Team;

/// Each edge is listed at both its ends, once. There are no self-loops.
pub struct Graph {
    /// One for each vertex, and the end of the last.
    starts: Vec<u32>,
    heads: Vec<u32>,
}

impl Graph {
    pub fn with_capacity(vertex_count: usize, arc_count: usize) -> Result<Self, OutOfMemory> {
        let mut starts = with_capacity(vertex_count + 1)?;
        starts.push(0);
        Ok(Self { starts, heads: with_capacity(arc_count)? })
    }

    /// Forgets the directions of `arcs`, which are at most half of `u32::MAX`.
    pub fn undirected(arcs: Arcs<'_, u8>, team: Team<'_>) -> Result<Self, Halt> {
        let len = arcs.starts.len();
        let mut starts = zeroed::<u32>(len + 1)?;
        for (slot, &head) in arcs.heads.iter().enumerate() {
            poll_at(slot, team)?;
            starts[head as usize] += 1;
        }
        for vertex in 0..len {
            starts[vertex + 1] += starts[vertex];
        }
        let mut tails = zeroed(arcs.heads.len())?;
        for tail in (0..len).rev() {
            poll_at(tail, team)?;
            for &head in arcs.heads_of(tail) {
                starts[head as usize] -= 1;
                tails[starts[head as usize] as usize] = tail as u32;
            }
        }
        let reversed = Self { starts, heads: tails };

        let mut graph = Self::with_capacity(len, arcs.heads.len())?;
        let mut listed_at = filled(len, NONE)?;
        for vertex in 0..len as u32 {
            poll_at(vertex as usize, team)?;
            listed_at[vertex as usize] = vertex;
            for &other in arcs.heads_of(vertex as usize).iter().chain(reversed.neighbours(vertex)) {
                if std::mem::replace(&mut listed_at[other as usize], vertex) != vertex {
                    graph.push(other)?;
                }
            }
            graph.end_vertex()?;
        }
        Ok(graph)
    }

    /// Gives the vertex under construction a neighbour.
    #[inline]
    pub fn push(&mut self, neighbour: u32) -> Result<(), OutOfMemory> {
        self.heads.try_push(neighbour)
    }

    #[inline]
    pub fn end_vertex(&mut self) -> Result<(), OutOfMemory> {
        self.starts.try_push(self.heads.len() as u32)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    /// The neighbours of `vertex`, and then those of all later vertices.
    #[inline]
    pub fn heads_from(&self, vertex: u32) -> &[u32] {
        &self.heads[self.starts[vertex as usize] as usize..]
    }

    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.heads[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}
