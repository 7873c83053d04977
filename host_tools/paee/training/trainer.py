"""Trains on all of a corpus, or on all but some people or a set."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.training.corpus import LabelledRecording
from paee.training.examples import examples_of
from paee.training.learning import learn
from paee.training.packing import pack
from paee.training.recipe import SCORED_CLASSES, Recipe
from paee.training.scoring import Confusion, confusion_of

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
            self._examples[take.name] = examples_of(take, recipe.seed)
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
        return [name for class_id, name in enumerate(SCORED_CLASSES) if class_id not in seen]

    def by_people(self, folds: int) -> list[Group]:
        """People are dealt out in turn, so that each fold has its share of every set."""
        people = list(dict.fromkeys(take.person for take in self.takes))
        hands = [set(people[fold::folds]) for fold in range(min(folds, len(people)))]
        return [[take for take in self.takes if take.person in hand] for hand in hands]

    def by_sets(self) -> list[Group]:
        return [[take for take in self.takes if take.source is s] for s in self.recipe.sets]

    def unseen(
        self, groups: Sequence[Group], report: ProgressCallback = lambda share: None
    ) -> Iterator[tuple[LabelledRecording, bytes]]:
        """Each take, with a recogniser trained without its group, where the others allow one."""
        for done, group in enumerate(groups, 1):
            try:
                recogniser = self.train(group)
            except TooFewActivities:
                continue
            yield from ((take, recogniser) for take in group)
            report(done / len(groups))

    @staticmethod
    def _classes_in(takes: Group) -> set[int]:
        return {class_id for take in takes for class_id in take.classes}


def score(pairs: Iterable[tuple[LabelledRecording, bytes]]) -> dict:
    """The figures of each set, and of all the scored sets together."""
    overall = Confusion()
    by_set: dict[str, Confusion] = defaultdict(Confusion)
    for take, recogniser in pairs:
        confusion = confusion_of(take, recogniser)
        by_set[take.source.name] += confusion
        if take.source.scored:
            overall += confusion
    return overall.figures() | {"sets": {name: c.figures() for name, c in sorted(by_set.items())}}
