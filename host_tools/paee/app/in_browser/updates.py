"""The app's side of a signed update. The unit checks the signature, and asks for what it needs."""

import struct
from binascii import a2b_base64, b2a_base64

from paee_device.records import release

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def decode_release(body: str) -> "dict[str, Any]":
    return release.UnitRelease.decode(a2b_base64(body)).__dict__


def is_whole(update: str) -> bool:
    return release.is_whole(a2b_base64(update))


def next_step(number: int, answer: str) -> "dict[str, Any]":
    """Decode the unit's answer, if there is one. `head` starts the next request."""
    progress = release.Progress(release.RECEIVING)
    if answer:
        progress = release.Progress.decode(a2b_base64(answer))
    head = struct.pack(release.REQUEST_LAYOUT, number, progress.offset)
    return dict(progress.__dict__, head=b2a_base64(head).decode().strip())
