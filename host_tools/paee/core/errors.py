"""The errors that a user is meant to read. Each message names the cause and the mend."""


class PaeeError(Exception):
    """The work failed though the input was sound: no adapter, a unit that does not answer."""

    exit_code = 1


class InputError(PaeeError):
    """A file, a flag or a value that cannot be used."""

    exit_code = 2
