"""A number, set on two wheels: its tens and its ones, or its feet and its inches."""

from paee_device.native import const
from paee_device.records import profile
from paee_device.records.fonts import BODY, MEDIUM, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route

_BUTTON_PX = const(44)
_DONE = const(20)  # the actions before it, from FIRST_ITEM, are each wheel's up and down

# By field and unit: the title, the unit, what a step on the fine wheel is in thousandths of the
# field's own unit, and the steps as they are written.
_SCALES = const(
    (
        "Age|years|1000|10|1",
        "Weight|kg|100000|10|1",
        "Weight|lb|45359|10|1",
        "Height|cm|10000|10|1",
        "Height|in|25400|1 ft|1 in",
        "Daily goal|kcal|10000|100|10",
        "Daily goal|kJ|23901|1000|100",
    )
)


class Number(Form):
    def start(self, field: str, draft: "dict[str, int] | None" = None) -> None:
        self.field, self.draft = field, draft
        settings = self.device.settings
        if field == "age_years":
            scale, usual, limits = 0, 35, profile.AGE_YEARS
        elif field == "weight_dag":
            scale, usual, limits = 1 + settings.imperial, 7000, profile.WEIGHT_DAG
        elif field == "height_mm":
            scale, usual, limits = 3 + settings.imperial, 1700, profile.HEIGHT_MM
        else:
            scale, usual, limits = 5 + settings.kilojoules, settings.goal_kcal, (10, 9990)
        self.title, self.name, size, *self.steps = _SCALES[scale].split("|")
        self.size = step = int(size)
        self.stored = (draft or {}).get(field) or getattr(self.device.profile, field, usual)
        self.limits = (-(-limits[0] * 1000 // step), limits[1] * 1000 // step)
        self._set((self.stored * 1000 + step // 2) // step)
        self.first = self.value
        self.base = 12 if " " in self.steps[0] else 10
        self.cursor = 0  # the wheel, or 2 once the answer is given

    def _set(self, value: int) -> None:
        self.value = max(self.limits[0], min(self.limits[1], value))

    def act(self, action: int) -> "Route | None":
        if action == gestures.BACK:
            return self.leave()
        if action == _DONE or (action == gestures.SELECT and self.cursor):
            # An untouched value keeps the digits that the wheels do not show.
            is_kept = self.draft is None and self.value == self.first
            value = self.stored if is_kept else (self.value * self.size + 500) // 1000
            self.cursor = 2
            self.refresh()  # at once, since flash takes a while
            return self.answer(value)
        if action == gestures.SELECT:
            self.cursor = 1
            return None
        is_down = int(action == gestures.PREVIOUS)
        if action >= gestures.FIRST_ITEM:
            self.cursor, is_down = divmod(action - gestures.FIRST_ITEM, 2)
        step = 1 if self.cursor else self.base
        self._set(self.value + (-step if is_down else step))
        return None

    def draw(self) -> None:
        canvas, tall = self.canvas, self.is_tall
        self.header(self.title)
        wheels = [str(digits) for digits in divmod(self.value, self.base)]
        if self.base == 10:
            wheels[1] += self.steps[1][1:]  # the zeros of a goal
        y = self.head + (98 if tall else 56)
        self._arrows(0)
        names = ("ft " if self.base == 12 else "", self.name)
        widths = [canvas.measure(text, MEDIUM) for text in wheels]
        x = (canvas.width - sum(widths) - canvas.measure("".join(names), BODY) - 4) // 2
        for wheel, text in enumerate(wheels):
            is_active = not self.has_touch and wheel == self.cursor
            canvas.text(x, y, text, MEDIUM, style.ACCENT if is_active else style.WHITE)
            canvas.box(x, y + 6, widths[wheel] * is_active, 3, style.ACCENT)
            x += widths[wheel]
            if names[wheel]:
                x += 4 + canvas.text(x + 4, y, names[wheel], BODY, style.GREY)
        canvas.show(y + 14)
        self._arrows(1)
        if self.has_touch:
            rgb = style.WHITE if self.cursor == 2 else style.ACCENT
            self._button(0, canvas.width, canvas.top + 2, "Done", _DONE, rgb)
        else:
            hint = "Front +    Power -    Side OK"
            canvas.text(canvas.width // 2, canvas.height - 10, hint, SMALL, style.GREY, 1)
        canvas.show(canvas.height)

    def _arrows(self, is_down: int) -> None:
        if not self.has_touch:
            return
        top, half = self.canvas.top, self.canvas.width // 2
        for wheel, step in enumerate(self.steps):
            action = gestures.FIRST_ITEM + 2 * wheel + is_down
            self._button(wheel * half, half, top, "+-"[is_down] + step, action, style.CARD)
        self.canvas.show(top + _BUTTON_PX)

    def _button(self, x: int, width: int, top: int, text: str, action: int, rgb: int) -> None:
        self.card(x + 2, top + 2, width - 4, _BUTTON_PX - 4, rgb)
        ink = style.WHITE if rgb == style.CARD else style.BLACK
        self.canvas.text(x + width // 2, top + 30, text, BODY, ink, 1)
        self.target(x, top, width, _BUTTON_PX, action)


SCREEN = Number
