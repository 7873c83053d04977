"""Turns the page's requests into a visitor's actions on the unit, and keeps them in order."""

from collections import deque
from collections.abc import Callable
from functools import partial

from paee.simulator.world import World

_MOST_WAITING = 64
_FINGER = "finger"


class Controls:
    def __init__(self, world: World) -> None:
        self.waiting: deque[Callable[[], object]] = deque()
        self.down_since_us: dict[str, int] = {}  # the keys that are held, and the finger
        self._world = world

    def request(self, message: object) -> None:
        """Queue an action. Raises ValueError for a message that the page never sends."""
        world, circuit = self._world, self._world.circuit
        match message:
            case {"key": str(key), "down": bool(down)} if key in circuit.keys:
                self._press(key, down, partial(circuit.key, key, down))
            case {"finger": None} if circuit.touch:
                self._press(_FINGER, False, partial(circuit.finger, None))
            case {"finger": [int(x), int(y)]} if circuit.touch:
                self._press(_FINGER, True, partial(circuit.finger, self._on_glass(x, y)))
            case {"power": bool(is_on)}:
                self._queue(world.power_on if is_on else world.cut_power)
            case {"restart": True}:
                self._queue(world.reset)
            case {"plugged": bool(is_plugged)}:
                self._queue(partial(world.plug, is_plugged))
            case {"battery": int(percent)} if 0 <= percent <= 100:
                self._queue(partial(world.battery.set, percent, drains=True))
            case _:
                raise ValueError("no such request")

    def release_all(self) -> None:
        """A page has closed, perhaps with a key down."""
        for name in list(self.down_since_us):
            self.request({"finger": None} if name == _FINGER else {"key": name, "down": False})

    def _on_glass(self, x: int, y: int) -> tuple[int, int]:
        """The page shows the picture upright, also when the unit is worn the other way up."""
        height, width, _ = self._world.screen().shape
        if not (0 <= x < width and 0 <= y < height):
            raise ValueError("no such request")
        return (width - 1 - x, height - 1 - y) if self._world.display.is_turned else (x, y)

    def _queue(self, action: Callable[[], object]) -> bool:
        has_room = len(self.waiting) < _MOST_WAITING
        if has_room:
            self.waiting.append(action)
        return has_room

    def _press(self, name: str, is_down: bool, action: Callable[[], object]) -> None:
        if is_down and self._queue(action):
            self.down_since_us.setdefault(name, self._world.now_us)
        elif not is_down and self.down_since_us.pop(name, None) is not None:
            self.waiting.append(action)
