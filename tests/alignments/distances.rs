use std::path::Path;
use std::process::{Command, Stdio};

use rand::RngExt;
use starjoin::DistanceMatrix;
use starjoin::internals::alignment::Alignment;
use starjoin::internals::context::Context;
use starjoin::internals::distance::{DistanceOptions, Model, estimate};
use starjoin::internals::io::{Format, InputFile, alignment};
use starjoin::internals::matrix::Estimate;
use starjoin::internals::simulate;

use crate::common;

fn read(path: &Path) -> Alignment {
    alignment::read(InputFile::open(path).unwrap(), Format::Auto, &Context::default()).unwrap()
}

fn all_pairs(alignment: &Alignment, model: Model, gamma: Option<f64>) -> Estimate {
    let options =
        DistanceOptions { model, gamma, min_overlap: 1, variances: true, ..DistanceOptions::default() };
    estimate(alignment, &options, &Context::default()).unwrap().0
}

/// A chain of ever more distant sequences, drawn from `residues`, with `unknown` signs and long gaps.
fn diverging(residues: &[u8], unknown: &[u8], taxa: usize, step: f64) -> Vec<String> {
    let mut rng = simulate::rng(11);
    let mut sequence: Vec<u8> = (0..700).map(|site| residues[site % residues.len()]).collect();
    let row = |taxon: usize| {
        let gap = rng.random_range(0..700);
        let letter = |(site, residue): (usize, &mut u8)| {
            if rng.random_bool(step) {
                *residue = residues[rng.random_range(0..residues.len())];
            }
            match rng.random_range(0..20 * unknown.len()) {
                _ if taxon.is_multiple_of(3) && (gap..gap + 200).contains(&site) => '-',
                sign => char::from(*unknown.get(sign).unwrap_or(residue)),
            }
        };
        sequence.iter_mut().enumerate().map(letter).collect()
    };
    (0..taxa).map(row).collect()
}

fn phylip(rows: &[String]) -> String {
    let body: String = rows.iter().enumerate().map(|(taxon, row)| format!("t{taxon:<9} {row}\n")).collect();
    format!("{} {}\n{body}", rows.len(), rows[0].len())
}

/// In the order of R's `dist`.
fn by_column(matrix: &DistanceMatrix) -> Vec<Option<f32>> {
    (0..matrix.taxa()).flat_map(|j| (j + 1..matrix.taxa()).map(move |i| matrix.get(i, j))).collect()
}

/// Returns the number of missing pairs.
fn assert_matches_ape(path: &Path) -> usize {
    let cases = [
        (Model::P, "raw", None),
        (Model::Jc69, "JC69", None),
        (Model::K2p, "K80", None),
        (Model::F84, "F84", None),
        (Model::Tn93, "TN93", None),
        (Model::Logdet, "logdet", None),
        (Model::Jc69, "JC69", Some(0.7)),
        (Model::K2p, "K80", Some(0.7)),
        (Model::Tn93, "TN93", Some(0.7)),
    ];
    let mut script = format!("x <- read.dna({path:?}, format='sequential')\n");
    for (_, name, gamma) in cases {
        let gamma = gamma.map_or("FALSE".to_owned(), |shape: f64| shape.to_string());
        script += &format!(
            "cat(sprintf('%.10g', dist.dna(x, '{name}', gamma={gamma}, pairwise.deletion=TRUE)), '\\n')\n"
        );
    }
    let (alignment, output) = (read(path), common::ape(&script));
    assert_eq!(output.lines().count(), cases.len());
    let mut missing = 0;
    for ((model, name, gamma), line) in cases.into_iter().zip(output.lines()) {
        let expected: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let found = by_column(&all_pairs(&alignment, model, gamma).matrix);
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.into_iter().zip(expected) {
            match found {
                Some(found) => {
                    let error = (f64::from(found) - expected).abs();
                    assert!(
                        error <= 1e-6 * expected.max(1.0),
                        "{name} {gamma:?}: {found} against {expected}"
                    );
                }
                // At exact saturation, ape may take the logarithm of a rounding error.
                None => assert!(
                    !expected.is_finite() || expected > 8.0,
                    "{name} {gamma:?}: none against {expected}"
                ),
            }
            missing += usize::from(found.is_none());
        }
    }
    missing
}

