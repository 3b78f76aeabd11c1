//! One gene as the user gave it, and bootstrap replicates of a set of them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::alignment::Alignment;
use crate::matrix::DistanceMatrix;
use crate::tree::Tree;

#[derive(Clone, Debug)]
pub enum GeneData {
    Alignment(Alignment),
    Matrix(DistanceMatrix),
    Tree(Tree),
}

#[derive(Clone, Debug)]
pub struct Gene {
    pub name: String,
    /// `None` is the number of sites for an alignment, and 1 for the rest. A gene of weight 0 is a
    /// reserve: it is used only if the others leave its taxa unconnected.
    pub weight: Option<f64>,
    pub data: GeneData,
}

impl Gene {
    pub(crate) fn effective_weight(&self) -> f64 {
        self.weight.unwrap_or(match &self.data {
            GeneData::Alignment(alignment) => alignment.sites().max(1) as f64,
            _ => 1.0,
        })
    }

    pub fn is_alignment(&self) -> bool {
        matches!(self.data, GeneData::Alignment(_))
    }

    pub(crate) fn is_matrix(&self) -> bool {
        matches!(self.data, GeneData::Matrix(_))
    }

    pub fn alignment(&self) -> Option<&Alignment> {
        if let GeneData::Alignment(alignment) = &self.data { Some(alignment) } else { None }
    }

    /// Some rows of an alignment.
    pub fn with_rows(&self, rows: &[usize]) -> Option<Self> {
        let data = GeneData::Alignment(self.alignment()?.select(rows));
        Some(Self { name: self.name.clone(), weight: self.weight, data })
    }

    pub fn tree(&self) -> Option<&Tree> {
        if let GeneData::Tree(tree) = &self.data { Some(tree) } else { None }
    }

    /// The name of each row or leaf, absent sequences included.
    pub(super) fn labels(&self) -> Vec<&str> {
        match &self.data {
            GeneData::Alignment(alignment) => alignment.names().iter().map(String::as_str).collect(),
            GeneData::Matrix(matrix) => matrix.names().iter().map(String::as_str).collect(),
            GeneData::Tree(tree) => tree.leaf_names(),
        }
    }

    pub(super) fn has_data_for(&self, row: usize) -> bool {
        !matches!(&self.data, GeneData::Alignment(alignment) if alignment.residues(row) == 0)
    }

    pub(super) fn has_distances(&self) -> bool {
        self.tree().is_none_or(|tree| tree.nodes()[1..].iter().all(|node| node.length.is_some()))
    }
}

/// A bootstrap replicate: blocks of sites are drawn within each alignment, and matrices and trees are drawn whole.
///
/// A gene drawn twice has twice the weight, and is not there twice, since two copies would pass for
/// genes that agree. One that is not drawn becomes a reserve, so that every replicate has every taxon.
pub fn resample(genes: &[Gene], block_size: usize, rng: &mut ChaCha8Rng) -> Vec<Gene> {
    let whole: Vec<usize> = (0..genes.len()).filter(|&gene| !genes[gene].is_alignment()).collect();
    let mut draws = vec![0.0; genes.len()];
    for _ in &whole {
        draws[whole[rng.random_range(0..whole.len() as u32) as usize]] += 1.0;
    }
    let redraw = |(gene, draws): (&Gene, f64)| match &gene.data {
        GeneData::Alignment(alignment) => Gene {
            name: gene.name.clone(),
            weight: gene.weight,
            data: GeneData::Alignment(alignment.resample_blocks(block_size, rng)),
        },
        _ => Gene { weight: Some(gene.effective_weight() * draws), ..gene.clone() },
    };
    genes.iter().zip(draws).map(redraw).collect()
}
