"""docs/maker/ble.md is held to the bytes of a simulated unit."""

import re
import struct
from datetime import UTC, date, datetime, timedelta, timezone
from pathlib import Path

from bleak.uuids import normalize_uuid_16, normalize_uuid_str

from paee_device import VERSION
from paee_device.records import calendar, messages, segment, settings, status
from tests.support.radio import AT_REST, COMMAND, bare_link, listen, on_air, read, set_up, write
from tests.support.world import NOON, in_loop

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "maker" / "ble.md").read_text()
BATTERY, TIME, ZONE = (normalize_uuid_16(number) for number in (0x2A19, 0x2A2B, 0x2A0F))


def example(page=PAGE):
    """Each write, with the notifications that follow it."""
    steps = []
    for arrow, text in re.findall(r"^([<>]) ((?:[0-9a-f]{2} ?)+)", page, re.MULTILINE):
        if arrow == ">":
            steps.append((bytes.fromhex(text), []))
        else:
            steps[-1][1].append(bytes.fromhex(text))
    return steps


@in_loop
async def test_the_example_is_what_a_unit_sends():
    params = {"/cal/params.bin": (ROOT / "tests" / "frozen" / "params-v1.bin").read_bytes()}
    async with on_air(mtu=23, main=AT_REST, logged=2, files=params) as (world, air):
        await (await air.connect()).disconnect()
        channel = await bare_link(air.adapter)
        heard = await listen(channel)
        steps = []
        for command, _ in example():
            await write(channel, COMMAND, command)
            await world.run_for(0.3)
            steps.append((command, heard[:]))
            heard.clear()
    assert len(steps) >= 7
    assert steps == example()
    for version in 1, 2:  # a client of any release still gets the bytes that it was written for
        frozen = example((ROOT / "tests" / "frozen" / f"ble-v{version}.txt").read_text())
        assert len(frozen) >= 7 and steps[: len(frozen)] == frozen


def test_the_tables_of_frames_give_each_kind_its_number():
    rows = re.findall(r"^\| `0x(..)` \| `([A-Z_]+)`", PAGE, re.MULTILINE)
    assert len(rows) >= 19
    assert {name: int(number, 16) for number, name in rows} == {
        name: getattr(messages, name) for _, name in rows
    }


@in_loop
async def test_the_characteristics_and_the_advertisement_are_as_listed():
    rows = re.findall(r"^\|[^|]*\|[^|`]*`([0-9a-f-]{4,})` \| ([a-z, ]+) \|", PAGE, re.MULTILINE)
    async with on_air() as (_, air):
        client = await air.connect()
        found = client.channel.gatt.services.characteristics.values()
        assert {each.uuid: sorted(each.properties) for each in found} == {
            normalize_uuid_str(uuid): sorted(uses.split(", ")) for uuid, uses in rows
        }
        assert air.stack.radio.advertiser.advertising_data.hex(" ") in PAGE
        about = await client.about()
        assert (about.model, about.serial, about.firmware) == ("paee", "SIM-0001", VERSION)
        assert await read(client.channel, BATTERY) == bytes(
            [(await client.status()).battery_percent]
        )


@in_loop
async def test_the_current_time_service_sets_and_tells_the_time():
    async with on_air() as (world, air):
        client = await air.connect()
        channel = client.channel
        assert await read(channel, TIME) == bytes(10)
        await write(channel, ZONE, bytes([256 - 20, 4]))  # UTC-5, and an hour of daylight saving
        await write(channel, TIME, bytes.fromhex("ec07 02 1d 17 3b 1e 02 00 01"))
        time = (await client.status()).time
        assert time == datetime(2028, 3, 1, 3, 59, 30, tzinfo=UTC)
        assert time.utcoffset() == timedelta(hours=-4)
        await world.run_for(45)
        assert (await read(channel, TIME))[:8] == bytes.fromhex("ec07 03 01 00 00 0f 03")
        assert await read(channel, ZONE) == bytes([256 - 16, 0])
        await write(channel, TIME, bytes.fromhex("eb07 02 1d 00 00 00 00 00 00"))  # no such day
        assert (await client.status()).time.year == 2028


@in_loop
async def test_a_change_of_zone_is_notified():
    async with on_air() as (world, air):
        client = await set_up(air)
        heard = []
        gatt = client.channel.gatt
        await client.channel.wait(gatt.start_notify(TIME, lambda _, data: heard.append(data)))
        await client.set_time(NOON.astimezone(timezone(timedelta(hours=5, minutes=45))))
        await world.run_for(1)
        assert [tuple(data[4:6]) for data in heard] == [(17, 45)]


def test_the_calendar_agrees_with_pythons():
    for days in range(-1, 13_000):
        day = date(2025, 1, 1) + timedelta(days)
        assert calendar.date(days) == (day.year, day.month, day.day)


def test_the_tables_of_fields_match_the_records():
    def layout_of(heading):
        table = PAGE.split(f"### {heading}\n")[1].split("###")[0]
        rows = re.findall(r"^\| (\d+) \| ([ui]\d+) \|", table, re.MULTILINE)
        layout = "<"
        for offset, kind in rows:
            assert int(offset) == struct.calcsize(layout)
            layout += {"u8": "B", "u16": "H", "i16": "h", "u32": "I"}[kind]
        return layout

    assert layout_of("Status") == status.LAYOUT + status.V2_LAYOUT[1:]
    assert layout_of("Segment") == segment._LAYOUT + segment._V2_LAYOUT[1:]
    rows = re.findall(r"^\| `([a-z_]+)`[^|]*\| (\d+) \| (\d+) to (\d+) \|", PAGE, re.MULTILINE)
    assert tuple((name, *map(int, numbers)) for name, *numbers in rows) == settings.FIELDS
