"""`paee pair`, `profile`, `sync` and `live`, against a simulator that runs beside them."""

import asyncio
import json
import queue
import socket
import subprocess
import sys
import threading
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from paee.cli import pair, sync
from paee.history import History, default_path
from paee.simulator.ble.loopback import offer
from tests.support.radio import logged, on_air, open_pairing, packed
from tests.support.released import assert_has_released_keys
from tests.support.updates import signed, trusting
from tests.support.world import walk

WEARER = ("--sex", "male", "--age", "40", "--weight", "154lb", "--height", "5ft9")
CRASH = b"paee crash log 1\n\n== ValueError\x1b[2J"


async def serve(started, jobs):
    """Time passes only while the unit has work, so a slow computer meets none of its timeouts."""
    files = {"/data/crash.txt": CRASH} | trusting()
    async with on_air("twatch-s3", logged=250, files=files) as (world, air):
        world.plug(True)
        walk(world, 3000)
        await open_pairing(world)
        async with offer(air) as port:
            unit = SimpleNamespace(world=world, air=air, port=port, step_s=0.0, jobs=jobs)
            started.set_result(unit)
            packets = still = 0
            while True:
                if not jobs.empty():
                    job, done = jobs.get()
                    if job is None:
                        return
                    done.set_result(job())
                still = still + 1 if packets == air.traffic.packets else 0
                packets = air.traffic.packets
                is_sought = air.medium.is_heard(air.stack.radio)
                await world.run_for(unit.step_s or (0.03 if is_sought or still < 20 else 0.001))
                await asyncio.sleep(0.001)


@pytest.fixture
def unit(paee, monkeypatch):
    started, jobs = Future(), queue.Queue()

    def main():
        try:
            asyncio.run(serve(started, jobs))
        except BaseException as error:
            if not started.done():
                started.set_exception(error)
            raise

    def inside(job):
        done = Future()
        jobs.put((job, done))
        return done.result(60)

    async def read_passkey():
        while unit.air.passkey is None:
            await asyncio.sleep(0.01)
        return unit.air.passkey

    thread = threading.Thread(target=main, daemon=True)
    thread.start()
    unit = started.result(120)
    unit.inside = inside
    unit.paee = lambda *words: paee(*words, "--simulator", unit.port)
    monkeypatch.setattr(pair, "ask_passkey", read_passkey)
    yield unit
    jobs.put((None, None))
    thread.join()


def history():
    assert not default_path().exists()  # made-up data has a history of its own
    with History(default_path(simulated=True)) as kept:
        return kept.entries()


def test_a_newcomer_pairs_sets_the_wearer_and_syncs(unit):
    refused = unit.paee("sync")
    assert (refused.code, "paee pair" in refused.err) == (1, True)
    paired = unit.paee("pair")
    assert "Paired with SIM-0001" in paired.out
    assert "paee profile" in paired.err
    assert unit.paee("profile", "--weight", "70").code == 2

    settings = ("--goal", "550", "--units", "Imperial", "--day-start", "4:30")
    shown = json.loads(unit.paee("profile", *WEARER, *settings, "--json").out)
    expected = {"weight_kg": 69.85, "height_cm": 175.3, "goal_kcal": 550, "day_start": "04:30"}
    assert shown.items() >= (expected | {"units": "imperial", "placement": "wrist"}).items()
    assert_has_released_keys("profile", shown)

    unit.inside(lambda: unit.air.drop_after(100))
    synced = unit.paee("sync", "--json", "--unit", "sim-0001")
    segments = [entry.segment for entry in history()]
    assert "link was lost" in synced.err
    assert json.loads(synced.out)["new_segments"] == len(segments) > 250
    assert_has_released_keys("sync", json.loads(synced.out))
    assert packed(segments) == packed(unit.inside(lambda: logged(unit.world)))
    assert len(json.loads(unit.paee("export", "--json").out)["rows"]) == len(history())

    table = unit.paee("profile", "--weight", "80", "--activity", "walking").out
    rows = dict(line.split(None, 1) for line in table.splitlines())
    assert rows.items() >= {"weight_kg": "80.0", "age": "40", "activity": "walking"}.items()
    assert {entry.profile.weight_dag for entry in history()} == {6985}

    assert "ValueError\\x1b[2J" in unit.paee("sync", "--crash-log").out
    for words, cause in (
        (("profile", "--activity", "flying"), "no activity flying"),
        (("profile", "--placement", "waist"), "calibrated for the wrist"),
        (("sync", "--unit", "OTHER-0001"), "SIM-0001 answered in place of"),
        (("sync", "--unit", "SIM-0002", "--wait", "0.3"), "SIM-0002 is not in range"),
    ):
        assert cause in unit.paee(*words).err


