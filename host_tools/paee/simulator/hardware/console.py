"""What the firmware has printed."""

import re
from pathlib import Path

_TRACEBACK = re.compile(rb"Traceback \(most recent call last\):\s*\n(?:  .*\n)*(\w+)")
_TAIL_CHARACTERS = 2000


class Console:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._checked = 0
        path.touch()

    def read(self, offset: int = 0) -> bytes:
        with self.path.open("rb") as file:
            file.seek(offset)
            return file.read()

    def text(self) -> str:
        return self.read().decode(errors="replace")

    def tail(self) -> str:
        return self.text()[-_TAIL_CHARACTERS:]

    def has_new_crash(self) -> bool:
        printed = self.read(self._checked)
        self._checked += len(printed)
        return any(name != b"KeyboardInterrupt" for name in _TRACEBACK.findall(printed))
