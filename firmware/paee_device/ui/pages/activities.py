"""Today's time and energy for each activity, the costliest first."""

from paee_device.records import icons
from paee_device.records.fonts import BODY, SMALL
from paee_device.records.palette import colour
from paee_device.ui import style, words
from paee_device.ui.canvas import CENTRE, RIGHT
from paee_device.ui.pages import Page


class ActivitiesPage(Page):
    def draw(self) -> None:
        canvas, device = self.canvas, self.device
        rows = device.day_totals().rows
        order = [activity for activity, row in rows.items() if row[0] >= 30_000 or row[1] >= 500]
        order.sort(key=lambda activity: (-rows[activity][1], -rows[activity][0]))
        pitch = 43 if self.is_tall else 26
        count = (self.foot() - self.head) // pitch
        first, sheet = self.paginate(len(order), count)
        most = rows[order[0]][1] if order else 0
        right = canvas.width - 4
        time_right = right - 10 - max(32, canvas.measure(self.energy(most), BODY))
        y = self.head // 2 + 8
        x = 10 + canvas.text(4, y, "Activities", BODY, style.WHITE)
        canvas.text(x, y, sheet, SMALL, style.ACCENT)
        if time_right > x + 70:
            canvas.text(time_right, y, "time", SMALL, style.GREY, RIGHT)
        self.header("", words.energy_unit(device))
        for activity in order[first : first + count]:
            duration_ms, cal = rows[activity]
            y = canvas.top + (26 if self.is_tall else 21)
            canvas.icon(4, y, icons.of_activity(activity), colour(activity))
            canvas.text(right, y, self.energy(cal), BODY, style.WHITE, RIGHT)
            time = "%d:%02d" % divmod((duration_ms + 30_000) // 60_000, 60)
            width = canvas.text(time_right, y, time, SMALL, style.GREY, RIGHT)
            self.label(32, y, words.name(device, activity), time_right - width - 36)
            if self.is_tall:
                length = cal // 100 * (right - 32) // (most // 100 or 1)
                canvas.box(32, y + 8, right - 32, 4, style.CARD)
                canvas.box(32, y + 8, length, 4, colour(activity))
            canvas.show(canvas.top + pitch)
        if not order:
            y = (self.head + self.foot()) // 2 + 4
            canvas.text(canvas.width // 2, y, "Nothing yet today", BODY, style.GREY, CENTRE)
        self.footer()

    def energy(self, cal: int) -> str:
        return words.grouped(words.energy(self.device, cal)) if self.device.params else "-"
