import numpy as np
import pytest

from paee.comparison.multiple_models import left_out
from paee.study.model import Period, Person, Study, StudyRow


def bouts(cheat_for=None):
    """Walking follows AC, cycling the pulse alone, and sitting a pulse that it must not use."""
    random, periods = np.random.default_rng(0), []
    for number in range(10):
        person = Person(f"p{number}", values={"weight_kg": 60, "age": random.uniform(20, 60)})
        for activity in ("sitting", "walking", "cycling") * 3:
            ac_g, hr_bpm = random.uniform(0.2, 0.8), random.uniform(80, 160)
            met = {"sitting": hr_bpm / 80, "walking": 6 * ac_g, "cycling": hr_bpm / 12 - 5}[
                activity
            ]
            met *= 3 if number == cheat_for else 1
            periods.append(Period(person, "", [StudyRow(activity, 60, 60 * ac_g, hr_bpm)], met))
    return Study("made-up", periods)


def test_the_search_finds_what_helps_and_light_work_gets_no_pulse():
    study = bouts()
    outcome = left_out(study)
    assert set(outcome.inputs) == {"ac", "hr_bpm"}
    sitting, walking, cycling = (
        np.abs(outcome.predicted_kcal - study.paee_kcal).reshape(-1, 3).mean(0)
    )
    assert max(walking, cycling) < 0.15 < 0.2 < sitting


def test_a_persons_own_energy_never_reaches_their_prediction():
    own = bouts().subjects["p3"]
    honest, cheated = (left_out(bouts(who)).predicted_kcal[own] for who in (None, 3))
    assert cheated == pytest.approx(honest)
