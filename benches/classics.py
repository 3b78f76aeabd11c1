#!/usr/bin/env python3
"""Measure STC, MW* and imputation, and redraw Figure 1 of Criscuolo & Gascuel (2008).

The parts stc, additive, figure1 and impute measure accuracy; timing needs a quiet machine.
"""

import argparse
import importlib
import math
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

import fitch
import line_chart
import numpy as np
from harness import ROOT, build, errors, median_run, print_table, run, simulated, starjoin

# By name, since mypy knows this script as `simulate` and refuses a second name for it.
simulate = importlib.import_module("workloads.simulate")

MISSING_SHARES = (0.01, 0.05, 0.1, 0.2, 0.3)
RULES = ("tree", "additive", "ultrametric")
FIGURE_METHODS = {
    "BIONJ*, s = 1": ("-m", "bionj", "-s", "1"),
    "BIONJ*, s = 15": ("-m", "bionj"),
    "BIONJ*, s = max": ("-m", "bionj", "-s", "max"),
    "MW*": ("-m", "mw", "--start-pairs", "all"),
    "default": (),
}


def additive(taxa: int, seed: int) -> tuple[str, np.ndarray]:
    """Return a random tree of diameter 1, and its path lengths."""
    parents, lengths, leaves = simulate.yule_tree(taxa, 1.0, np.random.default_rng(seed))
    # The matrix is written with six decimals, which must hold it exactly.
    lengths = np.maximum(lengths.round(6), 1e-5)
    paths = np.zeros((len(parents), len(parents)))
    for node in range(1, len(parents)):
        paths[node, :node] = paths[:node, node] = paths[parents[node], :node] + lengths[node]
    return simulate.newick(parents, lengths, leaves), paths[np.ix_(leaves, leaves)]


def build_arrays(matrices: Sequence[np.ndarray], *options: str) -> str:
    """Return the Newick tree of each matrix."""
    with tempfile.TemporaryDirectory() as folder:
        file, texts = Path(folder, "matrices.phy"), []
        for matrix in matrices:
            simulate.write_phylip(str(file), matrix)
            texts.append(file.read_text())
        file.write_text("".join(texts))
        return build(file, *options)


