"""Who may import whom."""

import ast
import re
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
STOCK_MODULES = {
    *("array", "binascii", "bluetooth", "builtins", "collections", "errno", "esp32", "framebuf"),
    *("gc", "hashlib", "io", "json", "machine", "math", "micropython", "os", "random", "select"),
    *("struct", "sys", "time", "vfs"),
}
BASE = {"native", "records", "trace"}  # any part may use these
PURE = {"array", "binascii", "hashlib", "struct", "paee_device.native", "paee_device.records"}

# What each part of the firmware may use of the others, beyond those.
LAYERS = {
    "records": set(),
    "meter": set(),
    "drivers": {"meter"},
    "storage": set(),
    "update": {"storage"},
    "device": {"meter", "storage", "update"},
    "system": {"meter", "storage", "drivers", "device", "update"},
    "radio": {"storage", "system", "device"},
    "ui": {"storage", "device"},
}


def imports(node):
    """The dotted names that code imports when it runs."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        children = node.orelse
    else:
        children = ast.iter_child_nodes(node)
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)
    for child in children:
        yield from imports(child)


def strays(patterns, allowed, among=("",)):
    """Imports by these files that start with one of `among` and lie outside `allowed`."""
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    assert paths
    paths = [path for path in paths if path.name != "interfaces.py"]  # only mypy reads it
    return [
        f"{path.relative_to(ROOT)}: {name}"
        for path in paths
        for name in imports(ast.parse(path.read_text()))
        if name.startswith(among) and not any(f"{name}.".startswith(f"{ok}.") for ok in allowed)
    ]


def test_the_firmware_needs_only_a_stock_image_and_never_a_board():
    assert strays(["firmware/paee_device/**/*.py"], STOCK_MODULES | {"paee_device"}) == []


def test_the_meter_and_the_records_touch_no_machine_clock_or_file():
    assert strays(["firmware/paee_device/records/*.py"], PURE) == []
    assert strays(["firmware/paee_device/meter/*.py"], PURE | {"paee_device.meter"}) == []


@pytest.mark.parametrize("layer", LAYERS)
def test_firmware_layers_depend_one_way(layer):
    files = [f"firmware/paee_device/{layer}.py", f"firmware/paee_device/{layer}/**/*.py"]
    allowed = {f"paee_device.{name}" for name in {layer, "VERSION"} | BASE | LAYERS[layer]}
    assert strays(files, allowed, among=("paee_device",)) == []


def test_a_board_imports_only_drivers():
    assert strays(["boards/*/*.py"], STOCK_MODULES | {"paee_device.drivers"}) == []


def test_the_host_shares_only_the_meter_and_the_records():
    allowed = {"paee_device.meter", "paee_device.records", "paee_device.VERSION"}
    strayed = strays(["host_tools/**/*.py", "calibration/**/*.py"], allowed, ("paee_device.",))
    assert [line for line in strayed if "/on_device/" not in line] == []


# A host package may import those of its own line and of the lines above it.
HOST_LAYERS = (
    ("__init__", "core", "accelerate", "portable"),
    ("readers", "parameters"),
    ("estimation", "methods"),
    ("analysis",),
    ("study", "fitting", "training", "comparison", "cohorts", "history", "link", "report"),
    ("image",),
    ("flashing", "doctor", "app", "simulator"),
    ("cli", "__main__"),
)


@cache
def modules_of(source):
    """The syntax tree of each module that runs on this computer, or is part of the firmware."""
    return {
        ".".join(path.relative_to(source.parent).with_suffix("").parts): ast.parse(path.read_text())
        for path in source.rglob("*.py")
        if not {"standins", "on_device"} & set(path.parts)
    }


@cache
def import_graph(folder):
    """For each module, the modules of its package that it imports, inside functions too."""
    trees = modules_of(ROOT / folder)

    def module(name):
        found = [each for each in (name, f"{name}.__init__") if each in trees]
        return found[0] if found else module(name.rpartition(".")[0]) if "." in name else None

    return {own: set(map(module, imports(tree))) - {None, own} for own, tree in trees.items()}


def test_host_layers_depend_one_way():
    rank = {package: at for at, layer in enumerate(HOST_LAYERS) for package in layer}
    graph = import_graph("host_tools/paee")
    assert {module.split(".")[1] for module in graph} <= set(rank)
    upward = [
        f"{module} imports {other}"
        for module, others in graph.items()
        for other in others
        if rank[other.split(".")[1]] > rank[module.split(".")[1]]
    ]
    assert upward == []


@pytest.mark.parametrize("folder", ["host_tools/paee", "firmware/paee_device"])
def test_there_is_no_cycle_among_modules_or_among_packages(folder):
    graph, packages = import_graph(folder), defaultdict(set)
    for module, others in graph.items():
        own = module.split(".")[1]
        packages[own] |= {other.split(".")[1] for other in others} - {own}
    TopologicalSorter(graph).prepare()  # it raises an error that names the cycle
    TopologicalSorter(packages).prepare()


def test_only_the_command_line_prints_or_names_a_flag():
    """A message may quote a whole command in backticks."""
    found = []
    for module, tree in modules_of(ROOT / "host_tools/paee").items():
        if module.startswith("paee.cli.") or module == "paee.flashing.bootloader":  # esptool's
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print":
                found.append(f"{module}:{node.lineno} prints")
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                text = re.sub(r"`paee [^`]*`?", "", node.value)
                found += [f"{module}: {flag}" for flag in re.findall(r"(?<!\S)--[a-z-]+", text)]
    assert found == []
