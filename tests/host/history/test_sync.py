"""What a sync must keep, against the real firmware."""

import csv
import io
import re
from datetime import date, timedelta

import pytest

from paee.history import History, default_path
from paee.history.repair import repair
from paee.link.errors import LinkLost
from paee.parameters import shipped_parameters, shipped_path
from paee_device.records.params import WAIST, WRIST, ParameterSet
from tests.support.history import flip_bits, two_sets
from tests.support.released import released_unit_files
from tests.support.rig_link import LinkedRig

each_version = pytest.mark.parametrize("version", [1, 2])
TEN_YEARS = timedelta(days=3652)


@pytest.fixture
def history():
    with History() as opened:
        yield opened


def kcal(paee, *flags):
    rows = csv.DictReader(io.StringIO(paee("export", "--by", "day", *flags).out))
    return sum(float(row["paee_kcal"]) for row in rows)


@pytest.mark.parametrize("version", [1, pytest.param(2, marks=pytest.mark.soak)])
def test_every_day_that_the_unit_has_is_fetched_and_the_loss_is_told(history, version):
    """It is worn for 470 days, with 100 days in a drawer among them, and synced once."""
    with LinkedRig(blocks=96, version=version) as rig:
        for day in range(470):
            rig("(rig.log_quickly(12), rig.wait(DAY_S - 720))")
            for _ in range(100 * (day == 200)):
                rig("rig.wait(DAY_S)")
        dropped = rig("rig.unit.log.first_seq") - 1
        synced = rig.sync(history)
        assert synced.dropped == dropped > 104 * 12
        assert f"dropped {dropped:,} segments" in synced.warnings()[-1]
        assert rig.sync(history).warnings() == []
    days = history.days().to_pylist()
    assert [(day["duration_s"], day["paee_kcal"]) for day in days] == [(720, 25.2)] * 470
    assert (days[0]["totals_only_s"], days[0]["ac_gs"], days[0]["moderate_s"]) == (720, None, None)


def test_the_totals_are_fetched_though_the_link_was_lost_after_the_segments(history):
    with LinkedRig(blocks=72) as rig:
        rig("[(rig.log_quickly(400), rig.wait(DAY_S - 24_000)) for _ in range(12)]")
        held = rig("rig.unit.log.next_seq - rig.unit.log.first_seq")
        with pytest.raises(LinkLost):
            rig.sync(history, frames=held + 20)
        assert len(history.entries()) == held < 4800
        assert rig.sync(history).dropped == 4800 - held
    assert history.days()["duration_s"].to_pylist() == [24_000] * 12


def test_a_reset_is_no_loss(history):
    with LinkedRig() as rig:
        rig("(rig.log_quickly(500), rig.unit.reset(), rig.settle(), rig.log_quickly(5))")
        assert rig("rig.unit.log.first_seq") > 1
        assert rig.sync(history).dropped == 0


@each_version
def test_a_segment_keeps_the_wearer_that_it_was_measured_on(history, paee, tmp_path, version):
    released = released_unit_files("m5stickc-plus2")["/cal/params.bin"]
    params = ParameterSet.decode(released) if version == 1 else shipped_parameters("waist")
    with LinkedRig(params, version=version) as rig:
        rig("rig.unit.set_profile(Profile(0, 35, 5000, 1680))")
        rig.sync(history)
        rig("(rig.wear(WALKING, 600), rig.unit.set_profile(Profile(0, 35, 12000, 1680)))")
        rig("rig.wear(WALKING, 120)")
        rig.sync(history)
    by_weight = {5000: 0, 12000: 0}
    for entry in history.entries():
        by_weight[entry.profile.weight_dag] += entry.segment.duration_ms / 1000
    assert by_weight == pytest.approx({5000: 600, 12000: 120}, abs=1)
    other = tmp_path / "renamed.toml"  # the same constants under another id
    other.write_text(re.sub('(?m)^name = "', 'name = "a', shipped_path("waist").read_text("utf-8")))
    tolerance = 0.2 if version == 1 else 0.001  # the released set has other constants
    assert kcal(paee, "--params", other) == pytest.approx(kcal(paee), rel=tolerance)
    assert history.days()["moderate_s"].to_pylist() != [0]


@pytest.mark.parametrize(
    ("version", "synced_before", "expected"),
    [
        (2, False, ("skiing", "waist")),
        (1, True, ("skiing", "waist")),
        (1, False, ("activity_32", None)),  # nothing is left that knows, and nothing is made up
    ],
)
def test_a_segment_keeps_the_names_of_its_own_set(history, version, synced_before, expected):
    old, new = two_sets(("skiing", WAIST), ("fencing", WRIST))
    with LinkedRig(old, version=version) as rig:
        if synced_before:
            rig.sync(history)
        rig("rig.wear(32, 60)")
        rig.flash_params(new)
        rig("rig.wear(32, 60)")
        rig.sync(history)
    labels = [(entry.activity, entry.placement) for entry in history.entries()]
    assert list(dict.fromkeys(labels)) == [expected, ("fencing", "wrist")]


def test_a_large_step_of_the_clock_needs_a_flag_and_can_be_corrected(history, paee):
    def days():
        return history.days().select(["day", "duration_s"]).to_pylist()

    with LinkedRig() as rig:
        rig("rig.log_quickly(10)")
        synced = rig.sync(history, rig.true_time() + TEN_YEARS)
        assert "left alone" in synced.warnings()[0] and synced.status.time.year == 2026
        assert synced.new == 10
        assert rig.sync(history, rig.true_time() + timedelta(minutes=20)).warnings() == []
        rig.sync(history, rig.true_time() + TEN_YEARS, set_clock=True)
        rig("rig.log_quickly(20)")
        synced = rig.sync(history, rig.true_time(), set_clock=True)
        assert "paee relabel" in synced.warnings()[0]
        rig("rig.log_quickly(30)")
        rig.sync(history)
    wrong = days()
    assert [each["day"].year for each in wrong] == [2026, 2036]
    done = paee("relabel", "--from", "2036-01-01", "--to", "2037-01-01", "--move-to", "auto")
    assert (done.code, done.err) == (0, "")
    assert days() == [{"day": date(2026, 1, 5), "duration_s": 3600}]
    assert history.minutes().num_rows == 60
    paee("relabel", "--undo")
    assert days() == wrong


def test_a_sync_after_a_repair_brings_back_what_was_damaged():
    with LinkedRig() as rig:
        rig("rig.log_quickly(20)")
        with History() as history:
            rig.sync(history)
            before = history.segments()
        flip_bits(default_path(), seq=7)
        assert repair(default_path()).segments == 19
        with History() as history:
            assert rig.sync(history).new == 1
            assert history.segments() == before
