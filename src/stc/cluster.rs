//! Choosing which subtrees to join: the pair whose fork lies farthest from the median taxon.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::forest::Forest;
use crate::context::Context;
use crate::error::Result;
use crate::impute::Table;
use crate::tree::Edge;

/// A subtree that has no parent yet.
struct Cluster {
    root: usize,
    /// Its first taxon by name.
    name: usize,
    /// The best pair with an older cluster. As no cluster gains an older one, this still bounds the
    /// others once its partner is gone, so it is looked for again only if it comes out on top.
    best: Option<Candidate>,
}

/// The greater is the better pair.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Candidate {
    path: f64,
    names: Reverse<[usize; 2]>,
    partner: usize,
}

fn best_pair(forest: &Forest, median: usize, cluster: &Cluster, older: &[Cluster]) -> Option<Candidate> {
    let candidate = |other: &Cluster| Candidate {
        path: forest.fork([cluster.root, other.root]).path_from(median),
        names: Reverse([cluster.name.min(other.name), cluster.name.max(other.name)]),
        partner: other.root,
    };
    older.iter().map(candidate).reduce(|best, next| if next > best { next } else { best })
}

/// The taxon whose farthest taxon is nearest (equation 7), among the half with the most known distances.
fn median(table: &Table) -> usize {
    let taxa = table.taxa();
    let mut counts: Vec<usize> = (0..taxa).map(|taxon| table.given_count(taxon)).collect();
    let enough = *counts.select_nth_unstable(taxa / 2).1;
    let reach = |i: usize| {
        let row = table.row(i);
        row[..i].iter().chain(&row[i + 1..taxa]).map(|distance| distance.to_bits()).max()
    };
    let candidates = (0..taxa).into_par_iter().filter(|&taxon| table.given_count(taxon) >= enough);
    candidates.min_by_key(|&taxon| (reach(taxon), taxon)).unwrap_or(0)
}

/// The tree of a table with no missing cell.
pub fn cluster(table: &Table, set_size: usize, ctx: &Context) -> Result<Vec<Edge>> {
    let (taxa, median) = (table.taxa(), median(table));
    let mut forest = Forest::new(table, set_size);
    // Oldest first, which is also the order of their roots.
    let mut clusters: Vec<Cluster> = Vec::with_capacity(taxa);
    for taxon in (0..taxa).filter(|&taxon| taxon != median) {
        ctx.check_stop()?;
        let leaf = Cluster { root: taxon, name: taxon, best: None };
        clusters.push(Cluster { best: best_pair(&forest, median, &leaf, &clusters), ..leaf });
    }
    let mut cluster_names: Vec<usize> = (0..taxa).collect();

    while let Some((newer, candidate)) = top(&clusters) {
        let Ok(older) = clusters.binary_search_by_key(&candidate.partner, |cluster| cluster.root) else {
            ctx.check_stop()?;
            clusters[newer].best = best_pair(&forest, median, &clusters[newer], &clusters[..newer]);
            continue;
        };
        let mut pair = [clusters.remove(newer), clusters.remove(older)];
        pair.sort_by_key(|cluster| cluster.name);
        let [name, absorbed] = candidate.names.0;
        cluster_names.iter_mut().for_each(|each| *each = if *each == absorbed { name } else { *each });
        let others = (0..taxa).filter(|&taxon| cluster_names[taxon] != name);
        let joined =
            Cluster { root: forest.join(pair.map(|cluster| cluster.root), others), name, best: None };
        clusters.push(Cluster { best: best_pair(&forest, median, &joined, &clusters), ..joined });
        ctx.progress("clustering", (taxa - 1 - clusters.len()) as u64, taxa as u64 - 2)?;
    }
    Ok(clusters.first().map(|last| forest.edges(last.root, median)).unwrap_or_default())
}

/// The cluster with the best candidate, and that candidate.
fn top(clusters: &[Cluster]) -> Option<(usize, Candidate)> {
    let candidates = clusters.iter().enumerate().filter_map(|(index, cluster)| Some((index, cluster.best?)));
    candidates.reduce(|best, next| if next.1 > best.1 { next } else { best })
}
