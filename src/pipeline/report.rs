//! What a run did.

use std::collections::BTreeMap;

use serde::Serialize;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) model: Option<String>,
    /// The method and the refinement of the first tree, never `auto`.
    pub(crate) method: String,
    pub(crate) refine: String,
    pub(crate) backend: &'static str,
    pub(crate) simd: &'static str,
    pub(crate) threads: usize,
    /// The seed of the bootstrap, given or drawn.
    pub seed: Option<u64>,
    pub(crate) trees: Vec<TreeReport>,
    /// What may make the result poor.
    pub warnings: Vec<String>,
    /// What was chosen for the user, such as a model.
    pub notes: Vec<String>,
    pub(crate) seconds: BTreeMap<&'static str, f64>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct TreeReport {
    pub taxa: usize,
    pub method: String,
    pub refine: String,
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
