"""The parts of a file: the sheets of a workbook, the members of a zip, or just itself."""

import os
from collections.abc import Callable, Iterable
from pathlib import PurePosixPath
from typing import TypeVar

from paee.readers import parquet, workbooks
from paee.readers.archives import Member, is_zip, members
from paee.readers.source import NotThisKindError, Source

T = TypeVar("T")


def sibling(source: Source, name: str) -> Source | None:
    """The file of this name in the same folder, be that in an archive or on disk."""
    if not isinstance(source, Member):
        path = source.path.parent / name
        return Source(path) if os.path.isfile(path) else None
    wanted = str(PurePosixPath(source.entry.filename).parent / name)
    inside = members(Source(source.path))
    return next((member for member in inside if member.entry.filename == wanted), None)


def first_part(sources: Iterable[Source], read: Callable[[Source], T]) -> T:
    """What `read` makes of the first part that is of its kind."""
    refusals = []
    for source in sources:
        try:
            return read(source)
        except NotThisKindError as error:
            refusals.append(error)
    raise refusals[0]


def parts(source: Source) -> list[Source]:
    if not source.head.strip():
        raise source.error("the file is empty. Export or copy it again.")
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error(
            "this is an old or a password-protected Excel file. Save it as .xlsx or CSV."
        )
    if parquet.is_parquet(source):
        return [parquet.ParquetTable(source)]
    if not is_zip(source):
        return workbooks.xml_sheets(source) if workbooks.is_xml_workbook(source) else [source]
    inside = members(source)
    names = [member.entry.filename for member in inside]
    if source.is_cut_short and (not inside or any(name.endswith(".xml") for name in names)):
        raise source.error("this workbook or archive is cut short or damaged. Copy it again.")
    if "xl/workbook.xml" in names:
        return workbooks.xlsx_sheets(source, sum(member.entry.file_size for member in inside))
    if "content.xml" in names:
        raise source.error("this is an OpenDocument file. Save it as .xlsx or CSV.")
    if not inside:
        raise source.error("this zip archive is empty. Export or copy it again.")
    return list(inside)
