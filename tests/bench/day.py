"""A whole day of the made-up wearer through the firmware and BLE, as `paee simulate` plays it."""

from datetime import date

from paee.core.boards import board_names, load_board
from paee.simulator.demo.scene import made_up_scene
from paee.simulator.scenario.run import run_scene
from tests.bench.table import Row, cpu_s


def rows():
    for board in board_names():
        yield from board_rows(board)


def board_rows(board):
    def play():
        scene = made_up_scene(board, load_board(board).placement, date(2026, 6, 15), hours=24)
        runs.append(run_scene(scene, None))

    runs = []
    yield Row(f"a simulated day, {board}", cpu_s(play), "s", at_most=60)
    yield Row("  its peak of heap", runs[0].heap_peak_bytes / 1000, "kB", at_most=400)
