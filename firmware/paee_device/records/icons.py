"""The names of the icons. The host draws them into the font file, each as one character."""

from paee_device.records.activities import FIRST_CUSTOM, FIRST_SPORT, SPORT_NAMES, UNKNOWN
from paee_device.records.fonts import ICONS, MARKS, SHAPES


class Icon:
    def __init__(self, font: int, character: str) -> None:
        self.font = font
        self.character = character


AUTOMATIC = Icon(ICONS, "?")  # also for an activity that is not known yet
CUSTOM_ACTIVITY = Icon(ICONS, "*")
WARNING = Icon(ICONS, "!")
LEFT = Icon(ICONS, "<")
RIGHT = Icon(ICONS, ">")
UP = Icon(ICONS, "+")
DOWN = Icon(ICONS, "-")
TICK = Icon(ICONS, "/")

# These have the height of small text.
SMALL_WARNING = Icon(MARKS, "!")
BLUETOOTH = Icon(MARKS, "B")
CHARGING = Icon(MARKS, "C")
HEART = Icon(MARKS, "H")
LOCK = Icon(MARKS, "L")
STEPS = Icon(MARKS, "S")

DISC = Icon(SHAPES, "o")
CORNERS = [Icon(SHAPES, character) for character in "1234"]  # in reading order

ACTIVITIES = [Icon(ICONS, chr(ord("A") + each)) for each in range(FIRST_SPORT + len(SPORT_NAMES))]


def of_activity(activity: int) -> Icon:
    if activity < len(ACTIVITIES):
        return ACTIVITIES[activity]
    return CUSTOM_ACTIVITY if FIRST_CUSTOM <= activity < UNKNOWN else AUTOMATIC
