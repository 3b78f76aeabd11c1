//! `starjoin tree --html`.

use crate::combine::Combine;
use crate::draw::{self, Page, Step};
use crate::pipeline::{BuiltTrees, Method, Report, TreeOptions};
use crate::refine::Refine;

/// The page of the first tree.
pub fn page(built: &BuiltTrees, options: &TreeOptions, command: &str) -> String {
    draw::html(&Page {
        tree: &built.trees[0],
        matrix: built.observed.as_ref(),
        warnings: &built.report.warnings,
        command,
        methods: &steps(&built.report, options),
    })
}

fn steps(report: &Report, options: &TreeOptions) -> Vec<Step> {
    let distances = report.model.map(|model| Step::Distances { model, gamma: options.input.gamma });
    let combination = report.combine.map(|combine| match combine {
        Combine::Sdm => Step::Sdm,
        Combine::Scale => Step::Scale,
        Combine::Mean => Step::Mean,
        Combine::Internode => Step::Internode,
        Combine::Auto | Combine::Weighted => Step::Weighted,
    });
    let method = match report.method {
        Method::Stc => Some(Step::Stc),
        Method::Mw => Some(Step::Mw),
        method => method.as_join().map(Step::Join),
    };
    let refinement = match report.refine {
        Refine::None => None,
        Refine::Nni => Some(Step::Nni),
        Refine::Spr => Some(Step::Spr),
    };
    let support = report
        .bootstrap
        .map(|done| Step::Bootstrap { replicates: done.replicates as usize, seed: report.seed });
    let root = options
        .midpoint
        .then_some(Step::Midpoint)
        .or((!options.outgroup.is_empty()).then_some(Step::Outgroup));
    [distances, combination, method, refinement, support, root].into_iter().flatten().collect()
}
