"""The recordings in the public data that once gave energy that nobody spent."""

import pytest

import paee

WEARER = paee.Wearer(sex="female", age=35, weight_kg=65, height_cm=168)


@pytest.fixture
def estimate(data):
    def run(name, placement="wrist", wearer=WEARER, **arguments):
        path = data / "field" / f"{name}.csv.gz"
        for key in {"speed", "heart_rate"} & arguments.keys():
            arguments[key] = path.with_name(arguments[key])
        return paee.estimate(path, wearer, placement, **arguments)

    return run


def share(result, *names):
    return sum(s.duration_s for s in result.segments if s.activity in names) / result.duration_s


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("placement", ["wrist", "waist"])
@pytest.mark.parametrize("name", ["vibration/shelf", "washing-machine/drum"])
def test_a_machine_counts_nothing(estimate, name, placement):
    result = estimate(name, placement)
    assert (result.paee_kcal, result.steps, share(result, "not_worn")) == (0, 0, 1)
    assert "a machine's" in said(result)


def test_a_minute_at_the_sensors_limits_counts_nothing(estimate):
    result = estimate("rail-values/burst")
    assert result.paee_kcal <= estimate("forgotten-choice/desk").paee_kcal + 0.1
    assert "between its limits" in said(result)


@pytest.mark.parametrize(("name", "speed"), [("desk", {}), ("drive", {"speed": "speed.csv"})])
def test_a_forgotten_choice_ends_after_some_minutes(estimate, name, speed):
    result = estimate(f"forgotten-choice/{name}", activity="cycling", **speed)
    assert result.activities["cycling"].duration_s < 200
    assert result.segments[-1].activity != "cycling"
    assert "plainly not the chosen activity" in said(result)


def test_a_forgotten_choice_on_a_drive_without_speed_draws_a_warning(estimate):
    assert "the chosen activity" in said(estimate("forgotten-choice/drive", activity="cycling"))


@pytest.mark.parametrize("name", ["outdoor-cycling/ride", "pulse-frozen/bike"])
def test_a_chosen_ride_keeps_its_energy(estimate, name):
    assert share(estimate(name, activity="cycling"), "cycling") == 1


def test_drifting_positions_leave_a_walk_a_walk(estimate):
    start = {"start": "2025-03-04T09:30:00", "utc_offset": "+00:00"}
    drifting, plain = (
        estimate("gps-drift/walk", speed="drift.gpx", **start),
        estimate("gps-drift/walk"),
    )
    assert (share(drifting, "walking"), drifting.steps) == (1, plain.steps)
    assert drifting.paee_kcal == pytest.approx(plain.paee_kcal, rel=0.25)


def test_a_frozen_or_absent_heart_rate_is_as_none(estimate):
    frozen = estimate("pulse-frozen/bike", heart_rate="hr.csv")
    assert frozen.paee_kcal == estimate("pulse-frozen/bike").paee_kcal
    absent = [estimate("pulse-255/bike", heart_rate=name) for name in ("hr.csv", "hr_zero.csv")]
    assert absent[0].paee_kcal == absent[1].paee_kcal
    assert "frozen" in said(frozen)


def test_a_child_is_told_that_the_set_is_for_adults(estimate):
    child = paee.Wearer(sex="male", age=6, weight_kg=20, height_cm=115)
    assert "fitted on adults" in said(estimate("child/walk", wearer=child))
    assert estimate("child/walk").warnings == []


def test_a_slow_walk_costs_about_what_the_usual_one_does(estimate):
    slow, usual = (estimate(f"slow-gait/{name}", "waist") for name in ("slow", "usual"))
    assert share(slow, "walking") > 0.9
    assert slow.steps == pytest.approx(usual.steps, rel=0.05)
    assert slow.paee_kcal == pytest.approx(usual.paee_kcal, rel=0.3)


def test_a_ride_is_cycling_and_brushing_teeth_is_not(estimate):
    assert share(estimate("outdoor-cycling/ride"), "cycling") > 0.7
    assert share(estimate("teeth/teeth"), "cycling") == 0


def test_calm_sleep_is_worn_and_costs_nothing(estimate):
    night = estimate("quiet-sleep/night")
    assert share(night, "not_worn") == 0
    assert night.activities["still"].paee_kcal < 0.5


def test_sitting_is_still_after_the_clip_was_turned_over(estimate):
    assert estimate("reclipped/reclip", "waist").segments[-1].activity == "still"