def test_the_passkey_is_typed_and_live_shows_what_is_stored(unit):
    def start(*words):
        command = [sys.executable, "-m", "paee", *words, "--simulator", str(unit.port)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(command, text=True, **pipes)

    with start("pair") as pairing:
        prompt = ""
        while not prompt.endswith("display: ") and (more := pairing.stderr.read(1)):
            prompt += more
        while (digits := unit.inside(lambda: unit.air.passkey)) is None:
            assert pairing.poll() is None, prompt
        out, err = pairing.communicate(f"12\n{digits // 1000:03} {digits % 1000:03}\n")
    assert ("Paired" in out, "six digits" in err) == (True, True)

    unit.paee("profile", *WEARER, "--activity", "walking")
    with start("live", "--json") as live:
        links = unit.air.stack.security.links
        while not unit.inside(lambda: any(link.authenticated for link in links.values())):
            assert live.poll() is None
        unit.step_s = 0.2
        lines = []
        while sum(not line["open"] for line in lines) < 2:
            lines.append(json.loads(live.stdout.readline()))
        unit.jobs.put((None, None))
        assert "no simulator answers" in live.communicate()[1]
    closed = [line for line in lines if not line["open"]]
    stored = {entry.segment.seq: entry.segment.paee_cal / 1000 for entry in history()}
    assert len(lines) > 10
    assert_has_released_keys("live", lines)
    assert all(stored[line["seq"]] == line["paee_kcal"] > 0 for line in closed)
    assert closed[1]["today_kcal"] == pytest.approx(
        closed[0]["today_kcal"] + closed[1]["paee_kcal"]
    )


def test_watch_syncs_again_and_again_until_it_is_interrupted(unit, monkeypatch):
    lines = []

    def show(line, **_):
        lines.append(json.loads(line))
        if len(lines) == 2:
            raise KeyboardInterrupt

    unit.paee("pair")
    monkeypatch.setattr(sync, "_REST_S", 0)
    monkeypatch.setattr(sync, "print", show, raising=False)
    assert unit.paee("sync", "--watch", "--json").code == 130
    assert lines[0]["new_segments"] > 250 > lines[1]["new_segments"]


def test_with_no_simulator_the_command_says_how_to_start_one(paee):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        outcome = paee("sync", "--simulator", held.getsockname()[1])
    assert (outcome.code, "paee simulate --serve" in outcome.err) == (1, True)


def test_an_update_is_accepted_on_the_unit_and_installed_once(unit, monkeypatch, tmp_path):
    def tap_install(message):
        world = unit.world
        unit.inside(lambda: world.at(world.now_us + 700_000, lambda: world.touch(180, 205, 300)))
        unit.step_s = 0.03  # the unit has to restart before the command gives up

    monkeypatch.setattr("paee.cli.update.note", tap_install)
    (path := tmp_path / "update.bin").write_bytes(signed("twatch-s3"))
    assert unit.paee("pair").code == 0
    done = unit.paee("update", path)
    assert done.out == "SIM-0001 now runs release 100.\n", done.err
    assert json.loads(unit.paee("update", path, "--json").out)["was_installed_before"]
    path.write_bytes(signed("twatch-s3", number=101, key="other"))
    refused = unit.paee("update", path)
    assert (refused.code, "not signed by the unit's maker" in refused.err) == (1, True)
