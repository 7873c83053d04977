"""Runs a script on the rig, keeps the flash as it was at its writes, and boots from each copy."""

from unit_rig import MONDAY_S, assert_days_match_log, time

from paee_device.records.activities import WALKING
from paee_device.records.faults import FAULT_CLOCK_UNSET, FAULT_NO_PROFILE
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_TIME_GUESSED
from paee_device.storage import files

BONDS = "/data/bonds.bin"
_OFF_MS = 90_000


class Cut:
    def __init__(self, rig, blocks, step):
        self.blocks = blocks
        self.step = step
        self.true_ms = time.true_ms
        self.chip_ahead_ms = rig.chip.ahead_ms
        self.next_seq = rig.unit.log.next_seq


class State:
    """What the unit holds between two steps of the script."""

    def __init__(self, rig):
        unit = rig.unit
        self.log_id = unit.log.id
        self.first_seq = unit.log.first_seq
        self.profile = unit.profile and unit.profile.encode()
        self.settings = unit.settings.encode()
        self.bonds = files.read(BONDS)
        self.choice = unit.choice.activity


def cut_everywhere(rig, steps, eighths_at):
    """`eighths_at(n)` says how far the n-th write has got at each cut that is made in it."""
    cuts, states, logged = [], [State(rig)], {}
    writes = 0

    def on_write(torn):
        nonlocal writes
        cuts.extend(Cut(rig, torn(eighths), len(states) - 1) for eighths in eighths_at(writes))
        writes += 1

    def note_log():
        for segment in rig.segments():
            logged[segment.seq] = segment

    note_log()
    for step in steps:
        rig.flash.on_write = on_write
        step()
        rig.flash.on_write = None
        states.append(State(rig))
        note_log()
    for cut in cuts:
        _check(rig, cut, states[cut.step], states[cut.step + 1], logged)
    return {"writes": writes, "cuts": len(cuts), "segments": len(logged)}


def _check(rig, cut, before, after, logged):
    time.true_ms = cut.true_ms + _OFF_MS
    rig.chip.ahead_ms = cut.chip_ahead_ms
    unit = rig.boot(cut.blocks)
    assert not unit.status.faults & ~(FAULT_CLOCK_UNSET | FAULT_NO_PROFILE), unit.status.faults
    assert not unit.clock.is_set or abs(_error_s(unit.clock.utc_s(), time.true_ms)) <= 2

    state = State(rig)
    for name in ("profile", "settings", "bonds", "choice"):
        assert getattr(state, name) in (getattr(before, name), getattr(after, name)), name

    found = rig.segments()
    assert unit.log.next_seq >= cut.next_seq, (
        "a number would be used again",
        cut.step,
        cut.next_seq,
        unit.log.next_seq,
    )
    if state.log_id == before.log_id:
        assert unit.log.next_seq <= cut.next_seq + 1
        assert unit.log.first_seq <= after.first_seq or before.log_id != after.log_id
    else:
        assert before.log_id != after.log_id, "the log was lost"
        assert state.profile is None and state.bonds is None and not found
    assert [segment.seq for segment in found] == list(range(unit.log.first_seq, unit.log.next_seq))
    for segment in found:
        assert _measured(segment) == _measured(logged[segment.seq])
    assert_days_match_log(unit, found)

    # Life goes on, and whatever was logged without a date gets its true one.
    rig.wear(WALKING, 8)
    unit.flush()
    rig.set_time(unit.clock.utc_offset_min)
    later = rig.segments()
    assert len(later) > len(found) or unit.log.first_seq > state.first_seq
    assert abs(_error_s(later[-1].start_s, time.true_ms - 8000)) <= 3
    for segment in later[:-1]:
        assert not segment.flags & FLAG_CLOCK_UNSET
        truth = logged[segment.seq]
        if not (segment.flags | truth.flags) & FLAG_TIME_GUESSED:
            assert abs(segment.start_s - truth.start_s) <= 3
    assert_days_match_log(unit, later)


def _error_s(utc_s, true_ms):
    return utc_s - MONDAY_S - true_ms // 1000


def _measured(segment):
    return segment.activity, segment.duration_ms, segment.ac_mgs, segment.paee_cal
