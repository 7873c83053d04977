"""After a cut the unit boots, lacks at most the open segment, and counts nothing twice.

What is checked after each cut is in tests/support/on_device/power_cuts.py.
"""

import pytest

from tests.support.unit import on_unit

# From the box to a reset, with every kind of write that a unit makes.
SCRIPTED_DAY = """
    from power_cuts import *
    time.true_ms = 5 * 3_600_000
    rig = Rig(PARAMS)

    def flat_battery():
        rig.unit.shut_down()
        rig.chip.ahead_ms = None
        time.true_ms += 3_600_000
        rig.boot()

    def day(minutes):
        return [
            lambda: rig.unit.set_profile(WEARER),
            lambda: rig.wear(WALKING, 60 * minutes),
            lambda: files.replace(BONDS, bytes(range(200))),
            lambda: rig.set_time(60),
            lambda: rig.wear(SITTING, 600 * minutes, 5),
            lambda: rig.unit.set_settings(rig.unit.settings.changed(goal_kcal=500)),
            lambda: rig.wear(RUNNING, 60 * minutes, 900),
            lambda: rig.unit.set_profile(Profile(0, 36, 6900, 1680)),
            lambda: files.replace(BONDS, bytes(range(100))),
            flat_battery,
            lambda: rig.wear(CYCLING, 60 * minutes),
            lambda: rig.set_time(120),
            lambda: rig.wait((28 * 3600 - 40) - time.true_ms // 1000),
            lambda: rig.wear(WALKING, 60 * minutes),  # over the day's boundary
            lambda: rig.unit.flush(),
            lambda: (rig.unit.reset(), rig.settle()),
            lambda: rig.wear(WALKING, 70),
        ]
"""


def test_a_cut_at_every_write_of_a_scripted_day_whole_or_torn():
    done = on_unit(SCRIPTED_DAY + "\n    report(cut_everywhere(rig, day(4), lambda n: (0, 4)))")
    assert done["cuts"] == 2 * done["writes"] > 400


@pytest.mark.soak
def test_a_cut_at_1000_seeded_points_of_a_longer_day():
    done = on_unit(
        SCRIPTED_DAY
        + """
    import random
    random.seed(5)
    points = {}
    while len(points) < 1000:
        points[random.randrange(2000)] = (random.randrange(9),)
    report(cut_everywhere(rig, day(24), lambda n: points.get(n, ())))
    """
    )
    assert done["cuts"] == 1000


@pytest.mark.soak
def test_a_cut_at_every_write_of_a_whole_day():
    script = SCRIPTED_DAY + "\n    report(cut_everywhere(rig, day(80), lambda n: (n % 9,)))"
    done = on_unit(script, heap_kb=200_000)
    print(done)
    assert done["cuts"] == done["writes"] > 6000


def test_a_cut_at_every_write_of_a_30_minute_walk():
    done = on_unit("""
        from power_cuts import *
        rig = Rig(PARAMS)
        rig.set_up()
        report(cut_everywhere(rig, [lambda: rig.wear(WALKING, 1800)], lambda n: (n % 9,)))
    """)
    assert done["segments"] == 29


def test_a_cut_at_every_write_while_full_flash_drops_its_oldest_file():
    dropped, done = on_unit("""
        from power_cuts import *
        rig = Rig(PARAMS, blocks=36)
        log = rig.set_up().log
        while log.first_seq == 1:
            rig.log_quickly(454)
        rig.log_quickly(453)
        first_seq = log.first_seq
        done = cut_everywhere(rig, [lambda: rig.log_quickly(3)], lambda n: (4,))
        report([log.first_seq - first_seq, done])
    """)
    assert dropped == 454
    assert done["cuts"] > 20
