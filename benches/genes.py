#!/usr/bin/env python3
"""Measure species trees from many genes.

  genes.py                    every part
  genes.py seeds tables       the accuracy on simulated genes, which needs no quiet machine
  genes.py speed              times and memory, with the real data of STARJOIN_CORPUS and with ape

Parts: seeds (the default recipe on simulate_genes.py), tables (the design of Tables 1 and 2 of
Criscuolo & Gascuel 2008), conflict (genes that disagree with the species tree), speed.
"""

import argparse
import json
import os
import statistics
import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import (
    ROOT,
    SCRATCH,
    ape,
    corpus,
    errors,
    has_r,
    made_once,
    median_run,
    parse_parts,
    print_table,
    read_in_r,
    run,
    starjoin,
)

DELETIONS = (25, 75)
GENE_COUNTS = range(2, 21, 2)
# The paper's mean quartet distances for MVR*, by input and deletion, for each of GENE_COUNTS.
PAPER = {
    ("alignments", 25): (0.0857, 0.0524, 0.0410, 0.0320, 0.0286, 0.0314, 0.0251, 0.0303, 0.0265, 0.0247),
    ("alignments", 75): (0.2163, 0.1713, 0.1400, 0.1114, 0.0901, 0.0842, 0.0676, 0.0625, 0.0555, 0.0509),
    ("trees", 25): (0.0522, 0.0319, 0.0235, 0.0212, 0.0171, 0.0191, 0.0162, 0.0206, 0.0174, 0.0158),
    ("trees", 75): (0.1817, 0.1345, 0.1065, 0.0823, 0.0671, 0.0616, 0.0493, 0.0457, 0.0402, 0.0371),
}

Cells = dict[tuple[str, int, int, str], list[float]]


def simulated_genes(deletion: int, seed: int) -> Path:
    """Return a folder of ten genes."""
    folder = SCRATCH / f"genes_{deletion}_{seed}"
    return made_once("simulate_genes.py", folder, "--deletion", deletion / 100, "--seed", seed)


def mean_and_error(values: Sequence[float]) -> str:
    return f"{statistics.mean(values):.4f} ± {statistics.stdev(values) / len(values) ** 0.5:.4f}"


def seeds(args: argparse.Namespace) -> None:
    recipes = {
        "the default": [],
        "`--combine scale -m mvr`": ["--combine", "scale", "-m", "mvr"],
        "`--combine sdm -m mvr`": ["--combine", "sdm", "-m", "mvr"],
    }
    chosen = range(args.first_seed, args.first_seed + (3 if args.quick else 100))

    def distances(deletion: int, seed: int) -> list[float]:
        folder = simulated_genes(deletion, seed)
        command = [starjoin(), "tree", *sorted(folder.glob("*.fasta")), "--components", "largest", "-t", 1]
        built = "".join(run(*command, *options).output for options in recipes.values())
        return errors((folder / "true.nwk").read_text(), built, "quartet")

    starjoin()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [list(pool.map(distances, [deletion] * len(chosen), chosen)) for deletion in DELETIONS]
    print(f"\nMean quartet distance, 10 genes, seeds {chosen[0]} to {chosen[-1]}:")
    print_table(
        ["Recipe", *(f"{deletion}% deleted" for deletion in DELETIONS)],
        (
            [name, *(mean_and_error([row[column] for row in rows]) for rows in results)]
            for column, name in enumerate(recipes)
        ),
    )


def simulate_in_process(design: str, replicates: int) -> Cells:
    """Run the program named by STARJOIN_GENE_TABLES, or else build `benches/gene_tables`."""
    cargo = ["cargo", "bench", "--quiet", "--no-default-features", "--bench", "gene_tables", "--"]
    program = [os.environ["STARJOIN_GENE_TABLES"]] if "STARJOIN_GENE_TABLES" in os.environ else cargo
    output = subprocess.check_output([*program, design, str(replicates)], cwd=ROOT, text=True)
    cells = [json.loads(line) for line in output.splitlines()]
    return {(cell["input"], cell["deletion"], cell["genes"], cell["method"]): cell["quartets"] for cell in cells}


