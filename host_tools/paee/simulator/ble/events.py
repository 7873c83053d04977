"""Delivers the Bluetooth stack's events to the firmware's handler."""

import asyncio
import itertools
import json
from enum import IntEnum
from typing import Any

from bumble import hci
from bumble.core import UUID

from paee.simulator.ble.medium import Medium
from paee.simulator.hardware.no_ble import SERVICE


class Event(IntEnum):
    CENTRAL_CONNECT = 1
    CENTRAL_DISCONNECT = 2
    GATTS_WRITE = 3
    GATTS_READ_REQUEST = 4
    SCAN_RESULT = 5
    SCAN_DONE = 6
    PERIPHERAL_CONNECT = 7
    PERIPHERAL_DISCONNECT = 8
    SERVICE_RESULT = 9
    SERVICE_DONE = 10
    CHARACTERISTIC_RESULT = 11
    CHARACTERISTIC_DONE = 12
    DESCRIPTOR_RESULT = 13
    DESCRIPTOR_DONE = 14
    WRITE_DONE = 17
    NOTIFY = 18
    MTU_EXCHANGED = 21
    ENCRYPTION_UPDATE = 28
    GET_SECRET = 29
    SET_SECRET = 30
    PASSKEY_ACTION = 31


class Events:
    def __init__(self, medium: Medium) -> None:
        self.is_on = False
        self._medium = medium
        self._numbers = itertools.count(1)
        self._questions: dict[int, asyncio.Future[Any]] = {}

    def post(self, event: Event, *values: object, question: int = 0) -> None:
        if self.is_on:
            payload = json.dumps([event, values, question], default=encode)
            self._medium.world.post(SERVICE, payload.encode())

    async def ask(self, event: Event, *values: object) -> Any:
        """Wait for the handler, as the stack does, and return its result."""
        if not self.is_on:
            return None
        number = next(self._numbers)
        answer = self._questions[number] = asyncio.get_running_loop().create_future()
        self.post(event, *values, question=number)
        return await answer

    def answer(self, number: int, value: object) -> None:
        question = self._questions.pop(number, None)
        if question and not question.done():
            question.set_result(value)
            self._medium.mark_busy()

    def switch_off(self) -> None:
        self.is_on = False
        for number in list(self._questions):
            self.answer(number, None)


def encode(value: bytes | UUID) -> object:
    return [value.to_bytes().hex()] if isinstance(value, UUID) else value.hex()


def address_fields(address: hci.Address) -> tuple[int, bytes]:
    return int(address.address_type), bytes(address)[::-1]
