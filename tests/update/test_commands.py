"""paee keygen, release and simulate --update, as a maker uses them."""

import json
import stat
from pathlib import Path

import numpy as np
import pytest
import tomlkit

from paee.image import keys
from paee.image.filesystem import unpack
from paee.parameters import shipped_path
from paee.simulator.scenario import run
from paee_device.records import release
from paee_device.update.signature import verify
from tests.support.example_files import write_examples
from tests.support.updates import FROZEN
from tests.support.world import stride_mg

BOARD = ("--board", "twatch-s3")
WEARER = ("--sex", "female", "--age", "35", "--weight", "65", "--height", "168")
RELEASE = ("release", *BOARD, "--key", "maker.key", "--out", "update.bin")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_refitted():
    """The shipped set, with more energy for running."""
    document = tomlkit.parse(shipped_path("wrist").read_text(encoding="utf-8"))
    document["name"] = "refitted"
    document["activities"]["running"]["k"] = 9.0
    Path("ours.toml").write_text(tomlkit.dumps(document), encoding="utf-8")


def test_a_key_is_private_is_never_overwritten_and_can_have_a_passphrase(paee, monkeypatch):
    monkeypatch.setenv("PAEE_PASSPHRASE", "correct horse")
    assert paee("keygen", "--out", "maker.key", "--passphrase").code == 0
    assert stat.S_IMODE(Path("maker.key").stat().st_mode) == 0o600
    before = Path("maker.key").read_bytes()
    assert paee("keygen", "--out", "maker.key").code == 2
    assert Path("maker.key").read_bytes() == before
    assert paee(*RELEASE).code == 0
    for passphrase, words in (("wrong", "does not open"), ("", "a passphrase is needed")):
        monkeypatch.setenv("PAEE_PASSPHRASE", passphrase)
        assert words in paee(*RELEASE).err

    image = ("image", *BOARD, "--serial", "A", "--out", "unit.img", "--trust")
    assert "must never go onto a unit" in paee(*image, "maker.key").err
    assert "is not a public key" in paee(*image, "update.bin").err
    assert "is the public key" in paee(*RELEASE, "--key", "maker.key.pub").err
    assert paee(*image, "maker.key.pub").code == 0
    modulus = release.decode_key(unpack(Path("unit.img").read_bytes())[release.KEY_PATH])
    update = Path("update.bin").read_bytes()
    size = release.read_head(update)[0]
    assert verify(modulus, update[:size], update[size : size + release.SIGNATURE_SIZE])
    paths = {file.path for file in release.Manifest.decode(update).files}
    assert "/main.py" in paths and not paths & {"/boot.py", "/install.py", "/cal/params.bin"}


def test_the_maker_sees_what_a_new_set_changes(paee):
    write_examples(Path(), Path("history.sqlite"))
    write_refitted()
    words = ("release", *BOARD, "--params", "ours.toml", "--dry-run", "--compare-on", "walk.csv")
    done = paee(*words, "history.sqlite", "--json")
    assert done.code == 0, done.err
    changes = json.loads(done.out)["changes"]
    day = {row["activity"]: row for row in changes["made_up_day"]["activities"]}
    assert day["running"]["change_percent"] > 5 and day["walking"]["change_percent"] == 0
    total, running = changes["made_up_day"]["total"], day["running"]
    added_kcal = running["new_kcal"] - running["old_kcal"]
    assert total["new_kcal"] - total["old_kcal"] == pytest.approx(added_kcal)
    assert changes["own_files"]["total"]["old_kcal"] > 0
    assert "Your files" in paee(*words).out


def test_a_set_that_reuses_an_id_is_refused(paee):
    text = shipped_path("wrist").read_text(encoding="utf-8")
    for name in ("skating", "skiing"):
        Path(f"{name}.toml").write_text(f"{text}\n[activities.{name}]\nid = 40\nk = 2\n")
    done = paee(*RELEASE, "--params", "skiing.toml", "--previous", "skating.toml")
    assert (done.code, "past skating would be shown as skiing" in done.err) == (2, True)
    assert paee("release", *BOARD, "--params", "skiing.toml", "--dry-run").code == 0


def test_simulate_rehearses_an_update_and_goes_on_either_way(paee, monkeypatch):
    monkeypatch.setattr(run, "_ordinary_drain", lambda *unit: run.BatteryEstimate(0, 0))  # slow
    mg = stride_mg(60)
    table = np.column_stack([np.arange(len(mg)) / 25, mg / 1000])
    np.savetxt("run.csv", table, "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    write_refitted()
    keys.generate(Path("maker.key"))
    assert paee(*RELEASE, "--params", "ours.toml").code == 0
    wearing = ("run.csv", "--placement", "wrist", "--activity", "running", *WEARER, "--json")

    def simulate(*faults):
        done = paee("simulate", *wearing, "--trust", "maker.key.pub", "--update", *faults)
        assert done.code == 0, done.err
        result = json.loads(done.out)
        return result["device"]["update"], result["totals"]["paee_kcal"]

    def estimate(*flags):
        total = json.loads(paee("estimate", *wearing, *flags).out)["totals"]
        return pytest.approx(total["paee_kcal"], 0.03)

    assert simulate("update.bin") == ("installed", estimate("--params", "ours.toml"))
    assert simulate("update.bin", "--link-drops", "3", "--power-cuts", "3")[0] == "installed"
    damaged = bytearray(Path("update.bin").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("update.bin").write_bytes(damaged)
    outcome, kcal = simulate("update.bin")
    assert outcome.startswith("refused") and kcal == estimate() != estimate("--params", "ours.toml")


def test_the_first_version_of_each_record_is_still_read():
    update = (FROZEN / "update-v1.bin").read_bytes()
    modulus = release.decode_key((FROZEN / "key-v1.bin").read_bytes())
    size, number = release.read_head(update)
    manifest = release.Manifest.decode(update)
    assert (number, manifest.board, manifest.placement) == (7, "twatch-s3", 0)
    assert [(file.path, file.size) for file in manifest.files] == [("/cal/params.bin", 5)]
    assert verify(modulus, update[:size], update[size : size + release.SIGNATURE_SIZE])
    assert release.is_whole(update)
    assert not any(release.is_whole(update[:cut]) for cut in range(len(update)))
    assert release.decode_installed((FROZEN / "release-v1.bin").read_bytes()) == (7, 8)
