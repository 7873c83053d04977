"""Units as people spell them, and the names of columns that carry one."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

STANDARD_GRAVITY = 9.80665  # m/s^2

Units = dict[str, float]


def _units(*spellings: tuple[str, float]) -> Units:
    return {name: size for names, size in spellings for name in names.split()}


TIME = _units(
    ("s sec secs second seconds sek", 1),
    ("ms msec millis millisecond milliseconds", 1e-3),
    ("us μs usec micros microseconds", 1e-6),
    ("ns nanos nanoseconds", 1e-9),
    ("min mins minute minutes", 60),
    ("h hr hrs hour hours", 3600),
    ("d day days", 86_400),
)
ACCELERATION = _units(
    ("g gs", 1),
    ("mg millig", 1e-3),
    ("m/s2 ms2 ms-2 mps2 m/s/s mss m/sec2", 1 / STANDARD_GRAVITY),
)
MASS = _units(
    ("kg kgs kilo kilos kilogram kilograms", 1),
    ("lb lbs pound pounds", 0.45359237),
    ("st stone", 6.35029318),
)
LENGTH = _units(
    ("cm centimetres centimeters", 1),
    ("mm", 0.1),
    ("m metres meters", 100),
    ("in inch inches", 2.54),
    ("ft foot feet", 30.48),
)
SPEED = _units(
    ("mps m/s ms-1 m/sec", 1),
    ("kmh km/h kph kmph km/hr", 1 / 3.6),
    ("mph mi/h", 0.44704),
    ("kn kt kts knots", 1852 / 3600),
)
ENERGY = _units(("kcal kcals kilocalories", 1), ("kj", 1 / 4.184), ("mj", 1000 / 4.184))
DAILY_ENERGY = {
    name + per_day: size
    for per_day in ("/day", "/d", "perday", "d-1", "day-1", "/24h")
    for name, size in ENERGY.items()
}
FLOW = _units(("ml/min mlmin mlmin-1 ml/m", 1), ("l/min lmin lmin-1 l/m", 1000))
PULSE = _units(("bpm 1/min /min beats/min b/min", 1))
YEARS = _units(("years year yrs yr y", 1))
COUNTS = _units(("gs", 1), ("mgs", 1e-3))

# The suffix of one of our own column names, and the units that may stand in for it.
BY_SUFFIX = {
    "s": TIME,
    "kg": MASS,
    "cm": LENGTH,
    "mps": SPEED,
    "kcal": ENERGY | DAILY_ENERGY,
    "mlmin": FLOW,
    "bpm": PULSE,
    "gs": COUNTS,
}

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_NOT_UNITS = re.compile(
    r"stpd|utc|gmt|local|iso.*|unix|epoch|[ymdhs:./ -]*:[ymdhsf:.,]*|-*"
    r"|(utc|gmt)?[+-]?\d\d?:?\d\d|(utc|gmt)[+-]\d\d?|(africa|america|asia|atlantic|australia|europe|indian|pacific)/.*"
)


class Heading(NamedTuple):
    words: tuple[str, ...]
    unit: str  # as spelled by `unit_key`; empty if the heading names none

    @property
    def stem(self) -> str:
        return "".join(self.words)


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("\u2212", "-").strip()


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", re.sub(r"['\u2019\u0307]", "", folded(text))))


def unit_key(text: str) -> str:
    key = re.sub(r"[\s^*·_()\[\]]|\.(?!\d)", "", folded(text))
    return "" if _NOT_UNITS.fullmatch(key) else key


def heading(text: str, units: Units) -> Heading:
    """`Weight (lb)`, `weight_lb` and `Weight in lb` are all the word weight and the unit lb."""
    bracketed = [key for key in map(unit_key, _BRACKETS.findall(text)) if key]
    words = words_of(_BRACKETS.sub(" ", text))
    if bracketed:
        return Heading(words, next((key for key in bracketed if key in units), bracketed[-1]))
    for first in range(max(1, len(words) - 3), len(words)):
        for unit in ("/".join(words[first:]), "".join(words[first:])):
            if unit in units:
                return Heading(words[: first - (first > 1 and words[first - 1] == "in")], unit)
    return Heading(words, "")


def counts(per_g: float) -> str:
    """The name of a sensor's own unit."""
    return f"1/{per_g:.10g} g"


def size_g(unit: str) -> float:
    """Return the size in g of a key of ACCELERATION, or of a name from `counts`."""
    return ACCELERATION.get(unit) or 1 / float(unit[2:-2])
