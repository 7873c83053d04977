"""Checks of the arguments that a Python caller passes."""

from collections.abc import Collection

from paee.core.errors import InputError


def check_choice(argument: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"`{argument}` is {value!r}. Choose from {', '.join(choices)}.")
