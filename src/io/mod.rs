//! Reading and writing files: decoding, detection, and every format of matrix, alignment and tree.

pub mod alignment;
mod array;
mod atomic;
mod binary;
mod builder;
mod code_page;
mod compression;
mod detect;
mod encoding;
mod findings;
mod formats;
pub mod genotypes;
mod head;
mod input_file;
mod job;
pub mod limits;
mod lines;
mod matrices;
mod mega;
mod name_files;
mod names;
pub mod newick;
mod nexus;
mod npy;
mod options;
mod phylip;
mod plink;
mod quotes;
mod reader;
mod stand_in;
mod summaries;
mod table;
mod text;
mod tools;
mod trees;
mod variances;
mod whole;
mod write;
mod xlsx;

pub use array::{ArrayShape, matrix_from_array};
#[cfg(unix)]
pub use atomic::discard_drafts;
pub use atomic::{folder_of, sync, write_atomically};
pub use code_page::encoding_named;
pub use detect::detect;
use encoding::decode;
pub use findings::{Asymmetry, Findings};
pub use formats::Format;
pub use input_file::InputFile;
pub use lines::Lines;
pub use matrices::{Matrices, read_matrices};
pub use options::{Columns, ReadOptions, Triangle, Values};
pub use reader::InputKind;
pub use stand_in::StandIn;
#[cfg(feature = "internals")]
pub use tools::layouts_in_markdown;
pub use trees::read_trees;
pub use variances::{match_variances, read_variance_matrices};
pub use write::{MatrixFormat, save_matrix, write_matrix};

/// What one read or write asks of the system: the capacity of a pipe on Linux.
const BUFFER_BYTES: usize = 1 << 16;
