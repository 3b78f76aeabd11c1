//! The models of substitution that a likelihood search uses, as users are told them.

use std::fmt;

use crate::alignment::{Alignment, Alphabet};
use crate::steps::{Paper, papers};
use crate::substitution::ProteinModel;

/// The models of the kinds of sequence that the data hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SiteModels {
    has_dna: bool,
    pub(super) protein: Option<ProteinModel>,
}

impl SiteModels {
    pub fn new<'a>(alignments: impl Iterator<Item = &'a Alignment> + Clone, protein: ProteinModel) -> Self {
        let has = |alphabet| alignments.clone().any(|alignment| alignment.alphabet() == alphabet);
        Self { has_dna: has(Alphabet::Dna), protein: has(Alphabet::Protein).then_some(protein) }
    }

    pub(super) fn papers(self) -> Vec<Paper> {
        Vec::from_iter(self.protein.map(|model| match model {
            ProteinModel::Lg => papers::LG,
            ProteinModel::Wag => papers::WAG,
        }))
    }
}

/// Such as "GTR and LG".
impl fmt::Display for SiteModels {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.has_dna.then_some("GTR").into_iter().chain(self.protein.map(|model| model.name()));
        out.write_str(&Vec::from_iter(names).join(" and "))
    }
}
