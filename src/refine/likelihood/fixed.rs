//! The log-likelihood with nothing estimated, which tests compare with other programs'.

use super::Locus;
use super::gtr::Gtr;
use super::model::Model;
use super::patterns::Patterns;
use super::pruning::Pruning;
use super::sites::{SiteRates, Sites};
use crate::alignment::{Alignment, Alphabet};
use crate::context::Context;
use crate::error::Result;
use crate::substitution::ProteinModel;
use crate::tree::{Topology, Tree};

/// With the tree's own lengths, and one rate for all sites.
pub fn fixed_log_likelihood(
    tree: &Tree,
    alignment: &Alignment,
    dna: Gtr,
    protein: ProteinModel,
) -> Result<f64> {
    let (topology, ctx) = (Topology::new(tree, alignment.names())?, Context::default());
    let locus = Locus { alignment, rows: &Vec::from_iter(0..alignment.taxa()) };
    let patterns = Patterns::new(&locus, topology.rows(), alignment.taxa());
    let model = match alignment.alphabet() {
        Alphabet::Dna => Model::dna(dna),
        Alphabet::Protein => Model::new(&patterns, protein),
    };
    let data = [patterns];
    Pruning::new(&Sites::new(&data, vec![model], &SiteRates::equal(&data), ctx.simd), &topology)
        .log_likelihood(&ctx)
}
