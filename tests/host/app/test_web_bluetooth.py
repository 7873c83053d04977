"""The opening steps through Chromium's own Web Bluetooth, on its emulated adapter.

That adapter cannot send a notification, so the app gets no answer to HELLO.
"""

from base64 import b64decode, b64encode

import pytest

from paee_device.records import messages
from tests.support.browser import browser, chromium_path  # noqa: F401
from tests.support.phone import Phone, phone_context
from tests.support.phone_sites import static_site

# ruff: noqa: F811
ADDRESS = "F0:00:00:00:00:01"
SERVICE = messages.UUID % messages.SERVICE
PROPERTIES = {messages.ACCESS: "read", messages.COMMAND: "write", messages.STREAM: "notify"}
CLIENT_CONFIGURATION = "00002902-0000-1000-8000-00805f9b34fb"


@pytest.fixture(scope="module")
def bluetooth_browser(browser):
    with browser.browser_type.launch(
        executable_path=chromium_path(), args=["--enable-features=WebBluetooth"]
    ) as launched:
        yield launched


def emulate_a_unit(tools):
    """Return a list that collects each operation on a characteristic: its number, type and data."""

    def send(command, **values):
        return tools.send(f"BluetoothEmulation.{command}", values)

    send("enable", state="powered-on", leSupported=True)
    about = {"name": "paee0001", "manufacturerData": [], "knownServiceUuids": [SERVICE]}
    send("simulatePreconnectedPeripheral", address=ADDRESS, **about)
    service = send("addService", address=ADDRESS, serviceUuid=SERVICE)
    numbers, operations = {}, []
    for number, name in PROPERTIES.items():
        uuid = messages.UUID % number
        added = send(
            "addCharacteristic", **service, characteristicUuid=uuid, properties={name: True}
        )
        numbers[added["characteristicId"]] = number
    send("addDescriptor", **added, descriptorUuid=CLIENT_CONFIGURATION)

    def on_operation(event):
        place = {key: event[key] for key in ("characteristicId", "type")}
        data = b64decode(event.get("data", ""))
        operations.append((numbers[event["characteristicId"]], event["type"], data))
        value = {"data": b64encode(b"\x01\x01").decode()} if event["type"] == "read" else {}
        send("simulateCharacteristicOperationResponse", **place, code=0, **value)

    tools.on("BluetoothEmulation.characteristicOperationReceived", on_operation)
    tools.on(
        "BluetoothEmulation.gattOperationReceived",
        lambda event: send("simulateGATTOperationResponse", **event, code=0),
    )
    return operations


def test_the_app_chooses_connects_subscribes_and_greets(bluetooth_browser, tmp_path):
    with static_site(tmp_path) as site, phone_context(bluetooth_browser) as context:
        operations = emulate_a_unit(bluetooth_browser.new_browser_cdp_session())
        phone = Phone(context, site.url)
        chooser, answered = context.new_cdp_session(phone.page), []

        def on_prompt(prompt):
            """Cancel the first list, and pick from the second. A list is announced many times."""
            if prompt["id"] in answered or not prompt["devices"]:
                return
            answered.append(prompt["id"])
            if len(answered) == 1:
                chooser.send("DeviceAccess.cancelPrompt", {"id": prompt["id"]})
            else:
                chosen = {"id": prompt["id"], "deviceId": prompt["devices"][0]["id"]}
                chooser.send("DeviceAccess.selectPrompt", chosen)

        chooser.on("DeviceAccess.deviceRequestPrompted", on_prompt)
        chooser.send("DeviceAccess.enable")
        phone.tap("Find my unit")
        phone.sees("No unit was chosen")
        phone.tap("Try again")
        phone.sees("type the six digits")
        while len(operations) < 3:
            phone.page.wait_for_timeout(50)
        assert operations == [
            (messages.ACCESS, "read", b""),
            (messages.STREAM, "subscribe-to-notifications", b""),
            (messages.COMMAND, "write", messages.frame(messages.HELLO)),
        ]
