//! The ways to combine genes, and which of them suits the data.

use super::taxa::Matched;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::pair_count;

/// From this many gene trees for the average pair of taxa, counting branches beats measuring them.
const TREES_PER_PAIR: f64 = 20.0;

/// How genes become one matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Combine {
    /// internode for gene trees that overlap well or lack lengths, else weighted
    #[default]
    Auto,
    /// SDM (Criscuolo and others 2006): a scale for each gene, and an offset for each of its taxa
    Sdm,
    /// SDM without offsets
    Scale,
    /// The weighted mean of the distances as they are
    Mean,
    /// The mean number of branches between two taxa in the gene trees, as in ASTRID
    Internode,
    /// Scaled genes, weighted by inverse variances, with the errors of their branches taken out
    Weighted,
}

impl Combine {
    /// The name that the command line takes.
    pub(crate) fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// The method to use, never `Auto`, if it suits the genes. Notes what it is, and why.
    pub(super) fn resolve(self, matched: &Matched, ctx: &Context) -> Result<Self> {
        let genes = || matched.members.iter().map(|member| member.gene);
        let not_a_tree = genes().find(|gene| gene.tree().is_none());
        let lengthless = genes().find(|gene| !gene.has_distances());
        let pairs: usize = matched.members.iter().map(|member| pair_count(member.taxa.len())).sum();
        let depth = pairs as f64 / pair_count(matched.names.len()).max(1) as f64;
        let (method, reason) = match self {
            Self::Auto if not_a_tree.is_some() => (Self::Weighted, " (auto)".to_owned()),
            Self::Auto if lengthless.is_some() => (Self::Internode, " (auto: trees lack lengths)".to_owned()),
            Self::Auto => (
                if depth >= TREES_PER_PAIR { Self::Internode } else { Self::Weighted },
                format!(" (auto: the average pair of taxa is in {depth:.1} trees)"),
            ),
            named => (named, String::new()),
        };
        match (not_a_tree, lengthless) {
            (Some(gene), _) if method == Self::Internode => {
                let message = "--combine internode needs gene trees, and this is not one; use --combine auto";
                return Err(Error::usage(message).in_file(&gene.name));
            }
            (_, Some(gene)) if method != Self::Internode => {
                let message = format!(
                    "this tree lacks branch lengths, which --combine {} needs; \
                     --combine internode takes such trees, if all genes are trees",
                    method.name()
                );
                return Err(Error::input(message).in_file(&gene.name));
            }
            _ => {}
        }
        let noun = if matched.members.len() == 1 { "gene" } else { "genes" };
        ctx.note(format!("{} {noun}; combine {}{reason}", matched.members.len(), method.name()));
        Ok(method)
    }
}
