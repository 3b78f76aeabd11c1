//! The best place for every subtree, by balanced tree length.
//!
//! Grafting X on a branch with sides U and W adds (δ(X,U) + δ(X,W) - δ(U,W)) / 2 to the length of the
//! tree without X. A walk away from X's joint keeps these three averages up in O(1) a step.

use super::averages::{Averages, Hanging};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::DistanceMatrix;

/// A subtree pruned and regrafted. Nodes go by their places in the [`Hanging`] tree.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// How much shorter the tree gets.
    pub gain: f64,
    pub subtree: usize,
    pub joint: usize,
    /// The lower end of the branch that takes the subtree.
    pub target: usize,
}

/// A branch that a walk has reached.
#[derive(Clone, Copy)]
struct Step {
    lower_end: usize,
    upward: bool,
    steps: usize,
    /// For either subtree at the joint, were it the one to move: δ(X,U).
    to_passed: [f64; 2],
}

/// Each subtree's best move across at most `radius` nodes in each direction, if it gains over `least_gain`.
pub fn improving_moves(
    tree: &Hanging,
    averages: &Averages,
    matrix: &DistanceMatrix,
    radius: usize,
    least_gain: f64,
    ctx: &Context,
) -> Result<Vec<Move>> {
    let (mut moves, mut pending) = (Vec::new(), Vec::new());
    tree.for_each_join(matrix, ctx, |joint, rows| {
        let [first, second] = [joint + 1, tree.siblings[joint + 1]];
        let mut walk = Walk { tree, averages, radius, joint, pending: &mut pending };
        let downward = |row: usize| {
            move |place: usize, steps: usize| [rows[row][place], averages.outward(place, steps + 1)]
        };
        let parent = tree.parents[joint];
        let found = [
            walk.best(joint, [first, second], rows[0][second], |place, _| rows.map(|row| row[place])),
            walk.best(second, [first, parent], rows[0][joint], downward(0)),
            walk.best(first, [second, parent], rows[1][joint], downward(1)),
        ];
        moves.extend(found.into_iter().flatten().filter(|found| found.gain > least_gain));
    })?;
    Ok(moves)
}

struct Walk<'a> {
    tree: &'a Hanging,
    averages: &'a Averages,
    radius: usize,
    joint: usize,
    pending: &'a mut Vec<Step>,
}

impl Walk<'_> {
    /// Leaves the joint by the branch above `start`. The joint's other two `subtrees` are `apart` from
    /// each other, and `to_ahead(branch, steps)` from all that is ahead of a branch.
    fn best(
        &mut self,
        start: usize,
        subtrees: [usize; 2],
        apart: f64,
        to_ahead: impl Fn(usize, usize) -> [f64; 2],
    ) -> [Move; 2] {
        let (tree, joint) = (self.tree, self.joint);
        let mut best = subtrees.map(|subtree| Move { gain: 0.0, subtree, joint, target: start });
        let at_start = to_ahead(start, 0);
        let staying = [0, 1].map(|moved| apart + at_start[moved] - at_start[1 - moved]);
        self.pending.push(Step { lower_end: start, upward: start == joint, steps: 0, to_passed: [apart; 2] });
        while let Some(Step { lower_end, upward, steps, to_passed }) = self.pending.pop() {
            let onward = match tree.children(lower_end) {
                _ if upward && lower_end > 1 => {
                    [(tree.parents[lower_end], true), (tree.siblings[lower_end], false)]
                }
                Some(children) if !upward => children.map(|child| (child, false)),
                _ => continue,
            };
            let steps = steps + 1;
            let ahead = onward.map(|(branch, _)| to_ahead(branch, steps));
            // The weight in U of the subtree left behind grows by this much once X is gone.
            let shift = 1.0 / f64::from(2_u32 << steps);
            for (way, (lower_end, upward)) in onward.into_iter().enumerate() {
                let to_passed = [0, 1].map(|moved| 0.5 * (to_passed[moved] + ahead[1 - way][moved]));
                for (moved, best) in best.iter_mut().enumerate() {
                    let (from_moved, from_left) = (ahead[way][moved], ahead[way][1 - moved]);
                    let across = self.averages.outward(lower_end, 0) + shift * (from_left - from_moved);
                    let gain = 0.5 * (staying[moved] - (to_passed[moved] + from_moved - across));
                    if gain > best.gain {
                        (best.gain, best.target) = (gain, lower_end);
                    }
                }
                if steps < self.radius {
                    self.pending.push(Step { lower_end, upward, steps, to_passed });
                }
            }
        }
        best
    }
}
