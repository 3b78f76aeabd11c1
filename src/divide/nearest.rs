//! Brings taxa to their nearest relatives, found among all, where the descent by samples went astray.
//!
//! In a patchy supermatrix, or with a saturated marker, only short distances say anything. A sample of the leaves
//! then does not show the way to a taxon's relatives, and a clade that the tree lacks is scattered over it.

use rustc_hash::FxHashMap;

use super::Division;
use super::draft::{Branch, Draft};
use super::grow::without;
use super::regions::Regions;
use super::score::Placement;
use crate::error::Result;
use crate::matrix::Estimate;

/// Enough to tell a share of strays to about 1%.
const TAXA_TESTED: usize = 512;
/// Each taxon is compared with at most this many, the best covered first, which keeps the time linear beyond.
const MOST_COMPARED: usize = 100_000;
/// The share of strays that is borne at that size. Fewer taxa cost less to compare, and bear less in proportion.
const MOST_STRAYS: f64 = 0.04;
/// Places with no more branches between them are near, whatever the lengths. On saturated simulations, 0 to 2 do
/// about as well.
const NEAR_STEPS: usize = 2;
/// Of a bound on a distance. At 2, and without Wilson's term, some short overlap is nearest by chance for 1% of
/// fragments.
const STANDARD_ERRORS: f32 = 3.0;
/// A path may exceed a bound by this factor, for rounding and for the error of the tree's scale.
const LEEWAY: f64 = 1.1;

/// A taxon, and a bound on the distance to it.
type Relative = (usize, f32);

impl Division<'_> {
    /// A stray is `placed` further from its nearest relative than their distance allows. If a sample of `taxa` has
    /// many, each stray follows its relative: a leaf, or an earlier one of `taxa`.
    pub(super) fn gather_strays(
        &self,
        windows: &Regions<'_>,
        taxa: &[usize],
        placed: &mut [Option<Placement>],
    ) -> Result<()> {
        let draft = windows.whole;
        let (paths, scale) = (Paths::new(draft), self.scale_of(windows)?);
        let at =
            |leaf| Placement { ends: [leaf, draft.topology.neighbours(leaf)[0]], along: 0.5, pendant: 0.0 };
        let mut places: FxHashMap<usize, Placement> =
            draft.taxa.iter().enumerate().map(|(leaf, &taxon)| (taxon, at(leaf))).collect();
        places.extend(taxa.iter().zip(&*placed).filter_map(|(&taxon, place)| Some((taxon, (*place)?))));
        let are_apart = |own: &Placement, other: &Placement, bound: f32| {
            let room = LEEWAY * scale * f64::from(bound) - own.pendant - other.pendant;
            !own.ends.iter().any(|&a| other.ends.iter().any(|&b| paths.are_near([a, b], room)))
        };

        let tested: Vec<usize> =
            taxa.iter().copied().step_by(taxa.len().div_ceil(TAXA_TESTED).max(1)).collect();
        let others = [&draft.taxa[..], &without(taxa, &tested)].concat();
        let nearest = self.nearest(&others, &tested, false, "testing the places")?;
        let is_stray = |(taxon, nearest): (&usize, Option<Relative>)| {
            Some(are_apart(places.get(taxon)?, places.get(&nearest?.0)?, nearest?.1))
        };
        let strays = tested.iter().zip(nearest).filter_map(is_stray).filter(|&is_stray| is_stray).count();
        let borne = MOST_STRAYS * ((draft.taxa.len() + taxa.len()) as f64 / MOST_COMPARED as f64).min(1.0);
        if strays as f64 <= borne * tested.len() as f64 {
            return Ok(());
        }

        let phase = format!("finding the nearest relatives of {} taxa", taxa.len());
        let nearest = self.nearest(&draft.taxa, taxa, true, &phase)?;
        for ((&taxon, place), nearest) in taxa.iter().zip(placed).zip(nearest) {
            let Some((relative, bound)) = nearest else { continue };
            let Some(&other) = places.get(&relative) else { continue };
            if place.is_none_or(|own| are_apart(&own, &other, bound)) {
                let pendant = other.pendant.max(scale * f64::from(bound) / 2.0);
                places.insert(taxon, *place.insert(Placement { pendant, ..other }));
            }
        }
        Ok(())
    }

    /// For each of `taxa`, the nearest of `leaves`, and of the taxa before it if they count `as_relatives`.
    fn nearest(
        &self,
        leaves: &[usize],
        taxa: &[usize],
        as_relatives: bool,
        phase: &str,
    ) -> Result<Vec<Option<Relative>>> {
        let (size, mut leaves) = (2 * self.window_size(), leaves.to_vec());
        leaves.sort_unstable();
        let mut jobs: Vec<(&[usize], usize)> = Vec::new();
        for first in (0..taxa.len()).step_by(size) {
            let earlier = taxa[..if as_relatives { first } else { 0 }].chunks(size);
            jobs.extend(leaves.chunks(size).chain(earlier).take(MOST_COMPARED / size).map(|it| (it, first)));
        }
        let work = |&(others, first): &(&[usize], usize)| {
            let both = [others, &taxa[first..taxa.len().min(first + size)]].concat();
            let estimate = self.observe(&both)?.estimate;
            let least =
                |row: usize| least_bound(&estimate, row, if as_relatives { row } else { others.len() });
            let found = (others.len()..both.len()).map(|row| least(row).map(|(it, bound)| (both[it], bound)));
            Ok(found.collect::<Vec<_>>())
        };
        let mut nearest: Vec<Option<Relative>> = vec![None; taxa.len()];
        let keep = |&(_, first): &(&[usize], usize), found: Vec<Option<Relative>>| {
            for (best, found) in nearest[first..].iter_mut().zip(found) {
                *best = best.iter().copied().chain(found).min_by(|a, b| a.1.total_cmp(&b.1));
            }
        };
        self.run_jobs(phase, &jobs, |job| job.0.len(), work, keep)?;
        Ok(nearest)
    }
}

