"""Updates through the real firmware and BLE."""

from datetime import UTC, datetime

import pytest

from paee.image.contents import PARAMS_PATH, RECOGNISER_PATH
from paee.image.filesystem import unpack
from paee.link.connecting import connect
from paee.link.errors import LinkError
from paee.link.updating import UpdateRefused, send_update
from paee.simulator.scenario.scene import Faults
from paee.simulator.scenario.screens import Hand
from paee.simulator.scenario.updating import INSTALLED, rehearse_update
from paee.simulator.world import World
from paee_device.records import messages, release
from paee_device.records.faults import FAULT_ROLLED_BACK, FAULT_SENSOR
from paee_device.records.params import WAIST, ParameterSet
from paee_device.records.release import UnitRelease
from tests.support.flashing import PLUS2, WATCH
from tests.support.updates import new_params, signed, trusting, unit_in_the_field
from tests.support.world import WEARER, in_loop, walk

NOON = datetime(2026, 6, 18, 12, tzinfo=UTC)
OLD_MODULE = {"/paee_device/old/module.mpy": b"no longer needed"}
NEW_MODULE = {"/paee_device/new/module.py": b"# " + b"new " * 1000}


def program_files(image):
    """All but the wearer's data, and what the update leaves beside the files in use."""
    aside = ("/data/", "/incoming/", "/previous/", "/staging/", "/trial", release.INSTALLED_PATH)
    return {path: data for path, data in unpack(image).items() if not path.startswith(aside)}


async def send_unchecked(air, update, accept=True):
    """Without the host's own check of the file. Returns the offsets that the unit asked for."""
    offsets = []

    async def on_progress(progress):
        if progress.state == release.ASKING:
            await Hand(air.world).answer_update(accept)
        elif progress.state == release.RECEIVING:
            offsets.append(progress.offset)

    await send_update(air.connect, update, on_progress)
    return offsets


async def start_walking(air):
    client = await air.connect()
    await client.set_time(NOON)
    walk(air.world, 3600)
    await air.world.run_for(70)
    return await air.connect()


@pytest.mark.parametrize("board", [PLUS2, pytest.param(WATCH, marks=pytest.mark.soak)])
@in_loop
async def test_it_installs_at_mtu_23_with_25_drops_and_measures_meanwhile(board):
    async with unit_in_the_field(board, 23, trusting() | OLD_MODULE) as air:
        before = program_files(air.world.flash_image())
        earlier = await (await start_walking(air)).sync()
        started_us = air.world.now_us
        drops, drop_link = [], air.drop_link
        air.drop_link = lambda: (drops.append(1), drop_link())
        update = signed(board, firmware=NEW_MODULE)
        assert await rehearse_update(air, update, Faults(23, link_drops=25)) == INSTALLED
        assert len(drops) == 25

        del before[next(iter(OLD_MODULE))]
        assert program_files(air.world.flash_image()) == before | NEW_MODULE | new_params(board)
        client = await connect(air.adapter, None, 5)  # with the old bond
        assert (await client.params()).name == "refitted"
        assert (await client.profile()).encode() == WEARER.encode()
        segments = await client.sync()
        assert [s.pack() for s in segments[: len(earlier)]] == [s.pack() for s in earlier] != []
        measured_s = sum(s.duration_ms for s in segments[len(earlier) :]) / 1000
        assert measured_s > (air.world.now_us - started_us) / 1e6 - 30


@in_loop
async def test_only_what_differs_is_sent_and_the_trial_ends():
    update = signed(PLUS2, firmware={})
    async with unit_in_the_field(PLUS2) as air:
        offsets = await send_unchecked(air, update)
        needed = release.read_head(update)[0] + 384 + len(new_params(PLUS2)[PARAMS_PATH])
        assert len(offsets) <= needed / release.MAX_CHUNK_SIZE + 3
        assert await send_unchecked(air, update) == []
        answer = await (await air.connect()).channel.ask(messages.UPDATE)
        assert vars(UnitRelease.decode(answer)) == vars(UnitRelease(100, 0, True, WAIST, PLUS2))
        assert "/trial" in unpack(air.world.flash_image())
        await air.world.run_for(700)
        assert "/trial" not in unpack(air.world.flash_image())
        with pytest.raises(UpdateRefused, match="older than the unit's release, 100"):
            await send_unchecked(air, signed(PLUS2, number=99))


def flipped(data, at):
    changed = bytearray(data)
    changed[at] ^= 1
    return bytes(changed)


def with_a_reused_id():
    params = ParameterSet.decode(new_params(PLUS2)[PARAMS_PATH])
    params.rows[-1].name = "skiing"
    return {PARAMS_PATH: params.encode()}


@in_loop
async def test_refusals_change_nothing_and_the_unit_goes_on_measuring():
    good = signed(PLUS2)
    manifest_size = release.read_head(good)[0]
    async with unit_in_the_field(PLUS2, blocks=400) as air:
        world = air.world
        await start_walking(air)
        started_us, before = world.now_us, program_files(world.flash_image())
        for update, reason in (
            (signed(PLUS2, key="other"), "not signed by the unit's maker"),
            (flipped(good, 20), "not signed"),
            (flipped(good, manifest_size + 5), "not signed"),
            (flipped(good, -1), "params.bin is not the file that was signed"),
            (signed(WATCH), "another board"),
            (signed(PLUS2, placement="wrist"), "not for a unit worn at the waist"),
            (signed(PLUS2, firmware={}, version="0.1.0"), "firmware is older"),
            (signed(PLUS2, {RECOGNISER_PATH: bytes(400 * 4096)}), "too large"),
            (signed(PLUS2, {RECOGNISER_PATH: b"of a later release"}), "needs newer firmware"),
            (signed(PLUS2, with_a_reused_id()), "gives the id of .* to skiing"),
        ):
            with pytest.raises(UpdateRefused, match=reason):
                await send_unchecked(air, update)
        with pytest.raises(UpdateRefused, match="not accepted"):
            await send_unchecked(air, good, accept=False)
        world.battery.set(20)
        await world.run_for(70)
        with pytest.raises(UpdateRefused, match="battery is under 30%"):
            await send_unchecked(air, good)

        assert program_files(world.flash_image()) == before
        assert not any(path.startswith("/incoming") for path in unpack(world.flash_image()))
        assert len(world.boot.resets) == 1
        client = await air.connect()
        await client.flush()
        assert not (await client.status()).faults & FAULT_SENSOR
        measured_s = sum(s.duration_ms for s in await client.sync()) / 1000
        assert measured_s > (world.now_us - started_us) / 1e6


