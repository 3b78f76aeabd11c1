#!/usr/bin/env python3
"""Compare the GPU backend, on whatever adapter is present, with the CPU's, and count what it moves."""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import ROOT, median_run, print_table, run, simulated, starjoin

# Device memory that `shaders/scan.wgsl` touches for a pair: its distance, and its cell in and out.
BYTES_PER_CACHED_PAIR = 20
BYTES_PER_COMPLETE_PAIR = 4

Usage = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One command line, less its backend."""

    title: str
    arguments: tuple[object, ...]


def one_matrix(taxa: int) -> Job:
    """Return BIONJ* on a matrix with a tenth of its distances missing."""
    matrix = simulated("--taxa", taxa, "--missing", 0.1).with_suffix(".phy")
    return Job(f"one matrix of {taxa}", ("tree", matrix, "-m", "bionj"))


def batch(taxa: int, replicates: int) -> Job:
    """Return a BIONJ* bootstrap of an alignment with fragments."""
    fasta = simulated("--taxa", taxa, "--fragments", 0.5).with_suffix(".fasta")
    return Job(
        f"{replicates} replicates of {taxa}", ("tree", fasta, "-m", "bionj", "--bootstrap", replicates, "--seed", 1)
    )


def cpu_only_build() -> str:
    """Return the program named by STARJOIN_CPU_ONLY, or else build one without the gpu feature."""
    if "STARJOIN_CPU_ONLY" in os.environ:
        return os.environ["STARJOIN_CPU_ONLY"]
    target = ROOT / "target" / "cpu-only"
    build = ["cargo", "build", "--release", "--quiet", "--no-default-features", "--target-dir", str(target)]
    subprocess.run(build, cwd=ROOT, check=True)
    return str(target / "release" / "starjoin")


def on_gpu(job: Job, options: argparse.Namespace, repeats: int) -> tuple[float, str, Usage]:
    """Return the seconds, the tree, and the report's account of the device."""
    adapter = ("--adapter", options.adapter) if options.adapter else ()
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        result = median_run(
            starjoin(), *job.arguments, "--backend", "gpu", *adapter, "--report", report, repeats=repeats
        )
        return result.seconds, result.output, json.loads(report.read_text())["gpu"]


def timings(jobs: list[Job], options: argparse.Namespace, usages: dict[str, Usage]) -> Iterator[list[str]]:
    """Time each job on each backend, check that all write the same tree, and add to `usages`."""
    others = [
        (starjoin(), "--backend", "simd", "--scan", "dense"),
        (starjoin(), "--backend", "scalar", "--scan", "dense"),
        (starjoin(),),
        (cpu_only_build(),),
    ]
    for job in jobs:
        seconds, tree, usages[job.title] = on_gpu(job, options, options.repeats)
        runs = [median_run(program, *job.arguments, *flags, repeats=options.repeats) for program, *flags in others]
        if any(each.output != tree for each in runs):
            raise SystemExit(f"{job.title}: the backends wrote different trees")
        yield [job.title, f"{seconds:.2f}", *(f"{each.seconds:.2f}" for each in runs)]


def counts(title: str, usage: Usage) -> list[object]:
    """Return what a mean step moves."""
    steps = usage["steps"]
    per_step = [steps[key] / steps["submits"] for key in ("dispatches", "bytes_to_device", "bytes_from_device")]
    per_node = (steps["bytes_to_device"] + steps["bytes_from_device"]) / usage["nodes_scanned"]
    upload = usage["fill"]["bytes_to_device"] / 1e6
    return [
        title,
        steps["submits"],
        f"{per_step[0]:.1f}",
        *(f"{size:.0f}" for size in per_step[1:]),
        f"{per_node:.1f}",
        f"{upload:.1f}",
    ]


def estimate(title: str, usage: Usage, options: argparse.Namespace) -> list[str]:
    """Return the time that the scan's counts imply on a device bound by its memory."""
    scanned = (
        BYTES_PER_CACHED_PAIR * usage["cached_pairs_scanned"]
        + BYTES_PER_COMPLETE_PAIR * usage["complete_pairs_scanned"]
    )
    phases = [usage["fill"], usage["steps"]]
    seconds = [
        scanned / (options.memory_speed * 1e9),
        sum(phase["bytes_to_device"] + phase["bytes_from_device"] for phase in phases) / (options.bus_speed * 1e9),
        sum(phase["submits"] for phase in phases) * options.round_trip * 1e-6,
    ]
    return [title, f"{scanned / 1e9:.2f}", *(f"{part:.3f}" for part in [*seconds, sum(seconds)])]


def main() -> None:
    """Print the three tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small inputs, run once")
    parser.add_argument("--adapter", help="part of a name from `starjoin devices`")
    parser.add_argument("--taxa", type=int, help="of the large matrix: 2000, but a hardware GPU deserves 10000")
    parser.add_argument("--memory-speed", type=float, default=500, help="GB/s, for the estimate")
    parser.add_argument("--bus-speed", type=float, default=12, help="GB/s, for the estimate")
    parser.add_argument("--round-trip", type=float, default=100, help="microseconds, for the estimate")
    options = parser.parse_args()
    options.repeats = 1 if options.quick else 3
    taxa = options.taxa or (400 if options.quick else 2000)

    print(run(starjoin(), "devices").output, end="")
    usages = {job.title: on_gpu(job, options, 1)[2] for job in map(one_matrix, (taxa // 4, taxa // 2))}
    jobs = [one_matrix(taxa), batch(100, 10) if options.quick else batch(200, 100)]
    header = ["Seconds", "gpu", "simd, dense", "scalar, dense", "auto", "auto, CPU-only build"]
    print_table(header, timings(jobs, options, usages))
    adapter = usages[jobs[0].title]["adapter"]
    caveat = ", which is software and says nothing of a GPU's speed" if adapter["kind"] == "software" else ""
    print(f"\nThe adapter was {adapter['name']}{caveat}.")

    header = [
        "Counted",
        "Steps",
        "Dispatches a step",
        "Bytes sent a step",
        "Bytes read a step",
        "Bytes a node a step",
        "Upload, MB",
    ]
    print_table(header, (counts(*each) for each in usages.items()))
    header = ["Estimated, not measured", "GB scanned", "Memory, s", "Bus, s", "Round trips, s", "Total, s"]
    print_table(header, (estimate(title, usage, options) for title, usage in usages.items()))


if __name__ == "__main__":
    main()
