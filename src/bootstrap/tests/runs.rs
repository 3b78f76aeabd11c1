use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::sources;
use crate::alignment::Alignment;
use crate::bootstrap::{
    Bootstrap, BootstrapOptions, Fingerprint, Replicates, Replicator, Support, SupportKind, support,
};
use crate::context::Context;
use crate::distance::{DistanceOptions, estimate};
use crate::error::{Error, ErrorKind, Result};
use crate::join::{JoinOptions, join};
use crate::matrix::DistanceMatrix;
use crate::refine::Observations;
use crate::simulate;
use crate::testing::on_threads;
use crate::tree::Tree;

fn build(estimates: Vec<Observations>, ctx: &Context) -> Result<Vec<Result<Tree>>> {
    Ok(estimates
        .into_iter()
        .map(|each| Ok(join(each.estimate.matrix, None, &JoinOptions::default(), ctx)?.tree))
        .collect())
}

const BUILDER: Replicator<Observations> =
    Replicator { build: &build, batch: 1, most_workers: None, bytes_each: 1000 };

struct Data {
    alignment: Alignment,
    tree: Tree,
}

impl Data {
    fn of_rows(rows: &[Vec<u8>]) -> Self {
        let (alignment, ctx) =
            (Alignment::from_rows(simulate::taxon_names(rows.len()), rows).unwrap(), Context::default());
        let full = estimate(&alignment, &DistanceOptions::default(), &ctx).unwrap().0;
        Self { tree: build(vec![full.into()], &ctx).unwrap().remove(0).unwrap(), alignment }
    }

    /// One sequence is so short that it often loses its overlap.
    fn fragile() -> Self {
        let mut rng = simulate::rng(2);
        let mut rows = simulate::evolve(&simulate::random_tree(12, &mut rng), 200, &mut rng);
        rows[3][22..].fill(b'-');
        Self::of_rows(&rows)
    }

    fn run_with(
        &self,
        options: &BootstrapOptions,
        replicator: &Replicator<Observations>,
        ctx: &Context,
    ) -> Result<Support> {
        let draw = |rng: &mut _, ctx: &Context| {
            Ok(estimate(&self.alignment.resample(rng), &DistanceOptions::default(), ctx)?.0.into())
        };
        Bootstrap::prepare(options, Fingerprint::default().alignment(&self.alignment), ctx)?
            .run(&self.tree, draw, replicator, ctx)
    }

    fn run(&self, options: &BootstrapOptions) -> Result<Support> {
        self.run_with(options, &BUILDER, &Context::default())
    }
}

fn drawing(replicates: u64) -> BootstrapOptions {
    let replicates = Replicates::Drawn(replicates);
    BootstrapOptions { replicates, seed: None, shard: Default::default(), file: None, resume: false }
}

fn saving_to(file: &Path) -> BootstrapOptions {
    BootstrapOptions { seed: Some(7), file: Some(file.to_owned()), ..drawing(20) }
}

#[test]
fn threads_batches_and_shards_change_nothing() {
    let (data, file, ctx) = (Data::fragile(), tempfile::NamedTempFile::new().unwrap(), Context::default());
    let (options, saved) = (saving_to(file.path()), || fs::read_to_string(&file).unwrap());
    let (plain, plain_file) = (data.run_with(&options, &BUILDER, &ctx).unwrap(), saved());
    assert!(plain.replicates == 20 && (1..15).contains(&plain.fallen_apart));
    assert!(ctx.warnings()[0].starts_with(&format!("{} of 20 replicates fell apart", plain.fallen_apart)));
    let mut tree = data.tree.clone();
    plain.label(&mut tree);
    let highest = tree.nodes().iter().filter_map(|node| node.label.parse::<u64>().ok()).max().unwrap();
    assert!((1..=100 - 5 * plain.fallen_apart).contains(&highest));

    for (threads, batch) in [(1, 1), (5, 1), (2, 7)] {
        let found =
            on_threads(threads, || data.run_with(&options, &Replicator { batch, ..BUILDER }, &ctx)).unwrap();
        assert_eq!((&found, &saved()), (&plain, &plain_file));
    }
    let shard = |text: &str| {
        data.run(&BootstrapOptions { shard: text.parse().unwrap(), ..options.clone() }).unwrap();
        saved()
    };
    let merge = |shards: &[&str]| {
        let (ctx, files) = (Context::default(), shards.iter().map(|text| shard(text)).collect::<Vec<_>>());
        (
            support(&data.tree, sources(&files), SupportKind::Felsenstein, &ctx).unwrap(),
            ctx.warnings().concat(),
        )
    };
    assert_eq!(merge(&["3/3", "1/3", "2/3"]), (plain.clone(), ctx.warnings()[0].clone()));
    let (repeated, warnings) = merge(&["1/2", "2/2", "1/2", "25/30"]);
    assert!(repeated == plain && warnings.contains("left out 10 repeats"));
    assert!(merge(&["1/3", "3/3"]).1.contains("is shard 2/3 left out"));
    data.run(&BootstrapOptions { seed: Some(8), ..options }).unwrap();
    assert_ne!(saved().replace("seed=8", "seed=7"), plain_file);
}

