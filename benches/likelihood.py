"""The default tree of an alignment beside FastTree's, in accuracy and time.

    python3 benches/likelihood.py [PART ...] [--only TEXT ...] [--no-fasttree]

Needs numpy, FastTree as `fasttree`, IQ-TREE as `iqtree2`, and the data sets in STARJOIN_CORPUS.
FastTree takes nearly all the time: one or two minutes on each large file.
"""

import argparse
import lzma
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import score
from harness import WORKLOADS, Run, corpus, median_run, parse_parts, print_table, run, starjoin

Rows = Iterator[list[object]]
HIGH_SUPPORT = 0.95
# The least support of the published branches that count. The tree of fishes has no supports.
PUBLISHED_SUPPORT = {"ferns": 95, "fishes": 0}
BESIDE_FASTTREE = ["Data", "Missed", "FastTree", "Seconds", "FastTree", "Times as fast"]


@dataclass(frozen=True)
class Bench:
    """Where the data are, and how much of the work is wanted."""

    data: Path
    scratch: Path
    only: list[str]
    with_fasttree: bool

    def files(self, pattern: str) -> list[Path]:
        """Return the data files that match, and whose names hold one of the wanted texts."""
        found = sorted(self.data.glob(pattern))
        return [path for path in found if not self.only or any(text in path.name for text in self.only)]

    def fasttree(self, alignment: Path, *, protein: bool) -> Run | None:
        """Run FastTree, which has one thread."""
        model = ["-lg"] if protein else ["-nt", "-gtr"]
        return run("fasttree", *model, "-nosupport", "-quiet", alignment) if self.with_fasttree else None

    def compare(self, alignment: Path, truth: Path, *, protein: bool) -> list[float]:
        """Return the missed shares and then the seconds, ours before FastTree's, on one thread each."""
        runs = [
            median_run(starjoin(), "tree", alignment, "-q", "--threads", 1),
            self.fasttree(alignment, protein=protein),
        ]
        shares = [score.missed(truth.read_text(), each.output) if each else float("nan") for each in runs]
        return shares + [each.seconds if each else float("nan") for each in runs]


def mean_row(name: str, results: list[list[float]]) -> list[object]:
    """Return a table's row for the mean of some comparisons."""
    ours, theirs, our_time, their_time = map(mean, zip(*results, strict=True))
    return [
        name,
        f"{ours:.3f}",
        f"{theirs:.3f}",
        f"{our_time:.2f}",
        f"{their_time:.1f}",
        f"{their_time / our_time:.0f}",
    ]


def truth_of(alignment: Path) -> Path:
    """Return the true tree that lies beside an alignment."""
    return alignment.with_name(alignment.name.split(".")[0] + ".nwk")


def rose(bench: Bench) -> Rows:
    """Yield each ROSE file, and the mean of each condition."""
    for condition in ["1000M1-R", "1000M4-R", "1000M1-HF"]:
        results = []
        for packed in bench.files(f"known-trees/rose/{condition}*.fasta.xz"):
            plain = bench.scratch / packed.stem
            plain.write_bytes(lzma.decompress(packed.read_bytes()))
            results.append(bench.compare(plain, truth_of(packed), protein=False))
            yield mean_row(plain.stem, results[-1:])
        if len(results) > 1:
            yield mean_row(f"{condition.removesuffix('-R')}, mean of {len(results)}", results)


def proteins(bench: Bench) -> Rows:
    """Yield the mean of the small public alignments, and a large simulated one."""
    small = [bench.compare(path, truth_of(path), protein=True) for path in bench.files("known-trees/protein/*.fasta")]
    if small:
        yield mean_row(f"20 to 50 proteins, mean of {len(small)}", small)
    large = bench.scratch / "proteins.fasta"
    run(sys.executable, WORKLOADS / "proteins.py", large.with_suffix(""), "--taxa", 1000)
    yield mean_row("1,000 simulated proteins", [bench.compare(large, truth_of(large), protein=True)])


