"""A unit at its MicroPython prompt, through mpremote."""

import ast
import io
import time
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, redirect_stdout, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from paee.core.errors import PaeeError
from paee.flashing.ports import why_closed

ON_DEVICE = Path(__file__).with_name("on_device")

# The watchdog cannot be stopped. Each call feeds it, so it restarts a unit that is left alone.
WATCHDOG_MS = 60_000
ANSWER_S = 30.0
KNOCK_S = 6.0  # longer than a light sleep, or a boot

_CHUNK_BYTES = 1536
_DIGESTS_A_CALL = 16
_PROMPT = b">>> "
_CTRL_B, _CTRL_C = b"\x02", b"\x03"


class NoPromptError(PaeeError):
    """The port does not open, or no MicroPython answers there."""


class LineError(PaeeError):
    """The unit has stopped answering."""


class UnitError(PaeeError):
    """Code that ran on the unit raised an exception."""


class Remote:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self._has_restarted = False

    def start_afresh(self) -> None:
        """Soft-reset: boot.py runs and finishes any update, but the app does not start."""
        arm = f"import machine; watchdog = machine.WDT(timeout={WATCHDOG_MS})"
        with self._talking():
            self._transport.enter_raw_repl(soft_reset=False, timeout_overall=ANSWER_S)
            self._execute(arm)
            self._transport.enter_raw_repl(soft_reset=True, timeout_overall=ANSWER_S)
            self._execute(arm)
            self._execute((ON_DEVICE / "agent.py").read_text(encoding="utf-8"))

    def call(self, function: str, *arguments: object) -> Any:
        """Call a function of on_device/agent.py, and return its result."""
        listed = ", ".join(map(repr, arguments))
        with self._talking():
            printed = self._execute(f"watchdog.feed(); print(repr({function}({listed})))")
            return ast.literal_eval(printed.splitlines()[-1].decode())

    def run_app(self) -> None:
        if not self._has_restarted:
            self.restart_after("watchdog.feed")

    def restart_after(self, function: str, *arguments: object) -> None:
        """Start a call, without waiting for it. The unit restarts when the call ends."""
        self._has_restarted = True
        call = f"{function}({', '.join(map(repr, arguments))})"
        with self._talking():
            self._transport.exec_raw_no_follow(
                f"import time; time.sleep_ms(100)\ntry: {call}\nfinally: machine.reset()"
            )

    def files_under(self, folder: str) -> list[str]:
        files, folders = (
            [str(PurePosixPath(folder, name)) for name in names]
            for names in self.call("names_in", folder)
        )
        return files + [path for inner in folders for path in self.files_under(inner)]

    def digests(self, paths: Sequence[str]) -> dict[str, str]:
        """Return the SHA-256 of each file, as the unit reads it from its flash."""
        found = []
        for at in range(0, len(paths), _DIGESTS_A_CALL):
            found += self.call("digests", paths[at : at + _DIGESTS_A_CALL])
        return dict(zip(paths, found, strict=True))

    def write(self, path: str, content: bytes, on_sent: Callable[[int], None]) -> None:
        for at in range(0, len(content) or 1, _CHUNK_BYTES):
            chunk = content[at : at + _CHUNK_BYTES]
            self.call("write", path, b64encode(chunk), at == 0, at + len(chunk) == len(content))
            on_sent(len(chunk))

    def _execute(self, source: str) -> bytes:
        printed, traceback = self._transport.exec_raw(source, timeout=ANSWER_S)
        if traceback:
            raise TransportExecError(printed, traceback.decode(errors="replace"))
        return printed

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
                yield
        except TransportExecError as error:
            raise UnitError(f"the unit reported {error.error_output.splitlines()[-1]}") from error
        except Exception as error:  # a pulled cable surfaces as any of a dozen kinds
            raise LineError(
                f"the unit on {self._transport.device_name} stopped answering. "
                "Check the cable, and run the command again: the unit's data is safe."
            ) from error


@contextmanager
def connect(port: str) -> Iterator[Remote]:
    """Stop the unit's app for the block. If the line is lost, the watchdog starts it again."""
    transport = _reach(port)
    remote = Remote(transport)
    try:
        remote.start_afresh()
        yield remote
    except LineError:
        raise
    except PaeeError:
        remote.run_app()
        raise
    else:
        remote.run_app()
    finally:
        with closing(transport.serial), suppress(OSError):
            transport.close()


def _reach(port: str) -> SerialTransport:
    """Interrupt the unit, and only if that fails reset it, which loses its open segment."""
    for reset in (False, True, False):  # a unit on native USB drops the port as it resets
        try:
            transport = SerialTransport(port, timeout=1)
        except (TransportError, ValueError):
            raise NoPromptError(why_closed(port)) from None
        with suppress(OSError):
            transport.serial.write_timeout = KNOCK_S  # native USB takes nothing from a hung unit
            if reset:
                _pull_enable(transport.serial)
            if _knock(transport.serial):
                transport.serial.write_timeout = ANSWER_S
                return transport
        transport.serial.close()
    raise NoPromptError(f"no MicroPython answers on {port}. Switch the unit off and on.")


def _pull_enable(line: Any) -> None:
    with suppress(OSError):  # not every port has these wires
        line.dtr, line.rts = False, True
        time.sleep(0.1)
        line.rts = False


def _knock(line: Any) -> bool:
    """Send Ctrl-C until there is a prompt: a sleeping unit listens for a moment in each cycle."""
    heard = b""
    for knock in range(round(KNOCK_S / 0.005)):
        # Ctrl-B leaves the raw prompt, where an interrupted run may have left the unit.
        line.write(_CTRL_C + (b"" if knock % 100 else _CTRL_B))
        time.sleep(0.005)
        heard = heard[-len(_PROMPT) :] + line.read(line.in_waiting)
        if _PROMPT in heard:
            return True
    return False
