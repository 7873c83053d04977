"""`paee doctor` on simulated units: a sound one passes, and each check finds its fault."""

import json

import pytest

from paee.core import resources
from paee.core.boards import load_board
from paee.doctor import examination, simulated, sleep_checks
from paee.doctor.results import DoctorReport
from paee.flashing import remote
from paee.image.compiler import compile_module
from paee.image.filesystem import build_image
from paee.simulator.hardware.receiver import second_of_nmea
from tests.support.flashing import PLUS2, SERIAL, WATCH, WEARERS_DATA, files_of
from tests.support.world import NOON, walk

BROKEN_APP = {"/main.py": b"", "/board.mpy": b"damaged", "/paee_device/__init__.mpy": b"damaged"}


def unit(board):
    """A unit whose firmware is damaged."""
    image = build_image(board, serial=SERIAL, extra_files=WEARERS_DATA | BROKEN_APP, blocks=384)
    return simulated.new_unit(load_board(board), image)


def examine(world, is_present=True):
    report = DoctorReport(world.spec.name, simulated=True)
    with simulated.on_cable(world) as (port, operator):
        operator.is_present = is_present
        examination.Examination(world.spec, operator, report).run(port)
    assert all(check.probable_cause for check in report.checks if check.result == "failed")
    assert len({check.name for check in report.checks}) == len(report.checks)
    return report


def named(report, result):
    return {check.name for check in report.checks if check.result == result}


def send_each_second(world, data):
    world.feed_uart(data)
    world.at(world.now_us + 1_000_000, lambda: send_each_second(world, data))


def before_command(monkeypatch, text, action):
    act = simulated.SimulatedOperator.on_command

    def on_command(self, source):
        act(self, source)
        if text in source:
            action()

    monkeypatch.setattr(simulated.SimulatedOperator, "on_command", on_command)


def test_the_command_runs_unattended_on_a_simulated_unit(paee):
    done = paee("doctor", "--board", PLUS2, "--simulator", "--json")
    results = {check["name"]: check["result"] for check in json.loads(done.out)["checks"]}
    assert done.code == 0
    skipped = {name for name, result in results.items() if result != "passed"}
    assert skipped == {"touch panel", "battery saver", "gps"}


def test_a_sound_watch_passes_without_an_app_and_keeps_its_flash_and_its_secrets():
    with unit(WATCH) as world:
        world.accelerometer.is_bma456 = True
        world.usb_survives_sleep = world.gpio.has_strong_pull_ups = False
        world.sensor_rate_hz = 25.6
        send_each_second(world, second_of_nmea(NOON, None))
        before = files_of(world)
        report = examine(world)
        assert files_of(world) == before
    assert report.count("passed") == len(report.checks) == 19, report.text()
    assert all(words in report.text() for words in ("BMA456", "25.6 Hz"))
    assert not any(words in str(report.to_dict()) for words in (SERIAL, "/dev/"))


def test_many_faults_of_a_watch_are_told_apart(monkeypatch, tmp_path):
    def files_with_a_wrong_kernel(board, arch, files=examination._files):
        source = (resources.DEVICE_PACKAGE / "drivers/frames.py").read_text()
        path = tmp_path / "frames.py"
        path.write_text(source.replace("return (end - at) // size", "return 1"))
        wrong = compile_module(path, "frames.py", arch)
        return files(board, arch) | {"/paee_device/drivers/frames.mpy": wrong}

    def no_bluetooth(request):
        raise OSError(12)

    monkeypatch.setattr(examination, "_files", files_with_a_wrong_kernel)
    monkeypatch.setattr(sleep_checks, "DURATION_S", 2)
    with unit(WATCH) as world:
        world.clock_chip.present = False
        world.battery.set(95)
        world.circuit.pmu.gauge_error_percent = -80
        walk(world, 1000, 27)
        world.display.wiring["quarter_turns"] = 0
        world.circuit.finger = lambda point: world.circuit.touch.finger(point and (209, 209))
        send_each_second(world, b"\x80\xf8\x00" * 30)
        world.attach("bluetooth", no_bluetooth)
        world.gpio.has_strong_pull_ups = False
        before_command(monkeypatch, b"cycle_radio", lambda: world.gpio.pulled_down_in_sleep.add(21))
        report = examine(world)
    assert named(report, "failed") == {
        *("clock", "battery", "sample rate", "noise", "kernels", "display", "touch panel"),
        *("gps", "radio", "light sleep"),
    }, report.text()


def test_a_slow_watch_with_a_wrong_rail_and_a_port_that_stays_dead(monkeypatch):
    def lose_the_port():
        monkeypatch.setattr(remote, "KNOCK_S", 0.05)
        world.on_reset.append(lambda: setattr(world.processor, "has_slept", True))

    with unit(WATCH) as world:
        world.usb_survives_sleep = False
        world.circuit.rails["touch"] = "ALDO1"
        before_command(monkeypatch, b"time_passes", lambda: setattr(world.cpu, "slowdown", 20))
        before_command(monkeypatch, b"draw_picture", lambda: setattr(world.cpu, "slowdown", 1))
        before_command(monkeypatch, b"sleep_and_wake", lose_the_port)
        report = examine(world)
    failed = {"pass time", "collection", "battery saver", "USB after sleep"}
    assert named(report, "failed") == failed, report.text()


@pytest.mark.parametrize("is_present", [True, pytest.param(False, marks=pytest.mark.soak)])
def test_a_dead_sensor_fails_and_so_do_dead_keys_if_someone_tried_them(is_present):
    with unit(PLUS2) as world:
        world.accelerometer.present = False
        world.circuit.key = lambda name, down: None
        report = examine(world, is_present)
    keys = {"wake by main key", "wake by side key"}
    assert named(report, "failed") == {"accelerometer"} | (keys if is_present else set())
    assert {"sample rate", "noise", "pass time"} <= named(report, "skipped")


def test_a_build_without_psram_fails_and_nothing_else_is_tried():
    with unit(PLUS2) as world:
        world.boot.heap_bytes = 110_000
        report = examine(world)
    assert (named(report, "failed"), named(report, "passed")) == ({"MicroPython"}, set())


def test_a_processor_that_keeps_its_speed_and_a_unit_that_stops_answering(monkeypatch):
    with unit(PLUS2) as world:
        world.attach("freq", lambda _: (160_000_000).to_bytes(8, "little"))
        before_command(monkeypatch, b"run_kernel", world.cut_power)
        report = examine(world)
    assert named(report, "failed") == {"processor", "cable"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--port", "absent"), "does not exist"),
        (("--port", "x", "--simulator"), "Leave --port out"),
    ],
)
def test_a_wrong_port_is_named(paee, words, cause):
    done = paee("doctor", "--board", WATCH, *words)
    assert (done.code, done.out, cause in done.err) == (2, "", True)
