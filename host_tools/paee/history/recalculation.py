"""Recalculates the energy of stored segments, with the unit's own arithmetic."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path

from paee.core.errors import InputError
from paee.history.entries import Entry
from paee.parameters import load_parameters
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel, missing_extras
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_NO_ENERGY


def recalculate(entries: Iterable[Entry], params_path: Path) -> list[Entry]:
    """Return copies with the energy that this set gives, or none for an activity it lacks."""
    load_parameters(params_path)  # a bad file is an error even with no entries

    @cache
    def model_for(
        placement: str | None, profile: Profile | None
    ) -> tuple[EnergyModel, dict[str, int]]:
        params = load_parameters(params_path, placement)
        if profile is None:
            raise InputError(
                "the history does not say who wore the unit. "
                "Give the wearer with `sex`, `age_years`, `weight_kg` and `height_cm`."
            )
        if missing := missing_extras(params, profile):
            extras = " ".join(f"`extras='{name}=VALUE'`" for name in missing)
            raise InputError(f"{params_path} needs more about the wearer. Add {extras}.")
        return EnergyModel(params, profile), {row.name: row.activity for row in params.rows}

    results = []
    carry = COUNTS_PER_CAL // 2
    for entry in entries:
        energy_model, ids = model_for(entry.placement, entry.profile)
        segment = copy(entry.segment)
        segment.params_id = energy_model.params.id
        if entry.activity in ids and entry.can_be_priced:
            segment.activity = ids[entry.activity]  # by name: each set numbers its own
            segment.paee_cal, carry = divmod(
                energy_model.estimate_energy(segment) + carry, COUNTS_PER_CAL
            )
            segment.flags &= ~FLAG_NO_ENERGY
        else:
            segment.paee_cal = 0
            segment.flags |= FLAG_NO_ENERGY
        results.append(replace(entry, segment=segment))
    return results
