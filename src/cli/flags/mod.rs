//! The flags behind the library's options. They are apart from those, so that the parser is no part of the
//! public interface. Each field's comment is its help.

mod engine;
mod input;
mod matrix;
mod tree;
mod values;

pub use engine::{EngineFlags, Threads};
pub use input::InputFlags;
pub use matrix::MatrixFlags;
pub use tree::TreeFlags;
pub use values::one_of;
