"""Dates and times of day in their common spellings."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta

from paee.readers import zones
from paee.readers.numbers import AmbiguousError, is_number, number

UNIX_EPOCH = datetime(1970, 1, 1)
DAY_S = 86_400
# Numbers in this range are taken as Unix time: the years 1995 to 2099.
UNIX_RANGE_S = (788_918_400, 4_102_444_800)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = (34_700, 73_000)  # the same years

TIME_OF_DAY = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}):(?P<minute>\d{1,2})"
    r"(?::(?P<second>\d{1,2})(?:[.,:](?P<fraction>\d{1,9}))?)?"
    rf"\s*(?P<half>[ap]\.?m\.?)?\s*(?P<zone>{zones.PATTERN})?"
    r"(?:\s*[(\[][\w/+ -]{2,40}[)\]]|(?<=[+-]\d{4}) [a-z]{3,4})?$",  # a name after the offset
    re.IGNORECASE | re.ASCII,
)
_DURATION = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]?\d(?:[.,]\d*)?)", re.ASCII)
_COMPACT = re.compile(r"(\d{8})[t_ ](\d\d)(\d\d)(\d\d)", re.ASCII)
_NO_COLONS = re.compile(r"(\d[-./]\d{2,4})[t_ ](\d\d?)[-.](\d\d)[-.](\d\d)", re.ASCII)
_YEAR_LAST = re.compile(r"^([a-z ]+ \d\d?) (\d\d:\d\d.*) (\d{4})$", re.ASCII)  # as `date` prints it
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH_NUMBERS = {name: n for n, name in enumerate(_MONTHS.split(), 1)} | {
    "mär": 3,
    "mai": 5,
    "okt": 10,
    "dez": 12,
}
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|t|at|of|st|nd|rd|th|[年月日]")
_MAX_LENGTH = 80  # characters


def duration_s(text: str) -> float | None:
    """h:mm:ss or m:ss, with any fraction."""
    parts = _DURATION.fullmatch(text.strip())
    if not parts:
        return None
    return int(parts[1] or 0) * 3600 + int(parts[2]) * 60 + float(parts[3].replace(",", "."))


def unix_size_s(value: float) -> float | None:
    """The unit, from seconds to nanoseconds, in which this number is a Unix time."""
    sizes_s = (1.0, 1e-3, 1e-6, 1e-9)
    return next((s for s in sizes_s if UNIX_RANGE_S[0] <= value * s <= UNIX_RANGE_S[1]), None)


def from_unix(seconds: float, *, utc: bool) -> datetime:
    return (UNIX_EPOCH + timedelta(seconds=seconds)).replace(tzinfo=UTC if utc else None)


def wall_s(moment: datetime) -> float:
    """Return the seconds since 1970 that a clock on the wall shows, whatever its zone."""
    return (moment.replace(tzinfo=None) - UNIX_EPOCH).total_seconds()


def offset_s(moment: datetime) -> int:
    return round((moment.utcoffset() or timedelta(0)).total_seconds())


def unix_s(moment: datetime) -> float:
    """Return Unix time, or `wall_s` for a moment with no zone."""
    return wall_s(moment) - offset_s(moment)


def from_spreadsheet(days: float) -> datetime | None:
    """A date that has lost its format, and shows as a count of days."""
    if not _SPREADSHEET_DAYS[0] < days < _SPREADSHEET_DAYS[1]:
        return None
    return _SPREADSHEET_EPOCH + timedelta(milliseconds=round(days * DAY_S * 1000))


def iso_text(moment: datetime | None, timespec: str) -> str | None:
    return moment.isoformat(timespec=timespec).replace("+00:00", "Z") if moment else None


def has_date(text: str) -> bool:
    try:
        moment(text, None)
    except ValueError as error:
        return isinstance(error, AmbiguousError)
    return True


def is_dated(text: str) -> bool:
    """Whether it is a date, or Unix time in seconds."""
    return unix_size_s(number(text)) == 1 if is_number(text) else has_date(text)


def is_ambiguous(text: str) -> bool:
    try:
        moment(text, None)
    except ValueError as error:
        return isinstance(error, AmbiguousError)
    return False


def order_of_next_day(first: str, later: str) -> str | None:
    """The order in which `later` falls on the day after `first`, if there is just one."""
    before, after = (_readings(_split(text)[0], ("dmy", "mdy")) for text in (first, later))
    orders = [o for o in before if o in after and (after[o] - before[o]).days == 1]
    return orders[0] if len(orders) == 1 else None


def moment(text: str, order: str | None) -> datetime:
    """A date with its time. It has a zone only if the text names one."""
    day_text, time = _split(text)
    day = _date(day_text, order)
    midnight = datetime(day.year, day.month, day.day)
    if time is None:
        return midnight
    zone = zones.after_time(time["zone"]) if time["zone"] else None
    return (midnight + timedelta(seconds=_seconds(time))).replace(tzinfo=zone)


def time_of_day_s(text: str) -> float | None:
    """Seconds since midnight, if the text is a time with no date."""
    day_text, time = _split(text)
    return _seconds(time) if time and not day_text.strip() else None


def settle_order(cells: Iterable[str]) -> str | None:
    """Day or month first, if some date among these can be read in one way only."""
    for day_text in dict.fromkeys(_split(cell)[0] for cell in cells):
        orders = list(_readings(day_text, ("dmy", "mdy")))
        if len(orders) == 1 and orders[0]:
            return orders[0]
    return None


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = " ".join(text[:_MAX_LENGTH].lower().split())
    text = _NO_COLONS.sub(r"\1 \2:\3:\4", _COMPACT.sub(r"\1 \2:\3:\4", text))
    text = _YEAR_LAST.sub(r"\1 \3 \2", text)
    time = TIME_OF_DAY.search(text)
    return (text[: time.start()] if time else text), time


def _seconds(time: re.Match[str]) -> float:
    hour, minute, second = int(time["hour"]), int(time["minute"]), int(time["second"] or 0)
    if hour > (12 if time["half"] else 24) or minute > 59 or second > 60:
        raise ValueError("is not a time of day")
    if time["half"]:
        hour = hour % 12 + 12 * time["half"].startswith("p")
    fraction = time["fraction"] or "0"
    if time["fraction"] and time.string[time.start("fraction") - 1] == ":":
        fraction = fraction.zfill(3)  # after a colon it is a count of milliseconds
    return hour * 3600 + minute * 60 + second + float(f"0.{fraction}")


def _date(text: str, order: str | None) -> date:
    if order is None and re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d{4}\W*", text):
        order = "dmy"  # nobody writes the month first with dots
    readings = sorted(set(_readings(text, (order,) if order else ("dmy", "mdy")).values()))
    if not readings:
        raise ValueError("is not a date" + (f" in the order {order}" if order else ""))
    if len(readings) > 1:
        raise AmbiguousError(
            f"is ambiguous, as the day or the month may come first ({readings[0]} or "
            f"{readings[1]}). Add `date_order='dmy'` or `date_order='mdy'`"
        )
    return readings[0]


def _readings(text: str, orders: tuple[str, ...]) -> dict[str, date]:
    """The possible dates by order. The key is empty where the spelling leaves no choice."""
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", text)
    digits = re.findall(r"[0-9]+", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]
    candidates: dict[str, dict[str, str]] = {}
    if len(names) == 1 and names[0][:3] in _MONTH_NUMBERS and len(digits) == 2:
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        candidates[""] = {"y": year, "m": str(_MONTH_NUMBERS[names[0][:3]]), "d": day}
    elif not names and len(digits) == 3 and ":" not in text:
        for order in ("",) if len(digits[0]) == 4 else orders:
            candidates[order] = dict(zip(order or "ymd", digits, strict=True))
    dates = {order: _valid(parts) for order, parts in candidates.items()}
    return {order: day for order, day in dates.items() if day}


def _valid(parts: dict[str, str]) -> date | None:
    year = int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0)
    try:
        return date(year, int(parts["m"]), int(parts["d"])) if 1900 <= year <= 2200 else None
    except (ValueError, OverflowError):
        return None
