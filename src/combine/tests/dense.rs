//! SDM against its definition, solved as one dense system.

use super::*;
use crate::matrix::pairs;

/// Gaussian elimination on rows that end with the right-hand side. Free unknowns are 0.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    let mut pivots = Vec::new();
    for column in 0..size {
        let next = pivots.len();
        let best =
            (next..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs())).unwrap();
        if rows[best][column].abs() > 1e-9 {
            rows.swap(next, best);
            let pivot: Vec<f64> = rows[next].iter().map(|value| value / rows[next][column]).collect();
            for row in &mut rows {
                let factor = row[column];
                row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
            }
            rows[next] = pivot;
            pivots.push(column);
        }
    }
    let mut solution = vec![0.0; size];
    pivots.into_iter().zip(rows).for_each(|(column, row)| solution[column] = row[size]);
    solution
}

/// The unknowns are the k scales, then k offsets for each taxon, then the Lagrange multipliers.
fn dense_sdm(genes: &[Gene], names: &[String], with_offsets: bool) -> Vec<f64> {
    let k = genes.len();
    let offset = |taxon: usize, gene: usize| k + taxon * k + gene;
    let unknowns = k + names.len() * k;
    let holds = |gene: usize, taxon: usize| matrix_of(&genes[gene]).names().contains(&names[taxon]);
    let mut constraints = vec![((0..k).collect::<Vec<_>>(), k as f64)];
    constraints.extend((0..names.len()).map(|i| ((0..k).map(|p| offset(i, p)).collect(), 0.0)));
    constraints.extend((0..k).map(|p| ((0..names.len()).map(|i| offset(i, p)).collect(), 0.0)));
    for (i, p) in (0..names.len()).flat_map(|i| (0..k).map(move |p| (i, p))) {
        if !(with_offsets && holds(p, i)) {
            constraints.push((vec![offset(i, p)], 0.0));
        }
    }
    let size = unknowns + constraints.len();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (index, (terms, sum)) in constraints.into_iter().enumerate() {
        rows[unknowns + index][size] = sum;
        for term in terms {
            (rows[unknowns + index][term], rows[term][unknowns + index]) = (1.0, 1.0);
        }
    }
    for (i, j) in pairs(names.len()) {
        let deformed = |p: usize| {
            let distance = between(matrix_of(&genes[p]), &names[i], &names[j])?;
            Some((
                genes[p].weight.unwrap() / 1000.0,
                [(p, distance), (offset(i, p), 1.0), (offset(j, p), 1.0)],
            ))
        };
        let known: Vec<_> = (0..k).filter_map(deformed).collect();
        let total: f64 = known.iter().map(|gene| gene.0).sum();
        for (weight, terms) in &known {
            let mut misfit = terms.to_vec();
            misfit.extend(
                known.iter().flat_map(|(other, terms)| terms.map(|(at, by)| (at, -by * other / total))),
            );
            for (a, b) in misfit.iter().flat_map(|a| misfit.iter().map(move |b| (a, b))) {
                rows[a.0][b.0] += weight * a.1 * b.1;
            }
        }
    }
    eliminate(rows)
}

fn assert_matches_dense(genes: &[Gene], method: Combine, scales_only: bool) {
    let (combined, warnings) = run(genes, method);
    assert_eq!(warnings, "");
    let (matrix, k) = (&combined.estimate.matrix, genes.len());
    let names = matrix.names();
    let solution = match method {
        Combine::Mean => [vec![1.0; k], vec![0.0; k * names.len()]].concat(),
        _ => dense_sdm(genes, names, method == Combine::Sdm),
    };
    if method != Combine::Mean {
        combined
            .genes
            .iter()
            .zip(&solution)
            .for_each(|(gene, scale)| assert_close(gene.rate.unwrap(), 1.0 / scale, 1e-7));
    }
    for (i, j) in pairs(names.len()).filter(|_| !scales_only) {
        let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for (p, gene) in genes.iter().enumerate() {
            if let Some(distance) = between(matrix_of(gene), &names[i], &names[j]) {
                let (weight, scaled) = (gene.weight.unwrap(), solution[p] * distance);
                total += weight;
                sum += weight * (scaled + solution[k + i * k + p] + solution[k + j * k + p]);
                squares += weight * scaled * scaled;
            }
        }
        assert_eq!(matrix.get(i, j).is_some(), total > 0.0);
        if total > 0.0 {
            assert_close(matrix.value(i, j).into(), (sum / total).max(0.0), 1e-6);
            let variance = f64::from(combined.estimate.variances.as_ref().unwrap().value(i, j));
            assert_close(variance * total * total, squares, 1e-6);
        }
    }
}

#[test]
fn unequal_weights_and_holes_match_a_dense_solve() {
    for (seed, holes) in (1..=6).zip([0.0, 0.15].into_iter().cycle()) {
        let (_, genes) = matrix_genes(Design { holes, ..SMALL }, seed);
        for method in [Combine::Sdm, Combine::Scale, Combine::Mean] {
            assert_matches_dense(&genes, method, false);
        }
    }
}

/// Two new taxa that are in two genes, but in no shared pair, can trade offsets freely.
#[test]
fn a_singular_system_gives_the_scales_of_a_dense_solve() {
    let (_, mut genes) = matrix_genes(Design { deletion: 0.0, genes: 2, ..SMALL }, 1);
    for (index, gene) in genes.iter_mut().enumerate() {
        let old = matrix_of(gene).clone();
        let names = [old.names(), &["x".to_owned(), "y".to_owned()]].concat();
        gene.data = GeneData::Matrix(DistanceMatrix::from_fn(names, |i, j| match old.get(i, j) {
            Some(distance) => distance,
            None if j == index => 1.0,
            None => f32::NAN,
        }));
    }
    assert_matches_dense(&genes, Combine::Sdm, true);
    assert!(between(&run(&genes, Combine::Sdm).0.estimate.matrix, "x", "t0").unwrap() < 3.0);
}
