//! A dispatcher that is right but for one planted fault.

use minplus_conformance::{Backend, Oracle, Sample, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Error, Graph, Row, Summary, Weight};
use minplus_hal::{Block, Dispatcher, Outcome, Query, SharedSink, Sink};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Plant {
    Nothing,
    WeightReadAtHead,
    LastEdgeLost,
    ZeroWeightsDropped,
    SumsWrap,
    SaturatedIsUnreachable,
    CutoffIsExclusive,
    RowForgetsCutoff,
    TargetsAreSorted,
    NearestUsesOneSource,
    LaneLeftOver,
    PartialBatchLost,
    BatchRepeated,
    WindowIgnored,
    BreakIgnored,
    CancellationIgnored,
    BrokenByAnError,
    TargetsUnchecked,
    SummaryCountsSaturated,
    ReachedSkipsSaturated,
    RowsOnlyInOrder,
    LastPieceLost,
    SharedDoesNothing,
}

/// Each fault, and what the suite must say of it.
const PLANTS: [(Plant, &str); 22] = [
    (Plant::WeightReadAtHead, "found"),
    (Plant::LastEdgeLost, "found"),
    (Plant::ZeroWeightsDropped, "found"),
    (Plant::SumsWrap, "found"),
    (Plant::SaturatedIsUnreachable, "found"),
    (Plant::CutoffIsExclusive, "found"),
    (Plant::RowForgetsCutoff, "the cutoff"),
    (Plant::TargetsAreSorted, "found"),
    (Plant::NearestUsesOneSource, "found"),
    (Plant::LaneLeftOver, "found"),
    (Plant::PartialBatchLost, "never came"),
    (Plant::BatchRepeated, "came twice"),
    (Plant::WindowIgnored, "outside the window"),
    (Plant::BreakIgnored, "Break"),
    (Plant::CancellationIgnored, "though cancelled"),
    (Plant::BrokenByAnError, "it failed"),
    (Plant::TargetsUnchecked, "Question"),
    (Plant::SummaryCountsSaturated, "the summary"),
    (Plant::ReachedSkipsSaturated, "the reached columns"),
    (Plant::RowsOnlyInOrder, "the costs"),
    (Plant::LastPieceLost, "the pieces"),
    (Plant::SharedDoesNothing, "shared: true"),
];

const LANES: usize = 8;

#[test]
fn passes_with_no_fault() {
    Suite::new(Scale::Small).run::<u16>(&Plant::Nothing);
}

#[test]
fn even_the_smallest_scale_finds_every_fault() {
    for (plant, words) in PLANTS {
        let failure = Suite::new(Scale::Small).check::<u16>(&plant).err();
        let message = failure.unwrap_or_else(|| panic!("{plant:?} passed")).to_string();
        assert!(message.contains(words), "{plant:?}: {message}");
    }
}

impl Backend<u16> for Plant {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, u16>) -> Verdict {
        let mut edges: Vec<(u32, u32, u64)> =
            graph.edges().map(|edge| (edge.tail.0, edge.head.0, edge.weight.into())).collect();
        match self {
            Self::WeightReadAtHead => edges.iter_mut().for_each(|(_, head, weight)| {
                *weight = graph.weights().get(*head as usize).map_or(*weight, |&at| at.into());
            }),
            Self::LastEdgeLost => drop(edges.pop()),
            Self::ZeroWeightsDropped => edges.retain(|&(.., weight)| weight != 0),
            _ => {}
        }
        let vertex_count = graph.vertex_count();
        let oracle = Oracle::new(&Sample { vertex_count, edges });
        test.run(Faulty { plant: *self, oracle, vertex_count, has_failed: false })
    }
}

struct Faulty {
    plant: Plant,
    oracle: Oracle,
    vertex_count: usize,
    has_failed: bool,
}

