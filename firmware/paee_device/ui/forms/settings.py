"""The list of settings."""

from paee_device.records.profile import Profile
from paee_device.ui import style, words
from paee_device.ui.forms import number
from paee_device.ui.forms.clock import ClockWizard
from paee_device.ui.forms.first_run import FirstRun, ask_sex
from paee_device.ui.forms.menu import Menu, MenuRow, Question
from paee_device.ui.forms.pairing import PairingForm
from paee_device.ui.forms.prompt import Prompt
from paee_device.ui.screen import CLOSE, HOME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route

_OFF_ON = ("Off", "On")


class SettingsMenu(Menu):
    title = "Settings"

    def rows(self) -> "list[MenuRow]":
        device, settings, clock = self.device, self.device.settings, self.device.clock
        goal = words.grouped(words.goal(device)) + " " + words.energy_unit(device)
        time = words.time_of_day(clock.local_s()) if clock.is_set else "Not set"
        rows = [
            MenuRow("Daily goal", self._ask_goal, goal),
            self._switch("Energy in", "kilojoules", ("kcal", "kJ")),
            self._switch("Show", "total_energy", ("Activity only", "Total with rest")),
            MenuRow("Brightness", self._brighten, "%d%%" % settings.brightness_percent),
        ]
        rows += self._profile_rows()
        return rows + [
            self._switch("Units", "imperial", ("Metric", "Imperial")),
            self._switch("Wrist", "right_wrist", ("Left", "Right")),
            MenuRow("Date and time", lambda: ClockWizard(self.context), time),
            MenuRow("Pair", self._pair),
            self._switch("Heart strap", "strap", _OFF_ON),
            MenuRow("Stream always", self._ask_streaming, _OFF_ON[settings.stream_always]),
            self._switch("Battery saver", "battery_saver", _OFF_ON),
            MenuRow("Reset", lambda: ResetForm(self.context)),
        ]

    def _profile_rows(self) -> "list[MenuRow]":
        context, device, profile = self.context, self.device, self.device.profile
        if not profile:
            names = ("Sex", "Age", "Weight", "Height")
            return [MenuRow(name, lambda: FirstRun(context), words.UNKNOWN) for name in names]

        def ask() -> "Route":
            return ask_sex(context, profile.sex, lambda sex: self._edit_profile("sex", sex))

        return [
            MenuRow("Sex", ask, words.SEXES[profile.sex]),
            self._number(number.AGE, "age_years", str(profile.age_years)),
            self._number(number.WEIGHT, "weight_dag", words.weight(device, profile.weight_dag)),
            self._number(number.HEIGHT, "height_mm", words.height(device, profile.height_mm)),
        ]

    def _switch(self, name: str, field: str, values: "tuple[str, str]") -> MenuRow:
        present = getattr(self.device.settings, field)
        return MenuRow(name, lambda: self._change(field, 1 - present), values[present])

    def _number(self, quantity: number.NumberField, field: str, shown: str) -> MenuRow:
        def ask() -> "Route":
            stored = getattr(self.device.profile, field)
            return number.NumberForm(
                self.context, quantity, stored, lambda value: self._edit_profile(field, value)
            )

        return MenuRow(quantity.title, ask, shown)

    def _ask_goal(self) -> "Route":
        goal_kcal = self.device.settings.goal_kcal
        return number.NumberForm(
            self.context, number.GOAL, goal_kcal, lambda kcal: self._change("goal_kcal", kcal)
        )

    def _ask_streaming(self) -> "Route":
        hours = self.context.board.BATTERY_HOURS
        return Question(
            self.context,
            "Stream always",
            "Battery lasts %d h, not %d h." % (hours[1], hours[0]),
            _OFF_ON,
            self.device.settings.stream_always,
            lambda is_on: self._change("stream_always", is_on),
        )

    def _brighten(self) -> None:
        percent = self.device.settings.brightness_percent
        self._change("brightness_percent", percent // 20 % 5 * 20 + 20)

    def _pair(self) -> "Route":
        self.device.pairing.open(for_new_host=True)
        return PairingForm(self.context)

    def _change(self, field: str, value: int) -> None:
        if getattr(self.device.settings, field) != value:
            self.device.set_settings(self.device.settings.changed(**{field: value}))

    def _edit_profile(self, field: str, value: int) -> None:
        if self.device.profile:
            profile = Profile.decode(self.device.profile.encode())
            setattr(profile, field, value)
            self.device.set_profile(profile)


class ResetForm(Prompt):
    title = "Reset"
    answers = ("Cancel", "Erase all")
    text_rgb = style.WARNING

    def lines(self) -> "list[str]":
        return ["Erases history, profile,", "settings and pairings."]

    def answer(self, index: int) -> "Route":
        if not index:
            return CLOSE
        self.device.reset()
        return HOME
