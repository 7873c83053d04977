"""One trusted host's commands, and the stream of frames that goes back to it."""

import struct
from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records import messages
from paee_device.records.envelope import Cursor
from paee_device.records.messages import frame
from paee_device.records.profile import Profile
from paee_device.records.segment import SIZE, V1_SIZE, Segment
from paee_device.records.settings import Settings
from paee_device.records.status import WORKOUT_PAUSED, WORKOUT_RUNNING, StatusReport
from paee_device.storage import files
from paee_device.system import crashlog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.device import Device

_IDLE_MS = const(60_000)
_RETRY_MS = const(30)  # about one connection interval, in which the stack frees some buffers
_BURST = const(6)  # notifications in one poll, so that the sensor is never kept waiting
_BATCH = const(8)  # segments read from the log at a time
_BACKLOG_BYTES = const(1024)  # a host that leaves more than this unread is ignored


class Session:
    _unsent: bytes
    _number: int  # of the next notification

    def __init__(self, device: "Device", notify: "Callable[[bytes], object]") -> None:
        self._device = device
        self._notify = notify
        self._version = messages.PROTOCOL  # that the host reads
        self._running_at = ticks_ms()
        self._restart()

    def handle_command(self, command: bytes) -> None:
        if len(self._unsent) > _BACKLOG_BYTES:
            return
        try:
            kind, body = messages.unframe(command)
            answer = frame(messages.DONE, command[:1] + (self._do(kind, body) or b""))
        except (ValueError, OSError) as error:
            why = "flash failed" if isinstance(error, OSError) else str(error)
            answer = frame(messages.REFUSED, (command[:1] or b"\0") + why.encode())
        self._unsent += answer

    @property
    def is_following(self) -> bool:
        return bool(self._follows)

    def poll(self, mtu: int) -> int:
        room = mtu - 4  # after the ATT header and the notification's number
        for _ in range(_BURST):
            is_behind = len(self._unsent) < room and self._queue_segments()
            if is_behind and len(self._unsent) < room:
                continue
            if not self._unsent:
                return self._queue_running()
            try:
                self._notify(bytes((self._number,)) + self._unsent[:room])
            except OSError:  # out of buffers, or a link whose end is about to be reported
                return _RETRY_MS
            self._unsent = self._unsent[room:]
            self._number = messages.next_number(self._number)
        return 0

    def _restart(self) -> None:
        self._unsent = b""
        self._number = 0
        self._seq = 0  # the next segment to send; 0 while none is wanted
        self._follows = self._running_every_s = 0
        self._is_caught_up = False

    def _do(self, kind: int, body: bytes) -> "bytes | None":
        device = self._device
        if kind == messages.SET_TIME:
            device.set_time(*messages.decode_time(body))
        elif kind == messages.PROFILE:
            if body:
                device.set_profile(Profile.decode(body))
            return device.profile.encode() if device.profile else None
        elif kind == messages.SETTINGS:
            return self._exchange_settings(body)
        elif kind == messages.IDENTIFY:
            self._version = max(messages.PROTOCOL, min(_fields("B", body)[0], messages.VERSION))
            return messages.encode_identity(device.calibration.serial)
        elif kind == messages.WORKOUT:
            _control_workout(device, *_fields("BB", body))
        elif kind == messages.DAYS:
            return device.journal.days.group(_fields("B", body)[0] % messages.DAY_GROUPS)
        elif kind == messages.PARAMS:
            params = device.calibration.find_params(*_fields("<I", body)) if body else device.params
            return params.encode(self._version) if params else None
        elif kind == messages.CHOOSE:
            activity, flags = _fields("BB", body + b"\0" if len(body) == 1 else body)
            device.choose(activity, is_trusted=bool(flags & messages.CHOICE_TRUSTED))
        elif kind == messages.SYNC:
            seq, self._follows, self._running_every_s = _fields(messages.SYNC_LAYOUT, body)
            self._seq = max(seq, 1)
            self._is_caught_up = False
            self._running_at = ticks_ms()
        elif kind == messages.DAY:
            return device.day_totals(_fields("<H", body)[0]).encode()
        elif kind == messages.UPDATE:
            return device.update.handle(body)
        elif body:
            raise ValueError("no such command")
        elif kind == messages.HELLO:
            self._restart()
        elif kind == messages.STATUS:
            return _status(device).encode(self._version)
        elif kind == messages.FLUSH:
            device.flush()
        elif kind == messages.CRASH_LOG:
            return files.read(crashlog.PATH)
        else:
            raise ValueError("no such command")
        return None

    def _exchange_settings(self, body: bytes) -> bytes:
        device = self._device
        if body:
            settings = Settings.decode(body)
            if self._version == 1:  # such a host does not know of this setting
                settings = settings.changed(battery_saver=device.settings.battery_saver)
            device.set_settings(settings)
        return device.settings.encode(self._version)

    def _queue_segments(self) -> bool:
        """True if the log has more. Live segments too come from the log, so none can be missed."""
        log = self._device.log
        if not self._seq:
            return False
        if self._seq < log.next_seq:
            self._seq = log.scan(self._seq, _BATCH, self._queue)
            return True
        self._seq = log.next_seq if self._follows else 0
        if not self._is_caught_up:
            self._is_caught_up = True
            self._unsent += frame(messages.CAUGHT_UP, struct.pack("<I", log.next_seq))
        return False

    def _queue(self, segment: Segment, kind: int = messages.SEGMENT) -> None:
        self._unsent += frame(kind, segment.pack()[: SIZE if self._version > 1 else V1_SIZE])

    def _queue_running(self) -> int:
        if not (self._seq and self._running_every_s):
            return _IDLE_MS
        wait_ms = ticks_diff(self._running_at, ticks_ms())
        if wait_ms > 0:
            return wait_ms
        self._running_at = ticks_add(ticks_ms(), self._running_every_s * 1000)
        running = self._device.recorder.running()
        if running:
            numbered = Segment().unpack_from(running.pack())
            numbered.seq = self._seq
            self._queue(numbered, messages.RUNNING)
        return 0


def _fields(layout: str, body: bytes) -> "tuple[int, ...]":
    cursor = Cursor(body)
    fields = cursor.fields(layout)
    cursor.finish()
    return fields


def _control_workout(device: "Device", action: int, activity: int) -> None:
    if action == messages.WORKOUT_START:
        device.start_workout(activity)
    elif action in (messages.WORKOUT_PAUSE, messages.WORKOUT_RESUME):
        device.pause_workout(action == messages.WORKOUT_PAUSE)
    elif action == messages.WORKOUT_STOP:
        device.stop_workout()
    else:
        raise ValueError("no such action")


def _status(device: "Device") -> StatusReport:
    report, status, today = StatusReport(), device.status, device.day_totals()
    report.log_id = device.log.id
    report.first_seq = device.log.first_seq
    report.next_seq = device.log.next_seq
    report.params_id = device.params.id if device.params else 0
    report.faults = status.faults
    report.choice = device.choice.activity
    report.battery_percent = status.battery_percent
    report.charging = status.charging
    report.strap_connected = status.strap_connected
    report.utc_s = device.clock.utc_s()
    report.utc_offset_min = device.clock.utc_offset_min
    report.today_cal = today.paee_cal()
    report.today_steps = today.steps
    workout = device.workout
    if workout.is_active:
        report.workout_state = WORKOUT_PAUSED if workout.is_paused else WORKOUT_RUNNING
        report.workout_activity = workout.activity
        report.workout_ms, report.workout_cal = workout.progress(device.recorder.running())
    return report
