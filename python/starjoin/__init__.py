"""Phylogenetic trees from distances, also when many distances are missing.

>>> import starjoin
>>> nan = float("nan")
>>> starjoin.tree([3, 8, 9, 9, nan, 9], names=["ant", "bee", "cow", "dog"], method="nj").names
['ant', 'bee', 'cow', 'dog']
"""

from starjoin._api import StarjoinWarning, compare, matrix, tree, trees
from starjoin._native import __version__
from starjoin._results import Comparison, Matrix, Tree

__all__ = ["Comparison", "Matrix", "StarjoinWarning", "Tree", "__version__", "compare", "matrix", "tree", "trees"]
