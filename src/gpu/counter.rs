//! The counting for distances that a run offers its devices.

use super::auto::{Phase, Rates};
use super::backend::Gpu;
use super::link::Link;
use super::tiles;
use super::usage::Account;
use super::work::Work;
use crate::distance::{
    CountJob, CountTask, Counted, CpuCounter, PairCounter, ResiduePairs, ResidueTask, Tile,
};
use crate::error::Result;

impl PairCounter for Gpu {
    fn takes(&self, job: &CountJob) -> Result<bool> {
        let phase = match job.counted {
            Counted::Sites => Phase::Sites,
            Counted::Alleles => Phase::Alleles,
            Counted::ResiduePairs => Phase::ResiduePairs,
        };
        let work = Work { operations: job.operations, bytes: job.bytes, trips: job.tasks };
        let wants = self.attempt(|| self.wants(phase, work, job.share_on_cpu).map(Some));
        self.require_no_failure().map(|()| wants == Some(true))
    }

    fn count(&self, task: &CountTask<'_>, counts: &mut [Tile]) -> Result<()> {
        let done = self.try_counting(|link| tiles::count_tiles(link, task, counts))?;
        if done { Ok(()) } else { CpuCounter(self.run_ctx.simd).count(task, counts) }
    }

    fn count_residues(&self, task: &ResidueTask<'_>, counts: &mut [ResiduePairs]) -> Result<()> {
        let done = self.try_counting(|link| tiles::count_residues(link, task, counts))?;
        if done { Ok(()) } else { CpuCounter(self.run_ctx.simd).count_residues(task, counts) }
    }
}

impl Gpu {
    /// The CPU would make only `share` of the operations.
    fn wants(&self, phase: Phase, work: Work, share: f64) -> Result<bool> {
        let is_faster = |rates: Rates| rates.favour_device(work, share);
        Ok(self.settings.forced || self.rates(phase, work.operations * share)?.is_some_and(is_faster))
    }

    /// Whether `count` ran on a device.
    fn try_counting(&self, count: impl FnOnce(&mut Link) -> Result<()>) -> Result<bool> {
        let done =
            self.attempt(|| self.link(Account::Distances)?.map(|mut link| count(&mut link)).transpose());
        self.require_no_failure().map(|()| done.is_some())
    }
}
