//! Rewrites the simulated examples in `data/`: `cargo run --example make_data`.

use std::fs;
use std::path::Path;

use rand::RngExt;
use starjoin::DistanceMatrix;
use starjoin::internals::context::Context;
use starjoin::internals::io::{MatrixFormat, save_matrix};
use starjoin::internals::join::{JoinOptions, join};
use starjoin::internals::simulate;

const TAXA: usize = 24;
const GENES: usize = 6;

fn fasta(names: &[String], sequences: &[Vec<u8>]) -> String {
    let record =
        |(name, letters): (&String, &Vec<u8>)| format!(">{name}\n{}\n", String::from_utf8_lossy(letters));
    names.iter().zip(sequences).map(record).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
    let (mut rng, names) = (simulate::rng(2008), simulate::taxon_names(TAXA));
    let tree = simulate::random_tree(TAXA, &mut rng);
    fs::create_dir_all(data.join("genes"))?;
    fs::write(data.join("incomplete.true.nwk"), tree.to_newick() + "\n")?;

    let mut sequences = simulate::evolve(&tree, 1000, &mut rng);
    let matrix = simulate::delete_at_random(simulate::sequence_distances(&sequences), 0.2, &mut rng);
    save_matrix(&matrix, MatrixFormat::Phylip, &data.join("incomplete.phy"), &Context::default())?;
    sequences[TAXA / 2..].iter_mut().for_each(|sequence| simulate::cut_to_fragment(sequence, &mut rng));
    fs::write(data.join("fragments.fasta"), fasta(&names, &sequences))?;

    let mut gene_trees = String::new();
    for gene in 1..=GENES {
        let sequences = simulate::evolve(&tree, rng.random_range(200..500), &mut rng);
        let sampled = names.iter().cloned().zip(sequences).filter(|_| rng.random_bool(0.55));
        let (names, sequences): (Vec<String>, Vec<Vec<u8>>) = sampled.unzip();
        fs::write(data.join(format!("genes/gene{gene}.fasta")), fasta(&names, &sequences))?;
        let distances = simulate::sequence_distances(&sequences).lower_triangle().to_vec();
        let matrix = DistanceMatrix::from_lower_triangle(names, distances)?;
        gene_trees +=
            &(join(matrix, None, &JoinOptions::default(), &Context::default())?.tree.to_newick() + "\n");
    }
    Ok(fs::write(data.join("gene-trees.nwk"), gene_trees)?)
}
