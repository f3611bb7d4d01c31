//! What a call returns, and the core's errors as that.

use core::ffi::{CStr, c_char};

use minplus::{Error, ImageFault, Progress};

/// What became of a call. Errors are below 0, and a later release may add more of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Status {
    /// It is done.
    Ok = 0,
    /// The steps ran out. Call again to go on.
    Pending = 1,
    /// A path has no more hops, or a network no more notices.
    End = 2,
    /// A pointer is null.
    NullPointer = -1,
    /// A pointer is not aligned for what it points to.
    Misaligned = -2,
    /// Some memory, or a buffer, is too small.
    TooSmall = -3,
    /// An argument or an option has a value that it cannot have.
    InvalidArgument = -4,
    /// There is no such vertex, cell or name.
    UnknownVertex = -5,
    /// There is no such edge.
    UnknownEdge = -6,
    /// The arrays or the file are no graph, or a weight is negative or NaN.
    InvalidGraph = -7,
    /// No path leads to the target.
    Unreachable = -8,
    /// A path exists, but its cost is too large for the type.
    Overflow = -9,
    /// Nothing has been started.
    NotStarted = -10,
    /// The graph or the grid has changed since the start. Start again.
    MapChanged = -11,
    /// The costs are not the cheapest.
    WrongCosts = -12,
    /// The image is damaged, cut short, or no compact image.
    InvalidImage = -13,
    /// The image holds the plain graph, and no hierarchy to route on.
    NoHierarchy = -14,
    /// The image was prepared without this name or place.
    NotKept = -15,
    /// It needs a later release, another build, or another kind of file.
    Unsupported = -16,
    /// A file could not be read.
    Io = -17,
    /// The host has not the memory for it, or it passes a limit on size.
    TooLarge = -18,
    /// The back end failed, or this machine has not got it.
    BackendFailed = -19,
    /// minplus has a bug. Free the network that the call was given.
    Internal = -20,
}

const MESSAGES: &[(Status, &CStr)] = &[
    (Status::Ok, c"it is done"),
    (Status::Pending, c"there is more to do"),
    (Status::End, c"there are no more"),
    (Status::NullPointer, c"a pointer is null"),
    (Status::Misaligned, c"a pointer is not aligned"),
    (Status::TooSmall, c"some memory or a buffer is too small"),
    (Status::InvalidArgument, c"an argument is not valid"),
    (Status::UnknownVertex, c"there is no such vertex"),
    (Status::UnknownEdge, c"there is no such edge"),
    (Status::InvalidGraph, c"the graph is not valid"),
    (Status::Unreachable, c"no path leads to the target"),
    (Status::Overflow, c"a cost is too large for its type"),
    (Status::NotStarted, c"nothing has been started"),
    (Status::MapChanged, c"the map has changed since the start"),
    (Status::WrongCosts, c"the costs are wrong"),
    (Status::InvalidImage, c"the image is damaged, or is no compact image"),
    (Status::NoHierarchy, c"the image has no hierarchy"),
    (Status::NotKept, c"the image was prepared without that"),
    (Status::Unsupported, c"this build does not support that"),
    (Status::Io, c"a file could not be read"),
    (Status::TooLarge, c"it is too large"),
    (Status::BackendFailed, c"the back end failed"),
    (Status::Internal, c"minplus has a bug"),
];

/// A few words on a status, or on any other number. They last for ever.
#[unsafe(no_mangle)]
pub extern "C" fn minplus_status_message(status: i32) -> *const c_char {
    message(status).as_ptr()
}

pub(crate) fn message(status: i32) -> &'static CStr {
    let entry = MESSAGES.iter().find(|(known, _)| *known as i32 == status);
    entry.map_or(c"an unknown status", |entry| entry.1)
}

/// Any status but `Ok` ends a call early, whether or not it is an error.
pub(crate) type Outcome<T = ()> = Result<T, Status>;

#[inline(always)]
pub(crate) fn status_of(call: impl FnOnce() -> Outcome) -> Status {
    call().err().unwrap_or(Status::Ok)
}

pub(crate) fn done(progress: Progress) -> Outcome {
    if progress.is_pending() { Err(Status::Pending) } else { Ok(()) }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::UnknownVertex { .. } | Error::UnknownCell { .. } => Self::UnknownVertex,
            Error::UnknownEdge(_) => Self::UnknownEdge,
            Error::TooSmall { .. } => Self::TooSmall,
            Error::BadOffset { .. } | Error::BadHead { .. } => Self::InvalidGraph,
            Error::TooManyIds => Self::TooLarge,
            Error::Unreachable(_) => Self::Unreachable,
            Error::Saturated(_) => Self::Overflow,
            Error::WrongRow(_) => Self::WrongCosts,
            Error::MapChanged => Self::MapChanged,
            Error::Image(ImageFault::TooNew) => Self::Unsupported,
            Error::Image(ImageFault::NoHierarchy) => Self::NoHierarchy,
            Error::Image(ImageFault::NoNames | ImageFault::NoPlaces) => Self::NotKept,
            Error::Image(_) => Self::InvalidImage,
            _ => Self::InvalidArgument,
        }
    }
}
