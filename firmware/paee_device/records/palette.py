"""The colour of each activity, on the unit and in the report.

Everyday movement takes the hues of Okabe and Ito (Color Universal Design), which stay apart under
the common kinds of colour blindness. What costs little or nothing is a grey. The sports, which
are seldom seen together, have further hues.
"""

from paee_device.native import const
from paee_device.records.activities import FIRST_CUSTOM, UNKNOWN

_BUILT_IN = const(
    (
        0x4A4D52,  # not_worn
        0x6F9A9B,  # still
        0x636D84,  # lying
        0x8C96A5,  # sitting
        0xB5BECE,  # standing
        0xF0E442,  # household
        0x009E73,  # walking
        0xE69F00,  # stairs_up
        0x0072B2,  # stairs_down
        0xD55E00,  # running
        0x56B4E9,  # cycling
        0x7B7163,  # vehicle
        0x999933,  # hiking
        0xC060C8,  # rowing
        0x9A7BEA,  # elliptical
        0xB03A48,  # weights
        0xFFB3A7,  # yoga
        0xEE3377,  # dancing
        0x8FD14F,  # gardening
        0x44DDCC,  # racket_sports
        0x5A5AE6,  # ball_games
        0xDDCC99,  # other
    )
)
_CUSTOM = const((0xCC79A7, 0x94386B, 0xF7CBE7))  # one hue, told apart by lightness
_UNKNOWN = const(0x73757B)


def colour(activity: int) -> int:
    """Return it as 0xRRGGBB."""
    if activity < len(_BUILT_IN):
        return _BUILT_IN[activity]
    if FIRST_CUSTOM <= activity < UNKNOWN:
        return _CUSTOM[(activity - FIRST_CUSTOM) % len(_CUSTOM)]
    return _UNKNOWN
