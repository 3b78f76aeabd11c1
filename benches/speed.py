#!/usr/bin/env python3
"""Time starjoin from file to tree beside its peers, in one run. Needs numpy, anjl, and R with ape.

speed.py ape       1,000 taxa beside ape
speed.py large     10,000 taxa beside anjl, and RapidNJ, CCPhylo and DecentTree if they are on the PATH
speed.py gaps      gaps in blocks, threads and many genes
speed.py growth    time and memory from 2,000 to 20,000 taxa
"""

import argparse
import json
import lzma
import math
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harness import (
    SCRATCH,
    Run,
    ape,
    corpus,
    errors,
    made_once,
    median_of,
    median_run,
    parse_parts,
    print_table,
    read_in_r,
    run,
    simulated,
    starjoin,
)

Row = tuple[object, ...]

REPORT = SCRATCH / "report.json"

# Seconds from which a run is not repeated.
LONG_RUN = 10

# Each run at 10,000 taxa is paired with one of anjl's, so that a drift in the machine's speed touches both.
PAIRS = 5
GAP_PAIRS = 3

# The matrix is in memory and the code compiled before the clock starts. Each line of input asks for one run.
ANJL = """
import sys, time, anjl, numpy as np
with open(sys.argv[1]) as file:
    next(file)
    matrix = np.array([np.array(line.split()[1:], np.float32) for line in file])
anjl.dynamic_nj(matrix[:50, :50].copy())
for _ in sys.stdin:
    start = time.perf_counter()
    anjl.dynamic_nj(matrix)
    print(time.perf_counter() - start, flush=True)
"""


