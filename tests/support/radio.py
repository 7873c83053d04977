"""A simulated unit on the air, for the tests of the radio and of the host's client."""

import functools
from contextlib import asynccontextmanager

from paee.image.filesystem import build_image, unpack
from paee.link import connecting
from paee.link.channel import Channel
from paee.simulator.ble import VirtualBle
from paee.simulator.world import World
from paee_device.records import messages
from paee_device.records.activities import WALKING
from paee_device.records.clock_state import ClockState
from paee_device.records.segment import SOURCE_CHOSEN, Segment
from tests.support import world as support
from tests.support.log_files import write_log
from tests.support.world import NOON, NOON_S, WEARER

BOARD = "m5stickc-plus2"
LOG_ID = 0x1234ABCD
ACCESS, COMMAND, STREAM = (messages.UUID % number for number in (1, 2, 3))


# The app with neither samples nor screens, so that every byte is known. A goal of 10 resets it.
AT_REST = """
import board
from paee_device import app
from paee_device.system import guard

app.Sampler = lambda accelerometer: None
board.battery.percent = lambda read=board.battery.percent: read() and 80

class Wearer:
    def __init__(self, running):
        self.device = running.device
        self.device.pairing.open()

    def poll(self):
        if self.device.settings.goal_kcal == 10:
            self.device.reset()
        return 60_000

guard.supervise(lambda: app.App(board, [Wearer, app.radio]))
"""


def past_minute(seq, count):
    """One of `count` minutes of walking that end at noon."""
    segment = Segment()
    segment.seq, segment.start_s, segment.duration_ms = seq, NOON_S - 60 * (count + 1 - seq), 60_000
    segment.activity, segment.source, segment.steps = WALKING, SOURCE_CHOSEN, 110
    segment.ac_mgs, segment.paee_cal = 27_000 + seq, 3_100
    return segment


def log_files(count):
    return write_log((past_minute(seq, count) for seq in range(1, count + 1)), LOG_ID)


@functools.cache
def _image(board, logged, files):
    blocks = 384 + logged // 64
    return build_image(board, extra_files=log_files(logged) | dict(files), blocks=blocks)


@asynccontextmanager
async def on_air(board=BOARD, mtu=247, image=None, main=None, logged=0, files=None):
    """The whole firmware, switched on and not yet paired, with `logged` segments in its log."""
    image = image or _image(board, logged, tuple((files or {}).items()))
    with World(board, image, main=main) as world:
        async with VirtualBle(world, mtu) as air:
            world.power_on()
            await world.run_for(4)
            yield world, air


async def set_up(air):
    """Pair, and give the unit its time and its wearer."""
    client = await air.connect()
    await client.set_time(NOON)
    await client.set_profile(WEARER)
    return client


async def open_pairing(world):
    world.press(world.circuit.keys[0], 3_500)
    await world.run_for(4)


async def bare_link(adapter):
    """A connection on which nothing has been said yet."""
    channel = Channel(adapter, await connecting.find(adapter, None, 5))
    await channel.wait(channel.gatt.connect())
    return channel


async def listen(channel):
    """Collect the stream's notifications as they are."""
    heard = []
    await channel.wait(channel.gatt.start_notify(STREAM, lambda _, data: heard.append(bytes(data))))
    return heard


async def write(channel, characteristic, data):
    await channel.adapter.within(5, channel.gatt.write_gatt_char(characteristic, data, True))


async def read(channel, characteristic):
    return bytes(await channel.adapter.within(5, channel.gatt.read_gatt_char(characteristic)))


def logged(world):
    """What the unit's flash holds, with true times for what was logged before it knew them."""
    segments = support.logged(world)
    clock_state = ClockState.decode(unpack(world.flash_image())["/data/clock.bin"])
    for segment in segments:
        clock_state.date(segment)
    return segments


def packed(segments):
    return [segment.pack() for segment in segments]
