//! Any bytes into every reader. None may panic, or take more memory than the input accounts for.
//! What one accepts must be sound, and the same on any number of threads.
//!
//! An input is three bytes of options, all 0 for the defaults, and then the file.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use minplus_core::VertexId;
use minplus_formats::{
    CostRows, EdgeList, Format, Ids, Input, ParsedCost, Profile, ReadError, ReadOptions, Scale,
    limits, read, read_coordinates, read_edge_positions, read_id_list, read_pairs, read_trips,
    split_ids,
};
use minplus_fuzz::Draw;

const NAME: &str = "the-file";
/// A reader may hold this much for its buffers, and so much more for each byte of text.
const BUFFER_BYTES: u64 = 2 << 20;
const BYTES_PER_BYTE: u64 = 64;
/// The most that gzip's format can pack into a byte.
const MOST_PACKED: u64 = 1032;
/// A map also takes bzip2's tables, and what any map may spend on its bans.
const MAP_BUFFER_BYTES: u64 = 12 << 20;
/// More than a reader takes in one block.
const LONG_FILE_BYTES: usize = 300 << 10;
/// How many edges and ids are looked at closely.
const SAMPLED: usize = 100;

const FORMATS: [Format; Format::ALL.len()] = {
    use Format::*;
    [Harish, Tntp, MatrixMarket, Dimacs, Whitespace, Tsv, Csv, Matrix, Osm]
};

/// The vertices that the files about a graph may name: by number, and by text.
static KNOWN_IDS: LazyLock<[Ids; 2]> = LazyLock::new(|| {
    let table = "from,to\na,b\n=a,'=a\nZürich,\"x, y\"\n1,007\n";
    [Ids::range(1, 9), read(table.as_bytes(), NAME, &ReadOptions::default()).unwrap().into_ids()]
});

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    let [reader, columns, switches] = [(); 3].map(|()| draw.byte());
    let (file, ids) = (draw.rest(), &KNOWN_IDS[usize::from(switches % 2)]);
    let is_vertex = |vertex: VertexId| vertex.index() < ids.len();
    let input = || Input::new(file, NAME);
    match reader % 16 {
        12 => {
            let list = within_bounds(file, || read_id_list(input(), ids));
            assert!(list.into_iter().flatten().all(is_vertex));
            let edges = within_bounds(file, || read_edge_positions(input(), 9));
            assert!(edges.into_iter().flatten().all(|edge| edge.0 < 9));
            one_line(&String::from_utf8_lossy(file), ids, columns);
        }
        13 if reader >= 128 => trips(file, ids, options(columns, 0), reader >= 240),
        13 => {
            let pairs = within_bounds(file, || read_pairs(input(), ids));
            assert!(pairs.into_iter().flatten().all(|(from, to)| is_vertex(from) && is_vertex(to)));
        }
        14 => {
            let Ok(places) = within_bounds(file, || read_coordinates(input(), ids)) else { return };
            assert_eq!(places.get(ids.len() as u32), None);
            assert!(
                (0..9u32).filter_map(|vertex| places.get(vertex)).flatten().all(f64::is_finite)
            );
        }
        15 => drop(within_bounds(file, || {
            let scale = Scale::new(u32::from(columns % 61)).unwrap();
            CostRows::new(input(), ids, scale)?.raw_ids(switches >= 128).try_for_each(|row| {
                row.map(|row| assert!(row.source.is_none_or(is_vertex) && is_vertex(row.target)))
            })
        })),
        format => {
            let mut options = options(columns, switches);
            // Counted from the top, so that a new format leaves the seeds their meaning.
            options.format = FORMATS.get(11 - usize::from(format)).copied();
            if options.format == Some(Format::Osm) {
                options.profile = Profile::ALL.get(usize::from(reader / 16 % 4)).copied();
            }
            graph(file, options, reader >= 240 && columns % 4 == 0 && switches % 4 == 0);
        }
    }
});

