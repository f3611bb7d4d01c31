//! OSM XML, as the API, Overpass, JOSM and Osmium write it.

mod document;
mod feed;

use std::borrow::Cow;

use minplus_host::memory::Grow;
use quick_xml::events::BytesStart;

use self::document::{Visitor, attributes, walk};
use super::nodes::{self, Wanted};
use super::profile::Rules;
use super::restriction::{Member, Role};
use super::source::Source;
use super::survey::{MOST_MEMBERS, Survey};
use super::tags::Tags;
use crate::edge_list::Position;
use crate::error::{Quoted, Result, fault};
use crate::limits;

/// A file of this size is worth a look at its end before it is read.
const LARGE_BYTES: u64 = 1 << 20;

type Attribute<'a> = Option<Cow<'a, str>>;

/// Also counts the nodes.
pub(super) fn survey(source: &mut Source<'_>, rules: &Rules) -> Result<(Survey, u64)> {
    check_end(source)?;
    let mut surveyor = Surveyor {
        rules,
        survey: Survey::default(),
        node_count: 0,
        is_way: false,
        versions: Default::default(),
        tags: Tags::default(),
        nodes: Vec::new(),
        members: Vec::new(),
    };
    walk(source.first_pass()?, &mut surveyor)?;
    Ok((surveyor.survey, surveyor.node_count))
}

pub(super) fn place(source: &mut Source<'_>, node_count: u64, wanted: &Wanted) -> Result<()> {
    if node_count == 0 {
        return Ok(());
    }
    let (version, tags) = Default::default();
    walk(source.second_pass()?, &mut Placer { wanted, left: node_count, at: 0, version, tags })
}

/// Refuses a large file that is plainly truncated, without reading it.
fn check_end(source: &mut Source<'_>) -> Result<()> {
    let mut tail = [0; 1024];
    let Some(size @ LARGE_BYTES..) = source.plain_size() else { return Ok(()) };
    source.fill_at(size - tail.len() as u64, &mut tail)?;
    let has = |text: &str| memchr::memmem::find(&tail, text.as_bytes()).is_some();
    // UTF-16 has neither, and what follows the root in a comment is left to the parser.
    if (has("<n") || has("<tag") || has("<member")) && !has("</osm") && !has("-->") {
        return Err(document::truncated().within(&format!("byte {size}")));
    }
    Ok(())
}

/// The id and version of the last element of some kind.
#[derive(Default)]
struct Version {
    id: i64,
    number: Option<u64>,
}

impl Version {
    /// Moves on to an element, and says whether it is part of the map.
    fn advance(&mut self, [id, number, action, visible]: [Attribute<'_>; 4]) -> Result<bool> {
        let (id, number) = (whole(id, "id")?, number.and_then(|number| number.parse().ok()));
        // Nothing but this tells a history file from any other.
        if id == self.id && number.zip(self.number).is_some_and(|(new, old)| new != old) {
            return Err(super::history());
        }
        *self = Self { id, number };
        Ok(action.as_deref() != Some("delete") && visible.as_deref() != Some("false"))
    }
}

fn whole(value: Attribute<'_>, name: &str) -> Result<i64> {
    let value = value.ok_or_else(|| fault!(Malformed, "an element lacks its {name}"))?;
    value.parse().map_err(|_| {
        fault!(Malformed, "the {name} {} is no whole number of 64 bits", Quoted(&value))
    })
}

/// `None` if the node is given without one.
fn position(id: i64, lon: Attribute<'_>, lat: Attribute<'_>) -> Result<Option<Position>> {
    let units = |degrees: Attribute<'_>| {
        let degrees = degrees?.trim().parse::<f64>().ok().filter(|degrees| degrees.is_finite())?;
        Some((degrees * 1e7).round() as i64)
    };
    if lon.is_none() && lat.is_none() {
        return Ok(None);
    }
    let position = units(lon).zip(units(lat)).and_then(|(x, y)| nodes::position([x, y]));
    position.map(Some).ok_or_else(|| nodes::off_earth(id))
}

