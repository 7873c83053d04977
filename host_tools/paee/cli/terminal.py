"""Results to standard output; progress and warnings to standard error."""

import io
import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from paee.cli.flags import as_flags
from paee.core.progress import ProgressCallback
from paee.core.text import plain as plain

_QUIET_S = 0.5  # work shorter than this shows no bar


def prepare_output() -> None:
    """A file or a pipe gets UTF-8 on every system. A terminal spells out what it cannot show."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def note(message: str) -> None:
    print(plain(as_flags(message)), file=sys.stderr)


def warn(message: str) -> None:
    note(f"warning: {message}")


class _LogFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return plain(super().format(record))


@contextmanager
def verbose_logging(is_on: bool) -> Iterator[None]:
    """Show the library's log on standard error within the block."""
    logger, handler = logging.getLogger("paee"), logging.StreamHandler()
    level = logger.level
    if is_on:
        handler.setFormatter(_LogFormatter("%(relativeCreated)6.0f ms %(name)s: %(message)s"))
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    footer: Sequence[str] | None = None,
    text_columns: int = 1,
) -> None:
    """The first `text_columns` are set left and the rest right. Nothing is cut or wrapped."""
    parts = [[headers], list(rows)] + ([[footer]] if footer else [])
    cells = [[[plain(cell) for cell in row] for row in part] for part in parts]
    widths = [max(len(row[i]) for part in cells for row in part) for i in range(len(headers))]
    for number, part in enumerate(cells):
        if number:
            print("  ".join("-" * width for width in widths))
        for row in part:
            padded = (
                cell.ljust(width) if i < text_columns else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            print("  ".join(padded).rstrip())


@contextmanager
def progress(description: str) -> Iterator[ProgressCallback]:
    """A bar on standard error, if that is a terminal and the work turns out to be long."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), "{task.fields[left]}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(escape(plain(description)), total=1.0, left="")
    started_s = time.monotonic()
    last_share = total_s = 0.0

    def report(share: float) -> None:
        # Rich's own estimate is blank for steps that take minutes, as a long recording does.
        nonlocal last_share, total_s
        elapsed_s = time.monotonic() - started_s
        if share > max(last_share, 1e-6):
            last_share, total_s = share, elapsed_s / share
        left = timedelta(seconds=round(max(0.0, total_s - elapsed_s)))
        bar.update(task, completed=share, left=f"{left} left" if last_share else "")
        if not bar.live.is_started and elapsed_s > _QUIET_S:
            bar.start()

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
