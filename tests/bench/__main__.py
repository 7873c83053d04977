"""`python -m tests.bench [TOPIC...]`: speed and size, as docs/maintainer/speed.md explains."""

import argparse
import pkgutil
import platform
from importlib import import_module

from paee.cli.terminal import note, print_table
from tests import bench
from tests.bench.table import Unavailable

FIRST = ("meter", "loops", "xtensa", "size", "day")


def main():
    found = {module.name for module in pkgutil.iter_modules(bench.__path__)} - {"table", "__main__"}
    topics = [*FIRST, *sorted(found.difference(FIRST))]
    parser = argparse.ArgumentParser(prog="python -m tests.bench")
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(topics))
    chosen = parser.parse_args().topics or topics
    if unknown := set(chosen) - found:
        parser.error(f"no such topic: {', '.join(sorted(unknown))}")

    rows = []
    for topic in chosen:
        note(f"measuring: {topic}")
        try:
            rows += import_module(f"tests.bench.{topic}").rows()
        except Unavailable as reason:
            note(f"skipped {topic}: {reason}")
    print(f"{platform.machine()} {platform.system()}; times are processor time on this computer\n")
    cells = [row.cells() for row in rows]
    width = max((len(row[1]) for row in cells), default=0)
    aligned = [[what, value.rjust(width), *rest] for what, value, *rest in cells]
    print_table(["measure", "value".rjust(width), "unit", "target", ""], aligned, text_columns=5)


main()
