"""Rehearses an update on a simulated unit, with a wearer who accepts it."""

import random
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256

from paee.image.contents import PARAMS_PATH
from paee.image.filesystem import unpack
from paee.image.micropython import build_byte, native_arch
from paee.link.updating import UpdateRefused, UpdateRolledBack, check_whole, send_update
from paee.simulator.ble import VirtualBle
from paee.simulator.scenario.scene import Faults, Scene
from paee.simulator.scenario.screens import Hand
from paee.simulator.world import World
from paee_device.records import release
from paee_device.records.params import ParameterSet
from paee_device.records.release import Manifest, Progress

INSTALLED = "installed"

_POWER_OFF_US = 2_000_000
_LONGEST_STEP_US = 100_000  # a power cut comes at most this long after its answer


async def update_scene(scene: Scene, update: bytes) -> tuple[Scene, str]:
    """Return the scene with its unit as the update left it, and what became of the update."""
    with World(scene.board, scene.image, scene.faults.seed) as world:
        world.expect_crashes = True  # a release may be broken
        async with VirtualBle(world, mtu=scene.faults.mtu) as air:
            world.power_on()
            await (await air.connect()).set_profile(scene.profile)
            outcome = await rehearse_update(air, update, scene.faults)
        if outcome != INSTALLED:
            return scene, outcome
        image = world.flash_image()
    stored = unpack(image).get(PARAMS_PATH)
    params = ParameterSet.decode(stored) if stored else None
    return replace(scene, image=image, params=params), outcome


async def rehearse_update(air: VirtualBle, update: bytes, faults: Faults) -> str:
    """Return INSTALLED, or a sentence that starts with "refused"."""
    try:
        check_whole(update)
        await send_update(air.connect, update, _Rehearsal(air, update, faults).on_progress)
    except UpdateRefused as refusal:
        return f"refused: {refusal.reason}"
    except UpdateRolledBack:
        return "refused: the new release failed, and the unit rolled it back"
    return INSTALLED


class _Rehearsal:
    """Accepts the update, and spreads the faults over the chunks that the unit will ask for."""

    def __init__(self, air: VirtualBle, update: bytes, faults: Faults) -> None:
        self._air = air
        self._random = random.Random(faults.seed)
        self._offsets: set[int] = set()
        chunks = _count_chunks(update, air.world.flash_image())
        actions: list[Callable[[], None]] = [self._drop_link] * faults.link_drops
        actions += [self._cut_power] * faults.power_cuts
        due = [(self._random.randint(1, chunks), action) for action in actions]
        self._due = deque(sorted(due, key=lambda fault: fault[0]))

    async def on_progress(self, progress: Progress) -> None:
        if progress.state == release.ASKING:
            await Hand(self._air.world).answer_update(True)
        elif progress.state == release.RECEIVING:
            self._offsets.add(progress.offset)
            if self._due and self._due[0][0] <= len(self._offsets):
                self._due.popleft()[1]()

    def _drop_link(self) -> None:
        self._air.drop_after(self._random.randrange(3))

    def _cut_power(self) -> None:
        world = self._air.world
        cut_us = world.now_us + self._random.randrange(_LONGEST_STEP_US)
        world.at(cut_us, world.cut_power)
        world.at(cut_us + _POWER_OFF_US, world.power_on)


def _count_chunks(update: bytes, image: bytes) -> int:
    held, builds = unpack(image), (release.ANY_BUILD, build_byte(native_arch()))
    size = release.read_head(update)[0] + release.SIGNATURE_SIZE
    for file in Manifest.decode(update).files:
        if file.build in builds and sha256(held.get(file.path, b"")).digest() != file.sha256:
            size += file.size
    return size // release.MAX_CHUNK_SIZE + 1
