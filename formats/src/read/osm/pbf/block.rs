//! The nodes, ways and relations of one block. The numbers are those of `osmformat.proto`.

use std::iter;

use minplus_host::memory::Grow;

use super::wire::{Fields, List, Record, Value, damaged, signed, uneven};
use crate::edge_list::Position;
use crate::error::{Quoted, Result, fault};
use crate::read::osm::nodes::{self, Wanted};
use crate::read::osm::profile::Rules;
use crate::read::osm::restriction::Role;
use crate::read::osm::survey::Survey;
use crate::read::osm::tags::Tags;

/// A block of the usual 8,000 elements has some tens of thousands.
const MOST_STRINGS: usize = 1 << 21;

// The fields of a group.
const NODE: u32 = 1;
const DENSE_NODES: u32 = 2;
const WAY: u32 = 3;
const RELATION: u32 = 4;

// The fields of an element.
const ID: usize = 1;
const KEYS: usize = 2;
const VALUES: usize = 3;
const NODE_LATITUDE: usize = 8;
const NODE_LONGITUDE: usize = 9;
const DENSE_TAGS: usize = 10;
const WAY_NODES: usize = 8;
const WAY_LATITUDES: usize = 9;
const WAY_LONGITUDES: usize = 10;
const MEMBER_ROLES: usize = 8;
const MEMBER_IDS: usize = 9;
const MEMBER_TYPES: usize = 10;

