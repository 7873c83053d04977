"""A simulated unit in a browser: its display, its controls and the segments that it sends."""

from contextlib import AsyncExitStack

from paee.cli.unit_arguments import SIMULATOR_PORT
from paee.core.errors import InputError
from paee.simulator.ble.loopback import offer
from paee.simulator.scenario.session import Session
from paee.simulator.web.player import Player
from paee.simulator.web.site import open_site


async def serve(session: Session, port: int) -> None:
    """Until it is cancelled. Port 0 takes a free one."""
    player = Player(session)
    async with AsyncExitStack() as stack:
        address = await stack.enter_async_context(open_site(player, port))
        try:
            air_port = await stack.enter_async_context(offer(session.air, SIMULATOR_PORT))
        except InputError:  # another simulator has the usual one
            air_port = await stack.enter_async_context(offer(session.air))
        print(
            f"The unit is at {address}  (Ctrl-C ends it)\n"
            "To use it from another terminal, hold its main key for 2 s and run:\n"
            f"  paee pair --simulator {air_port}",
            flush=True,
        )
        await player.play()
