//! Balanced minimum evolution on a complete matrix (Desper & Gascuel 2002; Hordijk & Gascuel 2005).
//!
//! A round scores every move in O(n²), and makes all the best that do not touch. Such moves can still
//! spoil each other, so a round that fails to shorten the tree is made again with fewer.

mod averages;
mod moves;
#[cfg(test)]
mod tests;

use self::averages::{Averages, Hanging};
use self::moves::{Move, improving_moves};
use super::objective::{Needs, Objective, Wording};
use super::{Observations, Refined, Refinement};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, matrix_bytes};
use crate::steps::papers;
use crate::tree::{Topology, Tree};

/// Gains under this share of the largest distance are rounding in the input, as `f32` has 7 digits.
const LEAST_GAIN: f64 = 1e-7;

pub struct BalancedLength;

impl Objective for BalancedLength {
    fn needs(&self) -> Needs {
        Needs::AllDistances
    }

    fn wording(&self, _: &Refinement) -> Wording {
        ("under balanced minimum evolution".to_owned(), vec![papers::MINIMUM_EVOLUTION])
    }

    fn improve(
        &self,
        start: &Tree,
        observed: &Observations,
        refinement: &Refinement,
        ctx: &Context,
    ) -> Result<Refined> {
        let matrix = &observed.estimate.matrix;
        let mut topology = Topology::new(start, matrix.names())?;
        shorten(&mut topology, matrix, refinement.moves.radius(), ctx)?;
        Ok(topology.to_tree(matrix.names()).into())
    }
}

/// Shortens the tree by moves across up to `radius` nodes until none helps, and gives it balanced lengths.
fn shorten(topology: &mut Topology, matrix: &DistanceMatrix, radius: usize, ctx: &Context) -> Result<()> {
    ctx.require_memory(2 * matrix_bytes(matrix.taxa()), "refining the tree")?;
    // In tree order, successive leaves read the same cache lines.
    let matrix = &matrix.select(topology.rows());
    let largest = matrix.lower_triangle().iter().fold(0.0_f32, |largest, value| largest.max(value.abs()));
    let least_gain = LEAST_GAIN * f64::from(largest);

    let mut current = Measured::new(topology.clone(), matrix, radius, ctx)?;
    let mut most_moves = 0;
    'rounds: loop {
        let mut moves = improving_moves(&current.tree, &current.averages, matrix, radius, least_gain, ctx)?;
        moves.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let mut moves = separate(&current.tree, moves);
        most_moves = most_moves.max(moves.len());
        ctx.progress("refining", (most_moves - moves.len()) as u64, most_moves as u64)?;
        while !moves.is_empty() {
            let next = Measured::new(current.after(&moves), matrix, radius, ctx)?;
            if next.length < current.length - 0.5 * least_gain {
                current = next;
                continue 'rounds;
            }
            moves.truncate(moves.len() / 2);
        }
        *topology = current.topology;
        return Ok(());
    }
}

/// A topology with its balanced lengths.
struct Measured {
    topology: Topology,
    tree: Hanging,
    averages: Averages,
    length: f64,
}

impl Measured {
    fn new(mut topology: Topology, matrix: &DistanceMatrix, radius: usize, ctx: &Context) -> Result<Self> {
        let tree = Hanging::new(&topology);
        let averages = Averages::new(&tree, matrix, radius + 2, ctx)?;
        let mut length = 0.0;
        for place in 1..topology.nodes() {
            let branch = averages.length(&tree, place);
            topology.set_length(tree.nodes[place], tree.nodes[tree.parents[place]], branch);
            length += branch;
        }
        Ok(Self { topology, tree, averages, length })
    }

    fn after(&self, moves: &[Move]) -> Topology {
        let (mut topology, nodes) = (self.topology.clone(), &self.tree.nodes);
        for &Move { subtree, joint, target, .. } in moves {
            topology.regraft(nodes[subtree], nodes[joint], [nodes[target], nodes[self.tree.parents[target]]]);
        }
        topology
    }
}

/// Drops each move that shares a node with an earlier one.
fn separate(tree: &Hanging, mut moves: Vec<Move>) -> Vec<Move> {
    let mut taken = vec![false; tree.nodes.len()];
    moves.retain(|&Move { joint, target, .. }| {
        let mut touched = vec![tree.parents[joint], tree.parents[target]];
        touched.extend(tree.children(joint).into_iter().flatten());
        let mut ends = [joint, target];
        while ends[0] != ends[1] {
            ends.sort_unstable();
            touched.push(ends[1]);
            ends[1] = tree.parents[ends[1]];
        }
        touched.push(ends[0]);
        let free = touched.iter().all(|&place| !taken[place]);
        if free {
            touched.into_iter().for_each(|place| taken[place] = true);
        }
        free
    });
    moves
}
