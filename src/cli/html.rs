//! `starjoin tree --html`.

use std::ffi::{OsStr, OsString};

use crate::draw::{self, Page, Step};
use crate::pipeline::{BuiltTrees, Method, Report, TreeOptions};
use crate::refine::Refine;

/// The page of the first tree. It quotes `arguments`, the whole command.
pub fn page(built: &BuiltTrees, options: &TreeOptions, arguments: &[OsString]) -> String {
    draw::html(&Page {
        tree: &built.trees[0],
        matrix: built.observed.as_ref(),
        warnings: &built.report.warnings,
        command: &command_line(arguments),
        methods: &steps(&built.report, options),
    })
}

fn steps(report: &Report, options: &TreeOptions) -> Vec<Step> {
    let distances = report.model.map(|model| Step::Distances { model, gamma: options.input.gamma });
    let combination = report.combine.map(Step::Combine);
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

/// A program's arguments as a line for a POSIX shell. The first, its own path, becomes `starjoin`.
fn command_line(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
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
    fn arguments_are_quoted_for_a_shell() {
        let line = command_line(["/bin/sj", "tree", "my data.phy", "--outgroup=it's", "", "$x"]);
        assert_eq!(line, r"starjoin tree 'my data.phy' '--outgroup=it'\''s' '' '$x'");
    }
}
