"""Everything that goes onto a unit compiles for the ESP32."""

import pytest

from paee.core import resources
from paee.core.errors import InputError
from paee.flashing.kernels import kernel_names
from paee.image.compiler import compile_module
from paee.image.contents import device_modules

XTENSAWIN = 10  # in the header of a .mpy that holds machine code


def test_all_the_firmware_compiles_for_xtensawin():
    scripts = [*resources.FIRMWARE.glob("*.py"), *resources.BOARDS.glob("*/board.py")]
    sources = device_modules() | {str(path): path for path in scripts}
    compiled = {name: compile_module(path, name, "xtensawin") for name, path in sources.items()}

    assert all(mpy.startswith(b"M\x06") for mpy in compiled.values())
    native = {name for name, mpy in compiled.items() if mpy[2] >> 2 & 0x0F == XTENSAWIN}
    modules = {kernel.rpartition(".")[0].replace(".", "/") for kernel in kernel_names()}
    assert native == {f"paee_device/{module}.py" for module in modules} != set()


def test_source_that_viper_refuses_is_named_with_its_line(tmp_path):
    path = tmp_path / "bad.py"
    path.write_text("@micropython.viper\ndef half(a: int) -> int:\n    return a / 2\n")
    with pytest.raises(InputError, match=r"bad\.py does not compile.*ViperTypeError"):
        compile_module(path, "bad.py", "xtensawin")
