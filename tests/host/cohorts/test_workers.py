"""Real worker processes, and what happens when they or their parent are killed."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

import paee
from tests.support.cohorts import run, tables, without_workers, write_cohort

psutil = pytest.importorskip("psutil")
NAMES = [f"p{number:02}" for number in range(12)]

# Kills itself as soon as two people are finished.
KILLED = """
import os, psutil
import paee
from tests.support.cohorts import run

def progress(share):
    if len(os.listdir("out/minutes")) >= 2:
        print(*(child.pid for child in psutil.Process().children()), flush=True)
        os.kill(os.getpid(), 9)

run(progress=progress)
"""


@pytest.fixture
def expected():
    """The tables of a run that nothing disturbs."""
    write_cohort(*NAMES)
    with without_workers():
        run(out="undisturbed")
    return tables("undisturbed")


def own_workers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            found += [child] if "--process-name" in child.cmdline() else []
    return found


def test_after_kill_9_no_worker_is_left_and_the_same_call_goes_on(expected, pytestconfig):
    variables = os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)}
    # This returns only when the workers, which share the pipes, have ended too.
    done = subprocess.run(
        [sys.executable, "-c", KILLED], capture_output=True, env=variables, timeout=120
    )
    assert done.returncode == -9 and done.stdout.split()
    assert not Path("out/people.csv").exists()
    assert 0 < run(jobs=2).measured <= len(NAMES) - 2
    assert tables("out") == expected


def test_a_killed_worker_is_replaced(expected):
    killed = []

    def kill_once(share):
        if share > 0.2 and not killed:
            killed.extend(own_workers())
            killed[0].kill()

    assert run(progress=kill_once).failed == {}
    assert killed and tables("out") == expected


def test_a_recording_whose_worker_always_dies_fails_alone():
    write_cohort("a", "b")
    killed = []

    def kill(share):  # a's worker, b's, and a's again
        if len(killed) < 3:
            killed.extend(each for each in own_workers() if each not in killed)
            with suppress(psutil.NoSuchProcess):
                killed[-1].kill()

    failed = run(progress=kill).failed
    assert list(failed) == ["a"] and "memory" in failed["a"]


@pytest.mark.parametrize("address", ["foo://x", "tcp://no-port"])
def test_a_malformed_scheduler_address_is_refused(address):
    pytest.importorskip("distributed")
    write_cohort("a")
    with pytest.raises(paee.InputError, match="tcp://HOST:8786"):
        run(scheduler=address)


def test_dask_gives_the_same_tables_although_a_worker_is_killed(expected):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 0, "dashboard_address": None, "host": "127.0.0.1", "scheduler_port": 0}
    with distributed.LocalCluster(**options, silence_logs=60) as cluster:
        address = cluster.scheduler_address
        flags = ["--no-nanny", "--no-dashboard", "--nthreads", "2", "--host", "127.0.0.1"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *flags]
        command += ["--local-directory", "dask"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            while len(cluster.scheduler.workers) < 2:
                assert all(worker.poll() is None for worker in workers)
                time.sleep(0.1)
            killed_at = []

            def kill_one(share):
                if not killed_at and all(
                    each.processing for each in list(cluster.scheduler.workers.values())
                ):
                    workers[0].kill()
                    killed_at.append(share)

            result = run(scheduler=address, progress=kill_one)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert killed_at[0] < 1 and result.failed == {}
    assert tables("out") == expected
