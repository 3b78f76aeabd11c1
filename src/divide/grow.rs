//! From a sample's tree to the tree of all taxa, in rounds of placing and rebuilding.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Division;
use super::attach::attach;
use super::draft::Draft;
use super::graft::{Part, graft};
use super::regions::Regions;
use super::store::Store;
use crate::bootstrap::Shard;
use crate::error::Result;
use crate::matrix::components;
use crate::tree::Tree;

/// Each round has this many times the taxa of the one before, so all the earlier ones add a seventh to the work.
const GROWTH: usize = 8;

/// The tree of one connected group of taxa.
pub struct Grown {
    pub tree: Tree,
    pub tally: Tally,
    /// The taxa that no known distance links to the group.
    pub rest: Vec<usize>,
}

/// Of the last round.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub parts: usize,
    /// Joins that no triangle of known distances supported.
    pub stalls: usize,
}

/// What became of a connected group.
pub(super) enum Group {
    /// One taxon or two, which have no choice of trees.
    Few(Vec<usize>),
    Built {
        draft: Draft,
        tally: Tally,
    },
}

impl Division<'_> {
    /// The tree of a connected group of `taxa`, which rise: the largest in the first sample. `store` keeps the work
    /// of the last round, and gives back what it has.
    pub fn grow(&self, taxa: &[usize], store: Option<&Store>) -> Result<Grown> {
        let (group, rest) = self.first_group(taxa, store)?;
        let (tree, tally) = match group {
            Group::Few(taxa) => {
                let built = self.plan.run(self.observe(&taxa)?, self.engine, &self.job_ctx)?;
                (built.tree, Tally { parts: 1, stalls: built.stalls })
            }
            Group::Built { draft, tally } => (draft.to_tree(&self.names_of(&draft.taxa)), tally),
        };
        Ok(Grown { tree, tally, rest })
    }

    /// Does a share of the work of [`Self::grow`] for `store`: all before the parts of the last round, and a `shard`
    /// of those. Returns how many there are.
    pub fn prepare(&self, store: &Store, shard: Option<Shard>) -> Result<usize> {
        let taxa = self.taxa();
        let Continue(rough) = self.rough_tree(&taxa, Some(store))? else { return Ok(0) };
        let regions = self.parts_of(&rough);
        let is_due = |part: &usize| shard.is_some_and(|shard| shard.holds(*part as u64));
        let due: Vec<usize> = (0..regions.sizes.len()).filter(is_due).collect();
        self.build_parts(&regions, &due, Some(store))?;
        Ok(regions.sizes.len())
    }

    pub(super) fn first_group(&self, taxa: &[usize], store: Option<&Store>) -> Result<(Group, Vec<usize>)> {
        let group = match self.rough_tree(taxa, store)? {
            Continue(rough) => {
                let (draft, tally) = self.rebuild_in_parts(rough, store)?;
                Group::Built { draft, tally }
            }
            Break(finished) => finished,
        };
        let (Group::Few(members) | Group::Built { draft: Draft { taxa: members, .. }, .. }) = &group;
        let rest = without(taxa, members);
        Ok((group, rest))
    }

    /// The tree whose parts the last round builds, or else a group that needs no parts.
    fn rough_tree(&self, taxa: &[usize], store: Option<&Store>) -> Result<ControlFlow<Group, Draft>> {
        if let Some(rough) = store.map(Store::rough_tree).transpose()?.flatten() {
            return Ok(Continue(rough));
        }
        let smaller = |&size: &usize| (size > self.part_size).then(|| size.div_ceil(GROWTH));
        let mut sizes: Vec<usize> = std::iter::successors(Some(taxa.len()), smaller).collect();
        let first = sizes.pop().unwrap_or_default();
        let seed = self.seed(&taxa[..first], taxa)?;
        if seed.len() < 3 {
            return Ok(Break(Group::Few(seed)));
        }
        self.ctx.progress("building a first sample", 0, 0)?;
        let observed = self.observe(&seed)?;
        let (mut draft, stalls) = self.build(seed, observed)?;
        if sizes.is_empty() {
            return Ok(Break(Group::Built { draft, tally: Tally { parts: 1, stalls } }));
        }
        while let Some(size) = sizes.pop() {
            draft = self.with_placed(draft, &taxa[..size])?;
            if !sizes.is_empty() {
                draft = self.rebuild_in_parts(draft, None)?.0;
            }
        }
        store.map_or(Ok(()), |store| store.save_rough_tree(&draft))?;
        // The order of its branches decides ties, so it is made anew just as a stored one is.
        Ok(Continue(Draft::new(draft.taxa, &draft.branches)))
    }

    /// The largest connected group of `sample`. One of under three taxa takes neighbours from all the `taxa`.
    fn seed(&self, sample: &[usize], taxa: &[usize]) -> Result<Vec<usize>> {
        let groups = components(&self.observe(sample)?.estimate.matrix);
        let mut seed: Vec<usize> = groups[0].iter().map(|&row| sample[row]).collect();
        let mut searched = 0;
        while seed.len() < 3 && searched < seed.len() && sample.len() < taxa.len() {
            let from = [seed[searched]];
            for others in without(taxa, &seed).chunks(self.window_size()) {
                let matrix = self.observe(&[&from, others].concat())?.estimate.matrix;
                seed.extend(
                    (0..others.len()).filter(|&it| matrix.get(0, it + 1).is_some()).map(|it| others[it]),
                );
            }
            searched += 1;
        }
        // Each came after one that it is linked to, so the first ones are connected.
        seed.truncate(self.part_size);
        seed.sort_unstable();
        Ok(seed)
    }

    /// With all of `taxa` that known distances link to it, directly or through each other.
    fn with_placed(&self, mut draft: Draft, taxa: &[usize]) -> Result<Draft> {
        loop {
            let due = without(taxa, &draft.taxa);
            let places = self.place(&draft, &due)?;
            let placed: Vec<_> =
                due.iter().zip(places).filter_map(|(&taxon, it)| Some((taxon, it?))).collect();
            let is_last = placed.is_empty() || placed.len() == due.len();
            draft = attach(&draft, placed);
            if is_last {
                return Ok(draft);
            }
        }
    }

    fn parts_of<'d>(&self, rough: &'d Draft) -> Regions<'d> {
        Regions::new(rough, self.part_size, &self.data.coverage)
    }

    fn rebuild_in_parts(&self, rough: Draft, store: Option<&Store>) -> Result<(Draft, Tally)> {
        let regions = self.parts_of(&rough);
        let all: Vec<usize> = (0..regions.sizes.len()).collect();
        let parts = self.build_parts(&regions, &all, store)?;
        let tally = Tally { parts: all.len(), stalls: parts.iter().map(|part| part.stalls).sum() };
        Ok((graft(rough, parts), tally))
    }

    fn build_parts(&self, regions: &Regions<'_>, due: &[usize], store: Option<&Store>) -> Result<Vec<Part>> {
        let (store, taxa) = (store.map(|store| store.for_parts_of(regions.whole)), regions.whole.taxa.len());
        let store = store.as_ref();
        // The largest go first, so that no worker is left alone with one.
        let mut due = due.to_vec();
        due.sort_by_key(|&part| std::cmp::Reverse(regions.sizes[part]));
        let work = |&index: &usize| {
            if let Some(part) = store.map(|store| store.part(index)).transpose()?.flatten() {
                return Ok(part);
            }
            let region = regions.region(index);
            let (built, stalls) = self.rebuild(&region.draft)?;
            let part = Part::new(&region, &built, stalls);
            store.map_or(Ok(()), |store| store.save_part(index, &part))?;
            Ok(part)
        };
        let (phase, mut parts) = (format!("building the parts of {taxa} taxa"), Vec::new());
        self.run_jobs(&phase, &due, |&part| regions.sizes[part], work, |_, part| parts.push(part))?;
        Ok(parts)
    }
}

/// The `taxa` that are not among `others`.
pub(super) fn without(taxa: &[usize], others: &[usize]) -> Vec<usize> {
    let mut others = others.to_vec();
    others.sort_unstable();
    taxa.iter().copied().filter(|taxon| others.binary_search(taxon).is_err()).collect()
}
