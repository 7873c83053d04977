"""A maker's key, signed updates, and simulated units that trust the key."""

from contextlib import asynccontextmanager
from functools import cache, partial
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric import rsa

from paee.core.boards import load_board
from paee.image import keys
from paee.image.contents import PARAMS_PATH, key_files
from paee.image.filesystem import build_image
from paee.image.release import build_update, firmware_contents
from paee.parameters import shipped_parameters
from paee.simulator.ble import VirtualBle
from paee.simulator.world import World
from paee_device.records.release import SIGNATURE_SIZE, encode_key
from tests.support.world import WEARER

FROZEN = Path(__file__).parents[1] / "frozen"


@cache
def private_key(name):
    return rsa.generate_private_key(65537, 8 * SIGNATURE_SIZE)


def modulus(name="maker"):
    return private_key(name).public_key().public_numbers().n.to_bytes(SIGNATURE_SIZE, "big")


def trusting():
    """The files that `--trust` adds to a unit."""
    return key_files(encode_key(modulus()))


def new_params(board, name="refitted"):
    params = shipped_parameters(load_board(board).placement)
    params = type(params).decode(params.encode())
    params.name = name
    return {PARAMS_PATH: params.encode()}


def signed(board, files=None, firmware=None, number=100, key="maker", placement=None, **options):
    """An update. With `firmware`, it has all of the firmware, with those files changed."""
    spec = load_board(board)
    contents = {}
    if firmware is not None:
        contents = {k: v for k, v in firmware_contents(spec).items() if k[0] not in firmware}
        contents |= {(path, 0): data for path, data in firmware.items() if data is not None}
    files = new_params(board) if files is None else files
    sign = partial(keys.sign, private_key(key))
    return build_update(spec, placement or spec.placement, number, contents, files, sign, **options)


@asynccontextmanager
async def unit_in_the_field(board, mtu=247, files=None, **options):
    """Yields the air around a unit that has a wearer and a paired host."""
    image = build_image(board, extra_files=trusting() if files is None else files, **options)
    with World(board, image) as world:
        async with VirtualBle(world, mtu=mtu) as air:
            world.power_on()
            await (await air.connect()).set_profile(WEARER)
            yield air
