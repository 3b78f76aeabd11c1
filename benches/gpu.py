#!/usr/bin/env python3
"""Compare the GPU, SIMD and CPU-only builds phase by phase, and count what the GPU makes, waits for and moves."""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import ROOT, SCRATCH, made_once, print_table, run, simulated, starjoin

from genotypes import workload

# Device memory that `shaders/scan.wgsl` touches for a pair: its distance, and its cell in and out.
BYTES_PER_CACHED_PAIR = 20
BYTES_PER_COMPLETE_PAIR = 4

# A forced GPU leaves this many nodes to the CPU.
LAST_NODES = 32

DENSE, PRUNED = "gpu", "gpu, pruned"

Report = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One command line, less its backend."""

    title: str
    taxa: int
    arguments: tuple[object, ...]
    replicates: int = 0


def jobs(taxa: int, sites: int, replicates: int) -> list[Job]:
    """Return a job for each phase that a device can take."""
    few = max(taxa // 10, 2 * LAST_NODES)
    scattered, half_empty = (simulated("--taxa", taxa, "--missing", it).with_suffix(".phy") for it in (0.1, 0.5))
    long = simulated("--taxa", taxa, "--sites", sites, "--no-matrix").with_suffix(".fasta")
    fragments = simulated("--taxa", few, "--fragments", 0.5).with_suffix(".fasta")
    proteins = made_once("proteins.py", SCRATCH / f"proteins_{few}_{sites}", "--taxa", few, "--sites", sites)
    bootstrap = (fragments, "--bootstrap", replicates, "--seed", 1)
    return [
        Job(f"{taxa} taxa, 10% missing", taxa, (scattered,)),
        Job(f"{taxa} taxa, 50% missing", taxa, (half_empty,)),
        Job(f"{taxa} sequences of {sites}", taxa, (long,)),
        Job(f"{few} proteins of {sites}", few, (proteins.with_suffix(".fasta"), "--model", "lg")),
        Job(f"{taxa} samples of {sites} SNPs", taxa, (workload(taxa, sites, ".vcf"),)),
        Job(f"{replicates} replicates of {few}", few, bootstrap, replicates),
    ]


def cpu_only_build() -> str:
    """Return the program named by STARJOIN_CPU_ONLY, or else build one without the gpu feature."""
    if "STARJOIN_CPU_ONLY" in os.environ:
        return os.environ["STARJOIN_CPU_ONLY"]
    target = ROOT / "target" / "cpu-only"
    build = ["cargo", "build", "--release", "--quiet", "--no-default-features", "--target-dir", str(target)]
    subprocess.run(build, cwd=ROOT, check=True)
    return str(target / "release" / "starjoin")


def backends(adapter: str | None) -> dict[str, list[str]]:
    """Return each column's program and flags."""
    gpu = [starjoin(), "--backend", "gpu", *(["--adapter", adapter] if adapter else [])]
    simd = [starjoin(), "--backend", "simd"]
    return {
        DENSE: gpu,
        PRUNED: [*gpu, "--scan", "pruned"],
        "simd, dense": [*simd, "--scan", "dense"],
        "simd": simd,
        "auto": [starjoin()],
        "CPU-only build": [cpu_only_build()],
    }


