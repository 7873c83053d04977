"""The host says what is wrong and what to do. The computer's Bluetooth is a mock throughout."""

import pytest
from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from paee.link import adapter


@pytest.fixture(autouse=True)
def scanner(monkeypatch):
    class Scanner:
        error = None

        def __init__(self, *_):
            pass

        async def __aenter__(self):
            if self.error:
                raise self.error

        async def __aexit__(self, *_):
            pass

    monkeypatch.setattr(adapter, "BleakScanner", Scanner)
    return Scanner


@pytest.mark.parametrize("command", ["pair", "profile", "sync", "live"])
@pytest.mark.parametrize(
    ("error", "words"),
    [
        (FileNotFoundError(2, "no system bus"), "no Bluetooth LE adapter"),
        (BleakDBusError("org.freedesktop.DBus.Error.ServiceUnknown", []), "Bluetooth service"),
        (BleakBluetoothNotAvailableError("", Reason.NO_BLUETOOTH), "--simulator"),
        (BleakBluetoothNotAvailableError("", Reason.POWERED_OFF), "Switch it on"),
        (BleakBluetoothNotAvailableError("", Reason.DENIED_BY_USER), "privacy settings"),
        (None, "no unit is in range"),
    ],
)
def test_no_adapter_and_no_unit_are_told_apart(paee, scanner, command, error, words):
    scanner.error = error
    outcome = paee(command, "--wait", "0.01")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert words in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sync --wait nan", "--wait"),
        ("live --for -1", "--for"),
        ("pair --simulator 70000", "not a port"),
        ("profile --goal 5", "10 to 9990"),
        ("profile --day-start 04:10", "quarter of an hour"),
        ("profile --strap maybe", "--strap"),
        ("profile --sex male --age 40 --weight 70 --height 5.9", "height"),
    ],
)
def test_a_bad_flag_is_refused_before_any_search(paee, scanner, words, cause):
    scanner.error = AssertionError("the search began")
    outcome = paee(*words.split())
    assert (outcome.code, cause in outcome.err) == (2, True)
