"""Phylogenetic trees from distances, also when many distances are missing.

>>> import starjoin
>>> nan = float("nan")
>>> starjoin.tree([3, 8, 9, 9, nan, 9], names=["ant", "bee", "cow", "dog"], method="nj").names
['ant', 'bee', 'cow', 'dog']
"""

from starjoin._building import check, devices, matrices, matrix, parts, tree, trees
from starjoin._native import __version__
from starjoin._results import Check, Comparison, Matrix, Tree
from starjoin._trees import compare, consensus, read_trees, support
from starjoin._warnings import StarjoinWarning

__all__ = [
    "Check",
    "Comparison",
    "Matrix",
    "StarjoinWarning",
    "Tree",
    "__version__",
    "check",
    "compare",
    "consensus",
    "devices",
    "matrices",
    "matrix",
    "parts",
    "read_trees",
    "support",
    "tree",
    "trees",
]
