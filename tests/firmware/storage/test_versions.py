"""A unit reads what version 1 wrote, and leaves alone what a later release wrote."""

from pathlib import Path

import pytest

from paee_device.records.faults import FAULT_NEWER_DATA
from tests.support.unit import on_unit

FROZEN = Path(__file__).parents[2] / "frozen"


def test_a_unit_takes_up_the_frozen_data_folder():
    folder = FROZEN / "data-v1"
    stored = {
        f"/data/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }
    found = on_unit(f"""
        rig = Rig(PARAMS)
        os.rename("/data", "/old")
        for path, data in {stored!r}.items():
            files.replace(path, data)
        time.true_ms = 33 * 3_600_000
        rig.chip.ahead_ms = MONDAY_S * 1000
        unit = rig.boot()
        assert unit.status.faults == 0 and unit.choice.activity == CYCLING
        assert (unit.profile.weight_dag, unit.settings.goal_kcal) == (7000, 650)
        assert unit.log.id == 0x1234ABCD and unit.log.next_seq == 6
        assert [unit.day_totals(ago).paee_cal() for ago in (1, 0)] == [6300, 4200]
        report([[s.start_s - MONDAY_S, s.utc_offset_min, s.flags] for s in rig.segments()])
    """)
    assert found == [[start_s, 60, 0] for start_s in (28_800, 28_860, 28_920, 115_380, 115_440)]


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("/data/profile.bin", b"PWEA"),
        ("/data/settings.bin", b"PSET"),
        ("/data/clock.bin", b"PCLK"),
        ("/data/choice.bin", b"PNUM"),
        ("/data/workouts.bin", b"PWRK"),
        ("/data/days/resume", b"PNUM"),
        ("/data/days/17", b"PDAY"),
        ("/data/log3-00000001/000000", b"LOG2"),
        ("/cal/params.bin", b"PPAR"),
        ("/cal/recogniser.bin", b"PREC"),
        ("/cal/identity.bin", b"PIDN"),
    ],
)
def test_a_newer_file_is_reported_and_never_overwritten(path, kind):
    assert FAULT_NEWER_DATA & on_unit(f"""
        from paee_device.records.envelope import seal
        rig = Rig(PARAMS)
        newer = seal({kind!r}, 3, bytes(range(50)))
        files.replace({path!r}, newer)
        unit = rig.set_up()
        unit.set_settings(unit.settings.changed(goal_kcal=500))
        rig.wear(WALKING, 120)
        rig.wait(DAY_S)
        assert len(rig.segments()) == 2 and unit.settings.goal_kcal == 500
        assert files.read({path!r}) == newer
        report(unit.status.faults)
    """)
