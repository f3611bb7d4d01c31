//! A graph as a C header, for `minplus.h`.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use minplus::formats::Ids;
use minplus::{Error, Image, ImageFault, Network, VertexId};
use minplus_host::memory::zeroed;

use crate::failure::{Failure, Result, fail};

/// Rises when code that uses the items of an older file would no longer compile with a new one.
const FORMAT: u32 = 1;

/// What the header's names begin with: its own name, as far as C allows.
pub fn prefix(path: &Path) -> Result<String> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let prefix = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let is_the_librarys = prefix.split('_').next() == Some("minplus");
    if !prefix.starts_with(|letter: char| letter.is_ascii_alphabetic()) || is_the_librarys {
        fail!(
            "a header's names begin as its own does, so that must start with a letter and not \
             with the word minplus: {}",
            path.display()
        );
    }
    Ok(prefix)
}

pub struct Header<'a> {
    prefix: &'a str,
    names: Option<&'a Ids>,
    decimals: u32,
    /// How many edges the file has.
    id_count: usize,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<u32>,
    ids: Vec<u32>,
    /// Each zone or junction with turn rules, and the source for paths from it.
    starts: Vec<(VertexId, VertexId)>,
    /// The file's vertex for each that comes after those.
    junctions: Vec<VertexId>,
}

impl<'a> Header<'a> {
    /// A plain image holds the graph just as firmware searches it.
    pub fn new(network: &'a Network, prefix: &'a str, has_names: bool) -> Result<Self> {
        let names = has_names.then(|| network.ids());
        if let Some(name) = names.and_then(|ids| ids.iter().find(|name| name.contains('\0'))) {
            fail!("C cannot hold the id {name:?}, so leave out --names");
        }
        let bytes = network.compact().plain(true).to_bytes()?;
        let mut image = Image::open(&bytes[..]).map_err(explain)?;
        let (vertices, edges) = image.graph_size().unwrap_or_default();
        let (mut offsets, mut heads) = (zeroed(vertices + 1)?, zeroed(edges)?);
        let (mut weights, mut ids) = (zeroed(edges)?, zeroed(edges)?);
        image.graph(&mut offsets, &mut heads, &mut weights, &mut ids).map_err(explain)?;
        if image.unit().is_some() {
            fail!("C needs weights that are decimals, so round them with --decimals");
        }
        let mut starts = Vec::new();
        for vertex in (0..image.vertex_count() as u32).map(VertexId) {
            let start = image.start(vertex).map_err(explain)?;
            starts.extend((start != vertex).then_some((vertex, start)));
        }
        let added = (image.vertex_count() as u32..vertices as u32).map(VertexId);
        let junctions = added.map(|vertex| image.junction(vertex));
        let junctions = junctions.collect::<Result<_, _>>().map_err(explain)?;
        let (decimals, id_count) = (image.decimals(), image.edge_count());
        Ok(Self {
            prefix,
            names,
            decimals,
            id_count,
            offsets,
            heads,
            weights,
            ids,
            starts,
            junctions,
        })
    }

    fn write_graph(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (map, upper) = (self.prefix, self.prefix.to_ascii_uppercase());
        let (vertices, edges) = (self.offsets.len() - 1, self.heads.len());
        let Self { decimals, id_count, .. } = self;
        write!(
            f,
            "
// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among the
// file's edges. Both count from 0.
#define {upper}_VERTICES {vertices}
// One that goes both ways counts twice.
#define {upper}_EDGES {edges}
// Weights and costs are whole numbers of this decimal place.
#define {upper}_DECIMALS {decimals}
// The memory that {map}_graph_init needs.
#define {upper}_GRAPH_BYTES MINPLUS_GRAPH_BYTES({id_count})
"
        )?;
        // A file that is in order of tail needs no flash for its edges' ids.
        let has_ids = self.ids.iter().copied().ne(0..edges as u32);
        let arrays =
            [("offsets", &self.offsets), ("heads", &self.heads), ("weights", &self.weights)];
        for (name, numbers) in arrays.into_iter().chain(has_ids.then_some(("edge_ids", &self.ids)))
        {
            write_array(f, &format!("uint32_t {map}_{name}"), numbers.iter())?;
        }
        let ids = if has_ids { format!("{map}_edge_ids") } else { "NULL".into() };
        write!(
            f,
            "
static inline minplus_status {map}_graph_init(void *memory, size_t bytes, minplus_graph **graph) {{
    return minplus_graph_init(memory, bytes, {map}_offsets, {upper}_VERTICES, {map}_heads,
                              {map}_weights, {ids}, {upper}_EDGES, graph);
}}
"
        )
    }

