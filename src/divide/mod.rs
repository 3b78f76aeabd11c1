//! Trees of more taxa than a matrix should hold, and new taxa on an old tree. `docs/large-trees.md` has the rules.
//!
//! A tree of a sample is built first. More taxa are placed on it, it is cut into parts, and each part is built anew
//! by [`Plan::run`]; then again with more taxa, until all are in. No matrix has more taxa than a part,
//! or than 128 if the parts are smaller.

mod attach;
mod backbone;
mod draft;
mod graft;
mod grow;
mod nearest;
mod outsiders;
mod parts;
mod place;
mod regions;
mod score;
mod store;
mod subsets;
#[cfg(test)]
mod tests;

pub use self::grow::{Grown, Tally};
pub use self::store::Store;
pub use self::subsets::{Ranked, Subsets};
use crate::bootstrap::Schedule;
use crate::context::Context;
use crate::error::Result;
use crate::join::JoinOptions;
use crate::plan::Plan;
use crate::refine::Observations;

/// Jobs under way for each worker, so that a large part leaves none idle. A job that waits holds only its number.
const OPEN_JOBS: usize = 16;

/// The work on one set of data, whose taxa go by their ranks.
pub struct Division<'a> {
    data: &'a Ranked,
    plan: &'a Plan,
    engine: &'a JoinOptions,
    part_size: usize,
    workers: usize,
    ctx: &'a Context,
    /// For the work within a job: muted, and with one worker's share of the memory.
    job_ctx: Context,
}

impl<'a> Division<'a> {
    pub fn new(data: &'a Ranked, plan: &'a Plan, engine: &'a JoinOptions, ctx: &'a Context) -> Result<Self> {
        let (taxa, part_size) = (data.rows.len(), plan.largest_part());
        let job = format!("building {taxa} taxa in parts of up to {part_size}");
        let mut job_ctx = ctx.beside(data.subsets.bytes(), plan.memory_in_parts(taxa), &job)?.muted();
        let each = plan.memory_of_part(taxa).max(1);
        job_ctx.max_memory -= plan.memory_in_parts(taxa).saturating_sub(each);
        let workers = (job_ctx.max_memory / each).clamp(1, rayon::current_num_threads() as u64);
        job_ctx.max_memory /= workers;
        Ok(Self { data, plan, engine, part_size, workers: workers as usize, ctx, job_ctx })
    }

    /// In the order that they enter the tree.
    pub fn taxa(&self) -> Vec<usize> {
        (0..self.data.rows.len()).collect()
    }

    pub fn name(&self, taxon: usize) -> &str {
        &self.data.subsets.names()[self.data.rows[taxon]]
    }

    fn names_of(&self, taxa: &[usize]) -> Vec<String> {
        taxa.iter().map(|&taxon| self.name(taxon).to_owned()).collect()
    }

    fn observe(&self, taxa: &[usize]) -> Result<Observations> {
        let rows: Vec<usize> = taxa.iter().map(|&taxon| self.data.rows[taxon]).collect();
        // A context keeps its warnings, and there are many jobs.
        self.data.subsets.observe(&rows, &self.job_ctx.muted())
    }

    /// Runs `jobs` side by side, as many at once as memory allows, and gives their results to `keep` in order.
    /// Progress counts each by its `size`.
    fn run_jobs<Job: Sync, Done: Send>(
        &self,
        phase: &str,
        jobs: &[Job],
        size: impl Fn(&Job) -> usize,
        work: impl Fn(&Job) -> Result<Done> + Sync,
        mut keep: impl FnMut(&Job, Done),
    ) -> Result<()> {
        if jobs.is_empty() {
            return Ok(());
        }
        let (total, mut done) = (jobs.iter().map(&size).sum::<usize>() as u64, 0);
        self.ctx.progress(phase, 0, total)?;
        let finish = |(job, result)| {
            done += size(job) as u64;
            keep(job, result);
            self.ctx.progress(phase, done, total)
        };
        let workers = self.workers.min(jobs.len());
        let schedule = Schedule { workers, open: OPEN_JOBS * workers };
        schedule.run(|submit| jobs.iter().try_for_each(submit), |job| Ok((job, work(job)?)), finish)
    }
}
