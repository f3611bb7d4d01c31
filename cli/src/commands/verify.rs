//! `minplus verify`

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus::formats::Input;
use minplus::{Network, NetworkError};

use super::Answer;
use crate::failure::{Result, fail};
use crate::input::{self, GraphArgs};
use crate::output::{Kind, Output};
use crate::progress::{self, Unit};
use crate::session::{Running, Session};
use crate::terminal::{note, say};

/// Check a table of costs from any tool, or an image
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus verify roads.csv costs.csv
  minplus costs roads.csv --all --cutoff 15 | minplus verify roads.csv - --cutoff 15
  minplus verify roads.csv map.minplus

Read the graph with the flags that the file was made with. The exit status is 1 if a cost or the
image is wrong, and 2 if a row lacks some of its targets, since it then cannot be checked.")]
pub struct Args {
    /// The cutoff that the costs were made with
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cutoff: Option<String>,
    /// The costs were written with --raw-ids
    #[arg(long)]
    raw_ids: bool,
    #[command(flatten)]
    graph: GraphArgs,
    /// A table of source,target,cost with a full row for each source, or an image from
    /// `minplus prepare`, full or compact. - is standard input
    #[arg(value_name = "FILE", help_heading = None)]
    file: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        if matches!(Kind::of(Some(&self.file)), Ok(Kind::Npy | Kind::Zarr)) {
            fail!("verify reads CSV; to check a .npy or a .zarr, make it with costs --verify");
        }
        let mut out = Output::create(None, self.graph.files().chain([&self.file]))?;
        let (reader, name, size) = self.open_file()?;
        let session = Session::open(&self.graph, &Running::default(), self.raw_ids)?;
        let (cutoff, mut network) = (session.cutoff(self.cutoff.as_deref())?, session.network);

        let bytes = AtomicU64::new(0);
        let mut table = Input::new(Counted { reader, bytes: &bytes }, &name);
        if let Some(image) = table.take_image()? {
            if cutoff.is_some() || self.raw_ids {
                fail!("--cutoff and --raw-ids are for a table of costs, and {name} is an image");
            }
            return verify_image(&network, &image, &name, out);
        }
        let position = || (bytes.load(Relaxed), size);
        let verdict =
            progress::watch("Checking", Unit::Bytes, position, || network.verify(table, cutoff));
        let verified = match verdict {
            Ok(verified) if verified.costs == 0 && !network.ids().is_empty() => {
                fail!("{name} has no costs to check")
            }
            Ok(verified) => verified,
            Err(wrong @ NetworkError::WrongCost { .. }) => {
                say(format_args!("{name}, {wrong}"));
                return Ok(Answer::No);
            }
            Err(partial @ NetworkError::PartialRow { .. }) if cutoff.is_none() => {
                fail!("{name}: {partial}; if it was made with --cutoff, give that here too")
            }
            Err(partial @ NetworkError::PartialRow { .. }) => fail!("{name}: {partial}"),
            Err(error) => return Err(error.into()),
        };
        if verified.rounded > 0 {
            note(format_args!(
                "{} of the costs are off by a floating-point error, of under 1 part in 10^12",
                verified.rounded
            ));
        }
        writeln!(out, "verdict,sources,costs\nok,{},{}", verified.sources, verified.costs)?;
        out.finish().map(|()| Answer::Yes)
    }

    /// The file, its name, and its size or 0.
    fn open_file(&self) -> Result<(Box<dyn Read>, String, u64)> {
        if input::takes_stdin(&self.file)? {
            return Ok((Box::new(io::stdin()), input::STDIN.into(), 0));
        }
        let name = self.file.display().to_string();
        match File::open(&self.file).and_then(|file| Ok((file.metadata()?.len(), file))) {
            Ok((size, file)) => Ok((Box::new(file), name, size)),
            Err(error) => fail!("{name}: {error}"),
        }
    }
}

fn verify_image(network: &Network, image: &[u8], name: &str, mut out: Output) -> Result<Answer> {
    match progress::watch("Checking", Unit::None, || (0, 0), || network.verify_image(image)) {
        Ok(()) => {}
        Err(wrong @ NetworkError::WrongImage { .. }) => {
            say(format_args!("{name} is wrong: {wrong}"));
            return Ok(Answer::No);
        }
        Err(error) => fail!("{name}: {error}"),
    }
    writeln!(out, "verdict,vertices,edges\nok,{},{}", network.ids().len(), network.edge_count())?;
    out.finish().map(|()| Answer::Yes)
}

struct Counted<'a> {
    reader: Box<dyn Read>,
    bytes: &'a AtomicU64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.bytes.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
