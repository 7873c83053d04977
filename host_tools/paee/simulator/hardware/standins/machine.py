"""The part of the ESP32's `machine` that the firmware uses. The host holds the state."""

import _sim
from micropython import const

PWRON_RESET = const(1)
HARD_RESET = const(2)
WDT_RESET = const(3)
DEEPSLEEP_RESET = const(4)
SOFT_RESET = const(5)
EXT0_WAKE = const(2)
EXT1_WAKE = const(3)
TIMER_WAKE = const(4)

_UNSET = const(-1)
_PULLS = {_UNSET: b"", None: b"\0", 1: b"\1", 2: b"\2"}
_pin_handlers = {}
_wake_reason = 0
soft_reset = _sim.soft_reset


def reset() -> None:
    _sim.call("reset")


def reset_cause() -> int:
    return _sim.numbers("reset_cause")


def freq(hz: int = 0) -> int:
    return _sim.numbers("freq", hz)


class _Words:
    def __getitem__(self, address: int) -> int:
        return _sim.numbers("mem_read", address)

    def __setitem__(self, address: int, value: int) -> None:
        _sim.numbers("mem_write", address, value)


mem32 = _Words()


def unique_id() -> bytes:
    return _sim.call("unique_id")


def lightsleep(duration_ms: int = 1 << 40) -> None:
    """A wake pin reads low afterwards, and that edge interrupts (arduino-esp32 issue 1318)."""
    global _wake_reason
    before = _sim.levels()
    _sim.tell(_sim.LIGHT_SLEEP, duration_ms * 1000)
    _sim.receive()
    _wake_reason = _sim.value
    fallen = before & ~_sim.levels()
    for number in _pin_handlers:
        if fallen >> number & 1:
            _interrupt(number)


def wake_reason() -> int:
    return _wake_reason


def _given(value: "int | None") -> int:
    return _UNSET if value is None else int(value)


def _interrupt(number: int) -> None:
    pin, handler = _pin_handlers[number]
    if handler:
        handler(pin)


_sim.listen("edge", lambda payload: _interrupt(payload[0]))


class Pin:
    IN = 1
    OUT = 3
    OPEN_DRAIN = 7
    PULL_DOWN = 1
    PULL_UP = 2
    IRQ_RISING = 1
    IRQ_FALLING = 2

    def __init__(self, number: int, *args: int, **options: int) -> None:
        self.number = number
        if args or options:
            self.init(*args, **options)

    def init(
        self,
        mode: "int | None" = None,
        pull: "int | None" = _UNSET,
        *,
        value: "int | None" = None,
        hold: "bool | None" = None,
    ) -> None:
        _sim.tell(
            _sim.PIN_INIT, self.number, _given(mode), _given(value), _given(hold), _PULLS[pull]
        )
        _sim.receive()

    def value(self, level: "int | None" = None) -> "int | None":
        if level is None:
            _sim.spent_us += 5
            return _sim.levels() >> self.number & 1
        _sim.tell(_sim.PIN_WRITE, self.number, 1 if level else 0)
        _sim.receive()
        return None

    __call__ = value

    def irq(self, handler: object = None, trigger: int = 3) -> None:
        _pin_handlers[self.number] = (self, handler)
        _sim.numbers("pin_irq", self.number, trigger if handler else 0)


class I2C:
    def __init__(self, port: int, *, scl: Pin, sda: Pin, freq: int = 400_000) -> None:
        self._sda = sda.number
        _sim.numbers("i2c_init", port, sda.number, scl.number, freq)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        _sim.tell(_sim.I2C, self._sda, address, register, len(buffer))
        _sim.receive(buffer)

    def readfrom_mem(self, address: int, register: int, size: int) -> bytes:
        _sim.tell(_sim.I2C, self._sda, address, register, size)
        return _sim.receive()

    def writeto_mem(self, address: int, register: int, data: bytes) -> None:
        _sim.tell(_sim.I2C, self._sda, address, register, 0, data)
        _sim.receive()


class SPI:
    def __init__(
        self,
        port: int,
        baudrate: int,
        *,
        sck: Pin,
        mosi: Pin,
        miso: "Pin | int | None" = _UNSET,
        polarity: int = 0,
        phase: int = 0,
    ) -> None:
        takes_default_miso = miso == _UNSET
        mode = polarity << 1 | phase
        _sim.numbers("spi_init", port, baudrate, mode, sck.number, mosi.number, takes_default_miso)

    def write(self, data: bytes) -> None:
        if type(data) not in (bytes, bytearray):
            view = memoryview(data)
            if view and len(bytes(view[:1])) > 1:
                raise TypeError("the simulator's SPI takes buffers of bytes")
        _sim.tell(_sim.SPI, 0, 0, 0, 0, data)
        _sim.receive()


class PWM:
    def __init__(self, pin: Pin, *, freq: int, duty_u16: int) -> None:
        self._pin = pin.number
        self.duty_u16(duty_u16)

    def duty_u16(self, duty: int) -> None:
        _sim.numbers("pwm", self._pin, duty)

    def deinit(self) -> None:
        _sim.numbers("pwm", self._pin, _UNSET)


class ADC:
    ATTN_11DB = 3

    def __init__(self, pin: Pin, *, atten: int = 3) -> None:
        self._pin = pin.number
        self._attenuation = atten

    def read_uv(self) -> int:
        return _sim.numbers("adc", self._pin, self._attenuation)


class UART:
    def __init__(self, port: int, baudrate: int, *, tx: int, rx: int, rxbuf: int = 256) -> None:
        _sim.numbers("uart_init", baudrate, tx, rx, rxbuf)

    def any(self) -> int:
        return _sim.numbers("uart_any")

    def readinto(self, buffer: bytearray) -> "int | None":
        data = self.read(len(buffer))
        if not data:
            return None
        buffer[: len(data)] = data
        return len(data)

    def read(self, size: int = 0xFFFF) -> "bytes | None":
        return _sim.call("uart_read", size.to_bytes(2, "little")) or None

    def write(self, data: bytes) -> int:
        _sim.call("uart_write", bytes(data))
        return len(data)


class WDT:
    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        _sim.numbers("watchdog", timeout)

    def feed(self) -> None:
        _sim.tell(_sim.FEED)


class RTC:
    def memory(self, data: "bytes | None" = None) -> "bytes | None":
        if data is None:
            return _sim.call("rtc_read")
        _sim.call("rtc_write", bytes(data))
        return None
