//! The depth-first walk over a row's tight edges that the tie rule is stated by.
//!
//! It is the core's `Tree` with no conditional jumps, which on roads go either way as often and would
//! take most of the time. A step then waits only for memory, so several rows' walks run in turns.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, filled, with_capacity, zeroed};
use minplus_host::with_arcs;

use crate::solver::graph::SplitGraph;
use crate::solver::shape::FREE;
use crate::{Cost, VertexId, Weight};

/// More walks than this gain nothing, as they no longer fit one core's cache.
pub(super) const AT_ONCE: usize = 4;

/// No link has this index.
const NONE: u32 = 0;

/// Which of the tight edges into a vertex a walk keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// The first that it takes, which gives the tree of the tie rule.
    First,
    /// All but self-loops. There must be no other cycle of zero cost.
    All,
}

/// The graph's slots, and one more that leads from an added *root* to any source.
pub(super) struct Edges {
    pub graph: Arc<SplitGraph>,
    tails: Vec<u32>,
}

/// An edge of a path, or in the root's slot the start of one.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub slot: usize,
    pub parent: usize,
    pub child: usize,
}

/// One row's tight edges, as *links*, and the memory to walk them.
#[derive(Default)]
pub(super) struct Walk {
    /// By link. Those of one parent are consecutive.
    slots: Vec<u32>,
    links: Vec<Link>,
    /// By vertex, and last the root.
    nodes: Vec<Node>,
    /// The links that are to be taken on the way back.
    stack: Vec<u32>,
    /// The links that were kept, in the order taken.
    order: Vec<u32>,
    place: Place,
}

#[derive(Clone, Copy, Default)]
struct Link {
    child: u32,
    /// The next link of the same parent.
    sibling: u32,
}

#[derive(Clone, Copy)]
struct Node {
    first_link: u32,
    /// The walk goes on from here when a link arrives and finds this at 0. Each takes one off.
    waits: u32,
}

#[derive(Clone, Copy, Default)]
struct Place {
    next_link: u32,
    depth: usize,
    kept: usize,
}

impl Edges {
    pub fn new(graph: Arc<SplitGraph>) -> Result<Self, OutOfMemory> {
        let arcs = graph.arcs().shape();
        let mut tails = with_capacity(arcs.heads.len() + 1)?;
        for tail in 0..arcs.starts.len() {
            tails.resize(arcs.slots(tail).end, tail as u32);
        }
        tails.push(arcs.starts.len() as u32);
        Ok(Self { graph, tails })
    }

    pub fn root(&self) -> usize {
        self.graph.vertex_count()
    }

    /// The id of the user's edge in a slot, or [`FREE`].
    #[inline]
    pub fn id_in(&self, slot: usize) -> u32 {
        self.graph.ids().get(slot).copied().unwrap_or(FREE)
    }

    /// Writes the tight ones among `slots` to the start of `tight`, which has one place to spare,
    /// and counts them.
    #[inline]
    fn list_tight<W: Weight>(
        &self,
        arcs: Arcs<'_, W>,
        slots: Range<usize>,
        costs: &[u64],
        tight: &mut [u32],
    ) -> usize {
        let ends = self.tails[slots.clone()].iter().zip(&arcs.heads[slots.clone()]);
        let mut count = 0;
        for (slot, ((&tail, &head), &weight)) in slots.clone().zip(ends.zip(&arcs.weights[slots])) {
            let cost = costs[tail as usize].saturating_add(weight.into());
            tight[count] = slot as u32;
            count += usize::from((cost == costs[head as usize]) & (cost < u64::SATURATED));
        }
        count
    }
}

