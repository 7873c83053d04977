"""What a host can ask of a unit."""

import asyncio
import struct
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from typing import Self, TypeVar

from bleak.uuids import normalize_uuid_16

from paee.link.channel import Channel
from paee.link.errors import LinkError
from paee.link.zones import clock_changes
from paee_device.records import messages
from paee_device.records.day import DayTotals, split_records
from paee_device.records.faults import FAULT_CLOCK_UNSET
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import EPOCH_UNIX_DAYS, Segment
from paee_device.records.settings import Settings
from paee_device.records.status import NO_WORKOUT, StatusReport

_T = TypeVar("_T")

OnSegment = Callable[[Segment], object]

EPOCH = datetime.fromtimestamp(EPOCH_UNIX_DAYS * 86_400, UTC)
_MINUTE = timedelta(minutes=1)
_DAYS_KEPT = 512


@dataclass(frozen=True)
class About:
    model: str
    serial: str
    firmware: str


@dataclass(frozen=True)
class Status:
    log_id: int  # changes when the unit is reset or reflashed
    first_seq: int
    next_seq: int
    params_id: int
    faults: int
    choice: int
    battery_percent: int
    charging: bool
    strap_connected: bool
    time: datetime | None  # None while the clock is unset
    today_cal: int
    today_steps: int
    workout_state: int = NO_WORKOUT
    workout_activity: int = 0
    workout_ms: int = 0
    workout_cal: int = 0

    @staticmethod
    def decode(data: bytes) -> "Status":
        report = StatusReport.decode(data)
        zone = timezone(timedelta(minutes=report.utc_offset_min))
        time = (EPOCH + timedelta(seconds=report.utc_s)).astimezone(zone)
        sent = {name: value for name, value in vars(report).items() if not name.startswith("utc_")}
        return Status(**sent, time=None if report.faults & FAULT_CLOCK_UNSET else time)


@dataclass
class _Subscription:
    on_segment: OnSegment
    on_running: OnSegment | None
    running_every_s: int
    next_seq: int

    def take(self, kind: int, body: bytes) -> None:
        if kind == messages.SEGMENT:
            segment = _decode(Segment().unpack_from, body)
            self.next_seq = segment.seq + 1
            self.on_segment(segment)
        elif kind == messages.RUNNING and self.on_running:
            self.on_running(_decode(Segment().unpack_from, body))


