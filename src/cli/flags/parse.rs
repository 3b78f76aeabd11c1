//! Options from flags alone, by which Python's keywords cannot drift from the command line.

use std::ffi::OsString;

use super::{MatrixFlags, TreeFlags};
use crate::error::{Error, Result};
use crate::pipeline::{MatrixOptions, TreeOptions};

pub fn tree_options(flags: Vec<OsString>) -> Result<TreeOptions> {
    parse(flags).map(TreeFlags::into_options)
}

pub fn matrix_options(flags: Vec<OsString>) -> Result<MatrixOptions> {
    parse(flags).map(MatrixFlags::into_options)
}

fn parse<Flags: clap::Args>(flags: Vec<OsString>) -> Result<Flags> {
    let command = Flags::augment_args(clap::Command::new("starjoin").no_binary_name(true));
    let parsed = command.try_get_matches_from(flags).and_then(|matches| Flags::from_arg_matches(&matches));
    parsed.map_err(|error| {
        // What follows the first paragraph is advice about `--help`.
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::usage(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}
