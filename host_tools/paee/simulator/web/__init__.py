"""A simulated unit in a browser: its display, its controls and the segments that it sends."""

from collections.abc import Callable
from contextlib import AsyncExitStack

from paee.core.errors import InputError
from paee.simulator.ble.loopback import offer
from paee.simulator.scenario.scene import Scene
from paee.simulator.scenario.session import open_session
from paee.simulator.web.player import Player
from paee.simulator.web.site import open_site


async def serve(
    scene: Scene,
    port: int,
    radio_port: int | None,
    usual_radio_port: int,
    on_ready: Callable[[str, int], None],
) -> None:
    """Serve until cancelled. `on_ready` gets the page's address and the radio's port.

    Port 0 takes a free one. With no `radio_port` the usual one is taken, if it is free.
    """
    async with AsyncExitStack() as stack:
        session = await stack.enter_async_context(open_session(scene))
        # The radio then stays on, so that no host has to press a key to reach the unit.
        await session.host.change_settings(stream_always=1)
        player = Player(session)
        address = await stack.enter_async_context(open_site(player, port))
        try:
            wanted = usual_radio_port if radio_port is None else radio_port
            radio_port = await stack.enter_async_context(offer(session.air, wanted))
        except InputError:
            if radio_port is not None:
                raise
            radio_port = await stack.enter_async_context(offer(session.air))
        on_ready(address, radio_port)
        await player.play()
