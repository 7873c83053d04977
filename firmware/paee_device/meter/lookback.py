"""Names each window by the likeliest run of states, once later windows can no longer change it.

This is Viterbi's algorithm. A path costs what its states scored below the best in each window,
plus a price for each switch, so one odd window does not break a bout.
"""

from array import array

from paee_device.native import const, micropython, ptr8, ptr16

SLOTS = const(16)  # a ring, of more windows than a minute has

_STATES = const(8)
_MOST_DOUBT = const(24)  # that one window can cast on a state
_BARRED = const(40)  # of a state that scores 0; under two switches, so one wild speed is let pass


@micropython.viper
def advance(
    costs: ptr16, scores: ptr16, switches: ptr8, back: ptr8, slot: int, samples: int
) -> int:
    """Extend the cheapest path into each state by one window. Returns the cheapest state."""
    top = 0
    state = 0
    while state < _STATES:
        costs[_STATES + state] = int(costs[state])
        if int(scores[state]) > top:
            top = int(scores[state])
        state += 1
    best = 0
    state = 0
    while state < _STATES:
        cost = int(costs[_STATES + state])
        source = state
        other = 0
        while other < _STATES:
            switched = int(costs[_STATES + other]) + int(switches[other * _STATES + state])
            if switched < cost:
                cost = switched
                source = other
            other += 1
        back[slot * _STATES + state] = source
        doubt = top - int(scores[state])
        if int(scores[state]) == 0:
            cost += _BARRED
        else:
            cost += ((doubt if doubt < _MOST_DOUBT else _MOST_DOUBT) * samples) >> 7
        costs[state] = cost
        if cost < int(costs[best]):
            best = state
        state += 1
    cost = int(costs[best])
    state = 0
    while state < _STATES:
        costs[state] = int(costs[state]) - cost
        state += 1
    return best


@micropython.viper
def trace(back: ptr8, path: ptr8, first: int, count: int, state: int) -> int:
    """Write the path that ends in `state`. Returns how many windows all paths agree on."""
    agreed = 0
    alive = (1 << _STATES) - 1  # the states that some path is in
    while count > 0:
        if agreed == 0 and (alive & (alive - 1)) == 0:
            agreed = count
        count -= 1
        slot = (first + count) & (SLOTS - 1)
        path[slot] = state
        state = int(back[slot * _STATES + state])
        sources = 0
        other = 0
        while other < _STATES:
            if ((alive >> other) & 1) != 0:
                sources |= 1 << int(back[slot * _STATES + other])
            other += 1
        alive = sources
    return agreed


class Lookback:
    """The waiting windows are the `count` slots from `first`, and `path` holds their states."""

    def __init__(self) -> None:
        self.first = 0
        self.count = 0
        self.path = bytearray(SLOTS)
        self._back = bytearray(SLOTS * _STATES)
        self._costs = array("h", bytes(4 * _STATES))  # now, and a window ago

    def restart(self, switches: bytes) -> None:
        """With nothing to go on, each state is half a switch away from rest."""
        for state in range(_STATES):
            self._costs[state] = switches[state] >> 1

    def add(self, scores: "array[int]", switches: bytes, samples: int) -> int:
        """Take a window's scores. Returns how many of the waiting windows are now certain."""
        slot = (self.first + self.count) % SLOTS
        self.count += 1
        state = advance(self._costs, scores, switches, self._back, slot, samples)
        return trace(self._back, self.path, self.first, self.count, state)

    def pop(self) -> int:
        """The slot of the oldest waiting window, which waits no more."""
        slot = self.first
        self.first = (slot + 1) % SLOTS
        self.count -= 1
        return slot
