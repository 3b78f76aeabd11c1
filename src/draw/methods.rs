//! The words and citations for a methods section.

use super::papers::{BIONJ, INCOMPLETE, K2P, MINIMUM_EVOLUTION, MVR, MW, NJ, Paper, SDM, STC, UNJ};
use crate::combine::Combine;

use crate::distance::Model;
use crate::join::JoinMethod;
use crate::wording::counted;

/// One thing that was done on the way to a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Distances {
        model: Model,
        gamma: Option<f64>,
    },
    Combine(Combine),
    Join(JoinMethod),
    Stc,
    Mw,
    Nni,
    Spr,
    /// Without a seed, the replicates came with the input.
    Bootstrap {
        replicates: usize,
        seed: Option<u64>,
    },
    Midpoint,
    Outgroup,
}

pub struct Methods {
    pub paragraph: String,
    /// In alphabetical order.
    pub references: Vec<&'static str>,
}

/// With `complete` distances, the methods for incomplete ones are the classic methods, and are named so.
pub fn describe(steps: &[Step], complete: bool) -> Methods {
    let mut paragraph = format!("The analysis was run with starjoin {}.", env!("CARGO_PKG_VERSION"));
    let mut references = Vec::new();
    for step in steps {
        let (sentence, papers) = step.sentence(complete);
        let cited: Vec<&str> = papers.iter().map(|paper| paper.short).collect();
        let citation = if cited.is_empty() { String::new() } else { format!(" ({})", cited.join("; ")) };
        paragraph += &format!(" {sentence}{citation}.");
        references.extend(papers.iter().map(|paper| paper.full));
    }
    references.sort_unstable();
    references.dedup();
    Methods { paragraph, references }
}

impl Step {
    fn sentence(self, complete: bool) -> (String, Vec<Paper>) {
        let genes = |how: &str| format!("The genes' distances were combined {how}");
        let built = |method: &str| format!("The tree was built with {method}");
        let refined = |moves: &str| {
            let basis = if complete { "" } else { " on the known distances" };
            (
                format!("It was refined by {moves}{basis}, following balanced minimum evolution"),
                vec![MINIMUM_EVOLUTION],
            )
        };
        match self {
            Self::Distances { model, gamma } => {
                let rates = gamma.map(|shape| format!(" and gamma-distributed rates of shape {shape}"));
                let (name, rates) = (model_name(model), rates.unwrap_or_default());
                let sentence = format!("Distances were estimated, with pairwise deletion{rates}, {name}");
                (sentence, if model == Model::K2p { vec![K2P] } else { vec![] })
            }
            Self::Combine(Combine::Sdm) => (genes("by SDM"), vec![SDM]),
            Self::Combine(Combine::Scale) => {
                (genes("by SDM with a scale for each gene and no offsets"), vec![SDM])
            }
            Self::Combine(Combine::Weighted | Combine::Auto) => {
                (genes("by an inverse-variance mean, after a scaling derived from SDM"), vec![SDM])
            }
            Self::Combine(Combine::Mean) => (genes("by their weighted mean"), vec![]),
            Self::Combine(Combine::Internode) => {
                ("Distances were the mean internode distances of the gene trees".into(), vec![])
            }
            Self::Join(method) => {
                let (name, paper) = match method {
                    JoinMethod::Nj => ("NJ", NJ),
                    JoinMethod::Bionj => ("BIONJ", BIONJ),
                    JoinMethod::Unj => ("UNJ", UNJ),
                    JoinMethod::Mvr => ("MVR", MVR),
                };
                if complete {
                    (built(name), vec![paper])
                } else {
                    (
                        built(&format!("{name}*, the form of {name} for incomplete distances")),
                        vec![paper, INCOMPLETE],
                    )
                }
            }
            Self::Stc => (built("shortest triplet clustering"), vec![STC]),
            Self::Mw => (built("the weighted least-squares method MW*"), vec![MW]),
            Self::Nni => refined("nearest-neighbour interchanges"),
            Self::Spr => refined("subtree pruning and regrafting"),
            Self::Bootstrap { replicates, seed } => {
                let origin =
                    seed.map_or("given with the input".into(), |seed| format!("drawn with seed {seed}"));
                (
                    format!(
                        "Branch support comes from {}, {origin}",
                        counted(replicates, "bootstrap replicate")
                    ),
                    vec![],
                )
            }
            Self::Midpoint => ("The tree was rooted at its midpoint".into(), vec![]),
            Self::Outgroup => ("The tree was rooted on the outgroup".into(), vec![]),
        }
    }
}

fn model_name(model: Model) -> &'static str {
    match model {
        Model::Auto => "under the default model",
        Model::P => "as the uncorrected share of differing sites",
        Model::Jc69 => "under the Jukes-Cantor model",
        Model::K2p => "under Kimura's two-parameter model",
        Model::F84 => "under the F84 model",
        Model::Tn93 => "under the Tamura-Nei model",
        Model::Logdet => "by the LogDet transform",
        Model::Poisson => "under the Poisson model",
        Model::Kimura => "by Kimura's approximation for proteins",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_starred_method_is_cited_only_when_distances_are_missing() {
        let steps = [Step::Join(JoinMethod::Bionj)];
        assert!(describe(&steps, true).paragraph.ends_with("built with BIONJ (Gascuel 1997)."));
        assert_eq!(describe(&steps, true).references, [BIONJ.full]);
        assert!(describe(&steps, false).paragraph.contains("BIONJ*"));
        assert_eq!(describe(&steps, false).references, [INCOMPLETE.full, BIONJ.full]);
    }

    #[test]
    fn a_paper_cited_twice_is_listed_once() {
        assert_eq!(
            describe(&[Step::Nni, Step::Spr, Step::Midpoint], true).references,
            [MINIMUM_EVOLUTION.full]
        );
    }
}
