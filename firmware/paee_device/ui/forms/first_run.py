"""The questions of the first run, and the summary that ends it."""

from paee_device.records import calendar
from paee_device.records.profile import Profile
from paee_device.ui import words
from paee_device.ui.forms import number
from paee_device.ui.forms.clock import ClockQuestions
from paee_device.ui.forms.menu import Question
from paee_device.ui.forms.prompt import Prompt
from paee_device.ui.forms.wizard import Wizard
from paee_device.ui.screen import CLOSE, HOME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.ui.forms import Form
    from paee_device.ui.screen import Context, Route


def ask_sex(context: "Context", sex: "int | None", on_answer: "Callable[[int], object]") -> "Form":
    return Question(context, "Sex", "Energy depends on it.", words.SEXES, sex, on_answer)


class FirstRun(Wizard):
    """The profile is stored only when the summary is accepted."""

    resumes = True  # the wearer may have gone to find the scales

    def __init__(self, context: "Context") -> None:
        clock = ClockQuestions(self)
        forms = (
            self._ask_units,
            lambda: ask_sex(context, self.sex, self._take_sex),
            lambda: self._ask_number(number.AGE),
            lambda: self._ask_number(number.WEIGHT),
            lambda: self._ask_number(number.HEIGHT),
            clock.ask_date,
            clock.ask_time,
            lambda: SummaryForm(self),
        )
        super().__init__(context, forms)
        self.count -= 1  # the summary is no question
        self.sex: int | None = None
        self.numbers = {number.AGE: 35, number.WEIGHT: 7000, number.HEIGHT: 1700}
        self._has_units = False

    def is_obsolete(self) -> bool:
        return self.device.profile is not None  # a host has given one

    def profile(self) -> Profile:
        given = self.numbers
        return Profile(self.sex or 0, given[number.AGE], given[number.WEIGHT], given[number.HEIGHT])

    def _ask_units(self) -> "Form":
        present = self.device.settings.imperial if self._has_units else None
        note, answers = "kg and cm, or lb and ft?", ("Metric", "Imperial")
        return Question(self.context, "Units", note, answers, present, self._take_units)

    def _take_units(self, imperial: int) -> None:
        if imperial != self.device.settings.imperial:
            self.device.set_settings(self.device.settings.changed(imperial=imperial))
        self._has_units = True
        self.advance()

    def _take_sex(self, sex: int) -> None:
        self.sex = sex
        self.advance()

    def _ask_number(self, quantity: number.NumberField) -> "Form":
        def take(value: int) -> None:
            self.numbers[quantity] = value
            self.advance()

        return number.NumberForm(self.context, quantity, self.numbers[quantity], take)


class SummaryForm(Prompt):
    title = "Is this right?"
    answers = ("Change", "Save")
    cursor = 1

    def __init__(self, first_run: FirstRun) -> None:
        super().__init__(first_run.context)
        self._first_run = first_run

    def lines(self) -> "list[str]":
        device, profile = self.device, self._first_run.profile()
        now, local_s = "Time not set", device.clock.local_s()
        if device.clock.is_set:
            year = calendar.date(local_s // 86_400)[0]
            now = "%s %d, %s" % (words.day_and_month(local_s), year, words.time_of_day(local_s))
        return [
            "%s, %d years" % (words.SEXES[profile.sex], profile.age_years),
            words.weight(device, profile.weight_dag)
            + ", "
            + words.height(device, profile.height_mm),
            now,
        ]

    def answer(self, index: int) -> "Route":
        if index:
            self.device.set_profile(self._first_run.profile())
            return HOME
        self._first_run.go_to(0)
        return CLOSE
