"""Warnings that point at the user's line."""

import sys
import warnings


class StarjoinWarning(UserWarning):
    """Something in the data may make the result poor, or the run long."""


def warn(text: str) -> None:
    """Warn at the nearest line that is outside this package."""
    level = 1
    while (frame := sys._getframe(level - 1)).f_back and frame.f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(text, StarjoinWarning, stacklevel=level)
