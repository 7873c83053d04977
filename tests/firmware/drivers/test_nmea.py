from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paee.simulator.hardware.receiver import second_of_nmea, sentence
from paee_device.drivers.nmea import Nmea
from paee_device.meter.meter import NO_SPEED
from tests.support.micropython import run_micropython

RMC = "GNRMC,101530.00,%s,5230.0000,N,01324.0000,E,%s,90.0,150625,,,%s"
SOUND = b"$GNRMC,101530.00,A,5230.0000,N,01324.0000,E,2.70,90.0,150625,,,A*4F\r\n"
CASES = [
    (SOUND, 139),
    (SOUND.replace(b"4F", b"4f"), 139),
    (b"$GNVTG,90.0,T,,M,2.70,N,5.00,K,A*2A\r\n", 139),
    (b"\xff\x00$GP" + SOUND, 139),
    (sentence("GPRMC,101530,A,5230.0,N,01324.0,E,022.4,084.4,230394,003.1,W"), 1152),
    (sentence(RMC % ("A", "10", "D,V")), 514),
    (sentence(RMC % ("A", ".5", "A")), 26),
    (sentence(RMC % ("A", "0.004", "A")), 0),
    *((sentence(RMC % fields), NO_SPEED) for fields in (("V", "2.7", "A"), ("A", "2.7", "E"))),
    *((sentence(RMC % ("A", bad, "A")), NO_SPEED) for bad in ("", "-3", "1e3", "1.2.3", "9" * 12)),
    (sentence("GNVTG,,,,,,,,,N"), NO_SPEED),
    (sentence("GPRMC,"), NO_SPEED),
    (SOUND.replace(b"2.70", b"9.70"), None),
    (SOUND.replace(b"*4F", b""), None),
    (SOUND[:-1], None),
    (sentence("PGRMC,A,A,1,2,3,4,5,6,7,8"), None),
    (b"$GNGGA,101530.00,5230.0000,N,01324.0000,E,1,08,1.1,35.0,M,44.0,M,,*4A\r\n", None),
]


@pytest.mark.parametrize(("data", "speed_cm_s"), CASES)
def test_sentences(data, speed_cm_s):
    assert Nmea().feed(data) == speed_cm_s


def test_micropython_reads_them_alike():
    script = "from paee_device.drivers.nmea import Nmea\nprint([Nmea().feed(d) for d in %r])"
    printed = run_micropython(script % [data for data, _ in CASES])
    assert printed.strip() == str([speed_cm_s for _, speed_cm_s in CASES])


@given(st.floats(0, 300), st.integers(1, 300), st.binary(max_size=400))
def test_any_speed_arrives_in_any_pieces_after_any_noise(speed_mps, size, noise):
    data, nmea = noise + second_of_nmea(datetime(2026, 1, 1), speed_mps), Nmea()
    said = [nmea.feed(data[first : first + size]) for first in range(0, len(data), size)]
    assert [s for s in said if s is not None][-1] == pytest.approx(100 * speed_mps, abs=1.1)


@settings(max_examples=400)
@given(
    st.sampled_from(["GPRMC", "BDVTG"]),
    st.lists(st.sampled_from("AVNE") | st.text("0123456789.-+ _e*$²", max_size=9), max_size=15),
    st.binary(max_size=200),
)
def test_no_sentence_with_a_sound_checksum_raises_or_gives_an_absurd_speed(kind, fields, noise):
    speed_cm_s = Nmea().feed(noise + sentence(",".join([kind, *fields])))
    assert speed_cm_s is None or NO_SPEED <= speed_cm_s < 52_000


@given(st.integers(0, len(SOUND) - 3), st.integers(1, 255))
def test_one_damaged_byte_never_changes_the_speed(at, flipped):
    damaged = bytearray(SOUND)
    damaged[at] ^= flipped
    assert Nmea().feed(bytes(damaged)) in (None, 139)


def test_neither_a_position_nor_endless_noise_is_kept():
    nmea = Nmea()
    nmea.feed(SOUND)
    assert vars(nmea) == vars(Nmea())
    for _ in range(50):
        nmea.feed(b"x" * 256)
    assert len(repr(vars(nmea))) < 200
