//! Times `--scan auto` on matrices made in memory.
//!
//! `cargo bench --bench shapes` sets the hard shapes beside the ordinary workload, and beside the dense
//! scan where they take over three times as long. `cargo bench --bench shapes -- 50000` builds one NJ* tree
//! of that many taxa instead, and gives the process's peak memory.

use std::time::Instant;

use starjoin::internals::alignment::Alignment;
use starjoin::internals::context::Context;
use starjoin::internals::distance::{DistanceOptions, estimate};
use starjoin::internals::join::{JoinMethod, JoinOptions, Scan, join};
use starjoin::internals::simulate::{self, Shape};
use starjoin::{DistanceMatrix, Result};

const TAXA: usize = 3000;
const HARD: [Shape; 6] = [
    Shape::HalfIdentical,
    Shape::SmallIntegers,
    Shape::Star,
    Shape::Caterpillar,
    Shape::Blocks,
    Shape::Supermatrix,
];

fn time(matrix: DistanceMatrix, method: JoinMethod, scan: Scan) -> Result<(f64, &'static str)> {
    let start = Instant::now();
    let joined =
        join(matrix, None, &JoinOptions { method, scan, ..JoinOptions::default() }, &Context::default())?;
    Ok((start.elapsed().as_secs_f64(), joined.scan))
}

/// The best of three, unless one run is long enough to trust.
fn steady_time(matrix: &DistanceMatrix, scan: Scan) -> Result<(f64, &'static str)> {
    let (mut best, scans) = time(matrix.clone(), JoinMethod::Bionj, scan)?;
    for _ in 0..if best < 2.0 { 2 } else { 0 } {
        best = best.min(time(matrix.clone(), JoinMethod::Bionj, scan)?.0);
    }
    Ok((best, scans))
}

fn hard_shapes() -> Result<()> {
    println!(
        "\nBIONJ* at {TAXA} taxa.\n\n| Shape | Deleted | Scan | Seconds | Over ordinary | Over dense |\n|---|---|---|---|---|---|"
    );
    for (deleted, shapes) in [(0.0, &HARD[..4]), (0.1, &HARD[..])] {
        let (ordinary, scans) =
            steady_time(&simulate::shaped(Shape::Ordinary, TAXA, deleted, 1), Scan::Auto)?;
        println!("| Ordinary | {}% | {scans} | {ordinary:.2} | 1 | |", 100.0 * deleted);
        for &shape in shapes {
            let deleted = if matches!(shape, Shape::Blocks | Shape::Supermatrix) { 0.0 } else { deleted };
            let matrix = simulate::shaped(shape, TAXA, deleted, 1);
            let (seconds, scans) = steady_time(&matrix, Scan::Auto)?;
            let dense = (seconds > 3.0 * ordinary).then(|| steady_time(&matrix, Scan::Dense)).transpose()?;
            let over_dense = dense.map_or(String::new(), |(dense, _)| format!("{:.2}", seconds / dense));
            println!(
                "| {shape:?} | {}% | {scans} | {seconds:.2} | {:.1} | {over_dense} |",
                100.0 * deleted,
                seconds / ordinary
            );
        }
    }
    Ok(())
}

/// As [`simulate::workload`] with 10% missing, whose plain count of sites would take too long.
fn large_workload(taxa: usize) -> Result<DistanceMatrix> {
    let mut rng = simulate::rng(1);
    let sequences = simulate::evolve(&simulate::random_tree(taxa, &mut rng), 1000, &mut rng);
    let alignment = Alignment::from_rows(simulate::taxon_names(taxa), &sequences)?;
    let matrix = estimate(&alignment, &DistanceOptions::default(), &Context::default())?.0.matrix;
    Ok(simulate::delete_at_random(matrix, 0.1, &mut rng))
}

fn main() -> Result<()> {
    let Some(taxa) = std::env::args().find_map(|argument| argument.parse().ok()) else {
        return hard_shapes();
    };
    let (seconds, scans) = time(large_workload(taxa)?, JoinMethod::Nj, Scan::Auto)?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim();
    println!("NJ* on {taxa} taxa with 10% missing: {seconds:.1} s ({scans}), peak memory {peak}");
    Ok(())
}
