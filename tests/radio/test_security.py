"""Only a host that the wearer paired gets anything personal, and no host can stop the unit."""

import contextlib
import random
from pathlib import Path

import pytest
from bleak.exc import BleakError, BleakGATTProtocolError
from bleak.uuids import normalize_uuid_16

from paee.image.filesystem import unpack
from paee.link.connecting import connect
from paee.link.errors import LinkError, NotPaired, NoUnit, PairingFailed
from paee_device.records import messages
from paee_device.records.activities import WALKING
from paee_device.records.envelope import seal
from paee_device.records.segment import FLAG_GAP
from tests.support.radio import (
    ACCESS,
    AT_REST,
    COMMAND,
    bare_link,
    listen,
    on_air,
    open_pairing,
    read,
    set_up,
    write,
)
from tests.support.world import WEARER, in_loop, one_board_unless_soak, total, walk

BONDS = "/data/bonds.bin"
TIME, ZONE = normalize_uuid_16(0x2A2B), normalize_uuid_16(0x2A0F)
FROZEN = Path(__file__).parents[1] / "frozen" / "bonds-v1.bin"


def flash(world):
    return unpack(world.flash_image())


async def reconnect(world, adapter):
    """Unlike `air.connect`, this never pairs."""
    world.make_reachable()
    return await connect(adapter, None, 5)


async def assert_gets_nothing(world, channel, heard):
    for attempt in (
        write(channel, COMMAND, messages.frame(messages.SYNC, b"\1\0\0\0\1\1")),
        write(channel, TIME, bytes.fromhex("ea07060f0c0000010000")),
        read(channel, TIME),
        read(channel, ZONE),
    ):
        with pytest.raises(BleakError):
            await attempt
    await world.run_for(5)
    assert heard == []


@one_board_unless_soak
@in_loop
async def test_an_unpaired_host_gets_nothing_and_is_let_go(board):
    async with on_air(board, logged=5) as (world, air):
        owner = await set_up(air)
        await owner.subscribe(print, print)
        air.drop_link()
        stranger = await air.add_host()
        with pytest.raises(NotPaired, match="paee pair"):
            await connect(stranger, None, 5)
        channel = await bare_link(stranger)
        await assert_gets_nothing(world, channel, await listen(channel))
        assert channel.gatt.is_connected
        await world.run_for(11)
        assert not channel.gatt.is_connected


@one_board_unless_soak
@in_loop
async def test_a_second_link_does_not_inherit_the_trust_of_the_first(board):
    async with on_air(board) as (world, air):
        owner = await set_up(air)
        await owner.subscribe(print, print)
        air.stack.gap_advertise(100_000, None)  # as if restarted before the first was reported
        channel = await bare_link(await air.add_host())
        heard = await listen(channel)
        await world.run_for(12)
        assert heard == []


@pytest.mark.parametrize("is_open", [False, True])
@one_board_unless_soak
@in_loop
async def test_a_just_works_host_gets_nothing_and_leaves_no_bond(board, is_open):
    async with on_air(board, logged=5) as (world, air):
        await (await set_up(air)).disconnect()
        bonds = flash(world)[BONDS]
        if is_open:
            await open_pairing(world)
        stranger = await air.add_host()
        channel = await bare_link(stranger)
        heard = await listen(channel)
        await stranger.within(5, channel.gatt.pair())
        await assert_gets_nothing(world, channel, heard)
        assert not channel.gatt.is_connected
        with pytest.raises(NotPaired):
            await reconnect(world, stranger)
        assert flash(world)[BONDS] == bonds


@one_board_unless_soak
@in_loop
async def test_pairing_is_refused_unless_the_wearer_asked(board):
    async with on_air(board) as (world, air):
        await (await set_up(air)).disconnect()
        stranger = await air.add_host()
        with pytest.raises(PairingFailed, match="not open to pairing"):
            await connect(stranger, None, 5, air.read_passkey)
        channel = await bare_link(stranger)  # one that pays no heed to Access
        with pytest.raises(BleakError):
            await stranger.within(10, channel.gatt.pair(air.read_passkey))
        await open_pairing(world)
        await world.run_for(31)
        await (await air.connect()).disconnect()
        assert await read(await bare_link(stranger), ACCESS) == b"\1\0"


@one_board_unless_soak
@in_loop
async def test_a_passkey_is_void_once_the_wearer_has_ended_the_pairing(board):
    async def type_late():
        passkey = await air.read_passkey()
        await air.medium.sleep(1)
        world.press("side")
        await air.medium.sleep(1)
        return passkey

    async with on_air(board) as (world, air):
        await open_pairing(world)
        with pytest.raises(LinkError):
            await connect(air.adapter, None, 5, type_late)
        await world.run_for(1)
        assert flash(world)[BONDS][5] == 1  # secret: the unit's own identity key


@one_board_unless_soak
@in_loop
async def test_a_failed_pairing_under_the_owners_address_leaves_the_bond(board):
    async with on_air(board) as (world, air):
        await (await set_up(air)).disconnect()
        channel = await bare_link(air.adapter)
        with pytest.raises(BleakError):
            await air.adapter.within(10, channel.gatt.pair(air.read_passkey))
        assert (await (await reconnect(world, air.adapter)).profile()).encode() == WEARER.encode()


