"""Finds the summer-time rule of a time zone, in the form that a unit stores."""

import logging
from bisect import bisect_left
from datetime import datetime, timedelta

from tzlocal import get_localzone

from paee_device.records.messages import MAX_CLOCK_CHANGES

log = logging.getLogger(__name__)

_STEP_S = 7 * 86_400  # no zone changes and changes back within a week
_HORIZON_S = 10 * 365 * 86_400


def local_now() -> datetime:
    """Return the time in this computer's zone, which `astimezone` would make a fixed offset."""
    try:
        return datetime.now(get_localzone())
    except (LookupError, ValueError, OSError) as error:
        log.warning("The time zone has no name, so the unit gets no summer-time rule: %s", error)
        return datetime.now().astimezone()


def clock_changes(now: datetime) -> list[tuple[datetime, timedelta]]:
    """Return the next changes of the offset in the zone of `now`: when, and the new offset."""

    def offset(unix_s: int) -> timedelta:
        return datetime.fromtimestamp(unix_s, now.tzinfo).utcoffset() or timedelta(0)

    changes = []
    first_s = int(now.timestamp())
    for start_s in range(first_s, first_s + _HORIZON_S, _STEP_S):
        after = offset(start_s + _STEP_S)
        if after != offset(start_s):
            week = range(start_s, start_s + _STEP_S + 1)
            change_s = week[bisect_left(week, True, key=lambda at_s: offset(at_s) == after)]
            changes.append((datetime.fromtimestamp(change_s, now.tzinfo), after))
    return changes[:MAX_CLOCK_CHANGES]
