"""Keyword arguments. Each is the command line's option of the same name, and is parsed by the same code."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

import numpy as np

StrPath: TypeAlias = str | os.PathLike[str]
Method: TypeAlias = Literal["auto", "nj", "bionj", "unj", "mvr", "stc", "mw", "upgma"]
Model: TypeAlias = Literal[
    "auto", "p", "jc69", "k2p", "f84", "tn93", "logdet", "poisson", "kimura", "lg", "wag", "count"
]


class CommonOptions(TypedDict, total=False):
    """What `tree` and `matrix` both take."""

    format: str | None
    missing: str | float | Sequence[str | float] | None
    missing_above: float | None
    values: Literal["auto", "distance", "identity", "similarity", "kinship"] | None
    columns: str | None
    triangle: Literal["both", "lower", "upper"] | None
    encoding: str | None
    thousands: str | None
    components: Literal["error", "largest", "each"] | None
    model: Model | None
    gamma: float | None
    min_overlap: int | None
    heterozygotes: Literal["auto", "skip", "half"] | None
    combine: Literal["auto", "sdm", "scale", "mean", "internode", "weighted"] | None
    partitions: StrPath | None
    species_map: StrPath | None
    copies: Literal["auto", "paralogs", "individuals"] | None
    weights: StrPath | None
    backend: Literal["auto", "scalar", "simd", "gpu"] | None
    adapter: str | None
    threads: int | None
    max_memory: int | str | None


class MatrixOptions(CommonOptions, total=False):
    """What `matrix` takes."""

    impute: Literal["additive", "ultrametric", "tree"] | None


class PlanOptions(CommonOptions, total=False):
    """What `check` and `parts` take."""

    candidates: int | Literal["max"] | None
    refine: Literal["none", "nni", "spr"] | None
    criterion: Literal["auto", "balanced", "local", "likelihood", "quartets"] | None
    representatives: int | None
    start_pairs: int | Literal["all"] | None
    backbone: StrPath | None
    part_size: int | Literal["all"] | None
    parts: StrPath | None
    scan: Literal["auto", "dense", "pruned"] | None
    local_support: bool
    bootstrap: int | Literal["given"] | None
    block_size: int | None
    seed: int | None
    shard: str | None
    replicate_trees: StrPath | None
    resume: bool
    negative_lengths: Literal["zero", "keep"] | None
    outgroup: str | Sequence[str] | None
    midpoint: bool


class TreeOptions(PlanOptions, total=False):
    """What `tree` takes."""

    report: StrPath | None
    html: StrPath | None


def as_flags(options: Mapping[str, object], known: Iterable[str]) -> list[str]:
    """Return `options` as the command line spells them."""
    if unknown := sorted(set(options) - set(known)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    flags = []
    for key, value in options.items():
        flag = "--" + key.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            flags += [flag] if value else []
        elif value is not None:
            each = value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
            flags += [f"{flag}={as_text(one)}" for one in each]
    return flags


def as_text(value: object) -> str:
    """Return a name or a value as text. Bytes, as in NumPy's dtype `S`, are read as UTF-8."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return value.decode() if isinstance(value, bytes) else str(value)
