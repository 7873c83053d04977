"""The forms for age, weight, height and the daily goal."""

from paee_device.records import profile
from paee_device.ui.forms.dial import Dial
from paee_device.ui.words import CAL_PER_KJ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.ui.screen import Context


class Scale:
    """A unit to show a number in. `size_x1000` is one of it in thousandths of the stored unit."""

    def __init__(self, unit: str, size_x1000: int, steps: "tuple[int, ...]" = (10, 1)) -> None:
        self.unit = unit
        self.size_x1000 = size_x1000
        self.steps = steps  # of each wheel


class NumberField:
    def __init__(self, title: str, limits: "tuple[int, int]", *scales: Scale) -> None:
        self.title = title
        self.limits = limits
        self.scales = scales  # by the setting that chooses between them


_INCHES = Scale("in", 25_400, (12, 1))
AGE = NumberField("Age", profile.AGE_YEARS, Scale("years", 1000))
WEIGHT = NumberField("Weight", profile.WEIGHT_DAG, Scale("kg", 100_000), Scale("lb", 45_359))
HEIGHT = NumberField("Height", profile.HEIGHT_MM, Scale("cm", 10_000), _INCHES)
GOAL = NumberField(
    "Daily goal",
    (10, 9990),
    Scale("kcal", 1000, (100, 10, 1)),
    Scale("kJ", CAL_PER_KJ, (1000, 100, 10)),
)


class NumberForm(Dial):
    """An unchanged value is answered as it was stored, with the digits that no wheel shows."""

    def __init__(
        self,
        context: "Context",
        quantity: NumberField,
        stored: int,
        on_answer: "Callable[[int], object]",
    ) -> None:
        super().__init__(context)
        settings = self.device.settings
        chosen = settings.kilojoules if quantity is GOAL else settings.imperial
        self._scale = scale = quantity.scales[chosen % len(quantity.scales)]
        self.title = quantity.title
        self.steps = ["1 ft", "1 in"] if scale is _INCHES else [str(step) for step in scale.steps]
        self._stored = stored
        self._on_answer = on_answer
        finest = scale.steps[-1]
        size = scale.size_x1000 * finest
        lowest, highest = quantity.limits
        self._limits = (-(-lowest * 1000 // size) * finest, highest * 1000 // size * finest)
        self._first = self._value = (stored * 1000 + size // 2) // size * finest

    def wheels(self) -> "list[tuple[str, str]]":
        scale = self._scale
        if scale is _INCHES:
            return [(str(self._value // 12), "ft "), (str(self._value % 12), "in")]
        count, last = len(scale.steps), len(str(scale.steps[-1]))
        digits = str(self._value)
        digits = "0" * (len(str(scale.steps[0])) - len(digits)) + digits
        first = len(digits) - last - (count - 2)
        middle = [(digit, "") for digit in digits[first:-last]]
        return [(digits[:first], "")] + middle + [(digits[-last:], scale.unit)]

    def turn(self, wheel: int, direction: int) -> None:
        lowest, highest = self._limits
        self._value = max(lowest, min(highest, self._value + direction * self._scale.steps[wheel]))

    def confirm(self) -> None:
        is_unchanged = self._value == self._first
        dialled = (self._value * self._scale.size_x1000 + 500) // 1000
        self._on_answer(self._stored if is_unchanged else dialled)
