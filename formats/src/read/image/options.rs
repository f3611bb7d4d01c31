//! The reading options on an image. Each gives what it would give on the file, says in a notice
//! how it differs, or is refused.

use crate::error::{Result, fault};
use crate::read::reweigh::{self, PREPARE_AGAIN};
use crate::{EdgeList, ReadOptions};

/// Refuses the options that speak of a file's layout.
pub(super) fn check(options: &ReadOptions) -> Result<()> {
    let flags = [
        ("--format", options.format.is_some()),
        ("--profile", options.profile.is_some()),
        ("--source-column", options.source_column.is_some()),
        ("--target-column", options.target_column.is_some()),
        ("--reverse-weight-column", options.reverse_weight_column.is_some()),
        ("--direction-column", options.direction_column.is_some()),
    ];
    let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
    Err(fault!(Columns, "this is an image, to which {flag} does not apply; {PREPARE_AGAIN}"))
}

pub(super) fn apply(edges: EdgeList, options: &ReadOptions) -> Result<EdgeList> {
    let edges = reweigh::apply(edges, options)?;
    let (flag, what) = match options.directed {
        Some(true) if edges.by_position().any(|edge| edge.has_way_back) => {
            ("--directed", "edges that go both ways")
        }
        Some(false) if !edges.ways_back.is_empty() || !edges.closed.halves.is_empty() => {
            ("--undirected", "ways back with weights of their own")
        }
        Some(false) if edges.attributes.turns.is_some() => ("--undirected", "turn rules"),
        Some(false) => return Ok(edges.undirected()),
        _ => return Ok(edges),
    };
    Err(fault!(Columns, "the image has {what}, which {flag} contradicts; {PREPARE_AGAIN}"))
}
