//! From input to matrix, tree and support: what the command line and Python both call.

mod builder;
mod dataset;
mod devices;
mod diagnose;
mod files;
mod genes;
mod groups;
mod input;
mod load;
mod matrices;
mod options;
mod phyd;
mod report;
mod run;
mod shaping;
mod support;
mod trees;
mod variances;

pub use diagnose::diagnose;
pub use files::{read_tree, read_trees};
pub use input::Input;
pub use matrices::{BuiltMatrices, build_matrices};
pub use options::{
    Backend, Components, EngineOptions, InputOptions, MatrixOptions, Method, NegativeLengths, TreeOptions,
};
pub use phyd::{PhydOptions, phyd_trees};
pub use report::Report;

pub use trees::{BuiltTrees, build_trees};
