"""The real client and the real session of a unit, joined without a radio, for long histories."""

import asyncio
from datetime import timedelta

from paee.history.entries import EPOCH
from paee.link.channel import Frames
from paee.link.client import About, Client
from paee.link.errors import LinkLost, Refused
from paee.link.syncing import sync_history
from paee_device.records import messages
from tests.support.unit import RigProcess

_START = """
for name, module in sys.modules.items():  # the rig has moved the computer's files to /host
    if not getattr(module, "__path__", "/host").startswith("/host"):
        module.__path__ = "/host" + module.__path__
class Package:
    pass
radio = sys.modules["paee_device.radio"] = Package()  # the real __init__.py needs a radio
radio.__name__, radio.__path__ = "paee_device.radio", sys.modules["paee_device"].__path__ + "/radio"
from paee_device.radio.session import Session
rig = Rig(%r or PARAMS, blocks=%d)
rig.set_up()

def connect():
    global session, sent
    sent = []
    session = Session(rig.unit, sent.append)

def exchange(command):
    session.handle_command(bytes.fromhex(command))
    while not session.poll(247):
        pass
    rig.settle()
    notifications, sent[:] = [each.hex() for each in sent], []
    return notifications
"""


class _Channel:
    def __init__(self, rig, frames_left):
        self.version, self._rig, self._frames, self._left = 1, rig, Frames(), frames_left

    async def ask(self, kind, body=b"", then=None):
        sent = self._rig(f"exchange({messages.frame(kind, body).hex()!r})")
        (outcome, answer), *rest = [
            f for each in sent for f in self._frames.feed(bytes.fromhex(each))
        ]
        if outcome == messages.REFUSED:
            raise Refused(answer[1:].decode())
        for frame in [None, *rest]:
            self._left -= 1
            if self._left < 0:
                raise LinkLost
            if frame:
                then(*frame)
        return answer[1:]

    async def wait(self, work):
        return await work


class _Client(Client):
    async def about(self):
        return About("rig", "U1", "")


class LinkedRig(RigProcess):
    """With `version=1` the host sees what a released unit would send."""

    def __init__(self, params=None, blocks=128, version=2):
        super().__init__(_START % (params and params.encode(), blocks))
        self.version = version

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def true_time(self):
        return EPOCH + timedelta(seconds=self("MONDAY_S + time.true_ms / 1000"))

    def flash_params(self, params):
        self("(rig.unit.shut_down(), rig.settle())")
        self(f"(files.replace('/cal/params.bin', {params.encode()!r}), rig.boot())[0]")

    def sync(self, history, now=None, set_clock=False, frames=10**9):
        """The link is lost after `frames`."""

        async def run():
            self("connect()")
            channel = _Channel(self, frames)
            if self.version > 1:
                await channel.ask(messages.IDENTIFY, bytes([self.version]))
                channel.version = self.version
            return await sync_history(_Client(channel), history, now, set_clock=set_clock)

        return asyncio.run(run())
