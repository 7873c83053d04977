"""Sends commands and receives frames over one bleak connection."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import TypeVar

from bleak.backends.device import BLEDevice
from bleak.exc import BleakError, BleakGATTProtocolError

from paee.link.adapter import Adapter, first_of
from paee.link.errors import LinkLost, NotPaired, Refused
from paee_device.records import messages

_T = TypeVar("_T")

OnFrame = Callable[[int, bytes], None]

TIMEOUT_S = 20  # without any answer or notification
_NOT_TRUSTED = (0x05, 0x08, 0x0C, 0x0F)  # ATT: authentication, authorisation, key size, encryption


class Frames:
    """Puts the unit's frames together from its notifications."""

    def __init__(self) -> None:
        self._data = bytearray()
        self._number: int | None = None  # None until the start of a stream

    def feed(self, notification: bytes) -> list[tuple[int, bytes]]:
        if notification[:1] == b"\0":
            self._data.clear()
        elif self._number is None:
            return []
        elif notification[:1] != bytes([messages.next_number(self._number)]):
            raise LinkLost("some of what the unit sent did not arrive")
        self._number = notification[0]
        self._data += notification[1:]
        frames = []
        while len(self._data) >= (size := messages.frame_size(self._data)):
            frames.append(messages.unframe(bytes(self._data[:size])))
            del self._data[:size]
        return frames


class Channel:
    def __init__(self, adapter: Adapter, device: BLEDevice) -> None:
        self.adapter = adapter
        self.gatt = adapter.client(device, lambda _: self.fail(LinkLost()))
        self.on_frame: OnFrame | None = None  # takes what is not an answer
        self.failure: Exception | None = None
        self.version = messages.PROTOCOL  # that the unit speaks
        self._failed = asyncio.Event()
        self._frames = Frames()
        self._heard = 0
        self._turn = asyncio.Lock()
        self._pending: tuple[int, asyncio.Future[tuple[int, bytes]], OnFrame | None] | None = None

    async def open(self, timeout_s: float = TIMEOUT_S) -> None:
        stream = messages.UUID % messages.STREAM
        await self.wait(self.gatt.start_notify(stream, self._on_notification))
        await self.ask(messages.HELLO, timeout_s=timeout_s)
        try:
            answer = await self.ask(messages.IDENTIFY, bytes([messages.VERSION]))
        except Refused:  # a unit of version 1 does not know the command
            self.version = messages.PROTOCOL
        else:
            self.version = min(messages.decode_identity(answer)[0], messages.VERSION)

    async def close(self) -> None:
        self.fail(LinkLost("the link to the unit is closed"))
        if self.gatt.is_connected:
            with contextlib.suppress(BleakError, OSError, EOFError):
                await self.adapter.within(TIMEOUT_S, self.gatt.disconnect())

    def fail(self, error: Exception) -> None:
        self.failure = self.failure or error
        self._failed.set()

    async def ask(
        self,
        kind: int,
        body: bytes = b"",
        then: OnFrame | None = None,
        timeout_s: float = TIMEOUT_S,
    ) -> bytes:
        """Send a command and return its answer. From that answer on, frames go to `then`."""
        outcome, answer = await self.wait(self._exchange(kind, body, then), timeout_s)
        if outcome == messages.REFUSED:
            raise Refused(f"the unit refused: {answer.decode(errors='replace')}.")
        return answer

    async def wait(self, work: Awaitable[_T], timeout_s: float = TIMEOUT_S) -> _T:
        """Wait for as long as the link holds and the unit goes on sending."""
        task = asyncio.ensure_future(first_of(work, self._failed.wait()))
        try:
            heard = -1
            while heard != self._heard and not task.done():
                heard = self._heard
                with contextlib.suppress(TimeoutError):
                    await self.adapter.within(timeout_s, asyncio.wait([task]))
            if task.done():
                return task.result()
            self.fail(LinkLost("the unit stopped answering"))
        except (BleakError, OSError, EOFError) as error:
            self.fail(NotPaired() if _is_authentication_error(error) else LinkLost())
        finally:
            task.cancel()
        assert self.failure
        raise self.failure

    async def ended(self) -> Exception:
        await self._failed.wait()
        assert self.failure
        return self.failure

    async def _exchange(self, kind: int, body: bytes, then: OnFrame | None) -> tuple[int, bytes]:
        async with self._turn:
            if self.failure:
                raise self.failure
            answer = asyncio.get_running_loop().create_future()
            self._pending = (kind, answer, then)
            command = messages.UUID % messages.COMMAND
            await self.gatt.write_gatt_char(command, messages.frame(kind, body), response=True)
            return await answer

    def _on_notification(self, _: object, data: bytearray) -> None:
        self._heard += 1
        if self.failure:
            return
        try:
            for kind, body in self._frames.feed(bytes(data)):
                self._take(kind, body)
        except Exception as error:  # bleak would only log it: hand it to whoever waits
            self.fail(error)

    def _take(self, kind: int, body: bytes) -> None:
        if kind not in (messages.DONE, messages.REFUSED):
            if self.on_frame:
                self.on_frame(kind, body)
        elif self._pending and body[:1] == bytes([self._pending[0]]):
            (_, answer, then), self._pending = self._pending, None
            if then and kind == messages.DONE:
                self.on_frame = then
            if not answer.done():
                answer.set_result((kind, body[1:]))


def _is_authentication_error(error: Exception) -> bool:
    if isinstance(error, BleakGATTProtocolError):
        return error.args[0] in _NOT_TRUSTED
    words = str(error).lower()  # the systems' backends have no common code for it
    return any(word in words for word in ("not paired", "authentication", "encryption", "pairing"))
