"""Setting the date and the time by hand."""

from paee_device.native import const
from paee_device.records import calendar
from paee_device.records.fonts import BODY
from paee_device.ui import words
from paee_device.ui.forms.dial import Dial
from paee_device.ui.forms.wizard import Wizard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.ui.screen import Context

_YEARS = const((2026, 2057))
_NOON_MIN = const(720)


class DateForm(Dial):
    title = "Date"
    steps = ("Day", "Month", "Year")
    font = BODY

    def __init__(self, context: "Context", days: int, on_answer: "Callable[[int], object]") -> None:
        super().__init__(context)
        self._year, self._month, self._day = calendar.date(days)
        self._on_answer = on_answer

    def wheels(self) -> "list[tuple[str, str]]":
        day, month = min(self._day, self._month_days()), words.MONTHS[self._month - 1]
        return [(str(day), "   "), (month, "   "), (str(self._year), "")]

    def turn(self, wheel: int, direction: int) -> None:
        if wheel == 0:  # to 31 in any month, since with keys the month is set after the day
            self._day = (self._day + direction - 1) % 31 + 1
        elif wheel == 1:
            self._month = (self._month + direction - 1) % 12 + 1
        else:
            self._year = max(_YEARS[0], min(_YEARS[1], self._year + direction))

    def confirm(self) -> None:
        day = min(self._day, self._month_days())
        self._on_answer(calendar.days_before(self._year, self._month) + day - 1)

    def _month_days(self) -> int:
        year, month = self._year, self._month
        return calendar.days_before(year, month + 1) - calendar.days_before(year, month)


class TimeForm(Dial):
    """It answers with minutes after midnight, or with None if they were not changed."""

    title = "Time"
    steps = ("1 h", "10", "1")

    def __init__(
        self, context: "Context", minutes: int, on_answer: "Callable[[int | None], object]"
    ) -> None:
        super().__init__(context)
        self._first = self._minutes = minutes
        self._on_answer = on_answer

    def wheels(self) -> "list[tuple[str, str]]":
        text = words.time_of_day(60 * self._minutes)
        return [(text[:3], ""), (text[3], ""), (text[4], "")]

    def turn(self, wheel: int, direction: int) -> None:
        hour, minute = divmod(self._minutes, 60)
        if wheel == 0:
            hour = (hour + direction) % 24
        else:
            minute = (minute + direction * (10 if wheel == 1 else 1)) % 60
        self._minutes = 60 * hour + minute

    def confirm(self) -> None:
        self._on_answer(None if self._minutes == self._first else self._minutes)


class ClockQuestions:
    """The two forms, for a wizard. The clock is set when the second is answered."""

    def __init__(self, wizard: Wizard) -> None:
        self._wizard = wizard
        self._days: int | None = None  # the date, if the wearer has changed it

    def ask_date(self) -> DateForm:
        days = self._local_s() // 86_400 if self._days is None else self._days
        return DateForm(self._wizard.context, days, self._take_date)

    def ask_time(self) -> TimeForm:
        return TimeForm(self._wizard.context, self._local_s() // 60 % 1440, self._take_time)

    def _local_s(self) -> int:
        clock = self._wizard.device.clock
        if clock.is_set:
            return clock.local_s()
        return calendar.days_before(_YEARS[0], 1) * 86_400 + 60 * _NOON_MIN

    def _take_date(self, days: int) -> None:
        self._days = None if days == self._local_s() // 86_400 else days
        self._wizard.advance()

    def _take_time(self, minutes: "int | None") -> None:
        """If neither was changed, a set clock keeps its seconds, and an unset one stays unset."""
        if minutes is not None or self._days is not None:
            days, seconds = divmod(self._local_s(), 86_400)
            days = days if self._days is None else self._days
            seconds = seconds if minutes is None else 60 * minutes
            self._wizard.device.timekeeper.set_local_time(86_400 * days + seconds)
        self._days = None
        self._wizard.advance()


class ClockWizard(Wizard):
    def __init__(self, context: "Context") -> None:
        questions = ClockQuestions(self)
        super().__init__(context, (questions.ask_date, questions.ask_time))
