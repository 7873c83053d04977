"""Adds an estimate of gravity to recordings that were saved without it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from paee.readers.resample import Block


def with_gravity(blocks: Iterable[Block]) -> Iterator[Block]:
    """Add 1 g along the line of most motion, which in gait is near the vertical.

    One direction holds for each unbroken stretch, so the DC filter removes it and AC is unchanged.
    """
    up_mg = None
    for block in blocks:
        if up_mg is None or block.after_hole:
            up_mg = _likely_up_mg(block.mg)
        yield block._replace(mg=block.mg + up_mg)


def _likely_up_mg(mg: np.ndarray) -> np.ndarray:
    swing = mg - mg.mean(axis=0)
    line = np.linalg.eigh(swing.T @ swing).eigenvectors[:, -1]
    upward = np.sum((swing @ line) ** 3) >= 0  # a footfall is a sharp push upward
    return np.rint(line * (1000 if upward else -1000)).astype(np.int32)
