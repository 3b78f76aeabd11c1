"""The functions that start from data."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Unpack

from starjoin import _native
from starjoin._inputs import Distances, Names, as_source
from starjoin._options import MatrixOptions, Method, PlanOptions, TreeOptions, as_flags
from starjoin._results import Check, Matrix, Tree
from starjoin._warnings import warn

if TYPE_CHECKING:
    from starjoin._native import _Source


def tree(
    distances: Distances,
    names: Names = None,
    method: Method = "auto",
    *,
    variances: Distances | None = None,
    **options: Unpack[TreeOptions],
) -> Tree:
    """Build a tree, as `starjoin tree` does.

    Args:
        distances: A square or condensed array with NaN for missing, a DataFrame, a `Matrix`, a list of gene
            `Tree`s, or the path or paths of anything that the command line reads.
        names: A name for each row of an array, or the path of a file of names for a file that has none.
        method: How to build. The default is the most accurate recipe known for the kind of input.
        variances: The distances' variances, in any of the same forms.
        **options: The command line's options, such as `bootstrap=100, outgroup=["a", "b"], html="tree.html"`.

    Raises:
        ValueError: The data or options cannot give a tree, or give several.
        OSError: A file cannot be read or written.
        MemoryError: The job is past a size or memory limit.
    """
    built = trees(distances, names, method, variances=variances, **options)
    if len(built) != 1:
        raise ValueError(f"this input gives {len(built)} trees; call starjoin.trees to get them all")
    return built[0]


def trees(
    distances: Distances,
    names: Names = None,
    method: Method = "auto",
    *,
    variances: Distances | None = None,
    **options: Unpack[TreeOptions],
) -> list[Tree]:
    """As `tree`, for a file of several matrices or for `components="each"`."""
    job = _job(distances, names, method, variances, options, TreeOptions.__annotations__)
    newicks, report = _native.trees(*job, warn)
    shared = json.loads(report)
    return [Tree(newick, shared) for newick in newicks]


def check(
    distances: Distances,
    names: Names = None,
    method: Method = "auto",
    *,
    variances: Distances | None = None,
    **options: Unpack[PlanOptions],
) -> Check:
    """Say what the data hold and lack, and what `tree` would do with them, as `starjoin check` does."""
    text, facts = _native.check(*_job(distances, names, method, variances, options, PlanOptions.__annotations__), warn)
    return Check(text, json.loads(facts))


def parts(data: Distances, **options: Unpack[PlanOptions]) -> int:
    """Do a share of the work on a large tree, as `starjoin parts` does, and return how many parts it has.

    The keyword `parts` names the folder that keeps the work, and `shard` the share of the parts to build.
    """
    return _native.parts(as_source(data)[0], as_flags(options, PlanOptions.__annotations__), warn)


def _job(
    distances: Distances,
    names: Names,
    method: Method,
    variances: Distances | None,
    options: Mapping[str, object],
    known: Iterable[str],
) -> tuple["_Source", "_Source | None", list[str]]:
    """Return the data, any variances, and the flags."""
    source, flags = as_source(distances, names)
    flags += [f"--method={method}", *as_flags(options, known)]
    if variances is None and isinstance(distances, Matrix) and method in ("auto", "mvr"):
        variances = distances.variances
    return source, None if variances is None else as_source(variances)[0], flags


def matrix(
    data: Distances, names: Names = None, *, variances: bool = False, **options: Unpack[MatrixOptions]
) -> Matrix:
    """Return the distances of anything that `tree` takes, as `starjoin matrix` does.

    With `variances=True`, an alignment or several genes also give the distances' variances.
    """
    built = matrices(data, names, variances=variances, **options)
    if len(built) != 1:
        raise ValueError(f"this input gives {len(built)} matrices; call starjoin.matrices to get them all")
    return built[0]


def matrices(
    data: Distances, names: Names = None, *, variances: bool = False, **options: Unpack[MatrixOptions]
) -> list[Matrix]:
    """As `matrix`, for a file of several matrices or for `components="each"`."""
    source, flags = as_source(data, names)
    flags += as_flags(options, MatrixOptions.__annotations__)
    return [Matrix(*each) for each in _native.matrices(source, flags, variances, warn)]


def devices() -> str:
    """Describe the SIMD level, memory and GPU adapters, as `starjoin devices` does."""
    return _native.devices()
