"""The work on one recording. It runs in a worker, and writes nothing."""

import hashlib
import io
import json
import logging
import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import paee
from paee.analysis.estimating import estimate
from paee.analysis.minutes import MinuteSums
from paee.core.errors import InputError, PaeeError
from paee.core.wearer import Wearer

log = logging.getLogger(__name__)

_LAYOUT = ("activities", "offsets", "is_utc", "zone")


@dataclass(frozen=True)
class Task:
    key: str  # of the settings that the result depends on
    wearer: Wearer
    files: dict[str, Path]  # absolute, by the argument of `paee.estimate`
    arguments: dict[str, Any]
    version: str
    known_sha256: dict[str, str] | None = None  # of the files, when they were last measured

    def stamps(self) -> list[list[int]]:
        """Return what shows, without reading them, that the files have not changed."""
        try:
            found = [os.stat(path) for path in self.files.values()]
        except (OSError, ValueError):
            return []
        return [[each.st_size, each.st_mtime_ns, each.st_ctime_ns] for each in found]


@dataclass(frozen=True)
class Measured:
    """A recording's sums for each minute, and the facts that the quality report needs."""

    sums: MinuteSums
    facts: dict[str, Any]

    def with_stamps(self, stamps: list[list[int]]) -> "Measured":
        return replace(self, facts=self.facts | {"stamps": stamps})

    def encode(self) -> bytes:
        layout = {name: getattr(self.sums, name) for name in _LAYOUT}
        arrays: dict[str, Any] = {f"sum{n}": each for n, each in enumerate(self.sums.sums.values())}
        header = json.dumps([self.facts, layout, list(self.sums.sums)]).encode()
        np.savez_compressed(
            buffer := io.BytesIO(), header=header, minute=self.sums.minute, **arrays
        )
        return buffer.getvalue()

    @classmethod
    def decode(cls, data: bytes) -> "Measured":
        with np.load(io.BytesIO(data)) as arrays:
            facts, layout, names = json.loads(arrays["header"].item())
            sums = {name: arrays[f"sum{n}"] for n, name in enumerate(names)}
            return cls(MinuteSums(arrays["minute"], sums, **layout), facts)


@dataclass(frozen=True)
class Failure:
    cause: str


def measure(task: Task) -> Measured | Failure | None:
    """Return None if the files have the content that they had when they were last measured."""
    try:
        return _measure(task)
    except PaeeError as error:
        return Failure(str(error))
    except MemoryError:
        return Failure(f"{task.files['recording']}: out of memory. Run again with fewer `jobs`.")
    except Exception as error:  # a bug that one file brings out must not stop the others
        log.exception("%s could not be measured", task.files["recording"])
        return Failure(f"{task.files['recording']}: unexpected error {error!r}. Please report it.")


def _measure(task: Task) -> Measured | None:
    if task.version != paee.__version__:
        raise InputError(
            f"a worker has paee {paee.__version__}, not {task.version}. Install the same on all."
        )
    sha256 = {name: _sha256(path) for name, path in task.files.items()}
    if sha256 == task.known_sha256:
        return None
    arguments: dict[str, Any] = task.arguments | task.files
    result = estimate(wearer=task.wearer, **arguments)
    gravity = result.gravity_calibration
    facts = {
        "sha256": sha256,
        "warnings": [*result.warnings, *filter(None, [result.measurement.clock.warning])],
        "gravity_calibration": gravity and asdict(gravity),
        "clock_steps": result.clock_steps,
        "likely_placement": result.signal.likely_placement,
    }
    return Measured(result.minute_sums(), facts)


def _sha256(path: Path) -> str:
    """A file that cannot be read gets no digest, and its reader then names the cause."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
