"""`paee pair` on Linux: a model of BlueZ 5.81 takes the place of D-Bus, before a simulated unit."""

import sys

import pytest
from bleak.backends.device import BLEDevice
from bleak.exc import BleakError

from paee.link.adapter import Adapter
from paee.link.connecting import connect
from paee.link.errors import PairingFailed
from paee.simulator.ble import VirtualAdapter
from tests.support.radio import on_air, open_pairing
from tests.support.world import in_loop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="BlueZ is Linux's Bluetooth")

PATH = "/org/bluez/hci0/dev_F0_00_00_00_00_01"


class BlueZ(VirtualAdapter):
    """A link keeps the capability of the agent that was the default when the link was made."""

    pairing, remove_bond = Adapter.pairing, Adapter.remove_bond
    has_removable_bond = Adapter.has_removable_bond

    def __init__(self, air, monkeypatch):
        from paee.link import bluez

        super().__init__(air.medium, air.adapter.device, 247)
        self.is_paired = False
        self.pair_error = self.default_agent = self.link_agent = None
        monkeypatch.setattr(bluez, "MessageBus", lambda **_: Bus(self))

    def scanner(self, on_seen):
        def seen(device, advertisement):
            if not isinstance(device.details, dict):
                self._address = device.details
            device.details = {"path": PATH, "props": {"Paired": self.is_paired}}
            on_seen(device, advertisement)

        return super().scanner(seen)

    def client(self, device, on_lost):
        self.link_agent = self.default_agent
        self.gatt = super().client(BLEDevice(device.address, device.name, self._address), on_lost)
        return self.gatt

    async def serve_pair(self):
        """Return the name of the error, if there is one."""
        if self.is_paired or self.pair_error:
            return self.pair_error or "AlreadyExists"
        try:
            await self.gatt.pair(self.link_agent)  # None is Just Works, as with a desktop's agent
        except BleakError:
            return "AuthenticationFailed"
        self.is_paired = True
        return None


class Bus:
    def __init__(self, bluez):
        self.bluez, self.exported, self.registered = bluez, {}, {}
        self.export = self.exported.__setitem__

    async def connect(self):
        return self

    def disconnect(self):
        if self.registered:
            self.bluez.default_agent = None

    async def call(self, message):
        from dbus_fast import DBusError, Message
        from dbus_fast.service import ServiceInterface

        async def ask():
            try:
                return await asking.fn(self.exported[message.body[0]], PATH)
            except DBusError:
                return None

        message.serial, error = 1, None
        match message.path, message.member, message.signature:
            case "/org/bluez", "RegisterAgent", "os":
                self.registered[message.body[0]] = message.body[1]
            case "/org/bluez", "RequestDefaultAgent", "o":
                assert self.registered[message.body[0]] == "KeyboardOnly"
                (asking,) = ServiceInterface._get_methods(self.exported[message.body[0]])
                signature = (asking.name, asking.in_signature, asking.out_signature)
                assert signature == ("RequestPasskey", "o", "u")
                self.bluez.default_agent = ask
            case "/org/bluez/hci0", "RemoveDevice", "o":
                self.bluez.is_paired = False
            case path, "Pair", "" if path == PATH:
                error = await self.bluez.serve_pair()
            case _:
                error = "UnknownMethod"
        if error:
            return Message.new_error(message, f"org.bluez.Error.{error}", "")
        return Message.new_method_return(message)


@pytest.mark.parametrize("has_stale_bond", [False, True])
@in_loop
async def test_it_pairs_with_a_passkey_and_gives_the_agent_back(monkeypatch, has_stale_bond):
    async with on_air() as (world, air):
        bluez = BlueZ(air, monkeypatch)
        bluez.is_paired = has_stale_bond
        await open_pairing(world)
        client = await connect(bluez, None, 5, air.read_passkey)
        assert (await client.status()).battery_percent == 80
        assert bluez.default_agent is None


@in_loop
async def test_a_good_bond_is_kept_and_needs_no_passkey(monkeypatch):
    async with on_air() as (world, air):
        bluez = BlueZ(air, monkeypatch)
        await open_pairing(world)
        await (await connect(bluez, None, 5, air.read_passkey)).disconnect()
        with pytest.raises(PairingFailed, match="not open to pairing"):
            await connect(bluez, None, 5, pytest.fail)
        await open_pairing(world)
        assert (await connect(bluez, None, 5, pytest.fail)).is_connected


@pytest.mark.parametrize(
    ("typing_s", "wrong_by", "error", "words"),
    [
        (1, 1, None, "the passkey was wrong"),
        (35, 0, None, "not typed within 30 s"),
        (1, 0, "InProgress", "pairing failed: .*InProgress"),
    ],
)
@in_loop
async def test_each_failure_is_named(monkeypatch, typing_s, wrong_by, error, words):
    async def type_passkey():
        passkey = await air.read_passkey()
        await air.medium.sleep(typing_s)
        return passkey ^ wrong_by

    async with on_air() as (world, air):
        bluez = BlueZ(air, monkeypatch)
        bluez.pair_error = error
        await open_pairing(world)
        with pytest.raises(PairingFailed, match=words):
            await bluez.within(100, connect(bluez, None, 5, type_passkey))
