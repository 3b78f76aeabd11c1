//! What `auto` times and what it then takes. The rates are given, so nothing depends on this machine's speed.

use std::sync::Arc;
use std::time::Duration;

use starjoin::internals::context::Context;
use starjoin::internals::distance::{CountJob, Counted, PairCounter};
use starjoin::internals::gpu::{Adapters, Benchmark, Gpu, Phase, Settings, Stopwatch};
use starjoin::internals::join::{Accelerator, JoinOptions, Joiner, Scan, join};
use starjoin::internals::simulate::{Shape, shaped};

use crate::common::require;
use crate::support::*;

fn sites(operations: f64) -> CountJob {
    CountJob { counted: Counted::Sites, operations, share_on_cpu: 1.0, bytes: 0.0, tasks: 1.0 }
}

/// `auto` on any adapter, with its own patience.
fn patient(rates: &Arc<GivenRates>, threads: usize) -> Arc<Gpu> {
    let settings = Settings { allow_software: true, timer: rates.clone(), ..Settings::auto(None, threads) };
    Arc::new(Gpu::new(settings, &Context::default()))
}

/// Builds a tree, holds it to the CPU's, and returns the joins made on the device.
fn joins_under(settings: Settings, scan: Scan, shape: Shape, taxa: usize, missing: f64) -> usize {
    let gpu = Arc::new(Gpu::new(settings, &Context::default()));
    let (matrix, options) = (shaped(shape, taxa, missing, 1), JoinOptions::default());
    assert_eq!(newick(&matrix, &JoinOptions { scan, ..on(&gpu, &options) }), newick(&matrix, &options));
    joins(&gpu)
}

#[test]
fn a_short_phase_is_not_timed_and_loads_no_driver() {
    let rates = GivenRates::new(1.0, 1e9, 0.0);
    let (gpu, options) = (patient(&rates, 1), JoinOptions::default());
    assert!(!gpu.takes(&sites(1e9)).unwrap());
    for scan in [Scan::Dense, Scan::Auto] {
        let options = JoinOptions { scan, ..on(&gpu, &options) };
        join(shaped(Shape::Ordinary, 150, 0.5, 1), None, &options, &Context::default()).unwrap();
    }
    assert!(!gpu.has_loaded_drivers() && rates.asked().is_empty() && gpu.usage().is_none());
}

#[test]
fn a_cpu_that_turns_out_to_be_quick_loads_no_driver() {
    let rates = GivenRates::new(1e13, 1e15, 0.0);
    let gpu = patient(&rates, 1);
    assert!(!gpu.takes(&sites(1e12)).unwrap() && !gpu.has_loaded_drivers());
    assert_eq!(rates.asked(), [("cpu", Phase::Sites)]);
}

#[test]
fn short_jobs_add_up_and_each_side_is_timed_once() {
    if !has_adapter() {
        return;
    }
    let rates = GivenRates::new(1e9, 1e12, 1e-4);
    let gpu = patient(&rates, 1);
    let taken: Vec<bool> = (0..1000).map(|_| gpu.takes(&sites(1e9)).unwrap()).collect();
    assert!(!taken[0] && taken[999] && taken.is_sorted());
    assert_eq!(rates.asked(), [("cpu", Phase::Sites), ("device", Phase::Sites)]);
    // A round trip outlasts the first, and the CPU skips nearly all of the second.
    assert!(!gpu.takes(&sites(1e4)).unwrap());
    assert!(!gpu.takes(&CountJob { share_on_cpu: 1e-3, ..sites(1e9) }).unwrap());
}

#[test]
fn a_device_is_taken_only_if_it_beats_all_the_threads() {
    if !has_adapter() {
        return;
    }
    for (device, threads, is_taken) in [(0.5e9, 1, false), (8e9, 2, true), (8e9, 16, false)] {
        let rates = GivenRates::new(1e9, device, 0.0);
        assert_eq!(patient(&rates, threads).takes(&sites(1e14)).unwrap(), is_taken, "{device}, {threads}");
    }
    let slower = Settings { timer: GivenRates::new(2.0, 1.0, 0.0), ..eager() };
    assert_eq!(joins_under(slower, Scan::Dense, Shape::Ordinary, 60, 0.2), 0);
}

#[test]
fn the_cpu_takes_the_steps_that_a_round_trip_outlasts() {
    if has_adapter() {
        assert_eq!(joins_under(eager(), Scan::Dense, Shape::Ordinary, 60, 0.0), 60 - 20);
        // The matrix fills up on the way, and the device goes on with that phase.
        assert_eq!(joins_under(eager(), Scan::Dense, Shape::Ordinary, 60, 0.02), 60 - 20);
    }
}

