"""Virtual time, and what is due in it."""

import heapq
import itertools
from collections.abc import Callable

NEVER_US = 1 << 62


class VirtualTime:
    def __init__(self) -> None:
        self.now_us = 0
        self._due: list[tuple[int, int, Callable[[], object]]] = []
        self._order = itertools.count()

    @property
    def next_us(self) -> int:
        return self._due[0][0] if self._due else NEVER_US

    def at(self, time_us: int, callback: Callable[[], object]) -> None:
        heapq.heappush(self._due, (int(time_us), next(self._order), callback))

    def after(self, duration_us: int, callback: Callable[[], object]) -> None:
        self.at(self.now_us + duration_us, callback)

    def spend(self, duration_us: int) -> None:
        """Move on, and run each callback on the way at its own time."""
        end_us = self.now_us + duration_us
        while self._due and self._due[0][0] <= end_us:
            time_us, _, callback = heapq.heappop(self._due)
            self.now_us = max(self.now_us, time_us)
            callback()
        self.now_us = max(self.now_us, end_us)
