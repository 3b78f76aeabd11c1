mod dense;
mod files;
mod inputs;
mod scaling;
mod trees;

use rand::RngExt;

use super::*;
use crate::context::Context;
use crate::matrix::DistanceMatrix;
use crate::simulate;
use crate::tree::Tree;

const ON_DISTANCES: [Combine; 4] = [Combine::Sdm, Combine::Scale, Combine::Mean, Combine::Weighted];

fn options(method: Combine) -> CombineOptions {
    CombineOptions { method, ..CombineOptions::default() }
}

/// The combination, and its warnings on one line each.
fn run(genes: &[Gene], method: Combine) -> (Combined, String) {
    let ctx = Context::default();
    (combine(genes, &options(method), &ctx).unwrap(), ctx.warnings().join("\n"))
}

fn gene(name: impl ToString, data: GeneData) -> Gene {
    Gene { name: name.to_string(), weight: None, data }
}

fn tree_genes(newick: &str) -> Vec<Gene> {
    let trees = crate::io::newick::parse(newick).unwrap().into_iter().enumerate();
    trees.map(|(index, tree)| gene(format!("g{index}"), GeneData::Tree(tree))).collect()
}

/// A matrix whose taxa are the letters of `taxa`.
fn matrix_gene(name: &str, taxa: &str, values: &[f32]) -> Gene {
    let names = taxa.chars().map(String::from).collect();
    gene(name, GeneData::Matrix(DistanceMatrix::from_lower_triangle(names, values.to_vec()).unwrap()))
}

fn matrix_of(gene: &Gene) -> &DistanceMatrix {
    let GeneData::Matrix(matrix) = &gene.data else { panic!("not a matrix") };
    matrix
}

fn between(matrix: &DistanceMatrix, a: &str, b: &str) -> Option<f64> {
    let row = |name| matrix.names().iter().position(|other| other == name);
    matrix.get(row(a)?, row(b)?).map(f64::from)
}

#[derive(Clone, Copy)]
struct Design {
    taxa: usize,
    genes: usize,
    deletion: f64,
    /// The share of each gene's own distances that are missing.
    holes: f64,
    noise: f32,
}

const SMALL: Design = Design { taxa: 14, genes: 5, deletion: 0.25, holes: 0.0, noise: 0.2 };

/// The true tree, and noisy parts of its path lengths. Gene p has the rate p + 1, and a random weight.
fn matrix_genes(design: Design, seed: u64) -> (Tree, Vec<Gene>) {
    let mut rng = simulate::rng(seed);
    let tree = simulate::random_tree(design.taxa, &mut rng);
    let truth = simulate::path_lengths(&tree);
    let draw = |index: usize| {
        let kept: Vec<usize> = (0..design.taxa).filter(|_| !rng.random_bool(design.deletion)).collect();
        let (names, mut values) =
            simulate::delete_at_random(truth.select(&kept), design.holes, &mut rng).into_parts();
        for value in &mut values {
            *value *= (index + 1) as f32 * (1.0 + design.noise * (rng.random::<f32>() - 0.5));
        }
        let data = GeneData::Matrix(DistanceMatrix::from_packed(names, values));
        Gene { weight: Some(rng.random_range(200.0..2000.0)), ..gene(format!("g{index}"), data) }
    };
    let genes = (0..design.genes).map(draw).collect();
    (tree, genes)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1e-3), "{found} is not {expected}");
}
