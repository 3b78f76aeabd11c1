//! A walk outwards from a subtree's place, which scores the other places that it could have.
//!
//! A place is scored by what the subtree adds to the log-likelihood of the tree without it. That tree is the same
//! for all places, so only the blocks in which the subtree has residues are computed.

use super::focus::Focus;
use super::shard::Blocks;
use super::sites::Partial;
use crate::elementary::exp;

/// No walk crosses more branches, and it borrows a partial likelihood for each.
pub const MAX_DEPTH: usize = 64;

/// How far a walk goes. A path is dropped when it is more than a margin behind the best place.
#[derive(Clone, Copy)]
pub struct Reach {
    /// In log units. It falls to 0 at `radius` branches, and past that a path goes on only while it improves.
    margin: f64,
    radius: usize,
    /// The margin is also 0 once this many branches are scored on one side, which bounds the time among nearly
    /// identical sequences, where no path falls behind.
    most_scored: usize,
}

impl Reach {
    /// Twice the margin found little more on ROSE.
    pub const NEAR: Self = Self { margin: 30.0, radius: 9, most_scored: 150 };
    /// A sequence far from its relatives fits about equally badly everywhere on the way to them. On ROSE's
    /// fragments, half the margin misses 0.015 more of the branches.
    pub const FAR: Self = Self { margin: 30.0, radius: MAX_DEPTH, most_scored: 2000 };
}

pub struct Walk {
    pub subtree: usize,
    pub joint: usize,
    pub within: Vec<Blocks>,
    /// The score of the present place.
    pub own: f64,
    /// The best place that is more than an interchange away: the nodes up to its far end, and its score.
    pub best_path: Vec<usize>,
    pub best_score: f64,
    /// The likelihoods at that place's near end. It is borrowed.
    pub best_near: Partial,
    /// Whether a path that was still promising ran into a part of the tree that is held fixed.
    pub is_cut_short: bool,
    /// The odds of all places against the present one.
    all_odds: f64,
    /// For each branch, the odds of the places beyond it that are more than an interchange away.
    crossings: Vec<([usize; 2], f64)>,
    /// From the joint to the node that the walk has reached.
    path: Vec<usize>,
    /// On this side of the joint.
    scored: usize,
    highest: f64,
    reach: Reach,
}

impl Focus<'_> {
    /// `None` if the subtree has no other place, or no site to choose one by.
    pub fn walk(&mut self, subtree: usize, joint: usize, reach: Reach) -> Option<Walk> {
        let (sites, [a, b]) = (self.sites, self.topology.beyond(subtree, joint));
        if self.is_sequence(a) && self.is_sequence(b) {
            return None;
        }
        [subtree, a, b].into_iter().for_each(|node| self.face(node, joint));
        let present = |node: usize, shard: usize| self.messages[node][shard].present;
        let within: Vec<Blocks> =
            (0..sites.shards.len()).map(|s| present(subtree, s) & (present(a, s) | present(b, s))).collect();
        if within.iter().all(|&blocks| blocks == 0) {
            return None;
        }
        let own = sites.added([&self.messages[a], &self.messages[b]], &self.messages[subtree], &within);
        let mut walk = Walk {
            subtree,
            joint,
            within,
            own,
            best_path: Vec::new(),
            best_score: f64::MIN,
            best_near: self.borrow(),
            is_cut_short: false,
            all_odds: 1.0,
            crossings: Vec::new(),
            path: vec![joint],
            scored: 0,
            highest: own,
            reach,
        };
        for (ahead, behind) in [(a, b), (b, a)] {
            let mut arriving = self.borrow();
            if !self.topology.is_leaf(ahead) {
                let length = self.topology.length(joint, ahead);
                sites.propagate(sites.alone(&self.messages[behind]), length, &walk.within, &mut arriving);
            }
            walk.scored = 0;
            self.explore(&mut walk, ahead, &arriving);
            self.release([arriving]);
        }
        Some(walk)
    }

    /// For branches near a subtree, the chance that it belongs beyond them and more than an interchange away.
    pub fn crossings(&mut self, subtree: usize, joint: usize) -> Vec<([usize; 2], f64)> {
        let Some(Walk { best_near, crossings, all_odds, .. }) = self.walk(subtree, joint, Reach::NEAR) else {
            return Vec::new();
        };
        self.release([best_near]);
        crossings.into_iter().map(|(branch, odds)| (branch, odds / all_odds)).collect()
    }

    /// Scores the two branches beyond `node`, which the rest of the tree reaches as `arriving`, and goes on.
    /// Returns the odds of crossing the branch to `node`.
    fn explore(&mut self, walk: &mut Walk, node: usize, arriving: &Partial) -> f64 {
        if self.topology.is_leaf(node) {
            walk.is_cut_short |= !self.is_sequence(node);
            return 0.0;
        }
        let (sites, depth, mut crossing) = (self.sites, walk.path.len(), 0.0);
        let from = walk.path[depth - 1];
        let [left, right] = self.topology.beyond(from, node);
        walk.path.push(node);
        for (target, other) in [(left, right), (right, left)] {
            // The nearest branches are an interchange away, so they matter only for what lies beyond them.
            if depth == 1 && self.is_sequence(target) {
                continue;
            }
            let (mut onward, mut near, mut far) = (self.borrow(), self.borrow(), self.borrow());
            sites.multiply([arriving, &self.messages[other]], &walk.within, &mut near);
            sites.propagate(
                sites.alone(&near),
                self.topology.length(node, target),
                &walk.within,
                &mut onward,
            );
            self.gather(target, node, &walk.within, &mut far);
            let sides = [[&near, &onward], [&far, &self.messages[target]]];
            let score = sites.graft(sides, &self.messages[walk.subtree], &walk.within);
            let odds = exp(score - walk.own);
            (walk.all_odds, walk.scored) = (walk.all_odds + odds, walk.scored + 1);
            if depth > 1 {
                crossing += odds;
                if score > walk.best_score {
                    (walk.best_path, walk.best_score) = ([&walk.path[..], &[target]].concat(), score);
                    std::mem::swap(&mut walk.best_near, &mut near);
                }
            }
            self.release([far, near]);

            let Reach { margin, radius, most_scored } = walk.reach;
            let remaining = if walk.scored < most_scored { radius.saturating_sub(depth) } else { 0 };
            let margin = margin * remaining as f64 / radius as f64;
            let goes_on = depth < MAX_DEPTH && score + margin > walk.highest + sites.tolerance;
            walk.highest = walk.highest.max(score);
            if goes_on {
                crossing += self.explore(walk, target, &onward);
            }
            self.release([onward]);
        }
        walk.path.pop();
        walk.crossings.push(([from, node], crossing));
        crossing
    }
}