@one_board_unless_soak
@in_loop
async def test_a_wrong_passkey_is_named_and_the_next_try_gets_a_new_one(board):
    shown = []

    async def mistype():
        shown.append(await air.read_passkey())
        return shown[-1] ^ 1

    async with on_air(board) as (world, air):
        await open_pairing(world)
        for _ in range(3):
            with pytest.raises(PairingFailed, match="passkey was wrong"):
                await connect(air.adapter, None, 5, mistype)
        assert len(set(shown)) > 1
        client = await connect(air.adapter, None, 5, air.read_passkey)
        assert await read(client.channel, ACCESS) == b"\1\0"  # one pairing closes the window


@one_board_unless_soak
@in_loop
async def test_the_bond_survives_a_power_cut(board):
    async with on_air(board) as (world, air):
        await set_up(air)
        world.cut_power()
        world.power_on()
        await world.run_for(4)
        assert (await (await reconnect(world, air.adapter)).profile()).encode() == WEARER.encode()


@pytest.mark.soak
@one_board_unless_soak
@in_loop
async def test_a_power_cut_while_a_second_host_is_stored_keeps_the_first(board):
    async with on_air(board) as (world, air):
        await (await set_up(air)).disconnect()
        for cuts in range(1, 40):
            await open_pairing(world)
            world.flash.cut_at(cuts)
            with contextlib.suppress(LinkError):
                await connect(await air.add_host(), None, 5, air.read_passkey)
            if world.powered:
                break
            world.power_on()
            await world.run_for(4)
            await (await reconnect(world, air.adapter)).disconnect()
        assert 2 < cuts < 39


@one_board_unless_soak
@in_loop
async def test_a_half_written_key_file_still_boots_and_pairs(board):
    async with on_air(board, files={BONDS: FROZEN.read_bytes()[:100]}) as (_, air):
        assert (await (await set_up(air)).profile()).encode() == WEARER.encode()


@one_board_unless_soak
@in_loop
async def test_the_frozen_key_file_is_read_and_kept_beside_a_new_host(board):
    frozen = FROZEN.read_bytes()
    async with on_air(board, files={BONDS: frozen}) as (world, air):
        world.make_reachable()
        await world.run_for(35)
        assert not air.is_advertising  # the window is this short only beside a paired host
        await air.connect(await air.add_host())
        assert flash(world)[BONDS][6:].startswith(frozen[6:-4])


@one_board_unless_soak
@in_loop
async def test_a_newer_key_file_is_never_overwritten(board):
    newer = seal(b"PBND", 2, b"from the future")
    async with on_air(board, files={BONDS: newer}) as (world, air):
        client = await set_up(air)
        assert (await client.status()).faults & 0x100
        assert flash(world)[BONDS] == newer


@one_board_unless_soak
@in_loop
async def test_a_fourth_host_takes_the_place_of_the_first(board):
    async with on_air(board) as (world, air):
        hosts = [await air.add_host() for _ in range(4)]
        for host in hosts:
            await (await air.connect(host)).disconnect()
        with pytest.raises(NotPaired):
            await reconnect(world, hosts[0])
        for host in hosts[1:]:
            await (await reconnect(world, host)).disconnect()


@in_loop
async def test_a_reset_ends_the_link_and_forgets_the_bond():
    async with on_air("twatch-s3", main=AT_REST) as (world, air):
        client = await set_up(air)
        with contextlib.suppress(LinkError):
            await client.set_settings((await client.settings()).changed(goal_kcal=10))
        await world.run_for(5)
        assert not client.is_connected
        assert BONDS not in flash(world)
        with pytest.raises(NoUnit):
            await connect(air.adapter, None, 5)
        world.plug(True)
        with pytest.raises(NotPaired):
            await connect(air.adapter, None, 90)


@one_board_unless_soak
@in_loop
async def test_random_writes_stop_neither_the_measuring_nor_the_handler(board):
    chance = random.Random(5)
    async with on_air(board) as (world, air):
        client = await set_up(air)
        calibration = {path: data for path, data in flash(world).items() if "/cal/" in path}
        walk(world, 600)
        await client.choose(WALKING)
        await client.flush()
        first_seq, start_us = (await client.status()).next_seq, world.now_us
        channel = client.channel
        for characteristic in channel.gatt.services.characteristics.values():
            for size in (0, 1, 2, 2, 3, 10, 10, 10, 20, 21, 129, 244, 512):
                with contextlib.suppress(BleakGATTProtocolError):
                    await write(channel, characteristic, chance.randbytes(size))
        for kind in range(16):  # random bodies in sound frames get further
            for size in (0, 1, 1, 2, 2, 6, 6, 8, 8, 17, 29, 125):
                await write(channel, COMMAND, messages.frame(kind, chance.randbytes(size)))
                await world.run_for(0.1)
        client = await air.connect()
        await client.flush()
        segments = await client.sync(first_seq)
        assert not any(segment.flags & FLAG_GAP for segment in segments)
        measured_s = total(segments, "duration_ms") / 1000
        assert measured_s == pytest.approx((world.now_us - start_us) / 1e6, abs=1)
        assert calibration.items() <= flash(world).items()
        assert "exception" not in world.console
