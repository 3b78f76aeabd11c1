//! What reading a matrix showed, and the warnings that follow from it.

use std::fmt;

use serde::Serialize;

use super::builder::Conversion;
use super::stand_in::StandIn;
use crate::matrix::{NO_TRIANGLE, StoredMatrix};
use crate::wording::counted;

pub const WARNING_KINDS: usize = 6;

pub type Reading = (StoredMatrix, Findings);

/// What the file said that the matrix no longer shows.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// The layout and the columns that were read, in words.
    pub layout: String,
    pub conversion: Conversion,
    /// A reason to doubt that the values are all distances.
    pub doubt: Option<String>,
    pub asymmetry: Option<Asymmetry>,
    /// How many values below zero became 0.
    pub negative_values: u64,
    pub stand_in: Option<StandIn>,
    /// How many pairs have a value, but are missing by `--missing-above`.
    pub pairs_above: usize,
}

/// Pairs whose two directions differed, and were averaged.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Asymmetry {
    pub pairs: u64,
    pub worst_pair: [String; 2],
    pub worst_values: [f32; 2],
}

impl fmt::Display for Asymmetry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pairs, worst_pair: [a, b], worst_values: [low, high] } = self;
        let pairs = counted(*pairs, "pair");
        write!(
            out,
            "the two directions differ for {pairs}, and were averaged; the worst is '{a}' and '{b}' ({low} and {high})"
        )
    }
}

impl Findings {
    pub fn note(&self) -> String {
        format!("read as {}; {}", self.layout, self.conversion)
    }

    /// A place for each kind of warning, so that a file of many matrices can give each once.
    pub fn warnings(&self, matrix: &StoredMatrix) -> [Option<String>; WARNING_KINDS] {
        let negative = counted(self.negative_values, "negative value");
        let too_far = if matches!(self.conversion, Conversion::Identity(_)) {
            matrix.missing_pairs().saturating_sub(self.pairs_above)
        } else {
            0
        };
        [
            self.doubt.clone(),
            self.asymmetry.as_ref().map(Asymmetry::to_string),
            (self.negative_values > 0)
                .then(|| format!("{negative} became 0; to read one as missing, pass it to --missing")),
            self.stand_in.as_ref().map(StandIn::to_string),
            (too_far > 0).then(|| {
                format!(
                    "no identity is given for {}; from FastANI or skani that (NA or 0) usually means \"too far\" \
                     to compare, not missing at random, so the deepest branches may be wrong",
                    counted(too_far, "pair")
                )
            }),
            matrix.lacks_triangle().then(|| NO_TRIANGLE.to_owned()),
        ]
    }
}
