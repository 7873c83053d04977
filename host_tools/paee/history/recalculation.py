"""Recalculates the energy of stored segments, with the unit's own arithmetic."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from paee.core.errors import InputError
from paee.history.entries import Entry
from paee.parameters import load_parameters
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel, missing_extras
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_NO_ENERGY


def recalculate(
    entries: Iterable[Entry], params_path: Path, wearer: Profile | None = None
) -> Iterator[Entry]:
    """Yield copies with the energy that this set gives, or none for an activity that it lacks.

    Each segment keeps the wearer that it was measured on, unless `wearer` is given.
    """
    params_for = cache(lambda placement: load_parameters(params_path, placement))
    params_for(None)  # a bad file is an error even with no entries

    @lru_cache(maxsize=16)
    def model_for(placement: str | None, profile: Profile | None) -> EnergyModel:
        params = params_for(placement)
        if profile is None:
            raise InputError(
                "the history does not say who wore the unit. "
                "Give the wearer with `sex`, `age_years`, `weight_kg` and `height_cm`."
            )
        if missing := missing_extras(params, profile):
            extras = " ".join(f"`extras='{name}=VALUE'`" for name in missing)
            raise InputError(f"{params_path} needs more about the wearer. Add {extras}.")
        return EnergyModel(params, profile)

    carry = COUNTS_PER_CAL // 2
    for entry in entries:
        result = entry.part(0, entry.segment.duration_ms)
        result.profile = wearer or entry.profile
        model, segment = model_for(entry.placement, result.profile), result.segment
        if segment.params_id == model.params.id and entry.has_energy and not wearer:
            yield result  # a version 1 history may hold a later wearer than the unit used
            continue
        result.params, segment.params_id = model.params, model.params.id
        row = model.params.find(entry.activity)  # by name: each set has its own ids
        if row and entry.can_be_priced:
            segment.activity = row.activity
            segment.paee_cal, carry = divmod(model.estimate_energy(segment) + carry, COUNTS_PER_CAL)
            segment.flags &= ~FLAG_NO_ENERGY
        else:
            segment.paee_cal = 0
            segment.flags |= FLAG_NO_ENERGY
        yield result