def supermatrices(bench: Bench) -> Rows:
    """Yield the default on each supermatrix, with all threads and no partitions."""
    for path in bench.files("supermatrices/*z"):
        name, ours = path.name.split(".")[0], run(starjoin(), "tree", path, "-q")
        share = score.missed(path.with_name(f"{name}.ml.nwk").read_text(), ours.output, PUBLISHED_SUPPORT[name])
        yield [name, f"{share:.3f}", f"{ours.seconds:.0f}", f"{ours.peak_bytes / 1e9:.1f}"]


def as_fasta(path: Path) -> str:
    """Return a FASTA or interleaved PHYLIP file as FASTA, with names that no program alters."""
    text = path.read_text()
    if text.startswith(">"):
        rows = ["".join(record.splitlines()[1:]) for record in text.split("\n>")]
    else:
        header, *lines = (line.split() for line in text.splitlines() if line.strip())
        taxa = int(header[0])
        rows = [
            "".join(word for line in lines[row::taxa] for word in line)[len(lines[row][0]) :] for row in range(taxa)
        ]
    return "".join(f">t{rank}\n{row.upper()}\n" for rank, row in enumerate(rows))


def iqtree_score(alignment: Path, tree: str, model: str) -> float:
    """Return the log-likelihood of a topology, once IQ-TREE has fitted its lengths and the model."""
    file = alignment.with_suffix(".nwk")
    file.write_text(tree)
    options = ["-m", model, "-me", 1, "-nt", 1, "-keep-ident", "-redo", "-seed", 1]
    log = run("iqtree2", "-s", alignment, "-te", file, *options).output
    return float(re.findall(r"BEST SCORE FOUND : (\S+)", log)[-1])


def genes(bench: Bench) -> Rows:
    """Yield IQ-TREE's scores for the trees of each real gene."""
    for path in bench.files("alignments/*"):
        plain, text = bench.scratch / f"{path.stem}.fasta", as_fasta(path)
        plain.write_text(text)
        protein = 10 * text.count("L") > text.count("T")
        runs = [run(starjoin(), "tree", plain, "-q", "--threads", 1), bench.fasttree(plain, protein=protein)]
        model = "LG+G4" if protein else "GTR+F+G4"
        ours, theirs = (iqtree_score(plain, each.output, model) if each else float("nan") for each in runs)
        times = [f"{each.seconds:.1f}" if each else "nan" for each in runs]
        yield [path.stem, f"{ours:.0f}", f"{theirs:.0f}", f"{ours - theirs:+.0f}", *times]


def supports(bench: Bench) -> Rows:
    """Yield how many of the well-supported branches are true, for each ROSE file."""
    for path in bench.files("known-trees/rose/*.fasta.xz"):
        plain = bench.scratch / path.stem
        plain.write_bytes(lzma.decompress(path.read_bytes()))
        tree = run(starjoin(), "tree", plain, "-q", "--local-support").output
        taxa = score.leaves(tree)
        high = {split for split, label in score.branches(tree, taxa).items() if score.support(label) >= HIGH_SUPPORT}
        true = high & score.branches(truth_of(path).read_text(), taxa).keys()
        yield [plain.stem, len(high), f"{len(true) / len(high):.3f}"]


PARTS: dict[str, tuple[list[str], Callable[[Bench], Rows]]] = {
    "rose": (BESIDE_FASTTREE, rose),
    "proteins": (BESIDE_FASTTREE, proteins),
    "supermatrices": (["Data", "Missed", "Seconds", "GB"], supermatrices),
    "genes": (["Gene", "Log-likelihood", "FastTree", "Difference", "Seconds", "FastTree"], genes),
    "supports": (["Data", f"Branches with {HIGH_SUPPORT} or more", "True"], supports),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[], metavar="TEXT", help="only files whose names hold one")
    parser.add_argument("--no-fasttree", action="store_true", help="leave FastTree's columns as nan")
    args = parse_parts(parser, PARTS)
    if data := corpus():
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(data, Path(scratch), args.only, not args.no_fasttree)
            for header, rows in (PARTS[part] for part in args.parts):
                print_table(header, rows(bench))


if __name__ == "__main__":
    main()
