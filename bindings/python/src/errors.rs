//! The library's errors as Python's exceptions.

use std::io::{self, ErrorKind};

use minplus::formats::write::WriteErrorKind;
use minplus::formats::{ReadError, ReadErrorKind};
use minplus::{NetworkError, SolverError};
use minplus_host::memory::OutOfMemory;
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(minplus._errors, UnknownVertexError);
pyo3::import_exception!(minplus._errors, VerificationError);

pub fn of_memory(shortage: OutOfMemory) -> PyErr {
    PyMemoryError::new_err(format!("an array {shortage}"))
}

pub fn of_solver(error: &SolverError, message: String) -> PyErr {
    match error {
        SolverError::Invalid(_) | SolverError::ZeroCycle { .. } => PyValueError::new_err(message),
        SolverError::Overflow { .. }
        | SolverError::SkimOverflow { .. }
        | SolverError::TooManyTrips => PyOverflowError::new_err(message),
        SolverError::TooLarge { .. } => PyMemoryError::new_err(message),
        SolverError::WrongRow { .. } | SolverError::WrongRoute { .. } => {
            VerificationError::new_err(message)
        }
        _ => PyRuntimeError::new_err(message),
    }
}

pub fn of_network(error: NetworkError) -> PyErr {
    let message = error.to_string();
    match error {
        NetworkError::Read(error) => of_reader(error),
        NetworkError::Solver { error, .. } => of_solver(&error, message),
        NetworkError::WrongCell { .. } => VerificationError::new_err(message),
        NetworkError::Point { .. } => PyValueError::new_err(message),
        NetworkError::Write(error) => match error.kind() {
            WriteErrorKind::OutOfRange => PyOverflowError::new_err(message),
            WriteErrorKind::OutOfMemory => PyMemoryError::new_err(message),
            WriteErrorKind::Occupied => io::Error::new(ErrorKind::AlreadyExists, message).into(),
            WriteErrorKind::Missing => io::Error::new(ErrorKind::NotFound, message).into(),
            _ => io::Error::other(message).into(),
        },
        _ => PyRuntimeError::new_err(message),
    }
}

pub fn of_reader(error: ReadError) -> PyErr {
    let message = error.to_string();
    match (error.kind(), error.io_error()) {
        (_, Some(cause)) => io::Error::new(cause.kind(), message).into(),
        (ReadErrorKind::UnknownId, _) => UnknownVertexError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
