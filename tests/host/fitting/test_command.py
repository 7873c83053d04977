import json
import re

import pytest

import paee as library
from paee.fitting.prediction import predict
from paee.fitting.scores import r_squared
from paee.parameters import load_parameters
from paee.study.table import read_study, study_text
from tests.support.browser import browser, cut_off_on_a_phone, page, serious_violations  # noqa: F401
from tests.support.meter import sine_mg
from tests.support.studies import TRUE_K, day_totals, read_rows, write_rows


@pytest.fixture
def rows(tmp_path, monkeypatch):
    """Twelve people, five rows a period."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.csv").write_text(study_text(day_totals(people=12)))
    return read_rows("study.csv")


@pytest.fixture
def fit(paee):
    def run(rows, *flags):
        study = write_rows("study.csv", rows)
        return paee("fit", study, "--out", "set.toml", "--resamples", 100, *flags)

    return run


def test_the_json_describes_the_set_that_was_written(fit, rows, tmp_path):
    outcome = fit(rows, "--json", "--placement", "wrist")
    result = json.loads(outcome.out)
    assert (outcome.code, outcome.out.count("\n")) == (0, 1)
    assert result["k"] == pytest.approx(TRUE_K, rel=0.15)
    assert all(
        low <= result["k"][name] <= high for name, (low, high) in result["k_interval"].items()
    )
    assert result["cv"]["mape_percent"] < result["cv_single_slope"]["mape_percent"]
    assert "stairs_down" in result["transferred"]
    study = read_study(tmp_path / "study.csv")
    applied = predict(load_parameters("set.toml", "wrist"), study.periods)
    assert result["r2"] == pytest.approx(r_squared(study.paee_kcal, applied), abs=1e-6)


def test_a_total_may_be_written_once_and_rows_may_come_in_any_order(fit, rows):
    expected = json.loads(fit(rows, "--json").out)
    once = [row | {"paee_kcal": ""} if number % 5 != 2 else row for number, row in enumerate(rows)]
    result = json.loads(fit(sorted(once, key=lambda row: row["activity"]), "--json").out)
    assert result["k"] == pytest.approx(expected["k"], abs=2e-5)


def test_a_name_in_another_case_is_the_same_person(fit, rows):
    result = json.loads(fit(with_cell("subject", "P0")(rows), "--json").out)
    assert (result["subjects"], result["periods"]) == (12, 84)


def test_a_row_pasted_twice_is_pointed_out(fit, rows):
    assert "line 422 repeats an earlier row" in fit([*rows, rows[0]]).err


def test_a_tie_in_a_rounded_table_is_broken_toward_one_slope(fit, rows, tmp_path):
    (tmp_path / "tied.csv").write_text(
        study_text(day_totals(people=12, tie=("cycling", "running")))
    )
    k = json.loads(fit(read_rows("tied.csv"), "--json").out)["k"]
    assert min(k["running"], k["cycling"]) > 1  # any split fits, and 0 for one would be absurd


def scaled(rows, factor, first=0, last=None):
    chosen = range(len(rows))[first:last]
    return [
        row | {"paee_kcal": float(row["paee_kcal"]) * (factor if number in chosen else 1)}
        for number, row in enumerate(rows)
    ]


def with_cell(name, value):
    return lambda rows: [*rows[:6], rows[6] | {name: value}, *rows[7:]]


def renamed(old, new):
    return lambda rows: [{new if k == old else k: v for k, v in row.items()} for row in rows]


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda rows: rows[: 3 * 35], "too few people: 3"),
        (renamed("ac_gs", "counts"), "no column named ac_gs"),
        (renamed("paee_kcal", "paee_kj"), "kcal, not kJ or MJ"),
        (renamed("paee_kcal", "PAEE (kcal/day)"), "each whole period's kcal"),
        (lambda rows: scaled(rows, 1000), "line 2: .* small calories"),
        (lambda rows: scaled(rows, 4.184), r"line \d+: .* the column looks like kJ"),
        (lambda rows: scaled(rows, 1 / 239), r"line \d+: .* the column looks like MJ"),
        (lambda rows: scaled(rows, 4.184, 5, 10), "line 7: .* it looks like kJ"),
        (lambda rows: scaled(rows, 1 / 239, 5, 10), "line 7: .* it looks like MJ"),
        (with_cell("duration_s", -60), "line 8: duration_s is -60, and cannot be negative"),
        (with_cell("paee_kcal", 1), "line 8: paee_kcal is 1 here .* line 7, .* disagree"),
        (with_cell("ac_gs", ""), "line 8: ac_gs is empty"),
        (with_cell("ac_gs", "lots"), "line 8: ac_gs 'lots' is not a number"),
        (with_cell("ac_gs", 1e7), "line 8: .* more than a sensor can read"),
        (with_cell("weight_kg", 700), "line 8: weight_kg is 700, outside"),
        (with_cell("sex", "male"), "line 8: subject 'p0' is male here and female above"),
        (lambda rows: [row | {"paee_kcal": ""} for row in rows], "no row has a measured"),
        (lambda rows: [row | {"paee_kcal": 0} for row in rows], "does not rise with AC"),
        (lambda rows: [row | {"ac_gs": 0} for row in rows], "no movement"),
    ],
)
def test_a_bad_table_is_refused_and_the_old_set_stays(fit, rows, tmp_path, spoil, said):
    (tmp_path / "set.toml").write_text("the old set")
    outcome = fit(spoil(rows))
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search(said, outcome.err)
    assert (tmp_path / "set.toml").read_text() == "the old set"


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--method grid --k-range 0:10 --k-step 0.01", "1,004,006,004,001 points"),
        ("--k-step 0.1", "Add --method grid"),
        ("--k-range swimming=1:2", "swimming, which has no k"),
        ("--k-range 3:1", "not LOW:HIGH"),
        ("--user shoe", "no column named shoe"),
        ("--heart-rate", "no hr_bpm"),
        ("--report study.csv", "one of the inputs"),
    ],
)
def test_a_flag_that_cannot_be_met_is_refused(fit, rows, flags, said):
    outcome = fit(rows, *flags.split())
    assert outcome.code == 2
    assert said in outcome.err


def test_odd_energy_and_a_guessed_code_page_are_pointed_out(paee, rows, tmp_path):
    study = write_rows(tmp_path / "study.csv", scaled(rows, 1 / 7))
    study.write_bytes(study.read_text().replace("p1,", "Иванова,").encode("cp1251"))
    said = paee("fit", study, "--out", "set.toml", "--resamples", 10).err
    assert re.search(r"the energy is 0\.\d+ times", said)
    assert "--encoding" in said


def test_a_study_in_met_scales_with_weight_though_nobody_was_weighed(fit, rows):
    bouts = [
        {"subject": n // 3, "period": n, "activity": "walking", "duration_s": 60, "ac_gs": 20 + n}
        | {"paee_kcal": "", "met": 1 + (20 + n) / 10}
        for n in range(12)
    ]
    result = json.loads(fit(bouts, "--json").out)
    assert result["energy"] == "kcal/kg"
    assert result["a"]["male"]["a4"] == pytest.approx(6 / 3600, rel=1e-3)


def test_unusual_energy_can_be_trusted(fit, rows):
    assert fit(scaled(rows, 4.184), "--trust-energy").code == 0


def test_the_report_is_one_file_in_which_names_stay_text(fit, rows, tmp_path, page):  # noqa: F811
    name = "<script>alert(1)</script> $x^$"
    assert fit(rows, "--report", "fit.html", "--name", name).code == 0
    page.goto((tmp_path / "fit.html").as_uri())
    assert page.inner_text("h1") == f"Calibration: {name}"
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    assert cut_off_on_a_phone(page) == []
    assert page.evaluate(
        "[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)"
    )
    assert serious_violations(page) == []
    page.emulate_media(color_scheme="dark")
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 23, 28)"
    assert [url for url in page.requested if not url.startswith(("data:", "file:"))] == []


def test_one_slope_is_three_times_worse_on_real_calorimetry(paee, data, tmp_path):
    bouts = data / "energy" / "slade2021" / "bouts.csv"
    result = json.loads(paee("fit", bouts, "--out", tmp_path / "set.toml", "--json").out)
    assert result["cv"]["mape_percent"] <= 25
    assert result["cv_single_slope"]["mape_percent"] == pytest.approx(60, abs=5)


def test_the_library_gives_what_the_command_prints(fit, rows, tmp_path):
    printed = json.loads(fit(rows, "--base-rates", "--json").out)
    result = library.fit("study.csv", base_rates=True, resamples=100)
    assert result.to_dict() | {"out": "set.toml"} == printed
    assert printed["units"]["base_rate"] == "kcal/kg/min"
    assert "12 people" in repr(result)
    result.save("saved.toml")
    assert (tmp_path / "saved.toml").read_text() == (tmp_path / "set.toml").read_text()
    with pytest.raises(library.InputError, match="`sexes` is 'both'"):
        library.fit("study.csv", sexes="both")


def test_too_few_resamples_draw_a_warning(fit, rows):
    assert "with --resamples 1 the intervals" in fit(rows, "--resamples", 1).err
    assert "resamples" not in fit(rows).err


def test_a_fitted_set_is_not_extrapolated_to_a_heavier_wearer(data, tmp_path):
    bouts = data / "energy" / "zhang_wrist" / "bouts.csv"
    library.fit(bouts, placement="wrist", resamples=100).save(tmp_path / "set.toml")
    walk = library.Samples(sine_mg(60) / 1000, rate_hz=25)
    light, heavy = (
        library.estimate(
            walk,
            library.Wearer(sex="female", age=25, weight_kg=weight_kg, height_cm=165),
            "wrist",
            params=tmp_path / "set.toml",
            activity="walking",
        )
        for weight_kg in (60, 120)
    )
    assert 1.6 < heavy.paee_kcal / light.paee_kcal < 2.1
    assert light.warnings == []
    assert "weight 120 kg is outside" in heavy.warnings[0]
