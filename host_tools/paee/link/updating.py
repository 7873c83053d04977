"""Sends a signed update to a unit. The unit says which bytes it wants, and keeps its place."""

import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress

from paee.link.client import Client
from paee.link.errors import LinkError, LinkLost, NoUnit, Refused
from paee_device.records import messages, release
from paee_device.records.release import Progress

log = logging.getLogger(__name__)

OnProgress = Callable[[Progress], Awaitable[None]]

_POLL_S = 0.5  # while the unit works, or waits for the wearer
_TRIES = 10  # connections in a row that may get no further


class UpdateRefused(LinkError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"the update was refused, and the unit is unchanged: {reason}.")
        self.reason = reason


class UpdateRolledBack(LinkError):
    def __init__(self) -> None:
        super().__init__(
            "the new release failed on this unit, which has gone back to the one before. "
            "Its crash log says why; the maker has to make a new release."
        )


def check_whole(update: bytes) -> None:
    """A unit reads only the files that it lacks, so it would not notice damage to the others."""
    if not release.is_whole(update):
        raise UpdateRefused("the file is not an update, or is damaged. Get a new copy")


async def send_update(
    connect: Callable[[], Awaitable[Client]],
    update: bytes,
    on_progress: OnProgress,
) -> bool:
    """Return once the unit runs the release, and False if it already did.

    `connect` is called again after each drop, and after the unit has restarted.
    """
    answers: set[bytes] = set()

    async def note(progress: Progress) -> None:
        answers.add(progress.encode())
        await on_progress(progress)

    outcome, failures = None, 0
    while not outcome:
        before = len(answers)
        try:
            async with await connect() as client:
                outcome = await _serve(client, update, note)
        except (LinkLost, NoUnit) as error:
            failures = 0 if len(answers) > before else failures + 1
            if failures >= _TRIES or (isinstance(error, NoUnit) and not answers):
                raise
            log.info("connecting again: %s", error)
    if outcome.state == release.REFUSED:
        raise UpdateRefused(outcome.reason)
    if outcome.state == release.ROLLED_BACK:
        raise UpdateRolledBack()
    return bool(answers)


async def _serve(client: Client, update: bytes, on_progress: OnProgress) -> Progress:
    """Give the unit what it asks for on one link, and return its final answer."""
    progress = None
    while True:
        try:
            answer = await client.channel.ask(
                messages.UPDATE, release.next_request(update, progress)
            )
        except Refused:
            raise UpdateRefused("its firmware takes updates only by cable") from None
        progress = Progress.decode(answer)
        if progress.state >= release.INSTALLED:
            return progress
        await on_progress(progress)
        if progress.state != release.RECEIVING:
            with suppress(TimeoutError):
                await client.channel.adapter.within(_POLL_S, client.channel.ended())
