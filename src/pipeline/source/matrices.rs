//! Distances as they are given, in files or in memory.

use super::{Files, Kind, Resampler, Source};
use crate::bootstrap::{Fingerprint, Replicates};
use crate::context::Context;
use crate::error::{Error, Result, refuse};
use crate::io::{self, Findings, InputFile, InputKind, ReadOptions};
use crate::matrix::{DistanceMatrix, StoredMatrix};
use crate::pipeline::input::Conversion;
use crate::pipeline::options::InputOptions;
use crate::pipeline::run::Run;
use crate::pipeline::whole::Whole;
use crate::plan::{Contents, Distances, Origin};
use crate::refine::Observations;
use crate::steps::Step;

pub(super) const KIND: Kind = Kind { claims, open };

const NOTHING_TO_DRAW: &str = "--bootstrap N resamples an alignment or several genes, not a matrix; for a file \
    whose later matrices are replicates use --bootstrap given, and for one whose matrices are genes add --combine auto";

struct Matrices {
    in_memory: Option<DistanceMatrix>,
    /// Read one at a time, so that a file of many replicates is never held whole.
    reader: Option<io::Matrices>,
    files: Box<dyn Iterator<Item = Result<InputFile>> + Send>,
    options: InputOptions,
}

/// Several files of matrices are genes, unless the later ones are replicates.
fn claims(files: &Files, options: &InputOptions) -> bool {
    files.holds == InputKind::Matrix
        && !options.asks_for_genes()
        && (files.later.is_empty() || files.purpose.replicates == Some(Replicates::Given))
}

fn open(files: Files, options: &InputOptions, run: &mut Run) -> Result<Box<dyn Source>> {
    options.require_relevant(true, false)?;
    if !files.later.is_empty() {
        run.ctx.note(format!(
            "the first matrix of {} is the data, and the rest are replicates",
            files.first.name()
        ));
    }
    Ok(Box::new(Matrices {
        in_memory: None,
        reader: None,
        files: Box::new(files.each()),
        options: options.clone(),
    }))
}

pub fn from_memory(
    convert: Conversion<'_>,
    options: &InputOptions,
    ctx: &Context,
) -> Result<Box<dyn Source>> {
    options.require_relevant(true, false)?;
    refuse(&[(
        options.asks_for_genes(),
        "genes are read from files, and this input is one matrix in memory",
    )])?;
    let in_memory = Some(options.without_far_pairs(convert(None, &options.for_reading(), ctx)?));
    Ok(Box::new(Matrices {
        in_memory,
        reader: None,
        files: Box::new(std::iter::empty()),
        options: options.clone(),
    }))
}

impl Matrices {
    fn read(&mut self, reading: &ReadOptions, ctx: &Context) -> Result<Option<StoredMatrix>> {
        loop {
            if let Some(matrix) = self.reader.as_mut().and_then(io::Matrices::next_stored) {
                return matrix.map(Some);
            }
            let Some(file) = self.files.next() else {
                return Ok(self.in_memory.take().map(StoredMatrix::from));
            };
            // The files of replicates would each say what the first did.
            let ctx = if self.reader.is_some() { &ctx.muted() } else { ctx };
            self.reader = Some(io::read_matrices(file?, reading, ctx));
        }
    }
}

impl Source for Matrices {
    fn name(&self) -> &'static str {
        "matrix"
    }

    fn contents(&self) -> Contents {
        Origin::Matrix.into()
    }

    fn steps(&self, _: Distances) -> Vec<Step> {
        Vec::new()
    }

    fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Observations>> {
        self.next_whole(distances, run)?.map(|whole| whole.into_observations(&run.ctx)).transpose()
    }

    fn next_whole(&mut self, _: Distances, run: &mut Run) -> Result<Option<Whole>> {
        let reading = self.options.for_reading();
        Ok(run.timed("read", |run| self.read(&reading, &run.ctx))?.map(Whole::from))
    }

    fn findings(&self) -> Findings {
        self.reader.as_ref().map(|reader| reader.findings().clone()).unwrap_or_default()
    }

    fn require_replicates(&self, replicates: Replicates) -> Result<()> {
        refuse(&[
            (replicates != Replicates::Given, NOTHING_TO_DRAW),
            (self.in_memory.is_some(), "--bootstrap given takes files of matrices, not one matrix in memory"),
        ])
    }

    fn resampler(&self, _: Distances, _: &Context) -> Result<Resampler<'_>> {
        Err(Error::usage(NOTHING_TO_DRAW))
    }

    fn fingerprint(&self) -> Fingerprint {
        Fingerprint::default()
    }

    fn signature(&self) -> String {
        self.options.signature("")
    }
}
