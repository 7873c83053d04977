"""Version 1 of each record, as released. The samples must never be written again."""

from pathlib import Path

import pytest

from paee_device.records.clock_state import CHIP_TRUE, ClockState
from paee_device.records.day import DayTotals
from paee_device.records.envelope import NewerVersionError, seal
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_TIME_GUESSED, Segment
from paee_device.records.settings import Settings

FROZEN = Path(__file__).parents[2] / "frozen"
SAMPLES = {
    "profile-v1.bin": (
        Profile,
        {"sex": 1, "age_years": 41, "weight_dag": 8250, "height_mm": 1840, "rest_hr_bpm": 58}
        | {"extras_x1000": {"body_fat": 21_500}},
    ),
    "settings-v1.bin": (
        Settings,
        {"imperial": 1, "kilojoules": 0, "total_energy": 1, "goal_kcal": 650, "right_wrist": 1}
        | {"brightness_percent": 80, "day_start_min": 240, "sync_every_min": 30, "strap": 1},
    ),
    "clock-v1.bin": (ClockState, {"utc_offset_min": -300, "chip": CHIP_TRUE, "unset_seq": 0}),
    "day-v1.bin": (
        DayTotals,
        {"day": 369, "first_seq": 12, "last_seq": 340, "steps": 9120}
        | {"rows": {3: [36_000_000, 45_000], 6: [4_800_000, 250_500]}},
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_frozen_sample_reads_as_it_did(name):
    codec, fields = SAMPLES[name]
    data = (FROZEN / name).read_bytes()
    record = codec.decode(data)
    assert {field: getattr(record, field) for field in fields} == fields
    assert record.encode() == data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_newer_version_is_refused_as_such(name):
    data = (FROZEN / name).read_bytes()
    with pytest.raises(NewerVersionError, match="version 3 is newer"):
        SAMPLES[name][0].decode(seal(data[:4], 3, data[5:-4]))


def test_the_frozen_clock_still_dates_its_segments():
    clock = ClockState.decode((FROZEN / "clock-v1.bin").read_bytes())
    found = []
    for seq in 9, 10, 15, 20:
        segment = Segment()
        segment.seq, segment.start_s, segment.flags = seq, 1000, FLAG_CLOCK_UNSET
        clock.date(segment)
        found.append((segment.start_s, segment.flags))
    undated = (1000, FLAG_CLOCK_UNSET)
    assert found == [undated, (31_001_000, FLAG_TIME_GUESSED), (31_001_000, 0), undated]


SEGMENT_V1 = {
    "seq": 70_001,
    "start_s": 31_906_800,
    "start_ms": 250,
    "utc_offset_min": -210,
    "duration_ms": 61_440,
    "activity": 10,
    "source": 3,
    "flags": 5,
    "hr_bpm": 132,
    "hr_percent": 75,
    "steps": 110,
    "ac_mgs": 30_000,
    "paee_cal": 3000,
    "params_id": 0x12E45678,
    "day_start_min": 360,
}
ADDED_IN_V2 = {"workout": 7, "speed_cm_s": 612, "speed_percent": 90}
ADDED_IN_V2 |= {"sex": 1, "age_years": 41, "weight_dag": 8250, "height_mm": 1840, "rest_hr_bpm": 58}
ADDED_IN_V2 |= {"learned_rest_hr_bpm": 61, "learned_hr_gain_percent": 115}


def test_the_frozen_segments_read_as_they_did():
    first, second = ((FROZEN / f"segment-v{version}.bin").read_bytes() for version in (1, 2))
    segment = Segment().unpack_from(second)
    assert vars(segment) == SEGMENT_V1 | ADDED_IN_V2
    assert segment.pack() == second
    assert vars(segment.wearer({"body_fat": 21_500})) == SAMPLES["profile-v1.bin"][1]

    assert vars(segment.unpack_from(first)) == SEGMENT_V1 | dict.fromkeys(ADDED_IN_V2, 0)
    assert segment.pack()[: len(first)] == second[: len(first)] == first
    assert segment.wearer() is None