fn options(columns: u8, switches: u8) -> ReadOptions {
    let mut options = ReadOptions::default();
    let column = |choice: u8| {
        ["1", "2", "3", "4", "0", "w", "to", "99999"][usize::from(choice % 8)].to_owned()
    };
    if columns >= 192 {
        options.source_column = Some(column(columns));
        options.target_column = Some(column(columns / 8));
    } else if columns >= 160 {
        options.weight_column = Some(column(columns));
    } else if columns >= 128 {
        let [is_reverse, is_direction] = [columns & 16 == 0, columns & 24 != 0];
        options.reverse_weight_column = is_reverse.then(|| column(columns));
        options.direction_column = is_direction.then(|| column(columns - u8::from(is_reverse)));
    }
    match switches {
        0..128 => {}
        128..192 => options.decimals = Some(u32::from(switches - 128)),
        192..208 => options.unweighted = true,
        208..240 => options.directed = Some(switches >= 224),
        _ => options.zones = Some(vec![(switches % 4).to_string(), "1".to_owned()]),
    }
    if (64..128).contains(&columns) {
        options.needed_columns = vec![column(columns)];
    }
    options.threads = 1;
    options
}

/// Runs a reader, and checks its memory and that an error names the file.
fn within_bounds<T>(
    file: &[u8],
    reader: impl FnOnce() -> Result<T, ReadError>,
) -> Result<T, String> {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(reader())).bytes_max;
    let has = |text: &[u8]| file.windows(text.len()).any(|bytes| bytes == text);
    let is_packed_map = file.starts_with(b"BZh") || has(b"OSMData");
    let is_packed = is_packed_map || file.starts_with(b"\x1f\x8b");
    let text_bytes = file.len() as u64 * if is_packed { MOST_PACKED } else { 1 };
    let buffers = if is_packed_map || has(b"<osm") { MAP_BUFFER_BYTES } else { BUFFER_BYTES };
    let most = buffers + BYTES_PER_BYTE * text_bytes;
    assert!(peak <= most, "a file of {} bytes took {peak} of memory", file.len());
    let result = result.expect("it ran").map_err(|error| error.to_string());
    assert!(result.as_ref().err().is_none_or(|message| message.contains(NAME)));
    result
}

fn graph(file: &[u8], mut options: ReadOptions, is_stretched: bool) {
    let stretched = is_stretched.then(|| stretch(file));
    let file = stretched.as_deref().unwrap_or(file);
    let alone = within_bounds(file, || read(file, NAME, &options));
    alone.iter().for_each(assert_sound);
    alone.iter().filter(|edges| edges.format() == Format::Osm).for_each(assert_sound_map);
    for (edges, name) in alone.iter().zip(&options.needed_columns) {
        let column = edges.column(name).expect("a needed column is kept");
        assert!(column.is_none_or(|it| it.words().unwrap().len() == edges.edge_count()));
    }
    if is_stretched {
        options.threads = 3;
        match (alone, read(file, NAME, &options).map_err(|error| error.to_string())) {
            (Ok(alone), Ok(together)) => assert!(is_same(&alone, &together), "threads differ"),
            (alone, together) => assert_eq!(alone.err(), together.err()),
        }
    }
}

fn trips(file: &[u8], ids: &Ids, mut options: ReadOptions, is_stretched: bool) {
    let stretched = is_stretched.then(|| stretch(file));
    let file = stretched.as_deref().unwrap_or(file);
    let read = |options: &ReadOptions| {
        let table = within_bounds(file, || read_trips(Input::new(file, NAME), ids, options))?;
        Ok::<_, String>((table.pairs().to_vec(), table.amounts().to_vec(), table.scale()))
    };
    let alone = read(&options);
    if let Ok((pairs, amounts, _)) = &alone {
        assert!(pairs.len() == amounts.len() && !amounts.contains(&0));
        assert!(pairs.iter().all(|(from, to)| from.index().max(to.index()) < ids.len()));
        assert!(amounts.iter().try_fold(0_u64, |sum, &amount| sum.checked_add(amount)).is_some());
    }
    if is_stretched {
        options.threads = 3;
        assert!(alone == read(&options), "threads differ");
    }
}

