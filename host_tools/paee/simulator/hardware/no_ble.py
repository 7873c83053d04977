"""Answers the `bluetooth` module when no `VirtualBle` is attached: nothing is ever in range."""

import json

from paee.simulator.hardware.processor import Processor
from paee.simulator.hardware.virtual_time import VirtualTime

SERVICE = "bluetooth"
START_US = 300_000  # an estimate for `active(True)`; no published figure was found


def attach(processor: Processor, time: VirtualTime) -> None:
    def serve(request: bytes) -> bytes | None:
        name, arguments = json.loads(request)
        if name == "active":
            processor.switch_radio(arguments[0])
            time.spend(START_US * arguments[0])
        elif name == "gatts_register_services":
            return json.dumps([[0] * len(members) for _, members in arguments[0]]).encode()
        return None

    processor.handlers[SERVICE] = serve
