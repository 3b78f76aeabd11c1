#!/usr/bin/env python3
"""Time starjoin from file to tree beside its peers, in one run. Needs numpy, anjl, and R with ape.

speed.py ape       1,000 taxa beside ape, then each kernel at each SIMD level
speed.py large     10,000 taxa beside anjl, and RapidNJ, CCPhylo and DecentTree if they are on the PATH
speed.py growth    time and memory from 2,000 to 20,000 taxa
speed.py shapes    hard shapes, and 50,000 taxa made in memory
"""

import argparse
import json
import math
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from harness import ROOT, SCRATCH, Run, ape, errors, median_of, print_table, read_in_r, run, simulated, starjoin

Row = tuple[object, ...]

# Seconds from which a run is not repeated.
LONG_RUN = 10

# Each run at 10,000 taxa is paired with one of anjl's, so that a drift in the machine's speed touches both.
PAIRS = 5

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


def tree(path: Path, method: str, *options: object, repeats: int = 3) -> tuple[Run, float]:
    """Return the run of median time from file to tree, and the median seconds of building alone."""
    report, runs, builds = SCRATCH / "report.json", [], []
    for _ in range(repeats):
        runs.append(run(starjoin(), "tree", path, "-m", method, "--report", report, *options))
        builds.append(float(json.loads(report.read_text())["seconds"]["build"]))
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


def cargo_bench(*arguments: str) -> None:
    subprocess.run(["cargo", "bench", "--quiet", "--bench", *arguments], cwd=ROOT, check=True)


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
    cargo_bench("kernels")


def large() -> None:
    taxa, threads = 10_000, os.cpu_count()
    complete, output = matrix(taxa), SCRATCH / "peer.nwk"
    cases = [
        ("nj", "complete", complete),
        ("bionj", "complete", complete),
        ("nj", "10% missing", matrix(taxa, "--missing", 0.1)),
        ("bionj", "10% missing", matrix(taxa, "--missing", 0.1)),
        ("bionj", "50% missing", matrix(taxa, "--missing", 0.5)),
        ("bionj", "half fragments", matrix(taxa, "--fragments", 0.5)),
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


def shapes() -> None:
    cargo_bench("shapes")
    cargo_bench("shapes", "--", "50000")


def main() -> None:
    parts: dict[str, Callable[[], None]] = {"ape": beside_ape, "large": large, "growth": growth, "shapes": shapes}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", nargs="?", choices=list(parts), help="default: all")
    part = parser.parse_args().part
    for name in [part] if part else parts:
        parts[name]()


if __name__ == "__main__":
    main()
