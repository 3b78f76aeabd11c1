//! A seeded piece of each phase, timed on the CPU or on a device through the code that a run uses.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use xxhash_rust::xxh3::Xxh3;

use super::rates::Phase;
use crate::alignment::Words;
use crate::context::Context;
use crate::distance::{CELLS, CountTask, CpuCounter, PairCounter, ResidueTask, STATES, SitePatterns};
use crate::error::Result;
use crate::gpu::device::Device;
use crate::gpu::link::Link;
use crate::gpu::scan::{DeviceScan, step_work};
use crate::gpu::triangle::Triangle;
use crate::gpu::usage::Account;
use crate::gpu::work::Work;
use crate::gpu::{overlaps, tiles};
use crate::join::{self, CompleteScan, DenseScan, JoinMethod, JoinOptions, Joiner, PairScan, Quartets};
use crate::matrix::{DistanceMatrix, pair_count};
use crate::simd::{LANES, SimdLevel};

/// A step of the dense scan then moves 42 MB, which is past most caches, and a count fills a task's 512 taxa.
pub const FULL_SIDE: usize = 2048;
pub const SMALLEST_SIDE: usize = 64;

/// The quickest counts. The first also compiles shaders and makes buffers.
pub const ROUNDS: usize = 4;

#[derive(Clone, Copy)]
pub enum Processor<'a> {
    /// With the threads of the current pool.
    Cpu(SimdLevel),
    Device(&'a Arc<Device>),
}

pub struct Timed {
    pub work: Work,
    pub seconds: f64,
    /// Of all the results.
    pub digest: u64,
}

/// `side` is the nodes of a matrix, a power of two. The other samples grow in step, as its cube.
pub struct Sample {
    pub phase: Phase,
    pub side: usize,
}

impl Sample {
    pub fn time(&self, on: Processor<'_>) -> Result<Timed> {
        let (mut rng, mut clock) = (ChaCha8Rng::seed_from_u64(0), Clock(f64::INFINITY, Xxh3::new()));
        let work = match self.phase {
            Phase::Sites => self.tiles(SitePatterns::Transitions, on, &mut rng, &mut clock),
            Phase::Alleles => self.tiles(SitePatterns::Alleles { planes: 9 }, on, &mut rng, &mut clock),
            Phase::ResiduePairs => self.residues(on, &mut rng, &mut clock),
            Phase::Overlaps => overlaps(&self.joiner(0.5, on, &mut rng)?, on, &mut clock),
            Phase::Quartets => quartets(&self.joiner(0.1, on, &mut rng)?, on, &mut clock),
            Phase::DenseScan => steps(self.joiner(0.02, on, &mut rng)?, on, &mut clock),
            Phase::CompleteScan => steps(self.joiner(0.0, on, &mut rng)?, on, &mut clock),
        }?;
        Ok(Timed { work, seconds: clock.0, digest: clock.1.finish() })
    }

    fn tiles(
        &self,
        patterns: SitePatterns,
        on: Processor<'_>,
        rng: &mut ChaCha8Rng,
        clock: &mut Clock,
    ) -> Result<Work> {
        let (taxa, words) = (self.side / 4, self.side / 8);
        // Every site is present.
        let word = |index| if index % patterns.planes() == 0 { [!0; LANES] } else { rng.random() };
        let planes: Vec<Words> = (0..2 * taxa / LANES * words * patterns.planes()).map(word).collect();
        let (rows, columns) = planes.split_at(planes.len() / 2);
        let task = CountTask { patterns, words, rows, columns };
        let mut counts = vec![[0; LANES * LANES]; task.tiles()];
        match on {
            Processor::Cpu(level) => clock.repeat(|| CpuCounter(level).count(&task, &mut counts)),
            Processor::Device(device) => {
                let mut link = Link::new(device, Account::Distances);
                clock.repeat(|| tiles::count_tiles(&mut link, &task, &mut counts))
            }
        }?;
        counts.hash(&mut clock.1);
        let bytes = (size_of_val(&planes[..]) + size_of_val(&counts[..])) as f64;
        Ok(Work { operations: (taxa * taxa * words * patterns.operations()) as f64, bytes, trips: 1.0 })
    }

    fn residues(&self, on: Processor<'_>, rng: &mut ChaCha8Rng, clock: &mut Clock) -> Result<Work> {
        let (taxa, sites) = (self.side / 32, 4 * self.side);
        let states: Vec<u8> = (0..2 * taxa * sites).map(|_| rng.random_range(0..=STATES as u8)).collect();
        let (rows, columns) = states.split_at(taxa * sites);
        let (task, mut counts) = (ResidueTask { sites, rows, columns }, vec![[0; CELLS]; taxa * taxa]);
        match on {
            Processor::Cpu(level) => clock.repeat(|| CpuCounter(level).count_residues(&task, &mut counts)),
            Processor::Device(device) => {
                let mut link = Link::new(device, Account::Distances);
                clock.repeat(|| tiles::count_residues(&mut link, &task, &mut counts))
            }
        }?;
        counts.hash(&mut clock.1);
        let bytes = (states.len() + size_of_val(&counts[..])) as f64;
        Ok(Work { operations: (taxa * taxa * sites) as f64, bytes, trips: 1.0 })
    }

