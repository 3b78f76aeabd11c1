"""PHYLIP's fitch, as a peer on matrices with missing distances."""

import hashlib
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from harness import SCRATCH


@cache
def command() -> list[str]:
    """Return the words that start fitch, or none, and then say that it is skipped."""
    for words in (["fitch"], ["phylip", "fitch"]):
        if shutil.which(words[0]):
            return words
    print("Skipped: fitch, as PHYLIP is not installed.")
    return []


def tree(distances: np.ndarray) -> str:
    """Return fitch's tree with default options, made once. A missing distance has no subreplicates."""
    rows = (" ".join("1.0 0" if np.isnan(value) else f"{value:.6f} 1" for value in row) for row in distances)
    text = f"{len(distances)}\n" + "".join(f"t{rank:<9} {row}\n" for rank, row in enumerate(rows))
    kept = SCRATCH / f"fitch_{hashlib.sha256(text.encode()).hexdigest()[:16]}.nwk"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "infile").write_text(text)
            subprocess.run(command(), input="S\nY\n", text=True, cwd=folder, capture_output=True, check=True)
            SCRATCH.mkdir(parents=True, exist_ok=True)
            kept.write_text("".join(Path(folder, "outtree").read_text().split()) + "\n")
    return kept.read_text()
