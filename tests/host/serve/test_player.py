"""Speed, orders and guests, with no browser and no wall clock."""

import asyncio
import socket
from contextlib import asynccontextmanager
from datetime import date
from urllib.parse import urlsplit

import pytest

from paee.core.errors import InputError
from paee.simulator.demo.scene import made_up_scene
from paee.simulator.scenario.session import open_session
from paee.simulator.web.player import Player
from paee.simulator.web.site import open_site
from tests.support.world import in_loop


@asynccontextmanager
async def playing():
    scene = made_up_scene("m5stickc-plus2", "waist", date(2026, 6, 18), hours=0.1)
    async with open_session(scene) as session:
        yield Player(session), session


async def passed_s(player, session, steps=10):
    before_us = session.world.now_us
    for _ in range(steps):
        await player.step(0.1)
    return (session.world.now_us - before_us) / 1e6


@in_loop
async def test_time_runs_at_the_chosen_speed_but_at_its_own_under_a_hand():
    async with playing() as (player, session):
        player.obey({"glances": False})
        for speed in (0, 10, 60):
            player.obey({"speed": speed})
            assert await passed_s(player, session) == pytest.approx(speed, rel=0.1)
        assert not player.state()["lit"]
        player.obey({"key": "main", "down": True})
        player.let_go()
        assert await passed_s(player, session) < 2.5
        assert player.state()["lit"] and player.state()["in_hand"]
        assert await passed_s(player, session, 120) > 60


@in_loop
async def test_orders_that_the_page_never_gives_are_refused():
    async with playing() as (player, _):
        for order in (
            *(None, [], {"speed": 7}, {"speed": "1"}, {"finger": [1, 1]}),
            *({"key": "crown", "down": True}, {"key": "main"}),
        ):
            with pytest.raises(ValueError, match="no such order"):
                player.obey(order)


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


def test_it_listens_on_loopback_and_names_a_port_in_use(monkeypatch):
    bound, bind = [], socket.socket.bind
    monkeypatch.setattr(socket.socket, "bind", lambda s, to: (bound.append(to[0]), bind(s, to))[1])

    async def open_twice():
        async with open_site(None, 0) as address, open_site(None, urlsplit(address).port):
            pass

    with pytest.raises(InputError, match=r"cannot listen on port .*in use"):
        asyncio.run(open_twice())
    assert set(bound) == {"127.0.0.1"}
