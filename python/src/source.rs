//! Between NumPy's arrays and the library's inputs and matrices.

use std::path::PathBuf;

use numpy::{Element, PyArray2, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use starjoin::{DistanceMatrix, Input};

/// Arrays are C-contiguous, and are borrowed rather than copied.
#[derive(FromPyObject)]
pub enum Source<'py> {
    Doubles(PyReadonlyArrayDyn<'py, f64>, Option<Vec<String>>),
    Singles(PyReadonlyArrayDyn<'py, f32>, Option<Vec<String>>),
    /// One file in memory, by its name.
    Contents(String, Bound<'py, PyBytes>),
    Paths(Vec<PathBuf>),
}

impl Source<'_> {
    pub fn input(&self) -> PyResult<Input<'_>> {
        match self {
            Self::Doubles(array, names) => from_array(array, names.clone()),
            Self::Singles(array, names) => from_array(array, names.clone()),
            Self::Paths(paths) => Ok(Input::from_paths(paths)),
            Self::Contents(name, bytes) => Ok(Input::from_contents([(name, bytes.as_bytes())])),
        }
    }

    pub fn input_with<'a>(&'a self, variances: Option<&'a Self>) -> PyResult<Input<'a>> {
        variances.into_iter().try_fold(self.input()?, |input, it| Ok(input.with_variances(it.input()?)))
    }
}

fn from_array<'a, T: Element + Copy + Into<f64> + Sync>(
    array: &'a PyReadonlyArrayDyn<'_, T>,
    names: Option<Vec<String>>,
) -> PyResult<Input<'a>> {
    match array.shape() {
        [_] => Ok(Input::from_condensed(array.as_slice()?, names)),
        [rows, columns] if rows == columns => Ok(Input::from_square(array.as_slice()?, names)),
        shape => Err(PyValueError::new_err(format!(
            "an array must be square or condensed, not of shape {shape:?}"
        ))),
    }
}

pub fn square<'py>(py: Python<'py>, matrix: &DistanceMatrix) -> PyResult<Bound<'py, PyArray2<f32>>> {
    let taxa = matrix.taxa();
    // NumPy allocates, so that too large a matrix is a MemoryError.
    let array =
        py.import("numpy")?.call_method1("empty", ((taxa, taxa), "float32"))?.cast_into::<PyArray2<f32>>()?;
    for (i, row) in array.readwrite().as_slice_mut()?.chunks_mut(taxa).enumerate() {
        row.iter_mut().enumerate().for_each(|(j, cell)| *cell = matrix.get(i, j).unwrap_or(f32::NAN));
        py.check_signals()?;
    }
    Ok(array)
}
