"""Copies a unit's new segments into the history."""

import logging
from dataclasses import dataclass
from datetime import datetime

from paee.core.progress import ProgressCallback
from paee.history.store import History, UnitInfo, UnitLog
from paee.link.client import Client, Status
from paee_device.records import faults
from paee_device.records.params import PLACEMENTS
from paee_device.records.segment import Segment

log = logging.getLogger(__name__)

_BATCH = 200  # segments in one transaction
_DAYS_KEPT = 366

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

    def warnings(self) -> list[str]:
        found = fault_warnings(self.status)
        if self.dropped:
            found.append(
                f"the unit was full, and had dropped {self.dropped:,} segments that were never"
                " synced. Their days' totals are kept. Sync more often."
            )
        return found


def fault_warnings(status: Status) -> list[str]:
    return [f"the unit {text}." for fault, text in _FAULTS.items() if status.faults & fault]


async def sync_history(
    client: Client,
    history: History,
    now: datetime | None,
    report: ProgressCallback = lambda share: None,
) -> Synced:
    """Set the clock, and fetch what the history lacks. What came before a failure is kept."""
    if now:
        await client.set_time(now)  # first, since it dates what was logged with no clock
    await client.flush()
    status = await client.status()
    info = await _describe(client, status)
    synced = Synced(info, history.log(info), status)
    resume_seq = synced.log.resume_seq
    first_seq = max(resume_seq, status.first_seq)
    if first_seq > max(resume_seq, 1):
        synced.dropped = first_seq - resume_seq if resume_seq else 0
        await _fetch_days(client, synced.log, resume_seq)
    log.info("%s: fetching segments %d to %d", info.serial, first_seq, status.next_seq - 1)
    batch: list[Segment] = []

    def store() -> None:
        if batch:
            segments, batch[:] = batch[:], []
            synced.new += synced.log.add(segments, segments[-1].seq + 1)

    def take(segment: Segment) -> None:
        batch.append(segment)
        report(min(1, (segment.seq + 1 - first_seq) / max(1, status.next_seq - first_seq)))
        if len(batch) >= _BATCH:
            store()

    try:
        await client.sync(first_seq, take)
    finally:
        store()
    synced.log.add([], client.synced_to)
    return synced


async def _describe(client: Client, status: Status) -> UnitInfo:
    params = await client.params()
    return UnitInfo(
        (await client.about()).serial or "unnumbered",
        status.log_id,
        status.next_seq,
        placement=PLACEMENTS[params.placement] if params else None,
        activities={row.activity: params.activity_name(row.activity) for row in params.rows}
        if params
        else {},
        profile=await client.profile(),
        settings=await client.settings(),
    )


async def _fetch_days(client: Client, unit_log: UnitLog, resume_seq: int) -> None:
    """The daily totals outlive the segments. Go back until a day that the history has whole."""
    for days_ago in range(1, _DAYS_KEPT):
        totals = await client.day_totals(days_ago)
        if totals.rows and totals.last_seq < resume_seq:
            break
        unit_log.add_days([totals])
