//! Small maps, written as XML and as PBF.
//!
//! Elements are separated by bars. `w1 11,21 highway=path` is a way with its nodes and tags,
//! `r1 from:w1,via:n21,to:w2 type=restriction` a relation, and `n21 barrier=gate` gives a node tags.
//! `_` in a value of `maxspeed` is a space. Node `xy` lies at x and y thousandths of a degree, so
//! neighbours are 111.2 m apart. `x21` leaves a node out.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use minplus_formats::{EdgeList, Profile, ReadError, ReadOptions};

type Tags = Vec<(String, String)>;

#[derive(Default)]
pub struct Map {
    nodes: BTreeMap<i64, Tags>,
    ways: Vec<(i64, Vec<i64>, Tags)>,
    /// A member is a role, whether it is a way, and an id.
    #[expect(clippy::type_complexity)]
    relations: Vec<(i64, Vec<(String, bool, i64)>, Tags)>,
}

/// In ten-millionths of a degree.
pub fn position(node: i64) -> [i64; 2] {
    [node / 10 * 10_000, node % 10 * 10_000]
}

impl Map {
    pub fn new(text: &str) -> Self {
        let (mut map, mut missing) = (Self::default(), Vec::new());
        for element in text.split('|') {
            let (tags, words): (Vec<_>, Vec<_>) =
                element.split_whitespace().partition(|word| word.contains('='));
            let tags = Vec::from_iter(tags.iter().map(|tag| {
                let (key, value) = tag.split_once('=').unwrap();
                let is_speed = key.starts_with("maxspeed");
                (key.to_owned(), if is_speed { value.replace('_', " ") } else { value.to_owned() })
            }));
            let Some((kind, id)) = words.first().map(|word| word.split_at(1)) else { continue };
            let (id, parts) =
                (id.parse().unwrap(), words.iter().skip(1).flat_map(|it| it.split(',')));
            match kind {
                "n" => drop(map.nodes.insert(id, tags)),
                "x" => missing.push(id),
                "w" => map.ways.push((id, parts.map(|node| node.parse().unwrap()).collect(), tags)),
                _ => {
                    let members = parts.map(|member| member.split_once(':').unwrap());
                    let members = members.map(|(role, id)| {
                        (role.into(), id.starts_with('w'), id[1..].parse().unwrap())
                    });
                    map.relations.push((id, members.collect(), tags));
                }
            }
        }
        for &node in map.ways.iter().flat_map(|way| &way.1) {
            map.nodes.entry(node).or_default();
        }
        map.nodes.retain(|id, _| !missing.contains(id));
        map
    }

    pub fn xml(&self) -> String {
        let tags = |tags: &Tags| {
            String::from_iter(tags.iter().map(|(k, v)| format!("<tag k='{k}' v='{v}'/>")))
        };
        let nodes = self.nodes.iter().map(|(&id, its)| {
            let [x, y] = position(id).map(|units| units as f64 / 1e7);
            format!("<node id='{id}' lat='{y}' lon='{x}'>{}</node>\n", tags(its))
        });
        let ways = self.ways.iter().map(|(id, nodes, its)| {
            let nodes = String::from_iter(nodes.iter().map(|id| format!("<nd ref='{id}'/>")));
            format!("<way id='{id}'>{nodes}{}</way>\n", tags(its))
        });
        let relations = self.relations.iter().map(|(id, members, its)| {
            let members = String::from_iter(members.iter().map(|(role, is_way, id)| {
                let kind = if *is_way { "way" } else { "node" };
                format!("<member type='{kind}' ref='{id}' role='{role}'/>")
            }));
            format!("<relation id='{id}'>{members}{}</relation>\n", tags(its))
        });
        let elements = String::from_iter(nodes.chain(ways).chain(relations));
        format!("<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>\n{elements}</osm>")
    }

    /// Blocks of up to `size` elements of one kind, not yet in blobs.
    pub fn blocks(&self, size: usize) -> Vec<Vec<u8>> {
        let mut blocks = Vec::new();
        for nodes in Vec::from_iter(&self.nodes).chunks(size) {
            let mut table = Table::default();
            let mut strings = Vec::new();
            for (_, tags) in nodes {
                strings.extend(tags.iter().flat_map(|(k, v)| [table.index(k), table.index(v)]));
                strings.push(0);
            }
            let axis = |axis: usize| deltas(nodes.iter().map(move |node| position(*node.0)[axis]));
            let ids = deltas(nodes.iter().map(|node| *node.0));
            let dense = [bytes(1, &ids), bytes(8, &axis(1)), bytes(9, &axis(0)), list(10, strings)];
            blocks.push(table.block(&bytes(2, &dense.concat())));
        }
        for ways in self.ways.chunks(size) {
            let mut table = Table::default();
            let group = Vec::from_iter(ways.iter().flat_map(|(id, nodes, tags)| {
                bytes(
                    3,
                    &[table.head(*id, tags), bytes(8, &deltas(nodes.iter().copied()))].concat(),
                )
            }));
            blocks.push(table.block(&group));
        }
        for relations in self.relations.chunks(size) {
            let mut table = Table::default();
            let group = Vec::from_iter(relations.iter().flat_map(|(id, members, tags)| {
                let fields = [
                    table.head(*id, tags),
                    list(8, members.iter().map(|member| table.index(&member.0))),
                    bytes(9, &deltas(members.iter().map(|member| member.2))),
                    list(10, members.iter().map(|member| member.1.into())),
                ];
                bytes(4, &fields.concat())
            }));
            blocks.push(table.block(&group));
        }
        blocks
    }

