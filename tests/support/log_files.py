"""Writes and reads the files of a log on the host, following docs/maintainer/formats.md."""

from binascii import crc32

from paee_device.records.segment import V1_SIZE, Segment

SLOTS = 454
RECORD = 36


def write_log(segments, log_id):
    """The segments are numbered from 1."""
    files = {}
    for segment in segments:
        packed = segment.pack()[:V1_SIZE]
        path = f"/data/log1-{log_id:08x}/{(segment.seq - 1) // SLOTS:06}"
        files[path] = files.get(path, b"") + packed[4:] + crc32(packed).to_bytes(4, "little")
    return files


def read_log(files):
    segments = []
    for path in sorted(path for path in files if path.startswith("/data/log")):
        for slot in range(len(files[path]) // RECORD):
            seq = int(path[-6:]) * SLOTS + slot + 1
            record = files[path][slot * RECORD : (slot + 1) * RECORD]
            segments.append(Segment().unpack_from(seq.to_bytes(4, "little") + record))
    return segments
