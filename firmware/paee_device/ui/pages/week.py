"""The last seven days' energy, stacked by activity."""

from array import array

from paee_device.native import const
from paee_device.records.fonts import BODY, SMALL
from paee_device.records.palette import colour
from paee_device.ui import style, words
from paee_device.ui.canvas import CENTRE
from paee_device.ui.pages.chart import Chart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.day import DayTotals

_LEFT = const(40)
_PITCH = const(28)


class WeekPage(Chart):
    _today = None

    def draw(self) -> None:
        canvas, device = self.canvas, self.device
        goal, name = (
            words.goal(device),
            words.energy_unit(device),
        )
        self.header("Week", "goal %s %s" % (words.grouped(goal), name))
        today = device.day_totals()
        if today.day != self._today:  # the days before are read from flash once
            self._today = today.day
            self._past = [_stack(device.day_totals(ago)) for ago in range(6, 0, -1)]
        stacks = self._past + [_stack(today)]
        sums = [sum(stack[at] for at in range(1, len(stack), 2)) for stack in stacks]
        base = self.foot() - 22 - 28 * self.is_tall
        top, height = self.scale(max(goal, words.energy(device, max(sums))), _LEFT, base)
        for i, stack in enumerate(stacks):
            y, cal = base, 0
            for at in range(0, len(stack), 2):
                cal += stack[at + 1]
                upper = base - words.energy(device, cal) * height // top
                # A black line parts two colours, where there is room for it.
                size = y - upper - (at > 0 and y - upper > 3)
                canvas.box(_LEFT + _PITCH * i + 4, upper, _PITCH - 8, size, colour(stack[at]))
                y = upper
        for x in range(_LEFT, canvas.width - 8, _PITCH // 2):
            canvas.box(x + 4, base - goal * height // top, 6, 1, style.WHITE)
        canvas.show(base + 1)
        for i in range(7):
            weekday = words.WEEKDAYS[(today.day - 6 + i) % 7]
            text = weekday[:2] if device.clock.is_set else str(i - 6)
            rgb = style.WHITE if i == 6 else style.GREY
            canvas.text(_LEFT + _PITCH * i + _PITCH // 2, base + 18, text, SMALL, rgb, CENTRE)
        if self.is_tall:
            total = words.grouped(sum(words.energy(device, cal) for cal in sums))
            x = 8 + canvas.text(4, base + 45, total, BODY, style.WHITE)
            canvas.text(x, base + 45, name + " in 7 days", SMALL, style.GREY)
        self.footer()


def _stack(totals: "DayTotals") -> "array[int]":
    """Return activity, cal, activity, cal, ... in the same order each day."""
    stack = array("i")
    for activity in sorted(totals.rows):
        if totals.rows[activity][1]:
            stack.append(activity)
            stack.append(totals.rows[activity][1])
    return stack