#[test]
fn a_run_resumes_from_any_cut_and_can_be_extended() {
    let (data, file) = (Data::fragile(), tempfile::NamedTempFile::new().unwrap());
    let options = saving_to(file.path());
    let (plain, whole) = (data.run(&options).unwrap(), fs::read(&file).unwrap());
    let first_end = whole.iter().position(|&byte| byte == b'\n').unwrap();
    for cut in (0..whole.len())
        .step_by(397)
        .chain(first_end - 3..first_end + 3)
        .chain([whole.len() - 1, whole.len()])
    {
        fs::write(&file, &whole[..cut]).unwrap();
        let seed = options.seed.filter(|_| cut <= first_end);
        assert_eq!(data.run(&BootstrapOptions { resume: true, seed, ..options.clone() }).unwrap(), plain);
        assert!(fs::read(&file).unwrap() == whole, "cut at {cut}");
    }
    data.run(&BootstrapOptions { replicates: Replicates::Drawn(17), ..options.clone() }).unwrap();
    let built = AtomicUsize::new(0);
    let counting = |estimates, ctx: &Context| {
        build(estimates, ctx).inspect(|trees| _ = built.fetch_add(trees.len(), SeqCst))
    };
    let resumed = BootstrapOptions { resume: true, ..options };
    assert_eq!(
        data.run_with(&resumed, &Replicator { build: &counting, ..BUILDER }, &Context::default()).unwrap(),
        plain
    );
    assert_eq!(built.into_inner(), 3);

    let cut_off = sources(&[String::from_utf8_lossy(&whole[..whole.len() - 9])]);
    let error = support(&data.tree, cut_off, SupportKind::Felsenstein, &Context::default()).unwrap_err();
    assert!(error.line() == Some(20) && error.to_string().contains("--resume"));
}

#[test]
fn resume_refuses_another_run_and_leaves_its_file() {
    let (data, file) = (Data::fragile(), tempfile::NamedTempFile::new().unwrap());
    let options = BootstrapOptions { resume: true, ..saving_to(file.path()) };
    data.run(&options).unwrap();
    let whole = fs::read_to_string(&file).unwrap();
    let other_data =
        Data { alignment: data.alignment.resample(&mut simulate::rng(1)), tree: data.tree.clone() };
    for (data, options, content, words) in [
        (&other_data, options.clone(), &*whole, "other input or options"),
        (&data, BootstrapOptions { seed: Some(1), ..options.clone() }, &whole, "--seed 7"),
        (&data, BootstrapOptions { shard: "1/2".parse().unwrap(), ..options.clone() }, &whole, "--shard 1/1"),
        (
            &data,
            BootstrapOptions { replicates: Replicates::Drawn(5), ..options.clone() },
            &whole,
            "more replicates",
        ),
        (&data, options.clone(), whole.split_once('\n').unwrap().1, "replicate 2 where 1 belongs"),
        (&data, options.clone(), &whole.replace("starjoin=1", "starjoin=2"), "version 2"),
        (&data, options.clone(), "(a,b,c);", "name another file"),
        (&data, options.clone(), "notes", "name another file"),
    ] {
        fs::write(&file, content).unwrap();
        let error = data.run(&options).unwrap_err();
        assert!(error.to_string().contains(words) && error.file().is_some(), "{error}");
        assert_eq!(fs::read_to_string(&file).unwrap(), content);
    }
    let _writing =
        Bootstrap::prepare(&saving_to(file.path()), Fingerprint::default(), &Context::default()).unwrap();
    assert!(data.run(&options).unwrap_err().to_string().contains("another run"));
}