def stc_accuracy(seeds: int = 20, taxa: int = 1000) -> None:
    """Print the mean RF of STC and of NJ* to the true tree."""

    def row(size: int, missing: float) -> list[str]:
        options = ("--missing", missing) if missing else ()
        stems = [simulated("--taxa", size, *options, "--seed", seed) for seed in range(1, seeds + 1)]
        nj, stc = (
            mean(
                errors(stem.with_suffix(".nwk").read_text(), build(stem.with_suffix(".phy"), "-m", method), "rf")[0]
                for stem in stems
            )
            for method in ("nj", "stc")
        )
        return [f"{size:,}", f"{missing:.0%}", f"{nj:.3f}", f"{stc:.3f}", f"{stc / nj:.2f}"]

    print(f"\nMean RF to the true tree, {seeds} seeds:")
    cases = [(taxa, 0.0), (taxa // 2, 0.1), (taxa // 2, 0.3)]
    print_table(["Taxa", "Missing", "NJ*", "STC", "STC / NJ*"], (row(*case) for case in cases))


def additive_recovery(seeds: int = 20, sizes: Sequence[int] = (10, 48, 200)) -> None:
    """Print how many trees STC and MW* recover from their own complete path lengths."""

    def row(taxa: int) -> Iterator[object]:
        yield taxa
        cases = [additive(taxa, seed) for seed in range(1, seeds + 1)]
        for method in ("stc", "mw"):
            trees = build_arrays([paths for _, paths in cases], "-m", method).splitlines()
            found = sum(errors(truth, tree, "rf") == [0] for (truth, _), tree in zip(cases, trees, strict=True))
            yield f"{found} of {seeds}"

    print("\nTrees recovered from complete additive matrices:")
    print_table(["Taxa", "STC", "MW*"], (list(row(taxa)) for taxa in sizes))


def with_gaps(paths: np.ndarray, share: float, replicate: int) -> np.ndarray:
    """Return `paths` with exactly that share of the pairs deleted at random."""
    rows, columns = np.tril_indices(len(paths), -1)
    rng = np.random.default_rng([replicate, round(100 * share)])
    deleted = rng.choice(len(rows), round(share * len(rows)), replace=False)
    matrix = paths.copy()
    matrix[rows[deleted], columns[deleted]] = matrix[columns[deleted], rows[deleted]] = np.nan
    return matrix


def figure1(replicates: int = 50, fitch_replicates: int = 1, svg: Path | None = None, taxa: int = 75) -> None:
    """Print the mean quartet distance to an additive tree as its distances are deleted, and draw it."""
    truth, paths = additive(taxa, seed=1)
    samples = [[with_gaps(paths, share, index) for index in range(replicates)] for share in MISSING_SHARES]
    results = {
        name: [errors(truth, build_arrays(matrices, *options), "quartet") for matrices in samples]
        for name, options in FIGURE_METHODS.items()
    }
    curves = {name: [mean(each) for each in shares] for name, shares in results.items()}
    paired = {}
    if fitch_replicates and fitch.command():
        trees = ["".join(map(fitch.tree, matrices[:fitch_replicates])) for matrices in samples]
        curves[f"fitch, first {fitch_replicates}"] = [mean(errors(truth, each, "quartet")) for each in trees]
        paired[f"default, first {fitch_replicates}"] = [mean(each[:fitch_replicates]) for each in results["default"]]

    print(f"\nMean quartet distance to an additive tree of {taxa} taxa, {replicates} replicates:")
    rows = ([name, *(f"{value:.5f}" for value in curve)] for name, curve in (curves | paired).items())
    print_table(["Missing", *(f"{share:.0%}" for share in MISSING_SHARES)], rows)
    if svg:
        svg.write_text(
            line_chart.svg(MISSING_SHARES, curves, "Missing distances", "Mean quartet distance to the true tree")
        )


def imputation_accuracy(seeds: int = 5, taxa: int = 200) -> None:
    """Print how far each rule's estimates are from the distances that were deleted."""

    def square(text: str) -> np.ndarray:
        return np.array([line.split()[1:] for line in text.splitlines()[1:]], float)

    def row(rule: str) -> list[str]:
        differences, deleted = [], []
        for seed in range(1, seeds + 1):
            full = square(simulated("--taxa", taxa, "--seed", seed).with_suffix(".phy").read_text())
            file = simulated("--taxa", taxa, "--missing", 0.3, "--seed", seed).with_suffix(".phy")
            gaps = square(file.read_text()) < 0
            differences += list((square(run(starjoin(), "matrix", file, "--impute", rule).output) - full)[gaps])
            deleted += list(full[gaps])
        scale = np.mean(deleted)
        return [f"`{rule}`", f"{np.mean(np.abs(differences)) / scale:.1%}", f"{np.mean(differences) / scale:+.1%}"]

    print(f"\nImputed against deleted distances at {taxa} taxa with 30% missing, {seeds} seeds:")
    print_table(["Rule", "Mean absolute error", "Bias"], map(row, RULES))


def timing(sizes: Sequence[int] = (1250, 2500, 5000, 10000), imputed_taxa: int = 1000) -> None:
    """Print how STC's time grows, and the times of MW* and of imputation. All include reading the file."""

    def seconds(verb: str, workload: Sequence[object], *options: str) -> float:
        return median_run(starjoin(), verb, simulated(*workload).with_suffix(".phy"), *options).seconds

    def stc_rows() -> Iterator[list[object]]:
        times: list[float] = []
        for index, taxa in enumerate(sizes):
            times.append(seconds("tree", ("--taxa", taxa), "-m", "stc"))
            power = f"{math.log(times[-1] / times[-2], taxa / sizes[index - 1]):.2f}" if index else ""
            yield [f"{taxa:,}", f"{times[-1]:.2f}", power]

    print_table(["Taxa", "STC, seconds", "Power of n since the row above"], stc_rows())
    mw = ("-m", "mw", "--start-pairs", "all")
    print_table(
        ["Missing", "MW* at 48 taxa with all start pairs, seconds"],
        (
            [f"{share:.0%}", f"{seconds('tree', ('--taxa', 48, '--missing', share), *mw):.2f}"]
            for share in (0, 0.1, 0.3)
        ),
    )
    gappy = ("--taxa", imputed_taxa, "--missing", 0.1)
    print_table(
        ["--impute", f"Seconds at {imputed_taxa:,} taxa with 10% missing"],
        ([rule, f"{seconds('matrix', gappy, '--impute', rule):.2f}"] for rule in RULES),
    )


def main() -> None:
    parts = ["stc", "additive", "figure1", "impute", "timing"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="the parts to run")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--replicates", type=int, default=50, help="of Figure 1")
    parser.add_argument("--fitch-replicates", type=int, default=1)
    parser.add_argument("--svg", type=Path, default=ROOT / "docs" / "figure1.svg", help="where Figure 1 goes")
    parser.add_argument("--quick", action="store_true", help="small sizes, and no SVG, to try the script")
    args = parser.parse_args()

    if "stc" in args.only:
        stc_accuracy(2, 100) if args.quick else stc_accuracy(args.seeds)
    if "additive" in args.only:
        additive_recovery(2, (10, 30)) if args.quick else additive_recovery(args.seeds)
    if "figure1" in args.only:
        figure1(3, 1, taxa=20) if args.quick else figure1(args.replicates, args.fitch_replicates, args.svg)
    if "impute" in args.only:
        imputation_accuracy(1, 30) if args.quick else imputation_accuracy()
    if "timing" in args.only:
        timing((200, 400), 100) if args.quick else timing()


if __name__ == "__main__":
    main()
