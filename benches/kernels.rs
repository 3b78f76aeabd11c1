//! Times each kernel of a join at every SIMD level, on one thread and two: `cargo bench --bench kernels`.

use std::hint::black_box;
use std::time::Instant;

use starjoin::internals::context::Context;
use starjoin::internals::join::{CompleteScan, DenseScan, JoinOptions, Joiner, PairScan, Quartets, join};
use starjoin::internals::simd::SimdLevel;
use starjoin::internals::simulate;
use starjoin::internals::thread_pool;
use starjoin::{DistanceMatrix, Result};

const TAXA: usize = 2000;
const STEPS: usize = 40;
const REPEATS: usize = 3;
const KERNELS: [&str; 6] = [
    "Fill R* and S*",
    "Dense step: update and scan",
    "N* of 15 pairs, afresh",
    "N* of 15 pairs, corrected",
    "Full scan, complete matrix",
    "Whole tree, pruned",
];

fn timed<T>(milliseconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = black_box(work());
    *milliseconds += start.elapsed().as_secs_f64() * 1e3;
    result
}

/// Milliseconds for each of [`KERNELS`].
fn measure(incomplete: &DistanceMatrix, complete: &DistanceMatrix, ctx: &Context) -> Result<[f64; 6]> {
    let (options, mut times) = (JoinOptions::default(), [0.0; 6]);
    let mut joiner = Joiner::new(incomplete.clone(), None, &options, ctx)?;
    let mut scan = timed(&mut times[0], || DenseScan::new(joiner.nodes(), ctx))?;
    let complete = Joiner::new(complete.clone(), None, &options, ctx)?;
    let mut shortlist = scan.shortlist(&joiner, false);
    for _ in 0..STEPS {
        let best = shortlist.map(|shortlist| shortlist.best_first()).unwrap_or_default();
        let mut quartets = Quartets::new(0);
        timed(&mut times[2], || quartets.choose(joiner.nodes(), &best));
        joiner.advance(&best);
        timed(&mut times[3], || quartets.update(joiner.nodes(), joiner.last_join()));
        shortlist = timed(&mut times[1], || scan.shortlist(&joiner, true));
        timed(&mut times[4], || CompleteScan::new(&complete, false).shortlist(&complete, false));
    }
    times[1..5].iter_mut().for_each(|time| *time /= STEPS as f64);
    let matrix = incomplete.clone();
    timed(&mut times[5], || join(matrix, None, &options, ctx))?;
    Ok(times)
}

fn main() -> Result<()> {
    let [incomplete, complete] = [0.1, 0.0].map(|missing| simulate::workload(TAXA, missing, 1).matrix);
    let levels = SimdLevel::supported();
    let mut cells = vec![Vec::new(); KERNELS.len()];
    for &level in &levels {
        let mut ctx = Context::default();
        ctx.simd = level;
        let mut fastest = [[f64::INFINITY; KERNELS.len()]; 2];
        for (threads, fastest) in (1..).zip(&mut fastest) {
            let pool = thread_pool(Some(threads))?;
            for _ in 0..REPEATS {
                let times = pool.install(|| measure(&incomplete, &complete, &ctx))?;
                fastest.iter_mut().zip(times).for_each(|(fastest, time)| *fastest = fastest.min(time));
            }
        }
        let digits = |time: f64| format!("{time:.*}", (2.0 - time.log10().floor()).clamp(0.0, 3.0) as usize);
        for (kernel, row) in cells.iter_mut().enumerate() {
            row.push(format!("{} / {}", digits(fastest[0][kernel]), digits(fastest[1][kernel])));
        }
    }
    let names: Vec<&str> = levels.iter().map(|level| level.name()).collect();
    println!("\nMilliseconds on one thread / two, at {TAXA} taxa with 10% missing; the best of {REPEATS}.\n");
    println!("| Kernel | {} |\n|---|{}", names.join(" | "), "---|".repeat(names.len()));
    KERNELS.iter().zip(cells).for_each(|(kernel, row)| println!("| {kernel} | {} |", row.join(" | ")));
    Ok(())
}
