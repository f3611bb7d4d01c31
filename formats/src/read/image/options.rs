//! The reading options on an image. Each gives what it would give on the file, or is refused.

use minplus_host::memory;

use crate::decimal::Decimal;
use crate::edge_list::{Heading, Weights};
use crate::error::{Quoted, Result, counted, fault};
use crate::read::table::Layout;
use crate::read::weights::Unscaled;
use crate::{Column, EdgeList, Notice, NoticeKind, ReadOptions, Scale};

const PREPARE_AGAIN: &str = "give it when the file is prepared";

/// Refuses the options that speak of a file's layout.
pub(super) fn check(options: &ReadOptions) -> Result<()> {
    let flags = [
        ("--format", options.format.is_some()),
        ("--source-column", options.source_column.is_some()),
        ("--target-column", options.target_column.is_some()),
        ("--reverse-weight-column", options.reverse_weight_column.is_some()),
        ("--direction-column", options.direction_column.is_some()),
    ];
    let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
    Err(fault!(Columns, "this is an image, to which {flag} does not apply; {PREPARE_AGAIN}"))
}

pub(super) fn apply(mut edges: EdgeList, options: &ReadOptions) -> Result<EdgeList> {
    if options.unweighted {
        let ones = Weights::U32(memory::filled(edges.position_count(), 1)?);
        edges = edges.weighed_by(&Column::finite(ones, Scale::default()))?;
        (edges.attributes.is_weighted, edges.attributes.weights) = (false, Heading::default());
    } else if let Some(given) = &options.weight_column
        && let Some(at) = find_column(&edges, given)?
    {
        let column = edges.attributes.columns[at].clone();
        edges = edges.weighed_by(&column)?;
        edges.notices.extend(rounding_notice(&column));
        (edges.attributes.is_weighted, edges.attributes.weights) = (true, column.heading);
    }
    if let Some(decimals) = options.decimals {
        round(&mut edges, Scale::new(decimals)?)?;
    }
    let (flag, what) = match options.directed {
        Some(true) if edges.by_position().any(|edge| edge.has_way_back) => {
            ("--directed", "edges that go both ways")
        }
        Some(false) if !edges.ways_back.is_empty() || !edges.closed.halves.is_empty() => {
            ("--undirected", "ways back with weights of their own")
        }
        Some(false) => return Ok(edges.undirected()),
        _ => return Ok(edges),
    };
    Err(fault!(Columns, "the image has {what}, which {flag} contradicts; {PREPARE_AGAIN}"))
}

/// The position among the other columns of the one that the user means, or `None` for the one that
/// the weights come from already.
fn find_column(edges: &EdgeList, given: &str) -> Result<Option<usize>> {
    let weights = &edges.attributes.weights;
    let headings = [weights].into_iter().chain(edges.columns().iter().map(|it| &it.heading));
    let kept = headings.clone().filter_map(|heading| Some((heading.index?, &heading.name)));
    let width = kept.clone().map(|(index, _)| index + 1).max().unwrap_or(0);
    let mut header = vec![String::new(); width];
    for (index, name) in kept.clone() {
        header[index] = memory::owned(name.as_deref().unwrap_or_default())?;
    }
    let layout = Layout { header: Some(header), width, ..Layout::default() };
    if let Ok(found) = layout.find(given)
        && let Some(at) = headings.clone().position(|heading| heading.index == Some(found))
    {
        return Ok(at.checked_sub(1));
    }
    let mut kept = Vec::from_iter(kept.map(|(index, _)| index));
    kept.sort_unstable();
    let kept = if kept.is_empty() { "none".into() } else { layout.describe(&kept) };
    Err(fault!(
        Columns,
        "the image has no one column {}; it keeps those in which every cell can be a weight: {kept}",
        Quoted(given)
    ))
}

fn rounding_notice(column: &Column) -> Option<Notice> {
    (column.scale.rounding() > 0.0).then(|| {
        let places = counted(column.scale.decimals().into(), "decimal");
        let message = format!("weights are rounded to {places}, so that every cost fits 64 bits");
        Notice::new(NoticeKind::Rounded, message)
    })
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