/// Repeats the lines of the file's second half, until it is long enough to be read on many threads.
fn stretch(file: &[u8]) -> Vec<u8> {
    let line_end = file[..file.len() / 2].iter().rposition(|&byte| byte == b'\n');
    let repeated = &file[line_end.map_or(0, |at| at + 1)..];
    [file, &repeated.repeat(LONG_FILE_BYTES / repeated.len().max(1))].concat()
}

fn is_same(a: &EdgeList, b: &EdgeList) -> bool {
    let edge = |list: &EdgeList, at| (list.weight(at), list.goes_both_ways(at), list.edge_id(at));
    (a.tails(), a.heads(), a.scale(), a.ids().len())
        == (b.tails(), b.heads(), b.scale(), b.ids().len())
        && (0..a.len()).all(|at| edge(a, at) == edge(b, at))
        && a.ids().iter().take(SAMPLED).eq(b.ids().iter().take(SAMPLED))
}

fn assert_sound(edges: &EdgeList) {
    let (tails, heads, zones) = (edges.tails(), edges.heads(), edges.zones());
    let (ids, scale) = (edges.ids(), edges.scale());
    assert_eq!([tails.len(), heads.len(), edges.weights().count()], [edges.len(); 3]);
    assert!(zones.is_sorted_by(|a, b| a < b));
    assert!(edges.centroids().last().is_none_or(|last| last.index() < ids.len()));
    assert!(tails.iter().chain(heads).chain(zones).all(|&vertex| (vertex as usize) < ids.len()));
    let mut rows = 0;
    for at in 0..edges.len().min(SAMPLED) {
        for vertex in [tails[at], heads[at]].map(VertexId) {
            assert_eq!(ids.find(&ids.name(vertex)), Some(vertex), "an id names its own vertex");
        }
        let weight = edges.weight(at);
        assert_eq!(scale.parse_cost(&scale.format(weight)).ok(), Some(ParsedCost::Exact(weight)));
        if edges.is_way_back(at) {
            let row = (heads[at - 1], tails[at - 1], edges.edge_id(at - 1));
            assert_eq!((tails[at], heads[at], edges.edge_id(at)), row);
        } else {
            let position = edges.edge_id(at).index();
            assert!((rows..=rows + edges.closed_count()).contains(&position));
            assert!(at == 0 || edges.edge_id(at - 1).index() < position);
            rows += 1;
        }
    }
}

/// Every vertex has a place, every edge a way, and the ways of each ban follow one another.
fn assert_sound_map(edges: &EdgeList) {
    let (tails, heads) = (edges.tails(), edges.heads());
    let places = edges.coordinates().filter(|places| places.is_geographic());
    assert!(
        tails.iter().chain(heads).all(|&vertex| places.is_some_and(|it| it.get(vertex).is_some()))
    );
    assert!((0..edges.len()).all(|at| edges.label(edges.edge_id(at)).is_some()));
    for ways in edges.attributes().turns().iter().flat_map(|turns| turns.rules().iter()) {
        let ends = Vec::from_iter(ways.iter().map(|way| {
            let at = way.edge.index();
            assert!(!way.is_back || edges.goes_both_ways(at));
            if way.is_back { [heads[at], tails[at]] } else { [tails[at], heads[at]] }
        }));
        assert!((2..=limits::TURN_EDGES).contains(&ends.len()));
        assert!(ends.array_windows().all(|[before, after]| before[1] == after[0]));
    }
}

/// What a user types on the command line.
fn one_line(text: &str, ids: &Ids, decimals: u8) {
    let listed = split_ids(text).map(|list| list.len());
    if let Ok(vertices) = ids.resolve_list(text) {
        assert!(listed.is_ok() && vertices.iter().all(|vertex| vertex.index() < ids.len()));
    }
    let scale = Scale::new(u32::from(decimals % 61)).unwrap();
    if let Ok(ParsedCost::Exact(cost)) = scale.parse_cost(text) {
        assert_eq!(scale.parse_cutoff(text).ok(), Some(cost));
        assert_eq!(scale.format(cost).parse(), Ok(scale.to_f64(cost)));
    } else {
        drop(scale.parse_cutoff(text));
    }
}
