//! Turns barriers and restrictions into the sequences of ways that no path may take.

use minplus_host::memory::{self, Grow};
use minplus_host::sort::equal_range;
use minplus_host::turns::TurnRules;

use super::doubts::{Doubt, Doubts};
use super::junctions::{Junctions, Step};
use super::nodes::Nodes;
use super::paths::Via;
use super::restriction::{Restriction, Role, Sign};
use super::roads::Roads;
use super::survey::Survey;
use crate::error::{Result, fault};

/// The work that bans may take, counted in ways: so much, and so much more for each stretch. A
/// barrier where n roads meet needs n² bans, so a small file could otherwise claim gigabytes.
const BASE_WORK: usize = 100_000;
const WORK_PER_STRETCH: usize = 32;

/// In ascending order, and each once.
pub(super) fn of(
    survey: &Survey,
    nodes: &Nodes,
    roads: &Roads,
    doubts: &mut Doubts,
) -> Result<TurnRules> {
    let mut bans = Bans {
        survey,
        nodes,
        roads,
        junctions: &Junctions::new(roads, nodes)?,
        rules: TurnRules::default(),
        work_left: roads.stretches.len().saturating_mul(WORK_PER_STRETCH).saturating_add(BASE_WORK),
    };
    for (&node, vertex) in roads.vertices.iter().zip(0..) {
        if nodes.is_barrier[node] {
            bans.block(vertex)?;
        }
    }
    for restriction in &survey.restrictions {
        bans.restrict(restriction, doubts)?;
    }
    let mut sorted = memory::collect(bans.rules.iter())?;
    sorted.sort_unstable();
    sorted.dedup();
    let mut rules = TurnRules::default();
    sorted.into_iter().try_for_each(|ways| rules.push(ways.iter().copied()))?;
    Ok(rules)
}

struct Bans<'a> {
    survey: &'a Survey,
    nodes: &'a Nodes,
    roads: &'a Roads,
    junctions: &'a Junctions<'a>,
    rules: TurnRules,
    work_left: usize,
}

/// The members of a restriction that have one role.
#[derive(Default)]
struct Members {
    /// Those that the profile uses.
    roads: Vec<u32>,
    has_unused: bool,
    has_missing: bool,
}

impl Members {
    fn are_all_unused(&self) -> bool {
        self.has_unused && !self.has_missing && self.roads.is_empty()
    }
}

