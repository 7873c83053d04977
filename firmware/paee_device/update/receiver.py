"""Answers a host's UPDATE commands. It outlives a link, so a transfer goes on after a drop."""

from time import ticks_diff, ticks_ms

from paee_device import trace
from paee_device.native import const
from paee_device.records import release
from paee_device.records.envelope import Cursor, RecordError
from paee_device.records.release import Progress, UnitRelease
from paee_device.storage import files
from paee_device.update import staging
from paee_device.update.checks import Refusal
from paee_device.update.transfer import Transfer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.calibration import FactoryData
    from paee_device.device.status import DeviceStatus
    from paee_device.update.transfer import Steps

_ANSWER_MS = const(120_000)  # for the wearer
_ABANDON_MS = const(1_800_000)  # with no word from a host
_IDLE_MS = const(60_000)


class Receiver:
    def __init__(self, calibration: "FactoryData", status: "DeviceStatus") -> None:
        self.needs_restart = False  # an update is ready, and the next start installs it
        self._calibration = calibration
        self._status = status
        self._transfer: Transfer | None = None
        self._steps: Steps[None] | None = None
        self._progress = Progress(release.WORKING)
        self._stepped_at = ticks_ms()

    @property
    def is_asking(self) -> bool:
        return bool(self._steps) and self._progress.state == release.ASKING

    def answer(self, is_accepted: bool) -> None:
        """Take the wearer's answer to "Install the update?"."""
        if self.is_asking:
            self._step(is_accepted)

    def handle(self, body: bytes) -> bytes:
        if not body:
            return self._describe_unit().encode()
        number, offset = Cursor(body).fields(release.REQUEST_LAYOUT)
        chunk, wanted = body[8:], self._progress
        if self.needs_restart:
            return wanted.encode()
        if not self._transfer or self._transfer.number != number:
            self._begin(number)
        elif chunk and (offset, len(chunk)) == (wanted.offset, wanted.size):
            self._step(chunk)
        if not self._steps:  # the outcome is told once, and the next command starts afresh
            self._transfer = None
        return self._progress.encode()

    def poll(self) -> int:
        if not self._steps:
            return _IDLE_MS
        if self._progress.state == release.WORKING:
            self._step(None)
            return 0
        waited_ms = ticks_diff(ticks_ms(), self._stepped_at)
        if waited_ms >= _ANSWER_MS:
            self.answer(False)
        if waited_ms >= _ABANDON_MS:
            self._stop()
        return _IDLE_MS

    def _describe_unit(self) -> UnitRelease:
        number, rolled_back = files.load(release.INSTALLED_PATH, release.decode_installed) or (0, 0)
        calibration, has_key = self._calibration, files.exists(release.KEY_PATH)
        worn = calibration.params or calibration.recogniser
        placement = worn.placement if worn else 0
        return UnitRelease(number, rolled_back, has_key, placement, calibration.board)

    def _begin(self, number: int) -> None:
        self._stop()
        unit = self._describe_unit()
        if number and number in (unit.number, unit.rolled_back):
            state = release.INSTALLED if number == unit.number else release.ROLLED_BACK
            self._progress = Progress(state, percent=100)
        else:
            self._transfer = Transfer(number, self._calibration, self._status)
            self._steps = self._run(self._transfer, unit.number)
            self._step(None)

    def _stop(self) -> None:
        if self._steps:
            self._steps.close()
        self._transfer = self._steps = None

    def _run(self, transfer: Transfer, installed: int) -> "Steps[None]":
        """After a refusal, what was received is removed before the host is told."""
        try:
            yield from transfer.run(installed)
            self.needs_restart = True
            yield None
        except Refusal as refusal:
            reason = str(refusal)
        except RecordError as error:
            reason = "it cannot be read: %s" % error
        yield from staging.remove(staging.INCOMING)
        yield Progress(release.REFUSED, reason=reason)

    def _step(self, given: object) -> None:
        assert self._steps and self._transfer
        self._stepped_at = ticks_ms()
        try:
            progress = self._steps.send(given)
        except (OSError, MemoryError) as error:
            trace.note("receive an update", error)
            progress = Progress(release.REFUSED, reason="the unit could not store it: %r" % error)
        self._progress = progress or Progress(release.WORKING, percent=self._transfer.percent)
        if self.needs_restart or self._progress.state == release.REFUSED:
            self._steps = None
