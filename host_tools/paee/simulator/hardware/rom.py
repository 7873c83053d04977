"""An ESP32's serial bootloader and its flash, on a pty, for the real esptool to talk to.

It follows "Serial Protocol" in esptool's documentation, with the flasher stub's commands.
"""

import hashlib
import os
import select
import struct
import threading
import tty
import zlib
from typing import Self

from paee.core.boards import BoardSpec

_SYNC, _WRITE_REG, _READ_REG, _MEM_END, _MD5, _SECURITY_INFO = 0x08, 0x09, 0x0A, 0x06, 0x13, 0x14
_BEGIN, _DATA, _DEFLATED_BEGIN, _DEFLATED_DATA = 0x02, 0x03, 0x10, 0x11
_ERASE_ALL, _READ_FLASH = 0xD0, 0xD2
_SECTOR = 4096
_JEDEC_ID = 0x9F
_S3_WATCHDOG = 0x60008098  # its top bit enables it

# The SPI controller's base, and the offsets of its command's opcode and its data.
_SPI = {"esp32": (0x3FF42000, 0x24, 0x80), "esp32s3": (0x60002000, 0x20, 0x58)}
_REGISTERS = {
    # The chip's magic number; then the divider and the calibration that imply a 40 MHz crystal.
    "esp32": {0x40001000: 0x00F01D83, 0x3FF40014: 347, 0x3FF5F06C: 512 << 7, 0x3FF5A010: 128},
    "esp32s3": {0x60000014: 347},
}


def stock_micropython(board: BoardSpec, release: str = "1.28.0") -> bytes:
    """Make a stand-in for micropython.org's file: bootloader, partition table and application."""
    chip_id = {"esp32": 0, "esp32s3": 9}[board.chip]

    def program(text: bytes) -> bytes:
        header = struct.pack("<BBBBI4xH10x", 0xE9, 1, 2, 0x20, 0x40080000, chip_id)
        return header + struct.pack("<II", 0x3F400020, 256) + text.ljust(256) + bytes(16)

    rows = ((1, 2, 0x9000, 0x6000), (1, 1, 0xF000, 0x1000), (0, 0, 0x10000, 0x1F0000))
    table = b"".join(struct.pack("<2sBBII20x", b"\xaa\x50", *row) for row in rows)
    image = program(b"bootloader").ljust(0x8000 - board.image_offset, b"\xff") + table
    application = program(f"MicroPython v{release} on".encode())
    return image.ljust(0x10000 - board.image_offset, b"\xff") + application


class Rom:
    def __init__(self, chip: str, flash: bytes) -> None:
        self.flash = bytearray(flash)
        self.stuck_address: int | None = None  # a cell that no write changes
        self._chip = chip
        self._registers = dict(_REGISTERS[chip])
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        self.port = os.ttyname(self._theirs)
        self._wanted = True
        self._thread = threading.Thread(target=self._serve)

    @property
    def is_reset_by_watchdog(self) -> bool:
        """Only this ends an ESP32-S3's bootloader, if its BOOT button started it."""
        return bool(self._registers.get(_S3_WATCHDOG, 0) >> 31)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._wanted = False
        self._thread.join()
        os.close(self._ours)
        os.close(self._theirs)

    def _serve(self) -> None:
        pending = b""
        while self._wanted:
            if select.select([self._ours], [], [], 0.05)[0]:
                *frames, pending = (pending + os.read(self._ours, 65536)).split(b"\xc0")
                for frame in frames:
                    packet = frame.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
                    if len(packet) >= 8:  # shorter ones acknowledge a read
                        self._handle(packet[1], packet[8:])

    def _send(self, packet: bytes | bytearray) -> None:
        escaped = bytes(packet).replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc")
        os.write(self._ours, b"\xc0" + escaped + b"\xc0")

    def _reply(
        self, command: int, value: int = 0, data: bytes = b"", status: bytes = b"\0\0"
    ) -> None:
        self._send(struct.pack("<BBHI", 1, command, len(data) + 2, value) + data + status)

    def _handle(self, command: int, body: bytes) -> None:
        a, b, c, d = struct.unpack_from("<4I", body.ljust(16, b"\0"))
        if command == _SYNC:
            for _ in range(8):
                self._reply(command, 0x20120707)
        elif command == _SECURITY_INFO and self._chip == "esp32":
            self._reply(command, status=b"\1\5")
        elif command == _SECURITY_INFO:
            self._reply(command, data=struct.pack("<12xII", 9, 0))
        elif command == _READ_REG:
            self._reply(command, self._registers.get(a, 0))
        elif command == _MD5:
            self._reply(command, data=hashlib.md5(self.flash[a : a + b]).digest())
        else:
            self._act(command, a, b, d, body[16:])
            self._reply(command)
        if command == _MEM_END:
            self._send(b"OHAI")
        elif command == _READ_FLASH:
            for at in range(a, a + b, c):
                self._send(self.flash[at : min(at + c, a + b)])
            self._send(hashlib.md5(self.flash[a : a + b]).digest())

    def _act(self, command: int, a: int, b: int, d: int, data: bytes) -> None:
        if command == _WRITE_REG:
            self._write_register(a, b)
        elif command == _ERASE_ALL:
            self.flash[:] = b"\xff" * len(self.flash)
        elif command in (_BEGIN, _DEFLATED_BEGIN):
            erased = -(-a // _SECTOR) * _SECTOR
            self.flash[d : d + erased] = b"\xff" * erased
            self._at, self._inflater = d, zlib.decompressobj()
        elif command in (_DATA, _DEFLATED_DATA):
            data = data if command == _DATA else self._inflater.decompress(data)
            self.flash[self._at : self._at + len(data)] = data
            self._at += len(data)
            if self.stuck_address is not None:
                self.flash[self.stuck_address] = 0xFF

    def _write_register(self, address: int, value: int) -> None:
        base, opcode, data = _SPI[self._chip]
        if address != base:
            self._registers[address] = value
        elif self._registers.get(base + opcode, 0) & 0xFF == _JEDEC_ID:
            self._registers[base + data] = 0x40EF | (len(self.flash).bit_length() - 1) << 16
