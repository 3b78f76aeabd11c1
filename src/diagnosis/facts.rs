//! The facts about a matrix.

use std::cmp::Reverse;

use serde::Serialize;

use crate::context::Context;
use crate::error::Result;
use crate::io::{Asymmetry, Findings, StandIn};
use crate::join::{JoinMethod, memory_needed};
use crate::matrix::{StoredMatrix, pair_count};

/// Of the JSON form.
const VERSION: u32 = 1;
/// Few enough to read at a glance.
const WORST_SHOWN: usize = 10;

/// `Display` is for people, and `Serialize` for scripts.
#[derive(Clone, Debug, Serialize)]
pub struct Diagnosis {
    pub version: u32,
    pub taxa: usize,
    pub pairs: usize,
    pub missing_pairs: usize,
    pub components: usize,
    /// Each connected group's members, the largest group first.
    pub groups: Vec<Vec<String>>,
    pub has_triangle: bool,
    /// The taxa with the fewest known distances, among those that lack any.
    pub worst_connected: Vec<Connections>,
    /// Of genotypes or profiles: the samples that lack the most calls.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub most_missing_calls: Vec<MissingCalls>,
    /// Groups that distances of 0 link.
    pub identical_samples: Vec<Vec<String>>,
    pub asymmetry: Option<Asymmetry>,
    pub negative_values: u64,
    pub stand_in: Option<StandIn>,
    pub memory: Memory,
    pub warnings: Vec<String>,
    pub advice: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Connections {
    pub name: String,
    pub known_distances: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct MissingCalls {
    pub name: String,
    pub missing: u64,
    pub sites: u64,
}

impl Diagnosis {
    #[must_use]
    pub fn with_missing_calls(self, mut samples: Vec<MissingCalls>) -> Self {
        samples.retain(|sample| sample.missing > 0);
        samples.sort_unstable_by(|a, b| (b.missing, &a.name).cmp(&(a.missing, &b.name)));
        samples.truncate(WORST_SHOWN);
        Self { most_missing_calls: samples, ..self }
    }
}

/// The peak of joining the largest group, and the limit.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Memory {
    pub nj_bytes: u64,
    pub bionj_bytes: u64,
    pub limit_bytes: u64,
}

/// `findings` come from reading the matrix; one that was computed has the default.
pub fn diagnose(matrix: &StoredMatrix, findings: &Findings, ctx: &Context) -> Result<Diagnosis> {
    let (taxa, groups) = (matrix.taxa(), named(matrix, matrix.components()));
    let largest = groups[0].len();
    ctx.check_stop()?;
    let mut diagnosis = Diagnosis {
        version: VERSION,
        taxa,
        pairs: pair_count(taxa),
        missing_pairs: matrix.missing_pairs(),
        components: groups.len(),
        groups,
        has_triangle: taxa >= 3 && !matrix.lacks_triangle(),
        worst_connected: worst_connected(matrix),
        most_missing_calls: Vec::new(),
        identical_samples: named(matrix, matrix.identical_groups()),
        asymmetry: findings.asymmetry.clone(),
        negative_values: findings.negative_values,
        stand_in: findings.stand_in,
        memory: Memory {
            nj_bytes: memory_needed(largest, JoinMethod::Nj),
            bionj_bytes: memory_needed(largest, JoinMethod::Bionj),
            limit_bytes: ctx.max_memory,
        },
        warnings: ctx.warnings(),
        advice: Vec::new(),
    };
    diagnosis.advice = super::advice::advise(&diagnosis);
    Ok(diagnosis)
}

/// In an order that does not depend on the rows'.
fn named(matrix: &StoredMatrix, groups: Vec<Vec<usize>>) -> Vec<Vec<String>> {
    let names = |group: Vec<usize>| group.into_iter().map(|taxon| matrix.names()[taxon].clone()).collect();
    let mut groups: Vec<Vec<String>> = groups.into_iter().map(names).collect();
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups.sort_unstable_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
    groups
}

fn worst_connected(matrix: &StoredMatrix) -> Vec<Connections> {
    let mut taxa: Vec<(usize, &String)> = matrix.known_counts().into_iter().zip(matrix.names()).collect();
    taxa.retain(|&(count, _)| count + 1 < matrix.taxa());
    taxa.sort_unstable();
    let worst = taxa.into_iter().take(WORST_SHOWN);
    worst.map(|(known_distances, name)| Connections { name: name.clone(), known_distances }).collect()
}
