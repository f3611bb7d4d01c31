//! What one dispatcher is asked about one graph. Its queries follow one another, so whatever one
//! leaves behind shows in the next.

use std::collections::HashMap;
use std::num::NonZeroUsize;

use minplus_core::VertexId;
use minplus_hal::FaultKind;

use crate::judge::Judge;
use crate::subject::Subject;
use crate::suite::Trial;
use crate::{MOST_TARGETS, Oracle, Random, WideCost};

/// A query, and how its sink behaves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    pub(crate) sources: Vec<u32>,
    pub(crate) targets: Option<Vec<u32>>,
    pub(crate) cutoff: Option<u64>,
    pub(crate) nearest: bool,
    pub(crate) shared: bool,
    pub(crate) window: Option<NonZeroUsize>,
    pub(crate) ending: Ending,
    pub(crate) only_summaries: bool,
}

/// What the sink does once it has so many rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    Never,
    BreakAt(usize),
    CancelAt(usize),
}

impl Question {
    fn new(sources: Vec<u32>) -> Self {
        Self { sources, ..Self::default() }
    }

    pub(crate) fn vertices(&self) -> (Vec<VertexId>, Option<Vec<VertexId>>) {
        let ids = |numbers: &[u32]| numbers.iter().copied().map(VertexId).collect();
        (ids(&self.sources), self.targets.as_deref().map(ids))
    }
}

pub(crate) struct Examiner<'a> {
    subject: &'a mut dyn Subject,
    trial: &'a Trial<'a>,
    oracle: Oracle,
    known: HashMap<Vec<u32>, Vec<WideCost>>,
    random: Random,
}

impl<'a> Examiner<'a> {
    pub(crate) fn examine(
        subject: &'a mut dyn Subject,
        trial: &'a Trial<'a>,
    ) -> Result<(), String> {
        let (found, right) = (subject.vertex_count(), trial.sample.vertex_count);
        if found != right {
            return Err(format!("it counts {found} vertices, not {right}"));
        }
        let (oracle, random) = (Oracle::new(trial.sample), Random::new(trial.seed));
        let mut examiner = Self { subject, trial, oracle, known: HashMap::new(), random };
        let mut questions = examiner.questions();
        examiner.random.shuffle(&mut questions);
        // The last query is a good one, whichever mishap came before it.
        questions.push(Question::new(examiner.some_vertices(2)));
        questions.iter().try_for_each(|question| {
            examiner.ask(question).map_err(|complaint| format!("{complaint}\n{question:?}"))
        })
    }

    fn questions(&mut self) -> Vec<Question> {
        let mut questions = self.trial.case.map_or_else(Vec::new, |case| {
            let (sources, targets) = case.costs.iter().map(|&(from, to, _)| (from, to)).unzip();
            let depots = case.nearest.iter().map(|(depots, _)| depots.clone());
            let mut questions: Vec<_> =
                depots.map(|depots| Question { nearest: true, ..Question::new(depots) }).collect();
            questions.extend(case.paths.iter().map(|&(source, target, _)| Question {
                targets: Some(vec![target]),
                ..Question::new(vec![source])
            }));
            let full = Question::new(sources);
            questions.extend([Question { targets: Some(targets), ..full.clone() }, full]);
            questions
        });

        let many = self.many_sources();
        questions.push(self.with_any_sink(Question::new(many)));
        questions.push(Question::new(self.some_vertices(1)));
        for round in 0..4 {
            let count = self.random.below(4);
            let sources = if round == 0 { self.many_sources() } else { self.some_vertices(count) };
            let question = Question { nearest: round == 1, ..Question::new(sources) };
            questions.push(self.with_any_options(question));
        }

        let sources =
            if self.random.one_in(2) { self.many_sources() } else { self.some_vertices(3) };
        let rows = 1 + self.random.below(sources.len());
        let endings = [Ending::BreakAt(1), Ending::BreakAt(rows), Ending::CancelAt(rows)];
        let ending = self.random.pick(&endings);
        questions.push(self.with_any_options(Question { ending, ..Question::new(sources) }));
        let cancelled =
            Question { ending: Ending::CancelAt(0), ..Question::new(self.some_vertices(2)) };
        questions.push(self.with_any_sink(cancelled));
        questions.push(self.with_unknown_vertex());
        let summed = Question { only_summaries: true, ..Question::new(self.many_sources()) };
        questions.push(self.with_any_options(summed));
        questions
    }

