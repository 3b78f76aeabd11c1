//! From a matrix to a tree, by the method that the options name.

use super::groups;
use super::options::{Backend, Method, TreeOptions, spelling};
use super::report::TreeReport;
use crate::context::Context;
use crate::error::Result;
use crate::join::{self, DEFAULT_CANDIDATES, JoinMethod, JoinOptions, Joined, Scan};
use crate::matrix::Estimate;
use crate::refine::{self, Origin, Refine};
use crate::tree::Tree;
use crate::{mw, stc};

const DEFAULT_REPRESENTATIVES: usize = 5;

const JOIN_METHODS: [(Method, JoinMethod); 4] = [
    (Method::Nj, JoinMethod::Nj),
    (Method::Bionj, JoinMethod::Bionj),
    (Method::Unj, JoinMethod::Unj),
    (Method::Mvr, JoinMethod::Mvr),
];

/// The recipe for one matrix, and for its replicates.
pub struct Builder<'a> {
    options: &'a TreeOptions,
    origin: Origin,
    /// Never `Auto`.
    pub method: Method,
    pub refine: Refine,
    pub joining: JoinOptions,
}

impl<'a> Builder<'a> {
    pub fn new(estimate: &Estimate, origin: Origin, options: &'a TreeOptions) -> Self {
        let recipe = (options.method == Method::Auto).then(|| refine::recipe(estimate, origin));
        let is_chosen = |&(method, join): &(Method, JoinMethod)| {
            recipe.map_or(method == options.method, |recipe| recipe.method == join)
        };
        let (method, join_method) =
            JOIN_METHODS.into_iter().find(is_chosen).unwrap_or((options.method, JoinMethod::default()));
        let joining = JoinOptions {
            method: join_method,
            candidates: options.candidates.unwrap_or(DEFAULT_CANDIDATES),
            scan: if options.engine.backend == Backend::Gpu { Scan::Dense } else { options.scan },
            accelerator: None,
        };
        let refine = options.refine.or(recipe.map(|recipe| recipe.refine)).unwrap_or(Refine::None);
        Self { options, origin, method, refine, joining }
    }

    /// The tree, with its negative lengths. The matrix is copied only if refinement needs it after a join.
    pub fn build(&self, estimate: Estimate, ctx: &Context) -> Result<(Tree, TreeReport)> {
        let (method, refine) = (spelling(&self.method), spelling(&self.refine));
        let mut report = TreeReport { taxa: estimate.matrix.taxa(), method, refine, ..TreeReport::default() };
        let mut noted = |Joined { tree, stalls, scan }| {
            (report.stalls, report.scan) = (stalls, Some(scan));
            tree
        };
        let (matrix, variances) = (&estimate.matrix, estimate.variances.as_ref());
        let refined = |tree: Tree| refine::refine(&tree, matrix, variances, self.refine, ctx);
        let tree = match self.options.method {
            Method::Auto => {
                noted(refine::build_auto(estimate, self.origin, Some(self.refine), &self.joining, ctx)?)
            }
            Method::Stc => refined(stc::build(
                matrix,
                self.options.representatives.unwrap_or(DEFAULT_REPRESENTATIVES),
                ctx,
            )?)?,
            Method::Mw => refined(mw::build(matrix, self.options.start_pairs, ctx)?)?,
            _ if self.refine == Refine::None => {
                noted(join::join(estimate.matrix, variances, &self.joining, ctx)?)
            }
            _ => {
                let (taxa, kept) = (matrix.taxa(), groups::bytes(&estimate));
                let needed = join::memory_needed(taxa, self.joining.method).saturating_add(kept);
                ctx.require_memory(needed, &format!("joining and refining {taxa} taxa"))?;
                let mut beside = ctx.clone();
                beside.max_memory -= kept;
                refined(noted(join::join(matrix.clone(), variances, &self.joining, &beside)?))?
            }
        };
        report.negative_lengths = tree.negative_lengths().count();
        Ok((tree, report))
    }
}