impl Bans<'_> {
    fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            fault!(Limit, "the map's barriers and restrictions ban too many turns for its size")
        })?;
        Ok(())
    }

    /// Does nothing if the profile cannot take these steps anyway.
    fn ban(&mut self, steps: &[Step], last: Step) -> Result<()> {
        self.spend(steps.len() + 1)?;
        let ways = steps.iter().chain([&last]).map(|&step| self.junctions.way(step));
        if ways.clone().all(|way| way.is_some()) {
            self.rules.push(ways.flatten())?;
        }
        Ok(())
    }

    /// Bans every turn at a vertex but the U-turns.
    fn block(&mut self, vertex: u32) -> Result<()> {
        let exits = self.junctions.out_of(vertex);
        for &back in exits {
            let mut onward = exits.iter().filter(|&&exit| exit != back);
            onward.try_for_each(|&exit| self.ban(&[back.reversed()], exit))?;
        }
        Ok(())
    }

    fn restrict(&mut self, restriction: &Restriction, doubts: &mut Doubts) -> Result<()> {
        let Restriction { id, meaning, .. } = *restriction;
        let [from, via, to] =
            [Role::From, Role::ViaWay, Role::To].map(|role| self.members(restriction, role));
        let is_only = meaning.sign.is_some_and(|sign| sign.is_only);
        let leads_nowhere = via.has_unused || to.are_all_unused();
        if from.are_all_unused() || (leads_nowhere && !is_only) {
            return Ok(());
        } else if meaning.is_conditional {
            doubts.add(Doubt::ConditionalRestriction, id)?;
        }
        let Some(sign) = meaning.sign else { return Ok(()) };
        if leads_nowhere {
            return doubts.add(Doubt::DeadEnd, id);
        }
        let is_whole = &self.roads.is_whole;
        let is_cut = |members: &Members| {
            members.has_missing || members.roads.iter().any(|&at| !is_whole[at as usize])
        };
        let failure = match [&from, &via, &to].into_iter().any(is_cut) {
            true => Doubt::CutRestriction,
            false => Doubt::BrokenRestriction,
        };
        let is_unclear = is_only && to.roads.len() > 1;
        let may_lead_off = is_only && is_cut(&to);
        if from.roads.is_empty() || to.roads.is_empty() && !may_lead_off || is_unclear {
            return doubts.add(failure, id);
        }
        self.spend(via.roads.len())?;
        let vias = match self.ids(restriction, Role::ViaNode) {
            _ if is_cut(&via) => Vec::new(),
            &[(_, node)] if via.roads.is_empty() => Vec::from_iter(self.at_node(node)),
            _ => self.junctions.chain(&via.roads).map(Vec::from).unwrap_or_default(),
        };
        let is_met = |via: &Via| {
            to.roads.iter().any(|&to| !self.junctions.along(to, via.ends[1]).is_empty())
        };
        if may_lead_off && !vias.iter().any(is_met) {
            let is_obeyed = self.lead_off(&from.roads, &vias)?;
            return if is_obeyed { Ok(()) } else { doubts.add(failure, id) };
        }
        let mut doubt = (from.has_missing || to.has_missing).then_some(failure);
        for &first in &from.roads {
            for &last in &to.roads {
                match self.junctions.meant(self.paths(first, &vias, last)?, sign) {
                    Some(paths) => doubt = doubt.or(self.obey(sign, paths)?),
                    None => doubt = Some(failure),
                }
            }
        }
        doubt.map_or(Ok(()), |doubt| doubts.add(doubt, id))
    }

    fn ids(&self, restriction: &Restriction, role: Role) -> &[(Role, i64)] {
        let members = &self.survey.members[restriction.members.clone()];
        &members[equal_range(members, role, |member| member.0)]
    }

    fn members(&self, restriction: &Restriction, role: Role) -> Members {
        let mut members = Members::default();
        for (_, id) in self.ids(restriction, role) {
            match self.survey.roads.binary_search_by_key(id, |road| road.id) {
                Ok(at) => members.roads.push(at as u32),
                Err(_) if self.survey.unused.binary_search(id).is_ok() => members.has_unused = true,
                Err(_) => members.has_missing = true,
            }
        }
        members
    }

    fn at_node(&self, id: i64) -> Option<Via> {
        let vertex = self.roads.vertices.binary_search(&self.nodes.ids.find(id, &mut 0)?).ok()?;
        Some(Via { ends: [vertex as u32; 2], steps: Vec::new() })
    }

    /// Every path from one road into another by way of one of `vias`, allowed or not.
    fn paths(&mut self, from: u32, vias: &[Via], to: u32) -> Result<Vec<Vec<Step>>> {
        let (junctions, mut paths) = (self.junctions, Vec::new());
        self.spend(1)?;
        for via in vias {
            for &back in junctions.along(from, via.ends[0]) {
                for &exit in junctions.along(to, via.ends[1]) {
                    self.spend(via.steps.len() + 2)?;
                    paths.try_push([&[back.reversed()], &via.steps[..], &[exit]].concat())?;
                }
            }
        }
        Ok(paths)
    }

    /// Says why not, if it cannot be done.
    fn obey(&mut self, sign: Sign, paths: Vec<Vec<Step>>) -> Result<Option<Doubt>> {
        let junctions = self.junctions;
        for path in paths.iter().filter(|path| junctions.is_open(&path[..1])) {
            if !sign.is_only {
                self.ban(&path[..path.len() - 1], path[path.len() - 1])?;
                continue;
            } else if !junctions.is_open(path) {
                return Ok(Some(Doubt::DeadEnd));
            }
            self.ban_deviations(path)?;
        }
        Ok(None)
    }

    /// Obeys an order to leave the extract, which bans every way on within it. Says whether it could tell
    /// whom the order is for.
    fn lead_off(&mut self, from: &[u32], vias: &[Via]) -> Result<bool> {
        let junctions = self.junctions;
        self.spend(from.len())?;
        let entries = from.iter().flat_map(|&road| vias.iter().map(move |via| (road, via)));
        let entries = entries.flat_map(|(road, via)| {
            junctions.along(road, via.ends[0]).iter().map(move |back| (back.reversed(), via))
        });
        let mut open = entries.filter(|&(entry, _)| junctions.is_open(&[entry]));
        let (Some((entry, via)), None) = (open.next(), open.next()) else { return Ok(false) };
        let path = [&[entry], &via.steps[..]].concat();
        if !junctions.is_open(&path) {
            return Ok(false);
        }
        self.ban_deviations(&path)?;
        junctions.out_of(via.ends[1]).iter().try_for_each(|&exit| self.ban(&path, exit))?;
        Ok(true)
    }

    /// Bans every turn off a path after its first step.
    fn ban_deviations(&mut self, path: &[Step]) -> Result<()> {
        let junctions = self.junctions;
        for (taken, &next) in path.iter().enumerate().skip(1) {
            let exits = junctions.out_of(junctions.tail(next)).iter();
            let mut others = exits.filter(|&&exit| exit != next);
            others.try_for_each(|&exit| self.ban(&path[..taken], exit))?;
        }
        Ok(())
    }
}
