"""Makes text from a file or a unit safe to show."""

import unicodedata


def plain(text: str) -> str:
    """Return the text with its control characters spelled out, so that no terminal obeys them."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def as_text(text: str) -> str:
    """Return a cell that no spreadsheet runs as a formula, even if it splits at semicolons."""

    def guarded(part: str) -> str:
        start = unicodedata.normalize("NFKC", part).lstrip(' "')
        return f"'{part}" if start.startswith(("=", "+", "-", "@")) else part

    return ";".join(map(guarded, plain(text).replace("\n", "\\n").split(";")))
