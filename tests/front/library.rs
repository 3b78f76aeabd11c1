//! The public Rust interface.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use starjoin::{
    Backend, Columns, Combine, Components, Copies, EngineOptions, ErrorKind, Format, Impute, Input, Layout,
    MatrixFormat, MatrixOptions, Method, Model, Monitor, NegativeLengths, Quartets, Refine, Replicates, Scan,
    Shard, SupportKind, Tree, TreeOptions, Triangle, Values, build_consensus, build_matrices, build_support,
    build_trees, check, save_matrices,
};

use crate::common::sandbox::{APART, Sandbox};

#[test]
fn default_options_and_every_kind_of_input_give_the_commands_tree() {
    let sandbox = Sandbox::new();
    let file = || Input::from_paths([sandbox.path("data/incomplete.phy")]);
    let matrix = build_matrices(file(), &MatrixOptions::default()).unwrap().matrices.remove(0);
    let (taxa, names) = (matrix.taxa(), Some(matrix.names().to_vec()));
    let cell = |i, j| matrix.get(i, j).unwrap_or(f32::NAN);
    let square: Vec<f64> = (0..taxa * taxa).map(|place| cell(place / taxa, place % taxa).into()).collect();
    let condensed: Vec<f32> = (0..taxa).flat_map(|i| (i + 1..taxa).map(move |j| cell(i, j))).collect();

    let expected = sandbox.run("tree data/incomplete.phy").stdout;
    let arrays = [Input::from_square(&square, names.clone()), Input::from_condensed(&condensed, names)];
    for input in [file(), matrix.clone().into()].into_iter().chain(arrays) {
        let built = build_trees(input, &TreeOptions::default()).unwrap();
        assert_eq!(built.trees[0].to_newick() + "\n", expected);
        assert_eq!((built.report.taxa, built.report.missing_pairs), (taxa, matrix.missing_pairs()));
    }
}

/// Every field is set, so that none can be renamed, retyped or wired to another flag unnoticed.
#[test]
fn each_option_does_what_its_flag_does() {
    let sandbox = Sandbox::new();
    let mut options = TreeOptions::default();
    (options.method, options.candidates, options.refine) = (Method::Unj, Some(3), Some(Refine::Nni));
    (options.representatives, options.start_pairs, options.scan) =
        (None::<usize>, None::<usize>, Scan::Dense);
    (options.bootstrap, options.seed) = (Some(Replicates::Drawn(6)), Some(4));
    (options.shard, options.resume) = (Some(Shard::new(2, 3).unwrap()), true);
    options.replicate_trees = Some(sandbox.path("library.nwk"));
    (options.negative_lengths, options.outgroup, options.midpoint) =
        (NegativeLengths::Keep, Vec::<String>::new(), true);
    let input = &mut options.input;
    (input.format, input.values, input.components) = (Format::Fasta, Values::Auto, Components::Largest);
    (input.missing, input.missing_above) = (Vec::<String>::new(), Some(0.9));
    (input.columns, input.triangle) = (None::<Columns>, None::<Triangle>);
    (input.encoding, input.thousands) = (Some("windows-1250".to_owned()), None::<char>);
    (input.model, input.gamma, input.min_overlap) = (Model::Tn93, Some(2.0), Some(30));
    (input.combine, input.copies) = (Some(Combine::Mean), Copies::Auto);
    [input.names, input.partitions, input.species_map, input.weights] =
        [const { None::<std::path::PathBuf> }; 4];
    let engine = &mut options.engine;
    (engine.backend, engine.adapter) = (Backend::Scalar, None::<String>);
    (engine.threads, engine.max_memory) = (Some(1), Some(1 << 30));
    let built = build_trees(Input::from_paths([sandbox.path("data/genes")]), &options).unwrap();

    sandbox.run("tree data/genes -m unj -s 3 --refine nni --scan dense --bootstrap 6 --seed 4 --shard 2/3 --resume \
         --replicate-trees command.nwk --negative-lengths keep --midpoint --format fasta --components largest \
         --missing-above 0.9 --model tn93 --gamma 2 --min-overlap 30 --combine mean --backend scalar -t 1 \
         --encoding windows-1250 --max-memory 1GiB -o t.nwk");
    assert_eq!(built.trees[0].to_newick() + "\n", sandbox.read("t.nwk"));
    assert_eq!(sandbox.read("library.nwk"), sandbox.read("command.nwk"));
    assert_eq!((built.report.seed, built.report.components), (Some(4), 1));
    let picture = Tree::from_path(sandbox.path("t.nwk")).unwrap().to_svg(Layout::Circular);
    assert_eq!(picture, sandbox.run("draw t.nwk --layout circular").stdout);
}

