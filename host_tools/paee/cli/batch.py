"""One job over many files, on all cores. A file that fails does not stop the others."""

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from paee.cli.terminal import note, progress
from paee.core.errors import InputError, PaeeError
from paee.core.machine import cores
from paee.core.progress import ProgressCallback
from paee.readers.source import NotThisKindError

T = TypeVar("T")

# These are never anything but recordings, so one that cannot be read has failed.
_RECORDING_SUFFIXES = (".gt3x", ".cwa", ".bin")


@dataclass(frozen=True)
class File:
    name: str
    was_named: bool  # by the user, and not found in a folder


@dataclass(frozen=True)
class Outcome(Generic[T]):
    file: File
    result: T | None = None
    error: PaeeError | None = None

    @property
    def is_other_kind(self) -> bool:
        """Whether it is just something else that lay in the folder, such as labels."""
        return (
            isinstance(self.error, NotThisKindError)
            and not self.file.was_named
            and not self.file.name.lower().endswith(_RECORDING_SUFFIXES)
        )


def find_files(names: Sequence[str]) -> list[File]:
    """Return each name, or for a folder every file in and below it that is not hidden."""
    files = []
    for name in names:
        if not os.path.isdir(name):
            files.append(File(name, was_named=True))
            continue
        inside = sorted(_files_in(Path(name)))
        if not inside:
            raise InputError(f"{name}: the folder holds no files. Name one with recordings in it.")
        files += [File(str(path), was_named=False) for path in inside]
    return files


def _files_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        yield from (Path(parent, name) for name in names if not name.startswith((".", "~$")))


def process_with_bar(
    job: Callable[[str, ProgressCallback | None], T],
    files: Sequence[File],
    workers: int | None = None,
) -> Iterator[Outcome[T]]:
    with progress("reading") as report:
        outcomes = process(job, files, workers or cores(), report)
        if not sys.stdout.isatty():
            yield from outcomes
        waiting = list(outcomes)  # results on the terminal would run into the bar
    yield from waiting


def of_recordings(outcomes: Iterable[Outcome[T]]) -> Iterator[Outcome[T]]:
    """Drop the files that are not recordings, and report those and the failures as they come."""
    is_any = False
    for outcome in outcomes:
        if outcome.is_other_kind:
            note(f"passed over {outcome.error}")
            continue
        if outcome.error:
            note(f"paee: {outcome.error}")
        is_any = True
        yield outcome
    if not is_any:
        raise InputError("none of these files is a recording. Name a folder with one in it.")


def process(
    job: Callable[[str, ProgressCallback | None], T],
    files: Sequence[File],
    workers: int,
    report: ProgressCallback,
) -> Iterator[Outcome[T]]:
    """Yield the outcomes in the order of `files`. With several workers, `job` must pickle."""
    workers = min(workers, len(files))
    if workers == 1:
        for done, file in enumerate(files):
            yield _attempt(job, file, partial(_report_part, report, done, len(files)))
        return
    from concurrent.futures import ProcessPoolExecutor, wait

    pool = ProcessPoolExecutor(workers, initializer=_end_quietly_on_interrupt)
    try:
        futures = deque(pool.submit(_attempt, job, file, None) for file in files)
        while futures:
            while wait([futures[0]], timeout=0.2).not_done:
                report(1 - sum(not future.done() for future in futures) / len(files))
            yield futures.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _report_part(report: ProgressCallback, done: int, total: int, share: float) -> None:
    report((done + share) / total)


def _end_quietly_on_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _attempt(
    job: Callable[[str, ProgressCallback | None], T], file: File, report: ProgressCallback | None
) -> Outcome[T]:
    try:
        return Outcome(file, job(file.name, report))
    except PaeeError as error:
        return Outcome(file, error=error)
