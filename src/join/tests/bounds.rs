//! Each bound and each kept value against a plain recount, at every step of a build.

use super::options;
use crate::context::Context;
use crate::join::quartets::{QuartetCount, Quartets, cells};
use crate::join::scan::tests::Checked;
use crate::join::scan::{DenseScan, PairScan, PrunedScan};
use crate::join::{Candidate, JoinMethod, Joiner, MISSING, Nodes, Scan, SharedSum};
use crate::matrix::components;
use crate::simd::SimdLevel;
use crate::simulate::{self, Shape};

const TOLERANCE: i32 = 40;

fn distance(nodes: &Nodes, i: usize, j: usize) -> Option<i64> {
    if i == j { Some(0) } else { Some(nodes.row(i)[j]).filter(|&value| value != MISSING).map(i64::from) }
}

fn slots(nodes: &Nodes) -> impl Iterator<Item = usize> + Clone + '_ {
    nodes.live().iter().map(|&slot| slot as usize)
}

/// Every pair that has a Q*, with its slots, best first.
fn all_candidates(nodes: &Nodes) -> Vec<(Candidate, [usize; 2], SharedSum)> {
    let mut found = Vec::new();
    for (x, y) in slots(nodes).flat_map(|x| slots(nodes).filter(move |&y| y < x).map(move |y| (x, y))) {
        let both = slots(nodes)
            .filter(|&i| i != x && i != y)
            .filter_map(|i| Some(distance(nodes, x, i)? + distance(nodes, y, i)?));
        let shared = both.fold(SharedSum::default(), |total, sum| SharedSum {
            sum: total.sum + sum,
            count: total.count + 1,
        });
        if shared.count > 0 && nodes.row(x)[y] != MISSING {
            found.push((
                Candidate::new([nodes.names()[x], nodes.names()[y]], nodes.row(x)[y], shared),
                [x, y],
                shared,
            ));
        }
    }
    found.sort_by_key(|pair| std::cmp::Reverse(pair.0));
    found
}

fn terms(nodes: &Nodes, [x, y]: [usize; 2]) -> Vec<i64> {
    let cells = slots(nodes).flat_map(|i| slots(nodes).map(move |j| (i, j)));
    let term = |(i, j)| {
        Some(
            distance(nodes, x, i)? + distance(nodes, y, j)? - distance(nodes, x, y)? - distance(nodes, i, j)?,
        )
    };
    cells.filter(|&(i, j)| i != j && (i, j) != (x, y) && (i, j) != (y, x)).filter_map(term).collect()
}

#[test]
fn bounds_hold_and_kept_values_are_exact_at_every_step() {
    let (mut checked, mut spared_counts) = (Checked::default(), 0);
    for (seed, shape) in Shape::ALL.into_iter().cycle().take(20).enumerate() {
        let mut ctx = Context::default();
        ctx.simd = SimdLevel::supported().into_iter().cycle().nth(seed).unwrap();
        let options = options([JoinMethod::Bionj, JoinMethod::Mvr][seed % 2], Scan::Pruned);
        let matrix =
            simulate::shaped(shape, 70 + seed, [0.02, 0.6, 0.15, 0.4][(seed + seed / 10) % 4], seed as u64);
        let matrix = matrix.select(&components(&matrix)[0]);
        let mut joiner = Joiner::new(matrix, None, &options, &ctx).unwrap();
        let (mut dense, mut pruned) =
            (DenseScan::new(joiner.nodes(), &ctx).unwrap(), PrunedScan::new(&joiner, &options, u64::MAX / 2));
        let (mut quartets, mut joined) = (Quartets::new(TOLERANCE), false);
        quartets.smallest_peaked = if seed < 14 { 0 } else { usize::MAX };
        while !joiner.is_done() && !joiner.nodes().is_complete() {
            let nodes = joiner.nodes();
            let all = all_candidates(nodes);
            let best: Vec<Candidate> = all.iter().take(15).map(|pair| pair.0).collect();
            assert_eq!(dense.shortlist(&joiner, joined).unwrap().best_first(), best, "{shape:?}");
            assert_eq!(pruned.shortlist(&joiner, joined).unwrap().best_first(), best, "{shape:?}");

            for (rank, &(_, pair, recount)) in all.iter().enumerate() {
                pruned.assert_bounds(nodes, (pair, recount), rank % 16 == 0, &mut checked);
            }
            for &(candidate, pair, _) in all.iter().take(4).chain(all.last()) {
                let terms = terms(nodes, pair);
                let against = terms.iter().filter(|&&term| term < -i64::from(TOLERANCE)).count() as i64;
                assert_eq!(
                    quartets.count(nodes, candidate.names),
                    QuartetCount { cells: terms.len() as i64, against },
                    "{shape:?}"
                );
                assert!(!cells::surely_reach(nodes, pair, terms.len() as i64 + 1), "{shape:?}");
                spared_counts += usize::from(cells::surely_reach(nodes, pair, terms.len() as i64 * 3 / 4));
                assert_eq!(
                    cells::sum_of_terms(nodes, pair),
                    i128::from(terms.iter().sum::<i64>()),
                    "{shape:?}"
                );
            }

            if let Some(order) = joiner.compact() {
                dense.rearrange(joiner.nodes(), &order);
                pruned.rearrange(joiner.nodes(), &order);
                quartets.forget_slots();
            }
            joiner.advance(&best);
            quartets.update(joiner.nodes(), joiner.last_join());
            joined = true;
        }
    }
    assert!(checked.by_rows.min(checked.by_floors).min(checked.by_strips) > 5000, "{checked:?}");
    assert!(spared_counts > 1000, "{spared_counts}");
}

#[test]
fn peaks_of_several_bands_hide_no_cell_at_any_step() {
    let matrix = simulate::shaped(Shape::Supermatrix, 560, 0.0, 3);
    let options = options(JoinMethod::Bionj, Scan::Pruned);
    let mut joiner = Joiner::new(matrix, None, &options, &Context::default()).unwrap();
    let (mut scan, mut joined) = (PrunedScan::new(&joiner, &options, u64::MAX / 2), false);
    let mut counters = [0, usize::MAX].map(|smallest_peaked| {
        let mut quartets = Quartets::new(TOLERANCE);
        quartets.smallest_peaked = smallest_peaked;
        quartets
    });
    while joiner.nodes().count() > 200 {
        let best = scan.shortlist(&joiner, joined).unwrap().best_first();
        for candidate in &best {
            let [pruned, plain] = counters.each_mut().map(|each| each.count(joiner.nodes(), candidate.names));
            assert_eq!(pruned, plain);
        }
        if let Some(order) = joiner.compact() {
            scan.rearrange(joiner.nodes(), &order);
            counters.iter_mut().for_each(Quartets::forget_slots);
        }
        joiner.advance(&best);
        counters.iter_mut().for_each(|each| each.update(joiner.nodes(), joiner.last_join()));
        joined = true;
    }
}
