"""XML, an element at a time and in constant memory."""

import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from paee.readers import limits
from paee.readers.source import Source
from paee.readers.text import text_blocks

_BLOCK_BYTES = 1 << 14
_MAX_DEPTH = 100
_MAX_ELEMENT_BYTES = 2 << 20  # of one that is wanted, and so is held whole


def local_name(element: Element) -> str:
    return name_of(element.tag)


@lru_cache(maxsize=256)
def name_of(tag: str) -> str:
    """Return a tag without its namespace."""
    return tag.rpartition("}")[2]


def elements(source: Source, names: tuple[str, ...]) -> Iterator[Element]:
    """Yield each element that has one of these names. Damage ends them, with a warning.

    Only the first name comes with what is inside it.
    """
    source.refuse_larger(limits.TABLE_BYTES)
    found = False
    try:
        for element in _parsed(source, names):
            found = True
            yield element
    except ParseError as error:
        if not found:
            raise source.error(f"its XML cannot be read ({error}). Export it again.") from error
        source.warn(f"the file is cut short or damaged ({error}); what came before is used.")


def _parsed(source: Source, names: tuple[str, ...]) -> Iterator[Element]:
    builder = TreeBuilder()
    top = builder.start("top", {})  # a parent for the root, to reach the tree while it grows
    parser = XMLParser(target=builder)
    tail, held = None, 0
    try:
        for text in text_blocks(source, _BLOCK_BYTES):
            if tail is None:  # it is decoded already, and the declared encoding may be wrong
                text, tail = re.sub(r"^[\s\ufeff]*(<\?xml[^>]*>)?", "", text), ""
            if "<!ENTITY" in tail + text:  # these can expand without bound
                raise ParseError("it declares entities, which are not accepted")
            tail, held = text[-8:], held + len(text)
            parser.feed(text)
            for element in _take(top, names, is_open=True):
                held = 0
                yield element
            held *= _is_inside(top, names[0])
            if held > _MAX_ELEMENT_BYTES:
                raise ParseError("one of its elements is too large")
        parser.close()
    except ParseError:
        builder.start("damage", {})  # it goes into the open element, after all complete ones
        yield from _take(top, names, is_open=True)
        raise
    yield from _take(top, names, is_open=False)


def _is_inside(element: Element, name: str) -> bool:
    while len(element) and name_of(element.tag) != name:
        element = element[-1]
    return name_of(element.tag) == name


def _take(
    parent: Element, names: tuple[str, ...], is_open: bool, depth: int = 0
) -> Iterator[Element]:
    """Take complete elements out of the tree. In an open one, the last child may still grow."""
    if depth > _MAX_DEPTH:
        raise ParseError("its elements are nested too deeply")
    count = len(parent) - (is_open and len(parent) > 0)
    complete = parent[:count]
    del parent[:count]
    for element in complete:
        name = name_of(element.tag)
        if name != names[0]:
            yield from _take(element, names, False, depth + 1)
        if name in names:
            yield element
    if len(parent) and name_of(parent[0].tag) != names[0]:
        yield from _take(parent[0], names, True, depth + 1)
