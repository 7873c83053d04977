"""Lists signed updates beside the app, which offers each to the units that it fits."""

import json
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from paee.core.errors import InputError
from paee_device.records.release import Manifest, is_whole

INDEX = "updates/index.json"
_LISTED = ("number", "board", "placement", "firmware")


def update_files(paths: Iterable[Path]) -> dict[str, bytes]:
    """Return the site's folder `updates`, by relative path. Its index has the newest first."""
    files, offers = {}, []
    for path in paths:
        if not path.is_file():
            raise InputError(f"there is no update at {path}. Check the name.")
        update = path.read_bytes()
        if not is_whole(update):
            raise InputError(f"{path} is not a whole update. Make one with `paee release`.")
        manifest = Manifest.decode(update)
        name = f"{sha256(update).hexdigest()[:16]}.bin"
        files[f"updates/{name}"] = update
        offers.append({key: getattr(manifest, key) for key in _LISTED} | {"file": name})
    offers.sort(key=lambda offer: offer["number"], reverse=True)
    return files | {INDEX: json.dumps(offers).encode()}