fn add_tag(tags: &mut Tags, tag: &BytesStart<'_>) -> Result<()> {
    let [Some(key), Some(value)] = attributes(tag, ["k", "v"])? else {
        return Err(fault!(Malformed, "a tag lacks its k or its v"));
    };
    if !Tags::is_wanted(key.as_bytes()) {
        return Ok(());
    }
    // An entity that the document defines for itself is left as it is, and not understood.
    let plain = quick_xml::escape::unescape(&value).unwrap_or(Cow::Borrowed(&value));
    tags.add(key.as_bytes(), plain.as_bytes())
}

struct Surveyor<'a> {
    rules: &'a Rules,
    survey: Survey,
    node_count: u64,
    /// Whether the open element is a way, and not a relation.
    is_way: bool,
    /// Those of the last relation and the last way.
    versions: [Version; 2],
    tags: Tags,
    /// These two stop growing once they are past their limits, which hold only for what is kept.
    nodes: Vec<(i64, Option<Position>)>,
    members: Vec<Member>,
}

impl Visitor for Surveyor<'_> {
    fn open(&mut self, element: &BytesStart<'_>) -> Result<bool> {
        let name = element.name().0;
        self.node_count += u64::from(name == "node");
        if !matches!(name, "way" | "relation") {
            return Ok(false);
        }
        self.is_way = name == "way";
        self.tags.clear();
        self.nodes.clear();
        self.members.clear();
        let head = attributes(element, ["id", "version", "action", "visible"])?;
        self.versions[usize::from(self.is_way)].advance(head)
    }

    fn child(&mut self, child: &BytesStart<'_>) -> Result<()> {
        match child.name().0 {
            "tag" => add_tag(&mut self.tags, child)?,
            "nd" if self.is_way && self.nodes.len() <= limits::WAY_NODES => {
                let [id, lon, lat] = attributes(child, ["ref", "lon", "lat"])?;
                let id = whole(id, "ref")?;
                self.nodes.try_push((id, position(id, lon, lat)?))?;
            }
            "member" if self.members.len() <= MOST_MEMBERS => {
                let [kind, id, role] = attributes(child, ["type", "ref", "role"])?;
                if let Some(kind @ ("node" | "way")) = kind.as_deref()
                    && let Some(role) = Role::of(role.unwrap_or_default().as_bytes(), kind == "way")
                {
                    self.members.push((role, whole(id, "ref")?));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let head = (self.versions[usize::from(self.is_way)].id, &self.tags);
        if self.is_way {
            self.survey.add_way(self.rules, head, self.nodes.iter().copied().map(Ok))
        } else {
            self.survey.add_relation(self.rules, head, self.members.iter().copied().map(Ok))
        }
    }
}

struct Placer<'a> {
    wanted: &'a Wanted,
    /// How many nodes are still to come.
    left: u64,
    /// The index of the open node, if it is wanted, and otherwise one near it.
    at: usize,
    version: Version,
    tags: Tags,
}

impl Visitor for Placer<'_> {
    fn open(&mut self, element: &BytesStart<'_>) -> Result<bool> {
        if element.name().0 != "node" {
            return Ok(false);
        }
        self.left -= 1;
        // Most nodes are of no road, and the id most often comes first.
        let [id] = attributes(element, ["id"])?;
        if self.wanted.ids.find(whole(id, "id")?, &mut self.at).is_none() {
            return Ok(false);
        }
        let [lon, lat, head @ ..] =
            attributes(element, ["lon", "lat", "id", "version", "action", "visible"])?;
        if !self.version.advance(head)? {
            return Ok(false);
        }
        if let Some(position) = position(self.version.id, lon, lat)? {
            self.wanted.place(self.at, position);
        }
        self.tags.clear();
        Ok(true)
    }

    fn child(&mut self, child: &BytesStart<'_>) -> Result<()> {
        if child.name().0 == "tag" { add_tag(&mut self.tags, child) } else { Ok(()) }
    }

    fn close(&mut self) -> Result<()> {
        self.wanted.tag(self.at, &self.tags)
    }

    fn is_done(&self) -> bool {
        self.left == 0
    }
}
