"""One update, from its first byte until it is ready to install."""

from paee_device.records import release
from paee_device.records.release import Manifest, Progress
from paee_device.storage import files
from paee_device.update import checks, signature, staging
from paee_device.update.checks import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any, TypeAlias, TypeVar

    from paee_device.device.calibration import FactoryData
    from paee_device.device.status import DeviceStatus
    from paee_device.records.release import ReleaseFile

    _T = TypeVar("_T")
    # A step yields what it waits for: bytes from the host, the wearer's answer, or, if it yields
    # None, the next pass of the main loop.
    Steps: TypeAlias = Generator[Progress | None, Any, _T]
    Needed: TypeAlias = list[tuple[int, int, ReleaseFile]]  # index and offset of each file


class Transfer:
    def __init__(self, number: int, calibration: "FactoryData", status: "DeviceStatus") -> None:
        self.number = number
        self._calibration = calibration
        self._status = status
        self._received = self._total = 0

    @property
    def percent(self) -> int:
        return 100 * self._received // (self._total or 1)

    def run(self, installed: int) -> "Steps[None]":
        """Raises Refusal. The files in use are not changed."""
        key = files.load(release.KEY_PATH, release.decode_key)
        require(key, "the unit has no maker's key, so it takes updates only by cable")
        require(self.number > installed, "it is older than the unit's release, %d" % installed)
        checks.check_battery(self._status)
        manifest, offset = yield from self._fetch_manifest(key or b"")
        checks.check_manifest(manifest, self._calibration)
        needed = yield from _find_needed(manifest, offset)
        stale = _find_stale(manifest)
        replaced = [file.path for _, _, file in needed] + stale
        missing = []
        for index, offset, file in needed:  # some may have come before a power cut
            if staging.digest(staging.new_path(index)) != file.sha256:
                missing.append((index, offset, file))
            yield None
        sizes = [file.size for _, _, file in missing]
        require(staging.has_room(sizes, replaced), "it is too large for the unit's flash")
        require((yield Progress(release.ASKING)), "it was not accepted on the unit's screen")

        files.remove(staging.TRIAL_PATH)  # a release that has got this far works
        files.make_folder(staging.INCOMING + "/new")
        self._received, self._total = 0, sum(sizes)
        for index, offset, file in missing:
            yield from self._fetch_file(index, offset, file)
        params, is_alone = self._calibration.params, not manifest.firmware
        for index, _, file in needed:
            checks.check_calibration(file.path, staging.new_path(index), params, is_alone)
        undo: Iterator[Any] = staging.prepare_undo(
            replaced, release.encode_installed(installed, self.number)
        )
        yield from undo
        checks.check_battery(self._status)
        steps = [("-", path) for path in stale] + [
            (staging.new_name(i), file.path) for i, _, file in needed
        ]
        staging.commit(steps, release.encode_installed(self.number, 0))

    def _fetch_manifest(self, key: bytes) -> "Steps[tuple[Manifest, int]]":
        """Return the manifest, and the offset of the first file."""
        data = bytearray()
        yield from self._fetch(0, release.HEAD_SIZE, data.extend)
        size, number = release.read_head(bytes(data))
        yield from self._fetch(len(data), size + release.SIGNATURE_SIZE - len(data), data.extend)
        signed, seal = bytes(data[:size]), bytes(data[size:])
        require(signature.verify(key, signed, seal), "it is not signed by the unit's maker")
        require(number == self.number, "it is not the release that the host named")
        return Manifest.decode(signed), len(data)

    def _fetch_file(self, index: int, offset: int, file: "ReleaseFile") -> "Steps[None]":
        path = staging.new_path(index)
        with staging.create(path) as staged:
            yield from self._fetch(offset, file.size, staged.write)
        require(staging.digest(path) == file.sha256, file.path + " is not the file that was signed")

    def _fetch(self, offset: int, size: int, write: "Callable[[bytes], object]") -> "Steps[None]":
        for start in range(offset, offset + size, release.MAX_CHUNK_SIZE):
            count = min(offset + size - start, release.MAX_CHUNK_SIZE)
            write((yield Progress(release.RECEIVING, start, count, self.percent)))
            self._received += count * bool(self._total)


def _find_needed(manifest: Manifest, offset: int) -> "Steps[Needed]":
    needed = []
    for index, file in enumerate(manifest.files):
        if file.build in (release.ANY_BUILD, checks.BUILD):
            if staging.digest(file.path) != file.sha256:
                needed.append((index, offset, file))
            yield None
        offset += file.size
    return needed


def _find_stale(manifest: Manifest) -> "list[str]":
    """List the files of the present firmware that the new one lacks."""
    kept = {file.path for file in manifest.files}
    return [path for path in staging.firmware_paths() if manifest.firmware and path not in kept]
