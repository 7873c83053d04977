"""`paee.cohort`: finds what is still to do, has it measured, and writes the tables."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Unpack

import paee
from paee.analysis import wear_rules
from paee.analysis.wear_rules import DayStart, WearRules, day_start_min
from paee.cohorts.folder import TABLES, Folder, digest
from paee.cohorts.measuring import Failure, Measured, Task
from paee.cohorts.person import OK, summarise
from paee.cohorts.result import Cohort, write_tables
from paee.cohorts.subjects import Member, read_members
from paee.cohorts.workers import run_tasks
from paee.core.checks import check_choice
from paee.core.errors import InputError
from paee.core.machine import cores
from paee.core.output import check_outputs
from paee.core.progress import ProgressCallback
from paee.estimation.inputs import FileName, load_calibration
from paee.estimation.reading import ReadArguments, read_options
from paee_device.records.params import PLACEMENTS

log = logging.getLogger(__name__)

FORMAT_VERSION = 1  # of settings.json and of the files in `work`


def cohort(
    subjects: FileName,
    *,
    placement: str,
    out: FileName,
    recording: FileName | None = None,
    labels: FileName | None = None,
    speed: FileName | None = None,
    heart_rate: FileName | None = None,
    params: FileName | None = None,
    recogniser: FileName | None = None,
    calibrate_gravity: bool = True,
    day_start: DayStart = "00:00",
    min_wear_hours: float = wear_rules.MIN_WEAR_HOURS,
    min_valid_days: int = wear_rules.MIN_VALID_DAYS,
    bout_minutes: int = wear_rules.BOUT_MINUTES,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: ProgressCallback | None = None,
    **reading: Unpack[ReadArguments],
) -> Cohort:
    """Write tables of people, days and minutes, and a quality report, into the folder `out`.

    `recording` to `heart_rate` are patterns, such as "data/{subject}/*.cwa". A person who cannot
    be processed gets a row with the cause. A second call redoes only what has changed.
    docs/researcher/cohort.md explains the arguments.
    """
    check_choice("placement", placement, PLACEMENTS)
    if jobs is not None and not (isinstance(jobs, int) and jobs > 0):
        raise InputError(f"`jobs` is {jobs!r}. Give a whole number above zero.")
    rules = WearRules(day_start_min(day_start), min_wear_hours, min_valid_days, bout_minutes)
    options, calibration = read_options(**reading), load_calibration(placement, params, recogniser)
    assert calibration.params
    patterns = _given(
        os.fspath, recording=recording, labels=labels, speed=speed, heart_rate=heart_rate
    )
    members, warnings = read_members(Path(subjects), patterns, calibration.params.extras, options)
    models = _given(os.path.abspath, params=params, recogniser=recogniser)
    arguments = {"placement": placement, "calibrate_gravity": bool(calibrate_gravity), **models}
    arguments |= {name: value for name, value in reading.items() if value is not None}
    identity = {
        "format_version": FORMAT_VERSION,
        "paee_version": paee.__version__,
        "parameters_id": f"{calibration.params.id:08x}",
        "recogniser_id": digest(calibration.recogniser),
    }
    given = {"subjects": os.fspath(subjects), **patterns, **arguments, **_rule_arguments(rules)}
    settings = identity | {"directory": os.getcwd(), "arguments": given}
    folder = Folder(Path(out))
    named = [path for one in members for entry in one.entries for path in entry.files.values()]
    check_outputs([folder.path / name for name in TABLES], [Path(subjects), *named])
    with folder.locked():
        run = _Run(
            folder, rules, arguments, digest(identity, placement, bool(calibrate_gravity), options)
        )
        status = run.process(members, jobs or cores(), scheduler, progress or (lambda share: None))
        rows, activities = write_tables(folder, status, rules, settings)
    return Cohort(folder.path, run.measured, warnings, rows, activities)


def _given(convert: Callable[[Any], str], **names: FileName | None) -> dict[str, str]:
    return {argument: convert(name) for argument, name in names.items() if name}


def _rule_arguments(rules: WearRules) -> dict[str, Any]:
    values = asdict(rules)
    return {"day_start": "{:02}:{:02}".format(*divmod(values.pop("day_start_min"), 60))} | values


class _Run:
    """Brings each person's stored result up to date."""

    def __init__(
        self, folder: Folder, rules: WearRules, arguments: Mapping[str, Any], key: str
    ) -> None:
        self.measured = 0
        self._folder, self._rules, self._arguments, self._key = folder, rules, arguments, key
        self._status: dict[str, str] = {}
        self._stamps: dict[str, list[list[int]]] = {}  # by a task's key, from before it is read

    def process(
        self, members: list[Member], jobs: int, scheduler: str | None, progress: ProgressCallback
    ) -> dict[str, str]:
        """Return each subject's status, in the order of the table."""
        due = [(member, task) for member in members for task in self._plan(member)]
        log.info("%d people; recordings to read: %d", len(members), len(due))
        left = Counter(member.subject for member, _ in due)
        failures: dict[str, Failure] = {}
        sizes = [1 + sum(stamp[0] for stamp in self._stamps[task.key]) for _, task in due]
        done, total = 0, sum(sizes)
        tasks = [task for _, task in due]
        with closing(run_tasks(tasks, jobs, scheduler, lambda: progress(done / total))) as results:
            for index, result in results:
                member, task = due[index]
                if isinstance(result, Failure):
                    failures[task.key] = result
                else:
                    self._store(member, task, result)
                done += sizes[index]
                left[member.subject] -= 1
                if not left[member.subject]:
                    self._finish(member, failures)
        progress(1.0)
        return {member.subject: self._status[member.subject] for member in members}

    def _tasks(self, member: Member) -> list[Task]:
        return [
            Task(
                digest(self._key, member.subject, entry),
                entry.wearer,
                {name: path.absolute() for name, path in entry.files.items()},
                {**self._arguments, **entry.clock},
                paee.__version__,
            )
            for entry in member.entries
        ]

    def _person_key(self, tasks: list[Task]) -> str:
        return digest(self._rules, [(task.key, self._stamps[task.key]) for task in tasks])

    def _plan(self, member: Member) -> list[Task]:
        """Return the recordings that have to be read. If there are none, finish the person."""
        tasks = self._tasks(member)
        self._stamps |= {task.key: task.stamps() for task in tasks}
        person = self._folder.load_person(member.subject)
        if member.error or (person and person.get("key") == self._person_key(tasks)):
            self._status[member.subject] = member.error or OK
            return []
        due = []
        for task in tasks:
            stored = self._folder.load_measured(member.subject, task.key)
            if not stored or stored.facts["stamps"] != self._stamps[task.key]:
                due.append(replace(task, known_sha256=stored.facts["sha256"] if stored else None))
        if not due:
            self._finish(member, {})
        return due

    def _store(self, member: Member, task: Task, result: Measured | None) -> None:
        self.measured += result is not None
        if result := result or self._folder.load_measured(member.subject, task.key):
            result = result.with_stamps(self._stamps[task.key])
            self._folder.save_measured(member.subject, task.key, result)

    def _finish(self, member: Member, failures: Mapping[str, Failure]) -> None:
        tasks, subject = self._tasks(member), member.subject
        keys = [task.key for task in tasks]
        try:
            if causes := [failures[key].cause for key in keys if key in failures]:
                raise InputError(causes[0])
            stored = [each for key in keys if (each := self._folder.load_measured(subject, key))]
            if len(stored) < len(keys):
                raise InputError("its stored result was removed during the run. Run again.")
            person, minutes = summarise(member, stored, self._rules, self._arguments["placement"])
        except InputError as error:
            self._status[subject] = str(error)
        else:
            person["key"] = self._person_key(tasks)
            self._folder.save_person(subject, person, minutes, keys)
            self._status[subject] = OK
        log.info("subject %r: %s", subject, self._status[subject])
