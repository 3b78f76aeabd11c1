//! The words and citations for a methods section.

use std::ffi::OsStr;

use crate::distance::Model;
use crate::join::JoinMethod;

/// One thing that was done on the way to a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Distances {
        model: Model,
        gamma: Option<f64>,
    },
    Sdm,
    Scale,
    Mean,
    Weighted,
    Internode,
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

#[derive(Clone, Copy)]
struct Paper {
    /// Its authors and year, as a sentence cites it.
    short: &'static str,
    full: &'static str,
}

const INCOMPLETE: Paper = Paper {
    short: "Criscuolo and Gascuel 2008",
    full: "Criscuolo A, Gascuel O (2008). Fast NJ-like algorithms to deal with incomplete distance matrices. \
           BMC Bioinformatics 9:166. doi:10.1186/1471-2105-9-166",
};
const NJ: Paper = Paper {
    short: "Saitou and Nei 1987",
    full: "Saitou N, Nei M (1987). The neighbor-joining method: a new method for reconstructing phylogenetic \
           trees. Mol Biol Evol 4:406-425.",
};
const BIONJ: Paper = Paper {
    short: "Gascuel 1997",
    full: "Gascuel O (1997). BIONJ: an improved version of the NJ algorithm based on a simple model of \
           sequence data. Mol Biol Evol 14:685-695.",
};
const UNJ: Paper = Paper {
    short: "Gascuel 1997",
    full: "Gascuel O (1997). Concerning the NJ algorithm and its unweighted version, UNJ. In Mirkin B, \
           McMorris FR, Roberts FS, Rzhetsky A (eds), Mathematical Hierarchies and Biology. American \
           Mathematical Society, Providence.",
};
const MVR: Paper = Paper {
    short: "Gascuel 2000",
    full: "Gascuel O (2000). Data model and classification by trees: the minimum variance reduction (MVR) \
           method. J Classif 17:67-99.",
};
const SDM: Paper = Paper {
    short: "Criscuolo et al. 2006",
    full: "Criscuolo A, Berry V, Douzery EJP, Gascuel O (2006). SDM: a fast distance-based approach for \
           (super)tree building in phylogenomics. Syst Biol 55:740-755.",
};
const STC: Paper = Paper {
    short: "Vinh and von Haeseler 2005",
    full: "Vinh LS, von Haeseler A (2005). Shortest triplet clustering: reconstructing large phylogenies \
           using representative sets. BMC Bioinformatics 6:92. doi:10.1186/1471-2105-6-92",
};
const MW: Paper = Paper {
    short: "Makarenkov and Lapointe 2004",
    full: "Makarenkov V, Lapointe F-J (2004). A weighted least-squares approach for inferring phylogenies \
           from incomplete distance matrices. Bioinformatics 20:2113-2121.",
};
const MINIMUM_EVOLUTION: Paper = Paper {
    short: "Desper and Gascuel 2002",
    full: "Desper R, Gascuel O (2002). Fast and accurate phylogeny reconstruction algorithms based on the \
           minimum-evolution principle. J Comput Biol 9:687-705.",
};
const K2P: Paper = Paper {
    short: "Kimura 1980",
    full: "Kimura M (1980). A simple method for estimating evolutionary rates of base substitutions through \
           comparative studies of nucleotide sequences. J Mol Evol 16:111-120.",
};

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
            Self::Sdm => (genes("by SDM"), vec![SDM]),
            Self::Scale => (genes("by SDM with a scale for each gene and no offsets"), vec![SDM]),
            Self::Weighted => {
                (genes("by an inverse-variance mean, after a scaling derived from SDM"), vec![SDM])
            }
            Self::Mean => (genes("by their weighted mean"), vec![]),
            Self::Internode => {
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
                let plural = if replicates == 1 { "" } else { "s" };
                (
                    format!("Branch support comes from {replicates} bootstrap replicate{plural}, {origin}"),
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

/// A program's arguments as a line for a POSIX shell. The first, its own path, becomes `starjoin`.
pub fn command_line(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let mut line = String::from("starjoin");
    for argument in arguments.into_iter().skip(1) {
        let word = argument.as_ref().to_string_lossy();
        let plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:,=+@%".contains(c));
        line += &if plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) };
    }
    line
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

    #[test]
    fn arguments_are_quoted_for_a_shell() {
        let line = command_line(["/bin/sj", "tree", "my data.phy", "--outgroup=it's", "", "$x"]);
        assert_eq!(line, r"starjoin tree 'my data.phy' '--outgroup=it'\''s' '' '$x'");
    }
}
