"""A unit reads what version 1 wrote, and leaves alone what a later release wrote."""

from pathlib import Path

import pytest

from paee_device.records.faults import FAULT_NEWER_DATA
from tests.support.log_files import write_log
from tests.support.radio import past_minute
from tests.support.unit import on_unit

FROZEN = Path(__file__).parents[2] / "frozen"


def frozen_folder(name):
    folder = FROZEN / name
    return {
        f"/data/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def test_a_unit_takes_up_the_frozen_data_folder():
    found = on_unit(f"""
        rig = Rig(PARAMS)
        os.rename("/data", "/old")
        for path, data in {frozen_folder("data-v1")!r}.items():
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


def test_a_log_of_version_1_is_upgraded_whole_wherever_the_power_is_cut():
    segments = [past_minute(seq, 500) for seq in range(1, 501)]
    cuts = on_unit(f"""
        rig = Rig(PARAMS)
        os.rename("/data", "/old")
        for path, data in {write_log(segments, 0x1234ABCD, version=1)!r}.items():
            files.replace(path, data)
        expected = {b"".join(segment.pack() for segment in segments)!r}
        torn_flashes = []
        rig.flash.on_write = lambda torn: torn_flashes.append(torn(4))
        rig.boot()
        for blocks in [rig.flash.blocks] + torn_flashes:
            rig.flash.on_write = None
            unit = rig.boot(list(blocks))
            assert unit.log.id == 0x1234ABCD and rig.packed() == expected
            assert sorted(os.listdir("/data/log2-1234abcd")) == ["000000", "000001.2"]
            unit.start_workout(RUNNING)
            rig.wear(None, 8)
            assert unit.stop_workout().first_seq == 501 and rig.segments()[-1].workout
        report(len(torn_flashes))
    """)
    assert cuts > 10


def test_a_unit_takes_up_the_frozen_data_folder_of_version_2():
    on_unit(f"""
        rig = Rig(PARAMS)
        os.rename("/data", "/old")
        for path, data in {frozen_folder("data-v2")!r}.items():
            files.replace(path, data)
        time.true_ms = 9 * 3_600_000
        rig.chip.ahead_ms = MONDAY_S * 1000
        unit = rig.boot()
        assert unit.status.faults == 0 and unit.settings.battery_saver == 1
        assert unit.workout.is_paused and unit.workout.activity == CYCLING
        assert [w.duration_ms for w in unit.journal.workouts.newest_first()] == [60_000, 120_000]
        assert (rig.segments()[0].start_s - MONDAY_S, unit.clock.utc_offset_min) == (30_600, 120)
    """)
