"""Formats of acceleration. Each module gives None for a file that is not its own."""

from paee.readers.acceleration import (
    actilife,
    axivity_csv,
    cwa,
    embrace_plus,
    empatica,
    geneactiv_bin,
    geneactiv_csv,
    gt3x,
    metawear,
    phyphox,
    physics_toolbox,
    plain,
    polar,
    sensor_logger,
)
from paee.readers.acceleration.delimited import open_delimited
from paee.readers.acceleration.layout import Head
from paee.readers.acceleration.steps import is_unset
from paee.readers.archives import Member
from paee.readers.containers import first_part, parts
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording
from paee.readers.source import Source

# `open_recording(source, options) -> Recording | None`
_PACKED = (gt3x, cwa, geneactiv_bin, embrace_plus)
# `find_layout(head, options) -> Layout | None`
_TEXT = (
    actilife,
    geneactiv_csv,
    empatica,
    sensor_logger,
    physics_toolbox,
    phyphox,
    metawear,
    polar,
    axivity_csv,
)
# Of the files in an app's archive, those with gravity are the better.
_PREFERRED = ("total", "accelerometeruncalibrated", "acc", "raw data", "linear")


def open_source(source: Source, options: ReadOptions) -> Recording:
    recording = _open_binary(source, options)
    if recording is None:
        inside = sorted(parts(source), key=_preference)
        recording = first_part(inside, lambda part: _open_part(part, options))
        if len(inside) > 1 and _preference(recording.source) == len(_PREFERRED):
            source.warn(f"of its {len(inside)} parts, only {recording.source.name} is read.")
    recording.apply(options)
    if is_unset(recording.start) and not options.start:
        recording.scan()  # a clock that is set later on decides the start
    return recording


def _preference(part: Source) -> int:
    name = part.file_name.lower() if isinstance(part, Member) else ""
    return next((n for n, word in enumerate(_PREFERRED) if name.startswith(word)), len(_PREFERRED))


def _open_binary(source: Source, options: ReadOptions) -> Recording | None:
    return next(filter(None, (module.open_recording(source, options) for module in _PACKED)), None)


def _open_part(source: Source, options: ReadOptions) -> Recording:
    if isinstance(source, Member) and (recording := _open_binary(source, options)):
        return recording
    if not source.is_text:
        raise plain.unknown_format(source)
    head = Head(source)
    head.refuse_beyond_limits()
    layouts = (module.find_layout(head, options) for module in _TEXT if not options.columns)
    layout = next(filter(None, layouts), None) or plain.find_layout(head, options)
    return open_delimited(head, layout, options)
