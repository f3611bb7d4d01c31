//! The networks, each with its queries and its second weights.

use anyhow::Result;
use fastrand::Rng;
use minplus::VertexId;
use minplus_bench::arrays::{Arrays, Edge};
use minplus_bench::files::{read, read_ny};
use minplus_bench::shapes;

use crate::Settings;
use crate::job::{MANY_PATHS, TABLE_SIDE};

const NAMES: [&str; 5] = ["bremen_dist", "bremen_time", "south_seattle", "ny", "town"];

pub struct Roads {
    pub name: &'static str,
    pub vertex_count: usize,
    pub edges: Vec<Edge>,
    /// By position. Each is from one to two times the old one, as in a rush hour.
    pub new_weights: Vec<u64>,
    pub pairs: Vec<(VertexId, VertexId)>,
    pub sources: Vec<VertexId>,
    pub targets: Vec<VertexId>,
}

impl Roads {
    /// Those that are asked for and can be had, one at a time.
    pub fn wanted(settings: &Settings) -> impl Iterator<Item = Result<Self>> {
        let wanted =
            |name: &&str| settings.only.is_empty() || settings.only.iter().any(|n| n == name);
        NAMES.into_iter().filter(wanted).filter_map(|name| Self::load(settings, name).transpose())
    }

    pub fn load(settings: &Settings, name: &'static str) -> Result<Option<Self>> {
        let graph = match (name, &settings.data) {
            ("town", _) => shapes::town(),
            ("ny", Some(data)) => read_ny(data)?,
            ("south_seattle", Some(data)) => read(&data.join("dimacs/south_seattle_car.gr"))?,
            (_, Some(data)) => read(&data.join(format!("dimacs/{name}.gr.gz")))?,
            (_, None) => {
                println!("Skipped {name}: it needs --data or MINPLUS_DATA.");
                return Ok(None);
            }
        };
        Ok(Some(Self::new(name, graph)))
    }

    pub fn new(name: &'static str, (vertex_count, edges): (usize, Vec<Edge>)) -> Self {
        let (arrays, mut random) = (Arrays::new(vertex_count, &edges), Rng::with_seed(7));
        let new_weights =
            edges.iter().map(|&(.., weight)| random.u64(weight..=2 * weight)).collect();
        let (sources, mut targets) = (arrays.pick(MANY_PATHS, 1), arrays.pick(MANY_PATHS, 2));
        // A small graph's vertices come round again, and its pairs must not.
        random.shuffle(&mut targets);
        let pairs = sources.into_iter().zip(targets).collect();
        let (sources, targets) = (arrays.pick(TABLE_SIDE, 1), arrays.pick(TABLE_SIDE, 3));
        Self { name, vertex_count, edges, new_weights, pairs, sources, targets }
    }

    pub fn arrays(&self) -> Arrays {
        Arrays::new(self.vertex_count, &self.edges)
    }

    pub fn arrays_with_new_weights(&self) -> Arrays {
        let edges = self.edges.iter().zip(&self.new_weights).map(|(&(a, b, _), &new)| (a, b, new));
        Arrays::new(self.vertex_count, &Vec::from_iter(edges))
    }
}
