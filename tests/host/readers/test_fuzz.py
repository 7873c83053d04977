"""Whatever a file holds, a reader gives a result or a clear refusal, in bounded memory.

`make fuzz` runs the long form. A hang fails by the timeout.
"""

import gzip
import json
import math
import re
import resource
import sys
import tracemalloc
from contextlib import contextmanager, suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paee.cli import values
from paee.core.errors import InputError
from paee.estimation import inspection
from paee.readers import open_recording, side
from tests.support import exports, recordings, samples
from tests.support.recordings import FORMATS, as_bytes, saved, walk, zipped

pytestmark = [pytest.mark.filterwarnings("error::RuntimeWarning"), pytest.mark.timeout(300)]

BINARY = re.compile(r"[\x00-\x08\x0e-\x1f\ufffd]|\\x[0-9a-f]{2}")
MOTION = walk(12, 25)
FILES = {name: as_bytes(write(*MOTION, 25)) for name, (_, write) in FORMATS.items()}
FILES |= {name: as_bytes(text) for name, text in samples.CALORIMETRY.items()}
FILES |= {"gpx": samples.gpx(5).encode(), "nmea": samples.NMEA.encode()}
FILES |= {name: as_bytes(write(*MOTION, 25)) for name, (_, write) in exports.FORMATS.items()}
FILES |= {"tcx": exports.tcx(range(20)).encode(), "fit": exports.fit(range(20))}
FILES["offset counts"] = exports.counts_csv(*MOTION, 512, 128).encode()
FILES["sensor and label"] = (
    FILES["plain"].replace(b"\n", b",A,walk\n").replace(b"A,walk", b"id,label", 1)
)
FILES["clock change"] = exports.zoned_csv(*MOTION, "2024-10-27T00:59:54Z", "local").encode()
FILES["named zone"] = exports.zoned_csv(*MOTION, "2024-10-27T00:59:54Z", "name").encode()
FILES["phyphox with a pause"] = exports.phyphox_zip(*MOTION, [(0, 0), (6, 60)])
FILES["gzipped gt3x"] = gzip.compress(FILES["gt3x_16_bit"], mtime=0)
SIDES = [
    b"start_s,end_s,activity\n0,9.5,walk\n9.5,20,bike\n",
    b"date;from;to;label\n14.3.2024;9:30;9:31:30,5;walk\n",
    b"start,end,activity\n09:30:00,09:31:30,walk\n09:31:30,10:31:40,bike\n",
    b"time,speed (km/h),hr\n2024-03-14T09:30:00Z,5,80\n2024-03-14T09:30:01Z,6,90\n",
    FILES["gpx"],
    *(FILES[name] for name in ("nmea", "tcx", "fit", "sensor and label", "embrace_plus")),
    *(as_bytes(write(range(20))) for write in exports.PULSES.values()),
    b"time,lat,lon,speed\n" + b"".join(b"%d,50.%05d,7,10.8\n" % (n, 3 * n) for n in range(30)),
    b"time,activity\n09:30:00,walk\n09:30:05,run\n",
]
WORDS = "nan inf -1 0 1e308 1e-320 99999999999999999999 25:61:61 13/13/2024 9999-12-31 0001 Z ² ٣"
WORDS += " 2000-01-01 1970 02:00:00 +14:00 CET Europe/Oslo 255 65535 1e19 -1e19 <!ENTITY null"
PIECES = st.one_of(
    st.binary(max_size=8),
    st.text('0123456789.,;:-+eE\n\r\t "\0/', max_size=8).map(str.encode),
    st.sampled_from(WORDS.encode().split()),
)
PLACES = st.one_of(st.integers(0, 400), st.integers(-60, -1), st.integers(0, 1 << 16))
EDITS = st.lists(st.tuples(PLACES, st.sampled_from([0, 1, 2, 5, 30, 1 << 20]), PIECES), max_size=4)
EXAMPLES = pytest.mark.parametrize("examples", [15, pytest.param(600, marks=pytest.mark.soak)])


def edited(content, edits):
    for place, removed, piece in edits:
        at = place % (len(content) + 1)
        content = content[:at] + piece + content[at + removed :]
    return content


def peak_mb():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


@contextmanager
def well_behaved():
    """Only an InputError may be raised. Messages that are added to the list are checked too."""
    messages, before_mb = [], peak_mb()
    try:
        yield messages
    except InputError as error:
        messages.append(str(error))
    assert list(filter(BINARY.search, messages)) == []
    assert peak_mb() - before_mb < 300


def inspect(path):
    with well_behaved() as messages:
        facts = inspection.inspect(path).to_dict()
        json.dumps(facts, allow_nan=False)
        messages += facts["warnings"]


@EXAMPLES
@pytest.mark.parametrize("name", FILES)
def test_an_edited_file(tmp_path, name, examples):
    @settings(max_examples=examples)
    @given(EDITS)
    def check(edits):
        inspect(saved(tmp_path, edited(FILES[name], edits)))

    check()


@EXAMPLES
def test_a_gt3x_with_any_records_and_details(tmp_path, examples):
    """These have sound checksums, and so get past the first line of defence."""
    seconds = st.integers(-5, 500).map(recordings.START_UNIX_S.__add__) | st.integers(0, 2**32 - 1)
    record = st.builds(
        recordings.gt3x_record, st.sampled_from([0, 2, 21, 26]), seconds, st.binary()
    )

    @settings(max_examples=examples)
    @given(st.lists(record, max_size=6), EDITS)
    def check(records, edits):
        info = edited(recordings.gt3x_info(30).encode(), edits[:1])
        inspect(saved(tmp_path, zipped({"log.bin": b"".join(records), "info.txt": info})))

    check()


@EXAMPLES
def test_a_cwa_with_any_fields(tmp_path, examples):
    @settings(max_examples=examples)
    @given(st.lists(st.tuples(st.integers(0, 1), st.integers(2, 14), st.integers(0, 0xFFFF))))
    def check(edits):
        content = bytearray(FILES["cwa_packed"])
        blocks = np.frombuffer(content, "<u2", offset=1024).reshape(-1, 256)
        for block, word, value in edits:
            blocks[block, word] = value
        blocks[:, 255] -= blocks.sum(axis=1, dtype=np.uint16)
        inspect(saved(tmp_path, bytes(content)))

    check()


@EXAMPLES
def test_an_edited_side_file(tmp_path, examples):
    recording = open_recording(saved(tmp_path, FILES["axivity"], "recording"))

    @settings(max_examples=10 * examples)
    @given(st.sampled_from(SIDES), EDITS)
    def check(content, edits):
        path = saved(tmp_path, edited(content, edits))
        for read in (side.read_labels, side.read_speed, side.read_heart_rate):
            with well_behaved() as messages:
                recording.warnings.clear()
                read(path, recording)
                messages += recording.warnings

    check()


@given(st.text() | st.text("0123456789.,' \"ftinlbkgmse-"))
def test_anything_typed_for_a_wearer(text):
    for parse in (values.age_years, values.weight_kg, values.height_cm):
        with suppress(InputError):
            assert math.isfinite(parse(text))


def test_a_small_file_that_spans_a_year_takes_little_memory(tmp_path):
    t_s, xyz_g = walk(4, 25)
    t_s[50:] += 365 * 86_400
    paths = [
        saved(tmp_path, FORMATS[name][1](t_s, xyz_g, 25), name) for name in ("plain", "gt3x_12_bit")
    ]
    tracemalloc.start()
    counts = [sum(len(block.mg) for block in open_recording(path).blocks()) for path in paths]
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert counts == [100, 100]
    assert peak_bytes < 20e6
