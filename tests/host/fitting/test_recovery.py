"""A fit finds constants that are known, and says when it cannot."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from paee.fitting import searches
from paee.fitting.design import build_design
from paee.fitting.fit import Search, choose_design, fit_study
from paee.fitting.prediction import predict
from paee.fitting.problem import Problem, moments_of, weighted_rows
from paee.fitting.terms import Request
from paee.fitting.uncertainty import assess
from paee.fitting.validation import left_out
from paee.parameters import shipped_document, shipped_parameters
from paee.parameters.compiling import compile_document
from paee.study.model import Period, StudyRow
from tests.support.studies import A4, TRUE_K, day_totals

BASE = shipped_document("waist")
QUICK = Search(resamples=200)


def fit(study, search=QUICK, **asked):
    return fit_study(study, BASE, Request(**asked), search)


def posed(study, search=QUICK, **asked):
    design, _ = choose_design(study, BASE, Request(**asked), search)
    rows = weighted_rows(study, design, search.bounds(design))
    return design, rows, Problem(moments_of(rows), search.bounds(design))


def changed(study, change):
    return replace(study, periods=[change(period) for period in study.periods])


@pytest.mark.parametrize("per_kg", [True, False])
@pytest.mark.parametrize("seed", range(2))
def test_day_totals_give_back_each_k(seed, per_kg):
    result = fit(day_totals(seed, per_kg=per_kg))
    assert result.k == pytest.approx(TRUE_K, rel=0.1)
    assert result.document.per_kg == per_kg
    assert result.warnings == []
    assert 3.5 < result.scaled.scores.overall.mape_percent < 4.7  # 5% noise alone gives 4%
    assert result.single_slope.scores.overall.mape_percent > 10


@pytest.mark.parametrize("seeds", [30, pytest.param(400, marks=pytest.mark.soak)])
def test_the_intervals_cover_the_truth_95_times_in_100(seeds):
    covered, errors = [], []
    for seed in range(seeds):
        study = day_totals(seed)
        design, rows, problem = posed(study)
        k = problem.k_of(problem.exact())
        intervals = assess(study, design, rows, problem, k, resamples=300).intervals
        covered += [low <= TRUE_K[name] <= high for name, (low, high) in intervals.items()][1:]
        errors += list(np.abs(k / [TRUE_K[name] for name in design.slopes] - 1))[1:]
    close = np.mean(np.array(errors) < 0.1)
    print(
        f"covered {np.mean(covered):.1%}, within 10% {close:.1%}, mean error {np.mean(errors):.1%}"
    )
    assert close > 0.96
    assert np.mean(covered) == pytest.approx(0.95, abs=0.03 if seeds > 100 else 0.05)


@pytest.mark.parametrize("seed", range(3))
def test_the_three_methods_agree_to_the_grids_step(seed):
    _, _, problem = posed(day_totals(seed), Search(k_range=(0.5, 5.5)))
    exact = problem.k_of(problem.exact())
    slopes, settled = searches.iterative(problem)
    assert settled
    assert problem.k_of(slopes) == pytest.approx(exact, abs=1e-4)
    assert problem.k_of(searches.grid(problem)) == pytest.approx(exact, abs=searches.STEP)
    assert problem.k_of(searches.grid(problem, 0.1)) == pytest.approx(exact, abs=0.1)


def test_a_preset_grid_gives_its_best_point():
    _, _, problem = posed(day_totals(people=20), Search(k_range=(0.5, 5)))
    axes = [np.arange(0.5, 5.1, 0.5)] * 4
    points = [np.array([1, *k]) for k in product(*axes)]
    best = min(points, key=lambda k: problem.error(problem.slopes_for(k)))
    assert searches.best_point(problem, axes) == pytest.approx(best)


def test_the_exact_method_is_bounded_least_squares():
    def costless_chores(period):
        kcal = A4 * 2.2 * period.entries[1].ac_gs * period.person.values["weight_kg"]
        return replace(period, paee_kcal=period.paee_kcal - kcal)

    study = changed(day_totals(people=20), costless_chores)
    design, rows, problem = posed(study)
    low = [0 if kind == "slope" else -np.inf for kind, _ in design.keys]
    expected = lsq_linear(rows[:, :-1], rows[:, -1], (low, np.inf), method="bvls").x
    assert problem.coefficients(problem.exact()) == pytest.approx(expected, rel=1e-4, abs=1e-9)
    assert "k(household) sits on its lower bound" in fit(study).certainty.warnings["household"]


@pytest.mark.parametrize("method", ["exact", "iterative", "grid"])
def test_a_k_on_its_upper_bound_is_named(method):
    search = replace(QUICK, method=method, k_ranges={"cycling": (0, 3)})
    result = fit(day_totals(people=20), search)
    assert result.k["cycling"] == pytest.approx(3)
    assert any("k(cycling) sits on its upper bound of 3" in text for text in result.warnings)


@pytest.mark.parametrize("noise", [0, 0.05])
def test_activities_in_one_proportion_are_named(noise):
    result = fit(day_totals(noise=noise, tie=("cycling", "running")))
    assert set(result.certainty.warnings) == {"running", "cycling"}
    assert "same proportion with running" in result.certainty.warnings["cycling"]
    assert result.certainty.intervals["cycling"] == (0, 50)
    assert result.k["stairs_up"] == pytest.approx(TRUE_K["stairs_up"], rel=0.1)
    assert "is not well determined" in result.document.activities["cycling"].note


def test_a_tie_with_walking_loosens_every_k():
    result = fit(day_totals(tie=("cycling", "walking")))
    assert set(result.certainty.warnings) == set(TRUE_K) - {"walking"}
    assert "same proportion with walking" in result.certainty.warnings["cycling"]


def test_an_activity_of_one_person_is_named():
    study = day_totals(people=12)
    rows = [
        Period(study.periods[0].person, f"r{n}", [StudyRow("rowing", 600, 200)], 60) for n in (1, 2)
    ]
    result = fit(replace(study, periods=[*study.periods, *rows]))
    assert "only 1 of the people" in result.certainty.warnings["rowing"]
    assert result.scaled.scores.by_activity["rowing"].mape_percent > 30  # nobody else to learn from
    assert result.document.activities["rowing"].id == BASE.activities["rowing"].id


def test_wearer_terms_come_back_by_sex_with_a_further_parameter():
    def rate(person):
        return (0.02 if person.sex == "male" else 0.012) - 0.0002 * person.values["fat"]

    wearers = fit(day_totals(noise=0, rate=rate), extras=["fat"]).document.wearers
    for sex, a0 in (("female", 0.012), ("male", 0.02)):
        assert wearers[sex].rates["a0"].value == pytest.approx(a0, rel=1e-3)
        assert wearers[sex].rates["a1"].value == pytest.approx(0, abs=1e-8)
        assert wearers[sex].extras["fat"].value == pytest.approx(-0.0002, rel=1e-3)
        assert wearers[sex].slope.value == pytest.approx(A4, rel=1e-3)


@pytest.mark.parametrize("per_kg", [True, False])
def test_each_sex_gets_its_own_a4(per_kg):
    def costlier_men(period):
        return replace(period, paee_kcal=period.paee_kcal * (1.3, 1)[period.person.sex != "male"])

    result = fit(changed(day_totals(people=32, days=3, noise=0, per_kg=per_kg), costlier_men))
    female, male = (result.document.wearers[sex].slope.value for sex in ("female", "male"))
    assert (female, male / female) == pytest.approx((A4 * (1 if per_kg else 70), 1.3), rel=1e-3)
    assert result.k == pytest.approx(TRUE_K, rel=1e-3)
    assert result.scaled.scores.overall.mape_percent < 0.05


def test_a4_is_shared_if_the_sexes_differ_past_belief():
    def tenth_for_men(period):
        return (
            replace(period, paee_kcal=period.paee_kcal / 10)
            if period.person.sex == "male"
            else period
        )

    result = fit(changed(day_totals(people=32, days=3), tenth_for_men))
    assert len({wearer.slope for wearer in result.document.wearers.values()}) == 1
    assert any("share a4" in text for text in result.notes)


def test_one_unknown_weight_does_not_cost_everyone_their_scaling():
    def unweighed(period):
        person = replace(period.person, values={})
        return replace(period, person=person) if person.subject == "p3" else period

    study = changed(day_totals(people=12), unweighed)
    result = fit(study)
    assert result.document.per_kg
    assert result.scaled.scores.overall.mape_percent < 6
    assert any("no weight_kg are left out: p3." in text for text in result.warnings)
    assert len(fit(study, per_kg=False).study.subjects) == 12


def test_a_small_study_is_pooled_and_has_fewer_terms():
    result = fit(day_totals(people=9))
    assert (result.terms.by_sex, result.terms.users) == (False, ["weight_kg"])
    assert any("pooled" in text for text in result.notes)


def test_base_rates_and_the_heart_rate_term_come_back():
    random = np.random.default_rng(1)

    def with_terms(period):
        ride = replace(period.entries[-1], hr_bpm=int(random.integers(100, 160)), hr_rest_bpm=60)
        rate = 0.01 + 0.001 * (ride.hr_bpm - 130)
        kcal = period.person.values["weight_kg"] * ride.duration_s / 60 * rate
        entries = [*period.entries[:-1], ride]
        return replace(period, entries=entries, paee_kcal=period.paee_kcal + kcal)

    result = fit(changed(day_totals(noise=0), with_terms), base_rates=True, heart_rate=True)
    ride = result.document.activities["cycling"]
    assert ride.hr_rate.value == pytest.approx(0.001, rel=1e-3)
    expected = 0.01 + 0.001 * (ride.hr_typical_rise.value - 70)
    assert ride.base_rate.value == pytest.approx(expected, rel=1e-2)
    assert result.scaled.scores.overall.mape_percent < 0.01


def test_a_pulse_that_falls_with_the_work_gets_no_term():
    def with_pulse(period):
        walk = replace(period.entries[0], hr_bpm=100 + 20 * (period.name == "1"))
        kcal = period.paee_kcal - 100 * (period.name == "1")
        return replace(period, entries=[walk, *period.entries[1:]], paee_kcal=kcal)

    result = fit(changed(day_totals(people=20), with_pulse), heart_rate=True)
    assert result.document.activities["walking"].hr_rate.value == 0
    assert any("no term for walking" in text for text in result.notes)


@pytest.mark.parametrize("people", [8, 45])
def test_a_persons_own_energy_never_reaches_their_prediction(people):
    study = day_totals(people=people, days=4)
    doubled = changed(
        study, lambda p: replace(p, paee_kcal=p.paee_kcal * (1 + (p.person.subject == "p3")))
    )
    design, _, problem = posed(study)
    before, after = (
        left_out(each, build_design(each, design.terms), problem.bounds, BASE)
        for each in (study, doubled)
    )
    own = study.subjects["p3"]
    assert after[own] == pytest.approx(before[own], rel=1e-5)
    assert after != pytest.approx(before, rel=1e-2)


@pytest.mark.parametrize("per_kg", [True, False])
def test_an_activity_that_the_study_lacks_keeps_its_cost(per_kg):
    study = day_totals(people=20, per_kg=per_kg)
    document = fit(study, per_kg=per_kg).document
    person = replace(
        study.periods[0].person, values={"weight_kg": study.values("weight_kg").mean()}
    )
    periods = [
        Period(person, "", [StudyRow(name, 600, 200)], 0) for name in ("stairs_down", "rowing")
    ]
    expected = predict(shipped_parameters("waist"), periods)
    assert predict(compile_document(document), periods) == pytest.approx(expected, rel=1e-3)
    assert document.activities["stairs_down"].k.mark == "transferred"
    assert document.activities["cycling"].k.mark == "measured"
