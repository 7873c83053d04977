"""Jang et al.: the work done on each part of the body, as its changes of kinetic energy."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy import constants, signal

from paee.core.errors import InputError
from paee.estimation.metering import Measurement
from paee.methods import Job
from paee.methods.spans import Span, measure_spans
from paee.readers.resample import Chunk, resample

# Shares of body mass, after Dempster as Winter tabulates them. The torso includes the head.
MASS_SHARES = {
    "torso": 0.578,
    "left_arm": 0.05,
    "right_arm": 0.05,
    "left_leg": 0.161,
    "right_leg": 0.161,
}
RATE_HZ = 100  # kinetic energy swings at twice the step rate, and its peaks must be met
BAND_HZ = (0.4, 10.0)  # from below a slow stride to above running's third harmonic

_PARTS = {
    "torso": ("torso", "trunk", "chest", "waist", "hip", "back"),
    "arm": ("arm", "forearm", "wrist", "hand"),
    "leg": ("leg", "thigh", "knee", "shank", "ankle", "pocket"),
}
_JOULES_PER_KCAL = 4184


def estimate(job: Job) -> Measurement:
    """The segments are those of the first recording. The work is taken as the energy spent."""
    sites = _sites(job)
    shares = carried_shares(sites)
    spans = []
    for recording, site in zip(job.recordings, sites, strict=True):
        kcal_per_j_kg = shares[site] * job.profile.weight_dag / 100 / _JOULES_PER_KCAL
        for start_s, end_s, work_j_kg in work_by_second(recording.chunks()):
            spans.append(Span(start_s, end_s, work_j_kg * kcal_per_j_kg))
    measurement = measure_spans(job, spans)
    if (missing := 1 - sum(shares.values())) > 0.001:
        measurement.warnings.append(
            f"no recording stands for {missing:.0%} of the body's mass, so the work is too low. "
            "Add one from the torso."
        )
    return measurement


def carried_shares(sites: Sequence[str]) -> dict[str, float]:
    """A limb with no sensor moves as its twin does, or else as the torso."""
    shares = dict.fromkeys(sites, 0.0)
    for site, share in MASS_SHARES.items():
        part = site.rpartition("_")[2]
        for carrier in (site, f"left_{part}", f"right_{part}", "torso"):
            if carrier in shares:
                shares[carrier] += share
                break
    return shares


def work_by_second(chunks: Iterable[Chunk]) -> Iterator[tuple[float, float, float]]:
    """Yield a start, an end, and the sum of |change in v^2 / 2| between them, in J/kg."""
    velocity = _velocity_filter()
    state, last_j_kg = None, 0.0
    for block in resample(chunks, RATE_HZ):
        xyz_mps2 = block.mg * (constants.g / 1000)
        if state is None or block.after_hole:
            state = signal.sosfilt_zi(velocity)[:, :, None] * xyz_mps2[:RATE_HZ].mean(axis=0)
            last_j_kg = 0.0
        xyz_mps, state = signal.sosfilt(velocity, xyz_mps2, axis=0, zi=state)
        kinetic_j_kg = np.sum(xyz_mps**2, axis=1) / 2
        work_j_kg = np.abs(np.diff(kinetic_j_kg, prepend=last_j_kg))
        last_j_kg = kinetic_j_kg[-1]
        edges = np.append(np.arange(0, len(work_j_kg), RATE_HZ), len(work_j_kg))
        edges_s = block.start_s + edges / RATE_HZ
        yield from zip(edges_s, edges_s[1:], np.add.reduceat(work_j_kg, edges[:-1]), strict=False)


def _velocity_filter() -> np.ndarray:
    """Combine the band-pass and the integral, so that no constant of integration drifts."""
    zeros, poles, gain = signal.butter(
        3, 2 * np.pi * np.array(BAND_HZ), "bandpass", analog=True, output="zpk"
    )
    return signal.zpk2sos(*signal.bilinear_zpk(zeros[1:], poles, gain, RATE_HZ))


def _sites(job: Job) -> list[str]:
    names = job.sites or [recording.source.file_name for recording in job.recordings]
    advice = f"Give `sites` with one of {', '.join(MASS_SHARES)} for each recording, in order."
    if len(names) != len(job.recordings):
        raise InputError(f"{len(names)} sites for {len(job.recordings)} recordings. {advice}")
    sites = []
    for name in names:
        site = site_in(name)
        if not site and not job.sites and len(names) == 1:
            site = site_in(job.placement or "")
        if not site:
            raise InputError(f"{name!r} does not say where on the body it was worn. {advice}")
        if site in sites:
            raise InputError(f"two recordings are from the {site.replace('_', ' ')}. {advice}")
        sites.append(site)
    return sites


def site_in(name: str) -> str | None:
    words = set(re.findall("[a-z]+", name.lower()))
    parts = [part for part, synonyms in _PARTS.items() if words.intersection(synonyms)]
    if len(parts) != 1:
        return None
    return "torso" if parts == ["torso"] else f"{'left' if 'left' in words else 'right'}_{parts[0]}"
