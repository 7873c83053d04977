"""Reads the phone app's backup. docs/maintainer/formats.md describes the file."""

import json
from binascii import a2b_base64
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from paee.app.in_browser.entries import StoredUnit, check_unit
from paee.core.errors import InputError
from paee.history import Contents, LogContents
from paee.history.serials import PARTIAL
from paee.portable.corrections import Correction
from paee_device.records.envelope import NewerVersionError, RecordError
from paee_device.records.settings import Settings

FORMAT = "paee-backup"
VERSION = 1


def read_backup(path: Path) -> Contents:
    """Check the whole file, and return what it holds for `History.merge`."""
    logs: list[LogContents] = []
    corrections: list[Correction] = []
    try:
        backup = json.loads(path.read_bytes())
        if backup["format"] != FORMAT:
            raise RecordError("it is of another format")
        if backup["version"] > VERSION:
            raise NewerVersionError
        for unit in backup["units"]:
            check_unit(unit)
            serial = unit["serial"] if unit["isSerialWhole"] else PARTIAL + unit["serial"]
            stored = StoredUnit(unit | {"serial": serial})
            settings = Settings.decode(a2b_base64(unit["records"]["settings"]))
            logs += [_log(stored, log, settings) for log in stored.logs]
            corrections += stored.corrections
    except NewerVersionError:
        raise InputError(f"{path} is from a later release of the app. Upgrade paee.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f" ({error})" if isinstance(error, RecordError) else ""
        raise InputError(
            f"{path} is neither a history nor a whole backup from the phone app{cause}. Nothing "
            "was imported. In the app, tap Settings and Back up, and copy that file."
        ) from error
    return Contents(logs, corrections)


def checksum(records: Sequence[str]) -> str:
    return sha256("".join(records).encode()).hexdigest()


def _log(unit: StoredUnit, log: dict[str, Any], settings: Settings) -> LogContents:
    if checksum(log["segments"]) != log["sha256"]:
        raise RecordError("its checksum does not match")
    entries = list(unit.entries(log, log["segments"]))
    totals = [unit.totals(record) for record in log["totals"]]
    return LogContents(unit.serial, log["logId"], entries, totals, settings)
