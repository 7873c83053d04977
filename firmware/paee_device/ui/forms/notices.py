"""The questions that the unit asks by itself."""

from paee_device.records.activities import AUTOMATIC
from paee_device.ui import words
from paee_device.ui.forms.prompt import Prompt
from paee_device.ui.forms.workout import PausedForm
from paee_device.ui.screen import CLOSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class DoubtForm(Prompt):
    """Asks about a choice, or a workout, that may have been left on."""

    title = "Still doing this?"
    answers = ("No", "Yes")
    lit_ms = 10_000
    _is_answered = False

    def is_obsolete(self) -> bool:
        return not (self.device.recorder.doubts_choice or self._is_answered)

    def redirect(self) -> "Route":
        return CLOSE if self._is_answered else None

    def lines(self) -> "list[str]":
        recorder = self.device.recorder
        lines = [words.name(self.device, recorder.chosen), "seems to have ended"]
        return lines + ["and is not counted."] if recorder.overrules_choice else lines

    def answer(self, index: int) -> "Route":
        device, self._is_answered = self.device, True
        if index:
            device.recorder.confirm_choice()
        elif device.workout.is_active:
            device.pause_workout()
            return PausedForm(self.context)
        else:
            device.choose(AUTOMATIC)
        return CLOSE


class UpdateForm(Prompt):
    title = "Install update?"
    answers = ("No", "Install")
    lit_ms = 600_000  # the request runs out before this

    def is_obsolete(self) -> bool:
        return not self.device.update.is_asking

    def lines(self) -> "list[str]":
        return ["Signed by the maker.", "Your history is kept."]

    def answer(self, index: int) -> "Route":
        self.device.update.answer(bool(index))
        return CLOSE
