//! A run of replicates. Replicate i draws from stream i of the seed's generator, and from nothing else.

use std::hash::{BuildHasher, RandomState};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::journal::Journal;
use super::record::{Draw, FIRST_REVISION, Record};
use super::reference::{Reference, Score, SupportKind};
use super::schedule::Submit;
use super::support::Support;
use super::{BootstrapOptions, Fingerprint, Replicate, Replicates, Replicator};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::DistanceMatrix;
use crate::tree::Tree;
use crate::wording::counted;

/// A run whose options are checked, whose seed is settled and whose file is open.
pub struct Bootstrap {
    options: BootstrapOptions,
    run: u64,
    revision: u32,
    /// `None` for given replicates.
    seed: Option<u64>,
    journal: Option<Journal>,
}

impl Bootstrap {
    /// Call it before building the main tree, so that a wrong file is refused at once. `fingerprint` covers
    /// the input, and every option that changes a replicate's tree.
    pub fn prepare(options: &BootstrapOptions, fingerprint: Fingerprint, ctx: &Context) -> Result<Self> {
        options.validate()?;
        let journal = options.file.as_ref().map(|path| Journal::open(path, options.resume)).transpose()?;
        let first = journal.as_ref().filter(|_| options.resume).map(Journal::first).transpose()?.flatten();
        let seed = (options.replicates != Replicates::Given).then(|| {
            // A fresh seed has 32 bits: short to type, and exact in any reader of JSON.
            options
                .seed
                .or(first.and_then(|record| record.seed()))
                .unwrap_or(RandomState::new().hash_one(()) >> 32)
        });
        let prepared =
            Self { options: options.clone(), run: fingerprint.0, revision: FIRST_REVISION, seed, journal };
        if let Some((record, journal)) = first.zip(prepared.journal.as_ref()) {
            prepared.require_own(&record, 0).map_err(|error| journal.locate(error))?;
        }
        if let (None, Some(seed)) = (options.seed, seed) {
            ctx.note(format!("bootstrap seed {seed}; --seed {seed} repeats this run"));
        }
        Ok(prepared)
    }

    /// Marks the saved replicates as made by this revision of the default.
    pub fn of_revision(self, revision: u32) -> Self {
        Self { revision, ..self }
    }

    pub fn seed(&self) -> Option<u64> {
        self.seed
    }

