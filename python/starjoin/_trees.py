"""The functions that start from trees."""

import math
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias

from starjoin import _native
from starjoin._inputs import as_source
from starjoin._options import StrPath
from starjoin._results import Comparison, Tree
from starjoin._warnings import warn

if TYPE_CHECKING:
    from starjoin._native import _Source

Trees: TypeAlias = Tree | StrPath | Iterable[Tree | StrPath]


def read_trees(path: StrPath) -> list[Tree]:
    """Return the trees of a Newick or NEXUS file, which may be compressed."""
    return [Tree(newick) for newick in _native.read_trees(os.fspath(path))]


def support(
    tree: Tree | StrPath,
    replicates: Trees,
    *,
    kind: Literal["felsenstein", "transfer"] = "felsenstein",
    threads: int | None = None,
) -> Tree:
    """Return `tree` with each branch's percent support among `replicates`, as `starjoin support` does."""
    return Tree(_native.support(_newick(tree), _files(replicates), kind, threads, warn))


def consensus(trees: Trees) -> Tree:
    """Return the majority-rule consensus, as `starjoin consensus` does."""
    return Tree(_native.consensus(_files(trees), warn))


def compare(
    first: Tree | StrPath, second: Tree | StrPath, *, quartets: Literal["auto", "always", "never"] = "auto"
) -> Comparison:
    """Return the normalised Robinson-Foulds and quartet distances. Each tree is a `Tree`, Newick text or a path."""
    rf, quartet, shared, dropped = _native.compare(_newick(first), _newick(second), quartets, warn)
    if math.isnan(quartet) and quartets != "never":
        warn("the quartet distance is left out, as it would take over an hour or so; quartets='always' counts it")
    return Comparison(rf=rf, quartet=quartet, shared_leaves=shared, dropped_leaves=dropped)


def _own_or_path(given: Tree | StrPath) -> Tree | StrPath:
    is_text = isinstance(given, str) and given.lstrip().startswith(("(", "[", "#")) and not os.path.exists(given)
    return Tree(str(given)) if is_text else given


def _newick(given: Tree | StrPath) -> str:
    given = _own_or_path(given)
    return given.newick if isinstance(given, Tree) else _native.read_tree(os.fspath(given))


def _files(given: Trees) -> "_Source":
    each = [_own_or_path(one) for one in ([given] if isinstance(given, Tree | str | os.PathLike) else given)]
    if trees := [one for one in each if isinstance(one, Tree)]:
        if len(trees) < len(each):
            raise TypeError("give either trees or the paths of files of trees, not both")
        return as_source(trees)[0]
    return [os.fspath(one) for one in each if not isinstance(one, Tree)]
