#!/usr/bin/env python3
"""Species trees from gene trees, beside weighted ASTRAL and ASTRAL-Pro: the figures of docs/species-trees.md.

  quartets.py                          every part
  quartets.py s100 --peer-runs 1       one part, with the peer on the first replicate of each set

`s100` and `posteriors` need STARJOIN_CORPUS. ASTER's programs are looked for on the PATH, and are left out if
absent. The exit status is 1 if a figure is past its limit.
"""

import argparse
import gzip
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from harness import SCRATCH, Run, corpus, made_once, parse_parts, print_table, run, starjoin
from score import branches, leaves, missed

# Each set of S100, with the most that the default may miss.
S100 = {"p0.2": 0.078, "p0.6": 0.122, "p0.8": 0.250, "clade.p0.6": 0.075}
S100_REPLICATES = 10
# Duplications and losses from the root to a leaf, and the species tree's height in coalescent units.
FAMILIES = [(1, 1, 5), (3, 3, 5), (2, 1, 2)]
SEEDS = range(1, 6)
TOLERANCE = 0.02

shortfalls: list[str] = []


def judged(value: float, limit: float, what: str, digits: int = 3) -> str:
    """Return `value` as text, and remember if it is past its limit."""
    if value > limit:
        shortfalls.append(f"{what}: {value:.{digits + 1}f} is over {limit:g}")
    return f"{value:.{digits}f}"


def ours(genes: Path, *options: object) -> Run:
    return run(starjoin(), "tree", genes, "-q", *options)


def peer(name: str) -> str | None:
    """Return the path of a program, or say that it is left out."""
    path = shutil.which(name)
    if not path:
        print(f"Skipped: the comparison with {name}, which was not found.")
    return path


def families(*options: object) -> tuple[str, Path]:
    """Return the true tree and the file of genes that `simulate_families.py` writes."""
    name = "_".join(["families", *(str(option).lstrip("-") for option in options)])
    folder = made_once("simulate_families.py", SCRATCH / name, *options)
    return (folder / "true.nwk").read_text(), folder / "genes.nwk"


def error(truths: list[str], runs: list[Run]) -> float:
    """Return the mean share of missed branches, over the first replicates if there are fewer runs."""
    return mean(missed(truth, each.output) for truth, each in zip(truths, runs, strict=False))


def seconds(runs: list[Run]) -> float:
    return mean(each.seconds for each in runs)


def s100(args: argparse.Namespace) -> None:
    if not (folder := corpus()):
        return
    stems = [folder / "known-trees" / "s100" / f"{number + 1:02}" for number in range(S100_REPLICATES)]
    truths = [Path(f"{stem}.true.nwk").read_text() for stem in stems]
    wastral = peer(args.wastral) if args.peer_runs else None

    def row(name: str, target: float) -> list[object]:
        files = [SCRATCH / f"s100.{stem.name}.{name}.nwk" for stem in stems]
        for stem, file in zip(stems, files, strict=True):
            file.write_bytes(gzip.decompress(Path(f"{stem}.{name}.tre.gz").read_bytes()))
        default = [ours(file) for file in files]
        cells = [name, judged(error(truths, default), target, name), judged(seconds(default), 1, f"{name}, s", 2)]
        for options in [("--criterion", "quartets"), ("--combine", "weighted"), ("--combine", "internode")]:
            cells.append(f"{error(truths, [ours(file, *options) for file in files]):.3f}")
        if not wastral:
            return [*cells, "", "", ""]
        theirs = [run(wastral, "-B", "-u", 0, "-t", args.peer_threads, file) for file in files[: args.peer_runs]]
        same = error(truths, default[: len(theirs)])
        return [*cells, f"{error(truths, theirs):.3f}", f"{seconds(theirs):.1f}", f"{same:.3f}"]

    header = ["Set", "Default", "s", "`--criterion quartets`", "`--combine weighted`", "`--combine internode`"]
    peers = [f"wastral, first {min(args.peer_runs, S100_REPLICATES)}", "s", "Default on those"]
    print_table([*header, *peers], (row(name, target) for name, target in S100.items()))


def scale(_: argparse.Namespace) -> None:
    truth, most = families("--species", 1000, "--genes", 1000, "--height", 10, "--sites", 1000)
    fewer = most.with_name("tenth.nwk")
    fewer.write_text("".join(most.read_text().splitlines(keepends=True)[:100]))
    small, large = ours(fewer), ours(most)
    judged(large.seconds, 60, "1,000 genes, s")
    judged(large.peak_bytes / 1e9, 2, "1,000 genes, GB")
    rows = [
        [genes, f"{each.seconds:.1f}", f"{each.peak_bytes / 1e9:.2f}", f"{missed(truth, each.output):.3f}"]
        for genes, each in [(100, small), (1000, large)]
    ]
    print_table(["Genes of 1,000 species", "s", "GB", "Missed"], rows)
    print(f"\nTen times the genes take {judged(large.seconds / small.seconds, 12, 'growth', 1)} times as long.")


