//! The kernels, the cached messages and the pieces, against [`naive`].

mod naive;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::focus::{Focus, Tip};
use super::patterns::GAP;
use super::pieces::{Hindrance, PIECE_LEAVES, Piece, Pieces};
use super::shard::Row;
use super::*;
use crate::alignment::Alphabet;
use crate::simd::SimdLevel;
use crate::simulate;
use crate::threads::thread_pool;

/// A DNA and a protein locus, with fragments and absent taxa, and random rates.
struct Case {
    topology: Topology,
    data: Vec<Patterns>,
    models: Vec<Model>,
    rates: SiteRates,
}

impl Case {
    /// The sequences evolve on the tree, so it is nearly the best, unless it is `scrambled`.
    fn new(taxa: usize, [bases, amino_acids]: [usize; 2], scrambled: bool) -> Self {
        let (mut rng, names) = (simulate::rng(taxa as u64), simulate::taxon_names(taxa));
        let tree = simulate::random_tree(taxa, &mut rng);
        let start = if scrambled { simulate::random_tree(taxa, &mut rng) } else { tree.clone() };
        let topology = Topology::new(&start, &names).unwrap();
        let locus = |(alphabet, sites): (Alphabet, usize)| {
            let mut rows = simulate::evolve(&tree, sites, &mut rng);
            for row in &mut rows {
                if alphabet == Alphabet::Protein {
                    let shift =
                        |(site, base): (usize, &u8)| alphabet.residues()[(site + usize::from(*base)) % 20];
                    *row = row.iter().enumerate().map(shift).collect();
                }
                match rng.random_range(0..4) {
                    0 => simulate::cut_to_fragment(row, &mut rng),
                    1 => row.fill(b'-'),
                    _ => {}
                }
            }
            let alignment = Alignment::from_rows_in(alphabet, names.clone(), &rows).unwrap();
            let locus = Locus { alignment: &alignment, rows: &Vec::from_iter(0..taxa) };
            let patterns = Patterns::new(&locus, topology.rows(), taxa);
            assert_same_columns(
                &patterns,
                &topology.rows().iter().map(|&row| &rows[row][..]).collect::<Vec<_>>(),
            );
            patterns
        };
        let data = Vec::from([(Alphabet::Dna, bases), (Alphabet::Protein, amino_acids)].map(locus));
        let mut rates = SiteRates::equal(&data);
        rates.rates = Row(std::array::from_fn(|lane| 0.3 + lane as f32 / 8.0));
        rates
            .categories
            .iter_mut()
            .flatten()
            .for_each(|category| *category = rng.random_range(0..RATES as u8));
        let models = data.iter().map(|patterns| Model::new(patterns, ProteinModel::Wag)).collect();
        Self { topology, data, models, rates }
    }

    fn sites(&self) -> Sites {
        Sites::new(&self.data, self.models.clone(), &self.rates, SimdLevel::best())
    }

    fn focus<'a>(&self, sites: &'a Sites) -> Focus<'a> {
        Focus::new(sites, self.topology.clone(), (0..self.topology.leaves()).map(Tip::Sequence).collect())
    }

    fn naive(&self, topology: &Topology) -> f64 {
        let mut sum = 0.0;
        for ((patterns, model), categories) in self.data.iter().zip(&self.models).zip(&self.rates.categories)
        {
            let gtr = model.gtr().map(|gtr| gtr.matrix());
            for (pattern, (&weight, &category)) in patterns.weights.iter().zip(categories).enumerate() {
                let (letters, rate) =
                    (letters(patterns, pattern), self.rates.rates.0[usize::from(category)].into());
                let log = match &gtr {
                    Some(gtr) => naive::column(topology, &letters, patterns.alphabet, gtr, rate),
                    None => {
                        naive::column(topology, &letters, patterns.alphabet, ProteinModel::Wag.matrix(), rate)
                    }
                };
                sum += f64::from(weight) * log;
            }
        }
        sum
    }
}

fn letters(patterns: &Patterns, pattern: usize) -> Vec<u8> {
    let code = |codes: &Vec<u8>| codes.get(pattern).copied().filter(|&code| code != GAP);
    let letter = |code: u8| patterns.alphabet.residues()[usize::from(code)];
    patterns.codes.iter().map(|codes| code(codes).map_or(b'-', letter)).collect()
}

