"""Whatever happens to a unit and its history, no time is lost and none is counted twice."""

import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from paee.history import History
from paee.history.sums import by_day
from paee.link.errors import LinkLost
from paee_device.records.activities import CYCLING, SITTING, WALKING
from paee_device.records.params import WAIST, WRIST
from paee_device.records.segment import SIZE, Segment
from tests.support.history import two_sets
from tests.support.rig_link import LinkedRig

SETS = list(two_sets(("skiing", WAIST), ("fencing", WRIST), ("sailing", WAIST)))
SHARES = st.floats(0, 1)


class Years(RuleBasedStateMachine):
    """`logged` is what the unit ever logged, by log and number, with its name and weight then."""

    def __init__(self):
        super().__init__()
        self.rig, self.params, self.weight_dag = LinkedRig(SETS[0], blocks=72), SETS[0], 7000
        self.folder = tempfile.TemporaryDirectory()
        self.history = History(Path(self.folder.name, "history.sqlite"))
        self.logged, self.next_seq = {}, 1

    def teardown(self):
        try:
            self.sync()
            self.check_a_merged_copy()
            for correction in self.history.corrections():
                if not correction.is_undone:
                    self.history.undo(correction.id)
            assert self.shown(self.history.entries()) == self.shown(self.uncorrected())
            assert self.totals()[1] == sum(each[0].paee_cal for each in self.logged.values())
        finally:
            self.rig.close()
            self.history.close()
            self.folder.cleanup()

    @initialize()
    def start(self):
        self.wear(WALKING, 200)
        self.sync()

    @rule(activity=st.sampled_from([WALKING, SITTING, CYCLING, 32]), duration_s=st.integers(8, 700))
    def wear(self, activity, duration_s):
        self.act(f"rig.wear({activity}, {duration_s})")

    @rule(hours=st.integers(1, 30))
    def leave_it_off(self, hours):
        self.act(f"rig.wait({hours * 3600})")

    @rule(weight_dag=st.sampled_from([5000, 7000, 12000]))
    def change_the_wearer(self, weight_dag):
        self.act(f"rig.unit.set_profile(Profile(0, 35, {weight_dag}, 1680))")
        self.weight_dag = weight_dag

    @rule(params=st.sampled_from(SETS))
    def change_the_set(self, params):
        self.rig.flash_params(params)
        self.params = params

    @rule(error_s=st.sampled_from([0, -600, 7, -86_400, 10**8]), offset=st.sampled_from([0, -480]))
    def step_the_clock(self, error_s, offset):
        self.act(f"rig.set_time({offset}, {error_s})")

    @rule()
    def reset(self):
        self.sync()  # a reset erases what was not synced, as it says
        self.rig("(rig.unit.reset(), rig.settle())")
        self.change_the_wearer(7000)

    @rule()
    def overflow(self):
        for _ in range(3):
            self.act("rig.log_quickly(240)")
        self.act("(rig.fill_flash(), rig.log_quickly(3), os.remove('/ballast'))")

    @rule(frames=st.integers(0, 60))
    def lose_the_link_in_a_sync(self, frames):
        with suppress(LinkLost):
            self.rig.sync(self.history, frames=frames)

    @rule()
    def sync(self):
        self.rig.sync(self.history)
        assert self.totals()[0] == sum(each[0].duration_ms for each in self.logged.values())
        for entry in self.uncorrected():
            segment, name, weight_dag = self.logged[entry.log_id, entry.segment.seq]
            assert (entry.segment.pack(), entry.activity) == (segment.pack(), name)
            assert not segment.params_id or entry.profile.weight_dag == weight_dag

    @rule(
        at=SHARES,
        after_ms=st.integers(-30_000, 0),
        length_ms=st.integers(31_000, 10**7),
        change=st.sampled_from(["cycling", "not_worn", "running", -90, 86_400, 10**7]),
    )
    def correct(self, at, after_ms, length_ms, change):
        entries, before_ms = self.history.entries(), self.totals()[0]
        entry = entries[int(at * (len(entries) - 1))]
        start = entry.local_time(entry.start_ms + after_ms)
        end = start + timedelta(milliseconds=length_ms)
        if isinstance(change, int):
            self.history.move(start, end, start + timedelta(seconds=change))
        else:
            self.history.relabel(start, end, change)
            from_ms = entry.start_ms + after_ms
            inside = (
                e for e in self.history.entries() if from_ms <= e.start_ms < from_ms + length_ms
            )
            assert {each.activity for each in inside} == {change}
        assert self.totals()[0] == before_ms

    @precondition(lambda self: any(not each.is_undone for each in self.history.corrections()))
    @rule()
    def undo(self):
        self.history.undo()

    def check_a_merged_copy(self):
        with History(Path(self.folder.name, "copy.sqlite")) as copy:
            copy.merge(self.history.contents())
            assert not any(vars(copy.merge(self.history.contents())).values())
            assert self.shown(copy.entries()) == self.shown(self.history.entries())
            assert copy.kept_days() == self.history.kept_days()

    def act(self, action):
        self.rig(f"({action}, rig.unit.flush(), rig.settle())")
        packed = bytes.fromhex(self.rig(f"rig.packed({self.next_seq}).hex()"))
        log_id, self.next_seq = self.rig("rig.unit.log.id, rig.unit.log.next_seq")
        for at in range(0, len(packed), SIZE):
            segment = Segment().unpack_from(packed, at)
            name = self.params.activity_name(segment.activity)
            self.logged[log_id, segment.seq] = (segment, name, self.weight_dag)

    def uncorrected(self):
        return [entry for log in self.history.contents().logs for entry in log.entries]

    def totals(self):
        days = by_day(self.history.iter_entries(), self.history.kept_days()).values()
        return sum(day.duration_ms for day in days), sum(day.paee_cal for day in days)

    @staticmethod
    def shown(entries):
        return [(each.segment.pack(), each.activity, each.is_corrected) for each in entries]


@pytest.mark.parametrize("runs", [2, pytest.param(40, marks=pytest.mark.soak)])
def test_no_time_is_lost_or_counted_twice(runs):
    # Shrinking would take many minutes, and the steps are few enough to read.
    chosen = settings(max_examples=runs, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Years, settings=chosen)