#[test]
fn a_fresh_seed_is_noted_and_repeats_the_run() {
    let (data, ctx) = (Data::fragile(), Context::default());
    let options = drawing(5);
    let first = data.run_with(&options, &BUILDER, &ctx).unwrap();
    let seed = ctx.notes()[0].split(' ').find_map(|word| word.parse().ok());
    assert_eq!(data.run(&BootstrapOptions { seed, ..options }).unwrap(), first);
}

#[test]
fn memory_bounds_the_replicates_in_flight_and_a_failure_ends_the_run() {
    let (data, mut ctx) = (Data::fragile(), Context::default());
    let options = drawing(40);
    let (running, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let watched = |estimates: Vec<Observations>, ctx: &Context| {
        let count = estimates.len();
        most.fetch_max(running.fetch_add(count, SeqCst) + count, SeqCst);
        std::thread::sleep(std::time::Duration::from_millis(1));
        build(estimates, ctx).inspect(|_| _ = running.fetch_sub(count, SeqCst))
    };
    ctx.max_memory = 25_000_000;
    for batch in [1, 16] {
        let replicator = Replicator { build: &watched, batch, bytes_each: 10_000_000, ..BUILDER };
        on_threads(6, || data.run_with(&options, &replicator, &ctx)).unwrap();
    }
    assert_eq!(most.into_inner(), 2);
    let failure = |replicator| data.run_with(&options, &replicator, &ctx).unwrap_err().kind();
    assert_eq!(failure(Replicator { bytes_each: 30_000_000, ..BUILDER }), ErrorKind::Limit);
    assert_eq!(
        failure(Replicator { build: &|_, _| Err(Error::new(ErrorKind::Device, "lost")), ..BUILDER }),
        ErrorKind::Device
    );
}

#[test]
fn identical_sequences_get_no_support_from_their_names() {
    let mut rng = simulate::rng(4);
    let mut rows = simulate::evolve(&simulate::random_tree(6, &mut rng), 2000, &mut rng);
    rows.extend(vec![rows[5].clone(); 3]);
    let mut data = Data::of_rows(&rows);
    data.run(&BootstrapOptions { seed: Some(1), ..drawing(100) }).unwrap().label(&mut data.tree);
    let unsupported = data.tree.nodes().iter().filter(|node| node.label == "0").count();
    assert_eq!(unsupported, 2, "{}", data.tree.to_newick());
}

#[test]
fn given_matrices_are_replicates_and_are_checked_on_resuming() {
    let (data, file, ctx) = (Data::fragile(), tempfile::NamedTempFile::new().unwrap(), Context::default());
    let matrix = |seed| {
        estimate(&data.alignment.resample(&mut simulate::rng(seed)), &DistanceOptions::default(), &ctx)
    };
    let mut matrices: Vec<DistanceMatrix> = (0..9).map(|seed| matrix(seed).unwrap().0.matrix).collect();
    let run = |matrices: &[DistanceMatrix], shard: &str, resume: bool| {
        let options = BootstrapOptions {
            replicates: Replicates::Given,
            shard: shard.parse().unwrap(),
            resume,
            ..saving_to(file.path())
        };
        let bootstrap = Bootstrap::prepare(&options, Fingerprint::default(), &ctx)?;
        bootstrap.run_given(&data.tree, matrices.iter().cloned().map(Ok), &BUILDER, &ctx)
    };
    let shards = ["1/2", "2/2"]
        .map(|shard| run(&matrices, shard, false).map(|_| fs::read_to_string(&file).unwrap()).unwrap());
    let plain = run(&matrices, "1/1", false).unwrap();
    let trees = build(matrices.iter().cloned().map(Observations::from).collect(), &ctx).unwrap();
    assert_eq!(
        (plain.replicates, plain.fallen_apart),
        (9, trees.iter().filter(|tree| tree.is_err()).count() as u64)
    );
    assert_eq!(support(&data.tree, sources(&shards), SupportKind::Felsenstein, &ctx).unwrap(), plain);
    run(&matrices[..4], "1/1", false).unwrap();
    assert_eq!(run(&matrices, "1/1", true).unwrap(), plain);

    let refusal = |matrices: &[DistanceMatrix], resume| run(matrices, "1/1", resume).unwrap_err().to_string();
    assert!(refusal(&matrices[..4], true).contains("it had more matrices"));
    matrices.swap(2, 3);
    assert!(refusal(&matrices, true).contains("matrix 4 differs"));
    assert!(refusal(&[], false).contains("there are none"));
    assert!(refusal(&[matrices[0].select(&[0, 1, 2])], false).contains("matrix 2 lacks this taxon"));
}
