//! The options of a run. They are the command line's too, so each field's comment is also its help.

mod engine;
mod input;
mod matrix;
mod tree;

pub use engine::{Backend, EngineOptions};
pub use input::{Components, InputOptions};
pub use matrix::MatrixOptions;
pub use tree::{Method, NegativeLengths, TreeOptions};

use crate::error::{Error, Result};

/// The word that the command line takes for `value`.
pub fn spelling(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// Fails with the first of these usage errors whose condition holds.
pub fn refuse(rules: &[(bool, &str)]) -> Result<()> {
    rules.iter().find(|(broken, _)| *broken).map_or(Ok(()), |&(_, message)| Err(Error::usage(message)))
}

fn count(text: &str) -> std::result::Result<usize, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or_else(|| "expected a whole number from 1".into())
}

/// A count, or `word` for no bound.
fn count_or(word: &'static str) -> impl Fn(&str) -> std::result::Result<usize, String> + Clone {
    move |text| {
        if text.eq_ignore_ascii_case(word) {
            return Ok(usize::MAX);
        }
        count(text).map_err(|expected| format!("{expected}, or '{word}'"))
    }
}
