"""A Device under MicroPython, on real littlefs over a NOR flash in memory, with virtual time."""

import math
import sys
from array import array

import micropython
import vfs

BLOCK = 4096
DAY_S = 86_400
MONDAY_S = 369 * DAY_S  # 2026-01-05 00:00 UTC
_TICKS = 1 << 30


class Time:
    """Stands in for the `time` module. `true_ms` counts from MONDAY_S."""

    true_ms = 0
    ticks_skew_ms = 0

    def ticks_ms(self):
        return (self.true_ms + self.ticks_skew_ms) % _TICKS

    def ticks_add(self, ticks, delta):
        return (ticks + delta) % _TICKS

    def ticks_diff(self, end, start):
        return (end - start + _TICKS // 2) % _TICKS - _TICKS // 2


time = sys.modules["time"] = Time()

from paee_device.device import Device  # noqa: E402
from paee_device.records.activities import WALKING  # noqa: E402
from paee_device.records.profile import Profile  # noqa: E402
from paee_device.records.segment import FLAG_CLOCK_UNSET, SIZE, Segment  # noqa: E402
from paee_device.storage import files  # noqa: E402

WEARER = Profile(0, 35, 7000, 1680)
PROGRAM = ("/board.mpy", "/boot.py", "/main.py")
_ERASED = b"\xff" * BLOCK

vfs.umount("/")
vfs.mount(vfs.VfsPosix(), "/host")
sys.path[:] = ["/host" + path for path in sys.path if path.startswith("/")]


class Flash:
    """A snapshot is a list of blocks, which it shares with the flash until they are written.

    `on_write(torn)` is called before each erase or program, with a function that gives the
    flash as it would be with only so many eighths of that write done.
    """

    def __init__(self, blocks):
        self.blocks = blocks
        self.erases = [0] * len(blocks)
        self.programmed_bytes = 0
        self.on_write = None
        self.is_broken = False
        self._unshared = set()

    def readblocks(self, block, buffer, offset=0):
        _copy_out(self.blocks[block], offset, buffer)

    def writeblocks(self, block, buffer, offset=0):
        self.programmed_bytes += len(buffer)
        return self._write(block, offset, buffer, False)

    def ioctl(self, operation, block):
        if operation == 6:
            self.erases[block] += 1
            return self._write(block, 0, _ERASED, True)
        return {4: len(self.blocks), 5: BLOCK}.get(operation, 0)

    def _write(self, block, offset, data, is_erase):
        if self.is_broken:
            return -5
        if self.on_write:
            self.on_write(lambda eighths: self._torn(block, offset, data, is_erase, eighths))
        if block not in self._unshared:
            self.blocks[block] = bytearray(self.blocks[block])
            self._unshared.add(block)
        _put(self.blocks[block], offset, data, len(data), is_erase)
        return 0

    def _torn(self, block, offset, data, is_erase, eighths):
        self._unshared.clear()
        blocks = list(self.blocks)
        blocks[block] = bytearray(blocks[block])
        _put(blocks[block], offset, data, len(data) * eighths // 8, is_erase)
        return blocks


def _put(cells, offset, data, size, is_erase):
    if is_erase:
        cells[:size] = memoryview(data)[:size]
    else:
        _clear_bits(cells, offset, data, size)


@micropython.viper
def _clear_bits(cells, offset: int, data, size: int):
    target, source = ptr8(cells), ptr8(data)  # noqa: F821
    for at in range(size):
        target[offset + at] = target[offset + at] & source[at]


@micropython.viper
def _copy_out(cells, offset: int, buffer):
    source, target = ptr8(cells), ptr8(buffer)  # noqa: F821
    for at in range(int(len(buffer))):  # noqa: RUF046
        target[at] = source[offset + at]


class Chip:
    """The clock chip: `ahead_ms` of the true time, or None when it has lost the time."""

    def __init__(self, ahead_ms=None):
        self.ahead_ms = ahead_ms
        self.answers = True

    def read(self):
        if not self.answers:
            raise OSError(116)
        return None if self.ahead_ms is None else (time.true_ms + self.ahead_ms) // 1000

    def write(self, utc_s):
        if not self.answers:
            raise OSError(116)
        self.ahead_ms = utc_s * 1000 - time.true_ms


def _swing(amplitude_mg):
    """Four seconds of a 2 Hz swing, biased as the meter takes it."""
    samples = array("h")
    for i in range(100):
        swing_mg = round(amplitude_mg * math.sin(i * 4 * math.pi / 25))
        samples.extend(array("h", (8192 + swing_mg, 8192 + swing_mg, 9192)))
    return samples


class Rig:
    def __init__(self, params, blocks=128):
        self.flash = Flash([_ERASED] * blocks)
        self.chip = Chip()
        self._swings = {}
        vfs.VfsLfs2.mkfs(self.flash)
        self._mount()
        for path in PROGRAM:
            files.replace(path, b"pass")
        if params is not None:
            files.replace("/cal/params.bin", params)
        self.boot()

    def boot(self, blocks=None):
        """Start again from what is in flash, with no warning to the unit that was running."""
        if blocks:
            self.flash = Flash(blocks)
        self._mount()
        assert all(map(files.read, PROGRAM)), "the firmware would not start"
        files.newer.clear()
        self.unit = Device(self.chip)
        self.settle()
        return self.unit

    def set_up(self, hour=8, utc_offset_min=0):
        """As after a first sync, at this hour of Monday, UTC."""
        time.true_ms = hour * 3_600_000
        self.boot().set_profile(WEARER)
        self.set_time(utc_offset_min)
        return self.unit

    def set_time(self, utc_offset_min=0, error_s=0):
        utc_s = MONDAY_S + time.true_ms // 1000 + error_s
        self.unit.set_time(utc_s, time.true_ms % 1000, utc_offset_min)
        self.settle()

    def settle(self):
        while not self.unit.poll():
            pass

    def wear(self, activity, duration_s, amplitude_mg=400):
        """`activity` None leaves the choice as it is."""
        if activity is not None and activity != self.unit.choice.activity:
            self.unit.choose(activity)
        if amplitude_mg not in self._swings:
            self._swings[amplitude_mg] = _swing(amplitude_mg)
        for _ in range(duration_s // 4):
            time.true_ms += 4000
            self.unit.recorder.meter.feed(self._swings[amplitude_mg], 100, 4000)
            self.settle()

    def wait(self, duration_s):
        """Time passes with no samples."""
        time.true_ms += duration_s * 1000
        self.unit.recorder.meter.skip(duration_s * 1000)
        self.settle()

    def log_quickly(self, count, activity=WALKING, duration_s=60):
        """Closed segments as if from the meter, for tests that need thousands."""
        unit = self.unit
        unit.flush()
        for _ in range(count):
            segment = Segment()
            segment.start_s, segment.start_ms = unit.clock.now()
            segment.utc_offset_min = unit.clock.utc_offset_min
            segment.flags = 0 if unit.clock.is_set else FLAG_CLOCK_UNSET
            segment.day_start_min = unit.settings.day_start_min
            segment.activity = activity
            segment.duration_ms = duration_s * 1000
            segment.ac_mgs = 500 * duration_s
            segment.paee_cal = 35 * duration_s
            unit.journal.append(segment)
            self.wait(duration_s)

    def cut_power_in(self, action, write, eighths):
        """Lose the power part-way through that write of `action`, or after it if it has fewer."""
        cuts = []

        def on_write(torn):
            cuts.append((torn(eighths), self.chip.ahead_ms) if len(cuts) == write else None)

        self.flash.on_write = on_write
        action()
        self.flash.on_write = None
        blocks = None
        if len(cuts) > write:
            blocks, self.chip.ahead_ms = cuts[write]
        self.boot(blocks)

    def fill_flash(self):
        """Another file takes every free block."""
        try:
            while True:
                with open("/ballast", "ab") as file:
                    file.write(bytes(BLOCK - 64))
        except OSError as error:
            assert error.errno == 28

    def packed(self, seq=0):
        log, packed = self.unit.log, bytearray()
        while seq < log.next_seq:
            batch, seq = log.read(seq, 100)
            packed.extend(batch)
        return bytes(packed)

    def segments(self):
        packed = self.packed()
        return [Segment().unpack_from(packed, at) for at in range(0, len(packed), SIZE)]

    def _mount(self):
        try:
            vfs.umount("/")
        except OSError:
            pass
        vfs.mount(vfs.VfsLfs2(self.flash, mtime=False), "/")


def rows_by_day(segments):
    """What the daily totals should be."""
    days = {}
    for segment in segments:
        row = days.setdefault(segment.day(), {}).setdefault(segment.activity, [0, 0])
        row[0] += segment.duration_ms
        row[1] += segment.paee_cal
    return days


def shown(unit, day):
    return unit.day_totals(unit.day_totals().day - day).rows


def assert_days_match_log(unit, segments):
    """Every day that the log still has whole, and today even if the log has nothing of it."""
    days = rows_by_day(segments)
    today = unit.day_totals().day
    days.setdefault(today, {})
    for day, rows in days.items():
        totals = unit.day_totals(today - day)
        if not totals.first_seq or totals.first_seq >= unit.log.first_seq:
            assert totals.rows == rows, (day, totals.rows, rows)


def raised(action, *arguments):
    try:
        action(*arguments)
    except Exception as error:
        return error
    return None
