//! The input once it is open, and the matrices that it gives.

use rayon::prelude::*;

use super::input::{Input, Place};
use super::load::load;
use super::options::{InputOptions, refuse};
use super::run::Run;
use crate::alignment::Alignment;
use crate::context::Context;
use crate::distance::{self, DEFAULT_MIN_OVERLAP, DistanceOptions};
use crate::error::{Error, Result};
use crate::io::{self, ReadOptions, Source, Values};
use crate::matrix::{DistanceMatrix, Estimate};
use crate::refine::Origin;

pub enum Data {
    /// Read one at a time, so that a file of many replicates is never held whole.
    Matrices(Box<io::Matrices>),
    Matrix(Option<DistanceMatrix>),
    Alignment(Alignment),
}

/// Where the next matrix's variances come from.
type Variances<'a> = Box<dyn FnMut(&[String], &Context) -> Result<DistanceMatrix> + Send + 'a>;

pub struct Dataset<'a> {
    pub data: Data,
    pub origin: Origin,
    pub distance: DistanceOptions,
    missing_above: Option<f64>,
    variances: Option<Variances<'a>>,
}

impl<'a> Dataset<'a> {
    pub fn open(input: Input<'a>, options: &InputOptions, run: &mut Run) -> Result<Self> {
        let data = run.timed("read", |run| load(input.data, options, &mut run.report, &run.ctx))?;
        let is_matrix = matches!(data, Data::Matrices(_) | Data::Matrix(_));
        refuse(&[(
            input.variances.is_some() && !is_matrix,
            "--variances goes with one matrix; an alignment or a set of genes gives its own",
        )])?;
        let distance = DistanceOptions {
            model: options.model,
            gamma: options.gamma,
            min_overlap: options.min_overlap.unwrap_or(DEFAULT_MIN_OVERLAP),
            ..DistanceOptions::default()
        };
        if let Data::Alignment(alignment) = &data {
            run.report.model = Some(options.model.resolve(alignment.alphabet(), options.gamma)?.name());
        }
        let variances = input.variances.map(|place| open_variances(place, &run.ctx)).transpose()?;
        let origin = if is_matrix { Origin::Matrix } else { Origin::Alignment };
        Ok(Self { data, origin, distance, missing_above: options.missing_above, variances })
    }

    /// The next matrix of the data, of which there is at least one. The report describes the first.
    pub fn next(&mut self, run: &mut Run) -> Result<Option<Estimate>> {
        let is_first = run.report.matrices == 0;
        let estimate = match &self.data {
            Data::Matrices(_) | Data::Matrix(_) => run.timed("read", |run| self.next_matrix(&run.ctx))?,
            _ if !is_first => None,
            Data::Alignment(alignment) => {
                Some(run.timed("distances", |run| self.of_alignment(alignment, &run.ctx))?)
            }
        };
        let Some(estimate) = estimate else { return Ok(None) };
        run.report.matrices += 1;
        if is_first {
            let count = |values: &[f32]| {
                values.iter().map(|value| u32::from(value.is_nan())).fold(0, u32::wrapping_add) as usize
            };
            run.report.missing_pairs = estimate.matrix.lower_triangle().par_chunks(1 << 20).map(count).sum();
            (run.report.taxa, run.report.components) = (estimate.matrix.taxa(), 1);
        }
        Ok(Some(estimate))
    }

    /// The next of the matrices that were given as such, with its variances.
    pub fn next_matrix(&mut self, ctx: &Context) -> Result<Option<Estimate>> {
        let matrix = match &mut self.data {
            Data::Matrices(matrices) => matrices.next().transpose()?,
            Data::Matrix(matrix) => matrix.take().map(|matrix| without_far_pairs(matrix, self.missing_above)),
            _ => None,
        };
        let Some(matrix) = matrix else { return Ok(None) };
        let variances = self.variances.as_mut().map(|next| next(matrix.names(), ctx)).transpose()?;
        Ok(Some(Estimate { matrix, variances }))
    }

    pub fn of_alignment(&self, alignment: &Alignment, ctx: &Context) -> Result<Estimate> {
        let Estimate { matrix, variances } = distance::estimate(alignment, &self.distance, ctx)?;
        Ok(Estimate { matrix: without_far_pairs(matrix, self.missing_above), variances })
    }
}

fn without_far_pairs(matrix: DistanceMatrix, limit: Option<f64>) -> DistanceMatrix {
    let Some(limit) = limit else { return matrix };
    let (names, mut values) = matrix.into_parts();
    values.iter_mut().filter(|value| **value > limit as f32).for_each(|value| *value = f32::NAN);
    DistanceMatrix::from_packed(names, values)
}

fn open_variances<'a>(place: Place<'a>, ctx: &Context) -> Result<Variances<'a>> {
    let too_few = || Error::input("there are fewer matrices of variances than of distances");
    match place {
        Place::Memory(convert) => {
            let mut convert = Some(convert);
            Ok(Box::new(move |names, ctx| {
                let options = ReadOptions { values: Values::Distance, ..ReadOptions::default() };
                let variances = convert.take().ok_or_else(too_few)?(Some(names), &options, &ctx.muted());
                io::match_variances(variances.map_err(|error| error.in_file("the variances"))?, names)
            }))
        }
        Place::Files(paths) => {
            let [path] = &paths[..] else { return Err(Error::usage("the variances must be in one file")) };
            let source = Source::open(path)?;
            let (file, mut matrices) = (source.name().to_owned(), io::read_variance_matrices(source, ctx));
            Ok(Box::new(move |names, _| {
                let variances = matrices.next().unwrap_or_else(|| Err(too_few()));
                variances
                    .and_then(|variances| io::match_variances(variances, names))
                    .map_err(|error| error.in_file(&file))
            }))
        }
    }
}
