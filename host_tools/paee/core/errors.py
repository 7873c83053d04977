"""The errors that a user is meant to read. Each message names the cause and the fix."""


class PaeeError(Exception):
    """The work failed although the input was valid: no adapter, or a unit that does not answer."""

    exit_code = 1


class InputError(PaeeError):
    """A file, an argument or a value cannot be used."""

    exit_code = 2
