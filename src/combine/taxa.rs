//! Matching the genes' rows to one list of taxa.

use rustc_hash::FxHashMap;

use super::{Gene, SpeciesMap, species_of};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::limits::require_taxa;
use crate::matrix::{Groups, lookalikes, require_distinct};
use crate::wording::named;

/// A gene that takes part, and where its rows go.
pub struct Member<'a> {
    pub gene: &'a Gene,
    pub weight: f64,
    /// The taxa it holds, in rising order.
    pub taxa: Vec<u32>,
    /// The rows or leaves that have data, each with its place in `taxa`, by taxon and then by name.
    pub rows: Vec<(usize, usize)>,
}

pub struct Matched<'a> {
    /// In byte order.
    pub names: Vec<String>,
    pub members: Vec<Member<'a>>,
}

pub fn match_taxa<'a>(genes: &'a [Gene], map: Option<&SpeciesMap>, ctx: &Context) -> Result<Matched<'a>> {
    let mut numbers = FxHashMap::default();
    // Each distinct label, and whether any gene has data for it.
    let mut labels: Vec<(&str, bool)> = Vec::new();
    let mut numbered_rows = Vec::with_capacity(genes.len());
    for gene in genes {
        let own = gene.labels();
        require_usable(gene, &own).map_err(|error| error.in_file(&gene.name))?;
        let mut rows = Vec::with_capacity(own.len());
        for (row, label) in own.into_iter().enumerate() {
            let number = *numbers.entry(label).or_insert_with(|| {
                labels.push((label, false));
                labels.len() - 1
            });
            if gene.has_data_for(row) {
                labels[number].1 = true;
                rows.push((row, number));
            }
        }
        numbered_rows.push(rows);
    }
    if let Some(map) = map {
        map.check_coverage(labels.iter().map(|label| label.0).collect(), ctx)?;
    }

    let species = |label| species_of(label, map);
    let mut order: Vec<usize> = (0..labels.len()).filter(|&number| labels[number].1).collect();
    order.sort_by_cached_key(|&number| (species(labels[number].0), labels[number].0));
    let mut names: Vec<String> = Vec::new();
    let mut taxon_and_rank = vec![(0, 0); labels.len()];
    for (rank, number) in order.into_iter().enumerate() {
        let name = species(labels[number].0);
        if names.last().is_none_or(|last| last != name) {
            names.push(name.to_owned());
        }
        taxon_and_rank[number] = (names.len() as u32 - 1, rank);
    }
    if names.is_empty() {
        return Err(Error::input("the genes hold no data for any taxon"));
    }
    require_taxa(names.len() as u64)?;
    warn_of_absent(labels.iter().map(|label| species(label.0)), &names, ctx);
    warn_of_lookalikes(&names, ctx);

    let member = |(gene, mut rows): (&'a Gene, Vec<(usize, usize)>)| {
        rows.sort_unstable_by_key(|&(_, number)| taxon_and_rank[number].1);
        let mut taxa = Vec::with_capacity(rows.len());
        for (_, place) in &mut rows {
            let taxon = taxon_and_rank[*place].0;
            if taxa.last() != Some(&taxon) {
                taxa.push(taxon);
            }
            *place = taxa.len() - 1;
        }
        Member { gene, weight: gene.effective_weight(), taxa, rows }
    };
    let mut members = genes.iter().zip(numbered_rows).map(member).collect();
    settle_reserves(&mut members, names.len());
    Ok(Matched { names, members })
}

fn require_usable(gene: &Gene, labels: &[&str]) -> Result<()> {
    let weight = gene.effective_weight();
    if !(weight.is_finite() && weight >= 0.0) {
        return Err(Error::input(format!("a gene's weight must be a positive number, not {weight}")));
    }
    if labels.contains(&"") {
        return Err(Error::input("a leaf has no name, so it cannot be matched with other genes"));
    }
    // Leaves of one name are individuals of that taxon.
    if gene.tree().is_some() { Ok(()) } else { require_distinct(labels) }
}

/// Drops the genes of weight 0, but for those that connect taxa; these get the least weight in use.
fn settle_reserves(members: &mut Vec<Member>, taxa: usize) {
    let least = members.iter().map(|member| member.weight).filter(|&weight| weight > 0.0).reduce(f64::min);
    let mut groups = Groups::new(taxa);
    let mut connects = |member: &Member| {
        member.taxa.windows(2).filter(|pair| groups.unite(pair[0] as usize, pair[1] as usize)).count() > 0
    };
    for member in members.iter().filter(|member| member.weight > 0.0) {
        connects(member);
    }
    members.retain(|member| member.weight > 0.0 || connects(member));
    for member in members.iter_mut().filter(|member| member.weight == 0.0) {
        member.weight = least.unwrap_or(1.0);
    }
}

/// The warning of [`match_taxa`], for alignments that are about to become trees, which lack their empty rows.
pub fn warn_of_absent_taxa(genes: &[Gene], map: Option<&SpeciesMap>, ctx: &Context) -> Result<()> {
    let present = match_taxa(genes, map, &ctx.muted())?.names;
    warn_of_absent(genes.iter().flat_map(Gene::labels).map(|label| species_of(label, map)), &present, ctx);
    Ok(())
}

fn warn_of_absent<'a>(all: impl Iterator<Item = &'a str>, present: &[String], ctx: &Context) {
    let mut absent: Vec<&str> =
        all.filter(|&name| present.binary_search_by(|other| other.as_str().cmp(name)).is_err()).collect();
    absent.sort_unstable();
    absent.dedup();
    if !absent.is_empty() {
        ctx.warn(format!("dropped, since no gene has any residue for them: {}", named(absent)));
    }
}

fn warn_of_lookalikes(names: &[String], ctx: &Context) {
    let alike: Vec<String> = lookalikes(names).iter().map(|names| names.join("' and '")).collect();
    if !alike.is_empty() {
        ctx.warn(format!(
            "these names differ only in case or separators, and count as different taxa: {}; \
             if they are one taxon, rename them or join them with --species-map",
            named(alike)
        ));
    }
}
