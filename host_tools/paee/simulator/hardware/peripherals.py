"""The host's side of the `machine` and `esp32` stand-ins."""

from array import array
from collections.abc import Callable

from paee.simulator.hardware import timing_model
from paee.simulator.hardware.child import Op, Request
from paee.simulator.hardware.circuit import Circuit
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.flash import Flash
from paee.simulator.hardware.processor import Handler, Processor
from paee.simulator.hardware.rtc_domain import RtcDomain

_ATTENUATION_11_DB = 3
_RTC_MEMORY_BYTES = 2048


def numbers(service: Callable[..., int | None]) -> Handler:
    """The other end of `_sim.numbers`."""

    def handle(payload: bytes) -> bytes:
        answer = service(*array("q", payload))
        return b"" if answer is None else array("q", [answer]).tobytes()

    return handle


class Peripherals:
    def __init__(self, processor: Processor, circuit: Circuit, flash: Flash) -> None:
        self.rtc_memory = b""  # outlives a reset, but not the supply
        self._processor, self._circuit = processor, circuit
        self._time, self._gpio = circuit.context.time, circuit.context.gpio
        self._spi_hz = 0
        gpio, uart = self._gpio, circuit.uart
        self.rtc_domain = RtcDomain(gpio)
        self._cpu = circuit.context.cpu
        processor.operations = {
            Op.PIN_INIT: self._init_pin,
            Op.PIN_WRITE: lambda request: gpio.write(request.a, request.b),
            Op.I2C: self._transfer,
            Op.SPI: self._send,
            Op.FLASH_PROGRAM: lambda request: flash.program(request.a, request.data),
            Op.FLASH_ERASE: lambda request: flash.erase(request.a),
        }
        processor.handlers |= {
            "freq": numbers(self._cpu.set_speed),
            "collect": numbers(self._collect),
            "mem_read": numbers(self.rtc_domain.read),
            "mem_write": numbers(self.rtc_domain.write),
            "pin_irq": numbers(gpio.set_trigger),
            "pwm": numbers(gpio.set_duty),
            "adc": numbers(self._read_adc),
            "i2c_init": numbers(self._init_i2c),
            "spi_init": numbers(self._init_spi),
            "wake_on": numbers(self._wake_on),
            "uart_init": numbers(uart.init),
            "uart_any": numbers(uart.waiting),
            "uart_read": lambda size: uart.read(int.from_bytes(size, "little")),
            "uart_write": uart.sent.extend,
            "rtc_read": lambda _: self.rtc_memory,
            "rtc_write": self._write_rtc_memory,
        }

    def _collect(self, alive_bytes: int) -> None:
        self._cpu.compute(alive_bytes * timing_model.COLLECTED_BYTE_NS // 1000)

    def _init_pin(self, request: Request) -> None:
        self._gpio.init(request.a, request.b, request.c, request.d)
        if request.data:
            self._gpio.set_pull(request.a, request.data[0])

    def _init_i2c(self, port: int, sda: int, scl: int, clock_hz: int) -> None:
        if port not in (0, 1) or sda not in self._circuit.buses:
            raise Violation(f"there is no I2C bus {port} on GPIO{sda}")
        self._circuit.buses[sda].init(scl, clock_hz)

    def _transfer(self, request: Request) -> bytes:
        return self._circuit.buses[request.a].transfer(
            request.b, request.c, request.d, request.data
        )

    def _init_spi(self, port: int, hz: int, mode: int, sck: int, mosi: int, miso: int) -> None:
        wiring = self._circuit.display.wiring
        if port not in (1, 2) or (sck, mosi) != (wiring["sck"], wiring["mosi"]):
            raise Violation(f"no display is on SPI {port} at GPIO{sck} and GPIO{mosi}")
        if miso:
            raise Violation("SPI without miso=None claims a pin that the board uses")
        if mode or hz > self._gpio.pinout.fastest_spi_hz:
            raise Violation(f"the display does not work in SPI mode {mode} at {hz} Hz")
        self._gpio.claim(sck, "spi")
        self._gpio.claim(mosi, "spi")
        self._spi_hz = hz

    def _send(self, request: Request) -> None:
        self._circuit.display.receive(request.data)
        self._cpu.compute(len(request.data) * timing_model.DRAWN_BYTE_NS // 1000)
        self._time.spend(len(request.data) * 8_000_000 // self._spi_hz)

    def _read_adc(self, pin: int, attenuation: int) -> int:
        wiring = self._circuit.wiring.get("battery_adc", {})
        if pin != wiring.get("pin") or attenuation != _ATTENUATION_11_DB:
            raise Violation(f"GPIO{pin} has no voltage within the ADC's range")
        return self._circuit.battery.millivolts * 1000 // wiring["divider"]

    def _wake_on(self, source: int, level: int, *pins: int) -> None:
        if not self._gpio.pinout.can_wake.issuperset(pins):
            raise Violation(f"not all of GPIO {pins} can wake the processor")
        self._processor.wake_sources[source] = (level, pins)

    def _write_rtc_memory(self, data: bytes) -> None:
        if len(data) > _RTC_MEMORY_BYTES:
            raise Violation(f"the RTC holds {_RTC_MEMORY_BYTES} bytes")
        self.rtc_memory = data
