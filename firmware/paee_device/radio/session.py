"""One trusted host's commands, and the stream of frames that goes back to it."""

import struct
from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.radio import commands
from paee_device.records import messages
from paee_device.records.messages import frame
from paee_device.records.segment import SIZE, V1_SIZE, Segment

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
        """Carry out a command that is about the stream, or pass it on."""
        if kind == messages.HELLO and not body:
            self._restart()
        elif kind == messages.IDENTIFY:
            (version,) = messages.unpack("B", body)
            self._version = max(messages.PROTOCOL, min(version, messages.VERSION))
            return messages.encode_identity(self._device.calibration.serial)
        elif kind == messages.SYNC:
            seq, self._follows, self._running_every_s = messages.unpack(messages.SYNC_LAYOUT, body)
            self._seq = max(seq, 1)
            self._is_caught_up = False
            self._running_at = ticks_ms()
        else:
            return commands.execute(self._device, kind, body, self._version)
        return None

    def _queue_segments(self) -> bool:
        """Return whether the log has more. Live segments come from it too, so none is missed."""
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