impl Walk {
    /// Gets ready to walk a full row from `sources`. If its vertices with a cost are listed as
    /// `reached`, that takes no pass over the graph.
    pub fn begin(
        &mut self,
        edges: &Edges,
        costs: &[u64],
        reached: Option<&[u32]>,
        sources: &[VertexId],
        keep: Keep,
    ) -> Result<(), OutOfMemory> {
        let (graph, root, root_slot) = (&*edges.graph, edges.root(), edges.tails.len() - 1);
        let fresh = Node { first_link: NONE, waits: if keep == Keep::All { u32::MAX } else { 0 } };
        if self.nodes.is_empty() {
            self.slots = zeroed(1 + root_slot + 2 * sources.len().max(1))?;
            (self.stack, self.nodes) = (zeroed(root + 3)?, filled(root + 1, fresh)?);
        }
        let (mut end, tight) = (1, &mut self.slots);
        with_arcs!(graph.arcs(), arcs => match reached {
            Some(reached) => for &vertex in reached {
                end += edges.list_tight(arcs, arcs.slots(vertex as usize), costs, &mut tight[end..]);
                self.nodes[vertex as usize] = fresh;
            },
            None => {
                end += edges.list_tight(arcs, 0..root_slot, costs, &mut tight[end..]);
                self.nodes.fill(fresh);
            }
        });

        // A zone's end comes before its start, so that no path leads from one to the other.
        let starts = sources.iter().flat_map(|&source| {
            let start = graph.zones().start_of(source);
            std::iter::once(source.0).chain((start != source).then_some(start.0))
        });
        let link_count = end + starts.clone().count();
        if self.links.len() < link_count {
            self.order.try_resize(link_count, NONE)?;
            self.links.try_resize(link_count, Link::default())?;
        }
        self.slots[end..link_count].fill(root_slot as u32);
        let heads = graph.arcs().heads;
        let ends = self.slots[1..end]
            .iter()
            .map(|&slot| (edges.tails[slot as usize], heads[slot as usize]));
        let (links, nodes) = (&mut self.links[..link_count], &mut self.nodes[..]);
        self.place = Place { next_link: NONE, depth: 1, kept: 0 };
        if link_count > end {
            chain(links, nodes, starts.map(|start| (root as u32, start)), keep);
            self.place.next_link = end as u32;
        }
        chain(&mut links[..end], nodes, ends, keep);
        Ok(())
    }

    /// The edges that were kept, each before any out of its child.
    #[inline]
    pub fn branches<'a>(&'a self, edges: &'a Edges) -> impl DoubleEndedIterator<Item = Branch> {
        let (slots, links, tails) = (&self.slots[..], &self.links[..], &edges.tails[..]);
        self.order[..self.place.kept].iter().map(move |&link| {
            let (slot, child) =
                (slots[link as usize] as usize, links[link as usize].child as usize);
            Branch { slot, parent: tails[slot] as usize, child }
        })
    }
}

/// Makes the last of `links` from their parents and children.
#[inline]
fn chain(
    links: &mut [Link],
    nodes: &mut [Node],
    ends: impl DoubleEndedIterator<Item = (u32, u32)>,
    keep: Keep,
) {
    let (mut last_parent, mut last_link) = (u32::MAX, NONE);
    for ((at, link), (parent, child)) in links.iter_mut().enumerate().rev().zip(ends.rev()) {
        if keep == Keep::All {
            if parent == child {
                continue;
            }
            nodes[child as usize].waits = nodes[child as usize].waits.wrapping_add(1);
        }
        *link =
            Link { child, sibling: select_unpredictable(parent == last_parent, last_link, NONE) };
        (last_parent, last_link) = (parent, at as u32);
        nodes[parent as usize].first_link = last_link;
    }
}

/// Takes each walk to its end.
pub(super) fn run(walks: &mut [Walk], keep: Keep) {
    let keeps_all = keep == Keep::All;
    if let Ok(all) = <&mut [Walk; AT_ONCE]>::try_from(&mut *walks) {
        in_turns(all, keeps_all);
    }
    for walk in walks {
        in_turns(std::array::from_mut(walk), keeps_all);
    }
}

/// Goes on until one of them ends.
fn in_turns<const N: usize>(walks: &mut [Walk; N], keeps_all: bool) {
    let mut places = walks.each_ref().map(|walk| walk.place);
    let mut arrays = walks.each_mut().map(|Walk { links, nodes, stack, order, .. }| {
        (&links[..], &mut nodes[..], &mut stack[..], &mut order[..])
    });
    while places.iter().all(|place| place.next_link != NONE) {
        for (place, (links, nodes, stack, order)) in places.iter_mut().zip(&mut arrays) {
            let Link { child, sibling } = links[place.next_link as usize];
            let node = &mut nodes[child as usize];
            let enters = node.waits == 0;
            node.waits = node.waits.wrapping_sub(1);
            order[place.kept] = place.next_link;
            place.kept += usize::from(enters | keeps_all);

            stack[place.depth] = sibling;
            place.depth += usize::from(sibling != NONE);
            let goes_down = enters & (node.first_link != NONE);
            place.next_link =
                select_unpredictable(goes_down, node.first_link, stack[place.depth - 1]);
            place.depth -= usize::from(!goes_down);
        }
    }
    walks.iter_mut().zip(places).for_each(|(walk, place)| walk.place = place);
}
