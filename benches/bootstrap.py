"""Time bootstrap replicates against RapidNJ and ape, and measure the memory of long and large runs."""

import argparse
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import SCRATCH, Run, ape, corpus, has_r, median_run, print_table, run, simulated, starjoin

Row = Sequence[object]


def bootstrap(alignment: Path, method: str, replicates: int, repeats: int = 1) -> Run:
    options = ("-m", method, "--model", "k2p", "--bootstrap", replicates, "--seed", 1)
    return median_run(starjoin(), "tree", alignment, *options, repeats=repeats)


def megabytes(measured: Run) -> str:
    return f"{measured.peak_bytes / 1e6:.0f}"


def against_rapidnj(alignment: Path, replicates: int, repeats: int) -> Iterator[Row]:
    ours = bootstrap(alignment, "nj", replicates, repeats)
    yield "starjoin", f"{ours.seconds:.2f}", megabytes(ours), 1
    if not shutil.which("rapidnj"):
        yield "RapidNJ", "skipped: not on the PATH", "", ""
        return
    peer = run("rapidnj", alignment, "-i", "fa", "-t", "d", "-a", "kim", "-b", replicates)
    yield "RapidNJ", f"{peer.seconds:.2f}", megabytes(peer), f"{peer.seconds / ours.seconds:.1f}"


def joined(folder: Path) -> Path:
    """Join the genes of a folder, which each have a line for every taxon, into one FASTA file."""
    sequences: dict[str, str] = {}
    for gene in sorted(folder.glob("*.phy"), key=lambda path: (len(path.name), path.name)):
        for name, letters in (line.split() for line in gene.read_text().splitlines()[1:] if line.strip()):
            sequences[name] = sequences.get(name, "") + letters
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path = SCRATCH / f"{folder.name}_joined.fasta"
    path.write_text("".join(f">{name}\n{letters}\n" for name, letters in sequences.items()))
    return path


def against_ape(alignment: Path, replicates: int, peer_replicates: int, repeats: int) -> Iterator[Row]:
    """Ours is the whole process, main tree included; ape's is its loop alone."""
    ours = bootstrap(alignment, "bionj", replicates, repeats).seconds / replicates
    yield "starjoin", replicates, f"{1000 * ours:.1f}", 1
    if not has_r():
        return
    script = f"""
        x <- read.dna({str(alignment)!r}, format = "fasta")
        set.seed(1)
        loop <- system.time(for (i in 1:{peer_replicates}) {{
            d <- dist.dna(x[, sample(ncol(x), replace = TRUE)], "K80", pairwise.deletion = TRUE)
            d[!is.finite(d)] <- NA
            bionjs(d)
        }})
        cat(loop[["elapsed"]])
    """
    peer = float(ape(script).output) / peer_replicates
    yield "ape", peer_replicates, f"{1000 * peer:.1f}", f"{peer / ours:.0f}"


def growth(alignment: Path, counts: Sequence[int]) -> Iterator[Row]:
    for replicates in counts:
        measured = bootstrap(alignment, "nj", replicates)
        yield replicates, f"{measured.seconds:.2f}", megabytes(measured)


def largest(taxa: int) -> Iterator[Row]:
    alignment = simulated("--taxa", taxa, "--no-matrix").with_suffix(".fasta")
    measured = run(starjoin(), "tree", alignment, "-m", "nj")
    if measured.output.count(",") != taxa - 1:
        raise RuntimeError(f"the tree does not have {taxa} leaves")
    yield taxa, f"{measured.seconds:.1f}", f"{measured.peak_bytes / 2**30:.2f}"


def main() -> None:
    parts = ["rapidnj", "ape", "growth", "large"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the script")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    args = parser.parse_args()
    taxa, replicates, repeats = (200, 10, 1) if args.quick else (2000, 100, 3)

    if "rapidnj" in args.only:
        alignment = simulated("--taxa", taxa, "--fasta").with_suffix(".fasta")
        header = (f"{replicates} NJ replicates of {taxa} sequences", "Seconds", "Peak MB", "Times ours")
        print_table(header, against_rapidnj(alignment, replicates, repeats))
    if "ape" in args.only and (folder := corpus()):
        rows = against_ape(joined(folder / "multigene" / "d404"), 2 * replicates, repeats, repeats)
        print_table(("BIONJ* replicates of d404", "Replicates", "Milliseconds each", "Times ours"), rows)
    if "growth" in args.only:
        alignment = simulated("--taxa", taxa // 4, "--fasta").with_suffix(".fasta")
        counts = [replicates // 5, 2 * replicates, 20 * replicates]
        print_table((f"Replicates of {taxa // 4} sequences", "Seconds", "Peak MB"), growth(alignment, counts))
    if "large" in args.only:
        print_table(("Sequences, FASTA to NJ tree", "Seconds", "Peak GiB"), largest(1000 if args.quick else 50_000))


if __name__ == "__main__":
    main()
