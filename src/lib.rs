//! Phylogenetic trees from distances, also when many distances are missing.
//!
//! The functions take the command line's files and options, and give the same results.
//!
//! | Command | Here |
//! |---|---|
//! | `tree` | [`build_trees`]; `--html` is [`TreeOptions::html`], and `--report` is [`Report::to_json`] |
//! | `matrix` | [`build_matrices`] and [`save_matrices`] |
//! | `check` | [`check()`] |
//! | `parts` | [`build_parts`] |
//! | `support`, `consensus` | [`build_support`], [`build_consensus`] |
//! | `compare` | [`Tree::compare`] and [`Tree::compare_with`] |
//! | `draw` | [`Tree::to_svg`], [`Tree::to_collapsed_svg`] and [`Tree::to_html`] |
//! | `devices` | [`describe_devices`] |
//! | Any, `phyd` included | [`run_command_line`] |
//!
//! ```
//! use starjoin::{DistanceMatrix, Input, Method, Tree, TreeOptions};
//!
//! let names = ["ant", "bee", "cow", "dog", "eel"].map(String::from).to_vec();
//! let distances = vec![
//!     3.0,                          // bee to ant
//!     6.0, 7.0,                     // cow to ant and bee
//!     7.0, f32::NAN, 3.0,           // dog to bee is missing
//!     6.0, 7.0,      6.0, 7.0,
//! ];
//! let input = Input::from(DistanceMatrix::from_lower_triangle(names, distances)?);
//! // Or, from a file: Input::from_paths(["data/incomplete.phy"])
//!
//! let mut options = TreeOptions::default();
//! options.method = Method::Bionj;
//! let built = starjoin::build_trees(input, &options)?;
//! println!("{}", built.trees[0].to_newick());
//!
//! let truth = Tree::from_newick("((ant,bee),(cow,dog),eel);")?;
//! assert_eq!(built.trees[0].compare(&truth)?.rf, 0.0);
//! assert_eq!(built.report.missing_pairs, 1);
//! # Ok::<(), starjoin::Error>(())
//! ```
//!
//! The `gpu` feature, on by default, adds [`Backend::Gpu`]. Without it the crate is for the CPU alone.
#![cfg_attr(not(feature = "internals"), deny(missing_docs))]

mod alignment;
#[cfg(feature = "internals")]
mod bindings;
mod bootstrap;
mod choice;
mod cli;
mod combine;
mod context;
mod diagnosis;
mod distance;
mod divide;
mod draw;
mod elementary;
mod error;
mod evidence;
mod families;
mod genotypes;
#[cfg(feature = "gpu")]
mod gpu;
mod impute;
mod io;
mod join;
mod matrix;
mod memory;
mod mw;
mod pipeline;
mod plan;
mod refine;
mod simd;
#[cfg(feature = "internals")]
mod simulate;
mod stc;
mod steps;
mod substitution;
#[cfg(test)]
mod testing;
mod threads;
mod tree;
mod upgma;
mod wording;

pub use bootstrap::{Replicates, Shard, SupportKind};
pub use cli::run_command_line;
pub use combine::Combine;
pub use context::Monitor;
pub use distance::Model;
pub use draw::Layout;
pub use error::{Error, ErrorKind, Result};
pub use families::Copies;
pub use genotypes::Heterozygotes;
pub use impute::Impute;
pub use io::{Columns, Format, MatrixFormat, Triangle, Values};
pub use join::Scan;
pub use matrix::DistanceMatrix;
pub use pipeline::{
    Backend, BuiltMatrices, BuiltTrees, Check, Components, EngineOptions, Input, InputOptions, MatrixOptions,
    NegativeLengths, Report, SupportedTree, TreeOptions, build_consensus, build_matrices, build_parts,
    build_support, build_trees, check, describe_devices, save_matrices,
};
pub use plan::Method;
pub use refine::{Criterion, Refine};
pub use tree::{Comparison, Quartets, Tree};

/// The private modules, for this repository's tests, benchmarks, and Python and R packages.
/// They may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($module:ident),*) => {$(
            pub mod $module {
                pub use crate::$module::*;
            }
        )*};
    }

    pub use crate::threads::thread_pool;

    open!(alignment, bindings, bootstrap, combine, context, diagnosis, distance, draw, impute, io, join);
    open!(evidence, matrix, memory, mw, plan, refine, simd, simulate, stc, steps, substitution, tree);
    #[cfg(feature = "gpu")]
    open!(gpu);
}
