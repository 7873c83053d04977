"""Whatever a wearer does, in any order, the display, the log and the host agree.

The display here is `Unit.day_totals`, which every screen takes its figures from.
"""

import tempfile
from collections import defaultdict
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from paee.history import History, UnitInfo
from paee.history.entries import day_of
from paee.history.sums import by_day
from paee_device.records import activities
from paee_device.records.day import DayTotals
from paee_device.records.faults import FAULT_CLOCK_UNSET
from paee_device.records.segment import SIZE, UNDATED, Segment
from tests.support.unit import RigProcess

ACTIVITIES = st.sampled_from([activities.WALKING, activities.SITTING, activities.CYCLING])
OFFSETS_MIN = st.sampled_from([0, 60, 120, -480, 345, 840])
ERRORS_S = st.sampled_from([0, 0, -600, 7, -86_400, 200_000])


class Wearer(RuleBasedStateMachine):
    """`logged` is every segment that was ever seen in the log, as it was seen last."""

    def __init__(self):
        super().__init__()
        self.rig = RigProcess("rig = Rig(PARAMS, blocks=72)\nrig.unit.set_profile(WEARER)")
        self.folder = tempfile.TemporaryDirectory()
        self.history = History(Path(self.folder.name, "history.sqlite"))
        self.logged = {}

    def teardown(self):
        self.rig.close()
        self.history.close()
        self.folder.cleanup()

    @rule(activity=ACTIVITIES, duration_s=st.sampled_from([20, 200, 1500]))
    def wear(self, activity, duration_s):
        self.rig(f"rig.wear({activity}, {duration_s})")

    @rule(hours=st.integers(1, 30))
    def leave_it_off(self, hours):
        self.rig(f"rig.wait({hours * 3600})")

    @rule(write=st.integers(0, 40), eighths=st.integers(0, 8))
    def cut_the_power_while_walking(self, write, eighths):
        self.rig(f"rig.cut_power_in(lambda: rig.wear(WALKING, 200), {write}, {eighths})")

    @rule(write=st.integers(0, 20), offset_min=OFFSETS_MIN)
    def cut_the_power_while_setting_the_clock(self, write, offset_min):
        self.rig(f"rig.cut_power_in(lambda: rig.set_time({offset_min}), {write}, 4)")

    @rule()
    def run_the_battery_flat(self):
        self.rig("(rig.unit.shut_down(), setattr(rig.chip, 'ahead_ms', None), rig.boot())[0]")

    @rule(offset_min=OFFSETS_MIN, error_s=ERRORS_S)
    def set_the_clock(self, offset_min, error_s):
        self.rig(f"rig.set_time({offset_min}, {error_s})")

    @rule(start_min=st.sampled_from([0, 360, 1425]))
    def move_the_start_of_the_day(self, start_min):
        self.rig(f"rig.unit.set_settings(rig.unit.settings.changed(day_start_min={start_min}))")
        self.rig("rig.settle()")

    @rule()
    def fill_the_flash(self):
        """Hours of segments, and then another file takes what room is left for a while."""
        for _ in range(2):
            self.rig("rig.log_quickly(240)")
            self.note_the_log()
        self.rig("(rig.fill_flash(), rig.log_quickly(3), os.remove('/ballast'), rig.settle())")

    @rule(sets_time=st.booleans(), offset_min=OFFSETS_MIN, keeps=st.sampled_from([None, 0, 2]))
    def sync(self, sets_time, offset_min, keeps):
        """With `keeps`, the link drops after that many segments."""
        if sets_time:
            self.rig(f"rig.set_time({offset_min})")
        self.rig("(rig.unit.flush(), rig.settle())")
        self.note_the_log()
        log_id, next_seq = self.rig("rig.unit.log.id, rig.unit.log.next_seq")
        log = self.history.log(UnitInfo("U1", log_id, next_seq))
        segments = self.read(log.resume_seq)
        if keeps is not None and keeps < len(segments):
            log.add(segments[:keeps], segments[keeps].seq)
            return
        log.add(segments, next_seq)
        shown = self.shown()
        log.add_days(shown.values())
        self.check_the_host(shown)

    def check_the_host(self, shown):
        entries = self.history.entries()
        held = {entry.segment.seq: entry.segment.pack() for entry in entries}
        assert len(held) == len(entries)
        for segment in self.read(1):
            assert held.get(segment.seq) == segment.pack() == self.logged[segment.seq].pack()
        days = by_day(entries, self.history.kept_days())
        on_host = {day_of(day): (t.duration_ms, t.paee_cal) for (_, day), t in days.items() if day}
        assert on_host == {
            day: (totals.duration_ms(), totals.paee_cal())
            for day, totals in shown.items()
            if day < UNDATED and totals.rows
        }

    @invariant()
    def the_display_shows_the_log(self):
        self.note_the_log()
        assert self.rig("rig.unit.status.faults") & ~FAULT_CLOCK_UNSET == 0
        running = self.rig("(lambda s: s and s.pack().hex())(rig.unit.recorder.running())")
        expected = defaultdict(lambda: DayTotals(0))
        for segment in [*self.logged.values(), *unpacked(running or "")]:
            expected[segment.day()].add(segment)
        for day, totals in self.shown().items():
            assert totals.rows == expected[day].rows, day

    def note_the_log(self):
        """Nothing leaves the log but by age, and nothing in it changes but by being dated."""
        first_seq, next_seq = self.rig("rig.unit.log.first_seq, rig.unit.log.next_seq")
        if self.rig("rig.unit.clock.is_set"):
            # What full flash dropped undated is in no true day, and no stand-in day is shown now.
            self.logged = {
                seq: segment
                for seq, segment in self.logged.items()
                if seq >= first_seq or segment.day() < UNDATED
            }
        undated = (seq for seq, segment in self.logged.items() if segment.day() >= UNDATED)
        from_seq = max(first_seq, next(undated, max(self.logged, default=0) - 2))
        found = self.read(from_seq)
        assert [segment.seq for segment in found] == list(range(from_seq, next_seq))
        assert next_seq > max(self.logged, default=0)
        for segment in found:
            old = self.logged.get(segment.seq, segment)
            assert (old.duration_ms, old.paee_cal) == (segment.duration_ms, segment.paee_cal)
            assert old.day() >= UNDATED or old.pack() == segment.pack()
            self.logged[segment.seq] = segment

    def shown(self):
        today = self.rig("rig.unit.day_totals().day")
        days = sorted({today} | {segment.day() for segment in self.logged.values()})
        records = self.rig(f"[rig.unit.day_totals({today} - d).encode().hex() for d in {days}]")
        return dict(zip(days, (DayTotals.decode(bytes.fromhex(r)) for r in records), strict=True))

    def read(self, seq):
        return unpacked(self.rig(f"rig.packed({seq}).hex()"))


def unpacked(text):
    packed = bytes.fromhex(text)
    return [Segment().unpack_from(packed, at) for at in range(0, len(packed), SIZE)]


def test_flash_that_fills_before_the_clock_is_first_set():
    wearer = Wearer()
    try:
        steps = [wearer.fill_the_flash] * 4 + [lambda: wearer.set_the_clock(0, 0)]
        for step in [*steps, wearer.run_the_battery_flat, wearer.fill_the_flash]:
            step()
            wearer.the_display_shows_the_log()
        wearer.sync(sets_time=True, offset_min=60, keeps=None)
    finally:
        wearer.teardown()


@pytest.mark.parametrize("runs", [2, pytest.param(300, marks=pytest.mark.soak)])
def test_display_log_and_host_agree(runs):
    run_state_machine_as_test(Wearer, settings=settings(max_examples=runs, stateful_step_count=25))
