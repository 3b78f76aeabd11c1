//! Whether the work is divided, and into parts of what size.

use super::{Contents, Divisible, Method, Origin, Plan, Request};
use crate::combine::Gene;
use crate::error::{Result, refuse};
use crate::matrix::name_order;
use crate::refine::Criterion;

/// From here on, dividing was faster and as accurate; `docs/large-trees.md` has the timings.
const MOST_UNDIVIDED: usize = 10_000;
/// The first that fits in memory is taken. Time hardly depends on the size, and larger parts have fewer cuts.
const PART_SIZES: [usize; 4] = [2000, 1000, 500, 250];
/// A smaller part would have too few outsiders at each cut.
pub const SMALLEST_PART: usize = 32;
/// For the tree of all taxa in its several forms: the peak of a run on a million, less their sequences.
const BYTES_PER_TAXON: u64 = 2000;
/// The first default that divides.
const DIVIDING_REVISION: u32 = 2;

pub const DEFAULT_DIVIDES: &str = "the default tree (--method auto, with no --criterion, --part-size or \
    --species-map) divides the work, and needs no matrix of all taxa";

impl Request {
    /// A named method is never approximated, and the other criteria need all the distances or all the genes.
    pub fn may_divide(&self) -> bool {
        self.method == Method::Auto
            && matches!(self.criterion, Criterion::Auto | Criterion::Local | Criterion::Likelihood)
            && self.revision.is_none_or(|revision| revision >= DIVIDING_REVISION)
    }

    /// The size that `--part-size` names, unless that is `all`.
    pub fn finite_part_size(&self) -> Option<usize> {
        self.part_size.filter(|&size| size < usize::MAX)
    }

    /// More taxa than this are divided, however much memory there is. `None` if none ever are.
    pub fn most_undivided(&self) -> Option<usize> {
        let usual = if self.has_backbone { PART_SIZES[0] } else { MOST_UNDIVIDED };
        self.part_size.map_or(Some(usual), |_| self.finite_part_size()).filter(|_| self.may_divide())
    }
}

impl Plan {
    /// The default divides where one matrix would be slower, or would not fit.
    pub fn choose(contents: &Contents, request: &Request) -> Result<Self> {
        let is_forced = request.finite_part_size().is_some() && !request.has_backbone;
        let Some(Divisible { taxa, bytes, .. }) = contents.divisible.filter(|_| request.may_divide()) else {
            refuse(&[(
                // Genotypes are summed as they are read only if they are too few to divide, or far too long.
                is_forced && request.may_divide() && contents.origin != Origin::Genotypes,
                "--part-size divides one alignment or genotypes; other input needs its whole matrix",
            )])?;
            return Self::undivided(contents, request);
        };
        let mut sizes = request.part_size.map_or(PART_SIZES.to_vec(), |size| vec![size]);
        sizes.retain(|&size| size < taxa);
        let whole = request
            .most_undivided()
            .is_none_or(|most| taxa <= most)
            .then(|| Self::undivided(contents, request));
        let divided = sizes.into_iter().map(|size| {
            let room = contents.room.saturating_sub(bytes + taxa as u64 * BYTES_PER_TAXON);
            let part =
                Contents { genes: first_by_name(&contents.genes, size).into(), room, ..contents.clone() };
            Ok(Self { part_size: Some(size), ..Self::undivided(&part, request)? })
        });
        let fits =
            |plan: &Self| plan.memory_needed(taxa) + plan.part_size.map_or(0, |_| bytes) <= contents.room;
        let mut unfit = Vec::new();
        for plan in whole.into_iter().chain(divided) {
            let plan = plan?;
            if plan.shortfall.is_none() && fits(&plan) {
                return Ok(plan);
            }
            unfit.push(plan);
        }
        // Without its last search one may fit. If not, the leanest is refused when it runs.
        let lesser = unfit.iter().position(fits);
        Ok(unfit.swap_remove(lesser.unwrap_or(unfit.len() - 1)))
    }

    /// The peak of building `taxa`, on one worker.
    pub fn memory_needed(&self, taxa: usize) -> u64 {
        if self.part_size.is_some() { self.memory_in_parts(taxa) } else { self.memory_of_run(taxa) }
    }

    /// The most taxa that are built at once, when dividing or adding to a tree.
    pub fn largest_part(&self) -> usize {
        self.part_size.or(self.request.part_size).unwrap_or(PART_SIZES[0])
    }

    pub fn memory_of_part(&self, taxa: usize) -> u64 {
        self.memory_of_run(taxa.min(self.largest_part()))
    }

    pub fn memory_in_parts(&self, taxa: usize) -> u64 {
        self.memory_of_part(taxa) + taxa as u64 * BYTES_PER_TAXON
    }
}

/// A part's worth of each alignment, the same whatever the order of the rows.
fn first_by_name(genes: &[Gene], count: usize) -> Vec<Gene> {
    let first = |gene: &Gene| {
        let rows = name_order(gene.alignment()?.names());
        gene.with_rows(&rows[..count.min(rows.len())])
    };
    genes.iter().filter_map(first).collect()
}
