//! How far apart two trees are, on the leaves they share.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::quartets::{self, Progress};
use super::{Tree, splits};
use crate::choice::choice;
use crate::error::{Error, Result};
use crate::matrix::require_distinct;

/// Of the quadratic count of quartets: about an hour of one core, at the 100 ns a step that 4,000 leaves took.
const MOST_STEPS: u64 = 40_000_000_000;

choice! {
    /// When the quartet distance is counted.
    #[derive(Default)]
    pub enum Quartets {
        /// Unless both trees are so large and so far from binary that it would take over an hour or so.
        #[default]
        Auto = "auto",
        /// However long it takes.
        Always = "always",
        /// Give only the Robinson-Foulds distance.
        Never = "never",
    }
}

/// The distances between two unrooted trees, on the leaves they share.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of splits in only one of the trees, over its largest possible value, 2(n - 3).
    pub rf: f64,
    /// The share of quartets whose shape differs. A quartet that only one tree resolves differs.
    ///
    /// It is exact, or NaN if [left out](Quartets). By default that needs about 100,000 leaves, and
    /// polytomies in both trees.
    pub quartet: f64,
    /// The number of leaves in both trees, n.
    pub shared_leaves: usize,
    /// The number of leaves in only one of the trees, which were left out.
    pub dropped_leaves: usize,
}

impl Tree {
    /// The normalised Robinson-Foulds and quartet distances to `other`. Both are 0 under four shared leaves.
    ///
    /// # Errors
    /// If a tree has a name twice, or the trees share no name.
    pub fn compare(&self, other: &Self) -> Result<Comparison> {
        self.compare_with(other, Quartets::Auto)
    }

    /// As [`Self::compare`], with a choice of when the quartet distance is counted.
    ///
    /// # Errors
    /// As [`Self::compare`].
    pub fn compare_with(&self, other: &Self, quartets: Quartets) -> Result<Comparison> {
        self.compare_with_progress(other, quartets, &|_, _| Ok(()))
    }

    pub(crate) fn compare_with_progress(
        &self,
        other: &Self,
        quartets: Quartets,
        progress: Progress<'_>,
    ) -> Result<Comparison> {
        let names = [self.leaf_names(), other.leaf_names()];
        names.iter().try_for_each(|names| require_distinct(names))?;
        let [first, second] = on_shared_leaves(self, other).ok_or_else(|| {
            let [ours, theirs] = [names[0][0], names[1][0]];
            Error::input(format!(
                "the trees share no leaf: one has names like '{ours}', the other like '{theirs}'"
            ))
        })?;
        let shared_leaves = first.leaves().count();
        let rf = split_distance(&first, &second);
        let quartet = match quartets {
            Quartets::Auto => quartets::distance([first, second], MOST_STEPS, progress)?,
            Quartets::Always => quartets::distance([first, second], u64::MAX, progress)?,
            Quartets::Never => None,
        };
        Ok(Comparison {
            rf,
            quartet: quartet.unwrap_or(f64::NAN),
            shared_leaves,
            dropped_leaves: names[0].len() + names[1].len() - 2 * shared_leaves,
        })
    }
}

fn on_shared_leaves(first: &Tree, second: &Tree) -> Option<[Tree; 2]> {
    let within = |tree: &Tree, other: &Tree| {
        let names: FxHashSet<&str> = other.leaf_names().into_iter().collect();
        tree.restricted(|name| names.contains(name))
    };
    Some([within(first, second)?, within(second, first)?])
}

fn split_distance(first: &Tree, second: &Tree) -> f64 {
    let most = 2 * first.leaves().count().saturating_sub(3);
    splits(first).symmetric_difference(&splits(second)).count() as f64 / most.max(1) as f64
}

/// [`Comparison::rf`] alone, for tests and benchmarks. NaN if the trees share no leaf.
#[cfg(feature = "internals")]
pub fn robinson_foulds(first: &Tree, second: &Tree) -> f64 {
    on_shared_leaves(first, second).map_or(f64::NAN, |[first, second]| split_distance(&first, &second))
}

/// [`Comparison::quartet`] alone, for tests and benchmarks. NaN if the trees cannot be compared.
#[cfg(feature = "internals")]
pub fn quartet_distance(first: &Tree, second: &Tree) -> f64 {
    first.compare(second).map_or(f64::NAN, |comparison| comparison.quartet)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(first: &str, second: &str) -> Result<Comparison> {
        Tree::from_newick(first)?.compare(&Tree::from_newick(second)?)
    }

    #[test]
    fn roots_order_and_unshared_leaves_do_not_count() {
        let same = compare("((a,b),(c,(d,(e,x))));", "(y,(e,d),((b,a),c));").unwrap();
        assert_eq!(same, Comparison { rf: 0.0, quartet: 0.0, shared_leaves: 5, dropped_leaves: 2 });
        let moved = compare("((a,b),c,(d,e));", "((a,c),b,(d,e));").unwrap();
        assert_eq!((moved.rf, moved.quartet), (0.5, 0.4));
        let star = compare("((a,b),c,(d,e));", "(a,b,c,d,e);").unwrap();
        assert_eq!((star.rf, star.quartet), (0.5, 1.0));
        assert_eq!(compare("(a,b);", "(a,c,d);").unwrap().quartet, 0.0);
    }

    #[test]
    fn repeated_and_unshared_names_are_refused() {
        assert_eq!(compare("(a,b,c);", "(a,b,b);").unwrap_err().taxon(), Some("b"));
        assert!(compare("(a,b);", "(c,d);").unwrap_err().to_string().contains("share no leaf"));
    }
}
