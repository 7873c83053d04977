"""The made-up day, ready for the simulator. It has no labels: the unit must recognise it."""

from datetime import date

from paee.image.filesystem import build_image
from paee.parameters import shipped_parameters
from paee.simulator.demo import day
from paee.simulator.scenario.scene import Scene
from paee.simulator.scenario.timeline import Timeline


def made_up_scene(
    board: str, placement: str, on: date, hours: float = day.HOURS, serial: str = "SIM-0001"
) -> Scene:
    return Scene(
        board,
        build_image(board, placement, serial=serial),
        shipped_parameters(placement),
        day.WEARER,
        Timeline(day.blocks(placement, hours)),
        start=day.start_on(on),
    )
