"""The screens that the wearer goes into and comes back from."""

from paee_device.native import const
from paee_device.records.fonts import BODY, ICONS, SMALL
from paee_device.records.profile import Profile
from paee_device.ui import gestures, style
from paee_device.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route

_FIRST_RUN = const(("imperial", "sex", "age_years", "weight_dag", "height_mm"))


class Form(Screen):
    field = ""  # of the profile or the settings, if it asks for one
    draft: "dict[str, int] | None" = None  # the answers so far, at the first run

    def instead(self) -> "Route | None":
        return ("pages.now",) if self.draft is not None and self.device.profile else None

    def leave(self, step: int = -1) -> "Route":
        """To the settings, or at the first run to the question before or after."""
        if self.draft is None:
            return ("forms.settings", self.field)
        at = _FIRST_RUN.index(self.field) + step
        if not 0 <= at < len(_FIRST_RUN):
            return ("pages.now",)
        return ("forms.question" if at < 2 else "forms.number", _FIRST_RUN[at], self.draft)

    def answer(self, value: int) -> "Route":
        device, field, draft = self.device, self.field, self.draft
        if hasattr(device.settings, field):
            if getattr(device.settings, field) != value:
                device.set_settings(device.settings.changed(**{field: value}))
        elif draft is not None:
            draft[field] = value
            if field == _FIRST_RUN[-1]:
                device.set_profile(Profile(*[draft[name] for name in _FIRST_RUN[1:]]))  # type: ignore[arg-type]
        elif device.profile:
            profile = Profile.decode(device.profile.encode())
            setattr(profile, field, value)
            device.set_profile(profile)
        return self.leave(1)

    def header(self, title: str, note: str = "") -> None:
        canvas, x, y = self.canvas, 4, self.head // 2 + 8
        if self.has_touch:
            x += canvas.text(2, y, "<", ICONS, style.ACCENT)
            self.target(0, 0, canvas.width // 2, self.head, gestures.BACK)
        if self.draft is not None:
            note = "%d of %d" % (_FIRST_RUN.index(self.field) + 1, len(_FIRST_RUN))
        canvas.text(x, y, title, BODY, style.WHITE)
        canvas.text(canvas.width - 4, y, note, SMALL, style.GREY, 2)
        canvas.show(self.head)
