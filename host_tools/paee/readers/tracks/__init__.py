"""Tracks from GPS receivers and sports watches. Each module gives None for another's file."""

from paee.readers.archives import Member, is_zip, members
from paee.readers.source import Source
from paee.readers.text import head_text
from paee.readers.tracks import fit, nmea, xml_tracks
from paee.readers.tracks.track import Track

__all__ = ["Track", "open_source"]


def open_source(source: Source) -> Track | None:
    if is_zip(source) and not isinstance(source, Member):  # as Garmin Connect exports a workout
        inside = members(source)
        return open_source(inside[0]) if len(inside) == 1 else None
    head = head_text(source)
    return fit.read(source) or xml_tracks.read(source, head) or nmea.read(source, head)
