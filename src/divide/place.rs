//! Places taxa on a large tree, each by its distances to some hundreds of leaves.
//!
//! The tree of a sample of the leaves shows the region, and the region's own leaves show the branch.

use super::Division;
use super::draft::{Branch, Draft, ratio};
use super::regions::{Region, Regions};
use super::score::{Placement, Scorer};
use crate::error::Result;
use crate::matrix::Estimate;
use crate::refine::{Weighting, refit};

/// A taxon whose best branch lies in the next region is tried there, up to this many regions in all.
const MOST_REGIONS_TRIED: usize = 4;
/// The matrices that one job computes. More would leave workers idle, and fewer fit the same lengths more often.
const MATRICES_A_JOB: usize = 16;
/// The leaves that a taxon is tried among at once. At the largest, placing takes a fifth of a run on 1,000 sites.
const SMALLEST_WINDOW: usize = 32;
const LARGEST_WINDOW: usize = 500;
/// The matrix of a window and its taxa must fit where a part's does.
const WINDOWS_A_PART: usize = 4;
/// Each window then has some tens of leaves in the sample that leads to it.
const LEAVES_PER_SAMPLED: usize = 16;
/// Leaves whose paths to the others give the scale of a tree's lengths.
const SCALING_LEAVES: usize = 8;

/// Some taxa, by their places in a list, to be tried in one region.
type Job<'a> = (usize, &'a [usize]);

