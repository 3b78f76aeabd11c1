//! What a combination gives, and what it tells the user.

use serde::Serialize;

use super::Combine;
use super::taxa::Member;
use crate::distance::Missing;
use crate::matrix::Estimate;

/// It serialises as the genes' part of a report, without the matrix.
#[derive(Clone, Debug, Serialize)]
pub struct Combined {
    /// Taxa are in name order, and the variances are always there.
    #[serde(skip)]
    pub estimate: Estimate,
    /// Never [`Combine::Auto`].
    #[serde(rename = "combine")]
    pub method: Combine,
    pub genes: Vec<GeneRate>,
    pub coverage: Vec<Coverage>,
    /// Summed over the alignments.
    #[serde(rename = "missing_within_genes")]
    pub missing: Missing,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GeneRate {
    pub name: String,
    pub taxa: usize,
    pub weight: f64,
    /// Its distances relative to those of the combined genes. `None` if it cannot be told.
    pub rate: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Coverage {
    pub taxon: String,
    /// The number of genes that hold the taxon.
    pub genes: usize,
    /// Their share of the weight of all genes.
    pub share: f64,
}

pub fn describe_genes(members: &[Member], rates: Vec<Option<f64>>) -> Vec<GeneRate> {
    let describe = |(member, rate): (&Member, _)| GeneRate {
        name: member.gene.name.clone(),
        taxa: member.taxa.len(),
        weight: member.weight,
        rate,
    };
    members.iter().zip(rates).map(describe).collect()
}

pub fn coverage(members: &[Member], names: &[String]) -> Vec<Coverage> {
    let mut held = vec![(0, 0.0); names.len()];
    for member in members {
        for &taxon in &member.taxa {
            held[taxon as usize].0 += 1;
            held[taxon as usize].1 += member.weight;
        }
    }
    let total: f64 = members.iter().map(|member| member.weight).sum();
    let describe = |(name, (genes, weight)): (&String, (usize, f64))| Coverage {
        taxon: name.clone(),
        genes,
        share: weight / total,
    };
    names.iter().zip(held).map(describe).collect()
}
