"""Made-up days as a unit would log them, and backups of them as the phone app writes them."""

import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from paee.app.backup import FORMAT, VERSION, checksum
from paee.app.in_browser.records import base64
from paee.parameters import shipped_parameters
from paee_device.meter.energy import recompute_cal
from paee_device.records.settings import Settings
from tests.support.history import segment
from tests.support.world import WEARER

ZONE = ZoneInfo("Europe/Berlin")
LOG_ID = 0x1234ABCD
# What tests/frozen/phone-*-v1.json hold: the day, its kcal, its steps and its corrected seconds.
FROZEN_DAYS = [("2026-10-24", 68.238, 156, 0), ("2026-10-25", 68.238, 156, 2700)]

# From 06:00: the activity, and its usual minutes. The night fills the rest of the day.
_DAY = (
    *(("lying", 45), ("household", 25), ("sitting", 30), ("cycling", 24), ("sitting", 130)),
    *(("walking", 6), ("stairs_up", 2), ("sitting", 90), ("walking", 22), ("standing", 25)),
    *(("sitting", 200), ("stairs_down", 2), ("cycling", 22), ("sitting", 40), ("running", 26)),
    *(("standing", 20), ("household", 45), ("sitting", 140)),
)
# The AC in milli-g, and the steps in a minute.
_MOVING = {
    "household": (70, 12),
    "cycling": (150, 0),
    "walking": (330, 108),
    "stairs_up": (340, 95),
    "stairs_down": (420, 105),
    "running": (1100, 162),
}


def made_up_days(first_date, until, placement="waist", moving_s=60, still_s=600):
    """Return the segments from 06:00 on `first_date` to `until`, in Berlin's time."""
    params, dice, made = shipped_parameters(placement), random.Random(1), []
    now = datetime.combine(first_date, time(6), ZONE).astimezone(UTC)
    while now < until:
        next_date = now.astimezone(ZONE).date() + timedelta(days=1)
        end = min(until, datetime.combine(next_date, time(6), ZONE))
        effort = dice.uniform(0.4, 1.3)
        for name, minutes in (*_DAY, ("lying", 1440)):
            minutes = max(1, round(minutes * (effort if name in _MOVING else 1)))
            stop = min(end, now + timedelta(minutes=minutes))
            while now < stop:
                most_s = moving_s if name in _MOVING else still_s
                duration_s = min(most_s, (stop - now).total_seconds())
                ac_mg, cadence = _MOVING.get(name, (8, 0))
                each = segment(len(made) + 1, now.astimezone(ZONE), duration_s)
                each.activity, each.params_id = params.find(name).activity, params.id
                each.ac_mgs = round(ac_mg * duration_s * dice.uniform(0.8, 1.2))
                each.steps = round(cadence * duration_s / 60)
                each.set_wearer(WEARER)
                each.paee_cal = recompute_cal(each, params)
                made.append(each)
                now += timedelta(seconds=duration_s)
    return made


def backup_of(segments, serial="U-0001", placement="waist", **changes):
    params, profile = shipped_parameters(placement), base64(WEARER.encode())
    records = [base64(each.pack()) for each in segments]
    log = {"logId": LOG_ID, "resumeSeq": len(records) + 1, "wearers": {0: profile}, "totals": []}
    unit = {
        "serial": serial,
        "isSerialWhole": True,
        "records": {
            "profile": profile,
            "settings": base64(Settings(goal_kcal=600).encode()),
            "params": base64(params.encode()),
        },
        "sets": {params.id: base64(params.encode())},
        "corrections": {},
        "logs": [log | {"sha256": checksum(records), "segments": records}],
    }
    return {"format": FORMAT, "version": VERSION, "units": [unit | changes]}
