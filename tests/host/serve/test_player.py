"""Speed, requests and guests, with no browser and no wall clock."""

import asyncio
import socket
from contextlib import asynccontextmanager
from datetime import date
from urllib.parse import urlsplit

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.link.connecting import connect
from paee.simulator.demo.scene import made_up_scene
from paee.simulator.scenario.screens import Hand
from paee.simulator.scenario.session import open_session
from paee.simulator.web.player import Player
from paee.simulator.web.site import open_site
from tests.support.world import each_board, in_loop


@asynccontextmanager
async def playing(board="m5stickc-plus2"):
    scene = made_up_scene(board, "waist", date(2026, 6, 18), hours=0.1)
    async with open_session(scene) as session:
        await session.host.change_settings(stream_always=1)
        yield Player(session), session


async def passed_s(player, session, steps=10):
    before_us = session.world.now_us
    for _ in range(steps):
        await player.step(0.1)
    return (session.world.now_us - before_us) / 1e6


@in_loop
async def test_time_runs_at_the_chosen_speed_but_at_its_own_under_a_hand():
    async with playing() as (player, session):
        player.request({"glances": False})
        for speed in (0, 10, 60):
            player.request({"speed": speed})
            assert await passed_s(player, session) == pytest.approx(speed, rel=0.1)
        assert not player.state()["lit"]
        player.request({"key": "main", "down": True})
        player.controls.release_all()
        assert await passed_s(player, session) < 2.5
        assert player.state()["lit"] and player.state()["in_hand"]
        assert await passed_s(player, session, 120) > 60


@in_loop
async def test_requests_that_the_page_never_gives_are_refused():
    async with playing() as (player, _):
        for message in (
            *(None, [], {"speed": 7}, {"speed": "1"}, {"finger": [1, 1]}),
            *({"key": "crown", "down": True}, {"key": "main"}, {"battery": 101}),
        ):
            with pytest.raises(ValueError, match="no such request"):
                player.request(message)


@in_loop
async def test_a_guest_gets_the_unit_and_the_page_then_catches_up():
    async with playing() as (player, session):
        session.air.has_guests = True
        assert await passed_s(player, session, 20) < 4
        assert not session.host.is_connected and session.air.is_advertising
        before = len(player.segments)
        await session.world.run_for(900)
        session.air.has_guests = False
        await passed_s(player, session)
        numbers = [segment["seq"] for segment in player.segments]
        assert session.host.is_connected and numbers == list(range(1, len(numbers) + 1))
        assert len(numbers) > before


@in_loop
async def test_a_guest_does_not_touch_the_screen():
    async with playing() as (player, session):
        await Hand(session.world).enter("wearer")
        before = session.world.screen()
        session.air.has_guests = True
        await passed_s(player, session, 30)
        session.air.has_guests = False
        await player.step(0.1)
        assert session.host.is_connected
        assert np.array_equal(player.picture, before)


@in_loop
async def test_the_picture_is_always_the_displays_own():
    async with playing() as (player, session):
        for request in ({"speed": 600}, {"speed": 0}, {"glances": False}, {"speed": 600}):
            player.request(request)
            for _ in range(3):
                await player.step(0.1)
                assert np.array_equal(player.picture, session.world.screen())
                assert player.picture.any() or not player.glances
        assert not player.state()["lit"]


@in_loop
async def test_pairing_stays_open_for_two_real_minutes():
    async with playing() as (player, session):
        player.request({"key": "main", "down": True})
        await passed_s(player, session, 30)
        player.controls.release_all()
        assert await passed_s(player, session, 1100) == pytest.approx(110, rel=0.05)
        await session.host.leave()
        guest = await session.air.add_host()
        await (await connect(guest, None, 5, session.air.read_passkey)).disconnect()


@each_board
@in_loop
async def test_the_picture_stays_upright_on_the_right_wrist(board):
    async with playing(board) as (player, session):
        await passed_s(player, session, 1)
        assert not player.state()["turned"]
        title = player.picture[:26, :60]
        await session.host.change_settings(right_wrist=1)
        await passed_s(player, session, 1)
        assert player.state()["turned"]
        assert player.picture[:26, :60].any() == title.any()
        assert np.array_equal(np.rot90(player.picture, 2), session.world.screen())


@in_loop
async def test_an_empty_battery_switches_it_off_and_the_keys_work_the_power():
    async with playing() as (player, session):

        async def hold(key, steps):
            player.request({"key": key, "down": True})
            await passed_s(player, session, steps)
            player.controls.release_all()
            await passed_s(player, session, 30)

        await hold("power", 80)
        assert not player.state()["powered"]
        await hold("power", 25)
        assert player.state()["powered"]
        player.request({"battery": 0})
        await passed_s(player, session, 2)
        player.request({"speed": 600})
        await passed_s(player, session, 12)
        assert not player.state()["powered"]


def test_it_listens_on_loopback_and_names_a_port_in_use(monkeypatch):
    bound, bind = [], socket.socket.bind
    monkeypatch.setattr(socket.socket, "bind", lambda s, to: (bound.append(to[0]), bind(s, to))[1])

    async def open_twice():
        async with (
            playing() as (player, _),
            open_site(player, 0) as address,
            open_site(player, urlsplit(address).port),
        ):
            pass

    with pytest.raises(InputError, match=r"cannot listen on port .*in use"):
        asyncio.run(open_twice())
    assert set(bound) == {"127.0.0.1"}
