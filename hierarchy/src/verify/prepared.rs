//! The hierarchy that hosts climb, as records. The builder's code suggests their vias, which the
//! checker does not trust.

use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, collect, filled, with_capacity, zeroed};

use super::{Arc, DOWN, Record, UP, Via};
use crate::compact::{Map, arcs};
use crate::metric::{AnyMetric, Metric, Word};
use crate::{Index, Team};

/// Every arc of the index's hierarchy, which is made if need be, unless the graph has none. `ids` are
/// by slot.
///
/// # Errors
/// If memory runs out, or the work is cancelled.
pub fn records_of_index(
    index: &Index,
    graph: AnyArcs<'_>,
    ids: &[u32],
    team: Team<'_>,
) -> Result<Option<Vec<Record>>, Halt> {
    index.order_and_customize(graph, team)?;
    let records = index.metric().map(|metric| match metric {
        AnyMetric::Narrow(metric) => records_of(metric, graph, ids, team),
        AnyMetric::Wide(metric) => records_of(metric, graph, ids, team),
    });
    records.transpose()
}

fn records_of<C: Word>(
    metric: &Metric<C>,
    graph: AnyArcs<'_>,
    ids: &[u32],
    team: Team<'_>,
) -> Result<Vec<Record>, Halt> {
    let topology = &*metric.topology;
    // With slots for ids, free edges are vias like any other.
    let slots = collect(0..ids.len() as u32)?;
    let has_path = collect(metric.weights.iter().map(|ways| ways.map(|weight| weight < C::FAR)))?;
    let chosen =
        arcs::Chosen::new(Map::new(graph, &slots, ids.len(), &[]), metric, &has_path, team)?;
    let mut vertices = zeroed::<u32>(topology.ranks.len())?;
    topology.ranks.iter().zip(0..).for_each(|(&rank, vertex)| vertices[rank as usize] = vertex);

    let mut records = filled(vertices.len(), Record::default())?;
    for (node, &vertex) in topology.nodes.iter().zip(&vertices) {
        let record = &mut records[vertex as usize];
        record.parent = vertices.get(node.parent as usize).copied();
        for way in [UP, DOWN] {
            record.arcs[way] = with_capacity(node.arcs().len())?;
            record.arcs[way].try_extend(node.arcs().map(|arc| Arc {
                ancestor: vertices[topology.heads[arc] as usize],
                cost: metric.weights[arc][way].widen(),
                via: match chosen.vias[arc][way] {
                    Some(arcs::Via::Edge(slot)) => Via::Edge(ids[slot as usize]),
                    Some(arcs::Via::Middle(rank)) => Via::Middle(vertices[rank as usize]),
                    None => Via::Nothing,
                },
            }))?;
        }
    }
    Ok(records)
}
