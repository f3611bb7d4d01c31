//! Files that appear whole or not at all.

mod draft;
mod packed;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod system;

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use self::draft::Draft;
pub use self::packed::PackedFile;
use super::{WriteError, WriteErrorKind};

/// A file that takes its name only on [`commit`](Self::commit). Until then an older file of that
/// name is left alone, and if this is dropped nothing is left behind.
///
/// A symbolic link stays one, and the file that it leads to is made or replaced. A device, a named
/// pipe or an open stream such as `/dev/stdout` is written directly, from where it stands. Writes
/// are not buffered, and their errors name the file.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("costs.csv");
/// let mut file = minplus_formats::write::OutputFile::create(&path)?;
/// writeln!(file, "source,target,cost")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"source,target,cost\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    target: Target,
}

#[derive(Debug)]
enum Target {
    Draft(Draft),
    Stream(File),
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
            Target::Draft(_) => check_space(&self.path, "at least", bytes),
            Target::Stream(_) => Ok(()),
        }
    }

    /// Whether what is written goes to a terminal.
    pub fn is_terminal(&self) -> bool {
        matches!(&self.target, Target::Stream(stream) if stream.is_terminal())
    }

    /// Makes the file as durable as its file system can, and gives it its name.
    ///
    /// # Errors
    /// If the system fails to. An older file is then still there.
    pub fn commit(self) -> Result<(), WriteError> {
        let Target::Draft(draft) = self.target else { return Ok(()) };
        Ok(draft.commit().map_err(|error| name_file(&self.path, &error))?)
    }

    /// Removes every file that this process has not yet committed, those of stores included, and
    /// calls `end`, which must end the process. This is for a handler of Ctrl-C, after which
    /// nothing is dropped.
    ///
    /// A signal handler may call it, once: on Unix it neither allocates nor waits. So if a thread is
    /// naming a file at that instant, this returns, and that thread does both when it is done.
    pub fn abandon_all(end: fn()) {
        draft::remove_all(end);
    }
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        let links = links_from(path);
        if let Some(stream) = links.iter().find_map(|link| system::open_descriptor(link)) {
            return stream.map(Self::Stream);
        }
        let older = match fs::metadata(path) {
            Ok(older) if !older.is_file() => return File::create(path).map(Self::Stream),
            Ok(older) if older.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            Ok(older) => Some(older),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        match links.last().and_then(|end| end.parent().zip(end.file_name())) {
            Some((folder, name)) => {
                Draft::new(folder, name.as_ref(), older.as_ref()).map(Self::Draft)
            }
            None => Err(ErrorKind::InvalidFilename.into()),
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (Target::Draft(Draft { file, .. }) | Target::Stream(file)) = &mut self.target;
        file.write(bytes).map_err(|error| name_file(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `path`, made absolute, and each name that symbolic links lead to from it. The last need not exist.
fn links_from(path: &Path) -> Vec<PathBuf> {
    /// More than any system follows, so that the system itself reports a loop.
    const MOST_LINKS: usize = 64;
    let follow = |link: &PathBuf| {
        // With a final slash, the system would look through the link.
        let target = fs::read_link(link.components().as_path()).ok()?;
        Some(link.parent()?.join(target))
    };
    std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS).collect()
}

/// Where a file or folder that is named `path` is to be made.
pub(super) fn destination(path: &Path) -> PathBuf {
    links_from(path).pop().unwrap_or_default()
}

pub(super) fn name_file(path: &Path, error: &io::Error) -> io::Error {
    let (kind, path) = (error.kind(), path.display());
    match kind {
        ErrorKind::StorageFull => {
            io::Error::new(kind, format!("cannot write {path}: the disk is full (no space left)"))
        }
        _ => io::Error::new(kind, format!("cannot write {path}: {error}")),
    }
}

/// The free bytes on the disk that holds `path`, or would, if the system tells.
pub(super) fn free_space(path: &Path) -> Option<u64> {
    let disk = |place: &Path| -> Option<(u64, u64)> {
        cfg_select! {
            any(unix, windows) => {
                fs4::statvfs(place).ok().map(|disk| (disk.total_space(), disk.available_space()))
            }
            _ => Some(place).and(None),
        }
    };
    let (total, free) = destination(path).ancestors().find_map(disk)?;
    // Some network file systems report a size of 0.
    (total > 0).then_some(free)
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
