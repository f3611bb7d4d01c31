//! How a network is read and searched.

use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};

use minplus::formats::{EdgeList, Input, ReadError, ReadOptions};
use minplus::{Backend, Network, Solver, SolverBuilder};

use super::failure::Failure;
use crate::raw;
use crate::status::Status;

/// Every edge goes one way, whatever the file says.
pub const MINPLUS_DIRECTED: u32 = 1;
/// Every edge goes both ways, whatever the file says.
pub const MINPLUS_UNDIRECTED: u32 = 2;
/// Every edge is turned round, to get the costs to the sources.
pub const MINPLUS_REVERSE: u32 = 4;
/// The checker passes every answer before it is given.
pub const MINPLUS_VERIFY: u32 = 8;
/// Every edge of a file weighs 1.
pub const MINPLUS_UNWEIGHTED: u32 = 16;

/// How a network is made. Start from `MINPLUS_OPTIONS_INIT`: zero or null is each field's default.
/// Later releases add fields at the end. Those from `format` on mean what the command's flags of the
/// same names do. Those from `format` to `profile` apply only to files.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Options {
    /// `sizeof(minplus_options)`, by which the library tells what fields there are.
    pub size: usize,
    /// Any of `MINPLUS_DIRECTED`, `MINPLUS_UNDIRECTED`, `MINPLUS_REVERSE`, `MINPLUS_VERIFY` and
    /// `MINPLUS_UNWEIGHTED`.
    pub flags: u32,
    /// The most threads that a call uses. The default is one for each core.
    pub threads: u32,
    /// "auto", "cpu", "core", or "wgpu" if that was built in.
    pub backend: *const c_char,
    pub format: *const c_char,
    pub source_column: *const c_char,
    pub target_column: *const c_char,
    pub weight_column: *const c_char,
    pub reverse_weight_column: *const c_char,
    pub direction_column: *const c_char,
    /// "car", "bike" or "foot", for an OpenStreetMap extract.
    pub profile: *const c_char,
    /// The path of a table of turn rules.
    pub turns: *const c_char,
    /// The path of a table of where the vertices lie.
    pub coordinates: *const c_char,
}

/// The options as the library takes them.
pub(super) struct Settings {
    pub reading: ReadOptions,
    builder: SolverBuilder,
    turns: Option<PathBuf>,
    coordinates: Option<PathBuf>,
}

impl Settings {
    pub fn network(self, edges: EdgeList) -> Result<Network, Failure> {
        let [turns, coordinates] = [self.turns, self.coordinates].map(|it| it.map(Input::open));
        let edges = edges.with_files(turns.transpose()?, coordinates.transpose()?)?;
        Ok(Network::new(edges, self.builder)?)
    }
}

#[cfg(unix)]
pub(super) fn path_of(name: &CStr) -> Result<&Path, Status> {
    use std::os::unix::ffi::OsStrExt;
    Ok(std::ffi::OsStr::from_bytes(name.to_bytes()).as_ref())
}

#[cfg(not(unix))]
pub(super) fn path_of(name: &CStr) -> Result<&Path, Status> {
    name.to_str().map(Path::new).map_err(|_| Status::InvalidArgument)
}

fn invalid(text: &str) -> Failure {
    Failure(Status::InvalidArgument, text.into())
}

/// `options` is null, or has as many bytes as it says and follows the header's rules.
pub(super) unsafe fn settings(options: *const Options) -> Result<Settings, Failure> {
    let mut reading = ReadOptions::default();
    if options.is_null() {
        return Ok(Settings {
            reading,
            builder: Solver::builder(),
            turns: None,
            coordinates: None,
        });
    }
    // SAFETY: every release's options begin with their size.
    let size = *unsafe { raw::shared(options.cast::<usize>()) }?;
    let Some(newer) = size.checked_sub(size_of::<Options>()) else {
        return Err(invalid("the options' size is wrong; start from MINPLUS_OPTIONS_INIT"));
    };
    // SAFETY: it has this release's fields, and so many bytes after them.
    let (options, newer) =
        unsafe { (*raw::shared(options)?, raw::array(options.add(1).cast::<u8>(), newer)?) };
    let known = MINPLUS_DIRECTED
        | MINPLUS_UNDIRECTED
        | MINPLUS_REVERSE
        | MINPLUS_VERIFY
        | MINPLUS_UNWEIGHTED;
    if options.flags & !known != 0 || newer.iter().any(|&byte| byte != 0) {
        return Err(Failure(Status::Unsupported, "an option needs a newer minplus".into()));
    }
    let has = |flag| options.flags & flag != 0;
    let text = |field: *const c_char| {
        // SAFETY: each of those fields is null or a string.
        let text = unsafe { raw::text(field) }.ok().map(|text| text.to_str().map(String::from));
        text.transpose().map_err(|_| invalid("an option is not UTF-8"))
    };
    let path = |field: *const c_char| {
        // SAFETY: likewise.
        unsafe { raw::text(field) }.ok().map(|name| path_of(name).map(PathBuf::from)).transpose()
    };
    let unknown = |error: ReadError| invalid(&error.to_string());

    reading.directed = match (has(MINPLUS_DIRECTED), has(MINPLUS_UNDIRECTED)) {
        (true, true) => return Err(invalid("edges cannot be both directed and undirected")),
        (directed, undirected) => (directed || undirected).then_some(directed),
    };
    reading.unweighted = has(MINPLUS_UNWEIGHTED);
    reading.threads = options.threads as usize;
    reading.format = text(options.format)?.map(|name| name.parse()).transpose().map_err(unknown)?;
    reading.profile =
        text(options.profile)?.map(|name| name.parse()).transpose().map_err(unknown)?;
    reading.source_column = text(options.source_column)?;
    reading.target_column = text(options.target_column)?;
    reading.weight_column = text(options.weight_column)?;
    reading.reverse_weight_column = text(options.reverse_weight_column)?;
    reading.direction_column = text(options.direction_column)?;

    let backend = text(options.backend)?.map_or(Ok(Backend::default()), |name| {
        let backend = Backend::ALL.iter().copied().find(|backend| backend.name() == name);
        backend.ok_or(Failure(Status::Unsupported, format!("this build has no back end {name:?}")))
    })?;
    let builder = Solver::builder().backend(backend).threads(reading.threads);
    let builder = builder.reverse(has(MINPLUS_REVERSE)).verify(has(MINPLUS_VERIFY));
    let (turns, coordinates) = (path(options.turns)?, path(options.coordinates)?);
    Ok(Settings { reading, builder, turns, coordinates })
}
