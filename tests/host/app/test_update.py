"""A signed update from the app in Chromium, through the firmware in the simulator."""

from paee.image.contents import PARAMS_PATH
from paee.image.filesystem import unpack
from paee.simulator.scenario.screens import Hand
from tests.support.browser import browser  # noqa: F401
from tests.support.phone import Phone, context  # noqa: F401
from tests.support.phone_sites import BOARD, SimulatedUnit, unit_files, unit_image
from tests.support.updates import new_params, signed, trusting

# ruff: noqa: F811


def test_the_app_offers_the_update_that_fits_and_installs_it(context, tmp_path):
    updates = {"ours": signed(BOARD), "watch": signed("twatch-s3", number=200)}
    for name, update in updates.items():
        (tmp_path / name).write_bytes(update)
    image = unit_image(unit_files([]) | trusting())
    with SimulatedUnit(image, updates=[tmp_path / name for name in updates]) as unit:
        phone = Phone(context, unit.url)
        phone.connect(unit)
        phone.sees("There is an update for your unit")
        phone.connect(unit, "Install", "Accept the update on the unit")
        unit.wait(1)
        unit.run(lambda: Hand(unit.world).answer_update(True))
        phone.sees("The update is installed")
        phone.page.get_by_text("There is an update").wait_for(state="detached")
        assert unpack(unit.world.flash_image())[PARAMS_PATH] == new_params(BOARD)[PARAMS_PATH]
        assert len(phone.logs()) == 1
