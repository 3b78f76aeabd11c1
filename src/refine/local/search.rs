//! Nearest-neighbour interchanges and regrafts, made wherever they raise the posterior.

use super::posterior::{Lengths, Pairing};
use super::scorer::QuartetScorer;
use crate::context::Context;
use crate::elementary::exp;
use crate::error::Result;
use crate::tree::{Saved, Topology};

/// In log posterior, and empirical (`benches/accuracy.py` checks a change): what an interchange and a regraft
/// must gain, and what a regraft may lose on its way.
const INTERCHANGE_GAIN: f64 = 0.05;
const REGRAFT_GAIN: f64 = 0.2;
const DEEPEST_LOSS: f64 = 5.0;
/// Quartets are scored one at a time, with no score for the whole tree, so moves could go round in circles.
/// A bound on the time, not a tuned value.
const MOST_SWEEPS: usize = 6;

pub struct Search<'a> {
    pub topology: &'a mut Topology,
    pub scorer: QuartetScorer<'a>,
    /// Nodes that were next to a move since the sweep began.
    is_near_move: Vec<bool>,
}

impl<'a> Search<'a> {
    pub fn new(topology: &'a mut Topology, scorer: QuartetScorer<'a>) -> Self {
        Self { topology, scorer, is_near_move: Vec::new() }
    }

    /// Visits every branch, and then those near a move, until none is made. Returns whether any was.
    pub fn sweep_until_stable(&mut self, radius: usize, ctx: &Context) -> Result<bool> {
        self.is_near_move = vec![true; self.topology.nodes()];
        for sweep in 0..MOST_SWEEPS {
            let is_due = |branch: &[usize; 2]| branch.iter().any(|&node| self.is_near_move[node]);
            let due: Vec<[usize; 2]> = self.topology.inner_branches().filter(is_due).collect();
            if due.is_empty() {
                return Ok(sweep > 1);
            }
            self.is_near_move.fill(false);
            for branch in due {
                ctx.check_stop()?;
                if self.topology.neighbours(branch[0]).contains(&branch[1]) {
                    self.visit(branch, radius);
                }
            }
        }
        Ok(true)
    }

    /// Fits the lengths around each branch in turn by least squares.
    pub fn refit(&mut self, ctx: &Context) -> Result<()> {
        for branch in self.topology.inner_branches().collect::<Vec<_>>() {
            ctx.check_stop()?;
            let (fit, measured) = self.scorer.fit(self.topology, branch);
            let mut lengths = fit.least_squares(measured);
            for (subtree, root) in self.topology.around(branch).into_iter().enumerate() {
                // Such a stem takes up every error in the depths beyond it; its own quartet does not.
                if measured && !self.topology.is_leaf(root) {
                    lengths.stems[subtree] = self.topology.length(branch[subtree / 2], root);
                }
            }
            self.adopt(branch, 0, lengths);
        }
        Ok(())
    }

    /// For each inner branch, the posterior of its pairing.
    pub fn supports(&mut self, ctx: &Context) -> Result<Vec<Option<f64>>> {
        let branches: Vec<[usize; 2]> = self.topology.inner_branches().collect();
        let support = |branch| {
            let [own, second, third] = self.pairings(branch).map(|pairing| pairing.log_posterior);
            let posterior = 1.0 / (1.0 + (exp(second - own) + exp(third - own)));
            ctx.check_stop().map(|()| posterior.is_finite().then_some(posterior))
        };
        branches.into_iter().map(support).collect()
    }

    fn visit(&mut self, branch: [usize; 2], radius: usize) {
        let pairings = self.pairings(branch);
        let rival = best_rival(&pairings);
        let gain = pairings[rival].log_posterior - pairings[0].log_posterior;
        if gain > INTERCHANGE_GAIN {
            self.adopt(branch, rival, pairings[rival].lengths);
            return self.mark_moved(branch);
        }
        self.adopt(branch, 0, pairings[0].lengths);
        if radius == 1 {
            return;
        }
        for choice in [rival, 3 - rival] {
            let gain = pairings[choice].log_posterior - pairings[0].log_posterior;
            for subtree in self.topology.around(branch) {
                if gain > -DEEPEST_LOSS
                    && self.regraft(subtree, branch, choice, pairings[choice].lengths, gain, radius)
                {
                    return;
                }
            }
        }
    }

    /// A regraft as a chain of interchanges: `subtree` crosses `branch` into pairing `choice`, and goes on the
    /// better way at each node. It stays at the best place on its path, if that beats where it began.
    fn regraft(
        &mut self,
        subtree: usize,
        mut branch: [usize; 2],
        mut choice: usize,
        mut lengths: Lengths,
        mut gain: f64,
        radius: usize,
    ) -> bool {
        let mut history: Vec<([usize; 2], [Saved; 6])> = Vec::new();
        let (mut best, mut kept) = (REGRAFT_GAIN, 0);
        while gain > -DEEPEST_LOSS {
            let [a, b, c, d] = self.topology.around(branch);
            history.push((branch, self.topology.save([branch[0], branch[1], a, b, c, d])));
            self.adopt(branch, choice, lengths);
            if gain > best {
                (best, kept) = (gain, history.len());
            }
            let side = usize::from(self.topology.neighbours(branch[1]).contains(&subtree));
            let pair = self.topology.beyond(branch[1 - side], branch[side]);
            branch = [branch[side], pair[usize::from(pair[0] == subtree)]];
            if history.len() == radius || self.topology.is_leaf(branch[1]) {
                break;
            }
            let pairings = self.pairings(branch);
            choice = best_rival(&pairings);
            lengths = pairings[choice].lengths;
            gain += pairings[choice].log_posterior - pairings[0].log_posterior;
        }
        history.drain(kept..).rev().for_each(|(_, saved)| self.topology.restore(saved));
        history.into_iter().for_each(|(branch, _)| self.mark_moved(branch));
        kept > 0
    }

    fn pairings(&mut self, branch: [usize; 2]) -> [Pairing; 3] {
        let (fit, _) = self.scorer.fit(self.topology, branch);
        [0, 1, 2].map(|pairing| fit.pairing(pairing))
    }

    fn adopt(&mut self, branch: [usize; 2], choice: usize, lengths: Lengths) {
        let ([near, far], roots) = (branch, self.topology.around(branch));
        let mut joints = [near, near, far, far];
        if choice > 0 {
            self.topology.swap([near, roots[1]], [far, roots[1 + choice]]);
            joints.swap(1, 1 + choice);
        }
        self.topology.set_length(near, far, lengths.inner);
        for subtree in 0..4 {
            self.topology.set_length(joints[subtree], roots[subtree], lengths.stems[subtree]);
        }
    }

    fn mark_moved(&mut self, branch: [usize; 2]) {
        for &node in branch.iter().flat_map(|&end| self.topology.neighbours(end)) {
            self.is_near_move[node] = true;
        }
    }
}

fn best_rival(pairings: &[Pairing; 3]) -> usize {
    if pairings[2].log_posterior > pairings[1].log_posterior { 2 } else { 1 }
}
