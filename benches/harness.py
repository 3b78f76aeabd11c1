"""What the benchmark scripts share: the program, cached workloads, timing and tables."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORKLOADS = ROOT / "benches" / "workloads"
SCRATCH = Path(os.environ.get("STARJOIN_BENCH_DIR", ROOT / "target" / "workloads"))


@dataclass(frozen=True)
class Run:
    """One finished process."""

    seconds: float
    peak_bytes: int
    output: str
    cpu_seconds: float = 0.0


@cache
def starjoin() -> str:
    """Return the program named by STARJOIN, or else a fresh release build."""
    if "STARJOIN" in os.environ:
        return os.environ["STARJOIN"]
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return str(ROOT / "target" / "release" / "starjoin")


def corpus() -> Path | None:
    """Return the folder of public data files, or say that their benchmarks are skipped."""
    if "STARJOIN_CORPUS" in os.environ:
        return Path(os.environ["STARJOIN_CORPUS"])
    print("Skipped: the real data sets, as STARJOIN_CORPUS is not set.")
    return None


def made_once(script: str, target: Path, *options: object) -> Path:
    """Have a script of `workloads` write to `target`, unless it has done so before."""
    done = Path(f"{target}.done")
    if not done.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        run(sys.executable, WORKLOADS / script, target, *options)
        done.touch()
    return target


def simulated(*options: object) -> Path:
    """Return the stem of the files that `simulate.py` writes for these options."""
    name = "_".join(str(option).lstrip("-").replace(".", "p") for option in options)
    return made_once("simulate.py", SCRATCH / name, *options)


def parse_parts(parser: argparse.ArgumentParser, parts: Collection[str]) -> argparse.Namespace:
    """Parse a command line whose words name `parts` to run, all by default."""
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    args.parts = args.parts or list(parts)
    return args


def run(*command: object) -> Run:
    """Run a command to its end, and measure the whole process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        if process.returncode != 0:
            raise RuntimeError(f"{command} failed:\n{messages.read()[-2000:]}")
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, peak_bytes, output.read(), usage.ru_utime + usage.ru_stime)


def median_of(runs: Sequence[Run]) -> Run:
    """Return the run of median time."""
    return sorted(runs, key=lambda each: each.seconds)[(len(runs) - 1) // 2]


def median_run(*command: object, repeats: int = 3) -> Run:
    """Run a command several times, and return the run of median time."""
    return median_of([run(*command) for _ in range(repeats)])


def has_r() -> bool:
    """Return whether R is installed, or say that its benchmarks are skipped."""
    if not shutil.which("Rscript"):
        print("Skipped: the comparison with ape, as Rscript is not installed.")
        return False
    return True


def read_in_r(path: Path) -> str:
    """Return an R expression for the square PHYLIP matrix in a file."""
    table = f'read.table({json.dumps(str(path))}, skip = 1, row.names = 1, na.strings = "-99")'
    return f"local({{ d <- as.matrix({table}); colnames(d) <- rownames(d); d }})"


def ape(script: str) -> Run:
    """Run R code with ape loaded."""
    with tempfile.NamedTemporaryFile("w", suffix=".R") as file:
        file.write(f"suppressMessages(library(ape))\n{script}\n")
        file.flush()
        return run("Rscript", file.name)


def build(matrices: Path, *options: str) -> str:
    """Return the Newick tree of each matrix in a file."""
    return run(starjoin(), "tree", matrices, "-q", *options).output


def errors(truth: str, trees: str, measure: str) -> list[float]:
    """Return the `rf` or `quartet` distance from each of `trees` to `truth`."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "truth.nwk"), Path(folder, "trees.nwk")]
        files[0].write_text(truth)
        files[1].write_text(trees)
        lines = run(starjoin(), "compare", *files, "--json").output.splitlines()
    return [float(json.loads(line)[measure]) for line in lines]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, a row as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(str(cell) for cell in row)} |", flush=True)
