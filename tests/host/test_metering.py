from datetime import datetime

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.estimation.auxiliary import Readings, choices
from paee.estimation.metering import EPOCH, AuxiliaryInputs, Calibration, measure
from paee.readers.resample import Block
from paee.readers.side import Label, Series
from paee_device.records.activities import AUTOMATIC, CYCLING, RUNNING, UNKNOWN, WALKING
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP
from tests.support.meter import WEARER, parameter_set, row, sine_mg

PARAMS = parameter_set([row(WALKING), row(RUNNING, 2.0), row(CYCLING, 0.0, hr=0.001)])
ALL_WALKING = AuxiliaryInputs([Label(0, 1e7, "walking")])


def block(start_s, mg, after_hole=False):
    return Block(start_s, mg, after_hole, np.zeros(len(mg), bool))


def run(blocks, sides=ALL_WALKING, **options):
    return measure(blocks, Calibration(PARAMS), WEARER, sides, **options)


def spans(result):
    return [(round(result.start_s(s), 2), s.duration_ms, s.activity) for s in result.segments]


def series(t_s, value):
    return Series(np.asarray(t_s, float), np.broadcast_to(np.asarray(value, float), len(t_s)))


def test_labels_cut_segments_at_their_own_times():
    sides = AuxiliaryInputs([Label(1010, 1030, "walking"), Label(1030, 1041, "running")])
    assert spans(run([block(1000.0, sine_mg(50))], sides)) == [
        (1000, 10_000, UNKNOWN),
        (1010, 20_000, WALKING),
        (1030, 11_000, RUNNING),
        (1041, 9_000, UNKNOWN),
    ]


def test_the_size_of_the_blocks_changes_nothing():
    mg = sine_mg(200)
    pieces = [block(first / 25, mg[first : first + 77]) for first in range(0, len(mg), 77)]
    whole, pieced = run([block(0.0, mg)]), run(pieces)
    assert [s.pack() for s in pieced.segments] == [s.pack() for s in whole.segments]


@pytest.mark.parametrize("hole_s", [600, 30 * 86_400])
def test_a_hole_earns_nothing_and_shifts_nothing(hole_s):
    result = run([block(0.0, sine_mg(13)), block(13.0 + hole_s, sine_mg(7), after_hole=True)])
    assert spans(result) == [(0, 13_000, WALKING), (13 + hole_s, 7_000, WALKING)]
    assert [s.flags & FLAG_GAP for s in result.segments] == [0, FLAG_GAP]


def test_a_dated_recording_is_cut_at_six_in_the_morning():
    result = run([block(0.0, sine_mg(40))], start=datetime(2026, 3, 1, 5, 59, 45))
    assert spans(result) == [(0, 15_000, WALKING), (15, 25_000, WALKING)]
    assert result.segments[1].start_s == (datetime(2026, 3, 1, 6) - EPOCH).total_seconds()


def test_the_reader_s_mark_of_clipping_reaches_its_own_segment_alone():
    marked = block(0.0, sine_mg(180))
    marked.clipped[70 * 25] = True
    assert [s.flags & FLAG_CLIPPED for s in run([marked]).segments] == [0, FLAG_CLIPPED, 0]


def test_heart_rate_is_priced_while_the_strap_reads():
    sides = AuxiliaryInputs([Label(0, 200, "cycling")], heart_rate=series(range(62), 125))
    first, second = run([block(0.0, sine_mg(122))], sides).segments
    assert (first.hr_bpm, first.hr_percent) == (125, 100)
    assert first.paee_cal == pytest.approx(0.001 * 60 * 70 * 1.024 * 1000, rel=0.001)
    assert second.paee_cal == 0


def test_a_reading_holds_until_it_is_overdue():
    readings = Readings(series([10, 11, 12, 40], [1, np.nan, 3, 4]))
    assert [readings.at(t_s) for t_s in (9, 10.5, 11.5, 16, 20, 40)] == [None, 1, None, 3, None, 4]


def test_a_label_within_another_gives_way_to_it_again():
    labels = [Label(0, 100, "walking"), Label(20, 30, "running")]
    assert choices(labels, PARAMS) == [(0, WALKING), (20, RUNNING), (30, WALKING), (100, AUTOMATIC)]


def test_sides_that_went_unused_are_named():
    sides = AuxiliaryInputs([Label(0, 5, "juggling")], speed=series([5000, 5001], 3))
    unknown, outside = run([block(0.0, sine_mg(10))], sides).warnings
    assert "'juggling'" in unknown
    assert "speeds (5000 to 5001 s) lie outside" in outside


def test_labels_that_may_be_in_milliseconds_are_questioned():
    labels = [Label(0, 5000, "walking"), Label(5000, 10_000, "running")]
    assert "start_ms" in run([block(0.0, sine_mg(10))], AuxiliaryInputs(labels)).warnings[0]
    assert not run([block(0.0, sine_mg(10))], ALL_WALKING).warnings


def test_a_missing_user_parameter_is_named():
    params = parameter_set([row(WALKING)], (0, 0, 0, 0, 0, 0.001), extras=["fat"])
    with pytest.raises(InputError, match="`extras` fat=VALUE"):
        measure([], Calibration(params), WEARER)
