"""The simulator's `bluetooth` module is as unforgiving as the ESP32's."""

import pytest

from paee.simulator.hardware.faults import Violation
from tests.support.radio import COMMAND, STREAM, bare_link, listen, on_air, write
from tests.support.world import in_loop

SERVER = """
import time
from bluetooth import BLE, UUID
from paee_device.records.messages import UUID as NAME
import board  # holds the power on

ble, events = BLE(), []
def handler(event, data):
    events.append((event, data))
    %s
ble.irq(handler)
ble.active(True)
services = [(UUID(NAME %% 0), [(UUID(NAME %% 2), 8), (UUID(NAME %% 3), 16)])]
((command, stream),) = ble.gatts_register_services(services)
ble.gap_advertise(100_000, b"\\x11\\x07" + bytes(UUID(NAME %% 0)))
while not any(event == 3 for event, _ in events):
    time.sleep_ms(10)
link, _, address = [data for event, data in events if event == 1][0]
%s
"""


async def after_a_write(script, in_handler="pass"):
    async with on_air(main=SERVER % (in_handler, script)) as (world, air):
        world.expect_crashes = in_handler != "pass"
        channel = await bare_link(air.adapter)
        heard = await listen(channel)
        await world.run_for(0.1)  # the stack reports a connection late
        for _ in range(2):
            await write(channel, COMMAND, bytes(range(30)))
        await world.run_for(2)
        assert channel.gatt.services.get_characteristic(STREAM).properties == ["notify"]
        return world.console.split(), heard


@in_loop
async def test_a_long_write_is_cut_and_an_address_is_only_lent():
    printed, _ = await after_a_write("print(len(ble.gatts_read(command)), address[0])")
    assert printed == ["20", str(0xA5)]


@in_loop
async def test_notifications_run_out_of_buffers_and_reach_an_unpaired_host():
    script = "try:\n for n in range(99): ble.gatts_notify(link, stream, bytes([n]))\n"
    printed, heard = await after_a_write(script + "except OSError as error: print(n, error.errno)")
    assert printed in (["12", "12"], ["16", "12"])  # a connection event may free four meanwhile
    assert heard == [bytes([number]) for number in range(int(printed[0]))]


@in_loop
async def test_a_notification_over_the_mtu_is_a_violation():
    with pytest.raises(Violation, match="21 bytes is cut at MTU 23"):
        await after_a_write("ble.gatts_notify(link, stream, bytes(21))")


@in_loop
async def test_an_exception_unregisters_the_handler():
    script = "time.sleep(1); print(sum(event == 3 for event, _ in events))"
    printed, _ = await after_a_write(script, in_handler="assert event != 3")
    assert printed[-1] == "1"
