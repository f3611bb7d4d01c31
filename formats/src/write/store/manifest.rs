//! What a store says of itself, so that only its own job can go on with it.

use std::fs;
use std::path::Path;

use minplus_core::{AnyGraph, Graph, VertexId, Weight};
use minplus_hal::Query;
use serde_json::{Value, json};
use xxhash_rust::xxh3::Xxh3Default;

use super::folder::{METADATA, if_present, occupied};
use crate::Ids;
use crate::write::{Dtype, Spelling, WriteError, targets};

/// Rises with any change to the layout or to what the digests cover.
const FORMAT_VERSION: u64 = 1;

/// A digest of a graph with its ids and scale, by which a [`Store`](super::Store) knows it again.
/// Make it once for a graph, and keep it for every call that needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(u128);

impl Fingerprint {
    /// Takes time linear in the graph. The width of its weights makes no difference.
    pub fn new(graph: AnyGraph<'_>, spelling: Spelling<'_>) -> Self {
        let mut digest = Digest::default();
        let scale = spelling.scale;
        digest.add(scale.binary_unit().map_or(scale.decimals().into(), |unit| !unit.to_bits()));
        digest.add(spelling.ids.len() as u64);
        spelling.ids.iter().for_each(|id| digest.add_text(&id));
        match graph {
            AnyGraph::U8(graph) => digest.add_graph(graph),
            AnyGraph::U16(graph) => digest.add_graph(graph),
            AnyGraph::U32(graph) => digest.add_graph(graph),
            AnyGraph::U64(graph) => digest.add_graph(graph),
        }
        Self(digest.finish())
    }
}

/// The attribute `minplus` of the group.
#[derive(Debug)]
pub(super) struct Manifest(Value);

impl Manifest {
    pub fn new(
        graph: Fingerprint,
        spelling: Spelling<'_>,
        query: &Query<'_, u64>,
        dtype: Dtype,
    ) -> Self {
        Self(json!({
            "format_version": FORMAT_VERSION,
            "decimals": spelling.scale.binary_unit().is_none().then(|| spelling.scale.decimals()),
            // As text, since JSON's readers would round it.
            "cutoff": query.cutoff.filter(|&c| c < u64::MAX).map(|c| spelling.scale.format(c)),
            "dtype": dtype.name(),
            "graph": hex(graph.0),
            "sources": hex(Digest::of(query.sources.iter().copied(), spelling.ids)),
            "targets": hex(Digest::of(targets(&spelling, query), spelling.ids)),
        }))
    }

    /// The group's metadata.
    pub fn to_json(&self) -> Vec<u8> {
        let group =
            json!({"zarr_format": 3, "node_type": "group", "attributes": {"minplus": self.0}});
        format!("{group:#}\n").into_bytes()
    }

    pub fn is_of(&self, graph: Fingerprint) -> bool {
        self.0["graph"] == hex(graph.0)
    }

    /// Whether the folder has this manifest, as opposed to being empty or not there.
    pub fn is_at(&self, path: &Path) -> Result<bool, WriteError> {
        let file = path.join(METADATA);
        if path.is_file() {
            return Err(occupied(path, "is a file, not a store"));
        }
        // The folder is listed first, as another process may be filling it.
        let is_vacant = !file.exists() && is_vacant(path)?;
        let found = match if_present(&file, fs::read(&file))? {
            Some(text) => serde_json::from_slice(&text).map_err(|_| {
                occupied(path, "has a damaged zarr.json, so nothing tells whose costs it holds")
            })?,
            None if is_vacant => return Ok(false),
            None => Value::Null,
        };
        match self.difference(&found["attributes"]["minplus"]) {
            Some(what) => Err(occupied(path, &what)),
            None => Ok(true),
        }
    }

    fn difference(&self, found: &Value) -> Option<String> {
        let differs = |key: &str| found[key] != self.0[key];
        let stated = |key: &str| found[key].as_str().unwrap_or("none").escape_debug();
        Some(match found["format_version"].as_u64() {
            None => "is not a store that minplus made".into(),
            Some(version) if version != FORMAT_VERSION => {
                format!("has store format {version}, and this minplus writes {FORMAT_VERSION}")
            }
            _ if differs("graph") => OTHER_GRAPH.into(),
            _ if differs("sources") => "holds the costs from other sources".into(),
            _ if differs("targets") => "holds the costs to other targets".into(),
            _ if differs("cutoff") => {
                format!("was made with another cutoff ({})", stated("cutoff"))
            }
            _ if differs("dtype") => format!("was made with another dtype ({})", stated("dtype")),
            _ => return None,
        })
    }
}

pub(super) const OTHER_GRAPH: &str =
    "holds the costs of another graph, or of this one read in another way";

/// Whether the folder holds nothing but what a job killed while writing the manifest may leave.
fn is_vacant(path: &Path) -> Result<bool, WriteError> {
    let is_leftover = |entry: fs::DirEntry| {
        entry.file_name().to_string_lossy().starts_with(&format!(".{METADATA}."))
    };
    let entries = if_present(path, fs::read_dir(path))?;
    Ok(entries.into_iter().flatten().all(|entry| entry.is_ok_and(is_leftover)))
}

fn hex(digest: u128) -> String {
    format!("{digest:032x}")
}

/// XXH3 in 128 bits, over numbers as 8 bytes each, the least significant first.
#[derive(Default)]
struct Digest(Xxh3Default);

impl Digest {
    fn of(vertices: impl Iterator<Item = VertexId>, ids: &Ids) -> u128 {
        let mut digest = Self::default();
        for vertex in vertices {
            digest.add(vertex.0.into());
            if let Some((name, at)) = ids.point(vertex) {
                digest.add_text(name);
                digest.add(at.0.into());
            }
        }
        digest.finish()
    }

    fn add(&mut self, number: u64) {
        self.0.update(&number.to_le_bytes());
    }

    fn add_text(&mut self, text: &str) {
        self.add(text.len() as u64);
        self.0.update(text.as_bytes());
    }

    fn add_graph<W: Weight>(&mut self, graph: Graph<'_, W>) {
        /// Each update has a fixed cost, and a vertex may have any number of edges.
        const NUMBERS_PER_UPDATE: usize = 1024;
        let mut numbers = Vec::with_capacity(NUMBERS_PER_UPDATE);
        let mut add = |number: u64| {
            numbers.push(number.to_le_bytes());
            if numbers.len() == NUMBERS_PER_UPDATE {
                self.0.update(numbers.as_flattened());
                numbers.clear();
            }
        };
        for tail in (0..graph.vertex_count() as u32).map(VertexId) {
            add(graph.slots(tail).len() as u64);
            for slot in graph.slots(tail) {
                add(graph.heads()[slot].into());
                add(graph.weights()[slot].into());
            }
        }
        self.0.update(numbers.as_flattened());
    }

    fn finish(&self) -> u128 {
        self.0.digest128()
    }
}
