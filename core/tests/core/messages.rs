use minplus_core::{Buffer, EdgeId, Error, Flaw, Reach, VertexId};

use crate::support::{too_small, unknown, wrong_length};

#[test]
fn every_error_names_its_place_and_cause() {
    let (edge, tail, head) = (EdgeId(3), VertexId(4), VertexId(5));
    let messages = [
        (unknown(9, 2), "no vertex 9: the graph has 2"),
        (Error::UnknownEdge(edge), "no edge 3"),
        (too_small(Buffer::Queue, 8, 6), "the queue has room for 6 and needs 8"),
        (wrong_length(Buffer::Weights, 8, 6), "the weight array has 6 entries and must have 8"),
        (Error::BadOffset { position: 2 }, "offset 2 is out of place"),
        (Error::BadHead { position: 2, head }, "position 2 leads to the unknown vertex 5"),
        (Error::TooManyIds, "32-bit ids"),
        (Error::Unreachable(head), "no path leads to vertex 5"),
        (Error::Saturated(head), "vertex 5 is too large"),
        (Error::BeyondCutoff(head), "vertex 5 is not within the cutoff"),
        (Flaw::SourceNotZero(tail).into(), "the row is wrong: the cost of source 4 is not 0"),
        (
            Flaw::Improvable { edge, tail, head }.into(),
            "edge 3, from vertex 4, lowers the cost of vertex 5",
        ),
        (Flaw::Unfounded(head).into(), "no path to vertex 5 has its cost"),
        (
            Error::NearerSource { source: tail, target: head },
            "several sources, and the cost of vertex 5 is from vertex 4",
        ),
        (
            Error::NearerSource { source: head, target: head },
            "vertex 5 has cost 0, so it is another",
        ),
        (too_small(Buffer::Frontier, 8, 6), "the frontier is full at 6: it needs more room"),
        (Error::MapChanged, "not the map that was planned on"),
        (
            Error::UnknownCell { x: 9, y: 1, width: 4, height: 2 },
            "no cell (9, 1): the grid is 4 by 2",
        ),
        (Flaw::Unsettled.into(), "costs still fall"),
    ];
    for (error, words) in messages {
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn only_an_exact_cost_shows_as_a_number() {
    let reaches = [Reach::Exact(7u16), Reach::Saturated, Reach::Unreachable, Reach::BeyondCutoff];
    let shown = reaches.map(|reach| format!("{reach:>10}"));
    assert_eq!(shown, ["         7", " saturated", "unreachable", "not within the cutoff"]);
}