impl Faulty {
    fn row(&self, query: &Query<'_, u16>, index: usize) -> Vec<u16> {
        let mut sources: Vec<_> = query.sources_of(index).iter().map(|source| source.0).collect();
        let mut targets = query.targets.map(<[_]>::to_vec);
        match self.plant {
            Plant::NearestUsesOneSource => sources.truncate(1),
            Plant::LaneLeftOver if index >= 2 * LANES => {
                sources.push(query.sources[index - LANES].0)
            }
            Plant::TargetsAreSorted => targets.iter_mut().for_each(|targets| targets.sort()),
            _ => {}
        }
        let word = |cost: Option<u128>| {
            let cost =
                if self.plant == Plant::SumsWrap { cost.map(|sum| sum % 65_536) } else { cost };
            let word = Oracle::word(cost, 65_535, query.cutoff.map(Into::into)) as u16;
            match self.plant {
                Plant::SaturatedIsUnreachable if word == u16::SATURATED => u16::UNREACHABLE,
                Plant::CutoffIsExclusive if Some(word) == query.cutoff => u16::UNREACHABLE,
                _ => word,
            }
        };
        let full: Vec<_> = self.oracle.costs(&sources).into_iter().map(word).collect();
        let Some(targets) = targets else { return full };
        targets.iter().filter_map(|target| full.get(target.index()).copied()).collect()
    }
}

impl Dispatcher<u16> for Faulty {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, u16>,
        sink: &mut dyn Sink<u16>,
    ) -> Result<Outcome, Error> {
        let plant = self.plant;
        if self.has_failed && plant == Plant::BrokenByAnError {
            return Err(Error::TooManyIds);
        }
        let checked =
            if plant == Plant::TargetsUnchecked { &Query::new(query.sources) } else { query };
        checked.check(self.vertex_count).inspect_err(|_| self.has_failed = true)?;

        let count = query.row_count();
        let mut firsts: Vec<_> = (0..count).step_by(LANES).collect();
        if sink.window().is_none() || plant == Plant::WindowIgnored {
            firsts.reverse();
        }
        match plant {
            Plant::PartialBatchLost => firsts.retain(|&first| first < LANES || first + 1 < count),
            Plant::BatchRepeated => firsts.extend(firsts.get(1).copied()),
            _ => {}
        }
        for first in firsts {
            if sink.is_cancelled() && plant != Plant::CancellationIgnored {
                return Ok(Outcome::Cancelled);
            }
            let rows = (first..count.min(first + LANES)).map(|index| self.row(query, index));
            let cutoff = query.cutoff.filter(|_| plant != Plant::RowForgetsCutoff);
            let mut batch = Batch { plant, first, rows: rows.collect(), cutoff, laid_out: 0 };
            if sink.accept(&mut batch).is_break() && plant != Plant::BreakIgnored {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }

    fn dispatch_shared(
        &mut self,
        query: &Query<'_, u16>,
        mut sink: &dyn SharedSink<u16>,
    ) -> Result<Outcome, Error> {
        if self.plant == Plant::SharedDoesNothing {
            return Ok(Outcome::Complete);
        }
        self.dispatch(query, &mut sink)
    }
}

struct Batch {
    plant: Plant,
    first: usize,
    rows: Vec<Vec<u16>>,
    cutoff: Option<u16>,
    laid_out: usize,
}

impl Block<u16> for Batch {
    fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn index(&self, at: usize) -> usize {
        self.first + at
    }

    fn row(&mut self, at: usize) -> Row<'_, u16> {
        self.laid_out =
            if self.plant == Plant::RowsOnlyInOrder { self.laid_out.max(at) } else { at };
        Row::new(&self.rows[self.laid_out], self.cutoff)
    }

    fn summary(&mut self, at: usize) -> Summary {
        let mut summary = Row::new(&self.rows[at], self.cutoff).summary();
        if self.plant == Plant::SummaryCountsSaturated {
            summary.reached += summary.saturated;
        }
        summary
    }

    fn for_each_reached(&mut self, at: usize, visit: &mut dyn FnMut(usize, u16)) {
        let skips = self.plant == Plant::ReachedSkipsSaturated;
        let limit = if skips { u16::SATURATED } else { u16::UNREACHABLE };
        let words = self.rows[at].iter().copied().enumerate();
        words.filter(|&(_, word)| word < limit).for_each(|(column, word)| visit(column, word));
    }

    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, &[u16])) {
        for (at, row) in self.rows.iter().enumerate().rev() {
            let (first, last) = row.split_at(row.len() / 2);
            if self.plant != Plant::LastPieceLost {
                visit(at, first.len(), last);
            }
            visit(at, 0, first);
        }
    }
}
