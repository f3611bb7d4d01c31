//! A junction with turn rules has an *approach* for each kind of path that comes to it. That has a free
//! edge to the junction's end, and then a copy of each edge out that such a path may take.
//!
//! Paths are of one kind if they are part of the way through the same rules. So the approaches are the
//! states of Aho and Corasick's automaton for finding those rules in a path. It is deterministic, so
//! each of the user's paths is just one path of the split graph, and they compare in the same way.

use std::collections::HashMap;
use std::sync::Arc;

use minplus_host::bits::Bits;
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, make_room_in};
use minplus_host::sort::equal_range;
use minplus_host::turns::{TurnRules, Way};

use super::{InputArc, Split};
use crate::VertexId;
use crate::solver::shape::FREE;

/// The prefix of no ways.
const EMPTY: usize = 0;

/// Turn rules, in the direction in which the graph is searched.
#[derive(Clone, Debug)]
pub(in crate::solver) struct Turning {
    pub rules: Arc<TurnRules>,
    /// By rule. `None` is a ban.
    pub penalties: Arc<Vec<Option<u64>>>,
}

#[derive(Default)]
pub(in crate::solver) struct Approaches {
    /// By position: where each of the given arcs leads.
    pub heads: Vec<u32>,
    /// The arcs out of the approaches, in the order of those.
    pub exits: Vec<Exit>,
    /// A position in `exits`, and a rule whose penalty it pays.
    pub charges: Vec<(usize, usize)>,
}

pub(in crate::solver) struct Exit {
    pub arc: InputArc,
    /// That of the given arc which it copies, or [`FREE`].
    pub position: u32,
}

/// The first ways of some rules.
#[derive(Clone, Default)]
struct Prefix {
    /// The rules that are just this, and have a penalty.
    rules: Vec<usize>,
    is_banned: bool,
    /// Whether a rule goes on from it. Only then can it have the following.
    goes_on: bool,
    /// Its longest tail end that goes on too.
    shorter: usize,
    approach: Option<u32>,
}

struct Automaton<'a> {
    prefixes: Vec<Prefix>,
    longer: HashMap<(usize, Way), usize>,
    split: &'a mut Split,
    /// By start: the approach of the paths that are in no rule.
    unruled: Vec<Option<u32>>,
    /// By approach: the longest prefix that its paths end with.
    states: Vec<usize>,
}

impl Turning {
    /// The vertices that lie inside a rule.
    pub(super) fn junctions(
        &self,
        ways: impl Iterator<Item = (InputArc, Way)>,
    ) -> Result<Vec<VertexId>, OutOfMemory> {
        let number = |way: &Way| 2 * way.edge.index() + usize::from(way.is_back);
        let inward = self.rules.iter().flat_map(|ways| &ways[..ways.len() - 1]).map(number);
        let count = inward.clone().max().map_or(0, |it| it + 1);
        let mut leads_in = Bits::new(count)?;
        inward.for_each(|way| leads_in.insert(way));
        let ways = ways.filter(|(_, way)| number(way) < count && leads_in.contains(number(way)));
        collect(ways.map(|((_, head, _), _)| VertexId(head)))
    }
}

impl Approaches {
    /// Adds them to `split`, which has its starts.
    pub(super) fn new(
        turning: &Turning,
        ways: impl Iterator<Item = (InputArc, Way)> + Clone,
        split: &mut Split,
    ) -> Result<Self, OutOfMemory> {
        let is_split = |vertex| split.start_of(VertexId(vertex)).0 != vertex;
        let mut ways_out =
            collect(ways.clone().zip(0..).filter(|(((tail, ..), _), _)| is_split(*tail)))?;
        ways_out.sort_unstable_by_key(|&(((tail, ..), _), position)| (tail, position));

        let (mut this, mut paid) = (Self::default(), Vec::new());
        let mut automaton = Automaton::new(turning, split)?;
        for ((_, head, _), way) in ways {
            let head = automaton.take(EMPTY, way, head, &mut paid)?;
            this.heads.try_push(head.expect("no rule has just one way"))?;
        }
        let mut at = 0;
        while let Some(&state) = automaton.states.get(at) {
            let VertexId(junction) = automaton.split.approached()[at];
            let tail = (automaton.split.first_approach() + at) as u32;
            // It comes first, so that the tie rule ends a path as soon as it can.
            this.exits.try_push(Exit { arc: (tail, junction, Some(0)), position: FREE })?;
            let copied = equal_range(&ways_out, junction, |(((from, ..), _), _)| *from);
            for &(((_, head, weight), way), position) in &ways_out[copied] {
                paid.clear();
                let Some(head) = automaton.take(state, way, head, &mut paid)? else { continue };
                this.charges.try_extend(paid.iter().map(|&rule| (this.exits.len(), rule)))?;
                this.exits.try_push(Exit { arc: (tail, head, weight), position })?;
            }
            at += 1;
        }
        Ok(this)
    }
}

impl<'a> Automaton<'a> {
    fn new(turning: &Turning, split: &'a mut Split) -> Result<Self, OutOfMemory> {
        let (mut prefixes, mut longer) = (vec![Prefix::default()], HashMap::new());
        for (rule, ways) in turning.rules.iter().enumerate() {
            let mut prefix = EMPTY;
            for &way in ways {
                make_room_in(&mut longer, 1)?;
                prefixes[prefix].goes_on = true;
                prefix = *longer.entry((prefix, way)).or_insert(prefixes.len());
                prefixes.try_resize(prefixes.len().max(prefix + 1), Prefix::default())?;
            }
            match turning.penalties[rule] {
                Some(_) => prefixes[prefix].rules.try_push(rule)?,
                None => prefixes[prefix].is_banned = true,
            }
        }
        let unruled = filled(split.start_count, None)?;
        Ok(Self { prefixes, longer, split, unruled, states: Vec::new() })
    }

    /// Where a path that ends with the prefix `state` gets by a way to `head`, unless that is banned.
    /// The rules that it completes are added to `paid`.
    fn take(
        &mut self,
        state: usize,
        way: Way,
        head: u32,
        paid: &mut Vec<usize>,
    ) -> Result<Option<u32>, OutOfMemory> {
        let start = self.split.started().binary_search(&VertexId(head));
        // Most arcs are nowhere near a rule.
        if state == EMPTY && start.is_err() {
            return Ok(Some(head));
        }
        let (mut suffix, mut longest, mut last) = (Some(state), None, None);
        while let Some(prefix) = suffix {
            suffix = (prefix != EMPTY).then(|| self.prefixes[prefix].shorter);
            let Some(&next) = self.longer.get(&(prefix, way)) else { continue };
            if self.prefixes[next].is_banned {
                return Ok(None);
            }
            paid.try_extend_from_slice(&self.prefixes[next].rules)?;
            if self.prefixes[next].goes_on {
                match last.replace(next) {
                    Some(last) => self.prefixes[last].shorter = next,
                    None => longest = Some(next),
                }
            }
        }
        let is_zone = self.split.zones().binary_search(&VertexId(head)).is_ok();
        let (Ok(start), false) = (start, is_zone) else { return Ok(Some(head)) };
        let approach = match longest {
            Some(prefix) => &mut self.prefixes[prefix].approach,
            None => &mut self.unruled[start],
        };
        if approach.is_none() {
            *approach = Some((self.split.vertex_count + self.split.added()) as u32);
            self.split.joins.try_push(VertexId(head))?;
            self.states.try_push(longest.unwrap_or(EMPTY))?;
        }
        Ok(*approach)
    }
}
