//! How well replicate trees support the branches of a tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{Replicate, read_replicates};
use super::schedule::Schedule;
use super::transfer::transfer_distances;
use crate::choice::choice;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::Source;
use crate::matrix::require_distinct;
use crate::tree::{Node, Split, Tree, branch_splits, leaf_counts};

choice! {
    /// What a support value measures.
    #[derive(Default)]
    pub enum SupportKind {
        /// The share of replicates that have the branch (Felsenstein 1985).
        #[default]
        Felsenstein = "felsenstein",
        /// One minus the share of its smaller side that must move to give a replicate's nearest branch (Lemoine and others 2018).
        Transfer = "transfer",
    }
}

/// The support for `tree` among the trees in `sources`: replicate files, shards, or any Newick or NEXUS.
pub fn support(
    tree: &Tree,
    sources: impl IntoIterator<Item = Result<Source>>,
    kind: SupportKind,
    ctx: &Context,
) -> Result<Support> {
    let reference = Reference::new(tree, kind)?;
    let mut support = reference.no_support();
    let workers = rayon::current_num_threads();
    Schedule { workers, open: 2 * workers }.run(
        |submit| read_replicates(sources, ctx, submit),
        |replicate: Replicate| {
            reference.score(&replicate.tree, replicate.fell_apart).map_err(|error| replicate.locate(error))
        },
        |score| {
            support.add(&score);
            Ok(())
        },
    )?;
    support.report(ctx);
    Ok(support)
}

/// Sums of whole numbers, so that the order and grouping of replicates cannot change a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Support {
    /// Those that fell apart included.
    pub replicates: u64,
    pub fallen_apart: u64,
    branch_of: FxHashMap<Split, usize>,
    /// For each branch, the most points that a replicate can give.
    full_points: Vec<u32>,
    points: Vec<u64>,
}

impl Support {
    pub(super) fn add(&mut self, score: &Score) {
        self.replicates += 1;
        self.fallen_apart += u64::from(score.fell_apart);
        self.points.iter_mut().zip(&score.points).for_each(|(sum, &points)| *sum += u64::from(points));
    }

    /// Replaces the inner labels by percent support. `tree` may be the tree counted for, rooted anywhere.
    pub fn label(&self, tree: &mut Tree) {
        label_branches(tree, |split| {
            let &branch = self.branch_of.get(&split).filter(|_| self.replicates > 0)?;
            Some(percent(self.points[branch], self.replicates * u64::from(self.full_points[branch])))
        });
    }

    pub(super) fn report(&self, ctx: &Context) {
        if self.replicates == 0 {
            ctx.warn("this shard has no replicate, as there are more shards than replicates");
        } else {
            ctx.note(format!("support from {} replicates", self.replicates));
        }
        warn_of_fallen(self.fallen_apart, self.replicates, ctx);
    }
}

pub(super) fn warn_of_fallen(fallen_apart: u64, replicates: u64, ctx: &Context) {
    if fallen_apart > 0 {
        ctx.warn(format!(
            "{fallen_apart} of {replicates} replicates fell apart into groups with no known distance between them; \
             they support no branch, so no value can exceed {}",
            percent(replicates - fallen_apart, replicates)
        ));
    }
}

pub(super) fn label_branches(tree: &mut Tree, label: impl Fn(Split) -> Option<String>) {
    for (node, split) in branch_splits(tree).into_iter().enumerate() {
        if !tree.is_leaf(node) {
            tree.set_label(node, split.and_then(&label).unwrap_or_default());
        }
    }
}

/// To one decimal, which is left out if it is 0. Only the whole is 100.
pub(super) fn percent(part: u64, whole: u64) -> String {
    let tenths = (2000 * u128::from(part) + u128::from(whole)) / (2 * u128::from(whole));
    match if part < whole { tenths.min(999) } else { tenths } {
        tenths if tenths % 10 == 0 => (tenths / 10).to_string(),
        tenths => format!("{}.{}", tenths / 10, tenths % 10),
    }
}

