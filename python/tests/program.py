"""The command line, which the package's functions are held against."""

import subprocess
import sys
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "data"


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "starjoin", *arguments], capture_output=True, text=True)
