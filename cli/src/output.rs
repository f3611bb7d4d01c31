//! Where results and messages go.

use std::fmt::Display;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use minplus::formats::write::OutputFile;

use crate::failure::{Result, fail};
use crate::progress;

/// Writes a line to standard error. If that is closed, there is no one to tell.
pub fn say(message: impl Display) {
    progress::hidden(|| drop(writeln!(io::stderr(), "{message}")));
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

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
        let inner = if is_gzipped { extension(&path.with_extension("")) } else { extension(path) };
        Ok(match inner.as_str() {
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

/// Standard output, or a file that appears only once it is [finished](Self::finish).
pub enum Output {
    Stdout { is_terminal: bool },
    File(OutputFile),
    Gzip(Box<GzEncoder<OutputFile>>),
}

impl Output {
    pub fn stdout() -> Self {
        Self::Stdout { is_terminal: io::stdout().is_terminal() }
    }

    /// Starts the output, so that a bad name is refused before any work. It will not replace one
    /// of `inputs`.
    pub fn create<'a>(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::stdout());
        };
        if let Ok(real) = fs::canonicalize(path)
            && real.is_file()
            && inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|it| it == real))
        {
            fail!("{} is an input, so it will not be overwritten", path.display());
        }
        let file = OutputFile::create(path)?;
        Ok(match extension(path).as_str() {
            "gz" => Self::Gzip(Box::new(GzEncoder::new(file, Compression::new(2)))),
            _ => Self::File(file),
        })
    }

    /// Refuses a file of at least `bytes` that the disk has no room for.
    pub fn check_space(&self, bytes: impl FnOnce() -> u128) -> Result<()> {
        /// No gzip stream is smaller than its content by more than this factor.
        const BEST_RATIO: u128 = 1032;
        match self {
            Self::Stdout { .. } => Ok(()),
            Self::File(file) => Ok(file.check_space(bytes())?),
            Self::Gzip(gzip) => Ok(gzip.get_ref().check_space(bytes() / BEST_RATIO)?),
        }
    }

    pub fn finish(mut self) -> Result<()> {
        match self {
            Self::Stdout { .. } => Ok(self.flush()?),
            Self::File(file) => Ok(file.commit()?),
            Self::Gzip(gzip) => Ok(gzip.finish()?.commit()?),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout { is_terminal } => {
                let write = || io::stdout().write_all(bytes).map_err(name_stdout);
                if *is_terminal { progress::hidden(write) } else { write() }.map(|()| bytes.len())
            }
            Self::File(file) => file.write(bytes),
            Self::Gzip(gzip) => gzip.write(bytes),
        }
    }

    /// No one reads a file before it is finished, and to flush gzip would make its bytes depend on
    /// when that happened.
    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout { .. } => io::stdout().flush().map_err(name_stdout),
            Self::File(_) | Self::Gzip(_) => Ok(()),
        }
    }
}

fn name_stdout(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}
