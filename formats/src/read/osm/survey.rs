//! What the first pass keeps: the ways and the restrictions that a profile uses.

use std::ops::Range;

use minplus_host::memory::Grow;

use super::access::{self, Travel};
use super::doubts::{Doubt, Doubts, Remarks};
use super::profile::Rules;
use super::restriction::{Member, Restriction};
use super::tags::Tags;
use crate::edge_list::Position;
use crate::error::{Result, fault};
use crate::limits;

/// With more members, a restriction could not be obeyed.
pub(super) const MOST_MEMBERS: usize = limits::TURN_EDGES;

/// A way that the profile uses.
pub(super) struct Road {
    pub id: i64,
    /// Its part of [`Survey::nodes`].
    pub nodes: Range<usize>,
    pub travel: Travel,
}

#[derive(Default)]
pub(super) struct Survey {
    pub roads: Vec<Road>,
    pub nodes: Vec<i64>,
    /// The positions that ways give for their own nodes.
    pub placed: Vec<(i64, Position)>,
    /// The other highways and ferries. A restriction that names one of these is not incomplete.
    pub unused: Vec<i64>,
    pub restrictions: Vec<Restriction>,
    pub members: Vec<Member>,
    pub doubts: Doubts,
}

impl Survey {
    /// `nodes` are taken only if the profile uses the way.
    pub fn add_way(
        &mut self,
        rules: &Rules,
        (id, tags): (i64, &Tags),
        nodes: impl Iterator<Item = Result<(i64, Option<Position>)>>,
    ) -> Result<()> {
        let is_repeat = self.roads.last().is_some_and(|road| road.id == id);
        if is_repeat || (tags.get("highway").is_none() && !access::is_ferry(tags)) {
            return Ok(());
        }
        let mut remarks = Remarks::default();
        let travel = rules.travel(tags, &mut remarks);
        self.doubts.add_remarks(&remarks, id)?;
        let Some(travel) = travel else {
            return Ok(self.unused.try_extend((self.unused.last() != Some(&id)).then_some(id))?);
        };
        let start = self.nodes.len();
        for (count, node) in nodes.enumerate() {
            let ((node, position), limit) = (node?, limits::WAY_NODES);
            if count == limit {
                return Err(fault!(Limit, "way {id} passes the limit of {limit} nodes"));
            } else if self.nodes[start..].last() != Some(&node) {
                self.nodes.try_push(node)?;
                self.placed.try_extend(position.map(|position| (node, position)))?;
            }
        }
        Ok(self.roads.try_push(Road { id, nodes: start..self.nodes.len(), travel })?)
    }

    /// `members` are taken only if the relation is a restriction for the profile.
    pub fn add_relation(
        &mut self,
        rules: &Rules,
        (id, tags): (i64, &Tags),
        members: impl Iterator<Item = Result<Member>>,
    ) -> Result<()> {
        let mut remarks = Remarks::default();
        let meaning = rules.meaning(tags, &mut remarks);
        self.doubts.add_remarks(&remarks, id)?;
        let is_repeat = self.restrictions.last().is_some_and(|last| last.id == id);
        let Some(meaning) = meaning.filter(|_| !is_repeat) else { return Ok(()) };
        let mut members = members.take(MOST_MEMBERS + 1).collect::<Result<Vec<_>>>()?;
        if members.len() > MOST_MEMBERS {
            return self.doubts.add(Doubt::BrokenRestriction, id);
        }
        members.sort_unstable();
        members.dedup();
        let start = self.members.len();
        self.members.try_extend(members)?;
        let members = start..self.members.len();
        Ok(self.restrictions.try_push(Restriction { id, members, meaning })?)
    }

    /// Adds that of a later part of the file.
    pub fn append(&mut self, later: Self) -> Result<()> {
        let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
        let (nodes, members) = (self.nodes.len(), self.members.len());
        let roads = later.roads.into_iter();
        self.roads.try_extend(roads.map(|it| Road { nodes: shift(it.nodes, nodes), ..it }))?;
        let restrictions = later.restrictions.into_iter();
        self.restrictions.try_extend(
            restrictions.map(|it| Restriction { members: shift(it.members, members), ..it }),
        )?;
        self.nodes.try_extend(later.nodes)?;
        self.placed.try_extend(later.placed)?;
        self.unused.try_extend(later.unused)?;
        self.members.try_extend(later.members)?;
        self.doubts.append(later.doubts)
    }

    /// Puts all in order of id. Of two with the same id, the first in the file is kept.
    pub fn sort(&mut self) {
        self.roads.sort_unstable_by_key(|road| (road.id, road.nodes.start, road.nodes.end));
        self.roads.dedup_by_key(|road| road.id);
        self.restrictions.sort_unstable_by_key(|it| (it.id, it.members.start, it.members.end));
        self.restrictions.dedup_by_key(|it| it.id);
        self.unused.sort_unstable();
        self.unused.dedup();
    }
}
