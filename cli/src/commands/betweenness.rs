//! `minplus betweenness`

use clap::ArgGroup;
use minplus::{NetworkError, Query, Solver, SolverError};

use super::Answer;
use crate::ends::{Sources, Targets};
use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::output::Table;
use crate::session::{Running, Session};

/// Count the cheapest paths that pass through each vertex, or along each edge
#[derive(clap::Args)]
#[command(group = ArgGroup::new("sources"))]
#[command(after_help = "\
Examples:
  minplus betweenness roads.csv                              from every vertex to every other
  minplus betweenness roads.csv --edges --cutoff 15          by edge, over paths within 15
  minplus betweenness City_net.tntp --from-zones --to-zones

The counts are not normalised, and the cheapest paths of one pair share 1 equally. If every edge goes
both ways at one weight, the counts are halved.")]
pub struct Args {
    /// A line for each edge, in place of one for each vertex
    #[arg(long)]
    edges: bool,
    #[command(flatten)]
    from: Sources,
    #[command(flatten)]
    to: Targets,
    /// Only paths that cost up to and including this
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cutoff: Option<String>,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    table: Table,
    #[command(flatten)]
    running: Running,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let lists = self.from.from_file.iter().chain(&self.to.to_file);
        let mut out = self.table.create("betweenness", lists.chain(self.graph.files()))?;
        let mut session = Session::open(&self.graph, &self.running, self.table.raw_ids)?;
        let cutoff = session.cutoff(self.cutoff.as_deref())?;
        let format = session.format(self.table.is_map())?;
        let sources = session.read(|network| self.from.read(network))?;
        let targets = session.read(|network| self.to.read(network))?;
        let mut query = Query::new(&sources);
        (query.targets, query.cutoff) = (targets.as_deref(), cutoff);

        let counted = session.search("sources", |it| it.solve_for(&query, Solver::betweenness));
        let network = &session.network;
        match counted {
            Ok(counted) if self.edges => {
                network.write_edge_betweenness(&counted, format, &mut out)?
            }
            Ok(counted) => network.write_betweenness(&counted, format, &mut out)?,
            Err(NetworkError::Solver {
                error: SolverError::ZeroCycle { edge, tail, head, .. },
                ..
            }) => {
                let [from, to] = [tail, head].map(|end| network.ids().name(end));
                let is_connector = network.centroids().any(|zone| [tail, head].contains(&zone));
                let zones =
                    if is_connector { "keep paths out of zones with --zones, " } else { "" };
                fail!(
                    "edge {}, from {from:?} to {to:?}, is on a cycle of zero cost, so the cheapest \
                     paths cannot be counted; give the edges of such cycles a weight above 0, \
                     --close them, {zones}or choose other weights with --weight-column or --unweighted",
                    edge.index() + 1
                )
            }
            Err(error) => return Err(error.into()),
        }
        out.finish()?;
        session.finish(sources.len());
        Ok(Answer::Yes)
    }
}
