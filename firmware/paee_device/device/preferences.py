"""The wearer's profile and settings."""

from paee_device.native import const
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.journal import Journal

_PROFILE = const("/data/profile.bin")
_SETTINGS = const("/data/settings.bin")


class Preferences:
    def __init__(self, journal: "Journal") -> None:
        self.profile = files.load(_PROFILE, Profile.decode)
        self.settings = files.load(_SETTINGS, Settings.decode) or Settings()
        self._journal = journal

    def set_profile(self, profile: Profile) -> None:
        self._journal.store(_PROFILE, profile.encode())
        self.profile = profile

    def set_settings(self, settings: Settings) -> None:
        self._journal.store(_SETTINGS, settings.encode())
        self.settings = settings
