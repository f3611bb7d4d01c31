//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use super::{WriteError, WriteErrorKind};

/// A file that takes its name only on [`commit`](Self::commit). Until then an older file of that
/// name is left alone, and if this is dropped nothing is left behind.
///
/// A device or a named pipe is written directly. Writes are not buffered, and their errors name
/// the file.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    target: Target,
}

#[derive(Debug)]
enum Target {
    Pending { file: AtomicWriteFile, destination: PathBuf },
    Device(File),
}

impl OutputFile {
    /// Starts the file.
    ///
    /// # Errors
    /// If its folder is missing or cannot be written, or `path` is a folder or read-only.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        let path = path.as_ref();
        let target = Target::open(path).map_err(|error| name_file(path, &error))?;
        Ok(Self { path: path.to_owned(), target })
    }

    /// Checks that the disk has room for at least `bytes`.
    ///
    /// # Errors
    /// [`WriteErrorKind::NoSpace`], with both sizes.
    pub fn check_space(&self, bytes: u128) -> Result<(), WriteError> {
        match &self.target {
            Target::Pending { destination, .. } => check_space(destination, "at least", bytes),
            Target::Device(_) => Ok(()),
        }
    }

    /// Makes the file durable and gives it its name.
    ///
    /// # Errors
    /// If the system fails to. An older file is then still there.
    pub fn commit(self) -> Result<(), WriteError> {
        let Target::Pending { file, .. } = self.target else { return Ok(()) };
        // Syncing first means that the file has a temporary name only for an instant.
        let committed = file.sync_data().and_then(|()| file.commit());
        Ok(committed.map_err(|error| name_file(&self.path, &error))?)
    }
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        let destination = match fs::metadata(path) {
            Ok(old) if !old.is_file() => return File::create(path).map(Self::Device),
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
            }
            // A symbolic link stays one.
            Ok(_) => fs::canonicalize(path)?,
            Err(_) => path.to_owned(),
        };
        Ok(Self::Pending { file: AtomicWriteFile::open(&destination)?, destination })
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.target {
            Target::Pending { file, .. } => file.write(bytes),
            Target::Device(file) => file.write(bytes),
        };
        written.map_err(|error| name_file(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn name_file(path: &Path, error: &io::Error) -> io::Error {
    let (kind, path) = (error.kind(), path.display());
    match kind {
        io::ErrorKind::StorageFull => {
            io::Error::new(kind, format!("cannot write {path}: the disk is full (no space left)"))
        }
        _ => io::Error::new(kind, format!("cannot write {path}: {error}")),
    }
}

/// The free bytes on the disk that holds `path`, or would, if the system tells.
pub(super) fn free_space(path: &Path) -> Option<u64> {
    let path = std::path::absolute(path).ok()?;
    let disk = path.ancestors().find_map(|place| fs4::statvfs(place).ok())?;
    // Some network file systems report a size of 0.
    (disk.total_space() > 0).then(|| disk.available_space())
}

/// `bound` says how `needed` is meant: "at least" or "about".
pub(super) fn check_space(path: &Path, bound: &str, needed: u128) -> Result<(), WriteError> {
    let Some(free) = free_space(path).filter(|&free| u128::from(free) < needed) else {
        return Ok(());
    };
    let (path, needed, free) = (path.display(), size(needed), size(free.into()));
    let message = format!("{path} needs {bound} {needed} of disk space, and {free} is free");
    Err(WriteError::new(WriteErrorKind::NoSpace, message))
}

fn size(bytes: u128) -> String {
    let units = ["kB", "MB", "GB", "TB", "PB"];
    let power = (bytes.max(1000).ilog10() as usize / 3).min(units.len());
    format!("{:.1} {}", bytes as f64 / 1000f64.powi(power as i32), units[power - 1])
}
