//! All the sites of all loci, and the kernels run over their shards.

use std::sync::Mutex;

use rayon::prelude::*;

use super::kernels::{self, Work};
use super::model::{Model, with_spectrum};
use super::part::Part;
use super::patterns::Patterns;
use super::shard::{Blocks, Row, Shard, lay_out};
use crate::simd::{LANES, SimdLevel};

/// Stands for a length of 0, at which a single difference would make the likelihood 0. It is a thirtieth of one
/// change in a bacterial genome.
pub const SHORTEST: f64 = 1e-8;
/// Nothing is left of a sequence after this many changes a site.
pub const LONGEST: f64 = 10.0;
/// From this many rows in a partial likelihood, a kernel takes 30 µs or more, and threads share its shards.
const ROWS_FOR_THREADS: usize = 16_384;
/// The least gain in log-likelihood that is worth a move.
const LEAST_GAIN: f64 = 0.003;
/// What the rounding of `f32` can add to the log-likelihood for each site, as identical sites round alike.
const ROUNDING: f64 = 5e-7;

/// A [`Part`] for each shard.
pub type Partial = Vec<Part>;
/// A subtree, or two that meet at a node.
pub type Side<'a> = [&'a Partial; 2];

pub struct SiteRates {
    pub rates: Row,
    /// By locus and pattern, a lane of `rates`.
    pub categories: Vec<Vec<u8>>,
}

impl SiteRates {
    pub fn equal(loci: &[Patterns]) -> Self {
        let categories = loci.iter().map(|patterns| vec![0; patterns.weights.len()]).collect();
        Self { rates: Row([1.0; LANES]), categories }
    }
}

pub struct Sites {
    pub shards: Vec<Shard>,
    /// By locus.
    pub models: Vec<Model>,
    pub rates: Row,
    pub level: SimdLevel,
    /// Log-likelihoods closer than this count as equal.
    pub tolerance: f64,
    /// No branch is fitted shorter.
    pub shortest: f64,
    /// The partial likelihoods of no subtree.
    pub nothing: Partial,
    /// For each thread, the partial likelihoods of its last piece, to be overwritten.
    pub rooms: Mutex<Vec<Vec<Partial>>>,
    /// Whether threads share the shards of each kernel.
    pub on_threads: bool,
}

/// Calls a kernel on one shard.
macro_rules! run {
    ($sites:expr, $index:expr, $within:expr, $kernel:ident($($argument:expr),*)) => {{
        let shard = &$sites.shards[$index];
        with_spectrum!(&$sites.models[shard.locus], spectrum => {
            kernels::$kernel($sites.level, Work { shard, spectrum, within: $within }, $($argument),*)
        })
    }};
}
pub(super) use run;

fn parts(side: Side<'_>, shard: usize) -> [&Part; 2] {
    [&side[0][shard], &side[1][shard]]
}

impl Sites {
    pub fn new(loci: &[Patterns], models: Vec<Model>, rates: &SiteRates, level: SimdLevel) -> Self {
        let of_locus = |(locus, patterns)| lay_out(locus, patterns, &rates.categories[locus]);
        let shards: Vec<Shard> = loci.par_iter().enumerate().flat_map(of_locus).collect();
        let rows: usize =
            shards.iter().map(|shard| shard.blocks.len() * models[shard.locus].frequencies().len()).sum();
        let sites: f64 =
            loci.iter().flat_map(|patterns| &patterns.weights).map(|&sites| f64::from(sites)).sum();
        Self {
            rates: rates.rates,
            level,
            tolerance: LEAST_GAIN + ROUNDING * sites,
            nothing: vec![Part::default(); shards.len()],
            shortest: SHORTEST,
            rooms: Mutex::default(),
            on_threads: rows >= ROWS_FOR_THREADS && rayon::current_num_threads() > 1,
            shards,
            models,
        }
    }

    pub fn alone<'a>(&'a self, subtree: &'a Partial) -> Side<'a> {
        [subtree, &self.nothing]
    }

