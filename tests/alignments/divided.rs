use starjoin::internals::simulate;

use crate::common::sandbox::Sandbox;
use crate::data::Evolved;

const QUICK: &str = "--part-size 64 --criterion local";

#[test]
fn dividing_is_about_as_accurate_as_one_matrix_and_says_that_it_ran() {
    let mut evolved = Evolved::new(500, 600, 1);
    let mut rng = simulate::rng(1);
    evolved.rows[..150].iter_mut().for_each(|row| simulate::cut_to_fragment(row, &mut rng));
    let sandbox = evolved.sandbox();
    sandbox.run("tree data.fasta -o whole.nwk");
    let run = sandbox.run("tree data.fasta --part-size 200 -o divided.nwk --report r.json --html page.html");
    run.says("dividing the 500 taxa into parts of up to 200").says("grafted from");
    let [whole, divided] = ["whole.nwk", "divided.nwk"].map(|file| sandbox.rf("true.nwk", file));
    assert!(divided < whole + 0.03, "{divided} against {whole}");

    let report = sandbox.json("r.json");
    assert_eq!((&report["criterion"], &report["log_likelihood"]), (&"likelihood".into(), &().into()));
    assert!(report["trees"][0]["parts"].as_u64().unwrap() >= 3);
    assert_eq!(report["plan"], sandbox.run("check data.fasta --part-size 200 --json").json()["plan"]);
    assert!(sandbox.read("page.html").contains("cut into parts of up to 200 taxa"));
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_order() {
    let mut evolved = Evolved::new(600, 200, 2);
    // Identical sequences make ties everywhere.
    (0..250).for_each(|taxon| evolved.rows[taxon] = evolved.rows[300 + taxon % 3].clone());
    let sandbox = evolved.sandbox();
    sandbox.write("reversed.fasta", evolved.fasta((0..600).rev()));
    let first = sandbox.run(&format!("tree data.fasta {QUICK} --local-support -t 1"));
    assert_eq!(first.leaf_counts(), [600]);
    assert!(first.stdout.matches(")1.000:").count() > 50);
    assert_eq!(
        sandbox.run(&format!("tree reversed.fasta {QUICK} --local-support -t 3")).stdout,
        first.stdout
    );
}

#[test]
fn what_would_not_fit_is_divided_by_default_and_refused_under_a_named_method() {
    let sandbox = Evolved::new(2500, 100, 3).sandbox();
    let limit = "--refine none --max-memory 7M";
    assert_eq!(
        sandbox.run(&format!("tree data.fasta {limit}")).says("dividing the 2500").leaf_counts(),
        [2500]
    );
    for whole in ["-m bionj", "--part-size all"] {
        sandbox.refuse(1, &format!("tree data.fasta {limit} {whole}")).says("needs").says("--method auto");
    }
    let check = sandbox.run("check data.fasta --refine none --max-memory 7M --json").json();
    assert!(check["sample_of"] == 2500 && check["taxa"].as_u64() < Some(1000));

    sandbox.refuse(2, "tree data.fasta -m nj --part-size 100").says("only the default");
    sandbox.refuse(2, "tree data.fasta --part-size 5").says("at least 32");
    sandbox.refuse(2, "tree data/incomplete.phy --part-size 32").says("whole matrix");
    assert_eq!(
        sandbox.run("tree data/genotypes.vcf --part-size 500").stdout,
        sandbox.run("tree data/genotypes.vcf").stdout
    );
}

#[test]
fn groups_that_share_no_sites_are_named_or_built_apart() {
    let evolved = Evolved::new(203, 300, 4).masked(|taxon| match taxon {
        0..120 => 0..100,
        120..200 => 100..200,
        200..202 => 200..250,
        _ => 250..300,
    });
    let sandbox = evolved.sandbox();
    let command = format!("tree data.fasta {QUICK} --model p");
    sandbox.refuse(1, &command).says("no known distance links").says("--components");
    assert_eq!(sandbox.run(&format!("{command} --components each")).leaf_counts(), [120, 80, 2, 1]);
    assert_eq!(
        sandbox.run(&format!("{command} --components largest")).says("120 of 203 taxa").leaf_counts(),
        [120]
    );
}

#[test]
fn fragments_that_overlap_only_in_a_chain_all_enter_the_tree() {
    let evolved = Evolved::new(300, 1300, 5).masked(|taxon| 4 * taxon..4 * taxon + 60);
    assert_eq!(evolved.sandbox().run(&format!("tree data.fasta {QUICK}")).leaf_counts(), [300]);
}

#[test]
fn replicates_are_divided_as_the_data_are() {
    let sandbox = Evolved::new(150, 1000, 6).sandbox();
    let command = format!("tree data.fasta {QUICK} --bootstrap 4 --seed 1 --replicate-trees reps.nwk");
    let supported = sandbox.run(&command).stdout;
    assert!(supported.matches(")100:").count() > 75 && supported.contains(")75:"));
    assert_eq!(sandbox.run(&format!("{command} --resume -t 1")).stdout, supported);
    let undivided = command.replace("--part-size 64", "--resume");
    sandbox.refuse(1, &undivided).says("other input or options");
}

#[test]
fn stored_parts_give_the_same_tree_and_only_to_the_same_run() {
    let sandbox = Evolved::new(300, 200, 7).sandbox();
    let options = format!("data.fasta {QUICK} --local-support --parts work");
    let plain = sandbox.run(&format!("tree data.fasta {QUICK} --local-support")).stdout;
    sandbox.run(&format!("parts {options}")).says("divided into");
    assert_eq!(sandbox.path("work").read_dir().unwrap().count(), 1);
    sandbox.run(&format!("parts {options} --shard 2/3"));
    assert!(sandbox.path("work/2.parts").exists() && !sandbox.path("work/1.parts").exists());
    assert_eq!(sandbox.run(&format!("tree {options}")).stdout, plain);

    sandbox.refuse(1, &format!("tree {options} --model k2p")).says("other input or options");
    let part = sandbox.read("work/2.parts");
    for (text, words) in [
        (part[..part.len() - 9].to_owned(), "damaged"),
        (sandbox.read("work/1.parts"), "damaged"),
        (String::new(), "damaged"),
        (part.replacen("parts 1", "parts 2", 1), "later version"),
    ] {
        sandbox.write("work/2.parts", text);
        sandbox.refuse(1, &format!("tree {options}")).says("2.parts").says(words);
    }
    Sandbox::new().run("parts data/fragments.fasta --parts work").says("not divided");
}

#[test]
fn profiles_are_divided_with_their_missing_calls() {
    let evolved = Evolved::new(300, 600, 8);
    let mut table = (0..600).fold("ST".to_owned(), |line, locus| format!("{line}\tlocus{locus}"));
    for (taxon, row) in evolved.rows.iter().enumerate() {
        let call = |(locus, allele): (usize, &u8)| match (locus + taxon) % 7 {
            0 => "\t-".to_owned(),
            _ => format!("\t{allele}"),
        };
        table += &format!("\nt{taxon}{}", row.iter().enumerate().map(call).collect::<String>());
    }
    let sandbox = evolved.sandbox();
    sandbox.write("data.tsv", table);
    sandbox.run("tree data.tsv -o whole.nwk");
    sandbox.run("tree data.tsv --part-size 120 -o divided.nwk").says("grafted from");
    let [whole, divided] = ["whole.nwk", "divided.nwk"].map(|file| sandbox.rf("true.nwk", file));
    assert!(divided < whole + 0.03, "{divided} against {whole}");
    assert!(sandbox.run("tree data.tsv --part-size 120 --bootstrap 2").stdout.contains(")100:"));
    let rows = (0..3000).map(|taxon| format!("t{taxon},{},{},{}\n", taxon % 5, taxon % 7 + 1, taxon % 9 + 1));
    sandbox.write("many.csv", rows.fold("ST,abcZ,adk,aroE\n".to_owned(), |table, row| table + &row));
    sandbox.refuse(1, "tree many.csv -m nj --max-memory 20M").says("--method auto");
}

#[test]
fn joins_without_evidence_are_counted_over_the_parts() {
    // Each sequence overlaps only the next.
    let sandbox = Evolved::new(40, 1230, 9).masked(|taxon| 30 * taxon..30 * taxon + 60).sandbox();
    let run = sandbox.run("tree data.fasta --part-size 32 --refine none --report r.json");
    assert_eq!(run.says("had no evidence").leaf_counts(), [40]);
    assert!(sandbox.json("r.json")["trees"][0]["stalls"].as_u64() > Some(0));
}
