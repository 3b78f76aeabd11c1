//! From input to matrix, tree and support: what the command line, Python and R all call.

mod check;
mod dataset;
mod devices;
mod diagnose;
mod divided;
mod files;
mod groups;
mod input;
mod machine;
mod matrices;
mod matrix_files;
mod options;
mod phyd;
mod planning;
mod report;
mod run;
mod shaping;
mod source;
mod summaries;
mod support;
mod tree_files;
mod trees;
mod variances;
mod whole;

pub use check::{Check, check};
pub use divided::build_parts;
pub use input::Input;
pub use machine::describe_devices;
pub use matrices::{BuiltMatrices, build_matrices};
pub use matrix_files::save_matrices;
pub use options::{
    Backend, Components, EngineOptions, InputOptions, MatrixOptions, NegativeLengths, TreeOptions,
};
pub use phyd::{PhydOptions, phyd_trees};
pub use report::Report;
pub use summaries::{SupportedTree, build_consensus, build_support};
pub use tree_files::{read_tree, read_trees};
pub use trees::{BuiltTrees, build_trees};
