//! What the readers of one file share.

use std::path::Path;
use std::sync::OnceLock;

use super::builder::{Layout, MatrixBuilder};
use super::name_files::{id_file_beside, read_names};
use super::names::numbered;
use super::text::Numbers;
use super::{InputFile, ReadOptions};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::wording::counted;

pub struct Job {
    pub options: ReadOptions,
    pub ctx: Context,
    /// Kept, since a pipe gives them only once.
    given_names: OnceLock<Result<Vec<String>>>,
}

impl Job {
    pub fn new(options: &ReadOptions, ctx: &Context) -> Self {
        Self { options: options.clone(), ctx: ctx.clone(), given_names: OnceLock::new() }
    }

    /// For any matrix but a list of pairs.
    pub fn builder(&self, layout: Layout, taxa: usize) -> Result<MatrixBuilder> {
        self.options.require_no_columns()?;
        MatrixBuilder::new(layout, taxa, &self.options, &self.ctx)
    }

    pub fn numbers(&self) -> Numbers {
        Numbers::new(&self.options.missing, self.options.thousands, self.ctx.simd)
    }

    fn read_names(&self, file: &Path) -> Result<Vec<String>> {
        read_names(file, self.options.encoding.as_deref(), &self.ctx)
    }

    /// The names from `--names`.
    pub fn given_names(&self) -> Result<Option<Vec<String>>> {
        let read = |file| self.given_names.get_or_init(|| self.read_names(file)).clone();
        self.options.names.as_deref().map(read).transpose()
    }

    /// The names from `--names`, or else from the `.id` file beside `source`.
    pub fn outside_names(&self, source: &InputFile) -> Result<Option<Vec<String>>> {
        match self.given_names()? {
            None => source.path().and_then(id_file_beside).map(|file| self.read_names(&file)).transpose(),
            given => Ok(given),
        }
    }

    /// The names for a matrix that has none of its own.
    pub fn name_taxa(&self, outside: Option<Vec<String>>, taxa: usize) -> Result<Vec<String>> {
        match outside {
            Some(names) if names.len() == taxa => Ok(names),
            Some(names) => Err(Error::input(format!(
                "the matrix has {taxa} taxa, but its file of names (--names, or the .id file) has {}",
                names.len()
            ))),
            None => {
                self.ctx
                    .warn("the matrix has no names, so its taxa are numbered from 1; give them with --names");
                Ok(numbered(taxa))
            }
        }
    }
}

/// The error for a file that ends after `found` of the rows of `taxa` taxa.
pub fn cut_off(found: usize, taxa: usize) -> Error {
    Error::input(format!("the matrix ends after {found} of its {taxa} rows; is the file cut off?"))
}

/// The error for a row of `found` values.
pub fn wrong_length(found: usize, wanted: usize, layout: Layout) -> Error {
    let remedy = if found < wanted {
        "write NA for a missing distance, or check whether the file is cut off"
    } else {
        "check the number of taxa, and for a delimiter in the name"
    };
    let wanted = counted(wanted, "value");
    Error::input(format!("expected {wanted} in this row of {}, found {found}; {remedy}", layout.describe()))
}
