//! What a failing device does to a run.

use std::sync::{Arc, OnceLock};

use starjoin::internals::context::Context;
use starjoin::internals::distance::{CountTask, PairCounter, SitePatterns};
use starjoin::internals::gpu::{Gpu, Settings};
use starjoin::internals::join::{JoinOptions, join, join_batch};
use starjoin::internals::matrix::Estimate;
use starjoin::internals::simulate::{Shape, shaped};
use starjoin::{DistanceMatrix, ErrorKind, Monitor, Result};

use crate::support::*;

fn sample(seed: u64) -> DistanceMatrix {
    shaped(Shape::Fragments, 90, 0.2, seed)
}

fn build(gpu: &Arc<Gpu>, ctx: &Context) -> Result<String> {
    Ok(join(sample(0), None, &on(gpu, &JoinOptions::default()), ctx)?.tree.to_newick())
}

#[track_caller]
fn assert_cpu_took_over(gpu: &Arc<Gpu>, ctx: &Context, cause: &str) {
    assert_eq!(build(gpu, ctx).unwrap(), newick(&sample(0), &JoinOptions::default()));
    let warnings = ctx.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains(cause) && only.contains("carrying on")),
        "{warnings:?}"
    );
}

/// Destroys the device once this many joins are made.
struct Saboteur(u64, OnceLock<Arc<Gpu>>);

impl Monitor for Saboteur {
    fn progress(&self, _phase: &str, done: u64, _total: u64) {
        if done == self.0 {
            self.1.get().unwrap().device().unwrap().unwrap().destroy();
        }
    }
}

fn lost_after(joins: u64, settings: Settings) -> (Arc<Gpu>, Context) {
    let saboteur = Arc::new(Saboteur(joins, OnceLock::new()));
    let ctx = Context::new(saboteur.clone());
    (saboteur.1.get_or_init(|| Arc::new(Gpu::new(settings, &ctx))).clone(), ctx)
}

#[test]
fn auto_carries_on_with_the_same_tree_when_the_device_is_lost() {
    if !has_adapter() {
        return;
    }
    // After 26 joins the next step makes new dispatches, on the lost device.
    for step in [1, 26, 40] {
        let (gpu, ctx) = lost_after(step, eager());
        assert_cpu_took_over(&gpu, &ctx, "the GPU was lost");
        assert_cpu_took_over(&gpu, &ctx, "the GPU was lost");
        let usage = gpu.usage().unwrap();
        assert_eq!((usage.joins, usage.failure.is_some()), (step, true));
    }
    let ctx = Context::default();
    let gpu = Arc::new(Gpu::new(eager(), &ctx));
    gpu.device().unwrap().unwrap().destroy();
    assert_cpu_took_over(&gpu, &ctx, "the GPU was lost");
}

#[test]
fn a_batch_survives_a_lost_device() {
    if !has_adapter() {
        return;
    }
    let ((gpu, ctx), options) = (lost_after(10, eager()), JoinOptions::default());
    let trees =
        join_batch((0..3).map(sample).map(Estimate::from).collect(), &on(&gpu, &options), &ctx).unwrap();
    let trees: Vec<String> = trees.into_iter().map(|joined| joined.unwrap().tree.to_newick()).collect();
    assert_eq!(trees, [0, 1, 2].map(|seed| newick(&sample(seed), &options)));
    assert_eq!((joins(&gpu), ctx.warnings().len()), (30, 1));
}

#[test]
fn a_forced_device_that_is_lost_is_an_error() {
    if !has_adapter() {
        return;
    }
    let (gpu, ctx) = lost_after(5, Settings::forced(None));
    let error = build(&gpu, &ctx).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Device);
    assert!(
        error.to_string().contains("was lost") && error.to_string().contains("--backend simd"),
        "{error}"
    );
}

#[test]
fn auto_carries_on_when_the_matrix_does_not_fit() {
    if !has_adapter() {
        return;
    }
    let ctx = Context::default();
    let gpu = Arc::new(Gpu::new(Settings { binding_bytes: 4096, ..eager() }, &ctx));
    assert_cpu_took_over(&gpu, &ctx, "too long for the GPU's buffers");

    if adapters()[0].is_software() {
        let mut ctx = Context::default();
        ctx.max_memory = 350_000;
        assert_cpu_took_over(&Arc::new(Gpu::new(eager(), &ctx)), &ctx, "--max-memory");
    }
}

#[test]
fn an_error_inside_wgpu_is_not_a_panic() {
    let Some(gpu) = gpu_with_bindings_of(1024) else { return };
    let side = [[0; 16]; 30];
    let task = CountTask { patterns: SitePatterns::Bases, words: 10, rows: &side, columns: &side };
    let error = gpu.count(&task, &mut [[0; 256]; 2]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Device);
    assert!(error.to_string().starts_with("the GPU failed: "), "{error}");
}

#[test]
fn an_interruption_is_not_taken_for_a_failure() {
    struct Impatient;
    impl Monitor for Impatient {
        fn should_stop(&self) -> bool {
            true
        }
    }
    if has_adapter() {
        let ctx = Context::new(Arc::new(Impatient));
        assert_eq!(
            build(&Arc::new(Gpu::new(eager(), &ctx)), &ctx).unwrap_err().kind(),
            ErrorKind::Interrupted
        );
        assert!(ctx.warnings().is_empty());
    }
}

#[test]
fn auto_counts_on_the_cpu_when_the_device_is_lost() {
    if !has_adapter() {
        return;
    }
    let ctx = Context::default();
    let gpu = Gpu::new(eager(), &ctx);
    gpu.device().unwrap().unwrap().destroy();
    let (side, mut counts) = ([[!0; 16]; 3], [[7; 256]; 2]);
    let task = CountTask { patterns: SitePatterns::Bases, words: 1, rows: &side, columns: &side };
    gpu.count(&task, &mut counts).unwrap();
    assert_eq!((counts, ctx.warnings().len()), ([[32; 256], [0; 256]], 1));
}
