"""Converts between dates and days since 2025-01-01, in small integers, until 2099."""

from paee_device.native import const

_FIRST_YEAR = const(2025)


def days_before(year: int, month: int) -> int:
    """Return the days up to the first of this month. Month 13 is the next January."""
    years = year - _FIRST_YEAR
    days = years * 365 + years // 4 + (367 * month - 362) // 12
    if month > 2:
        days -= 2 if year % 4 else 1
    return days


def date(days: int) -> "tuple[int, int, int]":
    """Return the year, the month and the day."""
    year = _FIRST_YEAR + (days * 4 + 3) // 1461
    month = 1
    while days_before(year, month + 1) <= days:
        month += 1
    return year, month, days - days_before(year, month) + 1
