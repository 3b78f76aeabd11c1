//! Writing files of matrices.

use std::path::Path;

use super::options::EngineOptions;
use super::run::Run;
use crate::error::{Error, Result};
use crate::io::{self, MatrixFormat};
use crate::matrix::DistanceMatrix;

/// Writes matrices to one file, as `starjoin matrix --to` does. The file appears whole or not at all.
///
/// # Errors
/// If the file cannot be written, or the format cannot hold these names or so many matrices.
pub fn save_matrices(
    matrices: &[DistanceMatrix],
    format: MatrixFormat,
    path: impl AsRef<Path>,
    engine: &EngineOptions,
) -> Result<()> {
    let path = path.as_ref();
    let save = |run: &mut Run| match matrices {
        [matrix] => io::save_matrix(matrix, format, path, &run.ctx),
        _ if matches!(format, MatrixFormat::Npy | MatrixFormat::Edges) => {
            let count = matrices.len();
            Err(Error::usage(format!(
                "--to npy and --to edges hold one matrix, but there are {count}; use --to phylip"
            )))
        }
        _ => io::write_atomically(path, |out| {
            matrices.iter().try_for_each(|matrix| io::write_matrix(matrix, format, out))
        }),
    };
    Run::execute(&engine.on_cpu(), save).map(drop)
}
