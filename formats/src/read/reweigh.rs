//! The options that choose and round weights, for a list that comes with its columns: that of an
//! image or a map.

use minplus_host::memory;

use super::kept::rounding_notice;
use super::weights::Unscaled;
use crate::decimal::Decimal;
use crate::edge_list::Weights;
use crate::error::{Quoted, Result, counted, fault};
use crate::{Column, EdgeList, Notice, NoticeKind, ReadOptions, Scale};

pub(super) const PREPARE_AGAIN: &str = "give it when the file is prepared";

pub(super) fn apply(mut edges: EdgeList, options: &ReadOptions) -> Result<EdgeList> {
    if options.unweighted {
        let ones = Weights::U32(memory::filled(edges.edge_count(), 1)?);
        edges = reweigh(edges, &Column::finite(ones, Scale::default()))?;
        edges.attributes.is_weighted = false;
    } else if let Some(given) = &options.weight_column
        && let Some(column) = edges.column(given)?.cloned()
    {
        edges = reweigh(edges, &column)?;
        edges.notices.extend(rounding_notice(&column, "weights"));
        edges.attributes.is_weighted = true;
    }
    if let Some(decimals) = options.decimals {
        round(&mut edges, Scale::new(decimals)?)?;
    }
    Ok(edges)
}

/// Takes the weights from `column`. The old ones become one of the other columns, if each edge has
/// but one. What is lost of the way that the file was read is told in notices.
fn reweigh(mut edges: EdgeList, column: &Column) -> Result<EdgeList> {
    let (mut evened, mut opened) = (Changes::default(), Changes::default());
    for (at, (edge, number)) in edges.by_position().zip(column.iter()).enumerate() {
        evened.note(at, edge.has_way_back && edge.reverse_weight != edge.weight);
        opened.note(at, number.is_some() && edge.weight.or(edge.reverse_weight).is_none());
    }
    let columns = edges.all_columns()?;
    edges.attributes.weights = column.heading.clone();
    edges.notices.extend(evened.notice(
        "had a weight for each way, and both ways now take the new one",
        "to keep them apart, prepare the file again with other columns",
    ));
    edges.notices.extend(opened.notice(
        "will be open with the new weights, though closed in the image",
        "--close keeps an edge shut",
    ));
    edges.with_columns(columns)?.weighed_by(column)
}

/// The edges that new weights change in some way.
#[derive(Default)]
struct Changes {
    count: u64,
    first: Option<usize>,
}

impl Changes {
    fn note(&mut self, at: usize, is_changed: bool) {
        self.count += u64::from(is_changed);
        self.first = self.first.or(is_changed.then_some(at));
    }

    fn notice(&self, change: &str, advice: &str) -> Option<Notice> {
        let first = self.first? + 1;
        let others = match self.count - 1 {
            0 => String::new(),
            others => format!(" and {}", counted(others, "other")),
        };
        Some(Notice::new(NoticeKind::Columns, format!("edge {first}{others} {change}; {advice}")))
    }
}

fn round(edges: &mut EdgeList, wanted: Scale) -> Result<()> {
    // To round twice can give another result than to round once.
    let is_exact = edges.scale.rounding() == 0.0
        && edges.scale.binary_unit().is_none()
        && edges.weights().all(|weight| weight < u64::MAX);
    if !is_exact && edges.scale == wanted {
        return Ok(());
    } else if !is_exact {
        let cause = "the image's weights are not the exact decimals that --decimals needs";
        return Err(fault!(Number, "{cause}; {PREPARE_AGAIN}"));
    }
    let exponent = -i64::from(edges.scale.decimals());
    let weights = edges.weights().map(|units| (units, Decimal::exact(units, exponent)));
    if let Some((units, _)) = weights.clone().find(|(_, weight)| !weight.fits(wanted.decimals())) {
        let weight = edges.scale.format(units);
        let error = fault!(Number, "the weight {} does not fit 64 bits", Quoted(&weight));
        return Err(error.with_hint("ask for fewer --decimals"));
    }
    let digits = memory::collect(weights.clone().map(|(_, weight)| weight.digits))?;
    let tags = memory::collect(weights.map(|(_, weight)| weight.tag))?;
    let mut unscaled = Unscaled::default();
    unscaled.append(&digits, &tags)?;
    let (weights, scale) = unscaled.scale(Some(wanted), edges.ids.len(), &mut edges.notices)?;
    (edges.weights, edges.scale) = (weights.into(), scale);
    Ok(())
}
