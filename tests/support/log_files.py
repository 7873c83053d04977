"""Writes and reads the files of a log on the host, following docs/maintainer/formats.md."""

from binascii import crc32

from paee_device.records.segment import SIZE, V1_SIZE, Segment

SLOTS = 454
_SIZES, _SUFFIXES = {1: V1_SIZE, 2: SIZE}, {1: "", 2: ".2"}


def write_log(segments, log_id, version=2):
    """The segments are numbered from 1."""
    files = {}
    for segment in segments:
        packed = segment.pack()[: _SIZES[version]]
        name = f"{(segment.seq - 1) // SLOTS:06}{_SUFFIXES[version]}"
        path = f"/data/log{version}-{log_id:08x}/{name}"
        files[path] = files.get(path, b"") + packed[4:] + crc32(packed).to_bytes(4, "little")
    return files


def read_log(files):
    segments = []
    for path in sorted(path for path in files if path.startswith("/data/log")):
        number, _, version = path.rpartition("/")[2].partition(".")
        size = _SIZES[int(version or 1)]
        for slot in range(len(files[path]) // size):
            seq = int(number) * SLOTS + slot + 1
            record = seq.to_bytes(4, "little") + files[path][slot * size : (slot + 1) * size]
            segments.append(Segment().unpack_from(record, size=size))
    return segments
