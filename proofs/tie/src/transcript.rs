//! Each method puts one request to the core, and writes it and the answer as two Lisp forms.

use std::fmt::{self, Display, Write};
use std::time::{Duration, Instant};

use minplus_core::{
    AllPairs, Buffer, Checker, Cost, Error, Flaw, Graph, KernelSearch, Recovery, Row, Search, Stop,
    VertexId, Weight,
};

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
        with_search(graph, |search| {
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
        with_search::<W, C, _>(graph, |search| {
            let started = Instant::now();
            let row = search.solve(sources, Stop::NEVER).expect("the sources are vertices");
            let elapsed = started.elapsed();
            self.record(format_args!(":timed-solve {}", ids(sources)), list(row.words()));
            elapsed
        })
    }

    pub fn all_pairs<W: Weight, C: Cost>(&mut self, graph: Graph<'_, W>, sources: &[VertexId]) {
        let mut results = vec![C::ZERO; sources.len() * graph.vertex_count()];
        with_search(graph, |search| {
            let rows = AllPairs::new(search, sources, &mut results).expect("the rows fit").finish();
            self.record(format_args!(":all-pairs {}", ids(sources)), list(rows));
        });
    }

    /// Checks `costs` with a stack of `room` items.
    pub fn check<W: Weight, C: Cost>(
        &mut self,
        graph: Graph<'_, W>,
        costs: &[C],
        room: usize,
        sources: &[VertexId],
    ) {
        let (mut stack, mut marks) = (vec![0; room], vec![true; costs.len()]);
        let verdict = Checker::new(graph, Row::new(costs, None), sources, &mut stack, &mut marks)
            .and_then(Checker::finish);
        let answer = match verdict {
            Ok(()) => "nil".to_owned(),
            Err(error) => match refusal(error) {
                (kind, Some(place)) => format!("({kind} {place})"),
                (kind, None) => format!("({kind})"),
            },
        };
        self.record(format_args!(":check {} {room} {}", list(costs), ids(sources)), answer);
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

    fn record(&mut self, request: impl Display, answer: impl Display) {
        writeln!(self.0, "({request}) {answer}").expect("a string takes any text");
    }
}

fn with_search<W: Weight, C: Cost, T>(
    graph: Graph<'_, W>,
    run: impl FnOnce(&mut KernelSearch<'_, W, C>) -> T,
) -> T {
    let n = graph.vertex_count();
    let (mut mask, mut costs, mut updating) = (vec![true; n], vec![C::one(); n], vec![C::one(); n]);
    run(&mut KernelSearch::new(graph, &mut mask, &mut costs, &mut updating).expect("they fit"))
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
    let mask = list(search.mask().iter().map(|&masked| u8::from(masked)));
    format!("{mask} {} {}", list(search.committed_costs()), list(search.updating_costs()))
}

fn truth(value: bool) -> &'static str {
    if value { "t" } else { "nil" }
}

fn ids(vertices: &[VertexId]) -> impl Display {
    list(vertices.iter().map(|vertex| vertex.0))
}

fn list(items: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_str("(")?;
        for (position, item) in items.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if position == 0 { "" } else { " " })?;
        }
        f.write_str(")")
    })
}
