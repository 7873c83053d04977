"""The boards, as their board.toml files describe them."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paee.core.errors import InputError
from paee.core.resources import BOARDS

BLOCK_BYTES = 4096
_DEFAULT_BOARDS = ("m5stickc-plus2", "twatch-s3")


@dataclass(frozen=True)
class BoardSpec:
    name: str
    folder: Path
    title: str
    placement: str
    chip: str  # as esptool names it
    flash_bytes: int
    image_offset: int  # of the stock MicroPython image
    fs_offset: int
    fs_bytes: int
    stock_board: str  # as micropython.org/download names it
    stock_variant: str
    wiring: dict[str, Any]

    @property
    def blocks(self) -> int:
        return self.fs_bytes // BLOCK_BYTES


def board_names() -> list[str]:
    return sorted(path.parent.name for path in BOARDS.glob("*/board.toml"))


def load_board(name: str) -> BoardSpec:
    if name not in board_names():
        raise InputError(f"there is no board {name!r}: use one of {', '.join(board_names())}")
    folder = BOARDS / name
    return BoardSpec(name, folder, **tomllib.loads((folder / "board.toml").read_text("utf-8")))


def board_for(placement: str) -> BoardSpec:
    """Return the default board for this placement. Adding a board does not change it."""
    boards = [load_board(name) for name in (*_DEFAULT_BOARDS, *board_names())]
    for board in boards:
        if board.placement == placement:
            return board
    placements = " or ".join(sorted({board.placement for board in boards}))
    raise InputError(f"no board is worn at the {placement}: use `placement` {placements}")
