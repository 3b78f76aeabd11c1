//! What a run starts from.

use std::fmt;
use std::path::Path;

use super::files::File;
use crate::context::Context;
use crate::error::Result;
use crate::io::{self, ArrayShape, ReadOptions};
use crate::matrix::DistanceMatrix;

/// Makes a matrix once the options are known. It is offered names, in case it has none.
pub(super) type Conversion<'a> =
    Box<dyn FnOnce(Option<&[String]>, &ReadOptions, &Context) -> Result<DistanceMatrix> + Send + 'a>;

pub(super) enum Place<'a> {
    Files(Vec<File>),
    Memory(Conversion<'a>),
}

/// Files, or distances in memory. Nothing is read until a run starts.
pub struct Input<'a> {
    pub(super) data: Place<'a>,
    pub(super) variances: Option<Place<'a>>,
}

impl<'a> Input<'a> {
    /// A matrix, an alignment, genotypes or gene trees, in any format that the command line reads. Several
    /// files, or a folder, are a set of genes. `-` is standard input.
    pub fn from_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self::from_files(paths.into_iter().map(|path| File::Path(path.as_ref().to_owned())).collect())
    }

    /// As [`Self::from_paths`], for files in memory: a name, by which messages call it, and its bytes.
    ///
    /// ```
    /// use starjoin::{Input, TreeOptions};
    ///
    /// let genes = Input::from_contents([("genes", "((a,b),c,(d,e));\n((a,b),d,e);\n((a,c),d,e);")]);
    /// let built = starjoin::build_trees(genes, &TreeOptions::default())?;
    /// assert_eq!(built.report.taxa, 5);
    /// # Ok::<(), starjoin::Error>(())
    /// ```
    pub fn from_contents(files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>) -> Self {
        let files =
            files.into_iter().map(|(name, bytes)| File::Contents { name: name.into(), bytes: bytes.into() });
        Self::from_files(files.collect())
    }

    /// A square array, row by row, with NaN for missing. It is read by the same rules as a file, so one
    /// half may be blank. Without `names`, the taxa are numbered.
    pub fn from_square<T: Copy + Into<f64> + Sync>(values: &'a [T], names: Option<Vec<String>>) -> Self {
        Self::from_array(values, ArrayShape::Square, names)
    }

    /// As [`Self::from_square`], for the upper triangle in SciPy's order: (0,1), (0,2), ..., (1,2), ...
    pub fn from_condensed<T: Copy + Into<f64> + Sync>(values: &'a [T], names: Option<Vec<String>>) -> Self {
        Self::from_array(values, ArrayShape::Condensed, names)
    }

    /// Adds the variances of a matrix's distances. They are matched to it by name, or else by order.
    #[must_use]
    pub fn with_variances(self, variances: Self) -> Self {
        Self { variances: Some(variances.data), ..self }
    }

    /// The files on a disk that it names.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let places = [&self.data].into_iter().chain(&self.variances);
        let files = places.flat_map(|place| if let Place::Files(files) = place { &files[..] } else { &[] });
        files.filter_map(File::path)
    }

    fn from_files(files: Vec<File>) -> Self {
        Self { data: Place::Files(files), variances: None }
    }

    fn from_array<T: Copy + Into<f64> + Sync>(
        values: &'a [T],
        shape: ArrayShape,
        names: Option<Vec<String>>,
    ) -> Self {
        let convert: Conversion<'a> = Box::new(move |offered, options, ctx| {
            io::matrix_from_array(
                values,
                shape,
                names.or_else(|| offered.map(<[String]>::to_vec)),
                options,
                ctx,
            )
        });
        Self { data: Place::Memory(convert), variances: None }
    }
}

/// The matrix is used as it is, without a copy.
impl From<DistanceMatrix> for Input<'_> {
    fn from(matrix: DistanceMatrix) -> Self {
        Self { data: Place::Memory(Box::new(|_, _, _| Ok(matrix))), variances: None }
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.data {
            Place::Files(files) => out
                .debug_tuple("Input")
                .field(&files.iter().map(File::to_string).collect::<Vec<_>>())
                .finish(),
            Place::Memory(_) => out.write_str("Input(in memory)"),
        }
    }
}