def tables(args: argparse.Namespace) -> None:
    replicates = args.replicates or (2 if args.quick else 500)
    cells = simulate_in_process("paper", replicates)
    for (kind, deletion), published in PAPER.items():
        print(f"\nFrom {kind}, {deletion}% deleted, {replicates} replicates:")
        rows = []
        for genes, figure in zip(GENE_COUNTS, published, strict=True):
            means = [statistics.mean(cells[kind, deletion, genes, method]) for method in ("nj", "bionj", "mvr")]
            default = mean_and_error(cells[kind, deletion, genes, "auto"])
            rows.append([genes, *(f"{value:.4f}" for value in (figure, *means)), default])
        print_table(["Genes", "Paper: SDM, MVR*", "SDM, NJ*", "SDM, BIONJ*", "SDM, MVR*", "`weighted`"], rows)


def conflict(args: argparse.Namespace) -> None:
    replicates = args.replicates or (2 if args.quick else 100)
    cells = simulate_in_process("conflict", replicates)
    methods = ("sdm", "scale", "weighted", "internode")

    def mean(cell: list[float] | None) -> str:
        return f"{statistics.mean(cell):.3f}" if cell else ""

    print(f"\nGenes in conflict, {replicates} replicates:")
    print_table(
        ["Input", "Deleted", "Genes", *(f"`{method}`" for method in methods)],
        (
            [kind, f"{deletion}%", genes, *(mean(cells.get((kind, deletion, genes, each))) for each in methods)]
            for kind, deletion, genes in sorted({key[:3] for key in cells})
        ),
    )


def real_data(folder: Path, repeats: int) -> Iterator[list[object]]:
    trees, turtle = folder / "genetrees", folder / "multigene" / "turtle"
    jobs: list[tuple[str, Sequence[object], str | None]] = [
        ("song_mammals_424", [trees / "song_mammals_424.tre"], "internode"),
        ("1kp_424", [trees / "1kp_424.tre"], "internode"),
        ("1kp_424", [trees / "1kp_424.tre"], "sdm"),
        ("1kp_424", [trees / "1kp_424.tre"], "weighted"),
        ("plants_375taxa_50", [trees / "plants_375taxa_50.tre"], None),
        ("d404", sorted((folder / "multigene" / "d404").glob("*.phy")), None),
        ("turtle", [turtle / "turtle.fa", "--partitions", turtle / "turtle.nex"], None),
    ]
    for name, inputs, method in jobs:
        options = ["--combine", method] if method else []
        result = median_run(starjoin(), "tree", *inputs, *options, repeats=repeats)
        astrid = folder / "expected" / f"{name}.internode.nwk"
        rf = f"{errors(astrid.read_text(), result.output, 'rf')[0]:.3f}" if astrid.exists() else ""
        yield [name, method or "auto", f"{result.seconds:.3f}", f"{result.peak_bytes / 1e6:.0f}", rf]


def against_ape(repeats: int) -> list[object]:
    """Time the whole of our command, but only the call of ape's SDM."""
    genes = simulated_genes(25, 1)
    matrices = [genes / f"gene{gene}.phy" for gene in range(10)]
    for matrix in matrices:
        # ape cannot take a gap within a gene, so both get the few saturated pairs filled in.
        run(starjoin(), "matrix", matrix.with_suffix(".fasta"), "--impute", "tree", "-o", matrix)
    ours = median_run(starjoin(), "matrix", *matrices, "--combine", "sdm", repeats=repeats).seconds
    script = f"""
        genes <- list({", ".join(map(read_in_r, matrices))})
        cat(system.time(do.call(SDM, c(genes, as.list(rep(1, 10)))))[["elapsed"]])"""
    theirs = float(ape(script).output)
    return [f"{ours:.4f}", f"{theirs:.2f}", f"{theirs / ours:.0f}"]


def speed(args: argparse.Namespace) -> None:
    repeats = 1 if args.quick else 5
    if folder := corpus():
        print_table(["Data", "`--combine`", "Seconds", "Peak MB", "RF to ASTRID"], real_data(folder, repeats))
    if has_r():
        print("\nSDM on 48 taxa and 10 genes:")
        print_table(["starjoin, seconds", "ape, seconds", "Times faster"], [against_ape(repeats)])


def main() -> None:
    parts: dict[str, Callable[[argparse.Namespace], None]] = {
        part.__name__: part for part in (seeds, tables, conflict, speed)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a few replicates, to try the script")
    parser.add_argument("--replicates", type=int, help="for tables (500) and conflict (100)")
    parser.add_argument("--first-seed", type=int, default=1, help="of the 100 for seeds")
    args = parse_parts(parser, parts)
    for name in args.parts:
        parts[name](args)


if __name__ == "__main__":
    main()