def measure(job: Job, columns: dict[str, list[str]], repeats: int) -> dict[str, Report]:
    """Return each column's report of median time, having checked that all wrote one tree."""
    trees, medians = set(), {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.json"
        for column, (program, *flags) in columns.items():
            reports = []
            for _ in range(repeats):
                trees.add(run(program, "tree", *job.arguments, "-m", "bionj", *flags, "--report", path).output)
                reports.append(json.loads(path.read_text()))
            medians[column] = sorted(reports, key=lambda report: report["seconds"]["total"])[(repeats - 1) // 2]
    if len(trees) > 1:
        raise SystemExit(f"{job.title}: the backends wrote different trees")
    return medians


def timings(job: Job, reports: dict[str, Report]) -> Iterator[list[str]]:
    """Yield a row for each phase. Genotypes are counted while they are read."""
    for phase in ("read", "distances", "build", "bootstrap", "total"):
        if phase in reports[DENSE]["seconds"]:
            yield [job.title, phase, *(f"{report['seconds'][phase]:.2f}" for report in reports.values())]


def dense_counts(job: Job, usage: Report) -> list[object]:
    """Return what the steps of the dense scan did. Fail if they made a buffer, or a batch waited twice for a join."""
    steps, batches = usage["steps"], usage["batches"]
    joins = job.taxa - LAST_NODES
    if steps["buffers"] > 0:
        raise SystemExit(f"{job.title}: {steps['buffers']} buffers were made after the first join")
    if not 0 < steps["waits"] <= batches * joins or usage["joins"] != (1 + job.replicates) * joins:
        raise SystemExit(f"{job.title}: {steps['waits']} waits for {usage['joins']} joins in {batches} batches")
    if batches > 1 + job.replicates // 2:
        raise SystemExit(f"{job.title}: the replicates were not batched")
    per_node = (steps["bytes_to_device"] + steps["bytes_from_device"]) / usage["nodes_scanned"]
    counted = [batches, usage["joins"], steps["waits"], usage["fill"]["buffers"], steps["buffers"]]
    return [job.title, *counted, f"{steps['dispatches'] / steps['submits']:.1f}", f"{per_node:.1f}"]


def pruned_counts(job: Job, usage: Report) -> Iterator[list[object]]:
    """Yield what each phase moved that ran on the device beside the pruned scan."""
    for phase in ("distances", "overlaps", "quartets"):
        if (traffic := usage[phase])["submits"] > 0:
            moved = (f"{traffic[key] / 1e6:.2f}" for key in ("bytes_to_device", "bytes_from_device"))
            yield [job.title, phase, traffic["waits"], traffic["buffers"], *moved]


def estimate(job: Job, usage: Report, options: argparse.Namespace) -> list[str]:
    """Return the time that the dense scan's counts imply on a device bound by its memory."""
    scanned = (
        BYTES_PER_CACHED_PAIR * usage["cached_pairs_scanned"]
        + BYTES_PER_COMPLETE_PAIR * usage["complete_pairs_scanned"]
    )
    phases = [usage["fill"], usage["steps"]]
    seconds = [
        scanned / (options.memory_speed * 1e9),
        sum(phase["bytes_to_device"] + phase["bytes_from_device"] for phase in phases) / (options.bus_speed * 1e9),
        sum(phase["waits"] for phase in phases) * options.round_trip * 1e-6,
    ]
    return [job.title, f"{scanned / 1e9:.2f}", *(f"{part:.3f}" for part in [*seconds, sum(seconds)])]


def main() -> None:
    """Print the four tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small inputs, run once")
    parser.add_argument("--adapter", help="a number or part of a name from `starjoin devices`")
    parser.add_argument("--taxa", type=int, help="64 or more: 2000, but a hardware GPU deserves 10000")
    parser.add_argument("--memory-speed", type=float, default=500, help="GB/s, for the estimate")
    parser.add_argument("--bus-speed", type=float, default=12, help="GB/s, for the estimate")
    parser.add_argument("--round-trip", type=float, default=100, help="microseconds, for the estimate")
    options = parser.parse_args()
    taxa, sites, replicates, repeats = (200, 1000, 16, 1) if options.quick else (2000, 20_000, 100, 3)

    print(run(starjoin(), "devices").output, end="")
    columns = backends(options.adapter)
    reports = {job: measure(job, columns, repeats) for job in jobs(options.taxa or taxa, sites, replicates)}
    print_table(["Seconds", "Phase", *columns], (row for each in reports.items() for row in timings(*each)))
    dense, pruned = ({job: each[column]["gpu"] for job, each in reports.items()} for column in (DENSE, PRUNED))
    adapter = next(iter(dense.values()))["adapter"]
    caveat = ", which is software and says nothing of a GPU's speed" if adapter["kind"] == "software" else ""
    print(f"\nThe adapter was {adapter['name']}{caveat}.")

    header = ["Dense scan", "Batches", "Joins", "Waits", "Buffers before the first join", "Buffers after"]
    print_table([*header, "Dispatches a step", "Bytes a node a step"], (dense_counts(*it) for it in dense.items()))
    header = ["Pruned scan", "Phase", "Waits", "Buffers", "MB sent", "MB read"]
    print_table(header, (row for each in pruned.items() for row in pruned_counts(*each)))
    header = ["Dense scan: estimated, not measured", "GB scanned", "Memory, s", "Bus, s", "Round trips, s", "Total, s"]
    print_table(header, (estimate(job, usage, options) for job, usage in dense.items()))


if __name__ == "__main__":
    main()
