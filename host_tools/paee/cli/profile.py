"""Show a unit's wearer and settings, or change those that are given. A change of wearer first
syncs, so that the history keeps past segments with the wearer that they were measured for."""

from __future__ import annotations

import argparse
import asyncio
import json
import re
from typing import TYPE_CHECKING, Any

from paee.cli import arguments, unit_arguments
from paee.cli.terminal import print_table, warn
from paee.cli.values import extras as parse_extras
from paee.core import wearer
from paee.core.errors import InputError
from paee_device.records import activities, settings
from paee_device.records.params import PLACEMENTS
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings

if TYPE_CHECKING:
    from paee.link.client import Client
    from paee_device.records.params import ParameterSet

_OFF_ON = ("off", "on")
# By setting: its flag, its words for 0 and 1, and its help.
_SWITCHES = {
    "imperial": ("units", ("metric", "imperial"), "units of weight and height on the display"),
    "kilojoules": ("energy", ("kcal", "kj"), "unit of energy on the display"),
    "total_energy": ("show", ("activity", "total"), "total adds the energy of rest"),
    "right_wrist": ("wrist", ("left", "right"), "which way up the display is"),
    "stream_always": ("stream-always", _OFF_ON, "keep the radio on: the battery lasts hours"),
    "strap": ("strap", _OFF_ON, "look for a heart-rate strap"),
}
# By setting: its flag, its unit, and its help.
_NUMBERS = {
    "goal_kcal": ("goal", "KCAL", "daily goal for activity energy"),
    "brightness_percent": ("brightness", "PERCENT", "brightness of the display"),
    "sync_every_min": ("sync-every", "MINUTES", "between windows for `paee sync --watch`; 0: none"),
}
_LIMITS = {name: (lowest, highest) for name, _, lowest, highest in settings.FIELDS}
_AUTOMATIC = "automatic"

