//! The matrices of a file, in whatever format.

use super::code_page::CodePage;
use super::detect::reader_of;
use super::findings::{Findings, Reading, WARNING_KINDS};
use super::job::Job;
use super::reader::{InputKind, NextMatrix};
use super::summaries::without_summaries;
use super::{InputFile, ReadOptions, Triangle};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::{DistanceMatrix, StoredMatrix};
use crate::wording::matrix_place;

enum State {
    Unopened(InputFile),
    Open(NextMatrix),
}

/// Reads a matrix at a time. It yields at least one item, and none after an error.
pub struct Matrices {
    state: Option<State>,
    job: Job,
    file: String,
    count: usize,
    code_page: CodePage,
    findings: Findings,
    /// For each kind of warning, whether this file has given it.
    has_warned: [bool; WARNING_KINDS],
}

pub fn read_matrices(source: InputFile, options: &ReadOptions, ctx: &Context) -> Matrices {
    Matrices {
        file: source.name().to_owned(),
        state: Some(State::Unopened(source)),
        job: Job::new(options, ctx),
        count: 0,
        code_page: CodePage::default(),
        findings: Findings::default(),
        has_warned: Default::default(),
    }
}

impl Matrices {
    /// What reading the last matrix showed.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    fn open(&mut self, source: InputFile) -> Result<NextMatrix> {
        let (options, ctx) = (&self.job.options, &self.job.ctx);
        let mut source = source.in_encoding(options.encoding.as_deref(), ctx)?;
        self.code_page = source.code_page();
        let reader = reader_of(&mut source, options.format)?;
        let found = match ((reader.holds)(&mut source)?, reader.matrices) {
            (InputKind::Matrix, Some(open)) => return open(source, &self.job),
            (InputKind::Trees, _) => "a file of trees",
            (InputKind::Genotypes, _) => "a file of genotypes or allele profiles",
            (InputKind::LinkedGenes, _) => "a list of alignments",
            _ => "an alignment",
        };
        Err(Error::input(format!("expected a matrix, but this is {found}")))
    }

    fn read(&mut self, state: State) -> Result<Option<Reading>> {
        let mut next = match state {
            State::Unopened(source) => self.open(source)?,
            State::Open(next) => next,
        };
        let reading = next(&self.job)?;
        self.state = reading.is_some().then_some(State::Open(next));
        Ok(reading)
    }

    fn accept(&mut self, (mut matrix, mut findings): Reading) -> Result<StoredMatrix> {
        let ctx = &self.job.ctx;
        if let given @ Some(_) = self.job.given_names()? {
            let names = self.job.name_taxa(given, matrix.taxa())?;
            matrix = DistanceMatrix::from_packed(names, matrix.into_dense(ctx)?.into_parts().1).into();
        } else if self.count == 0 {
            self.code_page.require_plausible(matrix.names(), &self.file, ctx)?;
        }
        let later = (self.count > 0).then(|| ctx.muted());
        matrix = without_summaries(matrix, &self.file, later.as_ref().unwrap_or(ctx))?;
        if let Some(half @ (Triangle::Lower | Triangle::Upper)) = self.job.options.triangle {
            findings.layout += &format!(", its {half} triangle alone");
        }
        self.count += 1;
        let place = matrix_place(&self.file, self.count);
        if self.count == 1 || findings.conversion != self.findings.conversion {
            ctx.note(format!("{place}: {}", findings.note()));
        }
        for (warning, has_warned) in findings.warnings(&matrix).into_iter().zip(&mut self.has_warned) {
            if let Some(warning) = warning.filter(|_| !*has_warned) {
                ctx.warn(format!("{place}: {warning}"));
                *has_warned = true;
            }
        }
        self.findings = findings;
        Ok(matrix)
    }

    /// As [`Iterator::next`], but a list of few pairs among many taxa stays sparse.
    pub fn next_stored(&mut self) -> Option<Result<StoredMatrix>> {
        let state = self.state.take()?;
        let outcome = match self.read(state) {
            Ok(Some(reading)) => self.accept(reading),
            Ok(None) if self.count > 0 => return None,
            Ok(None) => Err(Error::input("the file holds no matrix (in NEXUS, no DISTANCES block)")),
            Err(error) => Err(error),
        };
        if outcome.is_err() {
            self.state = None;
        }
        Some(outcome.map_err(|error| error.in_file(&self.file)))
    }
}

impl Iterator for Matrices {
    type Item = Result<DistanceMatrix>;

    fn next(&mut self) -> Option<Self::Item> {
        let dense = self.next_stored()?.and_then(|matrix| matrix.into_dense(&self.job.ctx));
        Some(dense.map_err(|error| error.in_file(&self.file)))
    }
}
