"""What the functions return."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from starjoin import _native
from starjoin._options import StrPath
from starjoin._warnings import warn

if TYPE_CHECKING:
    import pandas

# A larger picture would make a notebook slow to open.
_MOST_LEAVES_SHOWN = 2000
_MOST_LEAVES_RECTANGULAR = 150


@dataclass(frozen=True, repr=False)
class Tree:
    """A tree. Jupyter shows it as a picture."""

    newick: str
    """The tree as Newick, with any support as its inner labels."""
    report: dict[str, Any] = field(default_factory=dict, compare=False)
    """How it was built: what `starjoin tree --report` writes."""

    @property
    def names(self) -> list[str]:
        """The leaves' names, in the order that the Newick has them."""
        return _native.leaf_names(self.newick)

    def svg(self, layout: Literal["rectangular", "circular"] = "rectangular", rows: int | None = None) -> str:
        """Return a picture of the tree. With `rows`, the smaller clades are collapsed until it has no more."""
        if rows is not None and rows < 1:
            raise ValueError("rows must be at least 1")
        return _native.svg(self.newick, layout, rows)

    def html(self) -> str:
        """Return an offline page on which to zoom and search. `tree(..., html=path)` also shows the distances."""
        return _native.html(self.newick)

    def write(self, path: StrPath) -> None:
        """Save the tree as Newick, in the bytes that the command line writes."""
        Path(path).write_bytes(f"{self.newick}\n".encode())

    def __str__(self) -> str:
        return self.newick

    def __repr__(self) -> str:
        return f"<starjoin.Tree of {len(self.names)} taxa>"

    def _repr_svg_(self) -> str | None:
        leaves = len(self.names)
        if leaves > _MOST_LEAVES_SHOWN:
            return None
        return self.svg("rectangular" if leaves <= _MOST_LEAVES_RECTANGULAR else "circular")


@dataclass(frozen=True, repr=False, eq=False)
class Matrix:
    """Distances between named taxa. `tree` takes it as it is."""

    names: list[str]
    values: NDArray[np.float32]
    """Square, with NaN for a missing distance."""
    variances: NDArray[np.float32] | None = None
    """Square too, if they were asked for."""

    def to_pandas(self) -> "pandas.DataFrame":
        """Return the distances with the names on both axes."""
        import pandas

        return pandas.DataFrame(self.values, index=self.names, columns=self.names)

    def write(
        self, path: StrPath, to: Literal["phylip", "lower", "tsv", "csv", "nexus", "edges", "npy"] = "phylip"
    ) -> None:
        """Save the distances, in the bytes that `starjoin matrix --to` writes."""
        values = np.require(self.values, np.float32, ["C", "A"])
        _native.save_matrix((values, self.names), os.fspath(path), to, warn)

    def __repr__(self) -> str:
        return f"<starjoin.Matrix of {len(self.names)} taxa>"


@dataclass(frozen=True, repr=False)
class Check:
    """What the data hold and lack."""

    text: str
    """For people; its wording may change between releases."""
    facts: dict[str, Any]
    """What `starjoin check --json` writes."""

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The distances between two unrooted trees, from 0 to 1, on the leaves they share."""

    rf: float
    quartet: float
    shared_leaves: int
    dropped_leaves: int
