"""Finds the likeliest sequence of states, by Viterbi's algorithm.

A path costs what its states scored below the best in each window, plus a cost for each switch, so
one odd window does not break a bout. A window is decided once all paths agree on it.
"""

from array import array

from paee_device.meter.fixed import isqrt
from paee_device.native import const, micropython, ptr8, ptr16
from paee_device.records.states import COUNT

SLOTS = const(16)  # a ring, of more windows than a minute has

_MAX_COST = const(24)  # that one window can add to a state
_FORBIDDEN_COST = const(40)  # of a score of 0; under two switches, so one wild speed is ignored


@micropython.viper
def advance(
    size: int, costs: ptr16, scores: ptr16, switches: ptr8, back: ptr8, slot: int, samples: int
) -> int:
    """Extend the cheapest path into each of `size` states by one window; return the best."""
    top = 0
    state = 0
    while state < size:
        costs[size + state] = int(costs[state])
        if int(scores[state]) > top:
            top = int(scores[state])
        state += 1
    best = 0
    state = 0
    while state < size:
        cost = int(costs[size + state])
        source = state
        other = 0
        while other < size:
            switched = int(costs[size + other]) + int(switches[other * size + state])
            if switched < cost:
                cost = switched
                source = other
            other += 1
        back[slot * size + state] = source
        deficit = top - int(scores[state])
        if int(scores[state]) == 0:
            cost += _FORBIDDEN_COST
        else:
            cost += ((deficit if deficit < _MAX_COST else _MAX_COST) * samples) >> 7
        costs[state] = cost
        if cost < int(costs[best]):
            best = state
        state += 1
    cost = int(costs[best])
    state = 0
    while state < size:
        costs[state] = int(costs[state]) - cost
        state += 1
    return best


@micropython.viper
def trace(size: int, back: ptr8, path: ptr8, first: int, count: int, state: int) -> int:
    """Write the path that ends in `state`. Returns how many windows all paths agree on."""
    agreed = 0
    alive = (1 << size) - 1  # the states that some path is in
    while count > 0:
        if agreed == 0 and (alive & (alive - 1)) == 0:
            agreed = count
        count -= 1
        slot = (first + count) & (SLOTS - 1)
        path[slot] = state
        state = int(back[slot * size + state])
        sources = 0
        other = 0
        while other < size:
            if ((alive >> other) & 1) != 0:
                sources |= 1 << int(back[slot * size + other])
            other += 1
        alive = sources
    return agreed


class Viterbi:
    """The waiting windows are the `count` slots from `first`, and `path` holds their states."""

    def __init__(self) -> None:
        self.first = 0
        self.count = 0
        self._size = COUNT  # of the states, those that the recogniser has
        self.path = bytearray(SLOTS)
        self._back = bytearray(SLOTS * COUNT)
        self._costs = array("h", bytes(4 * COUNT))  # now, and a window ago

    def restart(self, switches: bytes) -> None:
        """Start with each state half a switch away from rest."""
        self._size = isqrt(len(switches))
        for state in range(self._size):
            self._costs[state] = switches[state] >> 1

    def add(self, scores: "array[int]", switches: bytes, samples: int) -> int:
        """Take a window's scores. Returns how many of the waiting windows are now certain."""
        slot = (self.first + self.count) % SLOTS
        self.count += 1
        state = advance(self._size, self._costs, scores, switches, self._back, slot, samples)
        return trace(self._size, self._back, self.path, self.first, self.count, state)

    def pop(self) -> int:
        """Remove the oldest waiting window, and return its slot."""
        slot = self.first
        self.first = (slot + 1) % SLOTS
        self.count -= 1
        return slot
