//! The core's half of the tie to the ACL2 model. It runs the core on seeded graphs and prints a
//! transcript of requests and answers, which `proofs/replay.lisp` puts to the model. It does the
//! same for the hierarchy.

mod cases;
mod hierarchies;
mod transcript;

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let transcript = match std::env::args().nth(1).as_deref() {
        Some("small") => Ok(cases::small()),
        Some("hierarchies") => Ok(hierarchies::hierarchies()),
        Some("timed") => io::read_to_string(io::stdin()).map(|file| cases::timed(&file)),
        _ => {
            eprintln!("usage: minplus-tie (small | hierarchies | timed < GRAPH) > TRANSCRIPT");
            return ExitCode::from(2);
        }
    };
    match transcript.and_then(|made| io::stdout().write_all(made.finish().as_bytes())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot write the transcript: {error}");
            ExitCode::FAILURE
        }
    }
}
