//! What a run did.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::options::{Method, spelling};
use crate::combine::Combine;
use crate::distance::Model;
use crate::refine::Refine;

/// Raised when a field is removed or changes its meaning.
const VERSION: u32 = 1;

/// What a run did. With several matrices in the input, the counts describe the first.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) version: u32,
    pub(crate) starjoin: &'static str,
    pub(crate) input: &'static str,
    pub(crate) files: Vec<String>,
    /// The number of taxa in the data.
    pub taxa: usize,
    /// The number of their pairs whose distance is missing.
    pub missing_pairs: usize,
    /// The number of groups that known distances connect.
    pub components: usize,
    pub(crate) matrices: usize,
    #[serde(serialize_with = "spelled_if_any")]
    pub(crate) model: Option<Model>,
    /// `genes` spells it.
    #[serde(skip)]
    pub(crate) combine: Option<Combine>,
    /// The method and the refinement of the first tree, never `auto`.
    #[serde(serialize_with = "spelled")]
    pub(crate) method: Method,
    #[serde(serialize_with = "spelled")]
    pub(crate) refine: Refine,
    pub(crate) backend: &'static str,
    pub(crate) simd: &'static str,
    pub(crate) threads: usize,
    /// The seed of the bootstrap, given or drawn.
    pub seed: Option<u64>,
    pub(crate) bootstrap: Option<BootstrapReport>,
    pub(crate) trees: Vec<TreeReport>,
    /// What may make the result poor.
    pub warnings: Vec<String>,
    /// What was chosen for the user, such as a model.
    pub notes: Vec<String>,
    pub(crate) seconds: BTreeMap<&'static str, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) gpu: Option<Value>,
    #[serde(flatten)]
    pub(crate) genes: Option<Value>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct BootstrapReport {
    pub replicates: u64,
    pub fallen_apart: u64,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct TreeReport {
    pub taxa: usize,
    #[serde(serialize_with = "spelled")]
    pub method: Method,
    #[serde(serialize_with = "spelled")]
    pub refine: Refine,
    pub scan: Option<&'static str>,
    pub stalls: usize,
    pub negative_lengths: usize,
}

impl Report {
    pub(super) fn new() -> Self {
        Self { version: VERSION, starjoin: env!("CARGO_PKG_VERSION"), ..Self::default() }
    }

    /// The whole report, as `starjoin tree --report` writes it.
    pub fn to_json(&self) -> String {
        // Only a map whose keys are not strings could fail.
        serde_json::to_string_pretty(self).unwrap_or_default()
    }
}

fn spelled<S: Serializer>(value: &impl ValueEnum, out: S) -> Result<S::Ok, S::Error> {
    spelling(value).serialize(out)
}

fn spelled_if_any<S: Serializer>(value: &Option<impl ValueEnum>, out: S) -> Result<S::Ok, S::Error> {
    value.as_ref().map(spelling).serialize(out)
}
