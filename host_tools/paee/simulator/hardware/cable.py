"""A simulated unit's USB serial port, as a pty that real mpremote can open.

It follows MicroPython's raw REPL and raw-paste protocol (docs/reference/repl.rst). The ordinary
prompt only shows itself: it runs nothing.
"""

import asyncio
import os
import select
import tty
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from enum import Enum, auto
from typing import Self

from paee.simulator.hardware.processor import Reset
from paee.simulator.world import World

_CTRL_A, _CTRL_B, _CTRL_C, _CTRL_D = b"\x01", b"\x02", b"\x03", b"\x04"
_PASTE_REQUEST = b"\x05A"
_PROMPT = b"\r\n>>> "
_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_WINDOW_BYTES = 128
_BYTE_US = 87  # at 115200 baud
_STEP_US = 5_000


class _Mode(Enum):
    RUNNING = auto()  # boot.py or main.py
    FRIENDLY = auto()
    RAW = auto()
    PASTING = auto()
    EXECUTING = auto()


class Cable:
    """Within its `with` block a thread of its own runs the world: leave that alone meanwhile.

    `on_command(source)` is called in that thread before the unit runs each command.
    """

    def __init__(self, world: World) -> None:
        self.on_command: Callable[[bytes], None] = lambda source: None
        self.commands: list[bytes] = []
        self._world = world
        self._mode = _Mode.RUNNING
        self._starts_raw = False
        self._line = bytearray()
        self._printed = len(world.console_bytes())
        self._plugged = self._wanted = True
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        self._world.attach("executed", self._on_executed)
        self._world.on_reset.append(self._on_reset)
        self._world.plug(True)
        self._serving = self._thread.submit(asyncio.run, self._serve())
        return self

    def __exit__(self, *_: object) -> None:
        self._wanted = False
        self._thread.shutdown()
        self._world.on_reset.remove(self._on_reset)
        self._world.attach("executed", lambda traceback: None)
        os.close(self._theirs)
        self._serving.result()

    def pull(self) -> None:
        """For `on_command`: the port vanishes, and the command is lost."""
        self._plugged = False

    async def _serve(self) -> None:
        world = self._world
        try:
            while self._plugged and world.powered:
                busy = self._mode == _Mode.EXECUTING or self._starts_raw
                typed = self._receive(0 if busy else _STEP_US / 1e6)
                if not (typed or busy or self._wanted):
                    break
                for byte in typed:
                    self._take(bytes([byte]))
                await world.run_until(world.now_us + max(len(typed) * _BYTE_US, _STEP_US))
                self._forward_console()
                if self._mode == _Mode.RUNNING and world.boot.ended:
                    self._show_prompt(self._starts_raw)
        finally:
            os.close(self._ours)
            world.plug(False)

    def _receive(self, timeout_s: float) -> bytes:
        ready = select.select([self._ours], [], [], timeout_s)[0]
        typed = os.read(self._ours, 4096) if ready else b""
        return typed if self._world.usb_works else b""

    def _send(self, data: bytes) -> None:
        data = data if self._world.usb_works else b""
        while data and select.select([], [self._ours], [], 1)[1]:  # else nobody is reading
            with suppress(BlockingIOError):
                data = data[os.write(self._ours, data) :]

    def _forward_console(self) -> None:
        printed = self._world.console_bytes(self._printed)
        self._printed += len(printed)
        self._send(printed.replace(b"\n", b"\r\n"))

    def _take(self, byte: bytes) -> None:
        if self._mode in (_Mode.RUNNING, _Mode.EXECUTING):
            if byte == _CTRL_C:
                self._world.interrupt()
            elif self._world.processor.listening:
                self._world.processor.has_unread_input = True
        elif self._mode == _Mode.PASTING:
            self._take_pasted(byte)
        elif byte == _CTRL_A and self._line == _PASTE_REQUEST:
            self._line.clear()
            self._mode = _Mode.PASTING
            self._send(b"R\x01" + _WINDOW_BYTES.to_bytes(2, "little") + _CTRL_A)
        elif byte in (_CTRL_A, _CTRL_B):
            self._show_prompt(raw=byte == _CTRL_A)
        elif self._mode == _Mode.RAW:
            self._take_raw(byte)
        elif byte == _CTRL_C:
            self._send(_PROMPT)

    def _take_raw(self, byte: bytes) -> None:
        if byte == _CTRL_C:
            self._line.clear()
        elif byte != _CTRL_D:
            self._line += byte
        elif self._line:
            self._send(b"OK")
            self._execute()
        else:
            self._send(b"OK\r\nMPY: soft reboot\r\n")
            self._world.boot.reset(Reset.SOFT, raw=True)
            self._starts_raw = True

    def _take_pasted(self, byte: bytes) -> None:
        if byte in (_CTRL_C, _CTRL_D):
            self._send(_CTRL_D)
            if byte == _CTRL_C:
                self._line[:] = b"raise KeyboardInterrupt"
            self._execute()
            return
        self._line += byte
        if len(self._line) % _WINDOW_BYTES == 0:
            self._send(_CTRL_A)

    def _execute(self) -> None:
        source = bytes(self._line)
        self._line.clear()
        self.commands.append(source)
        self.on_command(source)
        if self._plugged:
            self._mode = _Mode.EXECUTING
            self._world.post("typed", source)

    def _on_executed(self, traceback: bytes) -> None:
        self._forward_console()
        self._send(_CTRL_D + traceback.replace(b"\n", b"\r\n") + _CTRL_D + b">")
        self._mode = _Mode.RAW

    def _on_reset(self) -> None:
        self._mode, self._starts_raw = _Mode.RUNNING, False

    def _show_prompt(self, raw: bool) -> None:
        self._line.clear()
        self._mode, self._starts_raw = _Mode.RAW if raw else _Mode.FRIENDLY, False
        self._send(_RAW_BANNER if raw else _PROMPT)
