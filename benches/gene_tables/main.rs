//! The design of Tables 1 and 2 of Criscuolo & Gascuel (2008), in one process. `benches/genes.py` runs it.
//!
//! `gene_tables paper|conflict REPLICATES` prints a line of JSON for each cell of the tables.

mod evolve;

use std::collections::BTreeMap;

use rayon::prelude::*;
use starjoin::internals::alignment::Alignment;
use starjoin::internals::combine::{Combine, CombineOptions, Gene, GeneData, combine};
use starjoin::internals::context::Context;
use starjoin::internals::distance::{DistanceOptions, estimate};
use starjoin::internals::join::{JoinMethod, JoinOptions, join};
use starjoin::internals::matrix::{Estimate, components};
use starjoin::internals::plan::{Origin, Plan, Request, default_tree};
use starjoin::internals::refine::Refine;
use starjoin::internals::simulate::rng;
use starjoin::internals::tree::quartet_distance;
use starjoin::{Result, Tree};

use self::evolve::{Conflict, Lineages};

const DELETIONS: [u32; 2] = [25, 75];

/// The kind of input, the percentage deleted, the number of genes, and the method.
type Cell = (&'static str, u32, usize, &'static str);

struct Design {
    conflict: Conflict,
    gene_counts: Vec<usize>,
    is_paper: bool,
}

/// What `--components largest` keeps.
fn largest_component(estimate: Estimate) -> Estimate {
    estimate.select(&components(&estimate.matrix)[0])
}

fn gene_tree(alignment: &Alignment, ctx: &Context) -> Result<Tree> {
    let estimate = largest_component(estimate(alignment, &DistanceOptions::default(), ctx)?.0);
    let plan =
        Plan::choose(&Origin::Matrix.into(), &Request { refine: Some(Refine::Nni), ..Request::default() })?;
    Ok(plan.run(estimate.into(), &JoinOptions::default(), ctx)?.tree)
}

fn species_trees(genes: &[Gene], is_paper: bool, ctx: &Context) -> Result<Vec<(&'static str, Tree)>> {
    let supermatrix = |method| -> Result<(Estimate, Origin)> {
        let combined = combine(genes, &CombineOptions { method, ..CombineOptions::default() }, ctx)?;
        let origin = if combined.method == Combine::Internode { Origin::Internode } else { Origin::Genes };
        Ok((largest_component(combined.estimate), origin))
    };
    let mut trees = Vec::new();
    let mut by_default_method = vec![("auto", Combine::Auto)];
    if is_paper {
        let (sdm, _) = supermatrix(Combine::Sdm)?;
        for (name, method) in [("nj", JoinMethod::Nj), ("bionj", JoinMethod::Bionj), ("mvr", JoinMethod::Mvr)]
        {
            let variances = sdm.variances.as_ref().filter(|_| method == JoinMethod::Mvr);
            let options = JoinOptions { method, ..JoinOptions::default() };
            trees.push((name, join(sdm.matrix.clone(), variances, &options, ctx)?.tree));
        }
    } else {
        by_default_method =
            vec![("sdm", Combine::Sdm), ("scale", Combine::Scale), ("weighted", Combine::Weighted)];
        if matches!(genes[0].data, GeneData::Tree(_)) {
            by_default_method.push(("internode", Combine::Internode));
        }
    }
    for (name, method) in by_default_method {
        let (estimate, origin) = supermatrix(method)?;
        trees.push((name, default_tree(estimate, origin, ctx)?));
    }
    Ok(trees)
}

/// One species tree and one list of genes, of which each smaller set is the start.
fn replicate(design: &Design, deletion: u32, seed: u64, ctx: &Context) -> Result<Vec<(Cell, f64)>> {
    let mut rng = rng(seed);
    let species = Lineages::species(&mut rng);
    let (truth, mut alignments, mut trees) = (species.to_tree(), Vec::new(), Vec::new());
    for index in 0..design.gene_counts.iter().copied().max().unwrap_or(0) {
        let alignment = species.gene(f64::from(deletion) / 100.0, design.conflict, &mut rng);
        let gene = |weight, data| Gene { name: index.to_string(), weight, data };
        trees.push(gene(Some(alignment.sites() as f64), GeneData::Tree(gene_tree(&alignment, ctx)?)));
        alignments.push(gene(None, GeneData::Alignment(alignment)));
    }
    let mut distances = Vec::new();
    for (input, genes) in [("alignments", &alignments), ("trees", &trees)] {
        for &count in &design.gene_counts {
            for (method, tree) in species_trees(&genes[..count], design.is_paper, ctx)? {
                distances.push(((input, deletion, count, method), quartet_distance(&truth, &tree)));
            }
        }
    }
    Ok(distances)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let design = match arguments.first().map(String::as_str) {
        Some("paper") => Design {
            conflict: Conflict::default(),
            gene_counts: (2..=20).step_by(2).collect(),
            is_paper: true,
        },
        Some("conflict") => Design {
            conflict: Conflict { sorting: 1.0, rate_shape: 4 },
            gene_counts: vec![4, 10, 100],
            is_paper: false,
        },
        _ => {
            println!("usage: gene_tables paper|conflict REPLICATES; or run benches/genes.py");
            return Ok(());
        }
    };
    let replicates: u64 =
        arguments.get(1).and_then(|count| count.parse().ok()).expect("a number of replicates");
    let ctx = Context::default();
    let runs: Vec<(u64, u32)> =
        (1..=replicates).flat_map(|seed| DELETIONS.map(|deletion| (seed, deletion))).collect();
    let results: Vec<_> = runs
        .into_par_iter()
        .map(|(seed, deletion)| replicate(&design, deletion, seed, &ctx.muted()))
        .collect::<Result<_>>()?;
    let mut cells: BTreeMap<Cell, Vec<f64>> = BTreeMap::new();
    for (cell, distance) in results.into_iter().flatten() {
        cells.entry(cell).or_default().push(distance);
    }
    for ((input, deletion, genes, method), quartets) in cells {
        let cell = serde_json::json!({ "input": input, "deletion": deletion, "genes": genes, "method": method, "quartets": quartets });
        println!("{cell}");
    }
    Ok(())
}