#[test]
fn dna_distances_match_ape_up_to_saturation() {
    if common::has_ape() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("dna.phy");
        std::fs::write(&path, phylip(&diverging(b"AAAACCGTTTat", b"-NRY?", 70, 0.07))).unwrap();
        assert!(assert_matches_ape(&path) > 0);
    }
}

#[test]
fn dna_distances_match_ape_on_a_real_gene() {
    if let (true, Some(corpus)) = (common::has_ape(), common::corpus()) {
        assert!(assert_matches_ape(&corpus.join("multigene/d404/PARTITION_1.phy")) > 0);
    }
}

#[test]
fn variances_match_ape() {
    if !common::has_ape() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dna.phy");
    std::fs::write(&path, phylip(&diverging(b"AAAACCGTTT", b"-N", 12, 0.05))).unwrap();
    let output = common::ape(&format!(
        "x <- read.dna({path:?}, format='sequential')
         for (model in c('JC69', 'K80', 'F84', 'TN93'))
           cat(attr(dist.dna(x, model, variance=TRUE, pairwise.deletion=TRUE), 'variance'), '\\n')"
    ));
    assert_eq!(output.lines().count(), 4);
    for (model, line) in [Model::Jc69, Model::K2p, Model::F84, Model::Tn93].into_iter().zip(output.lines()) {
        let found = by_column(&all_pairs(&read(&path), model, None).variances.unwrap());
        assert_eq!(found.len(), line.split_whitespace().count());
        for (found, expected) in found.into_iter().zip(line.split_whitespace()) {
            let ratio = found.unwrap() / expected.parse::<f32>().unwrap();
            assert!((ratio - 1.0).abs() < 1e-5, "{model:?}: {ratio}");
        }
    }
}

#[test]
fn protein_distances_match_protdist() {
    if !common::has_program("phylip") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    std::fs::write(file("infile"), phylip(&diverging(b"ACDEFGHIKLMNPQRSTVWY", b"-X?BZ*", 20, 0.08))).unwrap();
    // The menu goes from JTT through PMB and PAM to Kimura's formula.
    std::fs::write(file("menu"), "P\nP\nP\nY\n").unwrap();
    let menu = std::fs::File::open(file("menu")).unwrap();
    let mut protdist = Command::new("phylip");
    protdist.arg("protdist").current_dir(&folder).stdin(menu).stdout(Stdio::null());
    assert!(protdist.status().unwrap().success());
    let output = std::fs::read_to_string(file("outfile")).unwrap();
    let expected: Vec<f32> = output.split_whitespace().skip(1).filter_map(|word| word.parse().ok()).collect();
    assert_eq!(expected.len(), 20 * 20);
    let matrix = all_pairs(&read(&file("infile")), Model::Auto, None).matrix;
    for (cell, expected) in expected.into_iter().enumerate() {
        let found = matrix.get(cell / 20, cell % 20).unwrap_or(-1.0);
        assert!((found - expected).abs() < 2e-6, "{found} against {expected}");
    }
}

#[test]
fn likelihood_distances_are_those_of_iqtree() {
    if !common::has_program("iqtree2") {
        return;
    }
    let sandbox = common::sandbox::Sandbox::with(&[(
        "p.phy",
        &phylip(&diverging(b"ACDEFGHIKLMNPQRSTVWY", b"-X", 9, 0.12)),
    )]);
    for model in [Model::Lg, Model::Wag] {
        let name = model.to_string().to_uppercase();
        let finished =
            sandbox.shell(&format!("iqtree2 -s p.phy -m {name} -t BIONJ -n 0 -nt 1 -seed 1 -redo"));
        assert_eq!(finished.status, Some(0), "{}", finished.stdout);
        let (theirs, ours) =
            (sandbox.read("p.phy.mldist"), all_pairs(&read(&sandbox.path("p.phy")), model, None).matrix);
        let theirs: Vec<f32> = theirs
            .lines()
            .skip(1)
            .flat_map(|row| row.split_whitespace().skip(1))
            .map(|it| it.parse().unwrap())
            .collect();
        assert_eq!(theirs.len(), 81);
        for (place, expected) in theirs.into_iter().enumerate() {
            let found = ours.get(place / 9, place % 9).unwrap();
            assert!((found - expected).abs() <= 5e-4 * expected, "{model}: {found} is not {expected}");
        }
    }
}
