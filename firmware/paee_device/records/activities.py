"""The built-in activities. Their ids are stored and sent, so they never change."""

from paee_device.native import const

NOT_WORN = const(0)
STILL = const(1)
LYING = const(2)
SITTING = const(3)
STANDING = const(4)
HOUSEHOLD = const(5)
WALKING = const(6)
STAIRS_UP = const(7)
STAIRS_DOWN = const(8)
RUNNING = const(9)
CYCLING = const(10)
VEHICLE = const(11)
FIRST_SPORT = const(12)  # SPORT_NAMES are numbered from here

FIRST_CUSTOM = const(32)  # a parameter set numbers its own activities from here
UNKNOWN = const(254)  # no choice and no recogniser: AC is kept, but no energy
AUTOMATIC = const(255)  # as a choice: leave it to the recogniser

NAMES = const(
    (
        "not_worn",
        "still",
        "lying",
        "sitting",
        "standing",
        "household",
        "walking",
        "stairs_up",
        "stairs_down",
        "running",
        "cycling",
        "vehicle",
    )
)

# These are only ever chosen by hand, and a unit offers those that its parameter set has.
SPORT_NAMES = const(
    (
        "hiking",
        "rowing",
        "elliptical",
        "weights",
        "yoga",
        "dancing",
        "gardening",
        "racket_sports",
        "ball_games",
        "other",
    )
)
HIKING = const(12)


def is_idle(activity: int) -> bool:
    return activity in (NOT_WORN, STILL, LYING, SITTING, STANDING, VEHICLE)


def is_gait(activity: int) -> bool:
    return activity in (WALKING, STAIRS_UP, STAIRS_DOWN, RUNNING, HIKING)


def is_walking_or_running(activity: int) -> bool:
    return activity in (WALKING, RUNNING)


def built_in_name(activity: int) -> str:
    if activity < len(NAMES):
        return NAMES[activity]
    if activity < FIRST_SPORT + len(SPORT_NAMES):
        return SPORT_NAMES[activity - FIRST_SPORT]
    return "unknown" if activity == UNKNOWN else "activity_%d" % activity
