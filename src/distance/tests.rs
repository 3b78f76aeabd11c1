use std::sync::Arc;

use rand::RngExt;

use super::*;
use crate::alignment::{Alignment, Alphabet};
use crate::context::Context;
use crate::error::ErrorKind;
use crate::genotypes::{Coding, Column, DOSAGE_BITS, NO_CALL, Packer};
use crate::matrix::Estimate;
use crate::simd::SimdLevel;
use crate::simulate;

const DNA_MODELS: [Model; 7] =
    [Model::P, Model::Count, Model::Jc69, Model::K2p, Model::F84, Model::Tn93, Model::Logdet];

/// Related sequences with scattered gaps, and a long gap in every second one.
fn gappy(alphabet: Alphabet, taxa: usize, sites: usize) -> Alignment {
    let (mut rng, residues) = (simulate::rng(7), alphabet.residues());
    let mut row = |taxon: usize| {
        let gap = rng.random_range(0..sites);
        let letter = |site: usize| match rng.random_range(0..10) {
            _ if taxon % 2 == 1 && (gap..gap + sites / 2).contains(&site) => b'-',
            0 => b'-',
            1 | 2 => residues[rng.random_range(0..residues.len())],
            _ => residues[site % 23 % residues.len()],
        };
        (0..sites).map(letter).collect::<Vec<u8>>()
    };
    let rows: Vec<Vec<u8>> = (0..taxa).map(&mut row).collect();
    Alignment::from_rows_in(alphabet, simulate::taxon_names(taxa), &rows).unwrap()
}

fn of_rows(rows: &[impl AsRef<[u8]> + Sync]) -> Alignment {
    Alignment::from_rows(simulate::taxon_names(rows.len()), rows).unwrap()
}

fn options(model: Model) -> DistanceOptions {
    DistanceOptions { model, variances: true, ..DistanceOptions::default() }
}

fn bits(estimate: &Estimate) -> Vec<u32> {
    let variances = estimate.variances.as_ref().unwrap().lower_triangle();
    estimate.matrix.lower_triangle().iter().chain(variances).map(|value| value.to_bits()).collect()
}

fn naive_counts(patterns: SitePatterns, row: &[u8], column: &[u8]) -> Vec<u32> {
    let mut counts = vec![0; patterns.counts()];
    for (&a, &b) in row.iter().zip(column).filter(|&(&a, &b)| a != b'-' && b != b'-') {
        let base = |letter| b"AGCT".iter().position(|&base| base == letter).unwrap();
        let kind = match (patterns, [a.min(b), a.max(b)]) {
            (SitePatterns::BasePairs, _) => Some(1 + 4 * base(a) + base(b)),
            _ if a == b => None,
            (SitePatterns::Bases | SitePatterns::AminoAcids, _)
            | (_, [b'A', b'G'])
            | (SitePatterns::Transitions, [b'C', b'T']) => Some(1),
            (SitePatterns::Transitions, _) | (_, [b'C', b'T']) => Some(2),
            _ => Some(3),
        };
        [Some(0), kind].into_iter().flatten().for_each(|count| counts[count] += 1);
    }
    counts
}

#[test]
fn every_level_counts_as_a_walk_over_the_letters_does() {
    for patterns in SitePatterns::OF_SEQUENCES {
        let alignment = gappy(
            if patterns == SitePatterns::AminoAcids { Alphabet::Protein } else { Alphabet::Dna },
            21,
            4500,
        );
        let letters: Vec<Vec<u8>> = (0..21).map(|taxon| alignment.letters(taxon)).collect();
        let planes = alignment.blocks().collect::<Vec<_>>().concat();
        let task = CountTask { patterns, words: 4500_usize.div_ceil(32), rows: &planes, columns: &planes };
        let mut expected = vec![[0; 256]; task.tiles()];
        for (i, j) in (0..21).flat_map(|i| (0..21).map(move |j| (i, j))) {
            for (count, value) in naive_counts(patterns, &letters[i], &letters[j]).into_iter().enumerate() {
                expected[(i / 16 * 2 + j / 16) * patterns.counts() + count][i % 16 * 16 + j % 16] = value;
            }
        }
        for level in SimdLevel::supported() {
            let mut counts = vec![[u32::MAX; 256]; task.tiles()];
            CpuCounter(level).count(&task, &mut counts).unwrap();
            assert!(counts == expected, "{patterns:?} on {}", level.name());
        }
    }
}

