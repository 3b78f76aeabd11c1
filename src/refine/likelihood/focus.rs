//! A tree with one partial likelihood for each node, all facing the place where work was last done.
//!
//! A change at that place spoils none of the others, and moving to the next branch turns only one of them.

use super::length::most_likely;
use super::shard::Blocks;
use super::sites::{Partial, Side, Sites};
use crate::threads::lock;
use crate::tree::Topology;

/// What a leaf stands for.
#[derive(Clone, Copy)]
pub enum Tip<'a> {
    Sequence(usize),
    /// More of the tree, which is held fixed.
    Subtree(&'a Partial),
}

pub struct Focus<'a> {
    pub sites: &'a Sites,
    pub topology: Topology,
    tips: Vec<Tip<'a>>,
    /// The blocks that are computed at all.
    pub within: Vec<Blocks>,
    /// For each node, the likelihoods of all that is behind it, at the far end of the branch that it faces.
    pub messages: Vec<Partial>,
    facing: Vec<Option<usize>>,
    /// False where a message is yet to be computed, or a length in it has changed.
    is_fresh: Vec<bool>,
    spare: Vec<Partial>,
}

impl Drop for Focus<'_> {
    fn drop(&mut self) {
        self.messages.append(&mut self.spare);
        lock(&self.sites.rooms).push(std::mem::take(&mut self.messages));
    }
}

impl<'a> Focus<'a> {
    pub fn new(sites: &'a Sites, topology: Topology, tips: Vec<Tip<'a>>) -> Self {
        let within = sites.shared(tips.len(), |leaf, shard| match tips[leaf] {
            Tip::Sequence(sequence) => sites.shards[shard].leaves[sequence].present,
            Tip::Subtree(partial) => partial[shard].present,
        });
        let (facing, is_fresh) = (vec![None; topology.nodes()], vec![false; topology.nodes()]);
        let mut spare = lock(&sites.rooms).pop().unwrap_or_default();
        spare.resize(spare.len().max(topology.nodes()), sites.nothing.clone());
        let messages = spare.drain(..topology.nodes()).collect();
        Self { sites, topology, tips, within, messages, facing, is_fresh, spare }
    }

    /// Room for a partial likelihood, to be given back with [`Self::release`].
    pub fn borrow(&mut self) -> Partial {
        self.spare.pop().unwrap_or_else(|| self.sites.nothing.clone())
    }

    pub fn release(&mut self, partials: impl IntoIterator<Item = Partial>) {
        self.spare.extend(partials);
    }

    pub fn is_sequence(&self, node: usize) -> bool {
        matches!(self.tips.get(node), Some(Tip::Sequence(_)))
    }

    fn is_ready(&self, node: usize, towards: usize) -> bool {
        self.is_fresh[node] && self.facing[node] == Some(towards)
    }

    /// Makes the message of `node` that for its neighbour `towards`.
    pub fn face(&mut self, node: usize, towards: usize) {
        if self.is_ready(node, towards) {
            return;
        }
        let (mut turning, mut visited) = (vec![[towards, node]], 0);
        while let Some(&[towards, node]) = turning.get(visited) {
            if !self.topology.is_leaf(node) {
                let behind = self.topology.beyond(towards, node).into_iter();
                turning
                    .extend(behind.filter(|&child| !self.is_ready(child, node)).map(|child| [node, child]));
            }
            visited += 1;
        }
        let (mut at_node, mut within) = (self.borrow(), Vec::new());
        for [towards, node] in turning.into_iter().rev() {
            // A block is of no use across a branch unless both sides have it, and an old message knows one side.
            within.clear();
            match [(towards, node), (node, towards)]
                .into_iter()
                .find(|&(from, to)| self.facing[from] == Some(to))
            {
                Some((from, _)) => within.extend(self.messages[from].iter().map(|part| part.present)),
                None => within.extend(&self.within),
            }
            self.gather(node, towards, &within, &mut at_node);
            let length = self.topology.length(node, towards);
            self.sites.propagate(self.sites.alone(&at_node), length, &within, &mut self.messages[node]);
            (self.facing[node], self.is_fresh[node]) = (Some(towards), true);
        }
        self.release([at_node]);
    }

    /// The likelihoods at `node` of all that is behind it, seen from `towards`. Its other neighbours must face it.
    pub fn gather(&self, node: usize, towards: usize, within: &[Blocks], out: &mut Partial) {
        match self.tips.get(node) {
            Some(&Tip::Sequence(sequence)) => self.sites.expand(sequence, within, out),
            Some(&Tip::Subtree(partial)) => self.sites.multiply(self.sites.alone(partial), within, out),
            None => {
                let behind = self.topology.beyond(towards, node).map(|child| &self.messages[child]);
                self.sites.multiply(behind, within, out);
            }
        }
    }

    /// As [`Self::gather`], from any state.
    pub fn behind(&mut self, node: usize, towards: usize) -> Partial {
        self.face_from_behind(node, towards);
        let mut out = self.borrow();
        self.gather(node, towards, &self.within, &mut out);
        out
    }

    fn face_from_behind(&mut self, node: usize, towards: usize) {
        if !self.topology.is_leaf(node) {
            self.topology.beyond(towards, node).into_iter().for_each(|child| self.face(child, node));
        }
    }

    /// Forgets the messages of nodes that have new neighbours, or other leaves behind them. All other nodes must
    /// face them.
    pub fn spoil(&mut self, nodes: impl IntoIterator<Item = usize>) {
        nodes.into_iter().for_each(|node| self.facing[node] = None);
    }

    /// Changes a branch that all other nodes face.
    pub fn set_length(&mut self, a: usize, b: usize, length: f64) {
        self.topology.set_length(a, b, length);
        (self.is_fresh[a], self.is_fresh[b]) = (false, false);
    }

    /// The most likely length of a branch between two sides, from a first guess. `curve` is left as its curve.
    pub fn fit(&self, sides: [Side; 2], guess: f64, within: &[Blocks], curve: &mut Partial) -> f64 {
        self.sites.curve(sides, within, curve);
        most_likely(self.sites, curve, guess)
    }

    pub fn fit_branch(&mut self, a: usize, b: usize) {
        let (mut curve, mut tip) = (self.borrow(), self.borrow());
        self.face_from_behind(a, b);
        self.face_from_behind(b, a);
        if let Some((leaf, joint)) = [(a, b), (b, a)].into_iter().find(|&(end, _)| self.topology.is_leaf(end))
        {
            self.gather(leaf, joint, &self.within, &mut tip);
        }
        let sides = [(a, b), (b, a)].map(|(end, other)| match self.topology.is_leaf(end) {
            true => self.sites.alone(&tip),
            false => self.topology.beyond(other, end).map(|child| &self.messages[child]),
        });
        let length = self.fit(sides, self.topology.length(a, b), &self.within, &mut curve);
        self.set_length(a, b, length);
        self.release([curve, tip]);
    }
}
