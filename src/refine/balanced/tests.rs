use super::*;
use crate::refine::SPR_RADIUS;
use crate::simulate;

/// Each leaf beyond `node`, with the number of branches and the length from `node` to it.
fn leaves_beyond(topology: &Topology, from: usize, node: usize) -> Vec<(usize, i32, f64)> {
    let (mut found, mut pending) = (Vec::new(), vec![(from, node, 0, 0.0)]);
    while let Some((from, node, steps, length)) = pending.pop() {
        if topology.is_leaf(node) {
            found.push((node, steps, length));
        } else {
            let step = |next| (node, next, steps + 1, length + topology.length(node, next));
            pending.extend(topology.beyond(from, node).map(step));
        }
    }
    found
}

/// Pauplin's formula, on a matrix in the order of the leaves.
fn naive_length(topology: &Topology, matrix: &DistanceMatrix) -> f64 {
    let from_leaf = |leaf: usize| {
        let others = leaves_beyond(topology, leaf, topology.neighbours(leaf)[0]).into_iter();
        others.map(move |(other, steps, _)| f64::from(matrix.value(leaf, other)) * 0.5_f64.powi(steps + 1))
    };
    (0..topology.leaves()).flat_map(from_leaf).sum()
}

/// The length of the shortest tree one move away.
fn naive_best_neighbour(topology: &Topology, matrix: &DistanceMatrix, radius: usize) -> f64 {
    let mut best = f64::INFINITY;
    for joint in topology.leaves()..topology.nodes() {
        for &subtree in topology.neighbours(joint) {
            let mut pending = topology.beyond(subtree, joint).map(|node| (joint, node, 1)).to_vec();
            while let Some((from, node, steps)) = pending.pop() {
                if topology.is_leaf(node) || steps > radius {
                    continue;
                }
                for next in topology.beyond(from, node) {
                    let mut moved = topology.clone();
                    moved.regraft(subtree, joint, [node, next]);
                    best = best.min(naive_length(&moved, matrix));
                    pending.push((node, next, steps + 1));
                }
            }
        }
    }
    best
}

/// A random tree that has nothing to do with the distances.
fn poor_start(taxa: usize, seed: u64) -> (Topology, DistanceMatrix) {
    let matrix = simulate::workload(taxa, 0.0, seed).matrix;
    let tree = simulate::random_tree(taxa, &mut simulate::rng(seed + 100));
    (Topology::new(&tree, matrix.names()).unwrap(), matrix)
}

#[test]
fn lengths_and_gains_agree_with_pauplins_formula() {
    let ctx = Context::default();
    for (taxa, radius) in [(4, 1), (5, 3), (13, 1), (24, 2), (24, SPR_RADIUS)] {
        let (topology, matrix) = poor_start(taxa, taxa as u64);
        let matrix = matrix.select(topology.rows());
        let measured = Measured::new(topology.clone(), &matrix, radius, &ctx).unwrap();
        assert!((measured.length - naive_length(&topology, &matrix)).abs() < 1e-12);

        let moves = improving_moves(&measured.tree, &measured.averages, &matrix, radius, 0.0, &ctx).unwrap();
        for &found in &moves {
            let after = naive_length(&measured.after(&[found]), &matrix);
            assert!((measured.length - found.gain - after).abs() < 1e-12, "{found:?}");
        }
        let best_gain = moves.iter().map(|found| found.gain).fold(0.0, f64::max);
        let expected = measured.length - naive_best_neighbour(&topology, &matrix, radius);
        assert!((best_gain - expected.max(0.0)).abs() < 1e-12);
    }
}

#[test]
fn no_move_shortens_the_result() {
    for (seed, radius) in [(1, 1), (2, 1), (3, SPR_RADIUS), (4, SPR_RADIUS)] {
        let (mut topology, matrix) = poor_start(28, seed);
        shorten(&mut topology, &matrix, radius, &Context::default()).unwrap();
        let matrix = matrix.select(topology.rows());
        assert!(naive_best_neighbour(&topology, &matrix, radius) > naive_length(&topology, &matrix) - 1e-6);
    }
}

#[test]
fn an_additive_matrix_gives_back_its_paths_from_any_start() {
    let matrix = simulate::additive_workload(60, 0.0, 5).matrix;
    let mut topology = poor_start(60, 6).0;
    shorten(&mut topology, &matrix, SPR_RADIUS, &Context::default()).unwrap();
    let matrix = matrix.select(topology.rows());
    for leaf in 0..60 {
        let joint = topology.neighbours(leaf)[0];
        for (other, _, length) in leaves_beyond(&topology, leaf, joint) {
            let path = length + topology.length(leaf, joint);
            assert!((path - f64::from(matrix.value(leaf, other))).abs() < 1e-6);
        }
    }
}
