"""Copies a unit's new segments into the history."""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta

from paee.core.progress import ProgressCallback
from paee.history import History, UnitInfo, UnitLog
from paee.link.client import Client, Status
from paee_device.records import faults
from paee_device.records.params import PLACEMENTS
from paee_device.records.segment import Segment

log = logging.getLogger(__name__)

_BATCH = 200  # segments in one transaction
# A wrong zone, or a.m. for p.m., puts a clock out by less than this. More is a wrong date.
_LARGE_STEP = timedelta(hours=15)

_FAULTS = {
    faults.FAULT_NOT_CALIBRATED: "has no usable parameter set, so it logs no energy."
    " Give it one with `paee flash`",
    faults.FAULT_DAMAGED_SET: "has a damaged calibration file. Write it again with `paee flash`",
    faults.FAULT_NO_PROFILE: "lacks its wearer, so it logs no energy. Set one with `paee profile`",
    faults.FAULT_SENSOR: "gets nothing from its accelerometer. Restart it",
    faults.FAULT_LOW_BATTERY: "has a low battery. Charge it",
    faults.FAULT_STORAGE: "could not write to its flash. Restart it",
    faults.FAULT_SAFE_MODE: "is in safe mode after repeated crashes."
    " `paee sync` can print its crash log",
    faults.FAULT_NEWER_DATA: "holds files of a later release. Update it with `paee flash`",
    faults.FAULT_ROLLED_BACK: "has rolled back an update that failed."
    " `paee sync` can print its crash log for the maker",
}


@dataclass
class Synced:
    info: UnitInfo
    log: UnitLog
    status: Status
    new: int = 0  # segments that the history did not have
    dropped: int = 0  # segments that the unit overwrote before they were fetched
    clock_warning: str | None = None

    def warnings(self) -> list[str]:
        return fault_warnings(self.status) + self.own_warnings()

    def own_warnings(self) -> list[str]:
        """Return the warnings about this sync, without those about the state of the unit."""
        found = [self.clock_warning] if self.clock_warning else []
        if self.dropped:
            found.append(
                f"the unit was full, and had dropped {self.dropped:,} segments that were never"
                " synced. The totals that it still had of their days are kept. Sync more often."
            )
        return found


def fault_warnings(status: Status) -> list[str]:
    return [f"the unit {text}." for fault, text in _FAULTS.items() if status.faults & fault]


async def update_clock(client: Client, now: datetime, set_clock: bool = False) -> str | None:
    """Set the unit's clock, unless that is a large step. Return a warning if it is one."""
    own = (await client.status()).time
    if own is None or abs(now - own) <= _LARGE_STEP:
        await client.set_time(now)
        return None
    times = f"{own:%Y-%m-%d %H:%M} and this computer's {now:%Y-%m-%d %H:%M}"
    if not set_clock:
        return (
            f"the unit's clock was left alone: it says {times}. If the computer is right, add"
            " `set_clock=True`. If not, correct the computer's."
        )
    await client.set_time(now)
    return (
        f"the unit's clock was set, though it said {times}. `paee relabel` moves what was measured"
        " under a wrong date."
    )


async def sync_history(
    client: Client,
    history: History,
    now: datetime | None,
    report: ProgressCallback = lambda share: None,
    set_clock: bool = False,
) -> Synced:
    """Set the clock, and fetch what the history lacks. What came before a failure is kept."""
    # The clock comes first, since setting it dates what was logged without one.
    clock_warning = await update_clock(client, now, set_clock) if now else None
    await client.flush()
    status = await client.status()
    info = await _describe(client, status)
    synced = Synced(info, history.log(info), status, clock_warning=clock_warning)
    await _fetch_segments(client, synced, report)
    for params_id in synced.log.missing_params_ids():
        if params := await client.params(params_id):
            synced.log.add_params(params)
    await _fetch_totals(client, synced)
    return synced


async def _describe(client: Client, status: Status) -> UnitInfo:
    params = await client.params()
    return UnitInfo(
        (await client.about()).serial or "unnumbered",
        status.log_id,
        status.next_seq,
        placement=PLACEMENTS[params.placement] if params else None,
        activities={row.activity: row.name for row in params.rows} if params else {},
        profile=await client.profile(),
        settings=await client.settings(),
        params=params,
    )


async def _fetch_segments(client: Client, synced: Synced, report: ProgressCallback) -> None:
    first_seq, next_seq = (
        max(synced.log.resume_seq, synced.status.first_seq),
        synced.status.next_seq,
    )
    log.info("%s: fetching segments %d to %d", synced.info.serial, first_seq, next_seq - 1)
    batch: list[Segment] = []

    def store() -> None:
        if batch:
            segments, batch[:] = batch[:], []
            synced.new += synced.log.add(segments, segments[-1].seq + 1)

    def take(segment: Segment) -> None:
        batch.append(segment)
        report(min(1, (segment.seq + 1 - first_seq) / max(1, next_seq - first_seq)))
        if len(batch) >= _BATCH:
            store()

    try:
        await client.sync(first_seq, take)
    finally:
        store()
    synced.log.add([], client.synced_to)


async def _fetch_totals(client: Client, synced: Synced) -> None:
    """Fetch the daily totals if the unit has dropped segments, since they outlive those."""
    unit_log, first_seq = synced.log, synced.status.first_seq
    from_seq = max(1, unit_log.totals_seq)
    if not unit_log.count_missing(from_seq, first_seq):
        return
    days = [
        each for each in await client.all_day_totals() if each.rows and each.first_seq < first_seq
    ]
    # After a reset the numbers go on, so the log starts with the first that anything mentions.
    oldest_seq = min([first_seq, unit_log.first_seq or first_seq, *(day.first_seq for day in days)])
    synced.dropped = unit_log.count_missing(max(from_seq, oldest_seq), first_seq)
    unit_log.add_days(
        [day for day in days if unit_log.count_missing(day.first_seq, day.last_seq + 1)], first_seq
    )
