import re
import subprocess
import sys
from array import array
from inspect import getsource, isbuiltin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from platformdirs import user_cache_path

from paee.accelerate import accelerated, cache_path, compiling
from paee.accelerate.compiling import compile_kernels
from paee.flashing.kernels import kernel_source
from paee.flashing.vectors import record_vectors
from paee_device.meter import fixed, window
from paee_device.native import ptr8, ptr16

STEP = 3
TYPE_CODES = {"ptr8": "B", "ptr16": "h", "ptr32": "i"}


def halved(a: int) -> int:
    return a // 2


def mixed(buffer: ptr16, table: ptr8, a: int, b: int) -> int:
    i = 0
    while True:
        i += 1
        if i == 2:
            continue
        if not i - 4:
            break
        buffer[i] = int(table[i]) + STEP
    if a > 0 and b < 0:
        return a // b * 1000 + a % b
    return (int(halved(a)) ^ b) >> 1 if a < b or b == 7 else (a % 5) << 2 | (a or -3)


def squared(a: int) -> int:
    return a**2


@pytest.fixture(scope="module")
def fast():
    return compile_kernels({"halved": halved, "mixed": mixed})["mixed"]


@given(st.integers(-(2**19), 2**19), st.integers(-20, 20))
def test_a_kernel_means_what_its_python_means(fast, a, b):
    table, ours, theirs = bytes((1, 200, 3, 255)), array("h", [0] * 4), array("h", [0] * 4)
    assert fast(ours, table, a, b) == mixed(theirs, table, a, b)
    assert ours == theirs


@pytest.mark.parametrize(
    ("arguments", "error"), [((2**31, 1), OverflowError), ((0.5, 1), TypeError), ((1,), TypeError)]
)
def test_wrong_arguments_are_refused(fast, arguments, error):
    with pytest.raises(error):
        fast(array("h", [0] * 4), bytes(4), *arguments)


def test_what_cannot_be_translated_is_named():
    with pytest.raises(SyntaxError, match=r"squared: a kernel cannot use 'a \*\* 2'"):
        compile_kernels({"squared": squared})


def test_the_cache_is_used_only_if_it_is_whole_and_of_the_same_source(tmp_path, monkeypatch):
    cache, compiled, machine_code = tmp_path / "kernels.bin", [], compiling._machine_code
    monkeypatch.setattr(
        compiling, "_machine_code", lambda *given: compiled.append(1) or machine_code(*given)
    )

    def compilations(name):
        assert compile_kernels({name: halved}, cache)[name](-7) == -4
        return len(compiled)

    assert [compilations("a"), compilations("a"), compilations("b")] == [1, 1, 2]
    cache.write_bytes(cache.read_bytes()[:-9])
    assert compilations("b") == 3
    cache = cache / "cannot be written"
    assert compilations("b") == 4


@pytest.mark.parametrize(
    ("buffer", "table", "error"),
    [
        (array("h", [0] * 3), bytes(4), IndexError),
        (array("h", [0] * 4), bytes(3), IndexError),
        (memoryview(bytes(8)).cast("h"), bytes(4), BufferError),
        (memoryview(array("h", [0] * 8))[::2], bytes(4), BufferError),
        (bytearray(8), bytes(4), TypeError),
        (array("i", [0] * 4), bytes(4), TypeError),
        (np.zeros(4, np.float16), bytes(4), TypeError),
        (array("h", [0] * 4), [0] * 4, TypeError),
    ],
)
def test_wrong_buffers_are_refused(fast, buffer, table, error):
    with pytest.raises(error):
        fast(buffer, table, 1, 1)


def test_a_refused_buffer_is_released(fast):
    buffer = array("h", [0] * 3)
    with pytest.raises(IndexError):
        fast(buffer, bytes(4), 1, 1)
    buffer.append(0)  # an array cannot grow while a view of it is held
    assert fast(buffer, bytes(4), 1, -1) == -1000


def test_a_negative_index_is_refused():
    with pytest.raises(IndexError):
        accelerated(window.copy_samples)(-3, 0, array("h", [0] * 3), 3, array("h", [0] * 3), 0)


def divided(a: int, b: int) -> int:
    return a // b


def calls_divided(a: int, b: int) -> int:
    return int(divided(a, b)) + 1


def test_a_division_by_zero_raises():
    kernels = compile_kernels({"inner": divided, "outer": calls_divided})
    for kernel in kernels.values():
        with pytest.raises(ZeroDivisionError):
            kernel(1, 0)
    assert kernels["inner"](-(2**31), -1) == -(2**31)  # it wraps, as on the ESP32
    with pytest.raises(ZeroDivisionError):
        accelerated(fixed.mul_div)(1, 1, 0)


def test_the_firmware_s_modules_are_left_unchanged():
    source = window.mul_div
    assert isbuiltin(accelerated(window.Window).add.__globals__["mul_div"])
    assert window.mul_div is source is fixed.mul_div
    assert not isbuiltin(source)


def test_without_the_compiler_the_source_runs():
    script = """import sys
sys.modules["llvmlite"] = None
from paee.accelerate import accelerated
from paee_device.meter.fixed import mul_div
print(accelerated(mul_div)(6, 7, 2))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "21\n"
    assert "runs as plain Python" in done.stderr


def test_the_meter_s_kernels_answer_as_their_source_does():
    for call in record_vectors(seed=1):
        if call.kernel.startswith("meter."):
            source = kernel_source(call.kernel)
            types = dict(re.findall(r"(\w+): (\w+)", getsource(source).partition("->")[0]))
            buffers = [bytearray(before) for before in call.before]
            arguments = [
                memoryview(buffers[a[0]]).cast(TYPE_CODES[kind]) if kind != "int" else a
                for a, kind in zip(call.arguments, types.values(), strict=True)
            ]
            assert isbuiltin(accelerated(source))
            assert accelerated(source)(*arguments) == call.result, call.kernel
            assert tuple(buffers) == call.after, call.kernel


def test_a_read_only_installation_keeps_its_cache_with_the_user(monkeypatch):
    beside_the_code = cache_path()
    monkeypatch.setattr("os.access", lambda *given: False)
    assert cache_path() == user_cache_path("paee") / "kernels.bin" != beside_the_code
