"""Trains on all of a corpus, or on all but some people or a set."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.estimation.metering import Calibration, measure
from paee.training.corpus import LabelledRecording
from paee.training.examples import examples_of
from paee.training.learning import learn
from paee.training.packing import pack
from paee.training.recipe import SCORED_CLASSES, Recipe
from paee.training.scoring import Measured

Group = Sequence[LabelledRecording]


class TooFewActivities(InputError):
    pass


class Trainer:
    def __init__(
        self, recipe: Recipe, takes: Group, report: ProgressCallback = lambda share: None
    ) -> None:
        self.recipe = recipe
        self.takes = takes
        self._examples = {}
        for done, take in enumerate(takes, 1):
            self._examples[take.name] = examples_of(take, recipe)
            report(done / len(takes))

    def train(self, left_out: Group = ()) -> bytes:
        unseen = {take.person for take in left_out}
        takes = [take for take in self.takes if take.person not in unseen and take.source.weight]
        if len(self._classes_in(takes)) < 2:
            raise TooFewActivities(
                "the recordings have fewer than two kinds of activity to tell apart. Label at "
                f"least two of {', '.join(SCORED_CLASSES[1:])} and a quiet one such as sitting, "
                "on the recordings' own time axis."
            )
        by_set = defaultdict(list)
        for take in takes:
            by_set[take.source.name].append(self._examples[take.name])
        return pack(learn(self.recipe, by_set), self.recipe)

    def missing_classes(self) -> list[str]:
        seen = self._classes_in(self.takes)
        return [name for name in SCORED_CLASSES if name not in seen]

    def unseen(
        self, groups: Sequence[Group], report: ProgressCallback = lambda share: None
    ) -> Iterator[Measured]:
        """Measure each group with a recogniser trained without it, where the others allow one."""
        for done, group in enumerate(groups, 1):
            try:
                calibration = Calibration(None, self.train(group))
            except TooFewActivities:
                continue
            yield from ((take, measure(take.blocks, calibration, None)) for take in group)
            report(done / len(groups))

    @staticmethod
    def _classes_in(takes: Group) -> set[str]:
        return {name for take in takes for name in take.classes}


def by_people(takes: Group, folds: int) -> list[Group]:
    """Deal the people out in turn, so that each fold has its share of every set."""
    people = list(dict.fromkeys(take.person for take in takes))
    hands = [set(people[fold::folds]) for fold in range(min(folds, len(people)))]
    return [[take for take in takes if take.person in hand] for hand in hands]


def by_sets(takes: Group) -> list[Group]:
    names = dict.fromkeys(take.source.name for take in takes)
    return [[take for take in takes if take.source.name == name] for name in names]