    /// Resamples with `draw`, and counts the support for `tree`.
    pub fn run<Data: Replicate>(
        mut self,
        tree: &Tree,
        draw: impl Fn(&mut ChaCha8Rng, &Context) -> Result<Data> + Sync,
        replicator: &Replicator<Data>,
        ctx: &Context,
    ) -> Result<Support> {
        let (Replicates::Drawn(replicates), Some(seed)) = (self.options.replicates, self.seed) else {
            return Err(Error::usage("--bootstrap given needs a file of several matrices"));
        };
        let (reference, shard) = (Reference::new(tree, SupportKind::Felsenstein)?, self.options.shard);
        let mut support = Support::none(&reference);
        self.restore(&reference, &mut support, |_| (), ctx)?;
        let (pending, template) =
            (support.replicates..shard.share_of(replicates), self.record(Draw::Seed(seed)));
        let feed = |submit: Submit<_>| {
            pending.clone().try_for_each(|position| {
                submit((Record { replicate: shard.replicate(position), ..template }, ()))
            })
        };
        let estimate = |record: &Record, (), ctx: &Context| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(record.replicate);
            draw(&mut rng, ctx)
        };
        self.execute(&reference, support, feed, estimate, replicator, ctx)
    }

    /// Takes `matrices`, those after the first of the input, as the replicates.
    pub fn run_given<Data: Replicate + From<DistanceMatrix>>(
        mut self,
        tree: &Tree,
        matrices: impl Iterator<Item = Result<DistanceMatrix>>,
        replicator: &Replicator<Data>,
        ctx: &Context,
    ) -> Result<Support> {
        let (reference, shard) = (Reference::new(tree, SupportKind::Felsenstein)?, self.options.shard);
        let (mut support, mut saved) = (Support::none(&reference), Vec::new());
        self.restore(&reference, &mut support, |record| saved.push(record.draw), ctx)?;
        let template = self.record(Draw::Matrix(0));
        let feed = |submit: Submit<_>| {
            let (mut saved, mut position, mut matrices) = (saved.into_iter(), 0, matrices.peekable());
            if matrices.peek().is_none() {
                return Err(Error::input(
                    "--bootstrap given needs replicate matrices after the first, but there are none",
                ));
            }
            let changed = |which: String| {
                Error::input(format!("--resume: the saved replicates are from other input; {which}"))
            };
            for (replicate, matrix) in (1..).zip(matrices) {
                let matrix = matrix?;
                if replicate != shard.replicate(position) {
                    continue;
                }
                position += 1;
                reference.require_taxa(matrix.names(), &format!("matrix {}", replicate + 1))?;
                let draw = Draw::Matrix(Fingerprint::default().matrix(&matrix).0);
                match saved.next() {
                    None => submit((Record { draw, replicate, ..template }, matrix))?,
                    Some(earlier) if earlier == draw => {}
                    Some(_) => return Err(changed(format!("matrix {} differs", replicate + 1))),
                }
            }
            saved.next().map_or(Ok(()), |_| Err(changed("it had more matrices".to_owned())))
        };
        self.execute(
            &reference,
            support,
            feed,
            |_, matrix: DistanceMatrix, _| Ok(matrix.into()),
            replicator,
            ctx,
        )
    }

    fn record(&self, draw: Draw) -> Record {
        Record {
            run: self.run,
            revision: self.revision,
            draw,
            shard: self.options.shard,
            replicate: 0,
            fell_apart: false,
        }
    }

    /// The number of replicates in this shard, if it is known beforehand.
    fn share(&self) -> Option<u64> {
        match self.options.replicates {
            Replicates::Drawn(replicates) => Some(self.options.shard.share_of(replicates)),
            Replicates::Given => None,
        }
    }

    /// Fails unless `record` is what this run would save at `position`.
    fn require_own(&self, record: &Record, position: u64) -> Result<()> {
        let expected = self.options.shard.replicate(position);
        let problem = match record.seed() {
            Some(seed) if self.seed.is_some_and(|own| own != seed) => format!("was made with --seed {seed}"),
            _ if record.shard != self.options.shard => format!("was made with --shard {}", record.shard),
            seed if seed != self.seed || record.run != self.run => {
                "was made from other input or options".to_owned()
            }
            _ if record.replicate != expected => {
                format!("has replicate {} where {expected} belongs", record.replicate)
            }
            _ if self.share().is_some_and(|share| position >= share) => {
                "has more replicates than --bootstrap asks for".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::input(format!(
            "cannot resume, as this file {problem}; repeat the first command, or leave out --resume to start anew"
        )))
    }

    /// Counts the saved replicates when resuming, and readies the file for more.
    fn restore(
        &mut self,
        reference: &Reference,
        support: &mut Support,
        mut visit: impl FnMut(&Record),
        ctx: &Context,
    ) -> Result<()> {
        let mut length = 0;
        if let Some(journal) = self.journal.as_ref().filter(|_| self.options.resume) {
            length = journal.replay(|record, line| {
                self.require_own(&record, support.replicates)?;
                // The parser's line number would be that within this one line.
                let tree = Tree::from_newick(line).map_err(|_| Error::input("this saved tree is damaged"))?;
                support.add(&reference.score(&tree, record.fell_apart)?);
                visit(&record);
                ctx.check_stop().map(|()| true)
            })?;
            ctx.note(format!("resuming after {}", counted(support.replicates, "saved replicate")));
        }
        self.journal.as_mut().map_or(Ok(()), |journal| journal.cut(length))
    }

    fn execute<Input: Send, Data: Replicate>(
        mut self,
        reference: &Reference,
        mut support: Support,
        feed: impl FnOnce(Submit<(Record, Input)>) -> Result<()>,
        estimate: impl Fn(&Record, Input, &Context) -> Result<Data> + Sync,
        replicator: &Replicator<Data>,
        ctx: &Context,
    ) -> Result<Support> {
        let (share, is_saved) = (self.share(), self.journal.is_some());
        let (schedule, batch) = replicator.schedule(share.map(|share| share - support.replicates), ctx)?;
        let work = |jobs: Vec<(Record, Input)>| -> Result<Vec<(Score, Option<String>)>> {
            let mut inner = ctx.muted();
            inner.max_memory /= schedule.workers as u64;
            inner.check_stop()?;
            let records: Vec<Record> = jobs.iter().map(|job| job.0).collect();
            let estimates = jobs.into_iter().map(|(record, input)| estimate(&record, input, &inner));
            let trees = replicator.trees(estimates, reference.taxa(), &inner)?;
            let outcome = |(record, tree): (Record, Option<Tree>)| {
                let record = Record { fell_apart: tree.is_none(), ..record };
                let tree = tree.unwrap_or_else(|| reference.star());
                Ok((reference.score(&tree, record.fell_apart)?, is_saved.then(|| record.line(&tree))))
            };
            records.into_iter().zip(trees).map(outcome).collect()
        };
        let in_batches = |submit: Submit<Vec<_>>| {
            let mut jobs = Vec::new();
            feed(&mut |job| {
                jobs.push(job);
                if jobs.len() < batch { Ok(()) } else { submit(std::mem::take(&mut jobs)) }
            })?;
            if jobs.is_empty() { Ok(()) } else { submit(jobs) }
        };
        schedule.run(in_batches, work, |outcomes| {
            for (score, line) in outcomes {
                if let Some((journal, line)) = self.journal.as_mut().zip(line) {
                    journal.append(&line)?;
                }
                support.add(&score);
            }
            // The number of given replicates shows only at the end.
            ctx.progress("bootstrap", support.replicates, share.unwrap_or(support.replicates + 1))
        })?;
        self.journal.iter().try_for_each(Journal::sync)?;
        ctx.progress("bootstrap", support.replicates, support.replicates)?;
        support.report(ctx);
        Ok(support)
    }
}
