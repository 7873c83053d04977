"""An I2C bus that recovers when a chip holds SDA low."""

import time

from machine import I2C, Pin
from micropython import const

_ENODEV = const(19)


class Bus:
    """A failed transfer raises OSError and is not repeated: it may have taken half a frame."""

    def __init__(self, port: int, sda: int, scl: int) -> None:
        self._port = port
        self._sda = Pin(sda)
        self._scl = Pin(scl)
        self._byte = bytearray(1)
        self.recover()  # a reset can happen in the middle of a transfer

    def read(self, address: int, register: int, buffer: "bytearray | memoryview") -> None:
        try:
            self._i2c.readfrom_mem_into(address, register, buffer)
        except OSError as error:
            self._fail(error)

    def write(self, address: int, register: int, data: "bytes | bytearray") -> None:
        try:
            self._i2c.writeto_mem(address, register, data)
        except OSError as error:
            self._fail(error)

    def get(self, address: int, register: int) -> int:
        self.read(address, register, self._byte)
        return self._byte[0]

    def put(self, address: int, register: int, value: int) -> None:
        self._byte[0] = value
        self.write(address, register, self._byte)

    def configure(self, address: int, pairs: bytes) -> None:
        """`pairs` holds a register, then its value, and so on."""
        for i in range(0, len(pairs), 2):
            self.put(address, pairs[i], pairs[i + 1])

    def release(self) -> None:
        """Let go of the pins, so that they feed no unpowered chip. `recover` takes them back."""
        for pin in (self._sda, self._scl):
            pin.init(Pin.IN, None)  # type: ignore[arg-type]

    def _fail(self, error: OSError) -> None:
        # ESP-IDF's two I2C drivers report a stuck bus with different codes.
        if error.errno != _ENODEV or not self._sda():
            self.recover()
        raise error

    def recover(self) -> None:
        """Send nine clocks and a stop (NXP UM10204, 3.1.16), and set the controller up again."""
        sda, scl = self._sda, self._scl
        sda.init(Pin.OPEN_DRAIN, value=1)
        scl.init(Pin.OPEN_DRAIN, value=1)
        for pin in (scl,) * 9 + (sda,):
            pin(0)
            time.sleep_us(5)
            pin(1)
            time.sleep_us(5)
        self._i2c = I2C(self._port, sda=sda, scl=scl, freq=400_000)
