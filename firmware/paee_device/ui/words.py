"""Figures and names, as the wearer reads them."""

from paee_device.records.activities import FIRST_CUSTOM, NAMES, UNKNOWN, built_in_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device


def grouped(number: int) -> str:
    return "{:,}".format(number)


def energy_unit(device: "Device") -> str:
    return "kJ" if device.settings.kilojoules else "kcal"


def energy(device: "Device", cal: int) -> int:
    """To the nearest of the wearer's unit."""
    return ((cal * 523 // 125 if device.settings.kilojoules else cal) + 500) // 1000


def name(device: "Device", activity: int) -> str:
    text = device.params.activity_name(activity) if device.params else built_in_name(activity)
    return text[0].upper() + text[1:].replace("_", " ")


def icon(activity: int) -> str:
    if activity < len(NAMES):
        return chr(ord("A") + activity)
    return "*" if FIRST_CUSTOM <= activity < UNKNOWN else "?"


def fact(device: "Device", field: str) -> str:
    """One field of the profile, in the wearer's units."""
    if not device.profile:
        return "-"
    value, imperial = getattr(device.profile, field), device.settings.imperial
    if field == "sex":
        return "Male" if value else "Female"
    if field == "weight_dag":
        if imperial:
            return "%d lb" % ((value * 1000 + 22_679) // 45_359)
        return "%d kg" % ((value + 50) // 100)
    if field == "height_mm":
        if imperial:
            return "%d ft %d in" % divmod((value * 10 + 127) // 254, 12)
        return "%d cm" % ((value + 5) // 10)
    return str(value)
