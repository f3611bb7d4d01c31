//! The `minplus` command.
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod commands;
mod compact;
mod ends;
mod failure;
mod input;
mod output;
mod progress;
mod session;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::commands::{Answer, Command};
use crate::failure::{Failure, Result, fail};

/// Exact shortest paths on your own graph files
#[derive(Parser)]
#[command(
    name = "minplus",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  minplus info roads.csv
  minplus costs roads.csv --from Depot
  minplus costs roads.csv --all -o costs.npy
  minplus path roads.csv Depot Quay
  minplus flows roads.csv demand.csv
  minplus prepare roads.csv -o roads.minplus

Exit status: 0 done; 1 the answer is no (no path, a failed check); 2 an error."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    signals::install();
    match parse().and_then(|cli| cli.command.run()) {
        Ok(Answer::Yes) | Err(Failure::ReaderGone) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(Failure::Error(message)) => {
            terminal::say(format_args!("error: {message}"));
            ExitCode::from(2)
        }
    }
}

fn parse() -> Result<Cli> {
    Cli::try_parse().or_else(|error| {
        // Clap repeats an argument as it came, and a shell's `*` can bring any file's name.
        let is_active = |word: OsString| word.to_string_lossy().contains(terminal::is_active);
        if error.use_stderr() && std::env::args_os().any(is_active) {
            fail!("{}", error.to_string().trim_start_matches("error: ").trim_end());
        }
        error.exit()
    })
}

/// Parses one of the library's choices by its name, which help and completions then list.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        let found = all.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(&given));
        found.ok_or("there is no such choice")
    })
}
