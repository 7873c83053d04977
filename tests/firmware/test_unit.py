import pytest

from paee.core.resources import DEVICE_PACKAGE
from paee.parameters.recognisers import shipped_recogniser
from paee_device.records import faults
from paee_device.records.activities import AUTOMATIC, CYCLING
from tests.support.unit import on_unit


def test_a_walk_is_logged_with_its_energy_and_shown():
    logged, shown, peak = on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=8)
        rig.wear(WALKING, 1800)
        unit.flush()
        assert unit.status.faults == 0
        profile = unit.day_chart()
        assert [i for i in range(96) if profile.activity(i) is not None] == [8, 9]
        assert profile.activity(8) == WALKING
        logged = sum(segment.paee_cal for segment in rig.segments())
        report([logged, unit.day_totals().paee_cal(), profile.rate_cal_min(9)])
    """)
    # Two axes swing by 400 mg: 2 * 0.8 / pi g*s a second, at 0.001 kcal/kg for each, and 70 kg.
    assert logged == shown == pytest.approx(64_171, rel=0.03)
    assert peak == pytest.approx(logged / 30, rel=0.01)


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ("None", faults.FAULT_NOT_CALIBRATED),
        ("b''", faults.FAULT_NOT_CALIBRATED | faults.FAULT_DAMAGED_SET),
        ("PARAMS[:-9]", faults.FAULT_NOT_CALIBRATED | faults.FAULT_DAMAGED_SET),
        (
            "PARAMS[:30] + b'?' + PARAMS[31:]",
            faults.FAULT_NOT_CALIBRATED | faults.FAULT_DAMAGED_SET,
        ),
    ],
)
def test_without_a_valid_parameter_set_ac_is_logged_and_no_energy(params, expected):
    assert expected == on_unit(f"""
        rig = Rig({params})
        unit = rig.set_up()
        rig.wear(WALKING, 200)
        assert len(rig.segments()) == 3
        for segment in rig.segments():
            assert segment.ac_mgs > 25_000 and segment.flags & FLAG_NO_ENERGY
            assert segment.paee_cal == segment.params_id == 0
        assert unit.day_totals().paee_cal() == 0
        report(unit.status.faults)
    """)


@pytest.mark.parametrize("is_valid", [True, False])
def test_a_damaged_recogniser_is_reported_and_names_nothing(is_valid):
    stored = shipped_recogniser("waist")[: None if is_valid else -1]
    found, named = on_unit(f"""
        rig = Rig(PARAMS)
        files.replace("/cal/recogniser.bin", {stored!r})
        unit = rig.set_up()
        rig.wear(None, 120)
        unit.flush()
        assert sum(segment.ac_mgs for segment in rig.segments()) > 55_000
        report([unit.status.faults, UNKNOWN not in unit.day_totals().rows])
    """)
    assert (found, named) == (0 if is_valid else faults.FAULT_DAMAGED_SET, is_valid)


def test_without_a_wearer_ac_is_logged_and_energy_starts_with_the_profile():
    on_unit("""
        rig = Rig(PARAMS)
        rig.set_time()
        rig.wear(WALKING, 40)
        assert rig.unit.status.faults == FAULT_NO_PROFILE
        rig.unit.set_profile(WEARER)
        rig.wear(WALKING, 40)
        rig.unit.flush()
        before, after = rig.segments()
        assert (before.flags, before.paee_cal) == (FLAG_NO_ENERGY, 0) and before.ac_mgs > 15_000
        assert after.flags == rig.unit.status.faults == 0 and after.paee_cal > 1000
    """)


def test_a_reset_wipes_the_wearer_and_keeps_the_calibration_and_the_time():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(utc_offset_min=60)
        unit.set_settings(unit.settings.changed(goal_kcal=500))
        files.replace("/data/bonds.bin", b"keys")
        rig.wear(WALKING, 200)
        old_id, old_seq = unit.log.id, unit.log.next_seq
        unit.reset()
        rig.settle()
        for _ in range(2):
            assert unit.status.faults == FAULT_NO_PROFILE and unit.clock.utc_offset_min == 60
            assert unit.settings.goal_kcal == 400 and unit.choice.activity == AUTOMATIC
            assert not rig.segments() and not unit.day_totals().rows
            assert unit.log.id != old_id and unit.log.next_seq > old_seq
            assert not files.exists("/data/bonds.bin")
            assert not [name for name in os.listdir("/") if name.startswith("wiped")]
            unit = rig.boot()
    """)


@pytest.mark.parametrize(("on_the_unit", "after"), [(True, AUTOMATIC), (False, CYCLING)])
def test_a_choice_outlives_a_restart_and_only_the_wearers_ends_after_a_rest(on_the_unit, after):
    assert after == on_unit(f"""
        rig = Rig(PARAMS)
        rig.set_up().choose(CYCLING, {on_the_unit})
        unit = rig.boot()
        for amplitude_mg in 0, 400, 0:
            rig.wear(None, 400, amplitude_mg)
            assert unit.choice.activity == CYCLING
        rig.wear(None, 400, 0)
        assert isinstance(raised(unit.choose, 77), ValueError)
        report(rig.boot().choice.activity)
    """)


def test_pairing_closes_by_itself():
    on_unit("""
        rig = Rig(PARAMS)
        rig.unit.pairing.open()
        rig.wait(119)
        assert rig.unit.pairing.is_open and rig.unit.poll() == 1000
        rig.wait(1)
        assert not rig.unit.pairing.is_open
    """)


def test_nothing_outside_the_device_reaches_into_the_meter():
    for folder in "radio", "system", "ui":
        sources = [path.read_text() for path in (DEVICE_PACKAGE / folder).rglob("*.py")]
        assert sources and not any("recorder.meter" in source for source in sources)
