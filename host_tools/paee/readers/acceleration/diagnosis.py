"""Names the cause when a table looks like a recording and cannot be used as one."""

import re

import numpy as np

from paee.core.errors import InputError
from paee.readers import limits, numbers, units
from paee.readers.acceleration.layout import Layout
from paee.readers.cells import cell_at, shown
from paee.readers.recording import no_samples
from paee.readers.source import Source

_RAW = "Export the raw acceleration, with each sample that the sensor took."
_COUNT_NAMES = re.compile(r"axis[123]|(activity)?counts?|cpm|vm|vectormagnitude")
_SUMMARY_NAMES = re.compile(r"(mean)?(enmo|svm|svmgs?|mad|mims|mimsunit|mets?)")


def looks_like_counts(values: np.ndarray) -> bool:
    """Return whether float[3, n] are sums for each epoch: whole, not negative, and uneven."""
    if not values.size or values.min() < 0 or (values != np.rint(values)).any():
        return False
    return bool((values == 0).mean() > 0.05 or (values.std(axis=1) > 0.2 * values.mean(1)).all())


def too_slow(source: Source, step_s: float, values: np.ndarray, may_count: bool) -> InputError:
    """`may_count` says that the column of times could just number the rows."""
    every = {1.0: "second", 60.0: "minute", 3600.0: "hour"}.get(round(step_s, 1), f"{step_s:.3g} s")
    rate = (
        f"Its sample rate is {1 / step_s:.4g} Hz, outside the limits of "
        f"{limits.MIN_RATE_HZ:.0f} to {limits.MAX_RATE_HZ:.0f} Hz."
    )
    if values.size and values.min() >= 0 and (values == np.rint(values)).all() and step_s > 0.9:
        what = f"it holds activity counts for each epoch (one row each {every}), not acceleration."
        if not may_count or looks_like_counts(values):
            return source.error(f"{what} {_RAW}")
    if may_count:
        return source.error(
            f"its times rise by 1 in each row. {rate} If they only number the samples, add "
            "`rate_hz` with the sensor's own rate. If they are not seconds, add `time_unit`."
        )
    if step_s > 0.9:
        what = f"it holds averages or single values for each {every}, not raw acceleration."
        return source.error(f"{what} {rate} {_RAW}")
    return source.error(f"it has too few samples to show a step. {rate} Record at a higher rate.")


def of_names(source: Source, names: tuple[str, ...], rows: list[list[str]]) -> InputError | None:
    """Recognise a file of epochs by its headings, unless its values are signed or fractional."""
    stems = [units.heading(name[:200], {}).stem for name in names]
    counts = [index for index, stem in enumerate(stems) if _COUNT_NAMES.fullmatch(stem)]
    if counts and all(cell_at(row, counts[0]).isdecimal() for row in rows[:50]):
        return source.error(f"it holds activity counts for each epoch, not acceleration. {_RAW}")
    if summary := next(filter(_SUMMARY_NAMES.fullmatch, stems), None):
        return source.error(f"it holds a summary ({summary}) and no axes of acceleration. {_RAW}")
    return None


def of_cells(source: Source, layout: Layout, rows: list[list[str]]) -> InputError | None:
    """Recognise a column that has no number in any of these rows."""
    for column in (*layout.axes, layout.time):
        cells = [cell_at(row, column) for row in rows]
        if column is None or not cells or any(map(numbers.is_number, cells)):
            continue
        name = shown(layout.name(column))
        if all(cell.lower() in numbers.MISSING for cell in cells):
            fix = "Fill it in" if column in layout.axes else "Fill it in, or add `rate_hz`"
            return source.error(
                f"the column {name} is empty. {fix}, or pick others with `columns`."
            )
        example = next(filter(None, cells))
        if unit := numbers.unit_after(example, units.ACCELERATION | units.TIME):
            return source.error(
                f"the column {name} has a unit in its cells, as in {shown(example)}. "
                f"Remove the {unit} from the cells, and name the unit in the header."
            )
        if column in layout.axes:
            return source.error(
                f"the column {name} holds text such as {shown(example)}, not numbers. "
                "Correct it, or pick others with `columns`."
            )
    return None


def no_rows(source: Source, layout: Layout, rows: list[list[str]]) -> InputError:
    return (
        of_cells(source, layout, rows) or of_many_cells(source, layout, rows) or no_samples(source)
    )


def of_many_cells(source: Source, layout: Layout, rows: list[list[str]]) -> InputError | None:
    """Recognise a way of writing numbers that is not known. Skipping those rows would be wrong."""
    for column in layout.axes:
        cells = (cell_at(row, column) for row in rows)
        odd = [c for c in cells if re.search(r"\d", c) and not numbers.is_number(c)]
        if len(odd) > max(3, len(rows) // 5):
            return source.error(
                f"many cells of the column {shown(layout.name(column))} are not plain numbers, "
                f"such as {shown(odd[0])}. Write them like -0.25."
            )
    return None
