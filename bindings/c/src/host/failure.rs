//! Errors with their own words, and panics, stopped at the boundary.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use minplus::formats::{ReadError, ReadErrorKind};
use minplus::{NetworkError, SolverError};
use minplus_host::memory::OutOfMemory;

use crate::status::{Status, message};

pub(super) struct Failure(pub(super) Status, pub(super) String);

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why the last `minplus_network_` call to fail on this thread did, with the file, line or ids at
/// fault. It lasts until the next such failure, and is empty before the first.
#[unsafe(no_mangle)]
pub extern "C" fn minplus_network_error() -> *const c_char {
    LAST_ERROR.try_with(|text| text.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(super) fn guard(call: impl FnOnce() -> Result<(), Failure>) -> Status {
    // The header has the caller free a network that met a panic.
    let outcome = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Failure(Status::Internal, format!("minplus has a bug: {text}")))
    });
    let Err(Failure(status, text)) = outcome else { return Status::Ok };
    // A thread that is ending has nowhere to keep it.
    let text = CString::new(text.replace('\0', "\\0")).unwrap_or_default();
    let _ = LAST_ERROR.try_with(|last| last.replace(text));
    status
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self(status, message(status as i32).to_string_lossy().into())
    }
}

impl From<OutOfMemory> for Failure {
    fn from(lack: OutOfMemory) -> Self {
        NetworkError::from(lack).into()
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        let status = match error.kind() {
            ReadErrorKind::Io => Status::Io,
            ReadErrorKind::Unsupported => Status::Unsupported,
            ReadErrorKind::UnknownId => Status::UnknownVertex,
            ReadErrorKind::Limit => Status::TooLarge,
            _ => Status::InvalidGraph,
        };
        Self(status, error.to_string())
    }
}

impl From<NetworkError> for Failure {
    fn from(error: NetworkError) -> Self {
        let text = error.to_string();
        let status = match error {
            NetworkError::Read(error) => return error.into(),
            NetworkError::Solver { error, .. } => match error {
                SolverError::Invalid(error) => error.into(),
                SolverError::Overflow { .. } => Status::Overflow,
                SolverError::TooLarge { .. } => Status::TooLarge,
                SolverError::WrongRow { .. } | SolverError::WrongRoute { .. } => Status::WrongCosts,
                SolverError::Backend { .. } => Status::BackendFailed,
                _ => Status::Internal,
            },
            NetworkError::Point { .. } => Status::InvalidArgument,
            _ => Status::Internal,
        };
        Self(status, text)
    }
}

#[cfg(test)]
mod tests {
    use super::{LAST_ERROR, Status, guard};

    #[test]
    fn a_panic_becomes_a_status_and_the_next_call_works() {
        assert_eq!(guard(|| panic!("a\0{}", u8::MAX)), Status::Internal);
        LAST_ERROR.with_borrow(|text| assert_eq!(&**text, c"minplus has a bug: a\\0255"));
        assert_eq!(guard(|| Ok(())), Status::Ok);
    }
}