    fn write_starts(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "
// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
// belong to a second vertex, which has a free edge of id MINPLUS_NO_EDGE to the first.
static inline uint32_t {}_start(uint32_t vertex) {{
    switch (vertex) {{
",
            self.prefix
        )?;
        for (zone, start) in &self.starts {
            writeln!(f, "    case {zone}: return {start};")?;
        }
        f.write_str("    default: return vertex;\n    }\n}\n")
    }

    fn write_junctions(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (map, end) = (self.prefix, self.offsets.len() - 1);
        let first = end - self.junctions.len();
        write_array(f, &format!("uint32_t {map}_junctions"), self.junctions.iter())?;
        write!(
            f,
            "
// The file's own vertex for one of a path's. A junction with turn rules has a start as a zone does,
// and further vertices that paths pass through, each with a free edge to the first.
static inline uint32_t {map}_junction(uint32_t vertex) {{
    return vertex >= {first} && vertex < {end} ? {map}_junctions[vertex - {first}] : vertex;
}}
"
        )
    }

    fn write_names(&self, f: &mut Formatter<'_>, ids: &Ids) -> fmt::Result {
        let (map, upper) = (self.prefix, self.prefix.to_ascii_uppercase());
        let names = ids.iter().chain(self.junctions.iter().map(|&vertex| ids.name(vertex)));
        write_array(f, &format!("char *const {map}_names"), names.map(|name| literal(&name)))?;
        write!(
            f,
            "
// Gives the vertex whose id is spelled so, by looking at each in turn.
static inline minplus_status {map}_vertex(const char *name, uint32_t *vertex) {{
    if (!name || !vertex) return MINPLUS_NULL_POINTER;
    for (uint32_t at = 0; at != {upper}_VERTICES; at++) {{
        const char *known = {map}_names[at], *rest = name;
        while (*rest && *rest == *known) rest++, known++;
        if (*rest == *known) {{
            *vertex = at;
            return MINPLUS_OK;
        }}
    }}
    return MINPLUS_UNKNOWN_VERTEX;
}}
"
        )
    }
}

impl Display for Header<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let guard = format!("MINPLUS_EMBEDDED_{}_H", self.prefix.to_ascii_uppercase());
        writeln!(f, "// Written by `minplus embed`, in C format {FORMAT}. Do not edit.\n")?;
        writeln!(f, "#ifndef {guard}\n#define {guard}\n\n#include \"minplus.h\"")?;
        self.write_graph(f)?;
        if !self.starts.is_empty() {
            self.write_starts(f)?;
        }
        if self.junctions.len() > self.starts.len() {
            self.write_junctions(f)?;
        }
        if let Some(ids) = self.names {
            self.write_names(f, ids)?;
        }
        f.write_str("\n#endif\n")
    }
}

fn explain(error: Error) -> Failure {
    Failure::Error(match error {
        Error::Image(ImageFault::TooHeavy) => {
            "a weight does not fit the 32 bits that C has for it; try fewer --decimals".into()
        }
        other => other.to_string(),
    })
}

/// A string literal of plain ASCII. An octal escape ends after three digits, where a hexadecimal
/// one would run on, and a question mark could begin a trigraph.
fn literal(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", String::from_iter(text.bytes().map(spell)))
}

fn write_array(
    f: &mut Formatter<'_>,
    declaration: &str,
    items: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    const WIDTH: usize = 100;
    write!(f, "\nstatic const {declaration}[] = {{")?;
    let mut column = None;
    for item in items {
        let text = format!(" {item},");
        let start = column.filter(|column| column + text.len() <= WIDTH);
        write!(f, "{}{text}", if start.is_some() { "" } else { "\n   " })?;
        column = Some(start.unwrap_or(3) + text.len());
    }
    // C has no empty arrays.
    f.write_str(if column.is_some() { "\n};\n" } else { "0};\n" })
}
