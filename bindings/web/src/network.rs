//! A network, and the answers that need no waiting.

use js_sys::{Array, Float64Array, Uint32Array};
use minplus::formats::write::Dtype;
use minplus::formats::{Coordinates, Scale};
use minplus::{EdgeId, NetworkError, VertexId};
use minplus_host::memory::collect;
use wasm_bindgen::prelude::*;

use crate::Gpu;

#[wasm_bindgen]
pub struct Network {
    pub(crate) network: minplus::Network,
}

/// `vertices` and `costs` begin with the source's.
#[wasm_bindgen(getter_with_clone)]
pub struct Path {
    pub vertices: Vec<String>,
    pub edges: Vec<u32>,
    pub costs: Vec<f64>,
}

#[wasm_bindgen(getter_with_clone)]
pub struct Edges {
    pub tails: Uint32Array,
    pub heads: Uint32Array,
    pub weights: Float64Array,
    pub reverse_weights: Float64Array,
}

#[wasm_bindgen]
impl Network {
    pub fn vertex_count(&self) -> usize {
        self.network.ids().len()
    }

    pub fn edge_count(&self) -> usize {
        self.network.edge_count()
    }

    pub fn ids(&self) -> Array {
        self.network.ids().iter().map(|id| JsValue::from_str(&id)).collect()
    }

    pub fn notices(&self) -> Vec<String> {
        self.network.notices().iter().map(ToString::to_string).collect()
    }

    pub fn edges(&self) -> Result<Edges, JsError> {
        let (list, scale) = (self.network.edges()?, self.network.scale());
        let number = |weight: Option<u64>| weight.map_or(f64::INFINITY, |it| scale.to_f64(it));
        let edges = list.by_position();
        Ok(Edges {
            tails: array(edges.clone().map(|edge| edge.tail.0))?[..].into(),
            heads: array(edges.clone().map(|edge| edge.head.0))?[..].into(),
            weights: array(edges.clone().map(|edge| number(edge.weight)))?[..].into(),
            reverse_weights: array(edges.map(|edge| number(edge.reverse_weight)))?[..].into(),
        })
    }

    /// An x and a y for each vertex, which are NaN if it has no place.
    pub fn coordinates(&self) -> Result<Option<Float64Array>, JsError> {
        let Some(places) = self.network.coordinates() else { return Ok(None) };
        let place = |vertex: usize| places.get(vertex as u32).unwrap_or([f64::NAN; 2]);
        Ok(Some(array((0..self.vertex_count()).map(place))?.as_flattened().into()))
    }

    pub fn is_geographic(&self) -> bool {
        self.network.coordinates().is_some_and(Coordinates::is_geographic)
    }

    pub fn prepare(&mut self) -> Result<(), JsError> {
        Ok(self.network.prepare()?)
    }

    pub fn rounding(&self) -> f64 {
        self.network.scale().rounding()
    }

    pub fn with_weights(
        &self,
        weights: &Float64Array,
        back: Option<Float64Array>,
    ) -> Result<Network, JsError> {
        let copy = |weights: &Float64Array| {
            let mut copy = array((0..weights.length()).map(|_| 0.0))?;
            weights.copy_to(&mut copy);
            Ok::<_, NetworkError>(copy)
        };
        let network = match back {
            Some(back) => self.network.with_weights_each_way(&copy(weights)?, &copy(&back)?)?,
            None => self.network.with_weights(&copy(weights)?)?,
        };
        Ok(Self { network })
    }

    pub fn without(&self, edges: &[u32]) -> Result<Network, JsError> {
        Ok(Self { network: self.network.without(&array(edges.iter().copied().map(EdgeId))?)? })
    }

    pub fn on_gpu(&self, gpu: &Gpu) -> Result<Network, JsError> {
        let mut network = self.network.clone();
        network.solve(|solver| solver.on_gpu(gpu.0.clone()).map(|moved| *solver = moved))?;
        Ok(Self { network })
    }

    pub fn path(&mut self, source: &str, target: &str) -> Result<Option<Path>, JsError> {
        let (source, target) = (self.network.vertex(source)?, self.network.vertex(target)?);
        let Some(path) = self.network.solve(|solver| solver.path(source, target))? else {
            return Ok(None);
        };
        let words = array([0].into_iter().chain(path.hops().iter().map(|hop| hop.cost)))?;
        let mut costs = array(words.iter().map(|_| 0.0))?;
        encode(&words, self.network.scale(), &mut costs)?;
        let vertices =
            path.vertices().map(|vertex| self.network.ids().name(vertex).into()).collect();
        Ok(Some(Path { vertices, edges: path.edges().map(|edge| edge.0).collect(), costs }))
    }
}

impl Network {
    pub(crate) fn vertices(&self, ids: &Array) -> Result<Vec<VertexId>, NetworkError> {
        let mut vertices = array((0..ids.length()).map(VertexId))?;
        for (vertex, id) in vertices.iter_mut().zip(ids.iter()) {
            *vertex = self.network.vertex(&id.as_string().unwrap_or_default())?;
        }
        Ok(vertices)
    }
}

pub(crate) fn array<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>, NetworkError> {
    Ok(collect(items)?)
}

/// Turns costs into the user's own numbers, unless one is too large to be exact.
pub(crate) fn encode(words: &[u64], scale: Scale, numbers: &mut [f64]) -> Result<(), JsError> {
    Dtype::Float64.encode(words, scale, bytemuck::cast_slice_mut(numbers)).map_err(|at| {
        JsError::new(&format!("no JavaScript number holds the cost {}", scale.format(words[at])))
    })
}