/// What one replicate gives each branch.
pub(super) struct Score {
    points: Vec<u32>,
    fell_apart: bool,
}

/// The tree whose branches are to be supported.
pub(super) struct Reference<'a> {
    tree: &'a Tree,
    leaf_of: FxHashMap<&'a str, usize>,
    branch_of: FxHashMap<Split, usize>,
    /// For each branch, a node below it.
    nodes: Vec<usize>,
    full_points: Vec<u32>,
}

impl<'a> Reference<'a> {
    pub fn new(tree: &'a Tree, kind: SupportKind) -> Result<Self> {
        require_distinct(&tree.leaf_names())?;
        let leaf_of = tree.leaves().map(|leaf| (tree.nodes()[leaf].label.as_str(), leaf)).collect();
        let (mut branch_of, mut nodes) = (FxHashMap::default(), Vec::new());
        for (node, split) in branch_splits(tree).into_iter().enumerate() {
            if let Some(split) = split.filter(|split| !branch_of.contains_key(split)) {
                branch_of.insert(split, nodes.len());
                nodes.push(node);
            }
        }
        let counts = leaf_counts(tree);
        let full_points = |&node: &usize| match kind {
            SupportKind::Felsenstein => 1,
            SupportKind::Transfer => counts[node].min(counts[0] - counts[node]) as u32 - 1,
        };
        Ok(Self { tree, leaf_of, branch_of, full_points: nodes.iter().map(full_points).collect(), nodes })
    }

    pub fn taxa(&self) -> usize {
        self.leaf_of.len()
    }

    pub fn no_support(&self) -> Support {
        let (branch_of, full_points) = (self.branch_of.clone(), self.full_points.clone());
        Support { replicates: 0, fallen_apart: 0, branch_of, full_points, points: vec![0; self.nodes.len()] }
    }

    /// The tree with no inner branch.
    pub fn star(&self) -> Tree {
        let mut names = self.tree.leaf_names();
        names.sort_unstable();
        let leaves =
            names.into_iter().map(|name| Node { parent: Some(0), label: name.to_owned(), length: None });
        Tree::from_preorder(std::iter::once(Node::default()).chain(leaves).collect())
    }

    /// Fails unless `names`, those of `holder`, are the tree's leaves.
    pub fn require_taxa(&self, names: &[impl AsRef<str>], holder: &str) -> Result<()> {
        require_distinct(names)?;
        let differs = |problem: &str, name: &str| {
            Err(Error::input(format!("{holder} {problem}; all must have the same taxa")).for_taxon(name))
        };
        if let Some(name) = names.iter().map(AsRef::as_ref).find(|name| !self.leaf_of.contains_key(name)) {
            return differs("has this taxon, but the main tree does not", name);
        }
        if names.len() == self.taxa() {
            return Ok(());
        }
        let names: FxHashSet<&str> = names.iter().map(AsRef::as_ref).collect();
        differs(
            "lacks this taxon",
            self.leaf_of.keys().filter(|&name| !names.contains(name)).min().unwrap_or(&""),
        )
    }

    pub fn score(&self, replicate: &Tree, fell_apart: bool) -> Result<Score> {
        self.require_taxa(&replicate.leaf_names(), "the replicate")?;
        let mut points = vec![0; self.nodes.len()];
        for split in branch_splits(replicate).into_iter().flatten() {
            if let Some(&branch) = self.branch_of.get(&split) {
                points[branch] = self.full_points[branch];
            }
        }
        // A branch that is absent is at least one move away, which leaves nothing of a single point.
        let open: Vec<usize> =
            (0..points.len()).filter(|&branch| points[branch] == 0 && self.full_points[branch] > 1).collect();
        if !open.is_empty() {
            let nodes: Vec<usize> = open.iter().map(|&branch| self.nodes[branch]).collect();
            let distances = transfer_distances(self.tree, &nodes, replicate, |name| self.leaf_of[name]);
            for (branch, distance) in open.into_iter().zip(distances) {
                points[branch] = self.full_points[branch] - distance;
            }
        }
        Ok(Score { points, fell_apart })
    }
}
