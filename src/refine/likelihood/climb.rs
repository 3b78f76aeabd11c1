//! Sweeps of moves over one piece of the tree, which go back only to where something has changed.

use super::focus::Focus;
use super::walk::Reach;
use crate::error::Result;

/// Each sweep follows a gain, so this only bounds the time on data that hardly tell trees apart.
const MAX_SWEEPS: usize = 12;
/// After a move, the nodes up to this many branches from it are tried again.
const WAKE_RADIUS: usize = 1;

/// The moves that are still to be tried at a node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Pending {
    pub interchange: bool,
    pub regraft: bool,
}

impl Pending {
    pub fn add(&mut self, other: Self) {
        self.interchange |= other.interchange;
        self.regraft |= other.regraft;
    }
}

struct Climb<'a, 'b> {
    focus: &'b mut Focus<'a>,
    /// The kinds of move that are made at all.
    allowed: Pending,
    pending: Vec<Pending>,
    /// What reaches past this piece, and waits for other cuts.
    deferred: Vec<Pending>,
    moves: usize,
    /// Called after each piece of work; it fails if the run must stop.
    tick: &'b (dyn Fn() -> Result<()> + Sync),
}

pub fn fit_lengths(focus: &mut Focus, tick: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    focus.topology.descent().into_iter().try_for_each(|[parent, node]| {
        focus.fit_branch(parent, node);
        tick()
    })
}

/// Looks far afield for a better place for each sequence whose branch is `long` or longer.
pub fn move_strays(focus: &mut Focus, long: f64, tick: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    let mut leaves: Vec<usize> =
        focus.topology.descent().into_iter().map(|[_, node]| node).chain([0]).collect();
    leaves.retain(|&node| focus.is_sequence(node));
    leaves.into_iter().try_for_each(|leaf| {
        let joint = focus.topology.neighbours(leaf)[0];
        if focus.topology.length(leaf, joint) >= long {
            focus.regraft(leaf, joint, Reach::FAR);
        }
        tick()
    })
}

/// Makes moves until none helps. Returns their number, and what is left to try at each node.
pub fn climb(
    focus: &mut Focus,
    pending: Vec<Pending>,
    allowed: Pending,
    tick: &(dyn Fn() -> Result<()> + Sync),
) -> Result<(usize, Vec<Pending>)> {
    let deferred = vec![Pending::default(); pending.len()];
    let mut climb = Climb { focus, allowed, pending, deferred, moves: 0, tick };
    for _ in 0..MAX_SWEEPS {
        for _ in 0..MAX_SWEEPS {
            if !climb.sweep_interchanges()? {
                break;
            }
        }
        if !climb.sweep_regrafts()? {
            break;
        }
    }
    Ok((climb.moves, climb.deferred))
}

impl Climb<'_, '_> {
    /// Returns whether it made a move.
    fn sweep_interchanges(&mut self) -> Result<bool> {
        let before = self.moves;
        let due: Vec<bool> =
            self.pending.iter_mut().map(|pending| std::mem::take(&mut pending.interchange)).collect();
        for branch @ [parent, node] in self.focus.topology.descent() {
            let topology = &self.focus.topology;
            if !(due[parent] && due[node] && topology.neighbours(parent).contains(&node)) {
                continue;
            }
            if let Some(leaf) = branch.into_iter().find(|&end| topology.is_leaf(end)) {
                if self.focus.is_sequence(leaf) {
                    self.focus.fit_branch(parent, node);
                } else {
                    branch.into_iter().for_each(|end| self.deferred[end].interchange = true);
                }
            } else if self.focus.interchange(branch) {
                self.moves += 1;
                self.wake(branch.to_vec());
            }
            (self.tick)()?;
        }
        Ok(self.moves > before)
    }

    fn sweep_regrafts(&mut self) -> Result<bool> {
        let before = self.moves;
        for [_, joint] in self.focus.topology.descent() {
            if self.focus.topology.is_leaf(joint) || !std::mem::take(&mut self.pending[joint].regraft) {
                continue;
            }
            for subtree in self.focus.topology.neighbours(joint).to_vec() {
                let regraft = self.focus.regraft(subtree, joint, Reach::NEAR);
                self.deferred[joint].regraft |= regraft.is_cut_short;
                (self.tick)()?;
                if !regraft.path.is_empty() {
                    self.moves += 1;
                    self.wake(regraft.path);
                    break;
                }
            }
        }
        Ok(self.moves > before)
    }

    fn wake(&mut self, mut nodes: Vec<usize>) {
        for _ in 0..WAKE_RADIUS {
            nodes = nodes
                .iter()
                .flat_map(|&node| self.focus.topology.neighbours(node).iter().copied().chain([node]))
                .collect();
        }
        for node in nodes {
            self.pending[node] = self.allowed;
            if self.focus.topology.is_leaf(node) && !self.focus.is_sequence(node) {
                self.deferred[node] = self.allowed;
            }
        }
    }
}
