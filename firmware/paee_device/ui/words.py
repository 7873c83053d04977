"""Formats figures, names and dates in the wearer's units."""

from paee_device.native import const
from paee_device.records import calendar
from paee_device.records.activities import built_in_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device

WEEKDAYS = const(("Wed", "Thu", "Fri", "Sat", "Sun", "Mon", "Tue"))  # from 2025-01-01
MONTHS = const(("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"))
SEXES = const(("Female", "Male"))
UNKNOWN = const("-")
CAL_PER_KJ = const(239)


def grouped(number: int) -> str:
    return "{:,}".format(number)


def tenths(number: int) -> str:
    return "%d.%d" % divmod(number, 10)


def energy_unit(device: "Device") -> str:
    return "kJ" if device.settings.kilojoules else "kcal"


def energy(device: "Device", cal: int) -> int:
    """Convert to whole kcal or kJ."""
    return ((cal * 523 // 125 if device.settings.kilojoules else cal) + 500) // 1000


def rate(device: "Device", cal: int, duration_ms: int) -> str:
    """Format the energy a minute. `duration_ms` must be a second or more."""
    ds = duration_ms // 100
    cal_min = cal // ds * 600 + cal % ds * 60 // ds * 10
    in_tenths = energy(device, 10 * cal_min)
    return tenths(in_tenths) if in_tenths < 100 else str(energy(device, cal_min))


def goal(device: "Device") -> int:
    """Return the daily goal. It is stored in kcal, so in kJ only its tens are exact."""
    kcal = device.settings.goal_kcal
    return (100 * kcal + CAL_PER_KJ // 2) // CAL_PER_KJ * 10 if device.settings.kilojoules else kcal


def name(device: "Device", activity: int) -> str:
    text = device.params.activity_name(activity) if device.params else built_in_name(activity)
    return text[0].upper() + text[1:].replace("_", " ")


def weight(device: "Device", weight_dag: int) -> str:
    if device.settings.imperial:
        return "%d lb" % ((weight_dag * 1000 + 22_679) // 45_359)
    return "%d kg" % ((weight_dag + 50) // 100)


def height(device: "Device", height_mm: int) -> str:
    if device.settings.imperial:
        return "%d ft %d in" % divmod((height_mm * 10 + 127) // 254, 12)
    return "%d cm" % ((height_mm + 5) // 10)


def distance(device: "Device", distance_cm: int) -> "tuple[str, str]":
    """Return the figure and its unit."""
    tenth_cm, unit = (16_093, "mi") if device.settings.imperial else (10_000, "km")
    return tenths((distance_cm + tenth_cm // 2) // tenth_cm), unit


def speed(device: "Device", speed_cm_s: int) -> "tuple[str, str]":
    """Return the figure and its unit."""
    return distance(device, 3600 * speed_cm_s)[0], "mph" if device.settings.imperial else "km/h"


def stopwatch(duration_ms: int) -> str:
    hours, seconds = divmod((duration_ms + 500) // 1000, 3600)
    rest = divmod(seconds, 60)
    return "%d:%02d:%02d" % ((hours,) + rest) if hours else "%d:%02d" % rest


def minutes(duration_ms: int) -> str:
    return "%d min" % ((duration_ms + 30_000) // 60_000)


def time_of_day(local_s: int) -> str:
    return "%02d:%02d" % divmod(local_s // 60 % 1440, 60)


def day_and_month(local_s: int) -> str:
    _, month, day = calendar.date(local_s // 86_400)
    return "%d %s" % (day, MONTHS[month - 1])


def date(local_s: int) -> str:
    return "%s %s" % (WEEKDAYS[local_s // 86_400 % 7], day_and_month(local_s))
