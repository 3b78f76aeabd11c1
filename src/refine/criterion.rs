//! The list of criteria.

use super::balanced::BalancedLength;
use super::local::LocalQuartets;
use super::objective::{Needs, Objective};
use super::quartets::GeneQuartets;
use super::sequences::Likelihood;
use crate::choice::choice;
use crate::combine::Gene;

choice! {
    /// What a rearrangement must improve.
    #[derive(Default)]
    pub enum Criterion {
        /// The one that suits the method and the data.
        #[default]
        Auto = "auto",
        /// Balanced minimum evolution, as in FastME; it needs every distance.
        Balanced = "balanced",
        /// The most probable pairing around each branch, from the known distances near it.
        Local = "local",
        /// The likelihood of the sequences, under GTR, LG or WAG with a rate for each site.
        Likelihood = "likelihood" | "ml",
        /// The weighted quartet score of gene trees, as in weighted ASTRAL; alignments each get a tree first.
        Quartets = "quartets",
    }
}

impl Criterion {
    pub(super) fn objective(self) -> &'static dyn Objective {
        match self {
            Self::Balanced => &BalancedLength,
            Self::Local | Self::Auto => &LocalQuartets,
            Self::Likelihood => &Likelihood,
            Self::Quartets => &GeneQuartets,
        }
    }

    pub(crate) fn needs(self) -> Needs {
        self.objective().needs()
    }

    pub(crate) fn memory_needed(self, genes: &[Gene]) -> u64 {
        self.objective().memory_needed(genes)
    }

    pub(crate) fn gives_support(self) -> bool {
        self.objective().support_wording().is_some()
    }
}
