//! The kinds of evidence that a tree can be built from, each behind [`Source`].

mod alignment;
mod distances;
mod gene_families;
mod gene_files;
mod gene_trees;
mod genes;
mod genotypes;
mod matrices;
mod rows;
mod sequences;

use rand_chacha::ChaCha8Rng;

use super::files::{self, File};
use super::input::Place;
use super::options::InputOptions;
use super::run::Run;
use super::whole::Whole;
use crate::bootstrap::{Fingerprint, Replicates};
use crate::context::Context;
use crate::diagnosis::MissingCalls;
use crate::divide::Subsets;
use crate::error::{Error, Result, refuse};
use crate::io::{self, Findings, InputFile, InputKind};
use crate::plan::{Contents, Distances};
use crate::refine::Observations;
use crate::steps::Step;

/// The first kind that claims the input opens it.
const KINDS: &[Kind] = &[genotypes::KIND, matrices::KIND, alignment::KIND, genes::KIND];

struct Kind {
    claims: fn(&Files, &InputOptions) -> bool,
    open: fn(Files, &InputOptions, &mut Run) -> Result<Box<dyn Source>>,
}

/// The input's files. The first is open, and its start has shown what it holds.
struct Files {
    first: InputFile,
    holds: InputKind,
    later: Vec<File>,
    purpose: Purpose,
}

/// What a source must know of the run before it reads.
#[derive(Clone, Copy, Default)]
pub struct Purpose {
    pub replicates: Option<Replicates>,
    pub block_size: Option<usize>,
    /// Today's default will run, and may take a SNP-only alignment for genotypes.
    pub adapts_to_snps: bool,
    /// As [`Request::most_undivided`](crate::plan::Request::most_undivided).
    pub most_undivided: Option<usize>,
}

impl Files {
    /// Opens each in turn.
    fn each(self) -> impl Iterator<Item = Result<InputFile>> + Send {
        [Ok(self.first)].into_iter().chain(self.later.into_iter().map(File::open))
    }
}

pub trait Source: Send {
    /// The report's `input`.
    fn name(&self) -> &'static str;

    fn contents(&self) -> Contents;

    /// What [`Self::next`] does, in words.
    fn steps(&self, distances: Distances) -> Vec<Step>;

    /// The next matrix, with what else a criterion may need. There is at least one; a source that computes its
    /// distances has no second once `run.report.matrices` counts the first.
    fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Observations>>;

    /// As [`Self::next`], but a list of few pairs among many taxa stays sparse.
    fn next_whole(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Whole>> {
        Ok(self.next(distances, run)?.map(Whole::from))
    }

    /// In place of [`Self::next`], if its contents are divisible.
    fn subsets(&mut self, _: Distances, _: &mut Run) -> Result<Option<Box<dyn Subsets>>> {
        Ok(None)
    }

    /// What reading the last matrix showed.
    fn findings(&self) -> Findings {
        Findings::default()
    }

    /// For each sample, if the source has calls.
    fn missing_calls(&self) -> Vec<MissingCalls> {
        Vec::new()
    }

    /// What a replicate draws, where that is not plain from the input.
    fn drawn_units(&self) -> Option<String> {
        None
    }

    /// Refuses replicates that this source cannot give.
    fn require_replicates(&self, replicates: Replicates) -> Result<()>;

    /// For [`Replicates::Drawn`].
    fn resampler(&self, distances: Distances, ctx: &Context) -> Result<Resampler<'_>>;

    /// A hash of the data as read, less the matrix.
    fn fingerprint(&self) -> Fingerprint;

    /// The options that may change a replicate's matrix while leaving the data's as it is. Replicate files hold
    /// its hash, so its form must stay.
    fn signature(&self) -> String;
}

type Resample<'a> = dyn Fn(&mut ChaCha8Rng, &Context) -> Result<Observations> + Sync + 'a;

pub struct Resampler<'a> {
    pub draw: Box<Resample<'a>>,
    /// The peak of one draw.
    pub bytes: u64,
}

pub fn open(
    place: Place<'_>,
    options: &InputOptions,
    purpose: Purpose,
    run: &mut Run,
) -> Result<Box<dyn Source>> {
    let mut given = match place {
        Place::Files(given) => files::expand(given)?,
        Place::Memory(convert) => return matrices::from_memory(convert, options, &run.ctx),
    };
    refuse(&[(
        given.len() > 1 && options.partitions.is_some(),
        "--partitions cuts up one alignment, but there are several files",
    )])?;
    run.report.files = given.iter().map(File::to_string).collect();
    let mut first = given.remove(0).open()?;
    let files = Files { holds: io::detect(&mut first, options.format)?, first, later: given, purpose };
    for kind in KINDS {
        if (kind.claims)(&files, options) {
            return (kind.open)(files, options, run);
        }
    }
    Err(Error::input("this kind of file is not known").in_file(files.first.name()))
}

/// What a source that draws its replicates says to `--bootstrap given`.
fn require_drawn(replicates: Replicates) -> Result<()> {
    refuse(&[(
        replicates == Replicates::Given,
        "--bootstrap given takes several matrices, in one file or many; to resample this input use --bootstrap N",
    )])
}

fn require_blocks(sites: usize, block_size: usize) -> Result<()> {
    let message = format!("--block-size {block_size} leaves nothing to draw among {sites} sites; lower it");
    refuse(&[(block_size > 1 && block_size >= sites, &message)])
}
