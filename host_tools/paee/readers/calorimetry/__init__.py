"""Exports of indirect calorimeters. Each module gives None for a file that is not its own."""

import re

from paee.readers import limits
from paee.readers.archives import is_zip
from paee.readers.calorimetry import cortex, cosmed, parvo, vo2master, vyntus, zan
from paee.readers.calorimetry.breaths import Breaths, find_breaths
from paee.readers.calorimetry.series import Calorimetry
from paee.readers.containers import first_part, parts
from paee.readers.options import ReadOptions
from paee.readers.parquet import is_parquet
from paee.readers.source import NotThisKindError, Source
from paee.readers.table import read_lines
from paee.readers.text import head_lines
from paee.readers.units import folded
from paee.readers.workbooks import is_xml_workbook

__all__ = ["Calorimetry", "is_likely", "open_source"]

_TABLES = (parvo, cortex, cosmed, vo2master, vyntus)
_OXYGEN = re.compile(r"v\W{0,2}o2|oxygen|o2.uptake")


def is_likely(source: Source) -> bool:
    """Return whether the first lines mention oxygen uptake."""
    sheets = (
        parts(source)
        if is_zip(source) or is_xml_workbook(source) or is_parquet(source)
        else [source]
    )
    return any(
        _OXYGEN.search(folded("\n".join(head_lines(sheet)))) for sheet in sheets if sheet.is_text
    )


def open_source(source: Source, options: ReadOptions, weight_kg: float | None) -> Calorimetry:
    return first_part(parts(source), lambda part: _read(part, options, weight_kg))


def _read(source: Source, options: ReadOptions, weight_kg: float | None) -> Calorimetry:
    lines = read_lines(source, options.encoding)
    if found := zan.read(source, lines):
        return found
    breaths = find_breaths(source, lines, options)
    if breaths is None:
        limit = f", within the limit of {limits.TITLE_ROWS} rows above the header"
        raise NotThisKindError.of(
            source,
            f"no table with a time and VO2 is in it{limit * (len(lines) > limits.TITLE_ROWS)}. "
            "Export the breaths from the calorimeter, or name the columns t_s,vo2_ml_min.",
        )
    return _by_maker(breaths, breaths.read(weight_kg))


def _by_maker(breaths: Breaths, plain: Calorimetry) -> Calorimetry:
    makers = (module.refine(breaths, plain) for module in _TABLES)
    return next(filter(None, makers), plain)