#[test]
fn a_device_that_is_far_slower_than_its_sample_gives_the_scan_back() {
    if has_adapter() {
        let boastful = Settings { timer: GivenRates::new(1e15, 1e18, 0.0), ..eager() };
        assert_eq!(joins_under(boastful, Scan::Dense, Shape::Ordinary, 60, 0.0), 32);
    }
}

#[test]
fn the_device_takes_over_where_pruning_gives_up_until_the_matrix_is_complete() {
    if !has_adapter() {
        return;
    }
    let gpu = Arc::new(Gpu::new(eager(), &Context::default()));
    let (matrix, options) = (shaped(Shape::Noise, 400, 0.7, 1), JoinOptions::default());
    let with_gpu = JoinOptions { scan: Scan::Auto, ..on(&gpu, &options) };
    assert_eq!(newick(&matrix, &with_gpu), newick(&matrix, &options));
    let usage = gpu.usage().unwrap();
    assert_eq!((usage.joins > 0, usage.complete_pairs_scanned), (true, 0));
}

#[test]
fn fresh_counts_move_to_the_device_once_the_cpu_is_seen_to_be_slow_at_them() {
    if !has_adapter() {
        return;
    }
    let matrix = shaped(Shape::Ordinary, 40, 0.2, 1);
    let joiner = Joiner::new(matrix, None, &JoinOptions::default(), &Context::default()).unwrap();
    let nodes = joiner.nodes();
    let pairs = [[0, (1..40).find(|&slot| nodes.row(0)[slot] > 0).unwrap()]];
    // The device takes a second a step.
    for (milliseconds, loads, is_taken) in [(1, false, false), (500, true, false), (5000, true, true)] {
        let timer = GivenRates::new(f64::NAN, 1e12, 1.0);
        let settings =
            Settings { allow_software: true, timer, fewest_quartet_nodes: 0, ..Settings::auto(None, 1) };
        let gpu = Arc::new(Gpu::new(settings, &Context::default()));
        let mut counter = gpu.clone().quartet_counter(nodes, u64::MAX).unwrap();
        let time = Duration::from_millis(milliseconds) / rayon::current_num_threads() as u32;
        assert_eq!(counter.count_against(nodes, &pairs, 0), None);
        (0..40).for_each(|_| counter.cpu_took(nodes, 1, time));
        let counts = counter.count_against(nodes, &pairs, 0);
        assert_eq!((gpu.has_loaded_drivers(), counts.is_some()), (loads, is_taken));
    }
}

#[test]
fn a_software_adapter_is_never_taken() {
    let software = adapters().into_iter().find(|adapter| adapter.is_software());
    if !require(software.is_some(), "a software adapter, such as Mesa's lavapipe") {
        return;
    }
    let ctx = Context::default();
    let gpu = Gpu::new(Settings { allow_software: false, ..eager() }, &ctx);
    let is_taken = gpu.takes(&sites(1e14)).unwrap();
    assert!(gpu.has_loaded_drivers() && ctx.warnings().is_empty());
    assert_eq!(is_taken, !adapters()[0].is_software());

    let named = Settings { allow_software: false, adapter: software.map(|adapter| adapter.name), ..eager() };
    assert!(!Gpu::new(named, &ctx).takes(&sites(1e14)).unwrap());
    assert!(ctx.warnings()[0].contains("only --backend gpu uses it"));
}

#[test]
fn real_timings_are_noted_and_are_no_work_of_the_run() {
    if has_adapter() {
        let ctx = Context::default();
        let gpu = Gpu::new(Settings { timer: Arc::new(Stopwatch { side: 128 }), ..eager() }, &ctx);
        gpu.takes(&sites(1e6)).unwrap();
        let matrix = shaped(Shape::Ordinary, 40, 0.5, 1);
        let joiner = Joiner::new(matrix, None, &JoinOptions::default(), &ctx).unwrap();
        assert!(gpu.usage().is_none());
        gpu.least_overlaps(joiner.nodes(), &Vec::from_iter(0..40));
        let notes = ctx.notes();
        assert!(notes.len() == 2 && ctx.warnings().is_empty(), "{notes:?}");
        for (note, phase) in notes.iter().zip([Phase::Sites, Phase::Overlaps]) {
            assert!(note.contains(phase.name()) && !note.contains("NaN") && !note.contains("inf "), "{note}");
        }
    }
}

#[test]
fn the_benchmark_finds_every_backend_in_agreement_at_every_phase() {
    if has_adapter() {
        let benchmark = Benchmark::run(Adapters::find(), Duration::ZERO).unwrap();
        benchmark.require_agreement().unwrap();
        let table = benchmark.to_string();
        assert!(
            table.contains("| GPU 0 |") && Phase::ALL.iter().all(|phase| table.contains(phase.name())),
            "{table}"
        );
    }
}
