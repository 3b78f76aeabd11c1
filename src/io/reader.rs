//! What a format must provide.

use super::InputFile;
use super::alignment::Rows;
use super::findings::Reading;
use super::job::Job;
use crate::context::Context;
use crate::error::Result;
use crate::genotypes::{Heterozygotes, SiteFile};
use crate::tree::Tree;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Matrix,
    Alignment,
    /// Genes whose alignments are in other files, for [`super::alignment::read_linked_genes`].
    LinkedGenes,
    Trees,
    /// Or allele profiles, for [`super::genotypes::open`].
    Genotypes,
}

/// What a format is recognised by, the surest first. Where several fit, the surest reads the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// First bytes that no other format has.
    Mark,
    /// Bytes that no text has.
    Binary,
    /// Words that a program writes above its results.
    Title,
    /// The look of the first lines.
    Look,
    /// Nothing: it takes what is left.
    Default,
}

/// Gives a file's next matrix at each call, and then `None`.
pub type NextMatrix = Box<dyn FnMut(&Job) -> Result<Option<Reading>> + Send>;
/// Whether a file that starts with these bytes has the format.
type Recognises = fn(&[u8]) -> bool;
type OpenMatrices = fn(InputFile, &Job) -> Result<NextMatrix>;
type ReadAlignment = fn(InputFile, &Context) -> Result<Rows>;
type ParseTrees = fn(&str) -> Result<Vec<Tree>>;
type OpenGenotypes = fn(InputFile, Heterozygotes, &Job) -> Result<SiteFile>;

pub struct Reader {
    pub sign: Sign,
    pub recognises: Recognises,
    /// May look ahead, but consumes nothing.
    pub holds: fn(&mut InputFile) -> Result<InputKind>,
    pub matrices: Option<OpenMatrices>,
    pub alignment: Option<ReadAlignment>,
    pub trees: Option<ParseTrees>,
    pub genotypes: Option<OpenGenotypes>,
}

impl Reader {
    const fn new(sign: Sign, recognises: Recognises, holds: fn(&mut InputFile) -> Result<InputKind>) -> Self {
        Self { sign, recognises, holds, matrices: None, alignment: None, trees: None, genotypes: None }
    }

    pub const fn of_matrices(sign: Sign, recognises: Recognises, open: OpenMatrices) -> Self {
        Self { matrices: Some(open), ..Self::new(sign, recognises, |_| Ok(InputKind::Matrix)) }
    }

    pub const fn of_alignment(sign: Sign, recognises: Recognises, read: ReadAlignment) -> Self {
        Self { alignment: Some(read), ..Self::new(sign, recognises, |_| Ok(InputKind::Alignment)) }
    }

    pub const fn of_trees(sign: Sign, recognises: Recognises, parse: ParseTrees) -> Self {
        Self { trees: Some(parse), ..Self::new(sign, recognises, |_| Ok(InputKind::Trees)) }
    }

    pub const fn of_genotypes(sign: Sign, recognises: Recognises, open: OpenGenotypes) -> Self {
        Self { genotypes: Some(open), ..Self::new(sign, recognises, |_| Ok(InputKind::Genotypes)) }
    }
}

/// For a file of one matrix.
pub fn only(reading: Reading) -> NextMatrix {
    let mut reading = Some(reading);
    Box::new(move |_| Ok(reading.take()))
}