    /// Of random distances, which no bound rules out.
    fn joiner(&self, missing: f32, on: Processor<'_>, rng: &mut ChaCha8Rng) -> Result<Joiner<'static>> {
        let distance = |_| Some(rng.random::<f32>()).filter(|&draw| draw >= missing).unwrap_or(f32::NAN);
        let distances = (0..pair_count(self.side)).map(distance).collect();
        let matrix =
            DistanceMatrix::from_packed((0..self.side).map(|taxon| taxon.to_string()).collect(), distances);
        let mut ctx = Context::default();
        if let Processor::Cpu(level) = on {
            ctx.simd = level;
        }
        Joiner::new(matrix, None, &JoinOptions { method: JoinMethod::Nj, ..JoinOptions::default() }, &ctx)
    }
}

fn overlaps(joiner: &Joiner<'_>, on: Processor<'_>, clock: &mut Clock) -> Result<Work> {
    let (nodes, slots) = (joiner.nodes(), Vec::from_iter(0..joiner.nodes().count()));
    match on {
        Processor::Cpu(_) => clock.repeat(|| Ok(join::least_overlaps(nodes, &slots, slots.len()))),
        Processor::Device(device) => {
            let mut link = Link::new(device, Account::Overlaps);
            clock.repeat(|| overlaps::least_overlaps(&mut link, nodes, &slots))
        }
    }?;
    Ok(overlaps::work(nodes))
}

fn quartets(joiner: &Joiner<'_>, on: Processor<'_>, clock: &mut Clock) -> Result<Work> {
    let nodes = joiner.nodes();
    let known = (1..nodes.count()).filter(|&slot| nodes.row(0)[slot] != join::MISSING);
    let pairs: Vec<[usize; 2]> = known.take(4).map(|slot| [0, slot]).collect();
    match on {
        Processor::Cpu(_) => {
            let mut quartets = Quartets::new(0);
            clock
                .repeat(|| Ok(Vec::from_iter(pairs.iter().map(|&pair| quartets.against_on_cpu(nodes, pair)))))
        }
        Processor::Device(device) => {
            let mut copy = Triangle::upload(device, nodes)?;
            clock.repeat(|| copy.count_against(nodes, &pairs, 0))
        }
    }?;
    Ok(Triangle::work(nodes, pairs.len()))
}

/// The first step has no join to take in, and is not timed. Nor is the choice among the shortlist.
fn steps(joiner: Joiner<'_>, on: Processor<'_>, clock: &mut Clock) -> Result<Work> {
    type Step<'a> = Box<dyn FnMut(&[Joiner<'_>], bool) -> Result<Vec<join::Candidate>> + 'a>;
    fn on_cpu(mut scan: impl PairScan + 'static) -> Step<'static> {
        Box::new(move |joiners, joined| {
            Ok(scan
                .shortlist(&joiners[0], joined)
                .map(|shortlist| shortlist.best_first())
                .unwrap_or_default())
        })
    }
    let (mut joiners, ctx) = ([joiner], Context::default());
    let mut step: Step = match on {
        Processor::Cpu(_) if joiners[0].nodes().is_complete() => {
            on_cpu(CompleteScan::new(&joiners[0], false))
        }
        Processor::Cpu(_) => on_cpu(DenseScan::new(joiners[0].nodes(), &ctx)?),
        Processor::Device(device) => {
            let mut scan = DeviceScan::new(device, &joiners, &ctx)?;
            Box::new(move |joiners, joined| {
                if joined {
                    scan.follow(joiners);
                }
                Ok(scan.shortlists(joiners)?.concat())
            })
        }
    };
    let mut shortlist = step(&joiners, false)?;
    for _ in 0..ROUNDS {
        joiners[0].advance(&shortlist[..shortlist.len().min(1)]);
        clock.time(|| {
            shortlist = step(&joiners, true)?;
            Ok(Vec::from_iter(shortlist.iter().map(|pair| (pair.names, pair.whole_score()))))
        })?;
    }
    Ok(step_work(joiners[0].nodes().count(), 1))
}

/// The least time so far, and the digest of what was returned.
struct Clock(f64, Xxh3);

impl Clock {
    fn time<T: Hash>(&mut self, work: impl FnOnce() -> Result<T>) -> Result<()> {
        let start = Instant::now();
        let result = work()?;
        self.0 = self.0.min(start.elapsed().as_secs_f64());
        result.hash(&mut self.1);
        Ok(())
    }

    fn repeat<T: Hash>(&mut self, mut work: impl FnMut() -> Result<T>) -> Result<()> {
        (0..ROUNDS).try_for_each(|_| self.time(&mut work))
    }
}
