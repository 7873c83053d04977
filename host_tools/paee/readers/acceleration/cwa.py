"""Axivity .cwa, from the AX3 and AX6: a header, then blocks of 512 bytes."""

from collections.abc import Iterator

import numpy as np

from paee.readers import dates
from paee.readers.acceleration.steps import ClockSteps, without_steps
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate, no_samples
from paee.readers.resample import Chunk
from paee.readers.source import Source

_MARK = b"AX\xfc\x01"
_BLOCK = np.dtype(
    {
        "names": ["mark", "fraction", "time", "scale", "rate", "format", "index", "count", "data"],
        "formats": ["S4", "<u2", "<u4", "<u2", "u1", "u1", "<i2", "<u2", "(240,)<i2"],
        "offsets": [0, 4, 14, 18, 24, 25, 26, 28, 30],
        "itemsize": 512,
    }
)
_PACKED = 0x30
_CAPACITY = {_PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}  # samples in a block, by its format
_RATE_ERROR = 0.2  # beyond this, two blocks are not neighbours in time


def open_recording(source: Source, options: ReadOptions) -> Recording | None:
    if not (source.head.startswith(b"MD\xfc\x03") or source.head[1024:1028] == _MARK):
        return None
    first = next(_valid_blocks(source, options.chunk_bytes), None)
    if first is None:
        raise no_samples(source)
    code, kind = int(first["rate"][0]), int(first["format"][0])
    rate_hz = checked_rate(source, 3200 / 2 ** (15 - (code & 15)))
    first_s = float(_starts_s(first[:1], rate_hz)[0])

    def read() -> Iterator[Chunk]:
        chunks = _chunks(source, options.chunk_bytes, kind, rate_hz, first_s)
        return without_steps(chunks, ClockSteps(recording, start))

    start = dates.from_unix(round(first_s, 3), utc=False)
    recording = Recording(
        source, "Axivity .cwa", read, start, rate_hz=rate_hz, range_g=16 >> (code >> 6)
    )
    return recording


def _chunks(
    source: Source, chunk_bytes: int, kind: int, rate_hz: float, first_s: float
) -> Iterator[Chunk]:
    """A block's samples are set evenly up to the start of the next, so the last one waits."""
    held = np.empty(0, _BLOCK)
    for blocks in _valid_blocks(source, chunk_bytes):
        blocks = _joined(held, blocks[blocks["format"] == kind])
        starts_s = _starts_s(blocks, rate_hz) - first_s
        held = blocks[-1:]
        if len(blocks) > 1:
            yield _chunk(blocks[:-1], starts_s[:-1], np.diff(starts_s), rate_hz)
    yield _chunk(held, _starts_s(held, rate_hz) - first_s, np.zeros(1), rate_hz)


def _joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.frombuffer(first.tobytes() + second.tobytes(), _BLOCK)


def _chunk(blocks: np.ndarray, starts_s: np.ndarray, spans_s: np.ndarray, rate_hz: float) -> Chunk:
    steps_s = spans_s / blocks["count"]
    steps_s[np.abs(steps_s * rate_hz - 1) > _RATE_ERROR] = 1 / rate_hz
    axes_g = _axes_g(blocks)
    places = np.arange(axes_g.shape[2])
    t_s = steps_s[:, None] * places.astype(float)
    t_s += starts_s[:, None]
    if (blocks["count"] == len(places)).all():
        return Chunk(t_s.ravel(), axes_g.reshape(3, -1).T)
    used = places < blocks["count"][:, None]
    return Chunk(t_s[used], axes_g[:, used].T)


def _axes_g(blocks: np.ndarray) -> np.ndarray:
    """float32[3, block, sample]."""
    kind, data = int(blocks["format"][0]), np.ascontiguousarray(blocks["data"])
    axes_g = np.empty((3, len(blocks), _CAPACITY[kind]), np.float32)
    if kind == _PACKED:
        words = data.view("<i4")
        exponents, counts = words >> 30, np.empty_like(words)
        exponents &= 3
        for axis in range(3):  # in place, since new arrays cost more than the arithmetic
            np.left_shift(words, 22 - 10 * axis, out=counts)
            counts >>= 22
            counts <<= exponents
            axes_g[axis] = counts
        axes_g *= np.float32(1 / 256)
        return axes_g
    channels = kind >> 4
    samples = data[:, : _CAPACITY[kind] * channels].reshape(len(blocks), -1, channels)
    first = 0 if channels == 3 else 3  # the gyroscope comes before
    axes_g[:] = samples[:, :, first : first + 3].transpose(2, 0, 1)
    axes_g /= (256 << (blocks["scale"] >> 13).astype(int)).astype(np.float32)[:, None]
    return axes_g


def _starts_s(blocks: np.ndarray, rate_hz: float) -> np.ndarray:
    """The time of each block's first sample, in seconds since 1970 on the device's clock."""
    year, month, day, hour, minute, second = _time_fields(blocks)
    days = ((year + 30) * 12 + month - 1).astype("datetime64[M]").astype("datetime64[D]")
    whole_s = (days.astype(np.int64) + day - 1) * dates.DAY_S + hour * 3600 + minute * 60 + second
    fraction_s = np.where(blocks["fraction"] >> 15, (blocks["fraction"] & 0x7FFF) / 32768, 0.0)
    return whole_s + fraction_s - (blocks["index"] + np.floor(fraction_s * rate_hz)) / rate_hz


def _time_fields(blocks: np.ndarray) -> list[np.ndarray]:
    time = blocks["time"].astype(np.int64)
    widths = ((26, 6), (22, 4), (17, 5), (12, 5), (6, 6), (0, 6))
    return [time >> shift & (1 << bits) - 1 for shift, bits in widths]


def _valid_blocks(source: Source, chunk_bytes: int) -> Iterator[np.ndarray]:
    rest, damaged, has_begun = b"", 0, False
    for piece in source.blocks(chunk_bytes):
        data, at = rest + piece, 0
        # Going by the marks, and not by counting, gets over bytes that were lost or added.
        while 0 <= (found := data.find(_MARK, at)) <= len(data) - _BLOCK.itemsize:
            damaged += has_begun and found > at
            blocks = np.frombuffer(data, _BLOCK, (len(data) - found) // _BLOCK.itemsize, found)
            unmarked = np.flatnonzero(blocks["mark"] != _MARK)
            blocks = blocks[: unmarked[0]] if len(unmarked) else blocks
            words = np.frombuffer(data, "<u2", len(blocks) * 256, found).reshape(-1, 256)
            valid = (words.sum(axis=1, dtype=np.uint16) == 0) & _is_plausible(blocks)
            damaged += int((~valid).sum())
            valid &= blocks["count"] > 0
            if valid.any():
                yield blocks if valid.all() else blocks[valid]
            at, has_begun = found + blocks.nbytes, True
        rest = data[max(at, len(data) - 2 * _BLOCK.itemsize) :]
    if damaged or rest.strip(b"\0\xff"):
        source.warn(f"blocks that are damaged or cut short are left out: {max(1, damaged):,}.")


def _is_plausible(blocks: np.ndarray) -> np.ndarray:
    _, month, day, hour, minute, second = _time_fields(blocks)
    fits = np.zeros(len(blocks), bool)
    for kind, capacity in _CAPACITY.items():
        fits |= (blocks["format"] == kind) & (blocks["count"] <= capacity)
    return (
        fits
        & (month >= 1)
        & (month <= 12)
        & (day >= 1)
        & (hour < 24)
        & (minute < 60)
        & (second < 60)
    )
