"""Any table of three axes, as people and spreadsheets save it."""

import gzip
import io
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pytest

from paee.core.errors import InputError
from paee.readers import ReadOptions, limits, open_recording
from tests.support.recordings import (
    GRAVITY,
    START,
    START_UNIX_S,
    lines,
    rounded,
    saved,
    stamps,
    walk,
)

T_S, XYZ_G = walk(30, 50)
AXES = rounded(XYZ_G)
SECONDS = T_S.round(2)
BODY = lines(SECONDS, *AXES)
CLEAN = "t_s,x_g,y_g,z_g\n" + BODY


def table(header, times, scale=1.0):
    return header + "\n" + lines(times, *rounded(XYZ_G * scale))


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Samples")
    for row in [("Time (s)", "X", "Y", "Z"), *zip(SECONDS, *AXES, strict=True)]:
        sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def assert_is_the_walk(recording, within_s=1e-3):
    t_s, xyz_g = (np.concatenate(arrays) for arrays in zip(*recording.chunks(), strict=True))
    assert np.abs(t_s - T_S).max() < within_s
    assert np.abs(xyz_g - XYZ_G).max() < 1e-3


SPELLINGS = {
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "byte-order mark, CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": CLEAN.replace("\n", "\r"),
    "code page": table("Zeit (s),X (m/s²),Y (m/s²),Z (m/s²)", SECONDS, GRAVITY).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": '"'
    + CLEAN.replace(",", '","').replace(".", ",").replace("\n", '"\n"')[:-1],
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "padding": CLEAN.upper().replace(",", " , "),
    "titles": "Walk of 14 March, indoors\n,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n") + ",,,,,\n",
    "no last line end": CLEAN.rstrip(),
    "no header": BODY,
    "row of units": "time,x,y,z\ns,g,g,g\n" + BODY,
    "milli-g and ms": table("time_ms,accX_mg,accY_mg,accZ_mg", (T_S * 1000).round(), 1000),
    "no units": table("timestamp,ax,ay,az", (T_S * 1000).round(), GRAVITY),
    "other columns": "note,gx,gy,gz,az,ay,ax,time\n"
    + lines(["a,9,9,9"] * 1500, *AXES[::-1], SECONDS),
    "stated rate": "# sample rate: 50 Hz\nx,y,z\n" + lines(*AXES),
    "past midnight": table(
        "time,x,y,z", stamps(T_S, "%H:%M:%S.", datetime(2024, 1, 1, 23, 59, 50))
    ),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook(),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_gives_the_same_samples(tmp_path, name):
    assert_is_the_walk(open_recording(saved(tmp_path, SPELLINGS[name])))


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (stamps(T_S), START),
        ([f"{stamp}Z" for stamp in stamps(T_S, "%Y-%m-%dT%H:%M:%S.")], START.replace(tzinfo=UTC)),
        (
            [
                stamp.rstrip("0").rstrip(".") if "." in stamp[-4:] else stamp
                for stamp in stamps(T_S)
            ],
            START,
        ),
        (stamps(T_S, "%d.%m.%Y %H:%M:%S."), START),
        (stamps(T_S, "%d-%b-%Y %H:%M:%S."), START),
        ([f"{stamp} AM" for stamp in stamps(T_S, "%m/%d/%Y %I:%M:%S.")], START),
        (START_UNIX_S + SECONDS, START.replace(tzinfo=UTC)),
        ((START_UNIX_S * 1000 + T_S * 1000).astype(int), START.replace(tzinfo=UTC)),
        (45365 + (9.5 * 3600 + T_S) / 86_400, START),
    ],
)
def test_clock_times(tmp_path, times, start):
    recording = open_recording(saved(tmp_path, table("time,x,y,z", times)))
    assert_is_the_walk(recording)
    assert abs((recording.start - start).total_seconds()) < 1e-3


def test_a_date_in_a_column_of_its_own(tmp_path):
    recording = open_recording(
        saved(tmp_path, table("date,time,x,y,z", stamps(T_S, "%Y-%m-%d,%H:%M:%S.")))
    )
    assert_is_the_walk(recording)
    assert recording.start == START


def test_samples_that_share_a_whole_second_are_spread_over_it(tmp_path):
    assert_is_the_walk(
        open_recording(saved(tmp_path, table("time,x,y,z", [s[:-4] for s in stamps(T_S)])))
    )


def test_times_that_a_spreadsheet_cut_to_the_minute_are_never_taken_silently(tmp_path):
    def minutes(count):
        rows = (f"2024-03-14 09:{n // 600:02},{n % 7 / 50},0,1\n" for n in range(600 * count))
        return open_recording(saved(tmp_path, "time,x,y,z\n" + "".join(rows)))

    with pytest.raises(InputError, match=r"steps of 60 s.*`rate_hz"):
        minutes(2)
    recording = minutes(3)
    assert sum(len(block.mg) for block in recording.blocks()) == pytest.approx(180 * 25, abs=2)
    assert "steps of 60 s" in recording.warnings[0]


def test_day_or_month_first_is_asked_for_unless_the_next_day_tells(tmp_path):
    def saved_from(start):
        return saved(tmp_path, table("time,x,y,z", stamps(T_S, "%d/%m/%Y %H:%M:%S.", start)))

    noon, night = datetime(2024, 4, 3, 12), datetime(2024, 4, 3, 23, 59, 50)
    with pytest.raises(InputError, match=r"line 2.*day or the month.*`date_order"):
        open_recording(saved_from(noon))
    assert open_recording(saved_from(noon), ReadOptions(date_order="dmy")).start == noon
    assert open_recording(saved_from(night)).start == night


@pytest.mark.parametrize(
    ("content", "flag", "options"),
    [
        ("x,y,z\n" + lines(*AXES), "`rate_hz", ReadOptions(rate_hz=50)),
        (table("time,x,y,z", range(1500)), "`rate_hz", ReadOptions(rate_hz=50)),
        (table("time,x,y,z", SECONDS, 256), "`units", ReadOptions(units="1/256 g")),
        (table("time,x (m/s2),y (m/s2),z (m/s2)", SECONDS), "units='g'", ReadOptions(units="g")),
        (table("when,a,b,c", SECONDS), "`columns", ReadOptions(columns=("when", "A", "3", "c"))),
        (
            "t,hip_x,hip_y,hip_z,arm_x,arm_y,arm_z\n" + lines(SECONDS, *AXES[::-1], *AXES),
            "`columns",
            ReadOptions(columns=("arm_x", "arm_y", "arm_z")),
        ),
    ],
    ids=["no time", "a count for a time", "counts", "g as m/s2", "other names", "two sensors"],
)
def test_what_cannot_be_told_is_asked_for(tmp_path, content, flag, options):
    with pytest.raises(InputError, match=flag):
        open_recording(saved(tmp_path, content))
    assert_is_the_walk(open_recording(saved(tmp_path, content), options))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "1" * (3 * limits.LINE_BYTES), "line longer"),
        (gzip.compress(CLEAN.encode() + b"\n" * 5_000_000), "lines in a row"),
        (table("t_s,x_g,y_g,z_g", np.arange(1500) * 1e-5), "4000 Hz"),
    ],
    ids=["line", "blank lines", "rate"],
)
def test_input_past_a_limit_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        list(open_recording(saved(tmp_path, content)).blocks())


def test_unpacking_stops_at_its_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match="more than the limit"):
        open_recording(saved(tmp_path, SPELLINGS["gzip"]))
