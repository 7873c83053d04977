"""Text in whatever encoding and line ends it was saved with."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import closing

from paee.core.errors import InputError
from paee.readers import limits
from paee.readers.source import HEAD_BYTES, Source

_AS_WESTERN = "paee.western"
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """A whole file, with plain line feeds and no byte-order mark."""
    source = Source(path)
    text = read_whole(source)
    refuse_damage(source)
    return text


def read_whole(source: Source, encoding: str | None = None) -> str:
    data = bytearray()
    for block in _as_8_bit(source, HEAD_BYTES):
        data += block
        if len(data) > limits.TABLE_BYTES:
            raise source.too_large(limits.TABLE_BYTES)
    content = _normalise_line_ends(bytes(data).rstrip(b"\x1a"), first=True)
    return decode_table(source, content, encoding)


def decode_table(source: Source, content: bytes, encoding: str | None) -> str:
    """Decode text whose words matter. `encoding` is for text that is not Unicode."""
    if not _is_utf8(content):
        if encoding:
            return content.decode(encoding, errors="replace")
        if _NOT_WESTERN.search(content) and not _is_utf8(b"".join(_NOT_WESTERN.findall(content))):
            source.warn(
                "it is not Unicode, and its words are read as Western European. "
                "If they are not, add `encoding` with the code page, such as cp1251 or gbk."
            )
    return decode(content)


def text_blocks(source: Source, size: int) -> Iterator[str]:
    """Yield the text in pieces that may end anywhere."""
    decoder = codecs.getincrementaldecoder("utf-8")(errors=_AS_WESTERN)
    return map(decoder.decode, _as_8_bit(source, size))


def refuse_wide(source: Source, lines: list[str]) -> None:
    """Apply the limit on columns to the first lines. Empty cells at the end do not count."""
    for line in lines[: limits.TITLE_ROWS + 50]:
        if len(line) > limits.COLUMNS:
            counts = (line.rstrip(f'{mark} "').count(mark) for mark in "\t;,|")
            if max(counts) >= limits.COLUMNS and (
                ";" not in line or line.count(";") >= limits.COLUMNS
            ):
                raise source.too_wide()


def refuse_damage(source: Source) -> None:
    """Raise an error if the file is cut short, for readers that need all of it."""
    if source.is_cut_short:
        raise source.error("the file is cut short or damaged. Copy it again.")


def head_lines(source: Source) -> list[str]:
    """The first lines, enough to tell the format by."""
    with closing(line_blocks(source, HEAD_BYTES)) as blocks:  # type: ignore[type-var]
        return decode(next(blocks, b"")).removesuffix("\n").split("\n")


def head_text(source: Source) -> str:
    """Return the start of the text, which may end inside a line."""
    encoding = _wide_encoding(source.head) or "utf-8"
    return source.head[: 1 << 14].decode(encoding, errors="replace").lstrip("\ufeff")


def decode(data: bytes) -> str:
    """UTF-8, and Windows-1252 for each byte that is not: they differ in words, not in numbers."""
    return data.decode(errors=_AS_WESTERN)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def line_blocks(source: Source, size: int) -> Iterator[bytes]:
    """Whole lines, about `size` bytes at a time, as 8-bit text. Only the last may lack its end."""
    rest, first = b"", True
    for block in _as_8_bit(source, size):
        stop = len(block.rstrip(b"\r")) if block.endswith(b"\r") else len(block)  # LF may follow
        end = block.rfind(b"\n") + 1
        end = max(end, block.rfind(b"\r", end, stop) + 1)
        lines = b"".join((rest, memoryview(block)[:end])) if end else b""
        rest = block[end:] if end else rest + block
        if _has_long_line(lines) or _has_long_line(rest):
            raise long_line(source)
        if lines:
            yield _normalise_line_ends(lines, first)
            first = False
    if rest := rest.rstrip(b"\x1a"):  # the end-of-file mark of DOS
        yield _normalise_line_ends(rest, first)


def _has_long_line(data: bytes) -> bool:
    at = 0
    while len(data) - at > limits.LINE_BYTES:
        stop = at + limits.LINE_BYTES + 1
        end = data.rfind(b"\n", at, stop)
        if (end := end if end >= 0 else data.rfind(b"\r", at, stop)) < 0:
            return True
        at = end + 1
    return False


def long_line(source: Source) -> InputError:
    return source.error(
        f"it has a line longer than the limit of {limits.LINE_BYTES:,} bytes. "
        "Check that it is a table, with one row on each line."
    )


def _normalise_line_ends(lines: bytes, first: bool) -> bytes:
    while first and lines.startswith(codecs.BOM_UTF8):
        lines = lines.removeprefix(codecs.BOM_UTF8)
    if b"\r" not in lines:
        return lines
    lines = lines.replace(b"\r\n", b"\n")
    return lines.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in lines else lines


def _as_8_bit(source: Source, size: int) -> Iterator[bytes]:
    encoding = _wide_encoding(source.head)
    if encoding is None:
        yield from source.blocks(size)
        return
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    for block in source.blocks(size):
        yield decoder.decode(block).encode()


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2], head[1:200:2]
    if odd.count(0) > 0.7 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None