/// The way up from each node of a tree.
struct Paths<'a> {
    draft: &'a Draft,
    /// For each node, the number of branches to the root.
    depths: Vec<u32>,
}

impl<'a> Paths<'a> {
    fn new(draft: &'a Draft) -> Self {
        let mut depths = vec![0; draft.topology.nodes()];
        draft
            .branches
            .iter()
            .for_each(|&Branch { ends: [parent, node], .. }| depths[node] = depths[parent] + 1);
        Self { draft, depths }
    }

    /// Whether the path between two nodes has few branches, or is no longer than `room`.
    fn are_near(&self, mut nodes: [usize; 2], mut room: f64) -> bool {
        let mut steps = 0;
        while nodes[0] != nodes[1] {
            let deeper = usize::from(self.depths[nodes[1]] > self.depths[nodes[0]]);
            let Branch { ends: [parent, _], length, .. } = *self.draft.stem(nodes[deeper]);
            (nodes[deeper], room, steps) = (parent, room - f64::from(length.max(0.0)), steps + 1);
            if steps > NEAR_STEPS && room < 0.0 {
                return false;
            }
        }
        true
    }
}

/// Of the first `columns` of a row, the one whose distance has the least upper bound.
///
/// That is Wilson's, d + z²u/2 + z √(variance + z²u²/4), where u is what one difference adds to d.
pub(super) fn least_bound(estimate: &Estimate, row: usize, columns: usize) -> Option<Relative> {
    let variances = estimate.variances.as_ref().map(|variances| variances.row(row));
    let bound = |(column, &distance): (usize, &f32)| {
        let variance = variances.map_or(0.0, |variances| variances[column]);
        // A pair with no difference has the variance of half a one.
        let one = (variance / distance.abs()).min((2.0 * variance).sqrt());
        let half = STANDARD_ERRORS * one / 2.0;
        (column, distance + STANDARD_ERRORS * (half + (variance + half * half).sqrt()))
    };
    let bounds = estimate.matrix.row(row)[..columns].iter().enumerate().map(bound);
    bounds.filter(|it| !it.1.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1))
}
