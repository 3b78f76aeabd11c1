"""What the benchmark scripts share: the program, cached workloads, timing and tables."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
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


def simulated(*options: object) -> Path:
    """Return the stem of the files that `simulate.py` writes for these options, made once."""
    words = [str(option) for option in options]
    stem = SCRATCH / "_".join(word.lstrip("-").replace(".", "p") for word in words)
    done = stem.with_suffix(".done")
    if not done.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, WORKLOADS / "simulate.py", stem, *words], check=True)
        done.touch()
    return stem


def run(*command: object) -> Run:
    """Run a command to its end, and measure the whole process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            raise RuntimeError(f"{command} failed:\n{errors.read()[-2000:]}")
        return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), output.read())


def median_run(*command: object, repeats: int = 3) -> Run:
    """Return the run of median time."""
    runs = [run(*command) for _ in range(repeats)]
    middle = statistics.median_low(each.seconds for each in runs)
    return next(each for each in runs if each.seconds == middle)


def ape(script: str) -> Run:
    """Run R code with ape loaded."""
    with tempfile.NamedTemporaryFile("w", suffix=".R") as file:
        file.write(f"suppressMessages(library(ape))\n{script}\n")
        file.flush()
        return run("Rscript", file.name)


def compare(first: Path, second: Path) -> dict[str, float]:
    """Return the normalised `rf` and `quartet` distances between the trees in two files."""
    result = json.loads(run(starjoin(), "compare", first, second, "--json").output)
    return {key: float(result[key]) for key in ("rf", "quartet")}


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, a row as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(str(cell) for cell in row)} |", flush=True)
