"""Several questions in a row."""

from paee_device.ui.screen import CLOSE, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from paee_device.ui.forms import Form
    from paee_device.ui.screen import Context, Route


class Wizard(Screen):
    """It is never drawn. It opens each form in turn, and steps back if one closes unanswered."""

    def __init__(self, context: "Context", forms: "Sequence[Callable[[], Form]]") -> None:
        super().__init__(context)
        self.forms = forms
        self.count = len(forms)  # of those that are numbered
        self._next = 0

    def go_to(self, index: int) -> None:
        self._next = index

    def advance(self) -> None:
        """Note that the open form was answered."""
        self._next += 2

    def redirect(self) -> "Route":
        index = self._next
        if not 0 <= index < len(self.forms):
            return CLOSE
        self._next = index - 1
        form = self.forms[index]()
        if index < self.count:
            form.progress = "%d of %d" % (index + 1, self.count)
        return form
