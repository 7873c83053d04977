"""Labels: spans of time with the activity that is known for each."""

import math
import os
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from paee.readers import limits, open_recording, vocabulary
from paee.readers.cells import shown
from paee.readers.header import has_header
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.preamble import stated_start
from paee.readers.recording import Recording
from paee.readers.source import NotThisKindError, Source
from paee.readers.table import Row, Table, read_table
from paee.readers.table_times import read_spans, read_times, stamp_parser, unit_of
from paee.readers.timeline import Timeline

_OVERLAP_S = 1.0  # rounding may leave this much between neighbours
_UNLABELLED = {"", "-", "na", "n/a", "nan", "null", "none", "unknown", "unlabelled", "unlabeled"}
_COLUMNS = ("start_s", "activity")


class Label(NamedTuple):
    start_s: float
    end_s: float
    activity: str


def whole_recording(activity: str, recording: Recording) -> list[Label]:
    recording.has_labels()
    first_s = recording.first_s
    return [Label(first_s, first_s + limits.SPAN_S, vocabulary.activity_name(activity))]


def read_labels(
    path: str | os.PathLike[str],
    recording: Recording | None = None,
    options: ReadOptions = DEFAULTS,
) -> list[Label]:
    """Return labels in order and with no overlaps, from a table or a column of a recording."""
    source = Source(path)
    if recording:
        recording.has_labels()
    if _has_spans(source):
        labels = _of_spans(
            read_table(source, _COLUMNS, ("end_s", "duration_s", "date"), options), recording
        )
    else:
        changes = _changes(source, recording, options)
        _check_names(source, {text for _, text in changes})
        labels = _of_changes(changes)
    if recording:
        recording.take_warnings(source)
    if not labels:
        raise source.error("it holds no labels. Add rows of start_s,end_s,activity.")
    return labels


def _has_spans(source: Source) -> bool:
    """Return whether this is a table of spans, or lacks what the other layouts need."""
    spans = (_COLUMNS, ("end_s", "activity"), ("duration_s", "activity"))
    return any(has_header(source, names) for names in spans) or not has_header(
        source, ("activity",)
    )


def _of_changes(changes: list[tuple[float, str]]) -> list[Label]:
    named = (
        (t_s, "" if text.lower() in _UNLABELLED else vocabulary.activity_name(text))
        for t_s, text in changes
    )
    starts = [next(run) for _, run in groupby(named, key=lambda change: change[1])]
    return [
        Label(start_s, end_s, name)
        for (start_s, name), (end_s, _) in pairwise(starts)
        if name and end_s > start_s
    ]


def _of_spans(table: Table, recording: Recording | None) -> list[Label]:
    if "end_s" not in table and "duration_s" not in table:
        raise table.source.error(
            "no column named end_s. The header must be start_s,end_s,activity."
        )
    if not table.rows:
        return []
    _check_names(table.source, set(table.texts("activity")))
    found = []
    spans_s = read_spans(table, table.rows, recording).tolist()
    for row, (start_s, end_s) in zip(table.rows, spans_s, strict=True):
        if end_s < start_s:
            raise row.error("the label ends before it starts. Correct its times.")
        if end_s > start_s and row.text("activity").lower() not in _UNLABELLED:
            found.append((Label(start_s, end_s, row.activity()), row))
    found.sort(key=lambda item: (item[0].start_s, -item[0].end_s))
    _check_overlaps(found, recording)
    return list(_flattened([label for label, _ in found]))


def _changes(
    source: Source, recording: Recording | None, options: ReadOptions
) -> list[tuple[float, str]]:
    """Return each t_s at which a column of labels changes, and an empty label at its end."""
    if recording and recording.label_column and recording.source.is_same_file(source):
        return _limited(recording.label_column.changes(), source)
    try:
        own = open_recording(source.path, options)
    except NotThisKindError:
        return _changes_in_table(source, recording, options)
    if own.label_column is None:
        raise source.error("no column named activity. Name the column of labels so.")
    t_s, texts = zip(*_limited(own.label_column.changes(), source), strict=True)
    if recording and own.start:
        start = own.clock.local(own.first_s) if own.clock.zone else own.start
        first_s = Timeline(recording, source).place_start(start) - own.first_s
        t_s = tuple(first_s + each_s for each_s in t_s)
    return list(zip(t_s, texts, strict=True))


def _limited(changes: Iterator[tuple[float, str]], source: Source) -> list[tuple[float, str]]:
    found = [change for change, _ in zip(changes, range(limits.TABLE_ROWS + 1), strict=False)]
    if len(found) > limits.TABLE_ROWS:
        raise source.error(f"it has more than the limit of {limits.TABLE_ROWS:,} labels. Split it.")
    return found


def _changes_in_table(
    source: Source, recording: Recording | None, options: ReadOptions
) -> list[tuple[float, str]]:
    """Each row has a time and a label, which holds until the next row."""
    table = read_table(source, ("t_s", "activity"), ("date",), options)
    if not table.rows:
        return []
    times = read_times(table.rows, ("t_s",), stamp_parser(table, ("t_s",)))
    start = stated_start(table.above, options.date_order, recording.start if recording else None)
    t_s = Timeline(recording, source).place(times, start, unit_of(table, "t_s"))
    rows = sorted(zip(t_s.tolist(), table.texts("activity"), strict=True), key=lambda row: row[0])
    changes = rows[:1] + [row for before, row in pairwise(rows) if row[1] != before[1]]
    if len(changes) < len(rows):  # a row for each epoch, so the last lasts as long as the others
        return [*changes, (rows[-1][0] + float(np.median(np.diff(np.sort(t_s)))), "")]
    return [*changes, (recording.scan() if recording else rows[-1][0] + limits.SPAN_S, "")]


def _check_names(source: Source, texts: set[str]) -> None:
    """Warn of labels that get one name, though more than case and spacing tells them apart."""
    seen: dict[str, str] = {}
    for text in sorted(text for text in texts if re.search(r"\d", text)):
        name = vocabulary.activity_name(text)
        first = seen.setdefault(name, text)
        if len({re.sub(r"[\s_()]", "", each).lower() for each in (first, text)}) > 1:
            source.warn(
                f"the labels {shown(first)} and {shown(text)} both count as {name}. "
                "If they are different activities, rename one."
            )


def _check_overlaps(found: list[tuple[Label, Row]], recording: Recording | None) -> None:
    for (before, above), (label, row) in pairwise(found):
        if label.activity != before.activity and label.start_s < before.end_s - _OVERLAP_S:
            clash = f"{label.activity} overlaps {before.activity} of line {above.line}"
            if label[:2] == before[:2]:
                raise row.error(f"{clash}. Give each moment one activity.")
            if recording:
                recording.source.warn(
                    f"{row.table.source.name}, line {row.line}: {clash}. "
                    "Wherever labels overlap, the one that begins later holds."
                )
                return


def _flattened(labels: list[Label]) -> Iterator[Label]:
    """Resolve overlaps in sorted labels: the one that began last applies."""
    begun: list[Label] = []
    now_s = -math.inf
    for label in [*labels, Label(math.inf, math.inf, "")]:
        while begun and now_s < label.start_s:
            until_s = min(begun[-1].end_s, label.start_s)
            if until_s > now_s:
                yield Label(now_s, until_s, begun[-1].activity)
                now_s = until_s
            if begun[-1].end_s <= now_s:
                begun.pop()
        begun.append(label)
        now_s = label.start_s