#[test]
fn levels_and_row_orders_give_the_same_bits() {
    let cases = DNA_MODELS.map(|model| (Alphabet::Dna, model));
    for (alphabet, model) in cases
        .into_iter()
        .chain([Model::Kimura, Model::Poisson, Model::Lg].map(|model| (Alphabet::Protein, model)))
    {
        let alignment = gappy(alphabet, 37, 150);
        for gamma in [None, Some(0.6)].into_iter().filter(|&gamma| model.resolve(alphabet, gamma).is_ok()) {
            let options = DistanceOptions { gamma, ..options(model) };
            let expected = bits(&estimate(&alignment, &options, &Context::default()).unwrap().0);
            for simd in SimdLevel::supported() {
                let mut ctx = Context::default();
                ctx.simd = simd;
                let reversed: Vec<usize> = (0..37).rev().collect();
                let Estimate { matrix, variances } =
                    estimate(&alignment.select(&reversed), &options, &ctx).unwrap().0;
                let restored = Estimate {
                    matrix: matrix.select(&reversed),
                    variances: variances.map(|v| v.select(&reversed)),
                };
                assert!(bits(&restored) == expected, "{model:?} on {}", simd.name());
            }
        }
    }
}

#[test]
fn an_accelerator_gives_the_same_bits_across_task_limits() {
    let cases = [
        (Alphabet::Dna, Model::Tn93, 16 * MAX_TASK_BLOCKS + 21, 50),
        (Alphabet::Dna, Model::Tn93, 19, 32 * MAX_TASK_WORDS + 70),
        (Alphabet::Protein, Model::Lg, MAX_TASK_PROTEINS[1] + 5, 41),
        (Alphabet::Protein, Model::Lg, 5, 32 * MAX_TASK_WORDS + 70),
    ];
    for (alphabet, model, taxa, sites) in cases {
        let (alignment, ctx) = (gappy(alphabet, taxa, sites), Context::default());
        let accelerated =
            DistanceOptions { accelerator: Some(Arc::new(CpuCounter(ctx.simd))), ..options(model) };
        let [plain, accelerated] =
            [options(model), accelerated].map(|options| estimate(&alignment, &options, &ctx).unwrap());
        assert!(bits(&plain.0) == bits(&accelerated.0));
        assert_eq!(plain.1, accelerated.1);
    }
}

#[test]
fn an_accelerator_sums_genotypes_alike_across_bands_and_panels() {
    let (ctx, mut rng) = (Context::default(), simulate::rng(2));
    for (samples, panels_each) in [(16 * MAX_TASK_BLOCKS + 21, 1), (19, 12)] {
        let (mut packer, mut panels) = (Packer::new(samples), Vec::new());
        for panel in 0..panels_each {
            for _ in 0..40 {
                let calls = [DOSAGE_BITS[0], DOSAGE_BITS[1], DOSAGE_BITS[2], NO_CALL];
                let dosages = Vec::from_iter((0..samples).map(|_| calls[rng.random_range(0..4)]));
                let alleles = Vec::from_iter((0..samples).map(|_| rng.random_range(0..9)));
                // A later ploidy changes the unit of the sums.
                let coding = Coding::Dosage { levels: 2 + panel / 10, ploidy: 2, is_first: true };
                packer.add(vec![Column::of_dosages(coding, dosages)], &mut panels);
                packer.add(vec![Column::of_alleles(&alleles)], &mut panels);
            }
            panels.extend(packer.rest());
        }
        let [plain, accelerated] = [None, Some(Arc::new(CpuCounter(ctx.simd)) as _)].map(|device| {
            let mut sums = PairSums::new(samples, Model::P, &ctx).unwrap().counted_on(device);
            panels.chunks(3).for_each(|panels| sums.add(panels, &ctx).unwrap());
            sums.flush(&ctx).unwrap();
            sums.finish(&simulate::taxon_names(samples), &options(Model::P))
        });
        assert!(bits(&plain.0) == bits(&accelerated.0) && plain.1 == accelerated.1, "{samples} samples");
    }
}

