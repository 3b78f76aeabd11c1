//! A step towards the most likely rates of GTR.

use std::array::from_fn;

use super::gtr::{Gtr, PRIOR_COUNT};
use super::model::Model;
use super::pruning::Pruning;
use super::sites::Sites;
use crate::context::Context;
use crate::error::Result;
use crate::tree::Topology;

/// The change in a rate's logarithm that measures slope and curvature, and the largest step that is made.
const PROBE: f64 = 0.3;
const LARGEST_STEP: f64 = 0.7;

/// Takes one Newton step in all rates of all DNA loci at once, and keeps it in the loci where it helps.
///
/// Substitutions fall among the six pairs much as a multinomial sample, whose step is that of each rate alone
/// times the share of the other five.
pub fn improve_gtr(sites: &mut Sites, topology: &Topology, ctx: &Context) -> Result<()> {
    let gtr_of = |(locus, model): (usize, &Model)| Some((locus, model.gtr()?));
    let loci: Vec<(usize, Gtr)> = sites.models.iter().enumerate().filter_map(gtr_of).collect();
    if loci.is_empty() {
        return Ok(());
    }
    let mut with_steps = |steps: &dyn Fn(usize, &Gtr) -> [f64; 6]| {
        loci.iter()
            .for_each(|(locus, gtr)| sites.models[*locus] = Model::dna(gtr.shifted(steps(*locus, gtr))));
        Pruning::new(sites, topology).by_locus(ctx)
    };
    let here = with_steps(&|_, _| [0.0; 6])?;
    let mut probes = Vec::new();
    for pair in 0..6 {
        let mut probe =
            |step: f64| with_steps(&|_, _| from_fn(|other| if other == pair { step } else { 0.0 }));
        probes.push([probe(-PROBE)?, probe(PROBE)?]);
    }
    let newton = |locus: usize, gtr: &Gtr| {
        from_fn(|pair| {
            let [lower, higher] = probes[pair].each_ref().map(|logs| logs[locus] - here[locus]);
            let (slope, curvature) = ((higher - lower) / (2.0 * PROBE), -(higher + lower) / (PROBE * PROBE));
            (slope * (1.0 - gtr.shares()[pair]) / (curvature.max(0.0) + PRIOR_COUNT))
                .clamp(-LARGEST_STEP, LARGEST_STEP)
        })
    };
    let there = with_steps(&newton)?;
    for &(locus, gtr) in loci.iter().filter(|&&(locus, _)| there[locus] < here[locus]) {
        sites.models[locus] = Model::dna(gtr);
    }
    Ok(())
}
