//! Each method puts one request to the core, and writes it and the answer as two Lisp forms.

use std::fmt::{self, Display, Write};
use std::time::{Duration, Instant};

use minplus_core::{
    AllPairs, Buffer, Checker, Cost, EdgeId, EdgeSet, Error, Flaw, Graph, KernelSearch, Progress,
    Recovery, Row, Search, Stop, VertexId, Weight, edge_set_words,
};

/// What a row is the answer to.
#[derive(Clone, Copy)]
pub struct Query<'a, C> {
    pub sources: &'a [VertexId],
    pub closed: &'a [u32],
    pub cutoff: Option<C>,
}

impl<C: Cost> Query<'_, C> {
    fn stop(&self) -> Stop<C> {
        self.cutoff.map_or(Stop::NEVER, Stop::at_cutoff)
    }
}

impl<C: Cost> Display for Query<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cutoff = self.cutoff.map_or_else(|| "nil".to_owned(), |cutoff| cutoff.to_string());
        write!(f, "{} {} {cutoff}", ids(self.sources), list(self.closed))
    }
}

#[derive(Default)]
pub struct Transcript(String);

impl Transcript {
    /// Makes this the graph of the requests that follow, if it is valid.
    pub fn graph<'a, W: Weight, C: Cost>(
        &mut self,
        offsets: &'a [u32],
        heads: &'a [u32],
        weights: &'a [W],
    ) -> Option<Graph<'a, W>> {
        let graph = Graph::new(offsets, heads, weights).ok();
        // The model keeps no offset for the end of the last vertex's edges.
        let starts = list(&offsets[..offsets.len() - 1]);
        self.record(
            format_args!(":graph {} {starts} {} {}", C::UNREACHABLE, list(heads), list(weights)),
            truth(graph.is_some()),
        );
        graph
    }

    /// Searches a kernel at a time, recording the arrays after each. Returns the costs.
    pub fn rounds<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        sources: &[VertexId],
    ) -> Vec<C> {
        with_search(graph, &[], |search| {
            search.start(sources, Stop::NEVER).expect("the sources are vertices");
            self.record(format_args!(":start {}", ids(sources)), "nil");
            for _ in 0..graph.vertex_count() {
                search.relax();
                self.record(":relax", format_args!("({})", arrays(search)));
                let any_masked = search.commit();
                self.record(":commit", format_args!("({} {})", truth(any_masked), arrays(search)));
                if !any_masked {
                    break;
                }
            }
            let costs = search.row().expect("a round for each vertex is enough").words().to_vec();
            self.record(format_args!(":solve {}", ids(sources)), list(&costs));
            costs
        })
    }

    /// Searches to the end, and returns how long that took. The model times its own search.
    pub fn timed_solve<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        sources: &[VertexId],
    ) -> Duration {
        with_search::<W, C, _>(graph, &[], |search| {
            let started = Instant::now();
            let row = search.solve(sources, Stop::NEVER).expect("the sources are vertices");
            let elapsed = started.elapsed();
            self.record(format_args!(":timed-solve {}", ids(sources)), list(row.words()));
            elapsed
        })
    }

    pub fn all_pairs<W: Weight, C: Cost>(&mut self, graph: Graph<'_, W>, sources: &[VertexId]) {
        let mut results = vec![C::ZERO; sources.len() * graph.vertex_count()];
        with_search(graph, &[], |search| {
            let rows = AllPairs::new(search, sources, &mut results).expect("the rows fit").finish();
            self.record(format_args!(":all-pairs {}", ids(sources)), list(rows));
        });
    }

    /// Searches in one call. Returns the costs.
    pub fn search<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        query: Query<'_, C>,
    ) -> Vec<C> {
        with_search(graph, query.closed, |search| {
            let row = search.solve(query.sources, query.stop()).expect("the sources are vertices");
            self.record(format_args!(":search ({}) {query}", usize::MAX), list(row.words()));
            row.words().to_vec()
        })
    }

    /// Searches by `budgets`, recording the progress and the arrays after each. It starts over
    /// from another search, which has taken `earlier_steps`.
    pub fn search_trace<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        query: Query<'_, C>,
        earlier_steps: usize,
        budgets: impl Iterator<Item = usize>,
    ) {
        with_search(graph, query.closed, |search| {
            let earlier = (graph.vertex_count() > 0).then_some(VertexId(0));
            search.start(earlier.as_slice(), Stop::NEVER).expect("the source is a vertex");
            let _ = search.advance(earlier_steps);
            let before = arrays(search);
            search.start(query.sources, query.stop()).expect("the sources are vertices");
            let (spent, states) = trace(budgets, |spent| {
                let is_done = !search.advance(spent[spent.len() - 1]).is_pending();
                (is_done, format!("({} {})", truth(is_done), arrays(search)))
            });
            let request = format_args!(":search-trace ({before}) {} {query}", list(&spent));
            self.record(request, list(&states));
        });
    }

    /// Checks `costs` in one call, with a stack of `room` items.
    pub fn check<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        query: Query<'_, C>,
        costs: &[C],
        room: usize,
    ) {
        let (progress, ..) = check_by(graph, query, costs, room, &[usize::MAX]);
        let request = format_args!(":check {} {room} ({}) {query}", list(costs), usize::MAX);
        self.record(request, verdict(progress));
    }

    /// Checks `costs` by `budgets`, recording the verdict, the marks and the stack after each.
    pub fn check_trace<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        query: Query<'_, C>,
        costs: &[C],
        room: usize,
        budgets: impl Iterator<Item = usize>,
    ) {
        // A checker keeps its memory borrowed, so each look at that takes a run from the start.
        let (spent, states) = trace(budgets, |spent| {
            let (progress, marks, stack) = check_by(graph, query, costs, room, spent);
            let state = format!("({} {} {})", verdict(progress), bits(&marks), list(&stack));
            (progress != Ok(Progress::Pending), state)
        });
        let request = format_args!(":check-trace {} {room} {} {query}", list(costs), list(&spent));
        self.record(request, list(&states));
    }

    /// Recovers a path from `costs` with a stack of `room` items.
    pub fn recover<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        costs: &[C],
        room: usize,
        [source, target]: [VertexId; 2],
    ) {
        let (mut stack, mut marks) = (vec![0; room], vec![true; costs.len()]);
        let row = Row::new(costs, None);
        let path = Recovery::new(graph, row, source, target, &mut stack, &mut marks)
            .and_then(Recovery::finish);
        let answer = match path {
            Ok(path) => format!("(:found {})", list(path.hops().map(|hop| hop.edge.0))),
            Err(error) => format!("({} nil)", refusal(error).0),
        };
        let request = format_args!(":recover {} {room} {} {}", list(costs), source.0, target.0);
        self.record(request, answer);
    }

    pub fn contains(&self, text: &str) -> bool {
        self.0.contains(text)
    }

    pub fn finish(self) -> String {
        self.0 + ":end\n"
    }

    pub fn record(&mut self, request: impl Display, answer: impl Display) {
        writeln!(self.0, "({request}) {answer}").expect("a string takes any text");
    }
}

