//! Reading and writing files: decoding, detection, and every shape of matrix.

mod array;
mod atomic;
mod binary;
mod builder;
mod detect;
mod encoding;
mod findings;
mod job;
pub mod limits;
mod lines;
mod mega;
mod names;
pub mod nexus;
mod options;
mod phylip;
mod read;
mod source;
mod table;
mod text;
mod write;
mod xlsx;

pub use array::{ArrayShape, matrix_from_array};
pub use atomic::write_atomically;
pub use detect::{InputKind, detect, detect_format};
pub use encoding::decode;
pub use findings::{Asymmetry, Findings, NO_TRIANGLE, StandIn, lacks_triangle};
pub use lines::Lines;
pub use options::{Format, MatrixFormat, ReadOptions, Values};
pub use read::{Matrices, match_variances, read_matrices, read_variance_matrices};
pub use source::Source;
pub use write::{save_matrix, write_matrix};
