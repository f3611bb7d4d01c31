//! A compact image against its graph. It is read by the code that firmware reads it with.

use minplus_core::image_layout::{self as layout, Heading};
use minplus_core::{Error, Image, ImageFault, VertexId};
use minplus_host::memory::{Grow, collect, with_capacity, zeroed};
use minplus_host::with_arcs;

use super::forest::Forest;
use super::{Arc, DOWN, Defect, Record, Refusal, UP, Via, check, require, widen};
use crate::Team;
use crate::compact::Map;

const FREE: u32 = u32::MAX;

type Opened<'a> = Image<&'a [u8]>;

/// Whether the image holds `map`, or a hierarchy that is right for it. Places are not looked at, and
/// names only if both have them.
///
/// # Errors
/// The first defect, or if memory runs out or the work is cancelled.
pub fn check_image(bytes: &[u8], map: Map<'_>, team: Team<'_>) -> Result<(), Refusal> {
    let image = &mut Image::open(bytes).map_err(unreadable)?;
    let split_count = map.graph.starts.len();
    let vertex_count = split_count - map.started.len() - map.approached.len();
    for (what, found, expected) in [
        ("vertices", image.vertex_count(), vertex_count),
        ("edges", image.edge_count(), map.edge_count),
        (
            "further vertices for zones and turn rules",
            image.split_vertex_count() as usize - image.vertex_count(),
            split_count - vertex_count,
        ),
    ] {
        require(found == expected, Defect::Count { what, found, expected })?;
    }
    require((image.decimals(), image.unit()) == (map.decimals, map.unit), Defect::Unit)?;
    check_split(image, map)?;
    check_names(image, map)?;
    match image.graph_size() {
        Some((_, way_count)) => check_plain(image, way_count, map),
        None => {
            let mut records = records_of_image(image, team)?;
            add_free_arcs(&mut records, vertex_count, map)?;
            check(&records, map.graph, map.ids, team)
        }
    }
}

fn unreadable(error: Error) -> Refusal {
    if let Error::Image(fault) = error { fault } else { ImageFault::Malformed }.into()
}

/// Routes must start where the graph's do, and hops name the vertices that the graph's would.
fn check_split(image: &mut Opened<'_>, map: Map<'_>) -> Result<(), Refusal> {
    let (count, why) = (image.vertex_count() as u32, "it is split otherwise than in the graph");
    for vertex in (0..count).map(VertexId) {
        let start = map.started.binary_search(&vertex).map_or(vertex.0, |at| count + at as u32);
        require(image.start(vertex) == Ok(VertexId(start)), Defect::Entry(vertex.0, why))?;
    }
    for (&junction, added) in map.started.iter().chain(map.approached).zip(count..) {
        require(image.junction(VertexId(added)) == Ok(junction), Defect::Entry(added, why))?;
    }
    Ok(())
}

fn check_names(image: &mut Opened<'_>, map: Map<'_>) -> Result<(), Refusal> {
    let has_names = image.vertex("") != Err(ImageFault::NoNames.into());
    let Some(name_of) = map.names.filter(|_| has_names) else { return Ok(()) };
    let mut buffer = Vec::new();
    for vertex in (0..image.vertex_count() as u32).map(VertexId) {
        let name = name_of(vertex.0);
        buffer.try_resize(name.len(), 0)?;
        let is_named = image.name(vertex, &mut buffer) == Ok(&name);
        require(is_named, Defect::Entry(vertex.0, "it has another name"))?;
        let is_found = image.vertex(&name) == Ok(Some(vertex));
        require(is_found, Defect::Entry(vertex.0, "it is not found by its name"))?;
    }
    Ok(())
}