def posteriors(args: argparse.Namespace) -> None:
    if not (folder := corpus()) or not (wastral := peer(args.wastral)):
        return

    def row(name: str, *weighting: object) -> list[object]:
        genes, tree, report = folder / "genetrees" / name, SCRATCH / "scored.nwk", SCRATCH / "scored.json"
        own = ours(genes, "--local-support", "--report", report).output
        # The peer wants a binary root, and only the shape.
        run(starjoin(), "tree", genes, "-q", "--midpoint", "-o", tree)
        tree.write_text(re.sub(r":[^,);]+", "", tree.read_text()))
        scored = run(wastral, *weighting, "-C", "-c", tree, "-u", 1, genes).output
        labels, theirs = branches(own, leaves(own)), branches(scored, leaves(own))
        gap = max(abs(float(label) - float(theirs[split])) for split, label in labels.items())
        described = json.loads(report.read_text())["trees"][0]["branches"]
        unsure = sum(branch["posterior"] < 0.99 for branch in described)
        return [name, len(labels), unsure, judged(gap, TOLERANCE, name, 4)]

    # The mammals' trees have no support, so both programs weigh by length alone.
    sets = {"song_mammals_424.tre": ["--mode", "3"], "1kp_424.tre": ["-S"]}
    print_table(
        ["Genes", "Branches", "Under 0.99", "Largest difference"], (row(name, *flags) for name, flags in sets.items())
    )


def paralogs(args: argparse.Namespace) -> None:
    astral_pro = peer(args.astral_pro) if args.peer_runs else None

    def rows() -> Iterator[list[object]]:
        for duplication, loss, height in FAMILIES:
            options = ["--genes", 100, "--duplication", duplication, "--loss", loss, "--height", height]
            made = [families(*options, "--seed", seed) for seed in SEEDS]
            truths, files = [truth for truth, _ in made], [file for _, file in made]
            default = [ours(file) for file in files]
            whole = error(truths, [ours(file, "--copies", "individuals") for file in files])
            cells = [duplication, loss, height, f"{error(truths, default):.3f}", f"{seconds(default):.2f}"]
            if not astral_pro:
                yield [*cells, f"{whole:.3f}", "", ""]
                continue
            theirs = [run(astral_pro, "-u", 0, "-t", args.peer_threads, file) for file in files]
            judged(error(truths, default) - error(truths, theirs), TOLERANCE, f"families {cells[:3]}")
            yield [*cells, f"{whole:.3f}", f"{error(truths, theirs):.3f}", f"{seconds(theirs):.1f}"]

    header = ["Duplications", "Losses", "Height", "Default", "s", "`--copies individuals`", "astral-pro", "s"]
    print_table(header, rows())


def alignments(_: argparse.Namespace) -> None:
    def row(genes: int, height: float) -> list[object]:
        options = ["--species", 30, "--genes", genes, "--height", height, "--sites", 500, "--deletion", 0.25]
        made = [families(*options, "--alignments", "--seed", seed) for seed in SEEDS]
        truths, folders = [truth for truth, _ in made], [file.with_name("alignments") for _, file in made]
        routes = [[ours(folder, "--criterion", route) for folder in folders] for route in ["auto", "quartets"]]
        return [genes, height, *(f"{error(truths, runs):.3f}, {seconds(runs):.1f} s" for runs in routes)]

    rows = (row(genes, height) for genes in [10, 100] for height in [50, 1])
    print_table(["Genes", "Height", "Joined", "Through gene trees"], rows)


PARTS = {part.__name__: part for part in [s100, scale, posteriors, paralogs, alignments]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--wastral", default="wastral", metavar="PATH")
    parser.add_argument("--astral-pro", default="astral-pro", metavar="PATH")
    parser.add_argument("--peer-runs", type=int, default=S100_REPLICATES, help="for each set of S100; 0 times no peer")
    parser.add_argument("--peer-threads", type=int, default=os.cpu_count())
    args = parse_parts(parser, PARTS)
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for name in args.parts:
        PARTS[name](args)
    if shortfalls:
        sys.exit("\nPast their limits:\n" + "\n".join(shortfalls))


if __name__ == "__main__":
    main()