    pub fn pbf(&self) -> Vec<u8> {
        pbf(self.blocks(8000).iter().map(|block| raw(block)))
    }
}

/// A block's strings.
#[derive(Default)]
pub struct Table(Vec<String>);

impl Table {
    pub fn index(&mut self, string: &str) -> u64 {
        let at = self.0.iter().position(|known| known == string).unwrap_or_else(|| {
            self.0.push(string.into());
            self.0.len() - 1
        });
        at as u64 + 1
    }

    /// The fields that ways and relations share.
    pub fn head(&mut self, id: i64, tags: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<u8> {
        let keys = list(2, tags.iter().map(|tag| self.index(tag.0.as_ref())));
        let values = list(3, tags.iter().map(|tag| self.index(tag.1.as_ref())));
        [number(1, id as u64), keys, values].concat()
    }

    pub fn block(&self, group: &[u8]) -> Vec<u8> {
        let strings = [""].into_iter().chain(self.0.iter().map(String::as_str));
        let table = Vec::from_iter(strings.flat_map(|string| bytes(1, string.as_bytes())));
        [bytes(1, &table), bytes(2, group)].concat()
    }
}

fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

pub fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

pub fn number(key: u64, number: u64) -> Vec<u8> {
    [varint(key << 3), varint(number)].concat()
}

pub fn bytes(key: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(key << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

pub fn list(key: u64, numbers: impl IntoIterator<Item = u64>) -> Vec<u8> {
    bytes(key, &Vec::from_iter(numbers.into_iter().flat_map(varint)))
}

pub fn deltas(numbers: impl IntoIterator<Item = i64>) -> Vec<u8> {
    let mut last = 0;
    let delta = |number| varint(zigzag(number - std::mem::replace(&mut last, number)));
    numbers.into_iter().flat_map(delta).collect()
}

pub fn raw(block: &[u8]) -> Vec<u8> {
    bytes(1, block)
}

pub fn zlib(block: &[u8], claimed_size: usize) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(block).unwrap();
    [number(2, claimed_size as u64), bytes(3, &encoder.finish().unwrap())].concat()
}

/// What stands before a blob.
pub fn header(kind: &str, size: usize) -> Vec<u8> {
    let header = [bytes(1, kind.as_bytes()), number(3, size as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header].concat()
}

/// The start of a file that requires this feature.
pub fn requiring(feature: &str) -> Vec<u8> {
    let blob = raw(&[bytes(4, b"OsmSchema-V0.6"), bytes(4, feature.as_bytes())].concat());
    [header("OSMHeader", blob.len()), blob].concat()
}

pub fn pbf(blobs: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let framed = blobs.into_iter().flat_map(|blob| [header("OSMData", blob.len()), blob]);
    [requiring("DenseNodes")].into_iter().chain(framed).flatten().collect()
}

pub fn options(profile: Profile) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.profile = Some(profile);
    options
}

pub fn image(edges: &EdgeList) -> Vec<u8> {
    let mut image = Vec::new();
    edges.write_image(&mut image).unwrap();
    image
}

pub fn notices(edges: &EdgeList) -> String {
    Vec::from_iter(edges.notices().iter().map(ToString::to_string)).join("\n")
}

/// Reads a map in both formats, and checks that they agree.
#[track_caller]
pub fn try_map(text: &str, options: &ReadOptions) -> Result<EdgeList, ReadError> {
    let map = Map::new(text);
    let [xml, pbf] = [map.xml().into_bytes(), map.pbf()]
        .map(|file| minplus_formats::read(&file[..], "file", options));
    let outcome = |edges: &Result<EdgeList, ReadError>| {
        edges.as_ref().map(|edges| (image(edges), notices(edges))).map_err(ToString::to_string)
    };
    assert_eq!(outcome(&xml), outcome(&pbf), "{text}");
    xml
}

#[track_caller]
pub fn map(text: &str, profile: Profile) -> EdgeList {
    try_map(text, &options(profile)).unwrap()
}

/// Each banned path as its vertices, with bars between paths.
pub fn bans(edges: &EdgeList) -> String {
    let rules = edges.attributes().turns().into_iter().flat_map(|turns| turns.rules().iter());
    let mut paths = Vec::from_iter(rules.map(|ways| {
        let mut path = Vec::new();
        for way in ways {
            let at = way.edge.index();
            assert!(!way.is_back || edges.goes_both_ways(at));
            let mut ends = [edges.tails()[at], edges.heads()[at]];
            ends.rotate_left(way.is_back.into());
            assert!(path.pop().is_none_or(|last| last == ends[0]), "the ways of a rule join up");
            path.extend(ends);
        }
        Vec::from_iter(path.into_iter().map(|vertex| edges.ids().name(vertex))).join(" ")
    }));
    paths.sort();
    paths.join("|")
}