#[test]
fn each_cause_of_a_missing_distance_is_counted() {
    let ctx = Context::default();
    let alignment = of_rows(&["AAAAAAAA", "CCCCAAAA", "AAA-----", "----AAAA"]);
    let options = DistanceOptions { min_overlap: 4, ..DistanceOptions::default() };
    let (Estimate { matrix, .. }, missing) = estimate(&alignment, &options, &ctx).unwrap();
    assert_eq!(missing, Missing { no_overlap: 1, short_overlap: 2, saturated: 1, capped: 0 });
    assert_eq!((matrix.missing_pairs(), matrix.value(0, 3).to_bits()), (4, 0));
    note_model(&alignment, &options, &ctx).unwrap();
    note_missing(missing, &options, &ctx);
    assert_eq!(ctx.notes()[0], "DNA alignment of 8 sites; model k2p");
    assert!(
        ctx.notes()[1]
            .contains("1 with no shared site; 2 with an overlap under 4 sites (--min-overlap); 1 saturated")
    );
}

#[test]
fn exact_saturation_is_missing_whatever_the_rounding() {
    let ctx = Context::default();
    for quarter in 5..200 {
        let alignment = of_rows(&["AAAA".repeat(quarter), "ACGT".repeat(quarter)]);
        for model in [Model::Jc69, Model::K2p, Model::Logdet] {
            assert_eq!(estimate(&alignment, &options(model), &ctx).unwrap().0.matrix.get(0, 1), None);
        }
    }
}

#[test]
fn absent_bases_leave_the_two_state_distance() {
    for letters in [["AAAAAGGGGG", "AAAAGGGGGA"], ["AAAAACCCCC", "AAAACCCCCA"]] {
        for model in [Model::F84, Model::Tn93] {
            let alignment = of_rows(&letters.map(|row| row.repeat(3)));
            let found =
                estimate(&alignment, &options(model), &Context::default()).unwrap().0.matrix.value(0, 1);
            assert!((found + 0.5 * 0.6_f32.ln()).abs() < 1e-6, "{model:?} {found}");
        }
    }
}

#[test]
fn variances_predict_the_scatter_of_replicates() {
    let ctx = Context::default();
    // A count also varies with the number of shared sites, which its variance takes as given.
    let cases = DNA_MODELS
        .into_iter()
        .filter(|&model| model != Model::Count)
        .map(|model| (Alphabet::Dna, model, None));
    let more = [
        (Alphabet::Dna, Model::Tn93, Some(0.7)),
        (Alphabet::Protein, Model::Kimura, None),
        (Alphabet::Protein, Model::Poisson, Some(0.7)),
    ];
    for (alphabet, model, gamma) in cases.chain(more) {
        let (alignment, options) = (gappy(alphabet, 2, 2000), DistanceOptions { gamma, ..options(model) });
        let mut rng = simulate::rng(3);
        let full = estimate(&alignment, &options, &ctx).unwrap().0;
        let mut squared_error = || {
            let replicate = estimate(&alignment.resample(&mut rng), &options, &ctx).unwrap().0;
            (replicate.matrix.value(0, 1) - full.matrix.value(0, 1)).powi(2)
        };
        let scatter = (0..1000).map(|_| squared_error()).sum::<f32>() / 1000.0;
        let ratio = scatter / full.variances.unwrap().value(0, 1);
        assert!((0.85..1.18).contains(&ratio), "{model:?}: {ratio}");
    }
}

#[test]
fn identical_sequences_are_surer_the_more_they_share() {
    let alignment = of_rows(&["ACGT".repeat(25), "ACGT".repeat(25), "ACGT".repeat(5) + &"-".repeat(80)]);
    let variances =
        estimate(&alignment, &options(Model::K2p), &Context::default()).unwrap().0.variances.unwrap();
    assert_eq!((variances.value(0, 1), variances.value(0, 2)), (0.5 / 10_000.0, 0.5 / 400.0));
}