    /// Up to `count` vertices, repeats included.
    fn some_vertices(&mut self, count: usize) -> Vec<u32> {
        let vertex_count = self.trial.sample.vertex_count;
        let count = if vertex_count == 0 { 0 } else { count };
        (0..count).map(|_| self.random.below(vertex_count) as u32).collect()
    }

    /// Every vertex, or a number of them on or beside a multiple of a vector's lanes.
    fn many_sources(&mut self) -> Vec<u32> {
        let vertex_count = self.trial.sample.vertex_count;
        let most = self.trial.scale.most_sources().min(200_000 / vertex_count.max(1));
        if vertex_count <= most && self.random.one_in(3) {
            return (0..vertex_count as u32).collect();
        }
        let mut counts = vec![4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256, 320];
        counts.retain(|&count| count < most);
        let count = if counts.is_empty() { most } else { self.random.pick(&counts) };
        let count = (count + self.random.below(3)).saturating_sub(1);
        self.some_vertices(count)
    }

    fn with_any_sink(&mut self, question: Question) -> Question {
        let window =
            NonZeroUsize::new(self.random.pick(&[0, 0, 0, 1, 1, 2, 7, 33, 100, usize::MAX]));
        Question { window, shared: self.random.one_in(2), ..question }
    }

    fn with_any_options(&mut self, mut question: Question) -> Question {
        if self.random.one_in(2) {
            let most = MOST_TARGETS.min(2 * self.trial.sample.vertex_count);
            let count = self.random.pick(&[0, 1, 1, 2, 5, most]);
            question.targets = Some(self.some_vertices(count));
        }
        if self.random.one_in(2) {
            question.cutoff = Some(self.cutoff_for(&question.sources));
        }
        question.nearest |= self.random.one_in(8);
        self.with_any_sink(question)
    }

    /// Mostly on or beside a cost that occurs, and otherwise at the edge of a word.
    fn cutoff_for(&mut self, sources: &[u32]) -> u64 {
        let max = self.trial.max;
        let costs = self.oracle.costs(sources.get(..1).unwrap_or_default());
        let costs: Vec<u128> = costs.into_iter().flatten().collect();
        let near = if costs.is_empty() || self.random.one_in(4) {
            self.random.pick(&[0, 0xfe, 0xfffe, 0xffff_fffe, max - 1, max]).into()
        } else {
            self.random.pick(&costs)
        };
        (near + self.random.pick(&[0, 1, 1, 2])).saturating_sub(1).min(max.into()) as u64
    }

    /// The bad vertex comes last, where a dispatcher that checks as it goes is too late.
    fn with_unknown_vertex(&mut self) -> Question {
        let unknown = self.random.pick(&[self.trial.sample.vertex_count as u32, u32::MAX]);
        let (count, nearest) = (self.random.below(4), self.random.one_in(4));
        let mut question = Question { nearest, ..Question::new(self.some_vertices(count)) };
        if self.random.one_in(2) {
            question.sources.push(unknown);
        } else {
            question.targets.insert(self.some_vertices(1)).push(unknown);
        }
        self.with_any_sink(question)
    }

    fn ask(&mut self, question: &Question) -> Result<(), String> {
        let mut vertices = question.sources.iter().chain(question.targets.iter().flatten());
        let is_valid = vertices.all(|&vertex| (vertex as usize) < self.trial.sample.vertex_count);
        let rows = if is_valid { self.right_rows(question) } else { Vec::new() };
        let judge = Judge::new(question, rows, self.trial.max, self.random.word());
        let result = self.subject.ask(question, &judge);
        judge.complaint()?;
        match result {
            Ok(outcome) if is_valid => judge.conclude(outcome),
            Ok(_) => Err("an unknown vertex was not refused".into()),
            Err((FaultKind::Invalid, _)) if !is_valid => Ok(()),
            Err((kind, message)) => Err(format!("it failed with {kind:?}: {message}")),
        }
    }

    fn right_rows(&mut self, question: &Question) -> Vec<Vec<u64>> {
        let row_from = |sources: &[u32]| {
            let costs = self.known.entry(sources.to_vec());
            let costs = costs.or_insert_with(|| self.oracle.costs(sources));
            let word = |cost| Oracle::word(cost, self.trial.max, question.cutoff);
            match &question.targets {
                Some(targets) => targets.iter().map(|&to| word(costs[to as usize])).collect(),
                None => costs.iter().copied().map(word).collect(),
            }
        };
        let groups = if question.nearest {
            vec![&question.sources[..]]
        } else {
            question.sources.chunks(1).collect()
        };
        groups.into_iter().map(row_from).collect()
    }
}
