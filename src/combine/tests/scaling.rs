//! Rates, and genes that are hard to scale.

use super::*;
use crate::alignment::Alignment;
use crate::join::{JoinMethod, JoinOptions, join};
use crate::matrix::pairs;
use crate::tree::robinson_foulds;

const SCALING: [Combine; 3] = [Combine::Sdm, Combine::Scale, Combine::Weighted];

/// A pair is known, with a finite variance, exactly where some gene knows it.
fn assert_sound(genes: &[Gene], combined: &Combined) {
    let (matrix, variances) = (&combined.estimate.matrix, combined.estimate.variances.as_ref().unwrap());
    let names = matrix.names();
    for (i, j) in pairs(names.len()) {
        let is_known = genes.iter().any(|gene| between(matrix_of(gene), &names[i], &names[j]).is_some());
        for value in [matrix.value(i, j), variances.value(i, j)] {
            assert_eq!((0.0..f32::MAX).contains(&value), is_known, "{value} from {:?}", combined.method);
        }
    }
    assert!(combined.genes.iter().flat_map(|gene| gene.rate).all(|rate| rate.is_finite() && rate > 0.0));
}

#[test]
fn exact_genes_give_their_rates_and_the_true_distances() {
    let (tree, genes) = matrix_genes(Design { taxa: 30, deletion: 0.4, noise: 0.0, ..SMALL }, 1);
    let truth = simulate::path_lengths(&tree);
    for method in SCALING {
        let combined = run(&genes, method).0;
        let unit = combined.genes[0].rate.unwrap();
        (1..)
            .zip(&combined.genes)
            .for_each(|(rate, gene)| assert_close(gene.rate.unwrap() / unit, rate.into(), 1e-3));
        let (matrix, names) = (&combined.estimate.matrix, combined.estimate.matrix.names());
        for (i, j) in pairs(names.len()) {
            if let Some(distance) = matrix.get(i, j) {
                assert_close(
                    f64::from(distance) * unit,
                    between(&truth, &names[i], &names[j]).unwrap(),
                    1e-3,
                );
            }
        }
    }
}

#[test]
fn a_gene_that_shares_no_pair_is_named_and_left_as_it_is() {
    let genes = [
        matrix_gene("slow", "abcd", &[1.0, 2.0, 2.0, 3.0, 3.0, 2.0]),
        matrix_gene("fast", "abcd", &[2.1, 4.0, 4.2, 6.0, 5.9, 4.0]),
        matrix_gene("aloof", "dxy", &[5.0, 6.0, 7.0]),
    ];
    for method in SCALING {
        let (combined, warnings) = run(&genes, method);
        assert!(warnings.starts_with("gene 'aloof': too few taxa"), "{warnings}");
        assert_eq!(combined.genes[2].rate, None);
        assert_eq!(between(&combined.estimate.matrix, "x", "y"), Some(7.0));
        assert_close(combined.genes[1].rate.unwrap() / combined.genes[0].rate.unwrap(), 2.0, 0.1);
    }
}

#[test]
fn sets_of_genes_that_share_no_pair_are_scaled_apart() {
    let values = [1.0, 2.0, 2.0, 3.0, 3.0, 2.0];
    let genes = [("p", "abcd", 1.0), ("q", "abcd", 3.0), ("r", "defg", 1.0), ("s", "defg", 2.0)]
        .map(|(name, taxa, rate)| matrix_gene(name, taxa, &values.map(|value| value * rate)));
    for method in SCALING {
        let (combined, warnings) = run(&genes, method);
        assert!(warnings.starts_with("genes 'r', 's': no pair"), "{warnings}");
        let rate = |gene: usize| combined.genes[gene].rate.unwrap();
        assert_close(rate(1) / rate(0), 3.0, 1e-3);
        assert_close(rate(3) / rate(2), 2.0, 1e-3);
    }
}

