//! The graphs that are measured. Their weights are seeded, and from 1 to `heaviest`.

use fastrand::Rng;
use heapless::Vec;
use minplus::{Graph, Weight};

/// A graph's arrays, which both searches read. It has four edges a vertex at most.
pub struct Map<W, const EDGES: usize> {
    offsets: Vec<u32, EDGES>,
    heads: Vec<u32, EDGES>,
    weights: Vec<W, EDGES>,
    pub heaviest: u16,
}

impl<W: Weight, const EDGES: usize> Map<W, EDGES> {
    /// Four edges from each vertex, to anywhere.
    pub fn random(count: u32, heaviest: u16) -> Self {
        Self::new(count, heaviest, |_, rng| [(); 4].map(|()| Some(rng.u32(..count))))
    }

    /// A square, with an edge from each vertex to each of its neighbours.
    pub fn grid(side: u32, heaviest: u16) -> Self {
        Self::new(side * side, heaviest, |tail, _| {
            let (x, y) = (tail % side, tail / side);
            [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)]
                .map(|(x, y)| (x < side && y < side).then(|| y * side + x))
        })
    }

    fn new(count: u32, heaviest: u16, heads: impl Fn(u32, &mut Rng) -> [Option<u32>; 4]) -> Self {
        let rng = &mut Rng::with_seed(1);
        let mut map =
            Self { offsets: Vec::new(), heads: Vec::new(), weights: Vec::new(), heaviest };
        map.offsets.push(0).unwrap();
        for tail in 0..count {
            for head in heads(tail, rng).into_iter().flatten() {
                map.heads.push(head).unwrap();
                map.weights.push(W::try_from(rng.u16(1..=heaviest).into()).ok().unwrap()).unwrap();
            }
            map.offsets.push(map.heads.len() as u32).unwrap();
        }
        map
    }

    pub fn arrays(&self) -> (&[u32], &[u32], &[W]) {
        (&self.offsets, &self.heads, &self.weights)
    }

    pub fn graph(&self) -> Graph<'_, W> {
        Graph::new(&self.offsets, &self.heads, &self.weights).unwrap()
    }
}
