"""The host's end of the BLE service, on bleak. docs/maker/ble.md gives the protocol."""
