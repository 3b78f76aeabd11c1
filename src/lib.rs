//! Phylogenetic trees from distances, also when many distances are missing.

mod alignment;
mod bootstrap;
mod check;
mod cli;
mod combine;
mod context;
mod distance;
mod draw;
mod error;
#[cfg(feature = "gpu")]
mod gpu;
mod impute;
mod io;
mod join;
mod matrix;
mod memory;
mod mw;
mod newick;
mod pipeline;
mod refine;
mod simd;
#[cfg(feature = "internals")]
mod simulate;
mod stc;
mod tree;

pub use context::Monitor;
pub use error::{Error, ErrorKind, Result};
pub use matrix::DistanceMatrix;
pub use tree::{Comparison, Tree};

/// The private modules, for this repository's tests and benchmarks. They may change in any release.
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

    open!(alignment, bootstrap, check, combine, context, distance, draw, impute, io, join, matrix, memory);
    open!(mw, newick, refine, simd, simulate, stc, tree);
    #[cfg(feature = "gpu")]
    open!(gpu);
}
