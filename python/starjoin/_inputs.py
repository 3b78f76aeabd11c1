"""From what a caller holds to what the native code takes: paths, trees as text, or an array with its names."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from starjoin._options import StrPath, as_text
from starjoin._results import Matrix, Tree

if TYPE_CHECKING:
    from starjoin._native import _Source

Distances: TypeAlias = StrPath | Sequence[StrPath] | Sequence[Tree] | Matrix | ArrayLike
Names: TypeAlias = Iterable[object] | StrPath | None

# A DataFrame is copied in this many bands of columns, so that one band more is all the memory it takes.
_BANDS = 32


def as_source(data: Distances, names: Names = None) -> tuple["_Source", list[str]]:
    """Return the source, and the flag that gives it its names if they are in a file."""
    flags, listed = [], None
    if isinstance(names, str | os.PathLike):
        flags = [f"--names={os.fspath(names)}"]
    elif names is not None:
        listed = [as_text(name) for name in names]

    if files := _paths(data) or _trees(data):
        if listed is not None:
            raise ValueError("for a file, names must be the path of a file of names, not a list")
        return files, flags
    if flags:
        raise ValueError("for an array, names must be a list with a name for each taxon")
    values, own_names = _unwrapped(data)
    if np.iscomplexobj(values):
        raise TypeError("distances must be real numbers")
    array = np.asanyarray(values)
    array = array.astype(np.float32 if array.dtype == np.float32 else np.float64, order="C", copy=False)
    array = np.require(np.ma.filled(array, np.nan), requirements=["C", "A", "E"])
    return (array, own_names if listed is None else listed), []


def _paths(data: Any) -> list[str]:
    each = data if isinstance(data, list | tuple) else [data]
    return [os.fspath(one) for one in each] if all(isinstance(one, str | os.PathLike) for one in each) else []


def _trees(data: Any) -> tuple[str, bytes] | None:
    each = data if isinstance(data, list | tuple) else [data]
    if each and all(isinstance(one, Tree) for one in each):
        return "trees", "".join(f"{tree}\n" for tree in each).encode()
    return None


def _unwrapped(data: Any) -> tuple[Any, list[str] | None]:
    """Return the numbers and any names. pandas and scikit-bio are known by their attributes, not imported."""
    if isinstance(data, Matrix):
        return data.values, data.names
    if hasattr(data, "columns") and hasattr(data, "index"):
        return _from_frame(data)
    if hasattr(data, "ids") and hasattr(data, "condensed_form"):
        return data.data, [as_text(name) for name in data.ids]
    return data, None


def _from_frame(frame: Any) -> tuple[Any, list[str]]:
    rows, columns = ([as_text(label) for label in labels] for labels in (frame.index, frame.columns))
    if len(rows) != len(columns):
        raise ValueError(
            f"the DataFrame has {len(rows)} rows and {len(columns)} columns; "
            "if its first column holds the names, read it with index_col=0"
        )
    numbering = [str(place) for place in range(len(rows))]
    order = None
    if rows != columns and sorted(rows) == sorted(columns):
        places = {name: place for place, name in enumerate(columns)}
        order = [places[name] for name in rows]
    elif rows == numbering:
        rows = columns
    elif columns not in (rows, numbering):
        stranger = min(set(rows) ^ set(columns) or rows)
        raise ValueError(f"the DataFrame's rows and columns must name the same taxa, but differ in {stranger!r}")
    return _values(frame, order), rows


def _values(frame: Any, order: list[int] | None) -> NDArray[np.floating]:
    """Return the frame's numbers row by row, with its columns in `order`. They are copied at most once."""
    dtype = np.float32 if all(each == np.float32 for each in frame.dtypes) else np.float64
    if order is None and len(frame) > 0:
        # If these are not a copy, the frame is one array.
        top = frame.iloc[:2].to_numpy()
        if top.dtype == dtype and top.flags.c_contiguous and np.shares_memory(top, frame.iloc[:, 0].to_numpy()):
            return np.asarray(frame.to_numpy())
    values = np.empty(frame.shape, dtype)
    width = len(frame) // _BANDS + 1
    for first in range(0, len(frame), width):
        band = slice(first, first + width)
        values[:, band] = frame.iloc[:, band if order is None else order[band]].to_numpy(dtype, na_value=np.nan)
    return values
