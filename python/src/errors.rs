//! The library's errors as ordinary Python exceptions.

use std::ffi::OsString;

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use starjoin::{Error, ErrorKind};

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input | ErrorKind::Disconnected | ErrorKind::Usage => PyValueError::new_err(message),
        ErrorKind::Limit => PyMemoryError::new_err(message),
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// Options from the command line's own parser, so that the two cannot drift apart.
pub fn parse_flags<Options: clap::Args>(flags: Vec<OsString>) -> PyResult<Options> {
    let command = Options::augment_args(clap::Command::new("starjoin").no_binary_name(true));
    command.try_get_matches_from(flags).and_then(|matches| Options::from_arg_matches(&matches)).map_err(
        |error| {
            // What follows the first paragraph is advice about `--help`.
            let text = error.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            PyValueError::new_err(cause.split_whitespace().collect::<Vec<_>>().join(" "))
        },
    )
}