EXAMPLES = (
    "paee profile",
    "paee profile --weight 68 --goal 500",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_wearer(parser, required=False)
    add = parser.add_argument_group("settings").add_argument
    for name, (flag, words, text) in _SWITCHES.items():
        add(f"--{flag}", dest=name, type=arguments.word, choices=words, help=text)
    for name, (flag, unit, text) in _NUMBERS.items():
        add(f"--{flag}", dest=name, type=int, metavar=unit, help=text)
    add("--day-start", type=_time_of_day, metavar="HH:MM", help="when one day turns into the next")
    add("--activity", type=arguments.word, metavar="NAME", help=f"activity to log, or {_AUTOMATIC}")
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    unit_arguments.add_unit(parser)


def run(args: argparse.Namespace) -> None:
    changes = _changes(args)
    if None not in (args.sex, args.age, args.weight, args.height):
        arguments.profile(args)  # an impossible wearer is refused before the search begins
    asyncio.run(_profile(args, changes))


async def _profile(args: argparse.Namespace, changes: dict[str, int]) -> None:
    from paee.link.syncing import fault_warnings

    async with (
        unit_arguments.open_adapter(args) as adapter,
        await unit_arguments.connect(adapter, args) as client,
    ):
        await _change(client, args, changes)
        status, params = await client.status(), await client.params()
        choice = status.choice
        shown = {
            "unit": (await client.about()).serial,
            "placement": params and PLACEMENTS[params.placement],
            **_wearer_values(await client.profile()),
            **_setting_values(await client.settings()),
            "activity": next((k for k, id_ in _choices(params).items() if id_ == choice), None),
        }
    if args.json:
        print(json.dumps(shown))
    else:
        rows = [(name, "not set" if value is None else str(value)) for name, value in shown.items()]
        print_table(rows[0], rows[1:], text_columns=2)
    for warning in fault_warnings(status):
        warn(warning)


async def _change(client: Client, args: argparse.Namespace, changes: dict[str, int]) -> None:
    """Everything is checked before anything is changed."""
    from paee.estimation.trust import wearer_warnings
    from paee.link.syncing import sync_history, update_clock
    from paee.link.zones import local_now

    params, old = await client.params(), await client.profile()
    if params and args.placement not in (None, worn := PLACEMENTS[params.placement]):
        raise InputError(
            f"this unit is calibrated for the {worn}. To wear it at the"
            f" {args.placement}, give it that set with `paee flash`."
        )
    choices = _choices(params)
    if args.activity and params and (row := params.find(args.activity)):
        choices[args.activity] = row.activity  # an older set may have another name for it
    if args.activity and args.activity not in choices:
        raise InputError(f"the unit has no activity {args.activity}. It has {', '.join(choices)}.")
    new = _merged(args, old)
    if new and old and new.encode() != old.encode():
        with unit_arguments.history_to_write(args) as history:
            now = await unit_arguments.time_for(client, args)
            synced = await sync_history(client, history, now, set_clock=args.set_clock)
        for text in synced.own_warnings():
            warn(text)
    elif args.set_clock and (warning := await update_clock(client, local_now(), True)):
        warn(warning)
    if new:
        await client.set_profile(new)
        for text in wearer_warnings(params, new):
            warn(text)
    if changes:
        await client.set_settings((await client.settings()).changed(**changes))
    if args.activity:
        await client.choose(choices[args.activity])


def _merged(args: argparse.Namespace, old: Profile | None) -> Profile | None:
    given = (args.sex, args.age, args.weight, args.height, args.rest_hr)
    if all(value is None for value in given) and not args.user:
        return None
    if old is None:
        return arguments.profile(args)
    kept = list(_wearer_values(old).values())
    values = [before if now is None else now for now, before in zip(given, kept, strict=False)]
    extras = {name: value / 1000 for name, value in old.extras_x1000.items()}
    sex, age, weight, height, rest_hr = values
    extras |= parse_extras(args.user)
    return wearer.Wearer(sex, age, weight, height, rest_hr, extras).to_profile()


def _changes(args: argparse.Namespace) -> dict[str, int]:
    changes = {} if args.day_start is None else {"day_start_min": args.day_start}
    for name, (_, words, _) in _SWITCHES.items():
        if word := getattr(args, name):
            changes[name] = words.index(word)
    for name, (flag, _, _) in _NUMBERS.items():
        value, (lowest, highest) = getattr(args, name), _LIMITS[name]
        if value is not None and not lowest <= value <= highest:
            raise InputError(f"--{flag} {value} is out of range. Give {lowest} to {highest}.")
        if value is not None:
            changes[name] = value
    return changes


def _wearer_values(profile: Profile | None) -> dict[str, Any]:
    if profile is None:
        return {"wearer": None}
    return {
        "sex": next(name for name, code in wearer.SEXES.items() if code == profile.sex),
        "age": profile.age_years,
        "weight_kg": profile.weight_dag / 100,
        "height_cm": profile.height_mm / 10,
        "rest_hr_bpm": profile.rest_hr_bpm or None,
    } | {f"user_{name}": value / 1000 for name, value in profile.extras_x1000.items()}


def _setting_values(held: Settings) -> dict[str, Any]:
    switches = {
        flag.replace("-", "_"): words[getattr(held, name)]
        for name, (flag, words, _) in _SWITCHES.items()
    }
    numbers = {name: getattr(held, name) for name in _NUMBERS}
    return switches | numbers | {"day_start": "{:02}:{:02}".format(*divmod(held.day_start_min, 60))}


def _choices(params: ParameterSet | None) -> dict[str, int]:
    own = (
        {params.activity_name(row.activity): row.activity for row in params.rows} if params else {}
    )
    built_in = {name: number for number, name in enumerate(activities.NAMES)}
    return {_AUTOMATIC: activities.AUTOMATIC} | built_in | own


def _time_of_day(text: str) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3])(?:[:.](00|15|30|45))?", text.strip())
    if not match:
        raise InputError(f"--day-start {text!r} is not a quarter of an hour. Write it like 04:30.")
    return int(match[1]) * 60 + int(match[2] or 0)
