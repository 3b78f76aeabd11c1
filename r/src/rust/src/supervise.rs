//! Running a job while R goes on hearing interrupts and giving warnings, and telling R how it ended.

use std::sync::Arc;

use savvy::{FunctionArgs, FunctionSexp, Sexp};
use starjoin::internals::bindings::{self, Failure};
use starjoin::{ErrorKind, Monitor};

use crate::lists::{named, without_nul};

pub struct Fault(Failure<savvy::Error>);

impl From<starjoin::Error> for Fault {
    fn from(error: starjoin::Error) -> Self {
        Self(Failure::Job(error))
    }
}

impl From<savvy::Error> for Fault {
    fn from(error: savvy::Error) -> Self {
        Self(Failure::Interpreter(error))
    }
}

/// `attend` is an R function of no warning or one. Any jump out of it, as on an interrupt, stops the job.
pub fn supervise<T: Send>(
    attend: &FunctionSexp,
    job: impl FnOnce(Arc<dyn Monitor>) -> starjoin::Result<T> + Send,
) -> Result<T, Fault> {
    let attend = |warning: Option<&str>| {
        let mut arguments = FunctionArgs::new();
        warning.map_or(Ok(()), |text| arguments.add("", without_nul(text)))?;
        attend.call(arguments).map(drop)
    };
    bindings::supervise(job, attend).map_err(Fault)
}

/// What `work` gives, or else a list of the kind of `failure` and its `message`, which R makes a condition of.
pub fn answer(work: impl FnOnce() -> Result<Sexp, Fault>) -> savvy::Result<Sexp> {
    let (kind, message) = match work() {
        Ok(value) => return Ok(value),
        Err(Fault(Failure::Interpreter(error))) => return Err(error),
        Err(Fault(Failure::Crash(message))) => ("internal", message.to_owned()),
        Err(Fault(Failure::Job(error))) => (name_of(error.kind()), without_nul(&error.to_string())),
    };
    named([("failure", &|| kind.try_into()), ("message", &|| message.as_str().try_into())])
}

fn name_of(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Input => "input",
        ErrorKind::Disconnected => "disconnected",
        ErrorKind::Usage => "usage",
        ErrorKind::Limit => "limit",
        ErrorKind::Io(_) => "file",
        ErrorKind::Device => "device",
        _ => "internal",
    }
}
