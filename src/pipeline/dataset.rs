//! The input once it is open, and the matrices that it gives.

use rand_chacha::ChaCha8Rng;

use super::genes::Genes;
use super::input::Input;
use super::load::{Data, load};
use super::options::InputOptions;
use super::run::Run;
use super::variances::{self, Variances};
use crate::combine::{self, Combine, GeneData};
use crate::context::Context;
use crate::distance::{self, DEFAULT_MIN_OVERLAP, DistanceOptions};
use crate::error::{Error, Result, refuse};

use crate::matrix::{DistanceMatrix, Estimate, NO_TRIANGLE, lacks_triangle, matrix_bytes, pair_count};
use crate::refine::Origin;

pub struct Dataset<'a> {
    pub data: Data,
    distance: DistanceOptions,
    finishing: Finishing,
    variances: Option<Variances<'a>>,
}

/// What is done to every computed matrix, the data's and each replicate's.
#[derive(Clone, Copy, Debug)]
struct Finishing {
    missing_above: Option<f64>,
    keeps_variances: bool,
}

impl Finishing {
    fn apply(self, Estimate { mut matrix, variances }: Estimate) -> Estimate {
        if let Some(limit) = self.missing_above {
            let (names, mut values) = matrix.into_parts();
            values.iter_mut().filter(|value| **value > limit as f32).for_each(|value| *value = f32::NAN);
            matrix = DistanceMatrix::from_packed(names, values);
        }
        Estimate { matrix, variances: variances.filter(|_| self.keeps_variances) }
    }
}

impl<'a> Dataset<'a> {
    /// `with_variances` asks an alignment or a set of genes for theirs.
    pub fn open(
        input: Input<'a>,
        options: &InputOptions,
        with_variances: bool,
        run: &mut Run,
    ) -> Result<Self> {
        let mut data = run.timed("read", |run| load(input.data, options, run))?;
        let distance = DistanceOptions {
            model: options.model,
            gamma: options.gamma,
            min_overlap: options.min_overlap.unwrap_or(DEFAULT_MIN_OVERLAP),
            variances: with_variances,
            accelerator: run.devices.counter.clone(),
        };
        let mut finishing =
            Finishing { missing_above: options.missing_above, keeps_variances: with_variances };
        run.report.input = match &mut data {
            Data::Matrices(_) | Data::Matrix(_) => "matrix",
            Data::Alignment(alignment) => {
                run.report.model = Some(options.model.resolve(alignment.alphabet(), options.gamma)?);
                "alignment"
            }
            Data::Genes(Genes { genes, options: combining }) => {
                combining.distance = distance.clone();
                for gene in genes {
                    match &gene.data {
                        GeneData::Alignment(alignment) if run.report.model.is_none() => {
                            run.report.model =
                                options.model.resolve(alignment.alphabet(), options.gamma).ok();
                        }
                        // Their reader has applied the limit, on their own scale.
                        GeneData::Matrix(_) => finishing.missing_above = None,
                        _ => {}
                    }
                }
                "genes"
            }
        };
        let variances = input.variances.map(|place| variances::open(place, &run.ctx)).transpose()?;
        let dataset = Self { data, distance, finishing, variances };
        refuse(&[(
            dataset.variances.is_some() && dataset.origin() != Origin::Matrix,
            "--variances goes with one matrix; an alignment or a set of genes gives its own",
        )])?;
        Ok(dataset)
    }

    pub fn origin(&self) -> Origin {
        match &self.data {
            Data::Matrices(_) | Data::Matrix(_) => Origin::Matrix,
            Data::Alignment(_) => Origin::Alignment,
            Data::Genes(genes) if genes.options.method == Combine::Internode => Origin::Internode,
            Data::Genes(_) => Origin::Genes,
        }
    }

    /// The next matrix of the data, of which there is at least one. The report describes the first.
    pub fn next(&mut self, run: &mut Run) -> Result<Option<Estimate>> {
        let is_first = run.report.matrices == 0;
        let estimate = match &mut self.data {
            Data::Matrices(matrices) => {
                run.timed("read", |_| matrices.next()).transpose()?.map(Estimate::from)
            }
            Data::Matrix(matrix) => matrix.take().map(|matrix| self.finishing.apply(matrix.into())),
            _ if !is_first => None,
            Data::Alignment(alignment) => {
                let estimate =
                    run.timed("distances", |run| distance::estimate(alignment, &self.distance, &run.ctx))?;
                Some(self.finishing.apply(estimate))
            }
            Data::Genes(Genes { genes, options }) => {
                let combined = run.timed("combine", |run| combine::combine(genes, options, &run.ctx))?;
                (options.method, run.report.combine) = (combined.method, Some(combined.method));
                run.report.genes = serde_json::to_value(&combined).ok();
                Some(self.finishing.apply(combined.estimate))
            }
        };
        let Some(mut estimate) = estimate else { return Ok(None) };
        if let Some(next) = &mut self.variances {
            estimate.variances = Some(
                run.timed("read", |run| next(estimate.matrix.names(), run.report.matrices + 1, &run.ctx))?,
            );
        }
        run.report.matrices += 1;
        if is_first {
            let (taxa, missing) = (estimate.matrix.taxa(), estimate.matrix.missing_pairs());
            (run.report.taxa, run.report.missing_pairs, run.report.components) = (taxa, missing, 1);
            if self.origin() != Origin::Matrix
                && missing < pair_count(taxa)
                && lacks_triangle(&estimate.matrix)
            {
                run.ctx.warn(NO_TRIANGLE);
            }
        }
        Ok(Some(estimate))
    }

    /// Draws a bootstrap replicate's matrix.
    pub fn resampler(&self) -> impl Fn(&mut ChaCha8Rng, &Context) -> Result<Estimate> + Sync {
        let (distance, finishing) = (&self.distance, self.finishing);
        let (alignment, genes) = match &self.data {
            Data::Alignment(alignment) => (Some(alignment), None),
            Data::Genes(genes) => (None, Some(genes)),
            _ => (None, None),
        };
        move |rng, ctx| {
            Ok(finishing.apply(match (alignment, genes) {
                (Some(alignment), _) => {
                    distance::estimate_quietly(&alignment.resample(rng), distance, ctx)?.0
                }
                (_, Some(Genes { genes, options })) => {
                    combine::combine(&combine::resample(genes, rng), options, ctx)?.estimate
                }
                _ => return Err(Error::usage("a matrix cannot be resampled")),
            }))
        }
    }

    /// The peak of making one replicate's matrix of `taxa`.
    pub fn replicate_bytes(&self, taxa: usize, ctx: &Context) -> Result<u64> {
        Ok(match &self.data {
            Data::Alignment(alignment) => distance::memory_needed(alignment, self.distance.variances),
            Data::Genes(genes) => genes.bytes() + combine::memory_needed(&genes.genes, &genes.options, ctx)?,
            Data::Matrices(_) | Data::Matrix(_) => matrix_bytes(taxa),
        })
    }

    /// The options that may change a replicate's matrix while leaving the data's as it is.
    pub fn signature(&self) -> String {
        let combine = if let Data::Genes(genes) = &self.data {
            genes.options.method.to_string()
        } else {
            String::new()
        };
        format!(
            "{} {} {combine}",
            self.distance.min_overlap,
            self.finishing.missing_above.unwrap_or(f64::INFINITY)
        )
    }
}
