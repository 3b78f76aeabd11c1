//! The public Rust interface.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use starjoin::{
    ErrorKind, Input, MatrixOptions, Monitor, Replicates, TreeOptions, build_matrices, build_trees,
};

use crate::sandbox::Sandbox;

#[test]
fn default_options_and_every_kind_of_input_give_the_commands_tree() {
    let sandbox = Sandbox::new();
    let file = || Input::from_paths([sandbox.path("data/incomplete.phy")]);
    let matrix = build_matrices(file(), &MatrixOptions::default()).unwrap().matrices.remove(0);
    let (taxa, names) = (matrix.taxa(), Some(matrix.names().to_vec()));
    let cell = |i, j| matrix.get(i, j).unwrap_or(f32::NAN);
    let square: Vec<f64> = (0..taxa * taxa).map(|place| cell(place / taxa, place % taxa).into()).collect();
    let condensed: Vec<f32> = (0..taxa).flat_map(|i| (i + 1..taxa).map(move |j| cell(i, j))).collect();

    let expected = sandbox.run("tree data/incomplete.phy").stdout;
    let arrays = [Input::from_square(&square, names.clone()), Input::from_condensed(&condensed, names)];
    for input in [file(), matrix.clone().into()].into_iter().chain(arrays) {
        let built = build_trees(input, &TreeOptions::default()).unwrap();
        assert_eq!(built.trees[0].to_newick() + "\n", expected);
        assert_eq!((built.report.taxa, built.report.missing_pairs), (taxa, matrix.missing_pairs()));
    }
}

#[derive(Default)]
struct StopsInTheBootstrap(AtomicUsize);

impl Monitor for StopsInTheBootstrap {
    fn progress(&self, phase: &str, _: u64, _: u64) {
        self.0.fetch_add(usize::from(phase == "bootstrap"), Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 2
    }
}

#[test]
fn a_monitor_stops_a_run() {
    let sandbox = Sandbox::new();
    let mut options = TreeOptions::default();
    options.bootstrap = Some(Replicates::Drawn(1_000_000));
    options.engine.monitor = Some(Arc::new(StopsInTheBootstrap::default()));
    let error = build_trees(Input::from_paths([sandbox.path("data/fragments.fasta")]), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}
