"""Pairing on Linux. BlueZ asks an agent for the passkey, and bleak does not provide one."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from bleak.backends.bluezdbus.utils import assert_reply, get_dbus_authenticator
from dbus_fast import BusType, DBusError, Message
from dbus_fast.aio import MessageBus
from dbus_fast.service import ServiceInterface, method

_AGENT_PATH = "/paee/agent"
_MANAGER = ("/org/bluez", "org.bluez.AgentManager1")
_ALREADY_PAIRED = "org.bluez.Error.AlreadyExists"


class Agent(ServiceInterface):
    """Answers BlueZ's request for a passkey. dbus-fast reads signatures from the annotations."""

    def __init__(self, device_path: str, ask: Callable[[], Awaitable[int | None]]) -> None:
        super().__init__("org.bluez.Agent1")
        self._device_path = device_path
        self._ask = ask

    @method(name="RequestPasskey")
    async def request_passkey(self, device: "o") -> "u":  # type: ignore[name-defined]  # noqa: F821
        if device != self._device_path:  # the default agent hears of every device
            raise DBusError("org.bluez.Error.Rejected", "paee is pairing with another device")
        passkey = await self._ask()
        if passkey is None:
            raise DBusError("org.bluez.Error.Canceled", "no passkey was typed")
        return passkey


@asynccontextmanager
async def pairing_agent(
    device_path: str, ask: Callable[[], Awaitable[int | None]]
) -> AsyncIterator[Callable[[], Awaitable[None]]]:
    """Be the default agent, and yield a function that pairs. Enter this before connecting.

    A link gets the default agent's input capability when it is made, and from BlueZ 5.81 Pair
    no longer changes it. With a desktop's agent the unit would get Just Works, and refuse it.
    """
    async with _system_bus() as bus:

        async def pair() -> None:
            reply = await _call(bus, device_path, "org.bluez.Device1", "Pair")
            if reply.error_name != _ALREADY_PAIRED:  # the first command shows if that bond works
                assert_reply(reply)

        bus.export(_AGENT_PATH, Agent(device_path, ask))
        assert_reply(await _call(bus, *_MANAGER, "RegisterAgent", _AGENT_PATH, "KeyboardOnly"))
        assert_reply(await _call(bus, *_MANAGER, "RequestDefaultAgent", _AGENT_PATH))
        yield pair


async def remove_device(device_path: str) -> None:
    """Delete the computer's bond with a device."""
    adapter = (device_path.rpartition("/")[0], "org.bluez.Adapter1")
    async with _system_bus() as bus:
        assert_reply(await _call(bus, *adapter, "RemoveDevice", device_path))


@asynccontextmanager
async def _system_bus() -> AsyncIterator[MessageBus]:
    bus = await MessageBus(bus_type=BusType.SYSTEM, auth=get_dbus_authenticator()).connect()
    try:
        yield bus
    finally:
        bus.disconnect()  # BlueZ then goes back to the agent that it had


async def _call(bus: MessageBus, path: str, interface: str, member: str, *body: str) -> Message:
    signature = "os"[: len(body)]
    reply = await bus.call(
        Message("org.bluez", path, interface, member, signature=signature, body=list(body))
    )
    assert reply
    return reply
