//! The core's half of the tie to the ACL2 model. It runs the core on seeded graphs and prints a
//! transcript of requests and answers, which `proofs/replay.lisp` puts to the model.

mod cases;
mod transcript;

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let transcript = match std::env::args().nth(1).as_deref() {
        Some("small") => cases::small(),
        Some("paper1m") => cases::paper1m(),
        _ => {
            eprintln!("usage: minplus-tie small|paper1m > TRANSCRIPT");
            return ExitCode::from(2);
        }
    };
    match io::stdout().write_all(transcript.finish().as_bytes()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot write the transcript: {error}");
            ExitCode::FAILURE
        }
    }
}