class Client:
    """Made by `connecting.connect`. Any call can raise LinkLost."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.synced_to = 0  # the last whole sync gave all that the unit has below this number
        self._subscription: _Subscription | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.disconnect()

    @property
    def is_connected(self) -> bool:
        return self.channel.failure is None

    async def disconnect(self) -> None:
        await self.channel.close()

    async def about(self) -> About:
        texts = []
        for number in (0x2A24, 0x2A25, 0x2A26):
            reading = self.channel.gatt.read_gatt_char(normalize_uuid_16(number))
            texts.append((await self.channel.wait(reading)).decode(errors="replace"))
        return About(*texts)

    async def status(self) -> Status:
        return _decode(Status.decode, await self.channel.ask(messages.STATUS))

    async def set_time(self, now: datetime) -> None:
        """Set the clock, with the summer-time rule of the zone that `now` is in."""
        offset = now.utcoffset()
        if offset is None:
            raise ValueError("the time must carry its zone")
        if now < EPOCH:
            raise LinkError(f"a unit's clock cannot be set to {now:%Y}. Correct this computer's.")
        utc_s, ms = divmod((now - EPOCH) // timedelta(milliseconds=1), 1000)
        changes = None
        if self.channel.version > 1:
            changes = [
                ((at - EPOCH) // timedelta(seconds=1), after // _MINUTE)
                for at, after in clock_changes(now)
            ]
        body = messages.encode_time(utc_s, ms, offset // _MINUTE, changes)
        await self.channel.ask(messages.SET_TIME, body)

    async def profile(self) -> Profile | None:
        answer = await self.channel.ask(messages.PROFILE)
        return _decode(Profile.decode, answer) if answer else None

    async def set_profile(self, profile: Profile) -> None:
        await self.channel.ask(messages.PROFILE, profile.encode())

    async def settings(self) -> Settings:
        return _decode(Settings.decode, await self.channel.ask(messages.SETTINGS))

    async def set_settings(self, settings: Settings) -> None:
        await self.channel.ask(messages.SETTINGS, settings.encode())

    async def choose(self, activity: int, is_trusted: bool = False) -> None:
        """A trusted choice is a label: the unit keeps it whatever the motion looks like."""
        flags = [messages.CHOICE_TRUSTED] if is_trusted and self.channel.version > 1 else []
        await self.channel.ask(messages.CHOOSE, bytes([activity, *flags]))

    async def flush(self) -> None:
        """Close the open segment, so that the log holds everything up to now."""
        await self.channel.ask(messages.FLUSH)

    async def day_totals(self, days_ago: int = 0) -> DayTotals:
        answer = await self.channel.ask(messages.DAY, struct.pack("<H", days_ago))
        return _decode(DayTotals.decode, answer)

    async def all_day_totals(self) -> list[DayTotals]:
        """Return the totals of every day that the unit has, the oldest first.

        Today's may lack the open segment.
        """
        if self.channel.version == 1:
            found: list[DayTotals] = []  # days in a drawer take no room, so they are not counted
            while len(found) < _DAYS_KEPT or any(totals.rows for totals in found[-_DAYS_KEPT:]):
                found.append(await self.day_totals(len(found)))
        else:
            found = []
            for group in range(messages.DAY_GROUPS):
                answer = await self.channel.ask(messages.DAYS, bytes([group]))
                found += [_decode(DayTotals.decode, record) for record in split_records(answer)]
        return sorted((totals for totals in found if totals.rows), key=lambda totals: totals.day)

    async def params(self, params_id: int | None = None) -> ParameterSet | None:
        """Return the unit's parameter set, or the one with this id if the unit still has it."""
        by_id = params_id is not None and self.channel.version > 1
        body = struct.pack("<I", params_id) if by_id else b""
        answer = await self.channel.ask(messages.PARAMS, body)
        params = _decode(ParameterSet.decode, answer) if answer else None
        return params if params and params_id in (None, params.id) else None

    async def workout(self, action: int, activity: int = 0) -> None:
        """Start, pause, resume or stop a workout. `action` is one of `messages.WORKOUT_*`."""
        if self.channel.version == 1:
            raise LinkError("this unit's firmware has no workouts. Update it.")
        await self.channel.ask(messages.WORKOUT, bytes([action, activity]))

    async def crash_log(self) -> str:
        return (await self.channel.ask(messages.CRASH_LOG)).decode(errors="replace")

    async def subscribe(
        self,
        on_segment: OnSegment,
        on_running: OnSegment | None = None,
        from_seq: int | None = None,
        running_every_s: int = 5,
    ) -> None:
        """Stream each closed segment from `from_seq` on, or from now, and the open one."""
        if from_seq is None:
            from_seq = (await self.status()).next_seq
        every_s = running_every_s if on_running else 0
        self._subscription = _Subscription(on_segment, on_running, every_s, from_seq)
        await self._follow()

    async def sync(self, from_seq: int = 1, on_segment: OnSegment | None = None) -> list[Segment]:
        """Every segment that the unit has from `from_seq` on. A subscription goes on after it."""
        segments: list[Segment] = []
        caught_up = asyncio.Event()

        def take(kind: int, body: bytes) -> None:
            if kind == messages.SEGMENT:
                segments.append(_decode(Segment().unpack_from, body))
                if on_segment:
                    on_segment(segments[-1])
            elif kind == messages.CAUGHT_UP:
                self.synced_to = int.from_bytes(body[:4], "little")
                caught_up.set()

        request = struct.pack(messages.SYNC_LAYOUT, from_seq, False, 0)
        await self.channel.ask(messages.SYNC, request, then=take)
        await self.channel.wait(caught_up.wait())
        await self._follow()
        return segments

    async def _follow(self) -> None:
        if wish := self._subscription:
            self.channel.on_frame = None  # the new stream repeats what the old one has in flight
            request = struct.pack(messages.SYNC_LAYOUT, wish.next_seq, True, wish.running_every_s)
            await self.channel.ask(messages.SYNC, request, then=wish.take)


def _decode(decode: Callable[[bytes], _T], data: bytes) -> _T:
    try:
        return decode(data)
    except (ValueError, struct.error) as error:
        raise LinkError(
            f"the unit sent what this release cannot read ({error}). Update paee."
        ) from error
