"""Any bytes give a record or a RecordError, under CPython and under MicroPython alike."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paee.parameters.recognisers import shipped_recogniser
from paee_device.records.clock_state import ClockState
from paee_device.records.day import DayTotals, split_records
from paee_device.records.envelope import RecordError, seal
from paee_device.records.identity import Identity
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.recogniser import Recogniser
from paee_device.records.segment import SIZE, V1_SIZE, Segment
from paee_device.records.settings import Settings
from tests.support.unit import PARAMS, RigProcess

DAY = DayTotals(369)
DAY.rows = {3: [600_000, 900], 6: [60_000, 3000]}
DATING = ClockState()
DATING.unset_seq = 1
DATING.add_correction(5, 1000)
SOUND = {
    Profile: Profile(0, 35, 7000, 1680, 60, {"fat": 25_000}).encode(),
    Settings: Settings().encode(),
    ClockState: DATING.encode(),
    DayTotals: DAY.encode(),
    Identity: Identity("U1", "twatch-s3").encode(),
    ParameterSet: PARAMS.encode(),
    Recogniser: shipped_recogniser("waist"),
}
PATHS = {
    Profile: "/data/profile.bin",
    Settings: "/data/settings.bin",
    ClockState: "/data/clock.bin",
    DayTotals: "/data/days/17",
    Identity: "/cal/identity.bin",
    ParameterSet: "/cal/params.bin",
    Recogniser: "/cal/recogniser.bin",
}
each_codec = pytest.mark.parametrize("codec", SOUND, ids=lambda codec: codec.__name__)


@st.composite
def resealed(draw, sound):
    """A garbled body under a good checksum, which chance alone would never reach."""
    body = bytearray(sound[5:-4])
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, min(len(body), 200)) | st.integers(0, len(body)))
        new = draw(st.binary(max_size=4) | st.sampled_from([b"\xff" * 4, b"\xff\xff\xff\x7f"]))
        body[at : at + draw(st.sampled_from([len(new)] * 6 + [0, 9]))] = new
    return seal(sound[:4], 1, bytes(body))


@each_codec
@settings(max_examples=150)
@given(data=st.data())
def test_any_bytes_give_a_record_or_a_refusal(codec, data):
    garbled = data.draw(resealed(SOUND[codec]) | st.binary(max_size=60))
    with contextlib.suppress(RecordError):
        assert isinstance(codec.decode(garbled), codec)


@each_codec
def test_a_flipped_bit_or_a_cut_is_refused(codec):
    sound = SOUND[codec]
    number = int.from_bytes(sound)
    bits = range(0, 8 * len(sound), 1 + len(sound) // 300)
    flipped = [(number ^ 1 << bit).to_bytes(len(sound)) for bit in bits]
    for damaged in flipped + [sound[:size] for size in range(len(sound))]:
        with pytest.raises(RecordError):
            codec.decode(damaged)


@given(st.binary(max_size=2 * SIZE))
def test_a_segment_is_any_bytes_of_either_version_and_no_fewer(data):
    if len(data) >= SIZE:
        assert Segment().unpack_from(data).pack() == data[:SIZE]
    elif len(data) >= V1_SIZE:
        assert Segment().unpack_from(data).pack() == data[:V1_SIZE].ljust(SIZE, b"\0")
    else:
        with pytest.raises(RecordError):
            Segment().unpack_from(data)


@given(st.lists(st.binary(max_size=30) | st.sampled_from([b"PDAY", b"PDAY\x01"]), max_size=6))
def test_a_day_is_found_among_any_rubbish(pieces):
    rubbish = b"".join(pieces)
    assert DAY.encode() in split_records(rubbish + DAY.encode() + rubbish)


@each_codec
def test_a_unit_boots_and_logs_with_any_body_in_a_file(codec):
    rig = RigProcess(
        "rig = Rig(PARAMS)\nrig.set_up()\nrig.log_quickly(6)\nsound = rig.flash.blocks"
    )

    @settings(max_examples=25)
    @given(resealed(SOUND[codec]))
    def check(garbled):
        rig(f"bool(rig.boot(list(sound))), files.replace({PATHS[codec]!r}, {garbled!r})")
        rig("bool(rig.boot()), rig.wear(None, 12), rig.set_time(), rig.unit.flush()")
        assert rig("sum(each.duration_ms for each in rig.segments())") == 6 * 60_000 + 12_000

    try:
        check()
    finally:
        rig.close()
