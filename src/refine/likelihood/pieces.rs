//! A tree cut into pieces, each of which sees the others as fixed partial likelihoods.
//!
//! Threads work on different pieces, and only those pieces hold likelihoods at every node. The cuts depend on the
//! tree alone, so the result does not depend on the threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::focus::{Focus, Tip};
use super::shard::Blocks;
use super::sites::{Partial, Sites};
use crate::context::Context;
use crate::error::Result;
use crate::tree::{Edge, Renumbering, Topology};

/// A clade is cut off when it has this many leaves, where each clade already cut from it counts as one. A thousand
/// taxa then give five threads work. A piece has under three times as many, or twice where nothing hinders a cut.
pub const PIECE_LEAVES: usize = 192;
/// The same where sequences move far, which they cannot do across a cut.
pub const LARGE_PIECE_LEAVES: usize = 1024;

pub struct Piece {
    /// The node of the whole tree that each node of the piece is. Leaf 0 leads to the root.
    pub nodes: Vec<usize>,
    pub topology: Topology,
    /// For each leaf, the piece that it leads to.
    neighbours: Vec<Option<usize>>,
    /// The number of cuts between it and the root.
    depth: usize,
}

pub struct Pieces<'a> {
    sites: &'a Sites,
    /// Parents come before their children.
    pub pieces: Vec<Piece>,
    /// For the cut above each piece, the likelihoods at its lower and upper ends.
    below: Vec<Partial>,
    above: Vec<Partial>,
    workers: usize,
}

/// How much a cut above a node would hinder the work that is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hindrance {
    None,
    Some,
    /// The branch itself is still to be judged.
    Total,
}

fn cut(topology: &Topology, size: usize, hindrance: impl Fn([usize; 2]) -> Hindrance) -> Vec<Piece> {
    let descent = topology.descent();
    let (mut leaves, mut is_top) = (vec![0; topology.nodes()], vec![false; topology.nodes()]);
    for &[parent, node] in descent.iter().rev() {
        is_top[node] = parent == 0
            || match hindrance([parent, node]) {
                Hindrance::None => leaves[node] >= size,
                Hindrance::Some => leaves[node] >= 3 * size / 2,
                Hindrance::Total => false,
            };
        leaves[parent] += if is_top[node] { 1 } else { leaves[node].max(1) };
    }

    let (mut outlines, mut piece_of) = (Vec::<Outline>::new(), vec![None; topology.nodes()]);
    for &[parent, node] in &descent {
        let upper: Option<usize> = piece_of[parent];
        piece_of[node] = upper.filter(|_| !topology.is_leaf(node));
        if is_top[node] {
            piece_of[node] = Some(outlines.len());
            let depth = upper.map_or(0, |upper| outlines[upper].depth + 1);
            outlines.push(Outline { depth, branches: vec![[parent, node]], leaves: vec![(parent, upper)] });
        }
        if let Some(upper) = upper {
            outlines[upper].branches.push([parent, node]);
            if piece_of[node] != Some(upper) {
                outlines[upper].leaves.push((node, piece_of[node]));
            }
        }
    }
    outlines.into_iter().map(|outline| outline.into_piece(topology)).collect()
}

/// A piece in the numbers of the whole tree.
struct Outline {
    depth: usize,
    branches: Vec<[usize; 2]>,
    /// With the pieces that they lead to.
    leaves: Vec<(usize, Option<usize>)>,
}

impl Outline {
    fn into_piece(self, whole: &Topology) -> Piece {
        let (leaves, neighbours): (Vec<_>, Vec<_>) = self.leaves.into_iter().unzip();
        let mut numbers = Renumbering::new(leaves);
        let edge = |ends @ [a, b]: [usize; 2]| Edge {
            ends: ends.map(|end| numbers.of(end)),
            length: whole.length(a, b),
        };
        let topology = Topology::from_edges(&self.branches.into_iter().map(edge).collect::<Vec<_>>());
        Piece { nodes: numbers.origins, topology, neighbours, depth: self.depth }
    }
}

