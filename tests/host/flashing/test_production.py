"""Finding ports, batches, the production log and the flags."""

import os
import shutil
import termios
import tty
from pathlib import Path

import pytest

from paee.cli import flash
from paee.core.errors import InputError, PaeeError
from paee.flashing import ports, remote
from paee.flashing.production_log import FAILED, PASSED, LogRow, ProductionLog
from paee.image.serials import next_serial
from paee.simulator.hardware.rom import stock_micropython
from tests.support.flashing import PLUS2, log_rows, usb_port

FROZEN_LOG = Path(__file__).parents[2] / "frozen" / "production-log-v1.csv"


@pytest.fixture
def as_time_passes(monkeypatch, plugged_in):
    """Give the ports that there are after each pause. When they run out, Ctrl-C."""
    changes = []

    def pause(seconds):
        if not changes:
            raise KeyboardInterrupt
        plugged_in[:] = map(usb_port, changes.pop(0))

    monkeypatch.setattr(ports, "sleep", pause)
    return changes.extend


def test_no_port_several_ports_and_a_missing_one(paee, plugged_in):
    def complaint(*flags):
        done = paee("flash", "--board", PLUS2, *flags)
        assert done.code == 2
        return done.err

    plugged_in += [usb_port("built-in", vid=None), usb_port("modem", vid=0x1234)]
    assert "no unit is plugged in" in complaint()
    assert "ESP32_GENERIC-SPIRAM" in complaint()
    plugged_in += [usb_port("one"), usb_port("two", vid=0x303A)]
    assert "one or two. Choose with --port" in complaint()
    assert "does not exist" in complaint("--port", "./gone")
    assert "ESP32_GENERIC-SPIRAM" in complaint("--port", "no-such://port")
    Path("stock.bin").write_bytes(stock_micropython(flash.load_board(PLUS2)))
    blank = ["--serial", "A", "--micropython", "stock.bin"]
    assert "does not exist" in complaint("--port", "./gone", *blank)


def test_a_port_that_returns_under_another_name(as_time_passes):
    as_time_passes([["other"], ["other", "second name"]] + [[]] * 10)
    assert ports.after_reset("first name", ["first name", "other"]) == "second name"
    with pytest.raises(PaeeError, match="did not come back"):
        ports.after_reset("first name", ["first name"])


def test_a_port_that_takes_no_byte_is_given_up(monkeypatch):
    monkeypatch.setattr(remote, "KNOCK_S", 0.05)
    unit, port = os.openpty()
    with open(unit, "rb"), open(port, "wb"):
        tty.setraw(port)
        termios.tcflow(port, termios.TCOOFF)
        with (
            pytest.raises(remote.NoPromptError, match="off and on"),
            remote.connect(os.ttyname(port)),
        ):
            pass


def test_a_batch_never_gives_a_number_twice(paee, monkeypatch, plugged_in, as_time_passes):
    def flash_unit(station, job, port, serial):
        visits.append((port, serial))
        if len(visits) == 2:
            raise PaeeError("wrong chip")
        station.on_row(LogRow(serial=serial, result=PASSED))

    visits = []
    monkeypatch.setattr(flash.Station, "flash", flash_unit)
    ProductionLog(Path("production-log.csv")).append(LogRow(serial="A-100", result=FAILED))
    Path("stock.bin").write_bytes(stock_micropython(flash.load_board(PLUS2)))
    plugged_in.append(usb_port("left"))
    as_time_passes([["left"], [], ["left"], ["left", "right"], ["left", "right"]])
    words = [
        "flash",
        "--board",
        PLUS2,
        "--batch",
        "--serial",
        "A-099",
        "--micropython",
        "stock.bin",
    ]

    done = paee(*words)
    assert visits == [("left", "A-099"), ("left", "A-101"), ("right", "A-101")]
    assert (done.code, done.out.count("FAILED: wrong chip")) == (1, 1)
    assert "2 passed, 1 failed" in done.out

    as_time_passes([[], ["left"], [], ["left"]])
    assert paee(*words, "--count", "1").code == 0
    assert visits[3:] == [("left", "A-102")]


def test_serial_numbers_count_up():
    assert list(map(next_serial, ["P-0099", "9", "2a7"])) == ["P-0100", "10", "2a8"]
    with pytest.raises(InputError, match="End it with digits"):
        next_serial("P")


def test_the_first_log_format_takes_more_rows_and_keeps_text_as_text():
    log = ProductionLog(Path(shutil.copy(FROZEN_LOG, "production-log.csv")))
    log.path.write_bytes(log.path.read_bytes().rstrip())
    log.append(LogRow(serial="B", params='=HYPERLINK("x"),é'))
    assert log.serials() == {"PAEE-0007", "B"}
    assert [row["params"] for row in log_rows()] == ["waist", '\'=HYPERLINK("x"),é']


@pytest.mark.parametrize("content", [b"name,phone\n", b"\xff\xfel\0o\0g\0", None])
def test_a_log_that_cannot_be_added_to_is_refused_first(paee, content):
    Path("log").write_bytes(content) if content else Path("log").mkdir()
    done = paee("flash", "--board", PLUS2, "--port", "./gone", "--log", "log")
    assert (done.code, "--log" in done.err) == (2, True)
    assert not content or Path("log").read_bytes() == content


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--micropython x.bin", "Add --serial"),
        ("--micropython x.bin --serial A", "cannot read x.bin"),
        ("--micropython x.bin --serial A --only params", "Leave --only out"),
        ("--erase", "--erase needs MicroPython"),
        ("--only firmware --placement wrist", "keeps the unit's parameters"),
        ("--only verify --calibrate-sensor", "changes nothing"),
        ("--faulty 1", "Add --simulator"),
        ("--count 3", "Add --batch"),
        ("--batch --port x", "Leave --port out"),
        ("--batch --serial A1", "keep their numbers"),
        ("--params missing.toml", "missing.toml"),
    ],
)
def test_flags_that_do_not_go_together(paee, flags, words):
    done = paee("flash", "--board", PLUS2, "--dry-run", *flags.split())
    assert (done.code, words in done.err) == (2, True)
