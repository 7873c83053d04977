"""Moves an update into place. A copy of this file lies in each update, and boot.py runs it.

/update appears by one rename, when it is whole and checked. Each step below is atomic and may be
repeated, so after a power cut the next boot finishes the work before any of the firmware runs.

The new files have a folder to themselves. After a cut in a rename, MicroPython's littlefs hides
the next file in the source's folder until something is written, and that must not be this one.
"""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

ABSENT, PRESENT, NOT_EMPTY = (2,), (17,), (39,)  # the errno values of littlefs
IS_FOLDER = 0x4000


def ignoring(errnos: "tuple[int, ...]", action: "Callable[..., object]", *paths: str) -> None:
    try:
        action(*paths)
    except OSError as error:
        if error.errno not in errnos:
            raise


def folders_above(path: str) -> "list[str]":
    return [path[:end] for end in range(1, len(path)) if path[end] == "/"]


def remove_folder(folder: str) -> None:
    for entry in list(os.ilistdir(folder)):
        (remove_folder if entry[1] == IS_FOLDER else os.remove)(folder + "/" + entry[0])
    os.rmdir(folder)


def remove_file(path: str) -> None:
    """An empty folder goes too, as it would be imported in place of a module."""
    ignoring(ABSENT, os.remove, path)
    for folder in reversed(folders_above(path)):
        ignoring(ABSENT + NOT_EMPTY, os.rmdir, folder)


def install() -> None:
    """A line of the plan is a new file's name, or "-" to remove, and then a path."""
    with open("/update/plan") as plan:
        steps = [line.rstrip("\n").split(" ", 1) for line in plan]
    for name, path in steps:
        if name == "-":
            remove_file(path)
        else:
            for folder in folders_above(path):
                ignoring(PRESENT, os.mkdir, folder)
            ignoring(ABSENT, os.rename, "/update/new/" + name, path)
    ignoring(ABSENT, remove_folder, "/staging")
    os.rename("/update", "/staging")
    remove_folder("/staging")


install()
