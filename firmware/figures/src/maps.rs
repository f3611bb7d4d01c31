//! The graphs that are measured. Their weights are seeded, and from 1 to `heaviest`.

use fastrand::Rng;
use heapless::Vec;
use minplus::{Graph, Weight};

/// A graph's arrays, which both searches read.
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

    /// Radios strewn over a square, each linked to all in range, of which there are about `degree`.
    pub fn mesh<const COUNT: usize>(degree: u32, heaviest: u16) -> Self {
        const SIDE: u32 = 1_000;
        let rng = &mut Rng::with_seed(2);
        let places = &[(); COUNT].map(|()| (rng.u32(..SIDE), rng.u32(..SIDE)));
        // A circle of that range holds `degree` others. 22/7 is near enough to π.
        let range_squared = SIDE * SIDE / COUNT as u32 * degree * 7 / 22;
        Self::new(COUNT as u32, heaviest, |tail, _| {
            let (x, y) = places[tail as usize];
            (0..).zip(places).map(move |(head, place)| {
                let squared = x.abs_diff(place.0).pow(2) + y.abs_diff(place.1).pow(2);
                (head != tail && squared <= range_squared).then_some(head)
            })
        })
    }

    fn new<Heads>(count: u32, heaviest: u16, heads: impl Fn(u32, &mut Rng) -> Heads) -> Self
    where
        Heads: IntoIterator<Item = Option<u32>>,
    {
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
