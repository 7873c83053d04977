"""Who the quality report lists, and the page in a real browser."""

from pathlib import Path

from paee.analysis.wear_rules import WearRules
from paee.cohorts.quality import Review, find_reasons, render
from tests.support.browser import browser, cut_off_on_a_phone, page, serious_violations  # noqa: F401

SOUND = {
    "status": "ok",
    "valid": True,
    "valid_days": 6,
    "days": 8,
    "likely_placement": "wrist",
    "calibration": "applied",
    "calibration_error_mg": 2.0,
    "clock_steps": 0,
    "clipped_s": 4,
    "paee_kj_per_kg_day": 40.0,
    "steps_per_day": 9000,
    "enmo_mg": 28.0,
}
FAULTS = {
    "failed": {"status": "a.cwa: no such file."},
    "placement": {"likely_placement": "waist"},
    "wear": {"valid": False, "valid_days": 1},
    "outlier": {"paee_kj_per_kg_day": 190.0},
    "calibration": {"calibration": "too few orientations", "calibration_error_mg": 31.0},
    "clock": {"clock_steps": 1},
    "clipping": {"clipped_s": 900},
}
HOSTILE = "</script><img src=x onerror=alert(1)>"
WEEK = [(f"Mon {day:02} Mar", day > 1, "  00000000nn1122333" + "0" * 29) for day in range(1, 8)]


def reviews(sound):
    rows = [
        SOUND | {"subject": f"p{n}", "steps_per_day": 7000 + n % 40 * 100} for n in range(sound)
    ]
    rows += [SOUND | {"subject": kind} | FAULTS[kind] for kind in reversed(FAULTS)]
    found = [Review(row, WEEK) for row in [*rows, SOUND | {"subject": HOSTILE * 3}]]
    find_reasons(found, WearRules(), "wrist")
    return found


def test_each_fault_is_named_and_sound_people_have_no_flag():
    flags = {each.row["subject"]: each.row["quality_flags"] for each in reviews(40)}
    assert {name: kinds for name, kinds in flags.items() if kinds} == {
        kind: kind for kind in FAULTS
    }


def test_the_page_ranks_filters_and_pages_a_large_cohort_offline(page):  # noqa: F811
    path = Path("quality.html").absolute()
    path.write_text(render(reviews(10_000), WearRules(), "wrist"), encoding="utf-8")
    assert path.stat().st_size < 10e6
    page.goto(path.as_uri())
    names = page.locator("#people h2")
    assert names.all_inner_texts()[:5] == list(FAULTS)[:5]
    assert page.locator("#people .day").count() == 25 * 7
    page.click("#next")
    assert page.inner_text("#shown").endswith("50 of 10,008")
    page.select_option("#kind", "clock")
    assert names.all_inner_texts() == ["clock"]
    assert serious_violations(page) == cut_off_on_a_phone(page) == []
    page.select_option("#kind", "all")
    page.fill("#search", "<IMG")
    assert names.all_inner_texts() == [HOSTILE * 3]
    assert cut_off_on_a_phone(page) == []
    assert page.requested == [path.as_uri()]
