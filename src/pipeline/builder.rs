//! From a matrix to a tree, by the method that the options name.

use rayon::prelude::*;

use super::options::{Backend, Method, TreeOptions};
use super::report::TreeReport;
use super::run::Run;
use crate::context::Context;
use crate::error::Result;
use crate::join::{self, DEFAULT_CANDIDATES, JoinMethod, JoinOptions, Scan, SparePages};
use crate::matrix::{Estimate, matrix_bytes};
use crate::refine::{self, Origin, RECIPE_REVISION, Recipe, Refine};
use crate::tree::Tree;
use crate::{mw, stc};

const DEFAULT_REPRESENTATIVES: usize = 5;

/// The recipe for one matrix, and for its replicates.
#[derive(Clone)]
pub struct Builder<'a> {
    options: &'a TreeOptions,
    /// Only under `--method auto`.
    recipe: Option<Recipe>,
    /// Never `Auto`.
    method: Method,
    refine: Refine,
    joining: JoinOptions,
    has_variances: bool,
}

impl<'a> Builder<'a> {
    pub fn new(estimate: &Estimate, origin: Origin, options: &'a TreeOptions, run: &Run) -> Self {
        let recipe =
            (options.method == Method::Auto).then(|| refine::recipe(estimate, origin, options.refine));
        let method = recipe.map_or(options.method, |recipe| Method::from_join(recipe.method));
        let joining = JoinOptions {
            method: method.as_join().unwrap_or(JoinMethod::Bionj),
            candidates: options.candidates.unwrap_or(DEFAULT_CANDIDATES),
            scan: if options.engine.backend == Backend::Gpu { Scan::Dense } else { options.scan },
            accelerator: run.devices.accelerator.clone(),
            spare_pages: None,
        };
        let refine = recipe.map(|recipe| recipe.refine).or(options.refine).unwrap_or(Refine::None);
        Self { options, recipe, method, refine, joining, has_variances: estimate.variances.is_some() }
    }

    /// The same recipe, with each join handing its working memory to the next.
    pub fn reusing_pages(&self) -> Self {
        Self {
            joining: JoinOptions { spare_pages: Some(SparePages::default()), ..self.joining.clone() },
            ..self.clone()
        }
    }

    pub fn joins(&self) -> bool {
        self.method.as_join().is_some()
    }

    /// The tree, with its negative lengths. The matrix is copied only if refinement needs it after a join.
    pub fn build(&self, mut estimate: Estimate, ctx: &Context) -> Result<(Tree, TreeReport)> {
        let taxa = estimate.matrix.taxa();
        let mut report =
            TreeReport { taxa, method: self.method, refine: self.refine, ..TreeReport::default() };
        let mut reported = |joined: join::Joined| {
            (report.stalls, report.scan) = (joined.stalls, Some(joined.scan));
            joined.tree
        };
        estimate.variances.take_if(|_| self.refine == Refine::None && self.method != Method::Mvr);
        let tree = match self.method {
            Method::Stc => {
                let representatives = self.options.representatives.unwrap_or(DEFAULT_REPRESENTATIVES);
                self.refined(stc::build(&estimate.matrix, representatives, ctx)?, &estimate, ctx)?
            }
            Method::Mw => {
                self.refined(mw::build(&estimate.matrix, self.options.start_pairs, ctx)?, &estimate, ctx)?
            }
            _ if self.refine == Refine::None => {
                let (held, needed) =
                    (estimate.bytes() - matrix_bytes(taxa), join::memory_needed(taxa, self.joining.method));
                let beside = ctx.beside(held, needed, &format!("joining {taxa} taxa"))?;
                reported(join::join(estimate.matrix, estimate.variances.as_ref(), &self.joining, &beside)?)
            }
            _ => {
                self.refined(reported(refine::join_a_copy(&estimate, &self.joining, ctx)?), &estimate, ctx)?
            }
        };
        report.negative_lengths = tree.negative_lengths().count();
        Ok((tree, report))
    }

    /// Replicates' trees. Several at once are joined together, which is what a GPU gains from.
    pub fn build_batch(&self, estimates: Vec<Estimate>, ctx: &Context) -> Result<Vec<Result<Tree>>> {
        if estimates.len() == 1 || !self.joins() {
            return Ok(estimates.into_iter().map(|estimate| Ok(self.build(estimate, ctx)?.0)).collect());
        }
        let kept = if self.refine == Refine::None { Vec::new() } else { estimates.clone() };
        let joined = join::join_batch(estimates, &self.joining, ctx)?;
        let finish = |(place, joined): (usize, Result<join::Joined>)| match kept.get(place) {
            Some(estimate) => self.refined(joined?.tree, estimate, ctx),
            None => Ok(joined?.tree),
        };
        Ok(joined.into_par_iter().enumerate().map(finish).collect())
    }

    fn refined(&self, tree: Tree, estimate: &Estimate, ctx: &Context) -> Result<Tree> {
        match self.recipe {
            _ if self.refine == Refine::None => Ok(tree),
            Some(recipe) => recipe.finish(&tree, estimate, ctx),
            None => refine::refine(&tree, &estimate.matrix, estimate.variances.as_ref(), self.refine, ctx),
        }
    }

    /// The peak of building one replicate's tree.
    pub fn memory_needed(&self, taxa: usize) -> u64 {
        let kept = u64::from(self.has_variances) + u64::from(self.refine != Refine::None);
        join::memory_needed(taxa, self.joining.method) + kept * matrix_bytes(taxa)
    }

    /// All that decides the tree of a given matrix. Replicate files hold its hash, so its form must stay.
    pub fn signature(&self) -> String {
        let revision = self.recipe.map_or(0, |_| RECIPE_REVISION);
        let [representatives, start_pairs] =
            [self.options.representatives, self.options.start_pairs].map(Option::unwrap_or_default);
        let Self { method, refine, .. } = self;
        format!("{revision} {method} {refine} {} {representatives} {start_pairs}", self.joining.candidates)
    }
}
