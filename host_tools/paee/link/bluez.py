"""Pairing on Linux. BlueZ asks an agent for the passkey, and bleak does not provide one."""

from collections.abc import Awaitable, Callable
from typing import Any

from bleak.backends.bluezdbus.utils import assert_reply, get_dbus_authenticator
from dbus_fast import BusType, DBusError, Message
from dbus_fast.aio import MessageBus
from dbus_fast.service import ServiceInterface, method

_AGENT_PATH = "/paee/agent"
_ALREADY_PAIRED = "org.bluez.Error.AlreadyExists"


class Agent(ServiceInterface):
    """dbus-fast reads D-Bus signatures from the annotations."""

    def __init__(self, ask: Callable[[], Awaitable[int | None]]) -> None:
        super().__init__("org.bluez.Agent1")
        self._ask = ask

    @method(name="RequestPasskey")
    async def request_passkey(self, _device: "o") -> "u":  # type: ignore[name-defined]  # noqa: F821
        passkey = await self._ask()
        if passkey is None:
            raise DBusError("org.bluez.Error.Canceled", "no passkey was typed")
        return passkey


async def pair(device_path: str, ask: Callable[[], Awaitable[int | None]]) -> None:
    """BlueZ uses the agent of whoever asks it to pair, so both go over one connection."""
    bus = await MessageBus(bus_type=BusType.SYSTEM, auth=get_dbus_authenticator()).connect()

    async def call(path: str, interface: str, member: str, *body: str) -> Any:
        signature = "os"[: len(body)]
        return await bus.call(
            Message("org.bluez", path, interface, member, signature=signature, body=list(body))
        )

    try:
        bus.export(_AGENT_PATH, Agent(ask))
        manager = ("/org/bluez", "org.bluez.AgentManager1")
        assert_reply(await call(*manager, "RegisterAgent", _AGENT_PATH, "KeyboardOnly"))
        reply = await call(device_path, "org.bluez.Device1", "Pair")
        if (
            reply.error_name != _ALREADY_PAIRED
        ):  # the first command shows if that bond is still valid
            assert_reply(reply)
    finally:
        bus.disconnect()
