//! The subcommands, a file each.

mod backends;
mod betweenness;
mod completions;
mod costs;
mod embed;
mod flows;
mod generate;
mod info;
mod path;
mod prepare;
mod verify;

use crate::failure::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Costs(costs::Args),
    Path(path::Args),
    Flows(flows::Args),
    Betweenness(betweenness::Args),
    Prepare(prepare::Args),
    Verify(verify::Args),
    Info(info::Args),
    Generate(generate::Args),
    Embed(embed::Args),
    Backends(backends::Args),
    Completions(completions::Args),
}

/// How a command ended, when nothing went wrong.
pub enum Answer {
    Yes,
    /// There is no path, or a check failed. The command has said so.
    No,
}

impl Command {
    pub fn run(self) -> Result<Answer> {
        match self {
            Self::Costs(args) => args.run(),
            Self::Path(args) => args.run(),
            Self::Flows(args) => args.run(),
            Self::Betweenness(args) => args.run(),
            Self::Prepare(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Embed(args) => args.run(),
            Self::Backends(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