/// Refuses a file whose header block requires what is not read.
pub(super) fn check_header(data: &[u8]) -> Result<()> {
    const REQUIRED_FEATURE: u32 = 4;
    let mut fields = Fields(data);
    while let Some(field) = fields.next()? {
        match field {
            (
                REQUIRED_FEATURE,
                Value::Bytes(b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays"),
            ) => {}
            (REQUIRED_FEATURE, Value::Bytes(b"HistoricalInformation")) => {
                return Err(crate::read::osm::history());
            }
            (REQUIRED_FEATURE, Value::Bytes(name)) => {
                let name = String::from_utf8_lossy(&name[..name.len().min(4 * Quoted::SHOWN)]);
                return Err(fault!(
                    Unsupported,
                    "the file requires {}, which is not read",
                    Quoted(&name)
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) struct Block<'a> {
    data: &'a [u8],
    table: &'a [u8],
    /// Where each string starts and ends in `table`.
    strings: Vec<[u32; 2]>,
    /// The unit of coordinates, in billionths of a degree.
    granularity: i64,
    /// Those of longitudes and latitudes, likewise.
    offsets: [i64; 2],
}

impl<'a> Block<'a> {
    pub fn new(data: &'a [u8]) -> Result<Self> {
        let mut this =
            Self { data, table: &[], strings: Vec::new(), granularity: 100, offsets: [0; 2] };
        let mut fields = Fields(data);
        while let Some(field) = fields.next()? {
            match field {
                (1, Value::Bytes(table)) => this.table = table,
                (17, Value::Number(unit @ 1..0x8000_0000)) => this.granularity = unit as i64,
                (17, _) => return Err(damaged("the unit of coordinates is not positive")),
                (19, Value::Number(offset)) => this.offsets[1] = offset as i64,
                (20, Value::Number(offset)) => this.offsets[0] = offset as i64,
                _ => {}
            }
        }
        let mut fields = Fields(this.table);
        while let Some(field) = fields.next()? {
            let (1, Value::Bytes(string)) = field else { continue };
            if this.strings.len() == MOST_STRINGS {
                return Err(fault!(Limit, "its strings pass the limit of {MOST_STRINGS}"));
            }
            let end = this.table.len() - fields.0.len();
            this.strings.try_push([(end - string.len()) as u32, end as u32])?;
        }
        Ok(this)
    }

    /// Also says whether the block has nodes.
    pub fn survey(&self, rules: &Rules) -> Result<(Survey, bool)> {
        let (mut survey, mut tags, mut has_nodes) = (Survey::default(), Tags::default(), false);
        self.for_each(|kind, element| {
            has_nodes |= matches!(kind, NODE | DENSE_NODES);
            if !matches!(kind, WAY | RELATION) {
                return Ok(());
            }
            let record = element.record()?;
            self.read_tags(&record, &mut tags)?;
            let head = (record.number(ID)? as i64, &tags);
            match kind {
                WAY => survey.add_way(rules, head, self.way_nodes(&record)?),
                _ => survey.add_relation(rules, head, self.members(&record)?),
            }
        })?;
        Ok((survey, has_nodes))
    }

    pub fn place(&self, wanted: &Wanted) -> Result<()> {
        let (mut tags, mut near) = (Tags::default(), 0);
        self.for_each(|kind, element| match kind {
            NODE => {
                let record = element.record()?;
                let [id, x, y] =
                    [ID, NODE_LONGITUDE, NODE_LATITUDE].map(|key| record.number(key).map(signed));
                let (id, stored) = (id?, [x?, y?]);
                let Some(at) = wanted.ids.find(id, &mut near) else { return Ok(()) };
                wanted.place(at, self.position(stored).ok_or_else(|| nodes::off_earth(id))?);
                self.read_tags(&record, &mut tags)?;
                wanted.tag(at, &tags)
            }
            DENSE_NODES => self.place_dense(&element.record()?, wanted, &mut tags),
            _ => Ok(()),
        })
    }

    /// Calls `visit` with each field of each group.
    fn for_each(&self, mut visit: impl FnMut(u32, Fields<'a>) -> Result<()>) -> Result<()> {
        let mut groups = Fields(self.data);
        while let Some(field) = groups.next()? {
            let (2, Value::Bytes(group)) = field else { continue };
            let mut elements = Fields(group);
            while let Some(field) = elements.next()? {
                let (kind, Value::Bytes(element)) = field else { continue };
                visit(kind, Fields(element))?;
            }
        }
        Ok(())
    }

    fn place_dense(&self, record: &Record<'_>, wanted: &Wanted, tags: &mut Tags) -> Result<()> {
        let (mut ids, mut strings) = (record.list(ID)?, record.list(DENSE_TAGS)?);
        let (mut xs, mut ys) = (record.list(NODE_LONGITUDE)?, record.list(NODE_LATITUDE)?);
        let mut near = 0;
        while !ids.is_empty() {
            let (id, stored) = (ids.sum()?, [xs.sum()?, ys.sum()?]);
            let found = wanted.ids.find(id, &mut near);
            tags.clear();
            // A 0 ends each node's tags. The list is empty if no node has any.
            while !strings.is_empty()
                && let key @ 1.. = strings.number()?
            {
                let value = strings.number()?;
                if found.is_some() {
                    tags.add(self.string(key)?, self.string(value)?)?;
                }
            }
            if let Some(at) = found {
                wanted.place(at, self.position(stored).ok_or_else(|| nodes::off_earth(id))?);
                wanted.tag(at, tags)?;
            }
        }
        if [xs, ys, strings].iter().all(List::is_empty) { Ok(()) } else { Err(uneven()) }
    }

    fn way_nodes(
        &self,
        record: &Record<'a>,
    ) -> Result<impl Iterator<Item = Result<(i64, Option<Position>)>>> {
        let (mut ids, is_placed) =
            (record.list(WAY_NODES)?, !record.bytes(WAY_LATITUDES)?.is_empty());
        let (mut xs, mut ys) = (record.list(WAY_LONGITUDES)?, record.list(WAY_LATITUDES)?);
        let mut next = move || {
            if ids.is_empty() {
                return if xs.is_empty() && ys.is_empty() { Ok(None) } else { Err(uneven()) };
            }
            // Osmium puts a node that it could not find off the Earth.
            let position = if is_placed { self.position([xs.sum()?, ys.sum()?]) } else { None };
            Ok(Some((ids.sum()?, position)))
        };
        Ok(iter::from_fn(move || next().transpose()))
    }

    fn members(&self, record: &Record<'a>) -> Result<impl Iterator<Item = Result<(Role, i64)>>> {
        let (mut roles, mut types) = (record.list(MEMBER_ROLES)?, record.list(MEMBER_TYPES)?);
        let mut ids = record.list(MEMBER_IDS)?;
        let mut next = move || {
            while !ids.is_empty() {
                let (id, role) = (ids.sum()?, self.string(roles.number()?)?);
                // A node is of type 0, a way of 1, and a relation of 2.
                if let kind @ (0 | 1) = types.number()?
                    && let Some(role) = Role::of(role, kind == 1)
                {
                    return Ok(Some((role, id)));
                }
            }
            if roles.is_empty() && types.is_empty() { Ok(None) } else { Err(uneven()) }
        };
        Ok(iter::from_fn(move || next().transpose()))
    }

    fn read_tags(&self, record: &Record<'_>, tags: &mut Tags) -> Result<()> {
        let (mut keys, mut values) = (record.list(KEYS)?, record.list(VALUES)?);
        tags.clear();
        while !keys.is_empty() || !values.is_empty() {
            tags.add(self.string(keys.number()?)?, self.string(values.number()?)?)?;
        }
        Ok(())
    }

    fn string(&self, index: u64) -> Result<&'a [u8]> {
        let found = usize::try_from(index).ok().and_then(|index| self.strings.get(index));
        let &[start, end] = found.ok_or_else(|| damaged("a string is not in the block's table"))?;
        Ok(&self.table[start as usize..end as usize])
    }

    fn position(&self, stored: [i64; 2]) -> Option<Position> {
        let [x, y] = [0, 1].map(|axis| {
            let billionths =
                stored[axis].checked_mul(self.granularity)?.checked_add(self.offsets[axis])?;
            Some(billionths.checked_add(50 * billionths.signum())? / 100)
        });
        nodes::position([x?, y?])
    }
}
