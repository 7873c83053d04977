"""What the ESP32 port does at reset: mount the flash, then run boot.py and main.py."""

import json
import os
import sys

import _gc
import _heap
import _sim
import vfs


def _interrupt(_: bytes) -> None:
    raise KeyboardInterrupt


def _run(path: str, script: "object | None", names: dict) -> bool:
    try:
        if script:
            exec(script, names)
        elif path in os.listdir("/"):
            execfile(path, names)  # noqa: F821
    except SystemExit:
        pass
    except BaseException as error:
        sys.print_exception(error)
        return False
    return True


def _main() -> None:
    setup = json.loads(_sim.call("setup"))
    for name in setup["modules"]:
        __import__(name)
    sys.modules["gc"] = _gc
    flash = sys.modules["esp32"].Partition(*setup["flash"])
    script = setup["main"] and compile(setup.pop("main"), "main.py", "exec")
    _sim.listen("interrupt", _interrupt)
    sys.path[:] = ["", "/lib"]
    vfs.umount("/")
    _heap.set_apart(setup["heap_bytes"])
    _sim.call("started")
    vfs.mount(vfs.VfsLfs2(flash), "/")
    names = {"__name__": "__main__"}
    if _run("boot.py", None, names) and not setup["raw"]:
        _run("main.py", script, names)
    _sim.call("ended")
    sys.modules["prompt"].run(names, setup["raw"])
    while True:
        try:
            _sim.wait(1 << 50)
        except KeyboardInterrupt:
            pass


_main()
