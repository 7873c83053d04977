"""The files that go onto a unit, by their paths there."""

from importlib.resources import files as resources_of
from pathlib import Path

from paee.core import resources
from paee.core.boards import BoardSpec
from paee.image.artwork import asset_files
from paee.image.compiler import Arch, compile_module
from paee_device.records.params import ParameterSet
from paee_device.records.release import KEY_PATH

Files = dict[str, bytes]

BOOT_SCRIPTS = ("boot.py", "main.py", "install.py")  # these run from source
PARAMS_PATH = "/cal/params.bin"
RECOGNISER_PATH = "/cal/recogniser.bin"


def device_modules() -> dict[str, Path]:
    """Return the sources of paee_device, by their paths on a unit."""
    package = resources.DEVICE_PACKAGE
    paths = set(package.rglob("*.py")) - {package / "interfaces.py"}  # only mypy reads that one
    return {path.relative_to(package.parent).as_posix(): path for path in sorted(paths)}


def firmware_files(board: BoardSpec, arch: Arch) -> Files:
    modules = device_modules() | {path.name: path for path in board.folder.glob("*.py")}
    files = {
        f"/{name.removesuffix('.py')}.mpy": compile_module(path, name, arch)
        for name, path in modules.items()
    }
    for name in BOOT_SCRIPTS:
        files[f"/{name}"] = (resources.FIRMWARE / name).read_text(encoding="utf-8").encode()
    font_licence = resources_of("fontpkg_barlow_semi_condensed") / "LICENSE"
    files["/assets/FONT-LICENSE.txt"] = font_licence.read_bytes()
    files["/assets/NOTICE.txt"] = resources.NOTICE.read_text(encoding="utf-8").encode()
    return files | asset_files()


def calibration_files(params: ParameterSet | None, recogniser: bytes | None) -> Files:
    files = {PARAMS_PATH: params.encode() if params else None, RECOGNISER_PATH: recogniser}
    return {path: content for path, content in files.items() if content is not None}


def key_files(trusted_key: bytes | None) -> Files:
    return {KEY_PATH: trusted_key} if trusted_key else {}
