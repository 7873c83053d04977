"""Today's rate of energy, in quarters of an hour."""

from paee_device.native import const
from paee_device.records import icons
from paee_device.records.fonts import SMALL
from paee_device.records.palette import colour
from paee_device.storage.day_chart import BINS
from paee_device.ui import style, words
from paee_device.ui.canvas import CENTRE
from paee_device.ui.pages.chart import Chart

_BIN_PX = const(2)
_LEFT = const(36)


class DayPage(Chart):
    def draw(self) -> None:
        canvas, device = self.canvas, self.device
        chart = device.day_chart()
        self.header("Today", words.energy_unit(device) + "/min")
        base = self.foot() - 22 - 30 * self.is_tall
        peak = max(chart.rate_cal_min(index) for index in range(BINS))
        top, height = self.scale(words.energy(device, peak * 100) // 100 + 1, _LEFT, base)
        for index in range(BINS):
            activity = chart.activity(index)
            if activity is not None:
                hundredths = words.energy(device, chart.rate_cal_min(index) * 100)
                bar = max(2, hundredths * height // (100 * top))
                canvas.box(_LEFT + _BIN_PX * index, base - bar, _BIN_PX, bar, colour(activity))
        canvas.show(base + 1)
        self._hours(base + 1)
        if self.is_tall:
            self._legend()
        self.footer()

    def _hours(self, y: int) -> None:
        canvas, clock = self.canvas, self.device.clock
        first = self.device.settings.day_start_min // 15
        for index in range(-first % 4, BINS + 1, 4):
            hour, x = (first + index) // 4 % 24, _LEFT + _BIN_PX * index
            canvas.box(x, y, 1, 2 if hour % 6 else 4, style.GREY)
            if clock.is_set and not hour % 6:
                canvas.text(x, y + 17, "%02d" % hour, SMALL, style.GREY, CENTRE)
        if clock.is_set:
            canvas.box(
                _LEFT + _BIN_PX * ((clock.local_s() // 900 - first) % BINS), y, 2, 4, style.WHITE
            )
        else:
            canvas.text(canvas.width // 2, y + 17, "Time not set", SMALL, style.WARNING, CENTRE)
        canvas.show(y + 21)

    def _legend(self) -> None:
        """Draw the activities that cost most, as many as fit."""
        canvas, rows = self.canvas, self.device.day_totals().rows
        x, y = 6, canvas.top + 24
        for activity in sorted(rows, key=lambda activity: -rows[activity][1]):
            energy = words.energy(self.device, rows[activity][1])
            text = words.grouped(energy)
            if not energy or x + 30 + canvas.measure(text, SMALL) > canvas.width:
                break
            canvas.icon(x, y, icons.of_activity(activity), colour(activity))
            x += 34 + canvas.text(x + 26, y, text, SMALL, style.WHITE)
