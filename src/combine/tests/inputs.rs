//! Names, order, memory and resampling.

use super::*;
use crate::alignment::Alignment;
use crate::error::ErrorKind;
use crate::matrix::components;
use crate::testing::on_threads;

fn alignment_gene(name: &str, rows: &[(&str, &str)]) -> Gene {
    let names = rows.iter().map(|row| row.0.to_owned()).collect();
    let letters: Vec<String> = rows.iter().map(|row| row.1.repeat(4)).collect();
    gene(name, GeneData::Alignment(Alignment::from_rows(names, &letters).unwrap()))
}

#[test]
fn rows_and_threads_do_not_change_a_bit() {
    let (_, genes) = matrix_genes(Design { taxa: 130, genes: 9, holes: 0.01, ..SMALL }, 1);
    let shuffle =
        |gene: &Gene| Gene { data: GeneData::Matrix(simulate::shuffled(matrix_of(gene), 2)), ..gene.clone() };
    let shuffled: Vec<Gene> = genes.iter().map(shuffle).collect();

    for method in ON_DISTANCES {
        let (first, second) =
            (on_threads(1, || run(&genes, method).0), on_threads(3, || run(&shuffled, method).0));
        assert!(first.estimate == second.estimate && first.genes == second.genes, "{method:?}");
    }
}

#[test]
fn alignments_weigh_their_sites_and_lose_their_empty_rows() {
    let genes = [
        alignment_gene(
            "short",
            &[("a", "ACGTACGT"), ("b", "ACGTACGA"), ("c", "--------"), ("ghost", "NNNNNNNN")],
        ),
        alignment_gene("long", &[("b", "ACGTACGTAC"), ("c", "ACGTACGTAA"), ("a", "ACGTACGTGG")]),
        alignment_gene("empty", &[("a", "--------")]),
    ];
    for method in ON_DISTANCES {
        let (combined, warnings) = run(&genes, method);
        assert_eq!(combined.estimate.matrix.names(), ["a", "b", "c"]);
        let sizes: Vec<_> = combined.genes.iter().map(|gene| (gene.taxa, gene.weight)).collect();
        assert_eq!(sizes, [(2, 32.0), (3, 40.0), (0, 32.0)]);
        assert!(warnings.lines().next().unwrap().ends_with(": 'ghost'"), "{warnings}");
    }
}

#[test]
fn names_that_look_alike_get_a_warning() {
    let warnings = run(&tree_genes("(Homo_sapiens,s1_12,x);('homo sapiens',s11_2,x);"), Combine::Auto).1;
    assert!(
        warnings.contains("'Homo_sapiens' and 'homo sapiens';") && !warnings.contains("s1"),
        "{warnings}"
    );
}

#[test]
fn a_job_past_the_memory_limit_is_refused() {
    let (_, genes) = matrix_genes(SMALL, 1);
    for method in ON_DISTANCES {
        let mut ctx = Context::default();
        ctx.max_memory = memory_needed(&genes, &options(method), &ctx).unwrap();
        assert!(combine(&genes, &options(method), &ctx).is_ok());
        ctx.max_memory -= 1;
        assert_eq!(combine(&genes, &options(method), &ctx).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn replicates_draw_whole_trees_and_keep_every_taxon() {
    let genes = tree_genes("(a,b,c);(a,b,c);(a,b,c);(c,d,e);");
    let (mut rng, mut undrawn) = (simulate::rng(1), 0);
    for _ in 0..200 {
        let replicate = resample(&genes, 1, &mut rng);
        assert_eq!(replicate.iter().flat_map(|gene| gene.weight).sum::<f64>(), 4.0);
        let combined = run(&replicate, Combine::Internode).0;
        assert_eq!(components(&combined.estimate.matrix), [[0, 1, 2, 3, 4]]);
        if replicate[1].weight == Some(0.0) {
            undrawn += 1;
            assert!(combined.genes.iter().all(|gene| gene.name != "g1"));
        }
    }
    // A gene is left out with probability (3/4)^4, so in about 63 of 200.
    assert!((43..83).contains(&undrawn), "{undrawn}");
}

#[test]
fn replicates_draw_sites_within_each_alignment() {
    let genes = [
        alignment_gene("first", &[("a", "AAAACCCC"), ("b", "AAAACCCA")]),
        alignment_gene("second", &[("a", "GGGGGTTTTT"), ("b", "GGGGGTTTTG")]),
    ];
    let replicate = resample(&genes, 1, &mut simulate::rng(1));
    for ((old, new), letters) in genes.iter().zip(&replicate).zip([b"AC", b"GT"]) {
        let (GeneData::Alignment(old), GeneData::Alignment(new)) = (&old.data, &new.data) else { panic!() };
        assert!(new.sites() == old.sites() && new.letters(0) != old.letters(0));
        assert!(new.letters(0).iter().all(|letter| letters.contains(letter)));
    }
}
