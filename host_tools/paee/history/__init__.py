"""What units have synced to this computer."""

from paee.history.correcting import CorrectionResult
from paee.history.database import default_path
from paee.history.entries import Entry, KeptDay
from paee.history.merging import Contents, LogContents, Merged
from paee.history.store import History
from paee.history.unit_log import UnitInfo, UnitLog
from paee.history.workouts import WorkoutResult

__all__ = [
    "Contents",
    "CorrectionResult",
    "Entry",
    "History",
    "KeptDay",
    "LogContents",
    "Merged",
    "UnitInfo",
    "UnitLog",
    "WorkoutResult",
    "default_path",
]
