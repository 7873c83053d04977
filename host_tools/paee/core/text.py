"""Makes text from a file or a unit safe to show."""


def plain(text: str) -> str:
    """Return the text with its control characters spelled out, so that no terminal obeys them."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
