"""Daily totals, which follow the log.

Each day's record says which segment it counted last, so going over the log again does no harm.
That is how the totals are rebuilt at boot, and how undated segments reach their true days.
"""

from paee_device import trace
from paee_device.native import const
from paee_device.records.day import DayTotals, split_records
from paee_device.records.envelope import NewerVersionError, RecordError
from paee_device.records.segment import UNDATED
from paee_device.storage import files
from paee_device.storage.day_chart import QuarterHours

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.clock_state import ClockState
    from paee_device.records.segment import Segment
    from paee_device.storage.log import Log

_RESUME = const("/data/days/resume")  # the segments before this one are in saved days
_FILES = const(32)  # as messages.DAY_GROUPS
_DAYS_A_FILE = const(16)
_SAVE_EVERY = const(256)  # segments; fewer than the log always keeps
_BATCH = const(128)
_MOST_REDRAWN = const(2048)  # segments, so that opening a day is soon done


class Days:
    def __init__(self, log: "Log", clock_state: "ClockState") -> None:
        self._log = log
        self._clock_state = clock_state
        self._next_seq = min(files.load_number(_RESUME) or 0, log.next_seq)
        self._unsaved = 0
        self.open = DayTotals(-UNDATED)  # none yet
        self.chart = QuarterHours()

    def totals(self, day: int) -> DayTotals:
        """Return a copy of the day's totals, from memory or from flash."""
        if day == self.open.day:
            return DayTotals.decode(self.open.encode())
        totals = _split(day)[0]
        if totals is None or (day >= UNDATED and totals.first_seq < self._clock_state.unset_seq):
            return DayTotals(day)  # provisional days are used again each time the clock is lost
        return totals

    def group(self, remainder: int) -> bytes:
        """Return the encoded totals of every dated day whose number leaves this remainder."""
        if self.open.rows and self.open.day % _FILES == remainder:
            records = _split(self.open.day)[1] + [self.open.encode()]
        else:
            records = _split(remainder - UNDATED)[1]  # no day has this number
        return b"".join(each for each in records if DayTotals.decode(each).day < UNDATED)

    def chart_of(self, day: int) -> QuarterHours:
        """Only the open day has a chart. Any other gets an empty one."""
        return self.chart if day == self.open.day else QuarterHours()

    def is_behind(self) -> bool:
        return self._next_seq < self._log.next_seq

    def catch_up(self) -> None:
        """Count the next few segments of the log."""
        end = self._log.scan(self._next_seq, _BATCH, self._count)
        self._next_seq = max(end, self._next_seq)

    def follow(self, segment: "Segment") -> None:
        """Count the segment that was just logged, without reading it back."""
        if segment.seq == self._next_seq:
            self._count(segment)

    def recount_from(self, seq: int) -> None:
        """The segments from this one on are about to move to other days."""
        self._next_seq = min(seq, self._next_seq)
        self._save()
        self._save_resume()

    def turn_to(self, day: int) -> None:
        self._save()
        self._save_resume()
        totals = self.totals(day)
        chart = QuarterHours()

        def draw(segment: "Segment") -> None:
            if segment.day() == day:
                chart.add(segment)

        seq = max(totals.first_seq, totals.last_seq - _MOST_REDRAWN, self._log.first_seq)
        end = min(totals.last_seq + 1, self._log.next_seq)
        while seq < end:
            seq = self._log.scan(seq, end - seq, draw)
        self.open = totals
        self.chart = chart

    def _count(self, segment: "Segment") -> None:
        day = segment.day()
        if day != self.open.day:
            self.turn_to(day)
        if segment.seq > self.open.last_seq:
            self.open.add(segment)
            self.chart.add(segment)
            self._unsaved += 1
        self._next_seq = segment.seq + 1
        if self._unsaved >= _SAVE_EVERY:
            self._save()

    def _save(self) -> None:
        if self._unsaved:
            path = _path(self.open.day)
            others = _split(self.open.day)[1][1 - _DAYS_A_FILE :]
            if path not in files.newer:
                files.replace(path, b"".join(others) + self.open.encode())
            self._unsaved = 0

    def _save_resume(self) -> None:
        if files.load_number(_RESUME) != self._next_seq and _RESUME not in files.newer:
            files.replace(_RESUME, files.sealed_number(self._next_seq))


def _path(day: int) -> str:
    return "/data/days/%02d" % (day % _FILES)


def _split(day: int) -> "tuple[DayTotals | None, list[bytes]]":
    """Return the day's saved totals, and the valid records of the other days in its file."""
    found = None
    others = []
    for record in split_records(files.read(_path(day)) or b""):
        try:
            totals = DayTotals.decode(record)
        except NewerVersionError:
            files.newer.add(_path(day))
        except RecordError as error:
            trace.note("read a day's totals", error)
        else:
            if totals.day == day:
                found = totals
            else:
                others.append(record)
    return found, others