@contextmanager
def anjl_timer(path: Path) -> Iterator[Callable[[], float]]:
    """Yield a function that has anjl build the matrix's tree, and returns the seconds it took."""
    command = [sys.executable, "-c", ANJL, str(path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def seconds() -> float:
            assert process.stdin and process.stdout
            print(file=process.stdin, flush=True)
            if not (line := process.stdout.readline()):
                raise RuntimeError("anjl failed")
            return float(line)

        yield seconds


def matrix(taxa: int, *options: object) -> Path:
    return simulated("--taxa", taxa, *options).with_suffix(".phy")


def last_report() -> Any:
    return json.loads(REPORT.read_text())


def tree(path: Path, method: str, *options: object, repeats: int = 3) -> tuple[Run, float]:
    """Return the run of median time from file to tree, and the median seconds of building alone."""
    runs, builds = [], []
    for _ in range(repeats):
        runs.append(run(starjoin(), "tree", path, "-m", method, "--report", REPORT, *options))
        builds.append(float(last_report()["seconds"]["build"]))
        if runs[-1].seconds > LONG_RUN:
            break
    return median_of(runs), statistics.median_low(builds)


def with_tabs(path: Path) -> Path:
    """Return a copy with the same values between tabs, the only form that CCPhylo reads reliably."""
    copy = path.with_suffix(".tabs")
    if shutil.which("ccphylo") and not copy.exists():
        with path.open() as lines, copy.with_suffix(".part").open("w") as out:
            out.writelines("\t".join(line.split()) + "\n" for line in lines)
        copy.with_suffix(".part").rename(copy)
    return copy


def bytes_a_pair(result: Run, taxa: int) -> str:
    return f"{result.peak_bytes / math.comb(taxa, 2):.1f}"


def spread(values: Sequence[float]) -> str:
    median = f"{statistics.median(values):.2f}"
    return f"{median} ({min(values):.2f} to {max(values):.2f})" if len(values) > 1 else median


def beside_ape() -> None:
    path = matrix(1000, "--missing", 0.1)
    peer = ape(f"cat(write.tree(bionjs(as.dist({read_in_r(path)}))))")

    def rows() -> Iterator[Row]:
        yield "ape `bionjs`", f"{peer.seconds:.1f}", 1, ""
        for scan in ("dense", "auto"):
            result, _ = tree(path, "bionj", "--scan", scan, repeats=11)
            ratio, distance = peer.seconds / result.seconds, errors(peer.output, result.output, "rf")[0]
            yield f"starjoin `--scan {scan}`", f"{result.seconds:.3f}", f"{ratio:,.0f}", f"{distance:.3f}"

    print_table(["BIONJ*, 1,000 taxa, 10% missing", "Seconds", "Times faster", "RF to ape"], rows())


def large() -> None:
    taxa, threads = 10_000, os.cpu_count()
    complete, output = matrix(taxa), SCRATCH / "peer.nwk"
    cases = [
        ("nj", "complete", complete),
        ("bionj", "complete", complete),
        ("nj", "10% missing", matrix(taxa, "--missing", 0.1)),
    ]
    peers: dict[str, Row] = {
        "CCPhylo, Dynamic NJ": ("ccphylo", "tree", "-i", with_tabs(complete), "-o", output, "-t", threads),
        "RapidNJ": ("rapidnj", complete, "-i", "pd", "-x", output, "-c", threads),
        "DecentTree, BIONJ-R": ("decenttree", "-in", complete, "-out", output, "-t", "BIONJ-R", "-nt", threads),
    }

    def rows(time_anjl: Callable[[], float]) -> Iterator[Row]:
        anjl: list[float] = []

        def row(name: str, data: str, build: str, peer: Sequence[float], runs: Sequence[Run]) -> Row:
            anjl.extend(peer)
            ratios = [result.seconds / seconds for seconds, result in zip(peer, runs, strict=True)]
            middle = median_of(runs)
            return name, data, build, f"{middle.seconds:.2f}", spread(ratios), bytes_a_pair(middle, taxa)

        for method, data, path in cases:
            pairs = [(time_anjl(), *tree(path, method, repeats=1)) for _ in range(PAIRS)]
            peer, runs, builds = zip(*pairs, strict=True)
            yield row(f"starjoin `-m {method}`", data, f"{statistics.median(builds):.2f}", peer, runs)
        for name, command in peers.items():
            if shutil.which(str(command[0])):
                yield row(name, "complete", "", [time_anjl()], [run(*command)])
            else:
                yield name, "not on the PATH", "", "", "", ""
        yield "anjl, Dynamic NJ", "complete", spread(anjl), "", "", ""

    header = ["10,000 taxa", "Matrix", "Building, s", "File to tree, s", "Over anjl's building", "Peak bytes a pair"]
    with anjl_timer(complete) as time_anjl:
        print_table(header, rows(time_anjl))


def supermatrices() -> dict[str, tuple[Path, Path]]:
    """Return each supermatrix's alignment and partitions."""
    stem = simulated("--taxa", 10_000, "--genes", 12, "--sites", 500, "--no-matrix")
    found = {"simulated supermatrix": (stem.with_suffix(".fasta"), stem.with_suffix(".partitions"))}
    if folder := corpus():
        folder /= "supermatrices"
        fishes = SCRATCH / "fishes.phy"
        # Streamed, since this script's own peak is the floor of its children's.
        with lzma.open(folder / "fishes.phy.xz") as packed, fishes.open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        found["ferns"] = folder / "ferns.fasta.gz", folder / "ferns.partitions"
        found["fishes"] = fishes, folder / "fishes.partitions"
    return found


def scattered_gaps() -> dict[str, tuple[Path, float]]:
    """Print the times beside anjl's, and return each matrix with its median seconds of building."""
    taxa = 10_000
    paths = {
        "10% missing": matrix(taxa, "--missing", 0.1),
        "50% missing": matrix(taxa, "--missing", 0.5),
        "half fragments": matrix(taxa, "--fragments", 0.5),
    }
    with anjl_timer(matrix(taxa)) as time_anjl:
        rounds = [
            (time_anjl(), {name: tree(path, "bionj", "--threads", 2, repeats=1) for name, path in paths.items()})
            for _ in range(GAP_PAIRS)
        ]

    def row(name: str) -> Row:
        middle = median_of([results[name][0] for _, results in rounds])
        ratios = [results[name][0].seconds / anjl for anjl, results in rounds]
        return name, f"{middle.seconds:.2f}", spread(ratios), bytes_a_pair(middle, taxa)

    header = ["BIONJ\\*, 10,000 taxa", "File to tree, s", "Over anjl's building", "Peak bytes a pair"]
    print_table(header, map(row, paths))
    print(f"\nanjl built the complete matrix in {spread([anjl for anjl, _ in rounds])} s.")
    builds = {name: statistics.median(results[name][1] for _, results in rounds) for name in paths}
    return {name: (path, builds[name]) for name, path in paths.items()}


def block_gaps(scattered: dict[str, tuple[Path, float]], alignments: dict[str, Path]) -> None:
    """Print the cost of building for each pair, and what a second thread gains."""
    ordinary = scattered["10% missing"][1] / math.comb(10_000, 2)

    def row(name: str, path: Path) -> Row:
        seconds = tree(path, "bionj", "--threads", 2, repeats=1)[1]
        taxa, missing = (last_report()[key] for key in ("taxa", "missing_pairs"))
        pairs = math.comb(taxa, 2)
        cells = name, f"{taxa:,}", f"{missing / pairs:.0%}", f"{seconds:.2f}", f"{seconds / pairs / ordinary:.1f}"
        if name not in ("fishes", "50% missing"):
            return *cells, ""
        return *cells, f"{tree(path, 'bionj', '--threads', 1, repeats=1)[1] / seconds:.2f}"

    paths = {"50% missing": scattered["50% missing"][0], **alignments}
    header = ["BIONJ\\*", "Taxa", "Missing", "Building, s", "A pair, over 10% missing", "One thread over two"]
    print_table(header, (row(name, path) for name, path in paths.items()))


def many_genes() -> None:
    """Print how the time to combine grows with the genes."""

    def genes(taxa: int, count: int) -> list[Path]:
        folder = made_once("simulate_genes.py", SCRATCH / f"genes_{taxa}_taxa", "--taxa", taxa, "--genes", count)
        return [folder / f"gene{gene}.fasta" for gene in range(count)]

    def row(taxa: int, few: int, method: str) -> Row:
        files = genes(taxa, 10 * few)
        command = starjoin(), "matrix", "--combine", method, "-o", SCRATCH / "combined.phy"
        fewer, more = (median_run(*command, *files[:count]).seconds for count in (few, 10 * few))
        return f"`{method}`", taxa, few, f"{fewer:.2f}", f"{more:.2f}", f"{more / fewer:.1f}"

    rows = (row(taxa, few, method) for taxa, few in [(100, 100), (500, 20)] for method in ("sdm", "weighted"))
    print_table(["`--combine`", "Taxa", "Genes", "Seconds", "With 10 times the genes", "Ratio"], rows)


def partitioned(alignment: Path, partitions: Path) -> None:
    """Print the time from a supermatrix and its partitions to a tree."""
    options = "--partitions", partitions, "--combine", "weighted"
    ours, building = tree(alignment, "mvr", *options, repeats=1)
    parts = f"{last_report()['seconds']['combine']:.1f}", f"{building:.1f}"
    header = [f"{alignment.stem}, `--combine weighted -m mvr`", "Seconds", "Combining", "Building", "Peak GB"]
    print_table(header, [("starjoin", f"{ours.seconds:.1f}", *parts, f"{ours.peak_bytes / 1e9:.1f}")])


def gaps() -> None:
    data = supermatrices()
    block_gaps(scattered_gaps(), {name: alignment for name, (alignment, _) in data.items()})
    many_genes()
    partitioned(*data.get("fishes", data["simulated supermatrix"]))


def growth() -> None:
    sizes = [2000, 5000, 10_000, 20_000]

    def rows() -> Iterator[Row]:
        for method, options in [("nj", ()), ("bionj", ("--missing", 0.1))]:
            results = [tree(matrix(taxa, *options), method)[0] for taxa in sizes]
            exponent = math.log(results[-1].seconds / results[0].seconds, sizes[-1] / sizes[0])
            name = f"`-m {method}`, {'10% missing' if options else 'complete'}"
            seconds = [f"{result.seconds:.2f}" for result in results]
            yield name, *seconds, f"n^{exponent:.2f}", bytes_a_pair(results[-1], sizes[-1])

    print_table(["File to tree, s", *(f"{taxa:,}" for taxa in sizes), "Growth", "Peak bytes a pair"], rows())


def main() -> None:
    parts = {"ape": beside_ape, "large": large, "gaps": gaps, "growth": growth}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in parse_parts(parser, parts).parts:
        parts[name]()


if __name__ == "__main__":
    main()
