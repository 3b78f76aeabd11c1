#!/usr/bin/env python3
"""Measure the accuracy of the default method and of refinement, and their cost.

The parts simulated, real and length measure accuracy; timing needs a quiet machine.
"""

import argparse
import math
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean, stdev

import numpy as np
from classics import with_gaps
from harness import (
    ape,
    build,
    corpus,
    errors,
    has_r,
    median_run,
    print_table,
    read_in_r,
    run,
    simulated,
    starjoin,
)

BIONJ = ("-m", "bionj")
BALANCED = (*BIONJ, "--refine", "spr")
WORKLOADS = {
    "complete": ((), ".phy"),
    "10% missing": (("--missing", 0.1), ".phy"),
    "30% missing": (("--missing", 0.3), ".phy"),
    "50% missing": (("--missing", 0.5), ".phy"),
    "fragments, from the alignment": (("--fragments", 0.5), ".fasta"),
    "fragments, from the matrix": (("--fragments", 0.5), ".phy"),
    "supermatrix, from the alignment": (("--genes", 12, "--sites", 500), ".fasta"),
    "supermatrix, from the matrix": (("--genes", 12, "--sites", 500), ".phy"),
}


def ratio_of_means(ours: Sequence[float], theirs: Sequence[float]) -> str:
    """Return the ratio of two paired samples' means, with its standard error."""
    ratio = mean(ours) / mean(theirs)
    if len(ours) < 2:
        return f"{ratio:.2f}"
    spread = stdev(a - ratio * b for a, b in zip(ours, theirs, strict=True))
    return f"{ratio:.2f} ± {spread / mean(theirs) / math.sqrt(len(ours)):.2f}"


def simulated_accuracy(seeds: int, taxa: int) -> None:
    """Print the mean RF to the true tree of BIONJ* and of the default."""

    def row(name: str) -> list[str]:
        workload, suffix = WORKLOADS[name]
        stems = [simulated("--taxa", taxa, *workload, "--seed", seed) for seed in range(1, seeds + 1)]

        def error(stem: Path, options: Sequence[str]) -> float:
            return errors(stem.with_suffix(".nwk").read_text(), build(stem.with_suffix(suffix), *options), "rf")[0]

        results = [[error(stem, options) for stem in stems] for options in (BIONJ, ("--refine", "nni"), ())]
        return [name, *(f"{mean(each):.3f}" for each in results), ratio_of_means(results[2], results[0])]

    print(f"\nMean RF to the true tree at {taxa} taxa, {seeds} seeds:")
    print_table(["Data", "BIONJ*", "Default with `--refine nni`", "Default", "Default / BIONJ*"], map(row, WORKLOADS))


def real_stability(seeds: int, alignments: Sequence[str]) -> None:
    """Print how far each method's tree moves when 30% of a real matrix is deleted."""
    folder = corpus()
    if folder is None:
        return

    def row(alignment: str, file: Path) -> list[str]:
        run(starjoin(), "matrix", folder / "alignments" / alignment, "--to", "npy", "-o", file)
        whole = np.load(file)
        references = {options: build(file, *options) for options in (BIONJ, ())}
        moved: dict[tuple[str, ...], list[float]] = {options: [] for options in references}
        for seed in range(1, seeds + 1):
            np.save(file, with_gaps(whole, 0.3, seed))
            for options, reference in references.items():
                moved[options] += errors(reference, build(file, *options), "rf")
        theirs, ours = moved.values()
        closer = sum(a < b for a, b in zip(ours, theirs, strict=True))
        means = (f"{mean(each):.3f}" for each in (theirs, ours))
        return [f"`{alignment}`", *means, ratio_of_means(ours, theirs), f"{closer} of {seeds}"]

    print(f"\nMean RF to the same method's tree of the full matrix, with 30% deleted, {seeds} seeds:")
    with tempfile.TemporaryDirectory() as scratch:
        rows = (row(alignment, Path(scratch, "matrix.npy")) for alignment in alignments)
        print_table(["Alignment", "BIONJ*", "Default", "Default / BIONJ*", "Default is closer"], rows)


