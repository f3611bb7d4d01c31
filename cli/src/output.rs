//! Where results go.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use minplus::formats::write::PackedFile;
use same_file::Handle;

use crate::failure::{Result, fail};
use crate::input::STDIN;
use crate::progress;
use crate::terminal::Inert;

/// What the name of an output asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Standard output, or a name that says nothing of the format.
    Unstated,
    Csv,
    Npy,
    Zarr,
    GeoJson,
}

impl Kind {
    pub fn of(path: Option<&Path>) -> Result<Self> {
        /// Writing CSV under one of these would mislead whatever opens it.
        const FOREIGN: &[&str] = &[
            "arrow", "bz2", "feather", "gpkg", "h5", "hdf5", "kml", "mat", "mtx", "nc", "npz",
            "ods", "omx", "parquet", "pkl", "shp", "tsv", "xls", "xlsx", "xz", "zip", "zst",
        ];
        let Some(path) = path else { return Ok(Self::Unstated) };
        let is_gzipped = extension(path) == "gz";
        Ok(match content_extension(path).as_str() {
            "csv" => Self::Csv,
            "geojson" | "json" => Self::GeoJson,
            "npy" => Self::Npy,
            "zarr" if !is_gzipped => Self::Zarr,
            other if other == "zarr" || FOREIGN.contains(&other) => fail!(
                "cannot write {}: minplus writes .csv, .npy, .zarr and .geojson",
                path.display()
            ),
            _ => Self::Unstated,
        })
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The extension that stands before any `.gz`.
pub fn content_extension(path: &Path) -> String {
    if extension(path) == "gz" { extension(&path.with_extension("")) } else { extension(path) }
}

/// The flags of a command that writes a table, or a map of it.
#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
pub struct Table {
    /// A .csv, .csv.gz or .geojson file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Put no apostrophe before an id that a spreadsheet would run as a formula
    #[arg(long)]
    pub raw_ids: bool,
}

impl Table {
    pub fn create<'a>(
        &self,
        command: &str,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Output> {
        match Kind::of(self.output.as_deref()) {
            Ok(Kind::Csv | Kind::GeoJson | Kind::Unstated) => {
                Output::create(self.output.as_deref(), inputs)
            }
            _ => fail!(
                "{command} writes a table, so name the file .csv or .csv.gz, or .geojson for a map"
            ),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(Kind::of(self.output.as_deref()), Ok(Kind::GeoJson))
    }
}

/// Standard output, or a file that appears only once it is [finished](Self::finish).
pub struct Output {
    stream: Stream,
    is_terminal: bool,
}

enum Stream {
    Stdout,
    File(PackedFile),
}

impl Output {
    /// Starts the output, so that a bad name is refused before any work. It will neither replace
    /// nor add to one of `inputs`, under any name.
    pub fn create<'a>(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        if let Some(path) = path.filter(|path| content_extension(path) == "minplus") {
            fail!("cannot write {}: only minplus prepare writes an image", path.display());
        }
        Self::of_any_name(path, inputs)
    }

    /// As [`create`](Self::create), and the name may be an image's.
    pub fn of_any_name<'a>(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let path = path.unwrap_or(Path::new(STANDARD));
        refuse_inputs(path, inputs)?;
        if path == Path::new(STANDARD) {
            return Ok(Self { stream: Stream::Stdout, is_terminal: io::stdout().is_terminal() });
        }
        let file = PackedFile::create(path)?;
        Ok(Self { is_terminal: file.is_terminal(), stream: Stream::File(file) })
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Refuses a file of at least `bytes` that the disk has no room for.
    pub fn check_space(&self, bytes: impl FnOnce() -> u128) -> Result<()> {
        match &self.stream {
            Stream::Stdout => Ok(()),
            Stream::File(file) => Ok(file.check_space(bytes())?),
        }
    }

    pub fn finish(mut self) -> Result<()> {
        match self.stream {
            Stream::Stdout => Ok(self.flush()?),
            Stream::File(file) => Ok(file.commit()?),
        }
    }
}

/// The name of standard input and of standard output.
const STANDARD: &str = "-";

fn refuse_inputs<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let Some(written) = regular_file(output, Handle::stdout) else { return Ok(()) };
    let is_written =
        |input: &&PathBuf| regular_file(input, Handle::stdin).as_ref() == Some(&written);
    let Some(input) = inputs.into_iter().find(is_written) else { return Ok(()) };
    let name = |path: &Path, standard: &str| {
        if path == Path::new(STANDARD) { standard.into() } else { path.display().to_string() }
    };
    let (output, input) = (name(output, "standard output"), name(input, STDIN));
    let alias = if input == output { String::new() } else { format!(" ({input})") };
    fail!("{output} is an input{alias}, so it will not be written to")
}

/// Which file `path` is, unless it is a pipe or a terminal, which may be both read and written.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if path == Path::new(STANDARD) {
        return standard()
            .ok()
            .filter(|file| file.as_file().metadata().is_ok_and(|it| it.is_file()));
    }
    // To open a named pipe would wait for its other end.
    fs::metadata(path).ok().filter(|it| it.is_file()).and_then(|_| Handle::from_path(path).ok())
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.stream.write(bytes);
        }
        progress::hidden(|| {
            let mut screen = BufWriter::new(&mut self.stream);
            write!(screen, "{}", Inert(bytes))?;
            screen.flush().map(|()| bytes.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => {
                io::stdout().write_all(bytes).map_err(name_stdout).map(|()| bytes.len())
            }
            Self::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().flush().map_err(name_stdout),
            Self::File(file) => file.flush(),
        }
    }
}

fn name_stdout(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}
