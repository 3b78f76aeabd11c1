//! `starjoin._native`: the library's pipeline, in the plain types that the Python half hands over.

mod errors;
mod source;
mod supervise;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use numpy::PyArray2;
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;
    use starjoin::Tree;
    use starjoin::internals::{matrix_options, tree_options};

    use crate::errors::raise;
    use crate::source::{Source, square};
    use crate::supervise::supervise;

    type Square<'py> = Bound<'py, PyArray2<f32>>;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// The trees as Newick, and the report as JSON.
    #[pyfunction]
    fn trees(
        data: Source<'_>,
        variances: Option<Source<'_>>,
        flags: Vec<OsString>,
        warn: &Bound<'_, PyAny>,
    ) -> PyResult<(Vec<String>, String)> {
        let mut options = tree_options(flags).map_err(raise)?;
        let mut input = data.input()?;
        if let Some(variances) = &variances {
            input = input.with_variances(variances.input()?);
        }
        supervise(warn, |monitor| {
            options.engine.monitor = Some(monitor);
            let built = starjoin::build_trees(input, &options)?;
            Ok((built.trees.iter().map(Tree::to_newick).collect(), built.report.to_json()))
        })
    }

    /// The names, the distances and any variances.
    #[pyfunction]
    fn matrix<'py>(
        data: Source<'py>,
        flags: Vec<OsString>,
        with_variances: bool,
        warn: &Bound<'py, PyAny>,
    ) -> PyResult<(Vec<String>, Square<'py>, Option<Square<'py>>)> {
        let mut options = matrix_options(flags).map_err(raise)?;
        options.variances = with_variances;
        let input = data.input()?;
        let built = supervise(warn, |monitor| {
            options.engine.monitor = Some(monitor);
            starjoin::build_matrices(input, &options)
        })?;
        let [matrix] = &built.matrices[..] else {
            let count = built.matrices.len();
            return Err(PyValueError::new_err(format!(
                "this input gives {count} matrices; combine them as genes, or take one group with components='largest'"
            )));
        };
        let variances = built.variances.first().map(|variances| square(warn.py(), variances)).transpose()?;
        Ok((matrix.names().to_vec(), square(warn.py(), matrix)?, variances))
    }

    #[pyfunction]
    fn read_tree(py: Python<'_>, path: PathBuf) -> PyResult<String> {
        py.detach(|| Tree::from_path(path).map(|tree| tree.to_newick())).map_err(raise)
    }

    #[pyfunction]
    fn leaf_names(newick: &str) -> PyResult<Vec<String>> {
        Ok(Tree::from_newick(newick).map_err(raise)?.leaf_names().into_iter().map(String::from).collect())
    }

    #[pyfunction]
    fn compare(py: Python<'_>, first: String, second: String) -> PyResult<(f64, f64, usize, usize)> {
        let found = crate::supervise::abandonable(py, move || {
            Tree::from_newick(&first)?.compare(&Tree::from_newick(&second)?)
        })?;
        Ok((found.rf, found.quartet, found.shared_leaves, found.dropped_leaves))
    }

    #[pyfunction]
    fn svg(py: Python<'_>, newick: &str, layout: &str) -> PyResult<String> {
        let layout = layout.parse().map_err(raise)?;
        py.detach(|| Tree::from_newick(newick).map(|tree| tree.to_svg(layout))).map_err(raise)
    }

    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| starjoin::run_command_line(arguments))
    }
}
