"""Rewrites the library's messages for the command line.

The library names an argument in backticks, as a Python caller writes it: `rate_hz`,
`units='g'` or `skip_bad_rows=True`. Here those become --rate, --units g and --skip-bad-rows.
"""

import re

# Any other argument has the flag of its own name.
_FLAGS = {
    "age_years": "--age",
    "extras": "--user",
    "height_cm": "--height",
    "offset_s": "--offset",
    "rate_hz": "--rate",
    "rest_hr_bpm": "--rest-hr",
    "settle_s": "--settle",
    "weight_kg": "--weight",
}
_ARGUMENT = re.compile(r"`([a-z][a-z0-9_]*)(?:=([^`]*))?`")


def as_flags(message: str) -> str:
    return _ARGUMENT.sub(_as_flag, message)


def _as_flag(match: re.Match[str]) -> str:
    name, value = match.groups()
    flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
    if value in (None, "True"):
        return flag
    return f"{flag} " + (value if " " in value else value.strip("'"))
