//! Any image, with right checksums. Reading it may not panic, or take more memory than its bytes
//! account for. If it opens, it is written and read back as it is, and its costs and paths are the
//! oracle's on the edges that were read, whatever order it has.
//!
//! An input is a byte of options, a byte that says what follows, and then the bytes of an image, the
//! choices that make one, or a table to make one from.
#![no_main]

use libfuzzer_sys::fuzz_target;
use minplus::formats::{EdgeList, Input, ReadOptions, read, read_edge_positions};
use minplus::{Backend, Cost, EdgeId, Network, NetworkError, Solver, SolverError, VertexId};
use minplus_conformance::{Oracle, Sample};
use minplus_fuzz::Draw;

/// A reader may hold this much for its buffers, and so much more for each byte.
const BUFFER_BYTES: u64 = 2 << 20;
const BYTES_PER_BYTE: u64 = 64;
/// A larger graph, which can only be one of isolated vertices, is not searched.
const MOST_VERTICES: usize = 200;
/// How many sources and targets are asked about.
const ASKED: usize = 10;

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    let (switches, kind) = (draw.byte(), draw.byte());
    let mut image = match kind % 4 {
        0 => [b"\x89minplus", draw.rest()].concat(),
        1 => match of_table(draw.rest(), kind) {
            Some(image) => image,
            None => return,
        },
        _ => drawn(draw),
    };
    mend(&mut image);
    let (options, mut opened) = (options(switches), None);
    let memory = allocation_counter::measure(|| opened = read(&image[..], "file", &options).ok());
    assert!(memory.bytes_max <= BUFFER_BYTES + BYTES_PER_BYTE * image.len() as u64);
    let Some(edges) = opened.filter(|edges| edges.ids().len() <= MOST_VERTICES) else { return };

    let written = image_of(&edges);
    let again = read(&written[..], "file", &ReadOptions::default()).unwrap();
    assert!(
        again.by_position().eq(edges.by_position()) && again.ids().iter().eq(edges.ids().iter())
    );
    assert_eq!(image_of(&again), written);
    search(&edges, switches >= 128);
    if let Ok(network) = Network::new(again, Solver::builder().backend(Backend::Core)) {
        network.verify_image(&written).unwrap();
    }
});

fn options(switches: u8) -> ReadOptions {
    let mut options = ReadOptions::default();
    match switches % 16 {
        10 => options.unweighted = true,
        11 => options.directed = Some(switches & 16 == 0),
        12 => options.zones = Some(vec!["1".into()]),
        13 => options.decimals = Some(u32::from(switches / 16)),
        14 => options.weight_column = Some((switches / 16 % 8).to_string()),
        15 => options.weight_column = Some("km".into()),
        _ => {}
    }
    options
}

fn image_of(edges: &EdgeList) -> Vec<u8> {
    let mut image = Vec::new();
    edges.write_image(&mut image).unwrap();
    image
}

/// The table is also tried as a list of edges to close.
fn of_table(table: &[u8], kind: u8) -> Option<Vec<u8>> {
    if let Ok(closed) = read_edge_positions(Input::new(table, "file"), 9) {
        assert!(closed.iter().all(|edge| edge.0 < 9));
    }
    let mut options = ReadOptions::default();
    (options.keep_columns, options.threads) = (true, 1);
    options.reverse_weight_column = (kind >= 128).then(|| "4".into());
    let edges = read(table, "file", &options).ok()?;
    (edges.ids().len() <= MOST_VERTICES).then(|| image_of(&edges))
}

