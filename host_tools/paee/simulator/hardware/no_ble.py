"""The `bluetooth` module's other end when no `VirtualBle` is attached: nobody is ever in range."""

import json
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from paee.simulator.world import World

SERVICE = "bluetooth"
START_US = 300_000  # an allowance for `active(True)`; no published figure was found


def attach(world: "World") -> None:
    def serve(request: bytes) -> bytes | None:
        name, arguments = json.loads(request)
        if name == "active":
            world.radio_active = arguments[0]
            world.spend(START_US * arguments[0])
        elif name == "gatts_register_services":
            return json.dumps([[0] * len(members) for _, members in arguments[0]]).encode()
        return None

    world.attach(SERVICE, serve)