    fn fill(&self, within: &[Blocks], out: &mut Partial, kernel: impl Fn(usize, &mut Part) + Sync) {
        let fill = |(shard, part): (usize, &mut Part)| match within[shard] {
            0 => part.present = 0,
            _ => kernel(shard, part),
        };
        if self.on_threads {
            out.par_iter_mut().enumerate().for_each(fill);
        } else {
            out.iter_mut().enumerate().for_each(fill);
        }
    }

    /// Adds in the order of the shards, whatever the threads.
    fn sum<const K: usize>(
        &self,
        within: impl Fn(usize) -> Blocks + Sync,
        kernel: impl Fn(usize, Blocks) -> [f64; K] + Sync,
    ) -> [f64; K] {
        let term = |shard: usize| {
            Some(within(shard)).filter(|&blocks| blocks != 0).map(|blocks| kernel(shard, blocks))
        };
        let add = |sums: [f64; K], terms: [f64; K]| std::array::from_fn(|k| sums[k] + terms[k]);
        if self.on_threads {
            let terms: Vec<_> = (0..self.shards.len()).into_par_iter().map(term).collect();
            terms.into_iter().flatten().fold([0.0; K], add)
        } else {
            (0..self.shards.len()).filter_map(term).fold([0.0; K], add)
        }
    }

    pub fn expand(&self, leaf: usize, within: &[Blocks], out: &mut Partial) {
        self.fill(within, out, |s, out| run!(self, s, within[s], expand(&self.shards[s].leaves[leaf], out)));
    }

    pub fn multiply(&self, side: Side, within: &[Blocks], out: &mut Partial) {
        self.fill(within, out, |s, out| run!(self, s, within[s], multiply(parts(side, s), &mut [], out)));
    }

    pub fn propagate(&self, side: Side, length: f64, within: &[Blocks], out: &mut Partial) {
        self.fill(within, out, |s, out| {
            run!(self, s, within[s], propagate(parts(side, s), &self.rates, length as f32, out));
        });
    }

    pub fn curve(&self, [near, far]: [Side; 2], within: &[Blocks], out: &mut Partial) {
        self.fill(within, out, |s, out| {
            run!(self, s, within[s], curve([parts(near, s), parts(far, s)], out))
        });
    }

    pub fn log_likelihood(&self, [near, far]: [Side; 2], within: impl Fn(usize) -> Blocks + Sync) -> f64 {
        self.sum(within, |s, blocks| [run!(self, s, blocks, log_likelihood([parts(near, s), parts(far, s)]))])
            [0]
    }

    /// What `subtree` adds to the log-likelihood where it meets the `rest`.
    pub fn added(&self, rest: Side, subtree: &Partial, within: &[Blocks]) -> f64 {
        let with = |other| self.log_likelihood([rest, self.alone(other)], |shard| within[shard]);
        with(subtree) - with(&self.nothing)
    }

    pub fn graft(&self, [near, far]: [Side; 2], subtree: &Partial, within: &[Blocks]) -> f64 {
        let kernel =
            |s: usize, blocks| [run!(self, s, blocks, graft([parts(near, s), parts(far, s)], &subtree[s]))];
        self.sum(|s| within[s], kernel)[0]
    }

    pub fn height(&self, curve: &Partial, length: f64) -> f64 {
        let kernel =
            |s: usize, blocks| [run!(self, s, blocks, height(&curve[s], &self.rates, length as f32))];
        self.sum(|s| curve[s].present, kernel)[0]
    }

    pub fn slopes(&self, curve: &Partial, length: f64) -> [f64; 4] {
        self.sum(
            |s| curve[s].present,
            |s, blocks| run!(self, s, blocks, slopes(&curve[s], &self.rates, length as f32)),
        )
    }

    /// The blocks in which two or more of some subtrees have residues. No other block can tell how they are joined.
    pub fn shared(&self, subtrees: usize, present: impl Fn(usize, usize) -> Blocks) -> Vec<Blocks> {
        let in_shard = |shard: usize| {
            let each = (0..subtrees).map(|subtree| present(subtree, shard));
            each.fold((0, 0), |(once, twice), blocks| (once | blocks, twice | once & blocks)).1
        };
        (0..self.shards.len()).map(in_shard).collect()
    }
}
