"""Compiles kernels to machine code, caches it, and loads it as built-in functions."""

import ctypes
import logging
import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

import llvmlite
from llvmlite import binding

if TYPE_CHECKING:
    from paee.accelerate.translating import Kernel

log = logging.getLogger(__name__)

# What the machine code needs from the running interpreter.
_SYMBOLS = (
    *("PyArg_ParseTuple", "PyObject_GetBuffer", "PyBuffer_Release", "PyLong_FromLongLong"),
    *("PyErr_SetString", "PyExc_TypeError", "PyExc_IndexError", "PyExc_ZeroDivisionError"),
)
_METH_VARARGS = 1
_DIGEST_BYTES = 32


class _MethodDef(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def compile_kernels(kernels: "dict[str, Kernel]", cache: Path | None = None) -> "dict[str, Kernel]":
    """Return a built-in function for each kernel. Raises OSError where that is not allowed."""
    if ctypes.sizeof(ctypes.c_void_p) != 8:
        raise OSError("the kernels are compiled only for a 64-bit Python")
    binding.check_jit_execution()
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    # For any processor of the family, so that a cache can be shared or moved.
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        jit=True
    )
    key = _key(kernels)
    code = _read_cache(cache, key) if cache else None
    if code is None:
        log.info("compiling %d kernels", len(kernels))
        code = _machine_code(kernels, machine)
        if cache:
            _write_cache(cache, key, code)

    for symbol in _SYMBOLS:
        address = ctypes.cast(getattr(ctypes.pythonapi, symbol), ctypes.c_void_p).value
        binding.add_symbol(symbol, address)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return {name: _built_in(name, engine) for name in kernels}


def _machine_code(kernels: "dict[str, Kernel]", machine: Any) -> bytes:
    from paee.accelerate.translating import translate

    module = binding.parse_assembly(translate(kernels))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(2))
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)


def _built_in(name: str, engine: Any) -> "Kernel":
    """A call through ctypes would cost more than most kernels do."""
    definition = _MethodDef(name.encode(), engine.get_function_address(name), _METH_VARARGS, None)
    new = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    # As its `self`, the function holds on to its own definition and code.
    return new(("PyCFunction_NewEx", ctypes.pythonapi))(
        ctypes.addressof(definition), (definition, engine), None
    )


def _key(kernels: "dict[str, Kernel]") -> bytes:
    key = sha256(f"{llvmlite.__version__} {binding.get_process_triple()} {list(kernels)}".encode())
    sources = {Path(kernel.__code__.co_filename) for kernel in kernels.values()}
    for path in sorted(sources | set(Path(__file__).parent.glob("*.py"))):
        key.update(path.read_bytes())
    return key.digest()


def _read_cache(cache: Path, key: bytes) -> bytes | None:
    """Return the code in the cache, if it is whole and was made from the same source."""
    with suppress(OSError):
        stored = cache.read_bytes()
        if stored[:_DIGEST_BYTES] == sha256(key + stored[_DIGEST_BYTES:]).digest():
            return stored[_DIGEST_BYTES:]
    return None


def _write_cache(cache: Path, key: bytes, code: bytes) -> None:
    scratch = cache.with_suffix(f".{os.getpid()}")
    try:
        cache.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(sha256(key + code).digest() + code)
        os.replace(scratch, cache)
    except OSError as error:
        log.info("the kernels cannot be cached, so each run compiles them: %s", error)