fn with_search<W: Weight, C: Cost, T>(
    graph: Graph<'_, W>,
    closed: &[u32],
    run: impl FnOnce(&mut KernelSearch<'_, W, C>) -> T,
) -> T {
    let (n, closed) = (graph.vertex_count(), edge_set(closed));
    let graph = graph.without(&closed);
    let (mut mask, mut costs, mut updating) = (vec![true; n], vec![C::one(); n], vec![C::one(); n]);
    run(&mut KernelSearch::new(graph, &mut mask, &mut costs, &mut updating).expect("they fit"))
}

/// In as few words as will hold `edges`, so that it may stop short of the graph's last edge.
fn edge_set(edges: &[u32]) -> EdgeSet<Vec<u32>> {
    let end = edges.iter().max().map_or(0, |&last| last as usize + 1);
    let mut set = EdgeSet::new(vec![0; edge_set_words(end)]);
    for &edge in edges {
        set.insert(EdgeId(edge)).expect("the words reach that far");
    }
    set
}

/// The progress, the marks and the stack's memory after a call for each of `budgets`.
fn check_by<W: Weight, C: Cost>(
    graph: Graph<'_, W>,
    query: Query<'_, C>,
    costs: &[C],
    room: usize,
    budgets: &[usize],
) -> (Result<Progress, Error>, Vec<bool>, Vec<u32>) {
    let (mut stack, mut marks) = (vec![0; room], vec![true; costs.len()]);
    let (closed, row) = (edge_set(query.closed), Row::new(costs, query.cutoff));
    let checker = Checker::new(graph.without(&closed), row, query.sources, &mut stack, &mut marks);
    let progress = checker.and_then(|mut checker| {
        let mut progress = Ok(Progress::Pending);
        for &steps in budgets {
            progress = checker.advance(steps);
        }
        progress
    });
    (progress, marks, stack)
}

/// Takes budgets until one past the end, since a finished run must stay as it is. `look` is given
/// those so far, and tells whether the run has ended and what its state is.
fn trace(
    budgets: impl Iterator<Item = usize>,
    mut look: impl FnMut(&[usize]) -> (bool, String),
) -> (Vec<usize>, Vec<String>) {
    let (mut spent, mut states, mut had_ended) = (Vec::new(), Vec::new(), false);
    for steps in budgets {
        spent.push(steps);
        let (has_ended, state) = look(&spent);
        states.push(state);
        if std::mem::replace(&mut had_ended, has_ended) {
            break;
        }
    }
    (spent, states)
}

fn verdict(progress: Result<Progress, Error>) -> String {
    match progress.map_err(refusal) {
        Ok(Progress::Pending) => ":pending".to_owned(),
        Ok(Progress::Done) => "nil".to_owned(),
        Err((kind, Some(place))) => format!("({kind} {place})"),
        Err((kind, None)) => format!("({kind})"),
    }
}

/// The model's name for an error, and the vertex or edge that the error blames.
fn refusal(error: Error) -> (&'static str, Option<u32>) {
    match error {
        Error::WrongRow(Flaw::SourceNotZero(source)) => (":source-not-zero", Some(source.0)),
        Error::WrongRow(Flaw::Improvable { edge, .. }) => (":improvable", Some(edge.0)),
        Error::WrongRow(Flaw::Unfounded(vertex)) => (":unfounded", Some(vertex.0)),
        // The model stops where the walk from the source fails, and does not ask why.
        Error::NearerSource { target, .. } => (":unfounded", Some(target.0)),
        Error::TooSmall { buffer: Buffer::Stack, .. } => (":overflow", None),
        Error::Unreachable(_) => (":unreachable", None),
        Error::Saturated(_) => (":saturated", None),
        other => panic!("the model has no answer like this: {other}"),
    }
}

fn arrays<W: Weight, C: Cost>(search: &KernelSearch<'_, W, C>) -> String {
    let mask = bits(search.mask());
    format!("{mask} {} {}", list(search.committed_costs()), list(search.updating_costs()))
}

fn bits(flags: &[bool]) -> impl Display {
    list(flags.iter().map(|&flag| u8::from(flag)))
}

fn truth(value: bool) -> &'static str {
    if value { "t" } else { "nil" }
}

fn ids(vertices: &[VertexId]) -> impl Display {
    list(vertices.iter().map(|vertex| vertex.0))
}

pub fn list(items: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_str("(")?;
        for (position, item) in items.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if position == 0 { "" } else { " " })?;
        }
        f.write_str(")")
    })
}
