"""Which screens are open: one page of the ring, and the forms that were opened over it."""

from paee_device.ui import screen
from paee_device.ui.pages.activities import ActivitiesPage
from paee_device.ui.pages.day import DayPage
from paee_device.ui.pages.now import NowPage
from paee_device.ui.pages.status import StatusPage
from paee_device.ui.pages.wearer import WearerPage
from paee_device.ui.pages.week import WeekPage
from paee_device.ui.pages.welcome import WelcomePage
from paee_device.ui.pages.workouts import LiveWorkoutPage, WorkoutsPage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.pages import Page
    from paee_device.ui.screen import Context, Route, Screen


class Navigator:
    def __init__(self, context: "Context") -> None:
        self.context = context
        self._place = 0
        self._stack: list[Screen] = []

    def top(self) -> "Screen":
        """Return the screen to show, after closing those that no longer apply."""
        if not self._stack:
            self.go(screen.HOME)
        ring = self._ring()
        if not isinstance(self._stack[0], ring[self._place]):
            self._stack[0] = ring[self._place](self.context, self._place, len(ring))
        for depth, each in enumerate(self._stack):
            if each.is_obsolete():
                del self._stack[depth:]
                break
        while route := self._stack[-1].redirect():
            self.go(route)
        return self._stack[-1]

    def go(self, route: "Route") -> None:
        if isinstance(route, screen.Screen):
            self._stack.append(route)
        elif route is screen.CLOSE:
            self._stack.pop()
        elif route is screen.HOME:
            ring = self._ring()
            self._turn_to(ring.index(LiveWorkoutPage) if LiveWorkoutPage in ring else 0)
        elif route:
            self._turn_to(self._place + (1 if route is screen.NEXT_PAGE else -1))

    def interrupt(self, form: "Screen") -> None:
        """Open a form that the screen on show did not ask for. It closes to the first page."""
        self.leave()
        if type(self.top()) is not type(form):
            self.go(form)

    def leave(self) -> None:
        """Close everything, unless the wearer is in the middle of something that must resume."""
        if not any(each.resumes for each in self._stack):
            self._stack.clear()

    def _turn_to(self, place: int) -> None:
        ring = self._ring()
        self._place = place % len(ring)
        self._stack = [ring[self._place](self.context, self._place, len(ring))]

    def _ring(self) -> "list[type[Page]]":
        device = self.context.device
        return [
            WelcomePage if device.params and not device.profile else NowPage,
            LiveWorkoutPage if device.workout.is_active else WorkoutsPage,
            DayPage,
            ActivitiesPage,
            WeekPage,
            WearerPage,
            StatusPage,
        ]