impl Division<'_> {
    /// `None` for a taxon with no known distance to any leaf.
    pub(super) fn place(&self, draft: &Draft, taxa: &[usize]) -> Result<Vec<Option<Placement>>> {
        let phase = &format!("placing {} taxa", taxa.len());
        let regions = self.windows(draft);
        let mut placed = self.descend(&regions, taxa, phase)?;
        // Those that the samples say nothing of are tried in every region.
        let lost: Vec<usize> = (0..taxa.len()).filter(|&query| placed[query].is_none()).collect();
        let everywhere = vec![&lost[..]; if regions.sizes.len() > 1 { regions.sizes.len() } else { 0 }];
        let phase = format!("{phase} that have few known distances");
        self.try_in(&regions, &everywhere, taxa, true, &phase, |_, query, found| {
            if placed[query].is_none_or(|best| found.pendant < best.pendant) {
                placed[query] = Some(found);
            }
        })?;
        self.gather_strays(&regions, taxa, &mut placed)?;
        Ok(placed)
    }

    pub(super) fn window_size(&self) -> usize {
        (self.part_size / WINDOWS_A_PART).clamp(SMALLEST_WINDOW, LARGEST_WINDOW)
    }

    fn windows<'d>(&self, draft: &'d Draft) -> Regions<'d> {
        Regions::new(draft, self.window_size(), &self.data.coverage)
    }

    fn descend(&self, regions: &Regions<'_>, taxa: &[usize], phase: &str) -> Result<Vec<Option<Placement>>> {
        let (draft, mut due) = (regions.whole, vec![Vec::new(); regions.sizes.len()]);
        if let [only] = &mut due[..] {
            only.extend(0..taxa.len());
        } else {
            let (sample, origins) = self.sample_of(draft);
            for (query, found) in self.descend(&self.windows(&sample), taxa, phase)?.iter().enumerate() {
                if let Some(found) = found {
                    due[regions.of_node[origins[found.nearer_end()]] as usize].push(query);
                }
            }
        }
        let (mut placed, phase) = (vec![None; taxa.len()], format!("{phase} among {}", draft.taxa.len()));
        for tried in 1..=MOST_REGIONS_TRIED {
            let mut next = vec![Vec::new(); due.len()];
            let lists: Vec<&[usize]> = due.iter().map(Vec::as_slice).collect();
            self.try_in(
                regions,
                &lists,
                taxa,
                tried == MOST_REGIONS_TRIED,
                &phase,
                |region, query, found| {
                    placed[query] = Some(found);
                    if found.ends.iter().all(|&end| regions.of_node[end] as usize != region) {
                        next[regions.of_node[found.nearer_end()] as usize].push(query);
                    }
                },
            )?;
            due = next;
        }
        Ok(placed)
    }

    /// The tree of the leaves that rank first, and the node of `draft` that each of its nodes is.
    fn sample_of(&self, draft: &Draft) -> (Draft, Vec<usize>) {
        let mut leaves: Vec<usize> = (0..draft.taxa.len()).collect();
        leaves.sort_unstable_by_key(|&leaf| draft.taxa[leaf]);
        leaves.truncate((leaves.len() / LEAVES_PER_SAMPLED).max(self.window_size()));
        let taxa: Vec<usize> = leaves.iter().map(|&leaf| draft.taxa[leaf]).collect();
        let branches = draft.induced(|node| draft.taxa.get(node).is_some_and(|it| Some(it) <= taxa.last()));
        Draft::renumbered(taxa, leaves, &branches)
    }

    /// Tries the taxa that are `due` in each region, and calls `found` with the region, the taxon's place in
    /// `taxa`, and its best branch of the whole tree. That may be among the outsiders, unless it must `stay`.
    fn try_in(
        &self,
        regions: &Regions<'_>,
        due: &[&[usize]],
        taxa: &[usize],
        stay: bool,
        phase: &str,
        mut found: impl FnMut(usize, usize, Placement),
    ) -> Result<()> {
        let mut jobs: Vec<Job> = Vec::new();
        for (region, due) in due.iter().enumerate() {
            jobs.extend(due.chunks(MATRICES_A_JOB * self.window_size()).map(|queries| (region, queries)));
        }
        let work = |&(index, queries): &Job| {
            let region = regions.region(index);
            let is_own = |node: usize| regions.of_node[region.origins[node]] as usize == index;
            let queries: Vec<usize> = queries.iter().map(|&query| taxa[query]).collect();
            self.place_in(&region, &queries, |ends| !stay || ends.into_iter().any(is_own))
        };
        let keep = |&(region, queries): &Job, placed: Vec<Option<Placement>>| {
            for (&query, placed) in queries.iter().zip(placed) {
                placed.into_iter().for_each(|placed| found(region, query, placed));
            }
        };
        self.run_jobs(phase, &jobs, |job| job.1.len(), work, keep)
    }

    fn place_in(
        &self,
        region: &Region,
        taxa: &[usize],
        allowed: impl Fn([usize; 2]) -> bool,
    ) -> Result<Vec<Option<Placement>>> {
        let (leaves, mut placed) = (&region.draft.taxa, Vec::with_capacity(taxa.len()));
        let mut fitted = None;
        // A matrix of as many taxa as leaves has the most wanted pairs for its size.
        for batch in taxa.chunks(leaves.len().max(SMALLEST_WINDOW)) {
            let estimate = self.observe(&[leaves, batch].concat())?.estimate;
            let (scorer, scale) = match &mut fitted {
                Some(fitted) => fitted,
                None => fitted.insert(self.fit(&region.draft, &estimate)?),
            };
            for row in leaves.len()..leaves.len() + batch.len() {
                let variances = estimate.variances.as_ref().map(|it| &it.row(row)[..leaves.len()]);
                let found = scorer.place(&estimate.matrix.row(row)[..leaves.len()], variances, &allowed);
                placed.push(found.map(|found| Placement {
                    ends: found.ends.map(|end| region.origins[end]),
                    pendant: found.pendant * *scale,
                    ..found
                }));
            }
        }
        Ok(placed)
    }

    /// What turns distances into the lengths of the tree, as seen in one of its windows.
    pub(super) fn scale_of(&self, regions: &Regions<'_>) -> Result<f64> {
        let window = regions.region(regions.sizes.len() - 1).draft;
        Ok(self.fit(&window, &self.observe(&window.taxa)?.estimate)?.1)
    }

    /// A scorer whose lengths fit the distances of the first rows of `estimate`, since the tree's own may come from
    /// another model or be times. Also returns what turns the fitted lengths back into the tree's.
    fn fit(&self, draft: &Draft, estimate: &Estimate) -> Result<(Scorer, f64)> {
        let (leaves, mut fitted) = (draft.taxa.len(), draft.clone());
        let (mut distances, mut paths) = (0.0, 0.0);
        for leaf in (0..leaves).step_by(leaves.div_ceil(SCALING_LEAVES)) {
            for (other, path) in draft.path_lengths(leaf).into_iter().enumerate().take(leaves) {
                if let Some(distance) = estimate.matrix.get(leaf, other) {
                    (distances, paths) = (distances + f64::from(distance), paths + path);
                }
            }
        }
        for &Branch { ends: [a, b], .. } in &draft.branches {
            fitted.topology.set_length(a, b, draft.topology.length(a, b) * ratio(distances, paths));
        }
        let own = estimate.select(&(0..leaves).collect::<Vec<_>>());
        refit(&mut fitted.topology, &own, Weighting::AgainstFragments, &self.job_ctx)?;
        Ok((Scorer::new(&fitted), ratio(draft.topology.total_length(), fitted.topology.total_length())))
    }
}
