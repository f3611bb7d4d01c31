//! What `minplus info` shows of a compact image.

use std::path::Path;

use minplus::formats::{Ids, Input};
use minplus::image_layout::is_compact;
use minplus::{Image, ImageFault, RouteSlot, VertexId};
use minplus_host::memory::{self, Grow};

use crate::ends::distinct;
use crate::failure::Result;

/// The bytes of the file, if it is a compact image. A pipe is not looked at, as that would use it up.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    if path == Path::new("-") || !path.is_file() {
        return Ok(None);
    }
    Ok(Input::open(path)?.take_image()?.filter(|image| is_compact(image)))
}

pub fn properties(image: &mut Image<&[u8]>) -> Result<Vec<(&'static str, String)>> {
    let (mut zones, mut places) = (0, 0);
    for vertex in (0..image.vertex_count() as u32).map(VertexId) {
        zones += usize::from(image.start(vertex)? != vertex);
        places += usize::from(image.place(vertex)?.is_some());
    }
    // A zone has one further vertex, and a junction with turn rules has several.
    let added = (image.vertex_count() as u32..).map_while(|at| image.junction(VertexId(at)).ok());
    let junctions = distinct(added.skip(zones))?.len();
    let has_names = image.vertex("") != Err(ImageFault::NoNames.into());
    let slots = image.route_slots();
    let if_routed = |each: usize| slots.map_or(String::new(), |slots| (slots * each).to_string());
    Ok(vec![
        ("format", "compact image".into()),
        ("vertices", image.vertex_count().to_string()),
        ("edges", image.edge_count().to_string()),
        ("decimals", image.decimals().to_string()),
        ("zones", zones.saturating_sub(junctions).to_string()),
        ("junctions_with_turn_rules", junctions.to_string()),
        ("holds", if slots.is_some() { "hierarchy" } else { "plain graph" }.into()),
        ("names", if has_names { "yes" } else { "no" }.into()),
        ("places", places.to_string()),
        ("route_slots", if_routed(1)),
        ("route_bytes_u32", if_routed(size_of::<RouteSlot<u32>>())),
    ])
}

pub fn ids(image: &mut Image<&[u8]>) -> Result<Ids> {
    let (mut names, mut buffer) = (Vec::new(), memory::zeroed(image.size() as usize)?);
    for vertex in (0..image.vertex_count() as u32).map(VertexId) {
        names.try_push(memory::owned(image.name(vertex, &mut buffer)?)?)?;
    }
    Ok(Ids::from_names(names)?)
}
