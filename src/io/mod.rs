//! Reading and writing files: decoding, detection, and every shape of matrix.

mod atomic;
mod detect;
mod encoding;
pub mod limits;
mod lines;
pub mod nexus;
mod options;
mod source;

pub use atomic::write_atomically;
pub use detect::{InputKind, detect, detect_format};
pub use encoding::{decode, excerpt};
pub use lines::{Line, Lines};
pub use options::{Format, MatrixFormat, ReadOptions, Values};
pub use source::Source;
