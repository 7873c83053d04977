"""`paee app`, with no browser."""

import json
import re
import socket
from base64 import b64decode

import pytest

from paee.app.site import site_files
from paee.core.resources import DEVICE_PACKAGE
from paee.image.compiler import compile_module


def test_the_site_is_under_one_and_a_half_megabytes():
    assert sum(map(len, site_files().values())) < 1_500_000


def test_the_site_runs_the_firmwares_own_records():
    modules = json.loads(site_files()["modules.json"])
    for name in ("records/segment", "meter/energy"):
        own = compile_module(DEVICE_PACKAGE / f"{name}.py", f"paee_device/{name}.py", "plain")
        assert b64decode(modules[f"paee_device/{name}.mpy"]) == own


def test_the_site_carries_the_licences_of_what_it_holds():
    text = site_files()["licences.txt"].decode()
    assert all(
        words in text for words in ("Damien P. George", "Apache License", "OPEN FONT LICENSE")
    )


def test_the_service_worker_lists_every_file_but_the_updates(paee, tmp_path):
    assert paee("app", "--out", tmp_path / "site").code == 0
    files = (path for path in (tmp_path / "site").rglob("*") if path.is_file())
    written = {path.relative_to(tmp_path / "site").as_posix() for path in files}
    listing = re.search(r"const SITE = (.*);", (tmp_path / "site/sw.js").read_text())[1]
    assert set(json.loads(listing)["files"]) == written - {"sw.js", "updates/index.json"}


def test_writing_the_site_again_keeps_its_updates(paee, tmp_path):
    paee("app", "--out", tmp_path)
    (tmp_path / "updates/index.json").write_text("[1]")
    assert paee("app", "--out", tmp_path).code == 0
    assert (tmp_path / "updates/index.json").read_text() == "[1]"


def test_another_site_is_not_overwritten(paee, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = paee("app", "--out", tmp_path)
    assert (done.code, "Name an empty folder" in done.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(("content", "words"), [(None, "no update at"), (b"PUPD", "not a whole")])
def test_a_bad_update_is_refused_before_anything_is_written(paee, tmp_path, content, words):
    if content:
        (tmp_path / "update").write_bytes(content)
    done = paee("app", "--out", tmp_path / "site", "--update", tmp_path / "update")
    assert (done.code, words in done.err, (tmp_path / "site").exists()) == (2, True, False)


def test_a_port_in_use_is_reported(paee):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = paee("app", "--port", taken.getsockname()[1])
    assert (done.code, "give another --port" in done.err) == (2, True)