@in_loop
async def test_with_no_key_or_on_an_untrusted_link_nothing_is_taken():
    async with unit_in_the_field(WATCH, files={}) as air:
        assert "no maker's key" in await rehearse_update(air, signed(WATCH), Faults())
    async with unit_in_the_field(WATCH) as air:
        await (await air.connect()).disconnect()
        stranger = await air.add_host()
        air.world.plug(True)
        await air.world.run_for(20)
        before = unpack(air.world.flash_image())
        with pytest.raises(LinkError, match="not paired"):
            await send_update(lambda: connect(stranger, None, 5), signed(WATCH), None)
        assert unpack(air.world.flash_image()).keys() == before.keys()


NO_RADIO = b"""
class Radio:
    def __init__(self, *parts):
        pass

    def poll(self):
        return 1000
"""


@pytest.mark.parametrize(
    ("board", "broken", "logged"),
    [
        (WATCH, {"/paee_device/app.mpy": None, "/paee_device/app.py": b"1 / 0"}, "ZeroDivision"),
        (PLUS2, {"/main.py": b"not Python"}, "went back"),
        (PLUS2, {"/paee_device/radio/__init__.py": NO_RADIO}, "cannot start its radio"),
    ],
    ids=["raises at start", "main.py is broken", "no radio"],
)
@in_loop
async def test_a_broken_release_is_rolled_back_within_five_minutes(board, broken, logged):
    async with unit_in_the_field(board, files=trusting() | OLD_MODULE) as air:
        world = air.world
        world.expect_crashes = True
        before = program_files(world.flash_image())
        earlier = await (await start_walking(air)).sync()
        restarts_us = []
        world.on_reset.append(lambda: restarts_us.append(world.now_us))
        update = signed(board, firmware=broken)
        assert "rolled it back" in await rehearse_update(air, update, Faults())
        assert world.now_us - restarts_us[0] < 300e6

        assert program_files(world.flash_image()) == before
        client = await connect(air.adapter, None, 5)
        assert (await client.status()).faults & FAULT_ROLLED_BACK
        assert logged in await client.crash_log()
        segments = await client.sync()
        assert [s.seq for s in segments] == list(range(1, len(segments) + 1))
        assert [s.pack() for s in segments[: len(earlier)]] == [s.pack() for s in earlier] != []
        await client.disconnect()
        assert "rolled it back" in await rehearse_update(air, update, Faults())


@pytest.mark.parametrize("stride", [60, pytest.param(1, marks=pytest.mark.soak)])
@pytest.mark.parametrize("is_broken", [False, True], ids=["install", "roll back"])
@in_loop
async def test_after_a_power_cut_at_any_write_it_starts_one_release_whole(stride, is_broken):
    firmware = NEW_MODULE | ({"/main.py": b"import machine; machine.reset()"} if is_broken else {})
    torn = []
    async with unit_in_the_field(PLUS2, files=trusting() | OLD_MODULE, blocks=400) as air:
        world, write = air.world, air.world.flash._write
        world.expect_crashes = True
        old = program_files(world.flash_image())
        new = {path: old[path] for path in old.keys() - OLD_MODULE} | firmware | new_params(PLUS2)

        def keep_torn(address, data, *others):
            is_installing = len(world.boot.resets) > 1  # that takes far fewer writes
            if world.flash.writes % (stride // 12 + 1 if is_installing else stride) == 0:
                image = bytearray(world.flash_image())
                image[address : address + len(data) // 2] = data[: len(data) // 2]
                torn.append(bytes(image))
            write(address, data, *others)

        world.flash._write = keep_torn
        await rehearse_update(air, signed(PLUS2, firmware=firmware), Faults())

    started = []
    for image in torn:
        with World(PLUS2, image, main="print('started')") as world:
            assert await world.run_script() == "started\n"
            files = program_files(world.flash_image())
            files.pop("/rolled-back", None)
            assert files in (old, new)
            assert unpack(world.flash_image())["/data/profile.bin"] == WEARER.encode()
            started.append("new" if files == new else "old")
    assert set(started) == {"old", "new"}


@in_loop
async def test_a_transfer_goes_on_after_a_power_cut():
    big = {f"/paee_device/new/m{n}.py": bytes([n]) * 3000 for n in range(2)}
    update = signed(PLUS2, {}, firmware=big)
    async with unit_in_the_field(PLUS2) as air:

        async def cut_in_the_last_file(progress):
            if progress.state == release.ASKING:
                await Hand(air.world).answer_update(True)
            elif progress.offset > len(update) - 1000:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            await send_update(air.connect, update, cut_in_the_last_file)
        air.world.cut_power()
        air.world.power_on()
        offsets = await send_unchecked(air, update)
        assert min(at for at in offsets if at > len(update) - 6001) == len(update) - 3000
