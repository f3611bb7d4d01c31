//! A path on a map, as RFC 7946 has it. The JSON is spelled here, since a library would round the
//! cost to a float.

use std::io::Write;

use minplus_core::{Hop, VertexId};

use super::{Spelling, WriteError, WriteErrorKind};
use crate::Coordinates;

impl Spelling<'_> {
    /// Writes a path as a GeoJSON collection of one feature: a line, or a point if it has no
    /// edges. Its properties are `source`, `target`, `cost`, `vertices` and `edges`.
    ///
    /// # Errors
    /// [`WriteErrorKind::Missing`], before anything is written, if a vertex has no place.
    pub fn write_geojson(
        &self,
        source: VertexId,
        hops: &[Hop<u64>],
        places: &Coordinates,
        mut out: impl Write,
    ) -> Result<(), WriteError> {
        let (mut points, mut names) = (Vec::new(), Vec::new());
        for vertex in std::iter::once(source).chain(hops.iter().map(|hop| hop.vertex)) {
            let Some([x, y]) = places.get(vertex) else {
                let id = self.quoted(Some(vertex));
                let message = format!("the path passes {id}, which has no coordinates");
                return Err(WriteError::new(WriteErrorKind::Missing, message));
            };
            points.push(format!("[{x},{y}]"));
            names.push(json_string(&self.ids.name(vertex)));
        }
        let geometry = match &points[..] {
            [point] => format!(r#""type":"Point","coordinates":{point}"#),
            line => format!(r#""type":"LineString","coordinates":[{}]"#, line.join(",")),
        };
        let (source, target, vertices) = (&names[0], &names[hops.len()], names.join(","));
        let edges = Vec::from_iter(hops.iter().map(|hop| (hop.edge.index() + 1).to_string()));
        let edges = edges.join(",");
        let cost = self.scale.format(hops.last().map_or(0, |hop| hop.cost));

        writeln!(out, r#"{{"type":"FeatureCollection","features":[{{"type":"Feature","#)?;
        writeln!(out, r#""properties":{{"source":{source},"target":{target},"cost":{cost},"#)?;
        writeln!(out, r#""vertices":[{vertices}],"edges":[{edges}]}},"#)?;
        writeln!(out, r#""geometry":{{{geometry}}}}}]}}"#)?;
        Ok(out.flush()?)
    }
}

fn json_string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' | ..' ' => format!("\\u{:04x}", u32::from(c)),
        plain => plain.to_string(),
    });
    format!("\"{}\"", String::from_iter(escaped))
}
