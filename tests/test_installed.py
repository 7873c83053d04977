"""paee, installed away from the checkout. It borrows this environment's dependencies."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from paee.app.site import site_files
from paee.image.filesystem import build_image
from tests.support import recordings
from tests.support.micropython import need_micropython

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("firmware", "host_tools", "boards", "calibration")
FILES = ("pyproject.toml", "README.md", "LICENSE", "NOTICE", ".gitignore")
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """Of the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("copy")
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name)
    for name in FILES:
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(copy, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, copy)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def git_url(copy):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ("-c", "user.name=test", "-c", "user.email=test@example.com")
    for words in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "All"]):
        run("git", *words, cwd=copy)
    return f"git+{copy.as_uri()}"


def install(source, folder):
    """A new environment. The path in a .pth file brings the dependencies, but not the checkout."""
    home = folder / "environment"
    run(sys.executable, "-m", "venv", "--without-pip", home)
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(str(Path(pytest.__file__).parents[1]))
    python = home / "bin" / "python"
    run(python, "-m", "pip", "install", *OFFLINE, "--no-compile", "--ignore-installed", source)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["MICROPYTHON"] = str(need_micropython())
    where = "from paee.core import resources; print(resources.DEVICE_PACKAGE, resources.BOARDS)"
    assert run(python, "-c", where, cwd=folder, env=variables).count(str(packages.resolve())) == 2

    def command(*words, program="paee"):
        return run(home / "bin" / program, *words, cwd=folder, env=variables)

    return command


def check_demo(paee, folder):
    assert "segments came over BLE" in paee("demo")
    assert (folder / "paee-demo" / "report.html").stat().st_size > 1000
    assert list((folder / "paee-demo" / "screens").glob("*.png"))


def test_the_wheel_writes_the_same_phone_app(installed):
    paee, folder = installed
    paee("app", "--out", "site")
    assert [
        name for name, data in site_files().items() if (folder / "site" / name).read_bytes() != data
    ] == []


def test_the_wheel_installs_only_names_that_start_with_paee(wheel):
    assert all(name.startswith("paee") for name in zipfile.ZipFile(wheel).namelist())


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    return install(wheel, folder), folder


@pytest.mark.soak
def test_the_demo_runs_from_the_wheel(installed):
    check_demo(*installed)


def test_the_python_example_runs_from_the_wheel_and_equals_the_command(installed):
    paee, folder = installed
    assert list(folder.glob("environment/lib/*/site-packages/paee/py.typed"))
    (folder / "wrist.cwa").write_bytes(recordings.cwa(*recordings.walk(120, 100), 100))
    page = (ROOT / "docs" / "researcher" / "python.md").read_text()
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    script = f"{example}\nimport json; print(json.dumps(result.to_dict()))"
    printed = json.loads(paee("-c", script, program="python").splitlines()[-1])
    flags = "--placement wrist --sex female --age 35 --weight 65 --height 168 --json"
    assert printed == json.loads(paee("estimate", "wrist.cwa", *flags.split()))
    assert printed["totals"]["paee_kcal"] > 1


def test_a_git_url_installs_the_wheels_files_and_builds_the_checkouts_image(
    wheel, git_url, tmp_path
):
    paee = install(git_url, tmp_path)
    packages = next(tmp_path.glob("environment/lib/*/site-packages"))
    with zipfile.ZipFile(wheel) as files:
        names = [name for name in files.namelist() if ".dist-info/" not in name]
        assert [name for name in names if (packages / name).read_bytes() != files.read(name)] == []

    paee("image", "--board", "twatch-s3", "--serial", "A", "--out", "unit.img")
    same = (tmp_path / "unit.img").read_bytes() == build_image(
        "twatch-s3", serial="A", arch="xtensawin"
    )
    assert same


@pytest.mark.soak
def test_the_demo_runs_from_a_git_url(git_url, tmp_path):
    check_demo(install(git_url, tmp_path), tmp_path)
