//! A sink that holds a dispatcher to every promise of the hand-over.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard};

use minplus_core::Summary;
use minplus_hal::Outcome;

use crate::Random;
use crate::questions::{Ending, Question};
use crate::subject::WideBlock;

pub(crate) struct Judge {
    pub(crate) window: Option<NonZeroUsize>,
    pub(crate) only_summaries: bool,
    /// The right words of each row.
    rows: Vec<Vec<u64>>,
    max: u64,
    cutoff: Option<u64>,
    shared: bool,
    ending: Ending,
    seed: u64,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    offered: Vec<bool>,
    accepted: Vec<bool>,
    accepted_count: usize,
    /// Every row before this one has been accepted.
    first_missing: usize,
    broke: bool,
    complaint: Option<String>,
}

#[derive(Clone, Copy)]
enum Reading {
    Row,
    Summary,
    Reached,
}

impl Judge {
    pub(crate) fn new(question: &Question, rows: Vec<Vec<u64>>, max: u64, seed: u64) -> Self {
        let none = vec![false; rows.len()];
        let record = Record { offered: none.clone(), accepted: none, ..Record::default() };
        let &Question { window, cutoff, shared, ending, only_summaries, .. } = question;
        let record = Mutex::new(record);
        Self { window, only_summaries, rows, max, cutoff, shared, ending, seed, record }
    }

    pub(crate) fn examine(&self, block: &mut dyn WideBlock) -> ControlFlow<()> {
        let indices = block.indices();
        let verdict = self.admit(&indices).and_then(|()| self.read(block, &indices));

        let mut record = self.record();
        if let Err(complaint) = verdict {
            record.complaint.get_or_insert(complaint);
            return ControlFlow::Break(());
        }
        indices.iter().for_each(|&index| record.accepted[index] = true);
        record.accepted_count += indices.len();
        while record.accepted.get(record.first_missing) == Some(&true) {
            record.first_missing += 1;
        }
        // It breaks only once, since one `Break` must be enough.
        if matches!(self.ending, Ending::BreakAt(rows) if record.accepted_count >= rows)
            && !std::mem::replace(&mut record.broke, true)
        {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    pub(crate) fn has_given_up(&self) -> bool {
        matches!(self.ending, Ending::CancelAt(rows) if self.record().accepted_count >= rows)
    }

    /// The first complaint about a block.
    pub(crate) fn complaint(&self) -> Result<(), String> {
        self.record().complaint.take().map_or(Ok(()), Err)
    }

    /// Whether `outcome` tells the truth.
    pub(crate) fn conclude(&self, outcome: Outcome) -> Result<(), String> {
        let may_cancel = self.has_given_up();
        let record = self.record();
        let must_cancel =
            record.broke || (self.ending == Ending::CancelAt(0) && !self.rows.is_empty());
        match outcome {
            Outcome::Complete if must_cancel => Err("it is complete, though cancelled".into()),
            Outcome::Complete if record.first_missing < self.rows.len() => {
                Err(format!("row {} never came", record.first_missing))
            }
            Outcome::Cancelled if !must_cancel && !may_cancel => {
                Err("it is cancelled, though nothing asked for that".into())
            }
            _ => Ok(()),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().expect("nothing panics with the lock held")
    }

    /// Checks that these rows may come now.
    fn admit(&self, indices: &[usize]) -> Result<(), String> {
        let mut record = self.record();
        if record.broke && !self.shared {
            return Err("a block came after a break".into());
        }
        if !indices.is_sorted() {
            return Err(format!("the indices of a block do not rise: {indices:?}"));
        }
        let mut awaited = record.first_missing;
        for (at, &index) in indices.iter().enumerate() {
            match record.offered.get_mut(index) {
                None => return Err(format!("row {index} was not asked for")),
                Some(true) => return Err(format!("row {index} came twice")),
                Some(offered) => *offered = true,
            }
            while record.accepted[awaited] || indices[..at].binary_search(&awaited).is_ok() {
                awaited += 1;
            }
            if self.window.is_some_and(|window| index - awaited >= window.get()) {
                return Err(format!("row {index} came before row {awaited}, outside the window"));
            }
        }
        Ok(())
    }

    /// Reads the block in one way or in several, in order or not, since a block may lay its rows
    /// out lazily and keep them between calls.
    fn read(&self, block: &mut dyn WideBlock, indices: &[usize]) -> Result<(), String> {
        use Reading::{Reached, Row, Summary};
        let mut random = Random::new(self.seed ^ indices.first().map_or(0, |&first| first as u64));
        let ways: &[Reading] = random.pick(&[
            &[Row][..],
            &[Summary],
            &[Reached],
            &[Summary, Reached],
            &[Row, Summary, Reached],
            &[Summary, Reached, Row, Row],
        ]);
        let ways = if self.only_summaries { &[Summary] } else { ways };
        let mut reads: Vec<_> =
            (0..indices.len()).flat_map(|at| ways.iter().map(move |&way| (at, way))).collect();
        if random.one_in(2) {
            random.shuffle(&mut reads);
        }
        let pieces_before = random.below(2 * reads.len().max(1));
        reads.into_iter().enumerate().try_for_each(|(turn, (at, way))| {
            if turn == pieces_before && !self.only_summaries {
                self.compare_pieces(block, indices)?;
            }
            let index = indices[at];
            self.compare(block, at, way, &self.rows[index])
                .map_err(|difference| format!("row {index}: {difference}"))
        })
    }

    fn compare(
        &self,
        block: &mut dyn WideBlock,
        at: usize,
        way: Reading,
        right: &[u64],
    ) -> Result<(), String> {
        match way {
            Reading::Row => {
                let (words, cutoff) = block.row(at);
                same("the cutoff", &[cutoff], &[self.cutoff])?;
                same("the costs", &words, right)
            }
            Reading::Summary => same("the summary", &[block.summary(at)], &[self.summary(right)]),
            Reading::Reached => {
                let reached =
                    right.iter().copied().enumerate().filter(|&(_, word)| word != self.max);
                same("the reached columns", &block.reached(at), &reached.collect::<Vec<_>>())
            }
        }
    }

    fn compare_pieces(&self, block: &mut dyn WideBlock, indices: &[usize]) -> Result<(), String> {
        let (mut pieces, mut rows) = (block.pieces(), vec![Vec::new(); indices.len()]);
        pieces.sort_unstable();
        for (at, column, words) in pieces {
            let row = rows.get_mut(at).filter(|row| row.len() == column);
            row.ok_or(format!("the pieces of a block do not join at {at}, {column}"))?
                .extend(words);
        }
        let mut rows = rows.iter().zip(indices);
        rows.try_for_each(|(row, &at)| same(&format!("row {at}: the pieces"), row, &self.rows[at]))
    }

    fn summary(&self, words: &[u64]) -> Summary {
        let exact = words.iter().copied().filter(|&word| word < self.max - 1);
        let mut summary = Summary::default();
        summary.reached = exact.clone().count();
        summary.total = exact.clone().map(u128::from).sum();
        summary.farthest = exact.max().unwrap_or(0);
        summary.saturated = words.iter().filter(|&&word| word == self.max - 1).count();
        summary
    }
}

/// Names the first difference, since a whole row is too long to read.
pub(crate) fn same<T: PartialEq + std::fmt::Debug>(
    what: &str,
    found: &[T],
    right: &[T],
) -> Result<(), String> {
    if found == right {
        return Ok(());
    }
    let at = found.iter().zip(right).take_while(|(found, right)| found == right).count();
    Err(format!("{what}, at {at}: found {:?}, expected {:?}", found.get(at), right.get(at)))
}
