"""The flags and the output of --serve, which `paee demo` and `paee simulate` share."""

from __future__ import annotations

import argparse
import asyncio
import secrets
from typing import TYPE_CHECKING

from paee.cli import arguments
from paee.cli.unit_arguments import SIMULATOR_PORT
from paee.core import boards

if TYPE_CHECKING:
    from paee.simulator.scenario.scene import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, port = parser.add_argument_group("unit").add_argument, arguments.whole(0, 65_535)
    add(
        "--board",
        type=arguments.word,
        choices=boards.board_names(),
        help="the hardware to simulate (default: the one for the placement)",
    )
    add("--serve", action="store_true", help="show the unit in a browser, until Ctrl-C")
    add("--port", type=port, default=0, help="the page's port (default: a free one)")
    add(
        "--radio-port",
        type=port,
        metavar="PORT",
        help=f"where other commands reach the unit (default: {SIMULATOR_PORT}, or a free one)",
    )


def new_serial() -> str:
    """Each served unit has its own number, so that a history does not add two runs together."""
    return f"SIM-{secrets.token_hex(3).upper()}"


def serve(scene: Scene, args: argparse.Namespace) -> None:
    from paee.simulator import web

    def announce(address: str, radio_port: int) -> None:
        print(
            f"The unit is at {address}  (Ctrl-C ends it)\n"
            "To use it from another terminal, hold its main key for 2 s and run:\n"
            f"  paee pair --simulator {radio_port}",
            flush=True,
        )

    asyncio.run(web.serve(scene, args.port, args.radio_port, SIMULATOR_PORT, announce))
