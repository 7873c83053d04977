"""A first install, with the real esptool talking to a model of the chip's bootloader."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest

from paee.core.boards import load_board
from paee.core.errors import InputError
from paee.flashing import bootloader, ports, remote
from paee.flashing.stock import check_running
from paee.image.filesystem import build_image
from paee.simulator.hardware.rom import Rom, stock_micropython
from tests.support.flashing import PLUS2, WATCH, log_rows
from tests.support.world import each_board


def stock_file(board, **options):
    Path("stock.bin").write_bytes(stock_micropython(load_board(board), **options))
    return "stock.bin"


def factory_fresh(board, size=None):
    spec = load_board(board)
    return Rom(spec.chip, b"demo" * ((size or spec.flash_bytes) // 4))


def install(paee, board, port, *flags):
    words = ["--serial", "NEW-1", "--micropython", stock_file(board), *flags]
    return paee("flash", "--board", board, "--port", port, *words)


def expected_flash(board, arch):
    spec = load_board(board)
    start = (b"\xff" * spec.image_offset + stock_micropython(spec)).ljust(spec.fs_offset, b"\xff")
    return start + build_image(board, serial="NEW-1", arch=arch)


def test_the_whole_flash_is_written_and_a_number_is_not_given_twice(paee, monkeypatch):
    monkeypatch.setattr(remote, "KNOCK_S", 0.05)
    with factory_fresh(PLUS2) as rom:
        done = install(paee, PLUS2, rom.port)
    assert rom.flash == expected_flash(PLUS2, "xtensawin")
    assert (done.code, "the flash is written, but no MicroPython" in done.err) == (1, True)

    again = install(paee, PLUS2, "unused")
    assert (again.code, "has the number NEW-1 already" in again.err) == (2, True)


@pytest.mark.parametrize(
    ("rom", "words"),
    [
        (lambda: factory_fresh(WATCH), "has an ESP32-S3, not an ESP32"),
        (lambda: factory_fresh(PLUS2, 4 << 20), "flash is 4MB"),
        (lambda: Rom("esp32", expected_flash(PLUS2, "xtensawin")), "is not blank"),
    ],
)
def test_another_chip_another_size_and_a_unit_in_use_are_not_erased(paee, rom, words):
    with rom() as unit:
        before = bytes(unit.flash)
        done = install(paee, PLUS2, unit.port)
    assert (done.code, words in done.err) == (2, True), done.err
    assert unit.flash == before
    assert [(row["serial"], row["result"]) for row in log_rows()] == [("", "failed")]


def test_a_flash_that_does_not_take_the_image_fails(paee):
    with Rom("esp32", expected_flash(PLUS2, "xtensawin")) as rom:
        rom.stuck_address = 0x10000
        done = install(paee, PLUS2, rom.port, "--erase")
    assert (done.code, "esptool failed: MD5" in done.err) == (1, True), done.err


@each_board
def test_the_dry_runs_write_command_merges_to_the_whole_flash(paee, board):
    done = install(paee, board, "unused", "--dry-run")
    assert sorted(os.listdir()) == ["stock.bin"]
    lines = [shlex.split(line) for line in done.out.splitlines() if "esptool" in line]
    assert len(lines) == 4
    places = lines[2][lines[2].index("--erase-all") + 1 :]

    spec = load_board(board)
    image = build_image(board, serial="NEW-1", arch="xtensawin")
    for offset, content in bootloader.flash_parts(spec, stock_micropython(spec), image).items():
        Path(bootloader.file_name(offset)).write_bytes(content)
    size = f"{spec.flash_bytes >> 20}MB"
    merge = ["--chip", spec.chip, "merge-bin", "-o", "all.bin", "--pad-to-size", size, *places]
    subprocess.run([*bootloader.ESPTOOL, *merge], check=True, capture_output=True)
    assert Path("all.bin").read_bytes() == expected_flash(board, "xtensawin")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda spec: b"<html>", "not a .bin image"),
        (lambda spec: stock_micropython(load_board(WATCH)), "is for esp32s3"),
        (lambda spec: stock_micropython(spec)[0xF000:], "no partition table"),
        (lambda spec: stock_micropython(spec)[:-100], "cut short"),
        (lambda spec: stock_micropython(spec)[:0x8000], "cut short"),
        (lambda spec: stock_micropython(spec).replace(b"\0\0\x1f\0", b"\0\0\x2f\0"), "0x200000"),
        (
            lambda spec: stock_micropython(spec).replace(b"MicroPython", b"Other thing"),
            "is not Mic",
        ),
        (lambda spec: stock_micropython(spec, "1.22.2"), "too old"),
    ],
)
def test_a_wrong_micropython_file_is_refused_with_the_right_ones_name(paee, content, words):
    Path("x.bin").write_bytes(content(load_board(PLUS2)))
    done = paee("flash", "--board", PLUS2, "--serial", "A", "--micropython", "x.bin", "--dry-run")
    assert (done.code, words in done.err) == (2, True)
    assert "ESP32_GENERIC-SPIRAM-" in done.err


@pytest.mark.parametrize(
    ("board", "machine"),
    [
        (PLUS2, "Generic ESP32 module with SPIRAM with ESP32"),
        (WATCH, "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3"),
        (WATCH, "Generic ESP32S3 module with Octal-SPIRAM with ESP32-S3"),
    ],
)
def test_what_real_units_say_of_themselves(board, machine):
    about = {"release": (1, 28, 0), "mpy": 11014, "machine": machine}
    assert check_running(about, load_board(board)) == "xtensawin"
    with pytest.raises(InputError, match="Check `board`"):
        check_running(about, load_board(WATCH if board == PLUS2 else PLUS2))
    for older in ({"release": (1, 25, 0)}, {"mpy": 11014 - 256}):
        with pytest.raises(InputError, match="Download"):
            check_running(about | older, load_board(board))


def test_without_micropython_a_blank_unit_is_told_what_to_download(paee, monkeypatch):
    monkeypatch.setattr(remote, "KNOCK_S", 0.05)
    with factory_fresh(WATCH) as rom:
        done = paee("flash", "--board", WATCH, "--port", rom.port)
    assert done.code == 2
    assert "ESP32_GENERIC_S3-SPIRAM_OCT-" in done.err
    assert "https://micropython.org/download/ESP32_GENERIC_S3/" in done.err


def test_a_watch_is_followed_to_its_bootloaders_port_and_is_made_to_leave_it(monkeypatch):
    spec = load_board(WATCH)
    with factory_fresh(WATCH) as rom:
        listings = iter([["micropython-port"]])
        monkeypatch.setattr(ports, "unit_ports", lambda: next(listings, [rom.port]))
        monkeypatch.setattr(ports, "sleep", lambda seconds: None)
        assert bootloader.install(spec, "micropython-port", {0: b"\xaa" * 4096}, True) == rom.port
    assert rom.flash[:4097] == b"\xaa" * 4096 + b"\xff"
    assert rom.is_reset_by_watchdog
