//! Against IQ-TREE, and against the trees that the data evolved on.

use std::process::Command;

use starjoin::internals::alignment::Alphabet;
use starjoin::internals::context::Context;
use starjoin::internals::refine::likelihood::{Gtr, Locus, Settings, fixed_log_likelihood, search};
use starjoin::internals::simulate;
use starjoin::internals::substitution::ProteinModel;
use starjoin::{Refine, Tree};

use crate::common::has_program;
use crate::support::{SETTINGS, aligned, evolved, rf, searched, star, try_search};

/// The same history in amino acids.
fn translated(rows: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let residue = |(site, &base): (usize, &u8)| Alphabet::Protein.residues()[(site + usize::from(base)) % 20];
    rows.iter().map(|row| row.iter().enumerate().map(residue).collect()).collect()
}

fn iqtree(tree: &Tree, rows: &[Vec<u8>], model: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let record = |(name, row): (&String, &Vec<u8>)| format!(">{name}\n{}\n", String::from_utf8_lossy(row));
    let fasta: String = simulate::taxon_names(rows.len()).iter().zip(rows).map(record).collect();
    std::fs::write(folder.path().join("rows.fasta"), fasta).unwrap();
    std::fs::write(folder.path().join("tree.nwk"), tree.to_newick()).unwrap();
    let arguments = ["-s", "rows.fasta", "-te", "tree.nwk", "-blfix", "-keep-ident", "-nt", "1", "-m", model];
    let output = Command::new("iqtree2").args(arguments).current_dir(&folder).output().unwrap();
    let log = String::from_utf8(output.stdout).unwrap();
    log.lines().find_map(|line| line.strip_prefix("BEST SCORE FOUND : ")).expect(&log).parse().unwrap()
}

#[test]
fn the_log_likelihood_of_a_fixed_tree_and_model_is_iqtree_s() {
    if !has_program("iqtree2") {
        return;
    }
    let (tree, bases) = evolved(30, 500, 10);
    // Our bases are in the order AGCT; IQ-TREE's rates are those of AC, AG, AT, CG and CT, with GT as 1.
    let gtr = Gtr { exchangeabilities: [4.0, 1.5, 0.5, 0.7, 1.0, 6.0], frequencies: [0.1, 0.3, 0.2, 0.4] };
    for (mut rows, model, protein) in [
        (translated(&bases), "LG", ProteinModel::Lg),
        (translated(&bases), "WAG", ProteinModel::Wag),
        (bases, "GTR{1.5,4,0.7,0.5,6}+F{0.1,0.2,0.3,0.4}", ProteinModel::Lg),
    ] {
        let mut rng = simulate::rng(11);
        rows.iter_mut().step_by(2).for_each(|row| simulate::cut_to_fragment(row, &mut rng));
        let found = fixed_log_likelihood(&tree, &aligned(&rows), gtr, protein).unwrap();
        let expected = iqtree(&tree, &rows, model);
        assert!((found - expected).abs() < 0.02, "{model}: {found}, not {expected}");
    }
}

#[test]
fn the_true_tree_is_found_from_a_random_one_and_interchanges_alone_come_nearer() {
    let (truth, rows) = evolved(40, 4000, 12);
    let (alignment, start) = (aligned(&rows), simulate::random_tree(40, &mut simulate::rng(13)));
    let run =
        |moves| try_search(&start, &alignment, Settings { moves, ..SETTINGS }, &Context::default()).unwrap();
    let [interchanged, regrafted] = [Refine::Nni, Refine::Spr].map(|moves| rf(&run(moves).tree, &truth));
    assert_eq!(regrafted, 0.0);
    assert!(interchanged < rf(&start, &truth), "{interchanged}");
}

#[test]
fn genes_of_both_kinds_that_lack_taxa_give_one_tree() {
    let (truth, rows) = evolved(16, 6000, 14);
    let (dna_taxa, protein_taxa) = (Vec::from_iter(0..14), Vec::from_iter((2..16).rev()));
    let dna = aligned(&rows.iter().map(|row| &row[..3000]).collect::<Vec<_>>()).select(&dna_taxa);
    let protein = translated(&rows.iter().map(|row| row[3000..].to_vec()).collect::<Vec<_>>());
    let protein = aligned(&protein).select(&protein_taxa);
    let loci =
        [Locus { alignment: &dna, rows: &dna_taxa }, Locus { alignment: &protein, rows: &protein_taxa }];
    let fitted = search(&star(16), &simulate::taxon_names(16), &loci, SETTINGS, &Context::default()).unwrap();
    assert_eq!(rf(&fitted.tree, &truth), 0.0);
    assert_eq!(fitted.model, "GTR and LG with 12 site rates");
}

#[test]
fn no_branch_is_well_supported_that_a_fragment_could_cross() {
    // The last taxon has one site, which is the same in all.
    let (_, rows) = evolved(12, 4000, 15);
    let mut rows: Vec<Vec<u8>> = rows.iter().map(|row| [b"A", &row[..]].concat()).collect();
    let lowest_and_highest = |rows: &[Vec<u8>]| {
        let newick = searched(&star(rows.len()), rows).tree.to_newick();
        let labels = newick.split(')').filter_map(|rest| rest.split(':').next()?.parse::<f64>().ok());
        let mut supports: Vec<f64> = labels.collect();
        assert_eq!(supports.len(), rows.len() - 3);
        supports.sort_by(f64::total_cmp);
        (supports[0], supports[supports.len() - 1])
    };
    assert!(lowest_and_highest(&rows).0 > 0.95);
    rows.push([&b"A"[..], &[b'-'; 4000]].concat());
    assert!(lowest_and_highest(&rows).1 < 0.95);
}
