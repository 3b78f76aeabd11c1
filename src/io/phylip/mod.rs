//! PHYLIP: how it is recognised, and its matrices.

mod detect;
mod matrix;
mod row;

pub use detect::{is_binary_sequence, leading_counts};
pub use matrix::READER;
pub use row::NAME_COLUMNS;
