"""The rule that finds workouts."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from paee_device.records.activities import CYCLING, HOUSEHOLD, RUNNING, STAIRS_UP, STILL, WALKING
from paee_device.records.segment import FLAG_CHOICE_DOUBTED, SOURCE_CHOSEN, V1_SIZE, Segment
from paee_device.records.workouts import PAUSED, decode_list, encode_list, find_workouts

GAP = None


def log(*stretches):
    """Each stretch is an activity, its seconds, and any other fields. Segments last up to 60 s."""
    segments, now_s = [], 1_000_000
    for activity, duration_s, *fields in stretches:
        for at_s in range(0, duration_s if activity is not GAP else 0, 60):
            segment = Segment()
            seconds = min(60, duration_s - at_s)
            segment.seq, segment.start_s = len(segments) + 1, now_s + at_s
            segment.activity, segment.duration_ms = activity, 1000 * seconds
            segment.ac_mgs, segment.paee_cal = 400 * seconds, 50 * seconds
            vars(segment).update(*fields)
            segments.append(segment)
        now_s += duration_s
    return segments


def found(*stretches):
    return [(each.activity, each.duration_ms // 1000) for each in find_workouts(log(*stretches))]


@pytest.mark.parametrize("activity", [WALKING, RUNNING, CYCLING])
def test_ten_minutes_make_a_workout_and_a_second_less_does_not(activity):
    assert found((STILL, 60), (activity, 600), (STILL, 600)) == [(activity, 600)]
    assert found((activity, 599)) == []


@pytest.mark.parametrize("pause", [STILL, GAP])
def test_a_break_of_two_minutes_is_left_out_and_a_longer_one_ends_the_workout(pause):
    assert found((RUNNING, 600), (pause, 120), (RUNNING, 660)) == [(RUNNING, 1260)]
    assert found((RUNNING, 600), (pause, 121), (RUNNING, 660)) == [(RUNNING, 600), (RUNNING, 660)]


def test_short_walks_about_the_house_add_up_to_nothing():
    assert found(*[(WALKING, 40), (HOUSEHOLD, 30)] * 100) == []


def test_walking_running_and_stairs_are_one_workout_named_for_the_longest():
    assert found(*[(WALKING, 60), (RUNNING, 120), (STAIRS_UP, 20)] * 3) == [(RUNNING, 600)]


def test_a_ride_straight_after_a_walk_loses_none_of_its_start():
    assert found((WALKING, 600), (CYCLING, 600)) == [(WALKING, 600), (CYCLING, 600)]


@pytest.mark.parametrize("fields", [{"ac_mgs": 600}, {"flags": FLAG_CHOICE_DOUBTED}])
def test_walking_that_was_left_chosen_is_no_workout(fields):
    assert found((WALKING, 3600, fields)) == []


def test_segments_of_version_1_give_the_same_workouts():
    old = [Segment().unpack_from(each.pack()[:V1_SIZE]) for each in log((CYCLING, 900))]
    (workout,) = find_workouts(old)
    assert workout.is_automatic and (workout.duration_ms, workout.paee_cal) == (900_000, 45_000)


def started():
    running = {"workout": 5, "source": SOURCE_CHOSEN, "speed_cm_s": 300, "speed_percent": 50}
    return log(
        (RUNNING, 60, running | {"hr_bpm": 120, "hr_percent": 100}),
        (WALKING, 900, {"workout": 5 | PAUSED}),
        (GAP, 1200),
        (RUNNING, 60, running | {"hr_bpm": 150, "hr_percent": 50}),
        (STILL, 180, {"workout": 5}),  # the meter saw that this was no running
        (CYCLING, 30, {"workout": 6}),
    )


def test_a_started_workout_has_any_length_and_leaves_out_its_pauses():
    first, second = find_workouts(started())
    assert (first.activity, first.duration_ms, first.paee_cal) == (RUNNING, 300_000, 15_000)
    assert (first.hr_bpm, first.distance_cm, first.is_automatic) == (130, 18_000, False)
    assert (second.activity, second.duration_ms) == (CYCLING, 30_000)


def test_the_frozen_list_reads_as_it_did():
    data = (Path(__file__).parents[2] / "frozen" / "workouts-v1.bin").read_bytes()
    resume_seq, (first, second) = decode_list(data)
    assert (resume_seq, first.start_s, first.hr_bpm, second.number) == (22, 1_000_000, 130, 6)
    assert encode_list(22, list(find_workouts(started()))) == data


@given(
    st.lists(
        st.tuples(
            st.sampled_from([WALKING, RUNNING, CYCLING, STILL, GAP]),
            st.sampled_from([10, 100, 400, 700]),
            st.sampled_from([{}, {}, {}, {"workout": 1}, {"workout": 1 | PAUSED}, {"workout": 2}]),
        ),
        max_size=20,
    )
)
def test_a_workout_is_the_sum_of_what_it_includes_and_no_segment_counts_twice(stretches):
    segments, counted = log(*stretches), []
    for workout in find_workouts(segments):
        included = [segment for segment in segments if workout.includes(segment)]
        assert sum(segment.duration_ms for segment in included) == workout.duration_ms
        assert sum(segment.paee_cal for segment in included) == workout.paee_cal
        counted += included
    assert len(set(counted)) == len(counted)
    assert {each for each in segments if each.workout in (1, 2)} <= set(counted)