/// An image whose counts agree, with an order that is mostly a forest, but of any shape.
fn drawn(draw: &mut Draw<'_>) -> Vec<u8> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let count = 1 + draw.below(12);
    let zones = Vec::from_iter((0..count as u32).filter(|_| draw.one_in(8)));
    let (mut ranks, mut depths) = (Vec::from_iter(0..(count + zones.len()) as u32), Vec::new());
    for at in 0..ranks.len() {
        let other = at + draw.below(ranks.len() - at);
        ranks.swap(at, other);
        // From the last rank down. The plainest choices give a chain, which fits any graph.
        let deepest = depths.last().map_or(0, |&depth: &u32| depth.saturating_add(1));
        depths.push(deepest.wrapping_sub(draw.index(3)));
    }
    depths.reverse();
    let order = if draw.one_in(16) { Vec::new() } else { [ranks, depths].concat() };

    let edges = draw.list(30, |draw| [draw.index(count), draw.index(count), draw.index(3)]);
    let [tails, heads, ways] = [0, 1, 2].map(|at| Vec::from_iter(edges.iter().map(|it| it[at])));
    let weight_count = edges.len() + ways.iter().filter(|&&way| way == 2).count();
    let limit = draw.pick(&[200, u16::MAX.into(), u32::MAX.into(), u64::MAX]);
    // Wide numbers, of which some are infinite, on the plain scale and with no heading.
    let mut weights = [&words(&[weight_count as u32])[..], &[12], &[0; 24]].concat();
    weights.extend((0..weight_count).flat_map(|_| draw.word(limit).to_le_bytes()));
    weights.extend((0..weight_count).map(|_| u8::from(draw.one_in(8))));

    let sections = [
        (b"GRPH", [words(&[count as u32, edges.len() as u32]), vec![0; 9]].concat()),
        (b"VIDS", vec![0; 17]),
        (b"ENDS", words(&[tails, heads].concat())),
        (b"WAYS", ways.iter().map(|&way| way as u8).collect()),
        (b"WGHT", weights),
        (b"ZONE", words(&zones)),
        (b"ordr", words(&order)),
    ];
    let mut image = [&b"\x89minplus"[..], &words(&[1, sections.len() as u32])].concat();
    for (tag, content) in &sections {
        image.extend([&tag[..], &words(&[0, content.len() as u32, 0])].concat());
    }
    image.extend([0; 4].iter().chain(sections.iter().flat_map(|(_, content)| content)));
    image
}

/// Makes every checksum right, as far as the lengths allow.
fn mend(image: &mut [u8]) -> Option<()> {
    let number = |image: &[u8], at: usize| {
        Some(u32::from_le_bytes(*image.get(at..)?.first_chunk()?) as usize)
    };
    let table_end = 16 + 16 * number(image, 12).filter(|&count| count < image.len())?;
    let mut start = table_end + 4;
    image.get(..start)?;
    for entry in (16..table_end).step_by(16) {
        let end = start.saturating_add(number(image, entry + 8)?).min(image.len());
        let checksum = crc32fast::hash(&image[start..end]);
        image[entry + 4..entry + 8].copy_from_slice(&checksum.to_le_bytes());
        start = end;
    }
    let checksum = crc32fast::hash(&image[..table_end]);
    image[table_end..table_end + 4].copy_from_slice(&checksum.to_le_bytes());
    Some(())
}

fn search(edges: &EdgeList, is_reversed: bool) {
    let builder = Solver::builder().backend(Backend::Cpu).threads(1).reverse(is_reversed);
    let mut network = Network::new(edges.clone(), builder).unwrap();
    network.prepare().unwrap();
    let asked = 0..edges.ids().len().min(ASKED) as u32;
    for source in asked.clone() {
        let (oracle, ids) = oracle_from(source, edges, is_reversed);
        let row = oracle.row(&[source], u64::MAX, None);
        match network.solve(|solver| solver.costs_from(source)) {
            Ok(costs) => assert!(costs.iter().map(|it| it.unwrap_or(u64::MAX)).eq(row.clone())),
            Err(error) => assert!(is_overflow(&error) && row.contains(&u64::SATURATED)),
        }
        for target in asked.clone() {
            let cost = row[target as usize];
            match network.solve(|solver| solver.path(source, target)) {
                Ok(Some(path)) => {
                    let expected = oracle.path(source, target).unwrap().into_iter();
                    assert!(path.edges().eq(expected.map(|way| ids[way as usize])));
                    assert_eq!(path.cost(), cost);
                }
                Ok(None) => assert_eq!(cost, u64::UNREACHABLE),
                Err(error) => assert!(is_overflow(&error) && cost == u64::SATURATED),
            }
        }
    }
}

/// The oracle on the ways that a path from `source` may take, and the edge of each.
fn oracle_from(source: u32, edges: &EdgeList, is_reversed: bool) -> (Oracle, Vec<EdgeId>) {
    let mut sample = Sample { vertex_count: edges.ids().len(), edges: Vec::new() };
    let mut ids = Vec::new();
    for (edge, id) in edges.by_position().zip(0..) {
        let (VertexId(a), VertexId(b)) =
            if is_reversed { (edge.head, edge.tail) } else { (edge.tail, edge.head) };
        for (tail, head, weight) in [(a, b, edge.weight), (b, a, edge.reverse_weight)] {
            if let Some(weight) =
                weight.filter(|_| tail == source || !edges.zones().contains(&tail))
            {
                sample.edges.push((tail, head, weight));
                ids.push(EdgeId(id));
            }
        }
    }
    (Oracle::new(&sample), ids)
}

fn is_overflow(error: &NetworkError) -> bool {
    matches!(error, NetworkError::Solver { error: SolverError::Overflow { .. }, .. })
}