fn assert_same_columns(patterns: &Patterns, rows: &[&[u8]]) {
    let mut expected = FxHashMap::<Vec<u8>, u32>::default();
    (0..rows[0].len())
        .for_each(|site| *expected.entry(rows.iter().map(|row| row[site]).collect()).or_default() += 1);
    expected.remove(&vec![b'-'; rows.len()]);
    let found =
        patterns.weights.iter().enumerate().map(|(pattern, &weight)| (letters(patterns, pattern), weight));
    assert_eq!(found.collect::<FxHashMap<_, _>>(), expected);
    assert_eq!(patterns.weights.len(), expected.len());
}

fn pruned(sites: &Sites, topology: &Topology) -> f64 {
    Pruning::new(sites, topology).log_likelihood(&Context::default()).unwrap()
}

#[test]
fn the_log_likelihood_is_the_naive_one_at_every_level() {
    let mut case = Case::new(40, [1500, 20], true);
    for extremes in [false, true] {
        for (index, [a, b]) in case.topology.descent().into_iter().enumerate().filter(|_| extremes).step_by(3)
        {
            case.topology.set_length(a, b, [1e-6, sites::LONGEST][index % 2]);
        }
        let at_level =
            |level| pruned(&Sites::new(&case.data, case.models.clone(), &case.rates, level), &case.topology);
        let (found, expected) = (at_level(SimdLevel::SCALAR), case.naive(&case.topology));
        assert!((found / expected - 1.0).abs() < 1e-6, "{found}, not {expected}");
        assert!(SimdLevel::supported().into_iter().all(|level| at_level(level) == found));
    }
}

#[test]
fn a_fitted_length_is_the_most_likely_from_any_start() {
    let case = Case::new(8, [300, 20], false);
    let sites = case.sites();
    for ([a, b], start) in case.topology.descent().into_iter().zip([SHORTEST, 1e-3, 1.0].into_iter().cycle())
    {
        let mut focus = case.focus(&sites);
        focus.set_length(a, b, start);
        focus.fit_branch(a, b);
        let (fitted, best) = (focus.topology.length(a, b), case.naive(&focus.topology));
        for other in [SHORTEST, 0.8 * fitted, 1.2 * fitted + 1e-3, 1.0] {
            focus.set_length(a, b, other);
            assert!(case.naive(&focus.topology) < best + 0.05, "{other} beats {fitted}, from {start}");
        }
    }
}

#[test]
fn every_move_raises_the_likelihood_and_leaves_the_messages_right() {
    let case = Case::new(40, [400, 40], true);
    let sites = case.sites();
    let (mut focus, mut rng) = (case.focus(&sites), simulate::rng(1));
    let (mut before, mut moves) = (pruned(&sites, &focus.topology), [0; 2]);
    for step in 0..240 {
        let branches: Vec<[usize; 2]> = focus.topology.inner_branches().collect();
        let branch @ [_, joint] = branches[rng.random_range(0..branches.len())];
        let mut fresh = case.focus(&sites);
        fresh.topology = focus.topology.clone();
        assert!(
            (focus.share_of_pairings(branch) - fresh.share_of_pairings(branch)).abs() < 1e-3,
            "step {step}"
        );

        let subtree = focus.topology.neighbours(joint)[rng.random_range(0..3)];
        let moved = if step % 2 == 0 {
            focus.interchange(branch)
        } else {
            !focus.regraft(subtree, joint, walk::Reach::NEAR).path.is_empty()
        };
        moves[step % 2] += usize::from(moved);
        let after = pruned(&sites, &focus.topology);
        assert!(after > before - 0.1, "step {step} went from {before} to {after}");
        before = after;
    }
    assert!(moves.iter().all(|&moves| moves > 10), "{moves:?}");
}