#[test]
fn choices_are_parsed_and_displayed_by_their_names() {
    assert_eq!(
        ("BioNJ".parse::<Method>().unwrap(), "k80".parse::<Model>().unwrap()),
        (Method::Bionj, Model::K2p)
    );
    assert_eq!(format!("{} {}", Impute::Tree, "2/8".parse::<Shard>().unwrap()), "tree 2/8");
    let refusals = [
        "wpgma".parse::<Method>().unwrap_err(),
        Shard::new(0, 1).unwrap_err(),
        "0".parse::<Replicates>().unwrap_err(),
    ];
    assert!(refusals[0].to_string().contains("bionj"));
    assert_eq!(refusals.map(|error| error.kind()), [ErrorKind::Usage; 3]);
}

#[derive(Default)]
struct StopsInTheBootstrap(AtomicUsize);

impl Monitor for StopsInTheBootstrap {
    fn progress(&self, phase: &str, _: u64, _: u64) {
        self.0.fetch_add(usize::from(phase == "bootstrap"), Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 2
    }
}

#[test]
fn a_monitor_stops_a_run() {
    let sandbox = Sandbox::new();
    let mut options = TreeOptions::default();
    options.bootstrap = Some(Replicates::Drawn(1_000_000));
    options.engine.monitor = Some(Arc::new(StopsInTheBootstrap::default()));
    let error = build_trees(Input::from_paths([sandbox.path("data/fragments.fasta")]), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}

#[test]
fn the_page_and_the_pictures_are_the_commands() {
    let sandbox = Sandbox::new();
    let mut options = TreeOptions::default();
    let build =
        |options: &_| build_trees(Input::from_paths([sandbox.path("data/incomplete.phy")]), options).unwrap();
    assert_eq!(build(&options).html, None);
    options.html = true;
    let page = |arguments: &str| sandbox.run(arguments).stdout.replace(&format!("starjoin {arguments}"), "");
    assert_eq!(build(&options).html.unwrap(), page("tree data/incomplete.phy --html - -o t.nwk"));

    let tree = Tree::from_path(sandbox.path("t.nwk")).unwrap();
    assert_eq!(tree.to_html(), page("draw t.nwk --html"));
    let outline = tree.to_collapsed_svg(Layout::Rectangular, 5.try_into().unwrap());
    assert_eq!(outline, sandbox.run("draw t.nwk --rows 5").stdout);
}

#[test]
fn files_in_memory_give_what_those_on_a_disk_do() {
    let sandbox = Sandbox::new();
    for files in ["genotypes.vcf", "fragments.fasta", "gene-trees.nwk", "genes/gene1.fasta genes/gene2.fasta"]
    {
        let input =
            || Input::from_contents(files.split(' ').map(|it| (it, sandbox.read(&format!("data/{it}")))));
        let printed = |command: &str| sandbox.shell(&format!("cd data; starjoin {command} {files}")).stdout;
        let mut options = TreeOptions::default();
        options.engine.max_memory = Some(1 << 30);
        assert_eq!(build_trees(input(), &options).unwrap().trees[0].to_newick() + "\n", printed("tree"));

        let found = check(input(), &options).unwrap();
        assert_eq!(found.to_string(), printed("check --max-memory 1GiB"));
        assert_eq!(found.to_json() + "\n", printed("check --max-memory 1GiB --json"));

        let matrices = build_matrices(input(), &MatrixOptions::default()).unwrap().matrices;
        save_matrices(&matrices, MatrixFormat::Nexus, sandbox.path("m.nex"), &options.engine).unwrap();
        assert_eq!(sandbox.read("m.nex"), printed("matrix --to nexus"));
    }
    let apart = check(Input::from_contents([("apart", APART)]), &TreeOptions::default()).unwrap();
    assert_eq!((apart.report.taxa, apart.report.components), (5, 2));
}

#[test]
fn saved_replicates_give_the_commands_support_and_consensus() {
    let sandbox = Sandbox::new();
    sandbox.run("tree data/fragments.fasta -m nj --bootstrap 7 --seed 1 --replicate-trees r.nwk -o t.nwk");
    let (saved, engine) = (sandbox.path("r.nwk"), EngineOptions::default());
    let tree = Tree::from_path(sandbox.path("t.nwk")).unwrap();
    let replicates = Tree::all_from_path(&saved).unwrap();
    assert_eq!(replicates.len(), 7);
    assert!(tree.compare_with(&replicates[0], Quartets::Never).unwrap().quartet.is_nan());

    let supported = build_support(tree, Input::from_paths([&saved]), SupportKind::Transfer, &engine).unwrap();
    assert_eq!(supported.tree.to_newick() + "\n", sandbox.run("support t.nwk r.nwk --kind transfer").stdout);
    let consensus = build_consensus(Input::from_paths([&saved, &saved]), &engine).unwrap();
    assert_eq!(consensus.tree.to_newick() + "\n", sandbox.run("consensus r.nwk").stdout);
    assert!(consensus.warnings[0].contains("already given"));
    let distances = Input::from_condensed(&[1.0], None);
    assert_eq!(build_consensus(distances, &engine).unwrap_err().kind(), ErrorKind::Usage);
}
