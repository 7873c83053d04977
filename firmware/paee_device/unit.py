"""The state and the commands that the radio, the screens and the system share."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.meter.meter import Meter
from paee_device.native import const
from paee_device.records import faults
from paee_device.records.activities import AUTOMATIC, NAMES, is_idle
from paee_device.records.identity import Identity
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.recogniser import Recogniser
from paee_device.records.segment import FLAG_GAP, day_number
from paee_device.records.settings import Settings
from paee_device.storage import files, wipe
from paee_device.storage.clock import Clock
from paee_device.storage.day_profile import DayProfile
from paee_device.storage.days import Days
from paee_device.storage.log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from paee_device.records.day import DayTotals
    from paee_device.records.segment import Segment

    _T = TypeVar("_T")

_PROFILE = const("/data/profile.bin")
_SETTINGS = const("/data/settings.bin")
_CHOICE = const("/data/choice.bin")

_PAIRING_MS = const(120_000)
_CHECK_MS = const(60_000)
_LATEST_S = const(0x3F00_0000)  # in 2058
_ON_UNIT = const(0x100)  # added to a stored choice
_REST_MG = const(50)  # of AC a second: more than fidgeting, less than any gait
_LONG_REST_MS = const(600_000)
_ENOSPC = const(28)


class Unit:
    profile: "Profile | None"
    settings: Settings

    def __init__(self, clock_chip: "Any") -> None:
        self.drain: Callable[[], object] = lambda: None  # brings the meter up to the present
        self.revision = 0  # goes up when anything shown changes
        self.faults = 0
        self.battery_percent = 100
        self.charging = False
        self.radio_on = False
        self.radio_wanted = False
        self.display_on = False
        self.gps_on = False
        self.host_connected = False
        self.strap_connected = False
        self.pairing = False
        self.passkey: int | None = None
        self.meter = Meter(self._keep)
        files.recover()
        self.params = self._load_calibration("params", ParameterSet.decode)
        self.set_fault(faults.FAULT_NOT_CALIBRATED, not self.params)
        self.meter.recognise_with(self._load_calibration("recogniser", Recogniser.decode))
        identity = self._load_calibration("identity", Identity.decode)
        self.serial = identity.serial if identity else ""
        self._chip = clock_chip
        self._pairing_until = self._check_at = self._drained_at = ticks_ms()
        self._polled_revision = 0
        self._lost_one = False
        self._open_data()
        self._drained_at = ticks_ms()  # the sampler starts from now
        self._time_meter()

    def set_fault(self, fault: int, is_on: object) -> None:
        if bool(self.faults & fault) != bool(is_on):
            self.faults ^= fault
            self.revision += 1

    def day_totals(self, days_ago: int = 0) -> "DayTotals":
        """What the log has for that day, with the open segment."""
        totals = self._days.totals(self._today() - days_ago)
        running = self._running()
        if running and running.day() == totals.day:
            totals.add(running)
        return totals

    def day_profile(self) -> DayProfile:
        """Today's, from the closed segments."""
        days = self._days
        return days.profile if days.open.day == self._today() else DayProfile()

    def set_profile(self, profile: Profile) -> None:
        if self.profile and profile.encode() == self.profile.encode():
            return
        self._store(_PROFILE, profile.encode())
        self.drain()
        self.profile = profile
        self._calibrate()

    def set_settings(self, settings: Settings) -> None:
        self._store(_SETTINGS, settings.encode())
        moves_day = settings.day_start_min != self.settings.day_start_min
        if moves_day:
            self.flush()
        self.settings = settings
        self.revision += 1
        if moves_day:
            self._time_meter()

    def choose(self, activity: int, on_unit: bool = False) -> None:
        """A choice made on the unit ends after a long rest; a host's holds until it is changed."""
        if not self._is_known(activity):
            raise ValueError("no such activity")
        self.drain()
        self._take_choice(activity + _ON_UNIT * on_unit)
        self._store(_CHOICE, files.sealed_number(activity + _ON_UNIT * on_unit))

    def set_time(self, utc_s: int, ms: int, utc_offset_min: int) -> None:
        if not (0 <= utc_s <= _LATEST_S and 0 <= ms < 1000 and -720 <= utc_offset_min <= 840):
            raise ValueError("no such time")
        clock = self.clock
        if clock.is_set and utc_offset_min == clock.utc_offset_min and clock.is_near(utc_s, ms):
            return  # so a routine sync cuts no window short
        given_at = ticks_ms()
        self.flush()
        if not clock.is_set:
            self._try(self._days.recount_from, clock.dating.unset_seq)
        ms += ticks_diff(ticks_ms(), given_at)
        clock.set(utc_s + ms // 1000, ms % 1000, utc_offset_min, self.log.next_seq)
        self._time_meter()
        self._try(clock.write_chip)

    def open_pairing(self) -> None:
        self._pairing_until = ticks_add(ticks_ms(), _PAIRING_MS)
        self.pairing = True
        self.revision += 1

    def close_pairing(self) -> None:
        self.pairing = False
        self.passkey = None
        self.revision += 1

    def reset(self) -> None:
        """Forget the wearer, the history and the bonds. The calibration and the time stay."""
        self.flush()
        old = self.clock
        self._try(wipe.disown, self.log.next_seq)
        self.close_pairing()
        self._open_data()
        if old.is_set:
            self.set_time(*old.now(), old.utc_offset_min)

    def flush(self) -> None:
        """Close the open segment, with every sample up to now."""
        self._drained_at = ticks_ms()
        self.drain()
        self.meter.flush()

    def shut_down(self) -> None:
        """Leave nothing unsaved. The caller then cuts the power."""
        self.flush()
        if self._ends_at_rest:
            self.choose(AUTOMATIC)

    def poll(self) -> int:
        wait_ms = _CHECK_MS
        if self.pairing:
            wait_ms = min(wait_ms, ticks_diff(self._pairing_until, ticks_ms()))
            if wait_ms <= 0:
                self.close_pairing()
        if self._rest_ms >= _LONG_REST_MS:
            self.choose(AUTOMATIC)
        if ticks_diff(ticks_ms(), self._check_at) >= 0:
            self._check_at = ticks_add(ticks_ms(), _CHECK_MS)
            self._try(self._check_clock)
        if self._try(self._tidy) or self.revision != self._polled_revision:
            wait_ms = 0  # more to do, or news for the parts that were polled before this one
        self.set_fault(faults.FAULT_NEWER_DATA, files.newer)
        self._polled_revision = self.revision
        return max(0, wait_ms)

    def _load_calibration(self, name: str, decode: "Callable[[bytes], _T]") -> "_T | None":
        path = "/cal/%s.bin" % name
        record = files.load(path, decode)
        if not record and files.exists(path):
            self.set_fault(faults.FAULT_DAMAGED_SET, True)
        return record

    def _open_data(self) -> None:
        self.profile = files.load(_PROFILE, Profile.decode)
        self.settings = files.load(_SETTINGS, Settings.decode) or Settings()
        self.clock = Clock(self._chip)
        lowest_seq = wipe.lowest_seq()
        self.log = Log(self.clock.dating, lowest_seq or 1)
        self._try(self.log.open)
        self._is_wiping = lowest_seq and not self.faults & faults.FAULT_STORAGE
        self.clock.start(self.log, self.settings.day_start_min)
        self._days = Days(self.log, self.clock.dating)
        self._calibrate()
        self._take_choice(files.load_number(_CHOICE))
        self._try(self._check_clock)
        for _ in range(16):  # today, as a rule; a longer backlog is left to `poll`
            if self._days.is_behind():
                self._try(self._days.catch_up)
        self._time_meter()

    def _calibrate(self) -> None:
        is_priced = self.meter.calibrate(self.params, self.profile)
        self.set_fault(faults.FAULT_NO_PROFILE, not is_priced if self.params else not self.profile)
        self.revision += 1

    def _is_known(self, activity: int) -> bool:
        if activity == AUTOMATIC or 0 <= activity < len(NAMES):
            return True
        return bool(self.params and self.params.row(activity))

    def _take_choice(self, stored: "int | None") -> None:
        if stored is None or not self._is_known(stored & 0xFF):
            stored = AUTOMATIC
        self.choice = choice = stored & 0xFF
        self.meter.choose(choice)
        self._ends_at_rest = stored & _ON_UNIT and choice != AUTOMATIC and not is_idle(choice)
        self._rest_ms = 0
        self.revision += 1

    def _keep(self, segment: "Segment") -> None:
        """The meter has closed a segment."""
        segment.day_start_min = self.settings.day_start_min
        if self._lost_one:
            segment.flags |= FLAG_GAP
        self.set_fault(faults.FAULT_STORAGE, False)
        self._try(self.log.append, segment)
        self._lost_one = bool(self.faults & faults.FAULT_STORAGE)
        if not self._lost_one:
            self._try(self._days.follow, segment)
        if self._ends_at_rest:
            is_rest = segment.ac_mgs < _REST_MG * segment.duration_ms // 1000
            self._rest_ms = self._rest_ms + segment.duration_ms if is_rest else 0
        self.revision += 1

    def _running(self) -> "Segment | None":
        running = self.meter.running()
        if running:
            running.day_start_min = self.settings.day_start_min
        return running

    def _time_meter(self) -> None:
        """The meter stands at the last drain, and writing to flash has taken time since."""
        clock = self.clock
        utc_s, ms = clock.now()
        ms -= ticks_diff(ticks_ms(), self._drained_at)
        self.meter.set_time(
            utc_s + ms // 1000,
            ms % 1000,
            clock.utc_offset_min,
            clock.is_set,
            self.settings.day_start_min,
        )
        self.set_fault(faults.FAULT_CLOCK_UNSET, not clock.is_set)
        self.revision += 1

    def _check_clock(self) -> None:
        clock = self.clock
        chip_s = clock.check()
        if chip_s is None:
            return
        if clock.is_trusted_but_unset():
            self.set_time(chip_s, 500, clock.utc_offset_min)
        else:
            self.flush()
            clock.correct(chip_s)
            self._time_meter()

    def _today(self) -> int:
        clock = self.clock
        day_start_min = self.settings.day_start_min
        return day_number(clock.utc_s(), clock.utc_offset_min, day_start_min, clock.is_set)

    def _tidy(self) -> bool:
        """Do a little of the work that can wait. True if there was any."""
        days = self._days
        if days.is_behind():
            days.catch_up()
        elif days.open.day != self._today():
            running = self._running()
            if running and running.day() == days.open.day:
                return False  # the meter has yet to reach the boundary
            days.turn_to(self._today())
        elif self._is_wiping:
            self._is_wiping = wipe.delete_one()
        else:
            return False
        self.revision += 1
        return True

    def _store(self, path: str, data: bytes) -> None:
        """What cannot be stored still holds until the next boot, and a fault says so."""
        if path not in files.newer:
            self._try(files.replace, path, data)

    def _try(self, action: "Callable[..., object]", *arguments: object) -> object:
        """Full flash costs the oldest segments. Failing flash is shown, and stops nothing."""
        while True:
            try:
                return action(*arguments)
            except OSError as error:
                if error.errno != _ENOSPC or not self.log.drop_oldest():
                    self.set_fault(faults.FAULT_STORAGE, True)
                    return None