#[test]
fn a_support_is_the_share_of_three_likelihoods_with_their_best_lengths() {
    let case = Case::new(12, [60, 6], false);
    let (sites, mut doubtful) = (case.sites(), 0);
    for branch @ [near, far] in case.topology.inner_branches() {
        let (ours, theirs) = (case.topology.beyond(far, near), case.topology.beyond(near, far));
        let logs = [None, Some(theirs[0]), Some(theirs[1])].map(|partner| {
            let mut focus = case.focus(&sites);
            partner.inspect(|&partner| focus.topology.swap([near, ours[0]], [far, partner]));
            for end in [near, far].repeat(5) {
                focus
                    .topology
                    .neighbours(end)
                    .to_vec()
                    .into_iter()
                    .for_each(|other| focus.fit_branch(end, other));
            }
            case.naive(&focus.topology)
        });
        let expected = 1.0 / logs.iter().map(|log| (log - logs[0]).exp()).sum::<f64>();
        let found = case.focus(&sites).share_of_pairings(branch);
        assert!((found - expected).abs() < 0.1, "{found}, not {expected}");
        doubtful += usize::from(expected < 0.9);
    }
    assert!(doubtful > 0);
}

#[test]
fn wrong_rates_of_substitution_are_put_right() {
    let (mut case, ctx) = (Case::new(30, [3000, 10], false), Context::default());
    case.rates = SiteRates::equal(&case.data);
    case.models[0] =
        Model::dna(Gtr { exchangeabilities: [3.0, 1.0, 0.5, 1.0, 0.5, 2.0], frequencies: [0.25; 4] });
    let mut sites = case.sites();
    (0..3).for_each(|_| improve_gtr(&mut sites, &case.topology, &ctx).unwrap());
    // The sequences evolved with all six the same.
    let found = sites.models[0].gtr().unwrap().exchangeabilities;
    assert!(found.iter().all(|rate| (rate / found[0] - 1.0).abs() < 0.2), "{found:?}");
}

#[test]
fn a_piece_sees_the_rest_of_the_tree() {
    let (case, ctx) = (Case::new(4 * PIECE_LEAVES, [100, 10], false), Context::default());
    let sites = case.sites();
    let pieces = Pieces::new(&sites, &case.topology, PIECE_LEAVES, |_| Hindrance::None, 2, &ctx).unwrap();
    assert!(pieces.pieces.len() > 2);
    let (joined, names) = (pieces.join(), simulate::taxon_names(case.topology.leaves()));
    let edge = |ends @ [a, b]: [usize; 2]| Edge { ends, length: case.topology.length(a, b) };
    assert_eq!(
        joined.to_tree(&names),
        Tree::from_edges(&names, &case.topology.branches().map(edge).collect::<Vec<_>>())
    );

    let refitted = |focus: &mut Focus, [a, b]: [usize; 2]| {
        let old = focus.topology.length(a, b);
        focus.fit_branch(a, b);
        let new = focus.topology.length(a, b);
        focus.set_length(a, b, old);
        new
    };
    let of_piece = |piece: &Piece, mut focus: Focus| {
        let length = |branch: [usize; 2]| (branch.map(|end| piece.nodes[end]), refitted(&mut focus, branch));
        Ok(piece.topology.descent().into_iter().map(length).collect::<Vec<_>>())
    };
    let mut whole = case.focus(&sites);
    for (branch, found) in pieces.each(&Vec::from_iter(0..pieces.pieces.len()), of_piece).unwrap().concat() {
        let expected = refitted(&mut whole, branch);
        assert!((found - expected).abs() < 1e-4 + 0.01 * expected, "{branch:?}: {found}, not {expected}");
    }
    let supports = supports(&Rounds { sites: &sites, workers: 2, ctx: &ctx }, &case.topology).unwrap();
    assert!(case.topology.inner_branches().all(|branch| (0.0..=1.0).contains(&supports[&branch])));
}

#[test]
fn threads_that_share_the_shards_change_no_bit() {
    let case = Case::new(16, [6000, 20], true);
    let [alone, shared] = [false, true].map(|on_threads| {
        let sites = Sites { on_threads, ..case.sites() };
        assert!(sites.shards.len() > 3);
        let (mut focus, allowed) = (case.focus(&sites), Pending { interchange: true, regraft: true });
        let search = || climb::climb(&mut focus, vec![allowed; case.topology.nodes()], allowed, &|| Ok(()));
        assert!(thread_pool(Some(3)).unwrap().install(search).unwrap().0 > 0);
        focus.topology.to_tree(&simulate::taxon_names(16))
    });
    assert_eq!(alone, shared);
}
