"""Runs the ESP32 build of the viper kernels under qemu. start.S is the other half."""

import re
import shutil
import struct
import subprocess
from array import array
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from paee.flashing.kernels import kernels_in
from paee.image.compiler import compile_module, module_name
from paee.image.contents import device_modules
from tests.support.xtensa.mpy import FUNCTION_TABLE, Module

QEMU, GCC = "qemu-xtensa", "xtensa-lx106-elf-gcc"
MISSING = (
    None
    if shutil.which(QEMU) and shutil.which(GCC)
    else "the Debian packages qemu-user and gcc-xtensa-lx106 are not installed"
)

_RUNTIME, _ARENA = 0x00500000, 0x00600000
_PAGE = 4096


class Arena(bytearray):
    def put(self, data, align=4):
        self.extend(bytes(-len(self) % align))
        self.extend(data)
        return _ARENA + len(self) - len(data)

    def put_words(self, *words):
        return self.put(_words(*words))

    def set_word(self, address, word):
        self[address - _ARENA : address - _ARENA + 4] = _words(word)


def _words(*words):
    return struct.pack(f"<{len(words)}I", *(word & 0xFFFFFFFF for word in words))


class Xtensa:
    def __init__(self, folder):
        self._program = folder / "start"
        places = f"-Wl,--section-start=.runtime={_RUNTIME:#x},--section-start=.arena={_ARENA:#x}"
        source = Path(__file__).with_name("start.S")
        command = [GCC, "-nostdlib", places, source, "-o", self._program]
        built = subprocess.run(command, capture_output=True, text=True)
        assert built.returncode == 0, built.stderr
        self._loaded = Arena(4)
        self._functions = {}
        self.code_bytes = {}
        self._load()

    def run(self, calls):
        """The calls again, with what the Xtensa code gave as `after` and `result`."""
        arena, table, places = self._lay_out(calls)
        memory = self._qemu(arena).stdout

        def answer(index, call):
            at = [address - _ARENA for address in places[index]]
            after = tuple(memory[a : a + len(b)] for a, b in zip(at, call.before, strict=True))
            (result,) = struct.unpack_from("<i", memory, table - _ARENA + 16 * index + 12)
            return replace(call, after=after, result=None if call.result is None else result)

        return [answer(index, call) for index, call in enumerate(calls)]

    def count_instructions(self, calls):
        """qemu logs each block's instructions when it translates it, and each run of a block."""
        self._qemu(self._lay_out(calls)[0], "-d", "op,exec,nochain", "-D", "log")
        log = self._program.with_name("log").read_bytes()
        blocks = [re.findall(rb"\n ---- (\w+)", text) for text in log.split(b"OP:")[1:]]
        sizes = {int(addresses[0], 16): len(addresses) for addresses in blocks}
        runs = Counter(re.findall(rb"Trace \d+: \w+ \[\w+/(\w+)/", log))
        return sum(sizes[int(address, 16)] * count for address, count in runs.items())

    def _qemu(self, arena, *flags):
        command = [QEMU, "-cpu", "dc233c", *flags, self._program]
        done = subprocess.run(command, input=arena, capture_output=True, cwd=self._program.parent)
        assert done.returncode != 3, "a kernel works on Python objects, which start.S cannot do"
        assert done.returncode == 0, done.stderr[-500:]
        return done

    def _load(self):
        arena, slots = self._loaded, []
        for path_on_unit, path in device_modules().items():
            kernels = kernels_in(path_on_unit, path)
            if not kernels:
                continue
            module = Module(compile_module(path, path_on_unit, "xtensawin"))
            values = vars(import_module(module_name(path_on_unit)))
            named = [(arena.put_words(0), values.get(name)) for name in module.names]
            slots += named
            indices = array("H", [(slot - _ARENA) // 4 for slot, _ in named])
            constants = [self._address_of(constant) for constant in module.constants]
            context = arena.put_words(0, 0, arena.put(bytes(indices)), arena.put_words(*constants))
            for kernel, code in zip(kernels, module.kernels, strict=True):
                self._functions[kernel] = arena.put_words(0, context, 0, arena.put(code))
                self.code_bytes[kernel] = len(code)
        for slot, value in slots:
            arena.set_word(slot, self._address_of(value))
        arena.put(b"", _PAGE)  # qemu is slow to write to a page that holds code

    def _address_of(self, value):
        if value is FUNCTION_TABLE:
            return _RUNTIME
        if getattr(value, "is_kernel", False):
            name = f"{value.__module__}.{value.__name__}"
            return self._functions[name.removeprefix("paee_device.")]
        if isinstance(value, bytes | bytearray | array):
            return self._loaded.put(bytes(value))
        return value if isinstance(value, int) else 0

    def _lay_out(self, calls):
        arena, rows, places = Arena(self._loaded), [], []
        for call in calls:
            buffers = [arena.put(buffer) for buffer in call.before]
            values = [buffers[a[0]] if isinstance(a, tuple) else a for a in call.arguments]
            rows += [self._functions[call.kernel], len(values), arena.put_words(*values), 0]
            places.append(buffers)
        table = arena.put_words(*rows, 0)
        arena.set_word(_ARENA, table)
        return arena, table, places
