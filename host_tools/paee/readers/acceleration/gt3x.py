"""ActiGraph .gt3x: a zip with info.txt, and log.bin or the older activity.bin."""

import struct
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from paee.readers import dates, limits
from paee.readers.acceleration.gt3x_log import ACTIVITY, PARAMETERS, LogReader, Run
from paee.readers.acceleration.layout import first_number, stated_offset
from paee.readers.acceleration.steps import ClockSteps, without_steps
from paee.readers.archives import Member, is_zip, members
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate, no_samples
from paee.readers.resample import Chunk
from paee.readers.source import Source
from paee.readers.text import head_lines

_SCALE_PARAMETER = (0, 55)
_UNIX_TICKS = 621_355_968_000_000_000
_OLD_COUNTS_PER_G = 341.0
_COUNTS_PER_G = 256.0
_FILL_S = 1000  # of idle sleep at a time


def open_recording(source: Source, options: ReadOptions) -> Recording | None:
    if not is_zip(source) or isinstance(source, Member):
        return None
    inside = {member.file_name.lower(): member for member in members(source)}
    samples = inside.get("log.bin") or inside.get("activity.bin")
    if samples is None:
        return None
    samples.name = source.name
    lines = head_lines(inside["info.txt"]) if "info.txt" in inside else []
    pairs = (line.partition(":") for line in lines)
    info = {key.strip().lower(): value.strip() for key, _, value in pairs}
    if "log.bin" in inside:
        return _Log(samples, info, options).recording
    rate_hz = first_number(info.get("sample rate")) or options.rate_hz
    if not rate_hz:
        raise source.error("its info.txt is lost, and with it the sample rate. Add `rate_hz=HZ`.")
    read = partial(_old_layout, samples, rate_hz, options.chunk_bytes)
    return _recording(samples, read, _moment(info.get("start date", "")), rate_hz, info)


def _recording(
    source: Source,
    read: Callable[[], Iterator[Chunk]],
    start: datetime | None,
    rate_hz: float,
    info: dict[str, str],
) -> Recording:
    return Recording(
        source,
        "ActiGraph .gt3x",
        read,
        start=start,
        clock_in_seconds=True,
        rate_hz=checked_rate(source, rate_hz, "Download it again."),
        range_g=first_number(info.get("acceleration max")),
        utc_offset=stated_offset(info.get("timezone")),
    )


def _moment(ticks: str) -> datetime | None:
    seconds = (int(ticks[:20]) - _UNIX_TICKS) / 1e7 if ticks.isdecimal() else 0
    return dates.from_unix(seconds, utc=False) if dates.unix_size_s(seconds) == 1 else None


def _old_layout(source: Source, rate_hz: float, chunk_bytes: int) -> Iterator[Chunk]:
    rest, done = b"", 0
    for block in _with_end(source.blocks(chunk_bytes)):
        data = rest + block
        whole = len(data) // 9 * 9 if block else len(data)  # two samples fill nine bytes
        counts, rest = _unpack_12_bits(data[:whole], whole), data[whole:]
        yield Chunk((done + np.arange(counts.shape[1])) / rate_hz, _in_g(counts, _OLD_COUNTS_PER_G))
        done += counts.shape[1]


def _with_end(blocks: Iterable[bytes]) -> Iterator[bytes]:
    yield from blocks
    yield b""


def _unpack_12_bits(data: bytes, record_bytes: int) -> np.ndarray:
    """int16[3, n] of x, y, z, from records of y, x, z with the most significant bit first."""
    count = record_bytes * 8 // 36
    if not count:
        return np.empty((3, 0), np.int16)
    records = np.frombuffer(data, np.uint8).reshape(-1, record_bytes)
    records = np.pad(records, ((0, 0), (0, -record_bytes % 3)))
    first, middle, last = (records[:, n::3].astype(np.int16) for n in range(3))
    values = np.stack((first << 8 | middle, middle << 12 | last << 4), axis=2) >> 4
    y, x, z = values.reshape(len(records), -1)[:, : 3 * count].reshape(-1, 3).T
    return np.stack((x, y, z))


def _in_g(counts: np.ndarray, counts_per_g: float) -> np.ndarray:
    axes_g = np.empty(counts.shape, np.float32)
    axes_g[0], axes_g[1], axes_g[2] = counts  # several times quicker than all at once
    axes_g *= np.float32(1 / counts_per_g)
    return axes_g.T


