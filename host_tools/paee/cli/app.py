"""Serve the phone app on this computer, or write it as a static site for any HTTPS host."""

import argparse
import asyncio
from pathlib import Path

from paee.core.text import plain

EXAMPLES = ("paee app", "paee app --out site", "paee app --out site --update factors.update")

# A browser keeps a page's data under its address, so the port has to stay the same.
_PORT = 8472


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--update",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="signed updates from `paee release`, which the app offers to the units that they fit",
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--out", type=Path, metavar="DIR", help="write the site into this folder, and stop")
    add(
        "--port",
        type=_port,
        default=_PORT,
        help=f"where to serve it; the browser keeps separate data for each (default: {_PORT})",
    )


def run(args: argparse.Namespace) -> None:
    from paee.app.site import write_site

    if args.out:
        write_site(args.out, args.update)
        print(plain(f"Wrote the app to {args.out}. Copy that folder to any HTTPS host."))
    else:
        asyncio.run(_serve(args.port, args.update))


def _port(text: str) -> int:
    if not text.strip().isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 65535")
    return int(text)


async def _serve(port: int, updates: list[Path]) -> None:
    from aiohttp import web

    from paee.app.server import add_files, listen
    from paee.app.site import site_files
    from paee.app.updates import update_files

    app = web.Application()
    add_files(app, "/", site_files() | update_files(updates))
    async with listen(app, port) as address:
        print(f"The app is at {address}  (Ctrl-C ends it)")
        print("Open it in Chrome or Edge. A phone needs it on HTTPS: see --out.", flush=True)
        await asyncio.Event().wait()
