//! An open source, with the variances that the user gave for it.

use xxhash_rust::xxh3::xxh3_64;

use super::input::Input;
use super::options::InputOptions;
use super::run::Run;
use super::source::{self, Purpose, Source};
use super::variances::{self, Variances};
use super::whole::Whole;
use crate::divide::Ranked;
use crate::error::{Result, refuse};
use crate::matrix::{DistanceMatrix, NO_TRIANGLE, pair_count};
use crate::plan::{Contents, Distances, Origin, Plan};

/// Enough to tell the share of missing pairs to a few percent. Stored parts and replicates hold a hash of the
/// sample, so it must stay the same.
const SAMPLED_TAXA: usize = 1000;

pub struct Dataset<'a> {
    pub source: Box<dyn Source>,
    pub contents: Contents,
    variances: Option<Variances<'a>>,
}

impl<'a> Dataset<'a> {
    /// It is refused if it cannot give the replicates.
    pub fn open(input: Input<'a>, options: &InputOptions, purpose: Purpose, run: &mut Run) -> Result<Self> {
        let source = run.timed("read", |run| source::open(input.data, options, purpose, run))?;
        run.report.input = source.name();
        let mut contents = Contents { room: run.ctx.max_memory, ..source.contents() };
        let variances = input.variances.map(|place| variances::open(place, options, &run.ctx)).transpose()?;
        if variances.is_some() {
            refuse(&[(
                contents.origin != Origin::Matrix,
                "--variances goes with one matrix; an alignment or a set of genes gives its own",
            )])?;
            contents.origin = Origin::MatrixWithVariances;
        }
        purpose.replicates.map_or(Ok(()), |replicates| source.require_replicates(replicates))?;
        Ok(Self { source, contents, variances })
    }

    /// The next matrix of the data, of which there is at least one. The report describes the first.
    pub fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Whole>> {
        let Some(mut whole) = self.source.next_whole(distances, run)? else { return Ok(None) };
        let matrix = &whole.matrix;
        run.report.matrices += 1;
        if let Some(next) = &mut self.variances {
            let read = run.timed("read", |run| next(matrix.names(), run.report.matrices, &run.ctx))?;
            whole.variances = Some(read);
        }
        if run.report.matrices == 1 {
            let (taxa, missing) = (matrix.taxa(), matrix.missing_pairs());
            (run.report.taxa, run.report.missing_pairs, run.report.components) = (taxa, missing, 1);
            // A reader gives this warning itself.
            let is_computed = !matches!(self.contents.origin, Origin::Matrix | Origin::MatrixWithVariances);
            if is_computed && missing < pair_count(taxa) && matrix.lacks_triangle() {
                run.ctx.warn(NO_TRIANGLE);
            }
        }
        Ok(Some(whole))
    }

    /// In place of [`Self::next`], without a matrix of all taxa where the source can do without. Also returns the
    /// matrix of a sample, from which the report's missing pairs are then estimated.
    pub fn next_subsets(&mut self, plan: &Plan, run: &mut Run) -> Result<Option<(Ranked, DistanceMatrix)>> {
        let own = if run.report.matrices == 0 { self.source.subsets(plan.distances, run)? } else { None };
        let is_counted = own.is_none();
        let whole = if is_counted { self.next(plan.distances, run)? } else { None };
        let Some(subsets) = own.or(whole.map(|whole| Box::new(whole) as _)) else { return Ok(None) };

        let data = Ranked::new(subsets);
        let (names, mut rows, taxa) = (data.subsets.names(), data.rows.clone(), data.rows.len());
        rows.sort_by_cached_key(|&row| (xxh3_64(names[row].as_bytes()), &names[row]));
        rows.truncate(SAMPLED_TAXA.min(plan.largest_part()));
        let sample = data.subsets.observe(&rows, &run.ctx.muted())?.estimate.matrix;
        if !is_counted {
            let share = sample.missing_pairs() as f64 / pair_count(rows.len()).max(1) as f64;
            let report = &mut run.report;
            (report.matrices, report.taxa, report.components) = (1, taxa, 1);
            report.missing_pairs = (share * pair_count(taxa) as f64).round() as usize;
            report.sampled_taxa = (rows.len() < taxa).then_some(rows.len());
        }
        Ok(Some((data, sample)))
    }
}