class _Log:
    """The new layout: records of a second each, with none while the device sleeps."""

    def __init__(self, source: Source, info: dict[str, str], options: ReadOptions) -> None:
        self._source = source
        self._chunk_bytes = options.chunk_bytes
        serial = info.get("serial number", "")
        self._is_turned = serial.startswith("MOS") and info.get("firmware") == "1.6.0"
        # A record from outside the time for which the device ran is damage.
        began, ended = (_moment(info.get(key, "")) for key in ("start date", "download date"))
        self._from_s = _unix_s(began) - dates.DAY_S if began else 0
        self._to_s = self._from_s + limits.SPAN_S if began else 1 << 32
        if began and ended and ended > began:
            self._to_s = _unix_s(ended) + dates.DAY_S

        counts_per_g = first_number(info.get("acceleration scale"))
        for first in self._runs():
            if first.kind != PARAMETERS:
                break
            counts_per_g = counts_per_g or _stated_scale(first.payloads[0].tobytes())
        else:
            raise no_samples(source)
        # info.txt comes last in the archive, so one that is cut short has to do without it.
        counts = self._counts(first._replace(payloads=first.payloads[:1]))
        self._first_s = first.second
        self._rate_hz = first_number(info.get("sample rate")) or counts.shape[1]
        self._counts_per_g = counts_per_g or _usual_scale(serial, counts)
        start = dates.from_unix(first.second, utc=False)
        self.recording = _recording(source, self.chunks, start, self._rate_hz, info)

    def chunks(self) -> Iterator[Chunk]:
        start = dates.from_unix(self._first_s, utc=False)
        return without_steps(self._as_stamped(), ClockSteps(self.recording, start))

    def _as_stamped(self) -> Iterator[Chunk]:
        self.recording.filled_s = 0.0
        due_s, last_g = self._first_s, None
        for run in self._runs():
            if run.kind == PARAMETERS:
                continue
            if last_g is not None and run.second > due_s:
                yield from self._sleep(due_s, run.second, last_g)
            xyz_g, seconds = _in_g(self._counts(run), self._counts_per_g), len(run.payloads)
            yield Chunk(self._times(run.second, seconds, len(xyz_g) // seconds), xyz_g)
            due_s, last_g = run.second + seconds, xyz_g[-1]

    def _counts(self, run: Run) -> np.ndarray:
        size = run.payloads.shape[1]
        if run.kind == ACTIVITY:
            x, y, z = counts = _unpack_12_bits(run.payloads.tobytes(), size)
            return np.stack((y, -x, z)) if self._is_turned else counts
        return np.ascontiguousarray(run.payloads[:, : size // 6 * 6]).view("<i2").reshape(-1, 3).T

    def _times(self, first_s: int, seconds: int, per_second: int) -> np.ndarray:
        within_s = np.arange(per_second) / max(self._rate_hz, per_second)
        return (np.arange(seconds)[:, None] + float(first_s - self._first_s) + within_s).ravel()

    def _sleep(self, from_s: int, to_s: int, last_g: np.ndarray) -> Iterator[Chunk]:
        """Fill idle sleep by repeating the last sample, as ActiLife does."""
        if to_s - from_s > limits.IDLE_SLEEP_DAYS * dates.DAY_S:
            return
        self.recording.filled_s += to_s - from_s
        for first_s in range(from_s, to_s, _FILL_S):
            t_s = self._times(first_s, min(_FILL_S, to_s - first_s), round(self._rate_hz))
            yield Chunk(t_s, np.repeat(last_g[:, None], len(t_s), axis=1).T)

    def _runs(self) -> Iterator[Run]:
        return LogReader(self._source, self._from_s, self._to_s).runs(self._chunk_bytes)


def _stated_scale(payload: bytes) -> float | None:
    for space, key, value in struct.iter_unpack("<HHI", payload[: len(payload) // 8 * 8]):
        if (space, key) == _SCALE_PARAMETER and value >> 24 < 16 and not value & 0x800000:
            return (value & 0xFFFFFF) / 2**23 * 2 ** (value >> 24)
    return None


def _usual_scale(serial: str, counts: np.ndarray) -> float:
    """Choose the scale by the kind of device, or else so that gravity is nearest to 1 g."""
    if serial:
        return _OLD_COUNTS_PER_G if serial.startswith(("NEO", "CLE")) else _COUNTS_PER_G
    gravity = np.linalg.norm(counts.mean(axis=1))
    return min(_OLD_COUNTS_PER_G, _COUNTS_PER_G, key=lambda scale: abs(scale - gravity))


def _unix_s(moment: datetime) -> int:
    return (moment - dates.UNIX_EPOCH) // timedelta(seconds=1)
