//! `starjoin._native`: the library's pipeline, in the plain types that the Python half hands over.

mod errors;
mod source;
mod supervise;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::num::NonZeroUsize;
    use std::path::PathBuf;

    use numpy::PyArray2;
    use pyo3::prelude::*;
    use starjoin::internals::bindings::{self, TreeJob, matrix_options, tree_options};
    use starjoin::{EngineOptions, MatrixOptions, Tree, Values};

    use crate::errors::raise;
    use crate::source::{Source, square};
    use crate::supervise::supervise;

    type Square<'py> = Bound<'py, PyArray2<f32>>;
    /// The names, the distances and any variances.
    type Matrix<'py> = (Vec<String>, Square<'py>, Option<Square<'py>>);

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
        let (job, input) = (TreeJob::parse(flags).map_err(raise)?, data.input_with(variances.as_ref())?);
        supervise(warn, |monitor| {
            let built = job.run(input, monitor)?;
            Ok((built.trees.iter().map(Tree::to_newick).collect(), built.report.to_json()))
        })
    }

    /// The text, and the JSON.
    #[pyfunction]
    fn check(
        data: Source<'_>,
        variances: Option<Source<'_>>,
        flags: Vec<OsString>,
        warn: &Bound<'_, PyAny>,
    ) -> PyResult<(String, String)> {
        let (mut options, input) =
            (tree_options(flags).map_err(raise)?, data.input_with(variances.as_ref())?);
        supervise(warn, |monitor| {
            options.engine.monitor = Some(monitor);
            starjoin::check(input, &options).map(|found| (found.to_string(), found.to_json()))
        })
    }

    #[pyfunction]
    fn parts(data: Source<'_>, flags: Vec<OsString>, warn: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (mut options, input) = (tree_options(flags).map_err(raise)?, data.input()?);
        supervise(warn, |monitor| {
            options.engine.monitor = Some(monitor);
            starjoin::build_parts(input, &options)
        })
    }

    #[pyfunction]
    fn matrices<'py>(
        data: Source<'py>,
        flags: Vec<OsString>,
        with_variances: bool,
        warn: &Bound<'py, PyAny>,
    ) -> PyResult<Vec<Matrix<'py>>> {
        let (mut options, input) = (matrix_options(flags).map_err(raise)?, data.input()?);
        options.variances = with_variances;
        let built = supervise(warn, |monitor| {
            options.engine.monitor = Some(monitor);
            starjoin::build_matrices(input, &options)
        })?;
        let (py, mut variances) = (warn.py(), built.variances.into_iter());
        let converted = built.matrices.into_iter().map(|matrix| {
            let variances = variances.next().map(|variances| square(py, &variances)).transpose()?;
            Ok((matrix.names().to_vec(), square(py, &matrix)?, variances))
        });
        converted.collect()
    }

    /// The array is read as `trees` would read it, so one half may be blank.
    #[pyfunction]
    fn save_matrix(data: Source<'_>, path: PathBuf, format: &str, warn: &Bound<'_, PyAny>) -> PyResult<()> {
        let (mut options, input) = (MatrixOptions::default(), data.input()?);
        options.input.values = Values::Distance;
        supervise(warn, |monitor| {
            let matrices = starjoin::build_matrices(input, &options)?.matrices;
            options.engine.monitor = Some(monitor);
            starjoin::save_matrices(&matrices, format.parse()?, path, &options.engine)
        })
    }

    #[pyfunction]
    fn support(
        newick: &str,
        replicates: Source<'_>,
        kind: &str,
        threads: Option<usize>,
        warn: &Bound<'_, PyAny>,
    ) -> PyResult<String> {
        let (replicates, mut engine) = (replicates.input()?, EngineOptions::default());
        supervise(warn, |monitor| {
            (engine.threads, engine.monitor) = (threads, Some(monitor));
            let tree = Tree::from_newick(newick)?;
            Ok(starjoin::build_support(tree, replicates, kind.parse()?, &engine)?.tree.to_newick())
        })
    }

    #[pyfunction]
    fn consensus(trees: Source<'_>, warn: &Bound<'_, PyAny>) -> PyResult<String> {
        let (trees, mut engine) = (trees.input()?, EngineOptions::default());
        supervise(warn, |monitor| {
            engine.monitor = Some(monitor);
            Ok(starjoin::build_consensus(trees, &engine)?.tree.to_newick())
        })
    }

    #[pyfunction]
    fn compare(
        first: &str,
        second: &str,
        quartets: &str,
        warn: &Bound<'_, PyAny>,
    ) -> PyResult<(f64, f64, usize, usize)> {
        let found = supervise(warn, |monitor| {
            let trees = [&Tree::from_newick(first)?, &Tree::from_newick(second)?];
            bindings::compare(trees, quartets.parse()?, monitor)
        })?;
        Ok((found.rf, found.quartet, found.shared_leaves, found.dropped_leaves))
    }

    #[pyfunction]
    fn read_tree(py: Python<'_>, path: PathBuf) -> PyResult<String> {
        py.detach(|| Tree::from_path(path).map(|tree| tree.to_newick())).map_err(raise)
    }

    #[pyfunction]
    fn read_trees(py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        py.detach(|| Ok(Tree::all_from_path(path)?.iter().map(Tree::to_newick).collect())).map_err(raise)
    }

    #[pyfunction]
    fn leaf_names(newick: &str) -> PyResult<Vec<String>> {
        Ok(Tree::from_newick(newick).map_err(raise)?.leaf_names().into_iter().map(String::from).collect())
    }

    #[pyfunction]
    fn svg(py: Python<'_>, newick: &str, layout: &str, rows: Option<NonZeroUsize>) -> PyResult<String> {
        let draw = || {
            let (tree, layout) = (Tree::from_newick(newick)?, layout.parse()?);
            Ok(rows.map_or_else(|| tree.to_svg(layout), |rows| tree.to_collapsed_svg(layout, rows)))
        };
        py.detach(draw).map_err(raise)
    }

    #[pyfunction]
    fn html(py: Python<'_>, newick: &str) -> PyResult<String> {
        py.detach(|| Tree::from_newick(newick).map(|tree| tree.to_html())).map_err(raise)
    }

    #[pyfunction]
    fn devices(py: Python<'_>) -> String {
        py.detach(starjoin::describe_devices)
    }

    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| starjoin::run_command_line(arguments))
    }
}
