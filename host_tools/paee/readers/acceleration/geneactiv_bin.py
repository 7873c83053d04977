"""GENEActiv .bin, which is text: a header, then pages of 300 samples in hexadecimal."""

import binascii
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import NamedTuple

import numpy as np

from paee.readers.acceleration.layout import first_number, stated_offset
from paee.readers.acceleration.steps import ClockSteps, without_steps
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate, no_samples
from paee.readers.resample import Chunk
from paee.readers.source import Source
from paee.readers.text import head_lines, head_text, line_blocks

_PAGE_TIME = re.compile(rb"Page Time:\s*(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)(?:[:.](\d{1,3}))?")
_SAMPLE_BYTES = 6
_PAGE_DIGITS = 300 * 2 * _SAMPLE_BYTES
_PAGES_AT_ONCE = 500


class _Page(NamedTuple):
    start: datetime
    data: bytes


def open_recording(source: Source, options: ReadOptions) -> Recording | None:
    opening = head_text(source)
    if "Device Identity" not in opening[:200] and "\nx gain:" not in opening:
        return None
    pairs = (line.partition(":") for line in reversed(head_lines(source)[:100]))
    header = {key.strip(" \0").lower(): value.strip(" \0") for key, _, value in pairs}
    stated_hz = first_number(header.get("measurement frequency"))
    rate_hz = checked_rate(source, stated_hz or 0, "Download it again.")
    gains, offsets = (_calibration(source, header, name) for name in ("gain", "offset"))
    if gains.min() < 1000:
        raise source.error("the gains in its header are damaged. Download it again.")
    first = next(_in_order(_pages(source, options.chunk_bytes), source), None)
    if first is None:
        raise no_samples(source)

    def chunks() -> Iterator[Chunk]:
        pages = _in_order(_pages(source, options.chunk_bytes), source)
        while batch := list(islice(pages, _PAGES_AT_ONCE)):
            t_s = _times(batch, first.start, rate_hz)
            yield Chunk(t_s, ((_counts(batch) * np.float32(100) - offsets) / gains).T)

    recording = Recording(
        source,
        "GENEActiv .bin",
        lambda: without_steps(chunks(), ClockSteps(recording, first.start)),
        start=first.start,
        rate_hz=rate_hz,
        range_g=first_number(header.get("accelerometer range")),
        utc_offset=stated_offset(header.get("time zone")),
    )
    return recording


def _calibration(source: Source, header: dict[str, str], name: str) -> np.ndarray:
    try:
        return np.array([[int(header[f"{axis} {name}"][:9])] for axis in "xyz"], np.float32)
    except (KeyError, ValueError):
        raise source.error(f"its header has no {name} for an axis. Download it again.") from None


def _times(pages: list[_Page], start: datetime, rate_hz: float) -> np.ndarray:
    counts = np.array([len(page.data) // _SAMPLE_BYTES for page in pages])
    starts_s = np.array([(page.start - start).total_seconds() for page in pages])
    places = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    return np.repeat(starts_s, counts) + places / rate_hz


def _counts(pages: list[_Page]) -> np.ndarray:
    """int16[3, n]. A sample is twelve bits each of x, y and z, then light and the button."""
    words = np.frombuffer(b"".join(page.data for page in pages), ">u2").reshape(-1, 3).T
    first, second, third = words.astype(np.uint16, order="C")
    aligned = np.stack((first, first << 12 | second >> 4, second << 8 | third >> 8))
    return aligned.view(np.int16) >> 4


def _pages(source: Source, chunk_bytes: int) -> Iterator[_Page]:
    start, damaged = None, 0
    for block in line_blocks(source, chunk_bytes):
        for line in block.split(b"\n"):
            if line.startswith(b"Page Time"):
                damaged += start is not None
                start = _page_time(line)
            elif len(line) >= 100 and b":" not in line[:40]:
                page = _page(start, line.strip(b" \0"), is_last=not block.endswith(b"\n"))
                damaged += page is None or 2 * len(page.data) < _PAGE_DIGITS
                start = None
                if page:
                    yield page
    if damaged or start:
        source.warn(f"pages that are damaged or cut short: {max(1, damaged):,}; the rest is used.")


def _page_time(line: bytes) -> datetime | None:
    parts = _PAGE_TIME.match(line)
    if not parts:
        return None
    try:
        whole = datetime.fromisoformat(parts[1].decode())
        return (
            whole + timedelta(milliseconds=int(parts[2] or 0)) if 1900 < whole.year < 2200 else None
        )
    except ValueError:
        return None


def _page(start: datetime | None, digits: bytes, is_last: bool) -> _Page | None:
    """A short page is trusted only at the end: elsewhere the digits after a loss are shifted."""
    if start is None or not digits or len(digits) > _PAGE_DIGITS:
        return None
    if len(digits) < _PAGE_DIGITS and not is_last:
        return None
    try:
        data = binascii.unhexlify(digits[: len(digits) // 12 * 12])
    except ValueError:
        return None
    return _Page(start, data) if data else None


def _in_order(pages: Iterable[_Page], source: Source) -> Iterator[_Page]:
    """Drop any page whose time does not fit between those of its neighbours."""
    before = held = None
    for page in pages:
        if (
            held
            and before
            and before.start <= page.start
            and not before.start <= held.start <= page.start
        ):
            source.warn("pages that are out of order in time are left out.")
        elif held:
            yield (before := held)
        held = page
    if held:
        yield held