fn check_plain(image: &mut Opened<'_>, found: usize, map: Map<'_>) -> Result<(), Refusal> {
    let expected = map.ids.len();
    require(found == expected, Defect::Count { what: "open ways", found, expected })?;
    let (mut offsets, mut weights) = (zeroed(map.graph.starts.len() + 1)?, zeroed::<u64>(found)?);
    let (mut heads, mut ids) = (zeroed(found)?, zeroed(found)?);
    image.graph(&mut offsets, &mut heads, &mut weights, &mut ids).map_err(unreadable)?;
    with_arcs!(map.graph, graph => for (vertex, ends) in offsets.windows(2).enumerate() {
        let slots = graph.slots(vertex);
        let edges = slots.clone().map(|slot| (heads[slot] as usize, weights[slot]));
        let is_same = slots == (ends[0] as usize..ends[1] as usize)
            && ids[slots.clone()] == map.ids[slots]
            && edges.eq(graph.edges_of(vertex).map(|(head, weight)| (head, widen(weight))));
        require(is_same, Defect::Entry(vertex as u32, "its edges are not the graph's"))?;
    });
    Ok(())
}

/// The hierarchy that a router would find in an image that has one.
///
/// # Errors
/// If the records do not fit together, memory runs out or the work is cancelled.
pub fn records_of_image(image: &mut Opened<'_>, team: Team<'_>) -> Result<Vec<Record>, Refusal> {
    let (count, free_id) = (image.split_vertex_count(), image.edge_count() as u32);
    let mut headings = with_capacity::<Heading>(count as usize)?;
    for vertex in 0..count {
        let unreadable = Refusal::Wrong(Defect::Entry(vertex, "its record cannot be read"));
        headings.push(image.heading(vertex).or(Err(unreadable))?);
    }
    let mut owners = collect(headings.iter().map(|heading| heading.start).zip(0u32..))?;
    owners.sort_unstable();
    let owner = |start| owners.binary_search_by_key(&start, |it| it.0).ok().map(|at| owners[at].1);

    let mut records = with_capacity(headings.len())?;
    for (heading, vertex) in headings.iter().zip(0..) {
        let is_own = image.junction(VertexId(vertex)) == Ok(VertexId(heading.vertex))
            && owner(heading.start) == Some(vertex);
        require(is_own, Defect::Entry(vertex, "its record is another's"))?;
        // A router tells which climb is deeper by where their records are.
        let parent = heading.parent.filter(|&start| start < heading.start).and_then(owner);
        let depth = parent.map_or(0, |parent| headings[parent as usize].depth + 1);
        let why = "its parent is no earlier record of the depth above";
        require(depth == heading.depth, Defect::Entry(vertex, why))?;
        records.push(Record { parent, arcs: Default::default() });
    }
    let forest = Forest::of(&records)?;
    // Firmware sizes its buffers by the height that the image states.
    let (found, expected) = (image.route_slots().unwrap_or(0), forest.height);
    require(found == expected, Defect::Count { what: "levels", found, expected })?;
    forest.walk(|vertex, ancestors| {
        team.poll()?;
        let add = |is_up, depth, weight: u64, via| {
            let stray = Refusal::Wrong(Defect::Entry(vertex, "an arc leads to no ancestor"));
            let &ancestor = ancestors.get(depth as usize).ok_or(stray)?;
            let via = match via {
                layout::Via::Edge(id) => Via::Edge(if id == free_id { FREE } else { id }),
                layout::Via::Middle(start) => owner(start).map_or(Via::Nothing, Via::Middle),
            };
            // A router takes the largest weight for a saturated one, and not for no path.
            let arc = Arc { ancestor, cost: weight.min(u64::MAX - 1), via };
            Ok(records[vertex as usize].arcs[if is_up { UP } else { DOWN }].try_push(arc)?)
        };
        image.inspect(vertex, add)
    })?;
    Ok(records)
}

/// An image has no arc for the free edge from a start to its own vertex. No edge enters the one or
/// leaves the other, so only the route between those two could take it, and a router knows its cost.
fn add_free_arcs(records: &mut [Record], first: usize, map: Map<'_>) -> Result<(), Refusal> {
    let forest = Forest::of(records)?;
    for (&VertexId(end), start) in map.started.iter().zip(first as u32..) {
        let is_up = forest.depth(start) > forest.depth(end);
        let (vertex, way, ancestor) = if is_up { (start, UP, end) } else { (end, DOWN, start) };
        let arcs = &mut records[vertex as usize].arcs[way];
        if arcs.iter().all(|arc| arc.ancestor != ancestor) {
            arcs.try_push(Arc { ancestor, cost: 0, via: Via::Edge(FREE) })?;
        }
    }
    Ok(())
}