/// Offsets can cancel the distances of a star, so least squares gives it all the scale for nothing.
#[test]
fn collapsed_scales_are_named_and_held() {
    let genes = [
        matrix_gene("ab|cd", "abcde", &[1.0, 4.0, 4.0, 4.0, 4.0, 1.0, 3.0, 3.0, 3.0, 3.0]),
        matrix_gene("ac|bd", "abcde", &[4.0, 1.0, 4.0, 4.0, 1.0, 4.0, 3.0, 3.0, 3.0, 3.0]),
        matrix_gene("star", "abxyz", &[1e-3, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0]),
    ];
    let (combined, warnings) = run(&genes, Combine::Sdm);
    assert!(warnings.contains("gene 'star': fewer than 4 taxa"), "{warnings}");
    assert_sound(&genes, &combined);

    let mut collapses = 0;
    for seed in 0..40 {
        let (_, genes) =
            matrix_genes(Design { taxa: 24, genes: 6, deletion: 0.72, noise: 0.6, holes: 0.0 }, seed);
        let (combined, warnings) = run(&genes, Combine::Sdm);
        collapses +=
            usize::from(warnings.lines().any(|line| line.contains("collapsed") && line.contains("'g")));
        let rates: Vec<f64> = combined.genes.iter().flat_map(|gene| gene.rate).collect();
        assert!(rates.iter().all(|&rate| rate > 0.0 && rate < 200.0), "seed {seed}: {rates:?}");
    }
    assert!(collapses > 0);
}

#[test]
fn sparse_and_degenerate_genes_never_give_a_nan() {
    for seed in 0..60 {
        let design = Design { taxa: 12, genes: 1 + seed as usize % 7, deletion: 0.6, holes: 0.3, noise: 1.9 };
        let (_, mut genes) = matrix_genes(design, seed);
        genes.push(matrix_gene("single", "a", &[]));
        genes.push(matrix_gene("blank", "ab", &[f32::NAN]));
        let factor = [0.0, 1e-12, 1e12][seed as usize % 3];
        let first = matrix_of(&genes[0]).clone();
        let scaled = DistanceMatrix::from_fn(first.names().to_vec(), |i, j| factor * first.value(i, j));
        genes.push(gene("other unit", GeneData::Matrix(scaled)));
        for method in ON_DISTANCES {
            assert_sound(&genes, &run(&genes, method).0);
        }
    }
}

#[test]
fn one_gene_is_returned_unchanged() {
    for values in [[1.0, 2.0, 2.5], [0.0; 3]] {
        let genes = [matrix_gene("only", "abc", &values)];
        for method in ON_DISTANCES {
            let (combined, warnings) = run(&genes, method);
            assert_eq!((&combined.estimate.matrix, &*warnings), (matrix_of(&genes[0]), ""));
        }
    }
}

#[test]
fn weighted_beats_scale_where_genes_differ_in_rate_and_overlap_little() {
    let mut errors = [0.0; 2];
    for seed in 0..30 {
        let mut rng = simulate::rng(seed);
        let tree = simulate::random_tree(32, &mut rng);
        let draw = |index: usize| {
            let mut own = tree.clone();
            for (node, old) in tree.nodes().iter().enumerate() {
                own.set_length(node, old.length.map(|length| length * [0.05, 0.5][index % 2]));
            }
            let whole =
                Alignment::from_rows(simulate::taxon_names(32), &simulate::evolve(&own, 400, &mut rng));
            let kept: Vec<usize> = (0..32).filter(|_| rng.random_bool(0.6)).collect();
            gene(index, GeneData::Alignment(whole.unwrap().select(&kept)))
        };
        let genes: Vec<Gene> = (0..8).map(draw).collect();
        for (error, method) in errors.iter_mut().zip([Combine::Scale, Combine::Auto]) {
            let estimate = run(&genes, method).0.estimate;
            let mvr = JoinOptions { method: JoinMethod::Mvr, ..JoinOptions::default() };
            let built =
                join(estimate.matrix, estimate.variances.as_ref(), &mvr, &Context::default()).unwrap();
            *error += robinson_foulds(&tree, &built.tree);
        }
    }
    assert!(errors[1] < 0.85 * errors[0], "{errors:?}");
}
