"""Time genotypes and allele profiles to a tree, beside PLINK 1.9's time to a matrix."""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import SCRATCH, Run, made_once, print_table, run, starjoin


def workload(samples: int, sites: int, suffix: str) -> Path:
    """Return a file with 5% of its calls missing."""
    path = SCRATCH / f"genotypes_{samples}_{sites}{suffix}"
    return made_once("simulate_genotypes.py", path, "--samples", samples, "--sites", sites)


def cells(measured: Run) -> list[str]:
    """Return a run's time and peak."""
    return [f"{measured.seconds:.1f} s", f"{measured.peak_bytes / 1e6:.0f} MB"]


def against_plink(plink: str) -> Iterator[list[object]]:
    """Give a row for each size and number of threads."""
    for sites, threads in [(20_000, 2), (200_000, 2), (200_000, 1)]:
        vcf = workload(2500, sites, ".vcf")
        ours = run(starjoin(), "tree", vcf, "-q", "-t", threads)
        with tempfile.TemporaryDirectory() as folder:
            distance = ["--distance", "square", "1-ibs", "flat-missing"]
            peer = run(plink, "--vcf", vcf, *distance, "--threads", threads, "--out", Path(folder, "plink"))
        yield [f"{sites:,}", threads, *cells(ours), *cells(peer), f"{ours.seconds / peer.seconds:.2f}"]


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["vcf", "profiles"])
    only = parser.parse_args().only
    plink = shutil.which("plink1.9")
    if only != "profiles" and plink:
        header = ["SNPs", "Threads", "To a tree", "Peak", "PLINK, to a matrix", "Peak", "Ratio"]
        print_table(header, against_plink(plink))
    elif only != "profiles":
        print("Skipped: the comparison with PLINK, as plink1.9 is not installed.")
    if only != "vcf":
        table = workload(20_000, 3000, ".tsv")
        choices = ["-m auto", "--part-size all", "-m upgma"]
        rows = ([it, *cells(run(starjoin(), "tree", table, "-q", *it.split()))] for it in choices)
        print_table(["Options", "To a tree", "Peak"], rows)


if __name__ == "__main__":
    main()
