"""Runs tasks in worker processes: on this computer with loky, or on a Dask cluster."""

import logging
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing
from typing import Any

from paee.cohorts.measuring import Failure, Measured, Task, measure
from paee.core.errors import InputError, PaeeError

log = logging.getLogger(__name__)

_DASK_SLOTS = 2000  # tasks under way; the results of more would pile up in memory
_CONNECT_S = 15
_TICK_S = 0.5
# The numerical libraries' own threads would only compete with the other workers.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# glibc otherwise gives each chunk's memory back to the system, and takes it again.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(32 << 20), "MALLOC_MMAP_THRESHOLD_": str(8 << 20)}


class _LocalPool:
    """Each worker has an executor of its own, so that its death fails only its own task."""

    def __init__(self, jobs: int) -> None:
        self.slots = jobs
        self.death: type[Exception] = BrokenExecutor
        self._executors: dict[int, Any] = {}

    def submit(self, slot: int, task: Task) -> Future:
        from loky import ProcessPoolExecutor

        if slot in self._executors:
            try:
                return self._executors[slot].submit(measure, task)
            except BrokenExecutor as error:
                log.info("starting a new worker: %s", error)
        self._executors[slot] = ProcessPoolExecutor(
            1, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD | _KEEP_MEMORY
        )
        return self._executors[slot].submit(measure, task)

    def close(self) -> None:
        for executor in self._executors.values():
            executor.shutdown(kill_workers=True)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it is gone, even if it was killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_TICK_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class _DaskPool:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
            from distributed.comm import get_address_host
        except ImportError:
            raise InputError("`scheduler` needs Dask. Run: pip install 'paee[dask]'") from None
        try:
            get_address_host(address)  # a Client that fails on this hangs when it is deleted
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except ValueError as error:
            raise InputError(
                f"`scheduler` {address!r} is no address ({error}). Write it like tcp://HOST:8786."
            ) from None
        except OSError as error:
            raise PaeeError(
                f"no Dask scheduler answers at {address}. Start it, or check the address."
            ) from error
        self.slots = _DASK_SLOTS
        self.death: type[Exception] = KilledWorker
        self._executor = self._client.get_executor(pure=False)

    def submit(self, slot: int, task: Task) -> Future:
        return self._executor.submit(measure, task)

    def close(self) -> None:
        self._client.close()


def run_tasks(
    tasks: Sequence[Task], jobs: int, scheduler: str | None, on_wait: Callable[[], None]
) -> Generator[tuple[int, Measured | Failure | None], None, None]:
    """Yield each task's index and result as it ends. A task whose worker dies gets a second try."""
    if not tasks:
        return
    with closing(_DaskPool(scheduler) if scheduler else _LocalPool(jobs)) as pool:
        waiting, retried = deque(range(len(tasks))), set()
        running: dict[Future, tuple[int, int]] = {}

        def start(slot: int) -> None:
            if waiting:
                index = waiting.popleft()
                running[pool.submit(slot, tasks[index])] = (slot, index)

        for slot in range(pool.slots):
            start(slot)
        while running:
            on_wait()
            for future in wait(running, _TICK_S, FIRST_COMPLETED).done:
                slot, index = running.pop(future)
                try:
                    result = future.result()
                except pool.death as error:
                    log.info("a worker died on %s: %s", tasks[index].files["recording"], error)
                    if index not in retried:
                        retried.add(index)
                        waiting.append(index)
                        start(slot)
                        continue
                    result = Failure(
                        f"{tasks[index].files['recording']}: its worker died, probably because "
                        "memory ran out. Run again with fewer `jobs`, or with more memory."
                    )
                except (CancelledError, OSError, ImportError) as error:
                    raise PaeeError(
                        f"the workers cannot go on ({error!r}). Check that they are running and "
                        "have paee installed, then run the same command again."
                    ) from error
                start(slot)
                yield index, result