#[test]
fn unsuited_options_and_oversized_jobs_are_refused() {
    for (model, alphabet, gamma) in [
        (Model::K2p, Alphabet::Protein, None),
        (Model::Kimura, Alphabet::Dna, None),
        (Model::Logdet, Alphabet::Dna, Some(1.0)),
        (Model::K2p, Alphabet::Dna, Some(0.0)),
        (Model::K2p, Alphabet::Dna, Some(f64::NAN)),
    ] {
        assert_eq!(model.resolve(alphabet, gamma).unwrap_err().kind(), ErrorKind::Usage);
    }
    assert_eq!(Model::Auto.resolve(Alphabet::Protein, None).unwrap(), Model::Kimura);
    assert_eq!(Model::Auto.resolve(Alphabet::Protein, Some(1.0)).unwrap(), Model::Poisson);
    let mut ctx = Context::default();
    ctx.max_memory = 10_000;
    assert_eq!(
        estimate(&gappy(Alphabet::Dna, 100, 30), &options(Model::P), &ctx).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_saturated_pair_is_capped_on_request() {
    let alignment = of_rows(&["AAAA".repeat(25), "ACGT".repeat(25), "AAAC".repeat(25)]);
    let options = DistanceOptions { caps: true, ..options(Model::Jc69) };
    let (Estimate { matrix, .. }, missing) = estimate(&alignment, &options, &Context::default()).unwrap();
    assert_eq!(missing, Missing { capped: 2, ..Missing::default() });
    assert!((matrix.value(0, 1) + 0.75 * 0.058_f32.ln()).abs() < 1e-6);
    assert!((matrix.value(0, 2) + 0.75 * (2.0_f32 / 3.0).ln()).abs() < 1e-6);
}

#[test]
fn pooled_genes_give_the_joined_distance_over_the_mean_rate() {
    let (whole, ctx) = (gappy(Alphabet::Dna, 37, 300), Context::default());
    let letters: Vec<Vec<u8>> = (0..37).map(|taxon| whole.letters(taxon)).collect();
    let genes = [0..100, 100..300]
        .map(|sites| of_rows(&letters.iter().map(|row| &row[sites.clone()]).collect::<Vec<_>>()));
    let options = options(Model::Jc69);
    let joined = estimate(&whole, &options, &ctx).unwrap().0.matrix;
    let pooled = estimate_pooled(&[(&genes[0], 2.0), (&genes[1], 0.5)], &options, &ctx).unwrap().0.matrix;
    for (i, j) in crate::matrix::pairs(37) {
        let shared = (0..300).filter(|&site| letters[i][site] != b'-' && letters[j][site] != b'-');
        let rates: Vec<f32> = shared.map(|site| if site < 100 { 2.0 } else { 0.5 }).collect();
        let expected = joined.get(i, j).map(|joined| joined * rates.len() as f32 / rates.iter().sum::<f32>());
        assert_eq!(pooled.get(i, j).is_some(), expected.is_some());
        assert!(expected.is_none_or(|expected| (pooled.value(i, j) - expected).abs() < 1e-6));
    }
}

#[test]
fn counts_are_the_differing_sites() {
    let alignment = gappy(Alphabet::Dna, 5, 200);
    let counts = estimate(&alignment, &options(Model::Count), &Context::default()).unwrap().0.matrix;
    let expected = naive_counts(SitePatterns::Bases, &alignment.letters(0), &alignment.letters(4))[1];
    assert_eq!(counts.value(0, 4), expected as f32);
}

#[test]
fn extreme_gamma_shapes_give_their_limits() {
    let (same, ctx) = ("ACDEFGHIKLMNPQRSTVWY".repeat(2), Context::default());
    let alignment = of_rows(&[same.clone(), same.clone(), same.replace("DE", "WC")]);
    for model in [Model::Poisson, Model::Lg] {
        let distances = |gamma| {
            let (found, missing) =
                estimate(&alignment, &DistanceOptions { gamma, ..options(model) }, &ctx).unwrap();
            (found.matrix.get(0, 1), found.matrix.get(0, 2), missing.saturated)
        };
        let equal_rates = distances(None).1.unwrap();
        for shape in [1e6, 1e9, 1e15, 1e20, 1e305] {
            assert!((distances(Some(shape)).1.unwrap() / equal_rates - 1.0).abs() < 1e-4, "{model} {shape}");
            assert_eq!(distances(Some(1.0 / shape)), (Some(0.0), None, 2), "{model} 1 / {shape}");
        }
    }
}
