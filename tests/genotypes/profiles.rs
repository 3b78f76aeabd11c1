//! Tables of allele profiles.

use rand::RngExt;
use starjoin::internals::simulate;

use crate::common::sandbox::Sandbox;
use crate::support::{assert_matrix, matrix};

/// By sample and locus; 0 is missing. Later loci have more alleles.
fn alleles(samples: usize, loci: usize) -> Vec<Vec<usize>> {
    let mut rng = simulate::rng(4);
    (0..samples).map(|_| (0..loci).map(|locus| rng.random_range(0..3 + locus * locus)).collect()).collect()
}

fn table(corner: &str, alleles: &[Vec<usize>], cell: impl Fn(usize, usize) -> String) -> String {
    let header = (0..alleles[0].len()).fold(corner.to_owned(), |line, locus| format!("{line}\tgene{locus}"));
    let row = |(sample, own): (usize, &Vec<usize>)| {
        own.iter().fold(format!("\ns{sample}"), |line, &allele| format!("{line}\t{}", cell(sample, allele)))
    };
    header + &alleles.iter().enumerate().map(row).collect::<String>() + "\n"
}

#[test]
fn every_style_gives_a_direct_count() {
    let alleles = alleles(300, 45);
    let shared = |i: usize, j: usize| alleles[i].iter().zip(&alleles[j]).filter(|(a, b)| **a > 0 && **b > 0);
    let count = |i, j| shared(i, j).filter(|(a, b)| a != b).count() as f64;
    let styles = [
        table("# Exported, at last, today\nRun 7\t\t\n#Strain", &alleles, |_, allele| allele.to_string()),
        table("FILE", &alleles, |sample, allele| match allele {
            0 => ["LNF", "PLOT3", "NIPHEM", "ASM"][sample % 4].to_owned(),
            _ => format!("{}{allele}", ["", "INF-", "*"][sample % 3]),
        }),
        table(
            "sample",
            &alleles,
            |_, allele| if allele == 0 { "-".to_owned() } else { format!("{allele:031x}f") },
        ),
        table("", &alleles, |_, allele| if allele == 0 { String::new() } else { allele.to_string() })
            .replace('\t', ","),
        table("sample", &alleles, |_, allele| format!("{:.3E}", allele as f64).replace('E', "E+0")),
    ];
    for text in styles {
        let sandbox = Sandbox::with(&[("p.txt", &text)]);
        assert_matrix(&matrix(&sandbox, "p.txt --model count"), 300, count);
        assert_matrix(&matrix(&sandbox, "p.txt --backend scalar"), 300, |i, j| {
            count(i, j) / shared(i, j).count() as f64
        });
    }
}

#[test]
fn a_square_table_is_no_matrix_and_a_matrix_of_counts_is_no_table() {
    let sandbox =
        Sandbox::with(&[("p.tsv", &table("id", &alleles(12, 12), |_, allele| (allele + 1).to_string()))]);
    sandbox.run("matrix p.tsv --model count --to tsv -o counts.tsv").says("12 samples at 12 loci");
    let counts = sandbox.read("counts.tsv");
    let list = "x\ty\td\tm\tn\to\tp\tq\nb\ta\t3\t4\t5\t6\t7\t8\nc\ta\t1\t2\t3\t4\t5\t6\n".to_owned();
    // R changes the names in the header alone.
    for text in [counts.clone(), counts.replace("\ts", "\tXs"), list] {
        sandbox.write("m.tsv", text);
        assert!(!sandbox.shell("starjoin tree m.tsv").stderr.contains("loci"));
    }
}

#[test]
fn a_very_wide_table_is_recognised_in_every_file() {
    let text = table("sample", &alleles(3, 20_000), |_, allele| (allele + 1).to_string());
    let sandbox = Sandbox::with(&[("1.tsv", &text), ("2.tsv", &text)]);
    sandbox.run("matrix 1.tsv 2.tsv").says("3 samples at 40000 loci");
}

#[test]
fn notes_on_the_samples_are_left_out_and_broken_tables_refused() {
    let text = "#Name\tST\tcountry\tadk\tfumC\tgyrB\ticd\tmdh\tpurA\trecA\n\
        a\t10\tPeru\t1\t1\t1\t1\t1\t1\t1\nb\t11\tChad\t1\t2\t1\t1\t1\t1\t-\nc\t12\t\t1\t2\t3\t1\t1\t4\t1\n";
    let sandbox = Sandbox::with(&[("p.tsv", text)]);
    sandbox.run("tree p.tsv").says("not loci, so left out: 'ST', 'country'");
    assert_eq!(matrix(&sandbox, "p.tsv --model count")[0], [0.0, 1.0, 3.0]);
    sandbox.write("id.tsv", text.replace("#Name", "id"));
    sandbox.refuse(1, "tree id.tsv").says("--format profiles");
    assert_eq!(matrix(&sandbox, "id.tsv --format profiles --model count")[0], [0.0, 1.0, 3.0]);
    for (broken, message) in [
        (text[..text.len() - 5].to_owned(), "line 4: this row has 8 columns"),
        (text.replace("\nc", "\na"), "line 4, taxon 'a': duplicate"),
        (text.replace("\t4", "\tnew"), "line 4: 'new' under 'purA' is no allele"),
        (text.replace("\t2", "\t2E+01"), "line 3: '2E+01' under 'fumC' is no allele; write it with all"),
    ] {
        sandbox.write("p.tsv", broken);
        sandbox.refuse(1, "tree p.tsv").says(&format!("p.tsv, {message}"));
    }
}