def against_fastme(matrix: Path) -> tuple[float, float]:
    """Return our balanced tree length over that of ape's `fastme.bal`, less 1, and ape's seconds."""
    with tempfile.NamedTemporaryFile("w") as ours:
        print(build(matrix, *BALANCED), file=ours, flush=True)
        excess, seconds = ape(f"""
            d <- {read_in_r(matrix)}; names <- rownames(d)
            pauplin <- function(tree) sum(d * 2^-cophenetic(compute.brlen(tree, 1))[names, names])
            distances <- as.dist(d)
            seconds <- system.time(theirs <- fastme.bal(distances, nni = TRUE, spr = TRUE))[["elapsed"]]
            cat(pauplin(read.tree("{ours.name}")) / pauplin(theirs) - 1, seconds)""").output.split()
    return float(excess), float(seconds)


def balanced_length(seeds: int, taxa: int) -> None:
    """Print how the length of our balanced tree compares with ape's."""
    if not has_r():
        return
    stems = (simulated("--taxa", taxa, "--seed", seed) for seed in range(1, seeds + 1))
    excess = [against_fastme(stem.with_suffix(".phy"))[0] for stem in stems]
    print(f"\nBalanced length of `-m bionj --refine spr` against ape's `fastme.bal` with SPR, {seeds} seeds:")
    print_table(["Taxa", "Best", "Mean", "Worst"], [[taxa, *(f"{pick(excess):+.4%}" for pick in (min, mean, max))]])


def timing(balanced_taxa: int, taxa: int) -> None:
    """Print the cost of refinement. Our times include reading the file; ape's is of the one call."""
    if has_r():
        matrix = simulated("--taxa", balanced_taxa).with_suffix(".phy")
        excess, theirs = against_fastme(matrix)
        ours = median_run(starjoin(), "tree", matrix, *BALANCED).seconds
        print_table(
            ["Taxa", "`fastme.bal`, seconds", "`-m bionj --refine spr`, seconds", "Times faster", "Length"],
            [[f"{balanced_taxa:,}", f"{theirs:.1f}", f"{ours:.2f}", f"{theirs / ours:.0f}", f"{excess:+.4%}"]],
        )

    def row(name: str) -> Iterator[str]:
        matrix = simulated("--taxa", taxa, *WORKLOADS[name][0]).with_suffix(".phy")
        bionj, default = (median_run(starjoin(), "tree", matrix, *options) for options in (BIONJ, ()))
        yield from (f"{taxa:,} taxa, {name}", f"{bionj.seconds:.1f}", f"{default.seconds:.1f}")
        yield f"{default.seconds / bionj.seconds:.1f}"
        yield f"{(default.peak_bytes - bionj.peak_bytes) / math.comb(taxa, 2):.1f}"

    header = ["Data", "BIONJ*, seconds", "Default, seconds", "Ratio", "More bytes a pair"]
    print_table(header, (list(row(name)) for name in ("complete", "10% missing", "50% missing")))


def main() -> None:
    parts = ["simulated", "real", "length", "timing"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="the parts to run")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--quick", action="store_true", help="small sizes and two seeds, to try the script")
    args = parser.parse_args()
    seeds, taxa = (2, 100) if args.quick else (args.seeds, 500)

    if "simulated" in args.only:
        simulated_accuracy(seeds, taxa)
    if "real" in args.only:
        real_stability(seeds, ["zilla_500.phy"] if args.quick else ["zilla_500.phy", "rbcl_2445.phy"])
    if "length" in args.only:
        balanced_length(seeds, taxa)
    if "timing" in args.only:
        timing(200, 400) if args.quick else timing(2000, 10000)


if __name__ == "__main__":
    main()