impl<'a> Pieces<'a> {
    /// A clade is cut off when it has `size` leaves. At most `workers` pieces are worked on at once.
    pub fn new(
        sites: &'a Sites,
        topology: &Topology,
        size: usize,
        hindrance: impl Fn([usize; 2]) -> Hindrance,
        workers: usize,
        ctx: &Context,
    ) -> Result<Self> {
        let pieces = cut(topology, size, hindrance);
        let blank = vec![sites.nothing.clone(); pieces.len()];
        let mut all = Self { sites, below: blank.clone(), above: blank, pieces, workers };
        let mut levels = vec![Vec::new(); all.pieces.iter().map(|piece| piece.depth + 1).max().unwrap_or(0)];
        all.pieces.iter().enumerate().for_each(|(index, piece)| levels[piece.depth].push(index));

        for level in levels[1..].iter().rev() {
            let found = all.each(level, |_, mut focus| {
                focus.within.fill(Blocks::MAX);
                ctx.check_stop().map(|()| focus.behind(focus.topology.neighbours(0)[0], 0))
            })?;
            level.iter().zip(found).for_each(|(&piece, partial)| all.below[piece] = partial);
        }
        for level in &levels {
            let found = all.each(level, |piece, mut focus| {
                let cuts = piece
                    .neighbours
                    .iter()
                    .enumerate()
                    .skip(1)
                    .filter_map(|(leaf, &child)| Some((leaf, child?)));
                let above =
                    cuts.map(|(leaf, child)| (child, focus.behind(focus.topology.neighbours(leaf)[0], leaf)));
                ctx.check_stop().map(|()| above.collect::<Vec<_>>())
            })?;
            found.into_iter().flatten().for_each(|(child, partial)| all.above[child] = partial);
        }
        Ok(all)
    }

    /// Does `work` on some pieces, and returns the results in their order.
    pub fn each<T: Send>(
        &self,
        chosen: &[usize],
        work: impl Fn(&Piece, Focus) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut largest_first: Vec<usize> = (0..chosen.len()).collect();
        largest_first.sort_by_key(|&place| std::cmp::Reverse(self.pieces[chosen[place]].nodes.len()));
        let next = AtomicUsize::new(0);
        let worker = |_| {
            let places = std::iter::from_fn(|| largest_first.get(next.fetch_add(1, Ordering::Relaxed)));
            places
                .map(|&place| Ok((place, work(&self.pieces[chosen[place]], self.focus(chosen[place]))?)))
                .collect()
        };
        let workers = (0..self.workers.min(chosen.len())).into_par_iter().with_max_len(1);
        let done: Vec<Vec<(usize, T)>> = workers.map(worker).collect::<Result<_>>()?;
        let mut done: Vec<_> = done.into_iter().flatten().collect();
        done.sort_by_key(|&(place, _)| place);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// The whole tree, after `work` on every piece.
    pub fn change_all(mut self, work: impl Fn(&mut Focus) -> Result<()> + Sync) -> Result<Topology> {
        let all: Vec<usize> = (0..self.pieces.len()).collect();
        let changed = self.each(&all, |_, mut focus| work(&mut focus).map(|()| focus.topology.clone()))?;
        self.pieces.iter_mut().zip(changed).for_each(|(piece, changed)| piece.topology = changed);
        Ok(self.join())
    }

    fn focus(&self, index: usize) -> Focus<'_> {
        let piece = &self.pieces[index];
        let tip = |(leaf, &neighbour): (usize, &Option<usize>)| match neighbour {
            None => Tip::Sequence(piece.nodes[leaf]),
            Some(_) if leaf == 0 => Tip::Subtree(&self.above[index]),
            Some(child) => Tip::Subtree(&self.below[child]),
        };
        Focus::new(self.sites, piece.topology.clone(), piece.neighbours.iter().enumerate().map(tip).collect())
    }

    /// The whole tree. A branch that was cut gets the mean of the lengths that its two pieces gave it.
    pub fn join(&self) -> Topology {
        let mut edges = Vec::new();
        let mut upper_ends = vec![(0, 0.0); self.pieces.len()];
        for (index, piece) in self.pieces.iter().enumerate() {
            for [a, b] in piece.topology.branches() {
                let (end, length) = (piece.nodes[b], piece.topology.length(a, b));
                match piece.neighbours.get(a).copied().flatten() {
                    None => edges.push(Edge { ends: [piece.nodes[a], end], length }),
                    Some(child) if a > 0 => upper_ends[child] = (end, length),
                    Some(_) => {
                        let (upper, other_length) = upper_ends[index];
                        edges.push(Edge { ends: [upper, end], length: (length + other_length) / 2.0 });
                    }
                }
            }
        }
        Topology::from_edges(&edges)
    }
}
