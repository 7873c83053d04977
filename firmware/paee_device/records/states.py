"""The states of the recogniser: the one table of what it can tell apart.

A stored recogniser refers to the states by position, so add a new one at the end.
"""

from paee_device.native import const
from paee_device.records import activities

REST = const(0)  # still, lying or not worn: a rule decides which
WALKING = const(1)
STAIRS_UP = const(2)
STAIRS_DOWN = const(3)
RUNNING = const(4)
CYCLING = const(5)
VEHICLE = const(6)
HOUSEHOLD = const(7)  # rest with much movement: a rule decides, not the network

# The activity that each state is logged as.
ACTIVITIES = bytes(
    (
        activities.STILL,
        activities.WALKING,
        activities.STAIRS_UP,
        activities.STAIRS_DOWN,
        activities.RUNNING,
        activities.CYCLING,
        activities.VEHICLE,
        activities.HOUSEHOLD,
    )
)
COUNT = len(ACTIVITIES)
