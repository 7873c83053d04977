"""XML, an element at a time and in constant memory."""

import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from paee.readers import limits
from paee.readers.source import Source
from paee.readers.text import text_blocks

_BLOCK_BYTES = 1 << 16
_MAX_DEPTH = 100
_MAX_CHILDREN = 50_000  # of all depths, in an element that is wanted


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
    opened: list[Element] = []
    found, inside, children = False, 0, 0
    try:
        for events in _events(source):
            for event, element in events:
                name = name_of(element.tag)
                if event == "start":
                    opened.append(element)
                    inside += name == names[0]
                    children += inside > 0
                    continue
                opened.pop()
                if name in names:
                    found, inside, children = True, inside - (name == names[0]), 0
                    yield element
                if opened and not inside:
                    del opened[-1][:]
            if len(opened) > _MAX_DEPTH or children > _MAX_CHILDREN:
                raise ParseError("its elements are nested too deeply")
    except ParseError as error:
        if not found:
            raise source.error(f"its XML cannot be read ({error}). Export it again.") from error
        source.warn(f"the file is cut short or damaged ({error}); what came before is used.")


def _events(source: Source) -> Iterator[Iterator[tuple[str, Element]]]:
    parser: XMLPullParser = XMLPullParser(("start", "end"))
    tail = None
    for text in text_blocks(source, _BLOCK_BYTES):
        if tail is None:  # it is decoded already, and the declared encoding may be wrong
            text, tail = re.sub(r"^[\s\ufeff]*(<\?xml[^>]*>)?", "", text), ""
        if "<!ENTITY" in tail + text:  # these can expand without bound
            raise ParseError("it declares entities, which are not accepted")
        tail = text[-8:]
        parser.feed(text)
        yield parser.read_events()  # type: ignore[misc]
    parser.close()
    yield parser.read_events()  # type: ignore[misc]
