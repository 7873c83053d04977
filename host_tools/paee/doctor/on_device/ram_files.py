"""A file system in RAM, from which a unit imports the doctor's code. Its flash is not touched."""

import binascii
import io
import sys

import vfs


class RamFiles:
    def __init__(self) -> None:
        self.files = {}

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def stat(self, path: str) -> tuple:
        if path in self.files:
            return (0x8000,) + (0,) * 9
        if any(name.startswith(path + "/") for name in self.files):
            return (0x4000,) + (0,) * 9
        raise OSError(2)

    def open(self, path: str, mode: str) -> io.BytesIO:
        return io.BytesIO(self.files[path])

    def append(self, path: str, text: bytes) -> None:
        self.files[path] = self.files.get(path, b"") + binascii.a2b_base64(text)


ram_files = RamFiles()
vfs.mount(ram_files, "/doctor")
sys.path[:] = ["/doctor"]  # so nothing of the unit's own firmware is used
