"""A standard heart-rate strap."""

from collections.abc import Callable

from bumble import gatt
from bumble.device import Device

from paee.simulator.ble.medium import Medium, Transceiver

Reading = int | float | bytes | None

_PERIOD_US = 1_000_000  # between measurements, and between advertisements
_ADVERTISEMENT = bytes.fromhex("020106 05030f180d18 0609") + b"Strap"
_IN_CONTACT, _NO_CONTACT = 0x06, 0x04


class VirtualStrap:
    def __init__(self, medium: Medium, device: Device, radio: Transceiver) -> None:
        self.address = device.random_address
        self.is_mute = False  # a fault: it keeps its link, and sends nothing
        self._medium, self._device, self._radio = medium, device, radio
        self._reading_at: Callable[[int], Reading] | None = None
        self._measurement: gatt.Characteristic[bytes] = gatt.Characteristic(
            gatt.GATT_HEART_RATE_MEASUREMENT_CHARACTERISTIC,
            gatt.Characteristic.Properties.NOTIFY,
            gatt.Characteristic.Permissions(0),
        )
        device.add_service(gatt.Service(gatt.GATT_HEART_RATE_SERVICE, [self._measurement]))

    @property
    def is_connected(self) -> bool:
        return bool(self._radio.le_connections)

    def play(self, reading_at: Callable[[int], Reading]) -> None:
        """`reading_at(now_us)` is asked every second.

        It gives the beats a minute, 0 for no skin contact, bytes to send as they are, or None
        while the strap is off or out of range.
        """
        is_playing, self._reading_at = self._reading_at is not None, reading_at
        if not is_playing:
            self._send_measurement()

    def _send_measurement(self) -> None:
        assert self._reading_at
        world = self._medium.world
        world.at(world.now_us + _PERIOD_US, self._send_measurement)
        reading = self._reading_at(world.now_us)
        if reading is None:
            self._radio.go_silent()
        elif self.is_connected and not self.is_mute:
            self._medium.spawn(self._device.notify_subscribers(self._measurement, _pack(reading)))
        elif not self.is_connected:
            self._radio.advertise(_ADVERTISEMENT, _PERIOD_US)


def _pack(reading: float | bytes) -> bytes:
    if isinstance(reading, bytes):
        return reading
    return bytes([_IN_CONTACT if reading else _NO_CONTACT, min(round(reading), 255)])
