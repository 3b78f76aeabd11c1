//! The distances of an alignment, under pairwise deletion.

use super::band::fill_bands;
use super::counter::{CountJob, MAX_TASK_BLOCKS, count_blocks};
use super::counts::{Block, PAIRS, count_tile};
use super::formula::Formula;
use super::{DistanceOptions, Missing, empirical};
use crate::alignment::{Alignment, Words};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{Estimate, matrix_bytes};
use crate::wording::counted;

/// The bytes that [`estimate`] holds, the alignment included.
pub fn memory_needed(alignment: &Alignment, variances: bool) -> u64 {
    alignment.bytes() + matrix_bytes(alignment.taxa()) * (1 + u64::from(variances))
}

pub fn note_model(alignment: &Alignment, options: &DistanceOptions, ctx: &Context) -> Result<()> {
    let model = options.model.resolve(alignment.alphabet(), options.gamma)?;
    let (sites, alphabet) = (alignment.sites(), alignment.alphabet().name());
    ctx.note(format!("{alphabet} alignment of {sites} sites; {}", model.describe(options.gamma)));
    if sites < options.min_overlap && alignment.taxa() > 1 {
        ctx.warn(format!(
            "the alignment has only {sites} sites and a pair must share {}; lower --min-overlap",
            options.min_overlap
        ));
    }
    Ok(())
}

/// Says why pairs are missing.
pub fn note_missing(missing: Missing, options: &DistanceOptions, ctx: &Context) {
    if let Some(causes) = missing.describe(options.min_overlap) {
        ctx.note(causes);
    }
    if missing.capped > 0 {
        let pairs = counted(missing.capped, "saturated pair");
        ctx.note(format!("{pairs} got the largest distance that the shared sites can measure"));
    }
}

/// Also returns why pairs are missing.
pub fn estimate(
    alignment: &Alignment,
    options: &DistanceOptions,
    ctx: &Context,
) -> Result<(Estimate, Missing)> {
    let model = options.model.resolve(alignment.alphabet(), options.gamma)?;
    require_room(alignment, options, ctx)?;
    if let Some(model) = model.empirical() {
        let letters = alignment.taxa() as u64 * alignment.sites() as u64;
        ctx.require_memory(memory_needed(alignment, options.variances) + letters, "likelihood distances")?;
        return empirical::most_likely(alignment, model, options, ctx);
    }
    let (formula, patterns) = (Formula::new(model, options, alignment), model.patterns(alignment.alphabet()));
    let planes: Vec<&[Words]> = alignment.blocks().collect();
    if let Some(counter) = &options.accelerator
        && !planes.is_empty()
        && counter.takes(&CountJob::of_blocks(patterns, &planes))?
    {
        return fill_bands(alignment.names(), MAX_TASK_BLOCKS, options, ctx, |band| {
            let own = band.blocks();
            for (group, columns) in planes[..own.end].chunks(MAX_TASK_BLOCKS).enumerate() {
                let counts = count_blocks(counter.as_ref(), patterns, &planes[own.clone()], columns)?;
                for (tile, counts) in counts.chunks(patterns.counts()).enumerate() {
                    let place = [tile / columns.len(), group * MAX_TASK_BLOCKS + tile % columns.len()];
                    band.write_tile(place, &formula, counts, None);
                }
                ctx.check_stop()?;
            }
            Ok(())
        });
    }
    let blocks: Vec<Block> = planes.iter().map(|planes| Block::new(planes, patterns)).collect();
    fill_bands(alignment.names(), 1, options, ctx, |band| {
        let (own, mut counts) = (band.blocks().start, vec![[0; PAIRS]; patterns.counts()]);
        for column in 0..=own {
            count_tile(ctx.simd, patterns, &blocks[own], &blocks[column], &mut counts);
            band.write_tile([0, column], &formula, &counts, None);
        }
        Ok(())
    })
}

pub(super) fn require_room(alignment: &Alignment, options: &DistanceOptions, ctx: &Context) -> Result<()> {
    let job = format!("a matrix of {} sequences", alignment.taxa());
    ctx.require_memory(memory_needed(alignment, options.variances), &job)
}
