"""Runs after boot.py. The imports are inside `create_app`, so that a failing one is logged too."""

from paee_device.system import guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.app import App


def create_app() -> "App":
    import board  # type: ignore[import-not-found]

    from paee_device.app import App

    return App(board)


guard.supervise(create_app)
