"""The report, in a real Chromium."""

import json
import re

import pytest

from paee.methods.single_slope import single_slope_parameters
from paee_device.meter.energy import EnergyModel
from paee_device.records import activities as ids
from paee_device.records.day import DayTotals
from paee_device.records.palette import colour
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY
from paee_device.records.settings import Settings
from tests.support.browser import PHONE, browser, cut_off_on_a_phone, page, serious_violations  # noqa: F401
from tests.support.history import run_of, segment, store
from tests.support.meter import WEARER, sine_mg

# ruff: noqa: F811
WEARER_FLAGS = "--placement waist --sex female --age 35 --weight 70 --height 168".split()  # noqa: SIM905
DASH = "\N{EN DASH}"
SCRIPT = "</script><script>alert(1)</script>"


def three_days():
    """A Saturday in one month, and a Monday and a Tuesday in the next."""
    return (
        run_of(1, "2026-01-31T10:00+01:00", 10)
        + run_of(100, "2026-02-02T10:00+01:00", 40)
        + run_of(200, "2026-02-03T08:00+01:00", 30)
        + run_of(300, "2026-02-03T18:00+01:00", 20, activity=ids.RUNNING, paee_cal=10_000)
        + run_of(400, "2026-02-04T01:00+01:00", 60, activity=ids.NOT_WORN, paee_cal=0, steps=0)
    )


@pytest.fixture
def report(paee, page, tmp_path):
    def open_it(*flags):
        path = tmp_path / "report.html"
        done = paee("report", "--out", path, *flags)
        assert (done.code, done.out) == (0, f"{path}\n"), done.err
        page.goto(path.as_uri())
        return page

    return open_it


def texts(page, *names):
    return [page.inner_text(f"#{name}") for name in names]


def rows(page, selector):
    return [text.split() for text in page.locator(f"{selector} tr").all_inner_texts()]


def hover(page, chart, share):
    """The tip at this share of a chart's width."""
    box = page.locator(f"#{chart} svg").bounding_box()
    page.hover(f"#{chart} svg", position={"x": 38 + (box["width"] - 38) * share, "y": 40})
    return " ".join(page.inner_text("#tip").split())


def test_the_figures_are_the_historys_and_nothing_is_fetched(report):
    store(three_days(), settings=Settings(goal_kcal=500))
    page = report()
    assert texts(page, "day-energy", "day-goal", "day-steps") == ["290", "of 500 kcal", "5,500"]
    assert texts(page, "day-worn", "day-top", "week-energy") == ["50 min", "Running", "410 kcal"]
    assert texts(page, "who-moderate", "who-vigorous") == ["70 min", "20 min"]
    assert texts(page, "who-minutes", "month-name") == ["110 min", "February 2026"]
    assert page.inner_text("#who-verdict").startswith("40 short of the WHO's 150")
    assert rows(page, "#activity-rows")[:2] == [
        ["Running", "20", "min", "200"],
        ["Walking", "30", "min", "90"],
    ]
    assert page.requested == [page.url]


def test_the_profile_has_the_units_colours_and_answers_a_hover(report):
    store(three_days())
    page = report()
    tip = hover(page, "profile", (12 * 60 + 7) / 1440)
    assert tip == "18:05 – 18:10 10.0 kcal/min Running 5 min · 50 kcal"  # noqa: RUF001
    assert hover(page, "profile", 0.25 + 1 / 1440).endswith("not measured")
    assert page.locator(f'#profile .stack rect[fill="#{colour(ids.RUNNING):06x}"]').count() == 4
    page.mouse.move(0, 0)
    assert page.is_hidden("#tip")


def test_days_weeks_and_months_can_be_walked_through(report):
    store(three_days())
    page = report()
    assert page.is_disabled("#later")
    assert hover(page, "week-chart", 0.5 / 7).startswith("Mon 2 Feb 120 kcal")
    page.mouse.down()
    page.mouse.up()
    assert texts(page, "day-name", "day-energy") == ["Monday 2 February", "120"]
    page.click("#earlier-month")
    assert texts(page, "day-name", "month-energy") == ["Saturday 31 January", "30 kcal"]
    page.click("#periods [value=all]")
    assert rows(page, "#activity-total")[0][-1] == "440"
    page.focus("#month-chart svg")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#tip").split() == ["Thu", "1", "Jan", "no", "data"]


def test_a_single_slope_counts_a_ride_as_a_walk(report):
    store(run_of(1, "2026-01-05T10:00+01:00", 30, activity=ids.CYCLING, paee_cal=8000))
    walk_kcal = (
        30
        * EnergyModel(single_slope_parameters("waist"), WEARER).estimate_energy(segment(1))
        / 100_000
    )
    assert texts(report(), "slope-energy", "slope-verdict") == [
        f"{walk_kcal:.0f} kcal",
        f"{100 - walk_kcal / 2.4:.0f}% less than paee's 240",
    ]


def test_a_25_hour_day_keeps_all_its_energy(report):
    store(
        run_of(1, "2026-10-24T06:00+02:00", 126, 600)
        + run_of(200, "2026-10-25T02:00+01:00", 24, 600)
    )
    page = report()
    assert texts(page, "day-energy", "day-worn") == ["450", "25 h 00 min"]
    assert "0.3 kcal/min Walking 10 min" in hover(page, "profile", (20 * 60 + 32) / 1440)


def test_kilojoules_follow_the_units_setting(report):
    store(three_days(), settings=Settings(kilojoules=1, goal_kcal=500))
    page = report()
    assert texts(page, "day-energy", "day-goal") == ["1,213", "of 2,092 kJ"]
    assert "kcal" not in page.inner_text("body")


def test_what_is_not_known_is_said_and_not_made_up(report):
    dropped = DayTotals(368)
    dropped.add(segment(1))
    unpriced = segment(2, flags=FLAG_NO_ENERGY, paee_cal=0)
    store([unpriced, segment(3, flags=FLAG_CLOCK_UNSET)], [dropped], profile=None)
    page = report()
    notes = " ".join(page.locator(".note").all_inner_texts())
    assert all(
        words in notes for words in ("clock was unset", "could not be calculated", "memory filled")
    )
    assert texts(page, "day-energy", "slope-verdict") == [DASH, "nothing to compare"]
    page.click("#earlier")
    assert texts(page, "day-energy", "profile") == ["3.0", "Only the totals of this day were kept."]
    assert not re.search("NaN|undefined|Infinity", page.inner_html("main"))


def test_names_stay_text(report):
    store([segment(1, activity=32)], serial=SCRIPT, activities={32: SCRIPT})
    page = report("--title", SCRIPT)
    for place in "h1", ".facts", "#legend", "#day-top", "#activity-rows", "#slope-rows":
        assert SCRIPT in page.inner_text(place)
    assert SCRIPT in hover(page, "week-chart", 0.5 / 7)
    assert page.locator("script").count() == 2


def test_nothing_leaves_the_screen_of_a_phone(report):
    big = segment(500, "2026-02-03T20:00+01:00", 600, 32, paee_cal=9_709_000)
    store([*three_days(), big], serial="W" * 20, activities={32: "W" * 24})
    page = report()
    page.set_viewport_size(PHONE | {"width": 320})
    page.reload()
    hover(page, "profile", 0.999)
    assert page.inner_text("#day-energy") == "9,999"
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    spilt = """[...document.querySelectorAll("section *")].filter((each) =>
        each.getBoundingClientRect().right > each.closest("section").getBoundingClientRect().right
    ).length"""
    assert page.evaluate(spilt) == 0


def test_with_no_data_it_says_how_to_get_some(report):
    assert "paee sync" in report().inner_text("#empty")


def test_without_scripts_the_figures_still_show(report, browser):
    store(three_days())
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(report().url)
        assert rows(tab, "#all-days tbody")[0][:5] == ["3", "Feb", "2026", "290.0", "5,500"]


@pytest.fixture
def recording(tmp_path):
    path = tmp_path / "walk.csv"
    lines = (f"{i / 25},{x},{y},{z}" for i, (x, y, z) in enumerate(sine_mg(600) / 1000))
    path.write_text("t_s,x_g,y_g,z_g\n" + "\n".join(lines))
    return path


@pytest.mark.parametrize(
    ("flags", "name", "start"),
    [
        ([], "Day 1", "0:00:00"),
        (["--start", "2021-03-04T09:30:00"], "Thursday 4 March", "09:30:00"),
    ],
)
def test_a_recording_gives_what_estimate_gives(paee, report, recording, flags, name, start):
    words = [recording, *WEARER_FLAGS, "--activity", "walking", *flags]
    kcal = json.loads(paee("estimate", *words, "--json").out)["totals"]["paee_kcal"]
    page = report(*words)
    assert texts(page, "day-name", "day-energy", "day-worn") == [name, f"{kcal:.0f}", "10 min"]
    assert hover(page, "profile", 0.002).startswith(start)


def test_of_several_units_the_one_worn_last_is_taken(paee, tmp_path):
    store(three_days(), serial="NEW")
    store([segment(1)], serial="OLD")
    done = paee("report", "--out", tmp_path / "r.html")
    assert "This is unit NEW. --unit picks another: OLD" in done.err
    assert "Unit NEW" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_flags_that_cannot_work_are_refused_and_nothing_is_written(paee, recording, tmp_path):
    out, before = tmp_path / "r.html", recording.read_bytes()
    for words, message in [
        ([recording, *WEARER_FLAGS[2:]], "--placement"),
        ([recording, *WEARER_FLAGS, "--unit", "U1"], "is for the history"),
        ([recording, *WEARER_FLAGS, "--out", recording], "one of the inputs"),
        ([tmp_path / "none.csv", *WEARER_FLAGS], "none.csv"),
        (["--activity", "walking"], "is for a recording"),
    ]:
        done = paee("report", "--out", out, *words)
        assert done.code == 2 and message in done.err
    assert not out.exists() and recording.read_bytes() == before


def test_a_picked_bar_keeps_the_focus_and_its_figures(report):
    store(three_days())
    page = report()
    page.focus("#week-chart svg")
    page.keyboard.press("Home")
    page.keyboard.press("Enter")
    assert page.inner_text("#day-name") == "Monday 2 February"
    assert page.get_attribute(":focus", "aria-valuetext").startswith("Mon 2 Feb, 120 kcal")
    assert "120 kcal" in page.inner_text("#tip")
    assert page.inner_text("#week-legend").split() == ["Walking", "Running"]


def test_a_tap_on_a_phone_gives_the_figures(report, browser):
    store(three_days())
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        tab = context.new_page()
        tab.goto(report().url)
        tab.tap("#week-chart svg", position={"x": 55, "y": 100})
        assert " ".join(tab.inner_text("#tip").split()).startswith("Mon 2 Feb 120 kcal")


def test_no_two_activities_share_a_colour_in_the_legends(report):
    store([segment(n + 1, f"2026-01-05T08:{n:02}Z", activity=n) for n in range(len(ids.NAMES))])
    page = report()
    for legend in "legend", "week-legend", "month-legend":
        styles = [each.get_attribute("style") for each in page.locator(f"#{legend} .swatch").all()]
        assert len(set(styles)) == len(ids.NAMES)


def full_day(first_seq, day, paee_cal, **fields):
    return run_of(
        first_seq,
        f"{day}T08:00+01:00",
        10,
        3600,
        activity=ids.HOUSEHOLD,
        paee_cal=paee_cal,
        **fields,
    )


def test_a_part_day_is_left_out_of_the_daily_mean(report):
    days = [full_day(10 * n + 1, f"2026-02-0{n + 2}", 22_000) for n in range(3)]
    store(
        [each for day in days for each in day]
        + run_of(50, "2026-02-05T08:00+01:00", 30, paee_cal=10)
    )
    mean = "220 a day over 3 full days. Left out: 1 part day, with under 10 h measured."
    assert texts(report(), "week-mean", "month-mean", "day-name") == [
        mean,
        mean,
        "Wednesday 4 February",
    ]


@pytest.mark.parametrize(
    ("duration_s", "expected"),
    [
        (8925, ["148 min", "2 short"]),
        (8999, ["149 min", "1 short"]),
        (9000, ["150 min", "the WHO"]),
    ],
)
def test_active_minutes_are_never_rounded_up_to_the_whos_150(report, duration_s, expected):
    vigorous = segment(1, duration_s=2670, activity=ids.RUNNING, paee_cal=445_000)
    moderate_s = duration_s - 2 * 2670
    store([vigorous, segment(2, "2026-01-06T08:00Z", moderate_s, paee_cal=50 * moderate_s)])
    minutes, verdict = texts(report(), "who-minutes", "who-verdict")
    assert [minutes, verdict[:7]] == expected


def test_unknown_time_is_not_drawn_as_zero_and_is_no_shortfall(report):
    dropped = DayTotals(369)  # the Monday
    dropped.add(segment(1, duration_s=3600))
    unknown = run_of(2, "2026-01-06T08:00+01:00", 30, flags=FLAG_NO_ENERGY, paee_cal=0)
    store(unknown + run_of(40, "2026-01-07T08:00+01:00", 20), [dropped])
    page = report()
    assert texts(page, "who-minutes", "who-verdict") == [
        "20 min",
        "or more: 1 h 30 min of wear have no known intensity",
    ]
    assert page.locator("#week-chart .unknown").count() == 1
    assert hover(page, "week-chart", 1.5 / 7).startswith("Tue 6 Jan energy not known")
    page.click("#earlier")
    assert page.locator("#profile .unknown").count() == 6
    assert hover(page, "profile", 122 / 1440).endswith("energy not known Walking 5 min · not known")
    assert texts(page, "day-energy", "day-active", "day-remarks") == [
        DASH,
        DASH,
        "Energy not known: 30 min.",
    ]
    assert rows(page, "#activity-rows") == [["Walking", "30", "min", DASH]]
    page.click("#earlier")
    assert texts(page, "day-energy", "day-active") == ["3.0", DASH]
    page.click("#all-days summary")
    assert rows(page, "#all-days tbody")[2][3:7] == ["3.0", "110", DASH, DASH]


def test_corrected_time_and_workouts_are_shown(paee, report):
    store(three_days())
    paee(
        "relabel", "--from", "2026-02-03T08:00", "--to", "2026-02-03T08:10", "--activity", "cycling"
    )
    page = report()
    assert page.inner_text("#day-remarks") == "Corrected: 10 min."
    assert [page.locator(f"#{id} .corrected").count() for id in ("profile", "week-chart")] == [2, 1]
    assert hover(page, "profile", 122 / 1440).endswith("corrected")
    run, walk, ride, *earlier = [
        " ".join(each.split()) for each in page.locator("#workouts li").all_inner_texts()
    ]
    assert run == "Running Tue 3 Feb, 18:00 · 20 min · 200 kcal"
    assert len(earlier) == 2
    assert walk.startswith("Walking") and ride.startswith("Cycling") and ride.endswith("corrected")


def test_a_recording_says_when_its_days_start_and_takes_another_time(paee, report, recording):
    words = [recording, *WEARER_FLAGS, "--activity", "walking", "--start", "2021-03-04T05:56:30"]
    page = report(*words)
    assert "A day starts at 06:00" in page.inner_text(".facts")
    assert "spread over 2 days" in page.inner_text("main")
    assert texts(report(*words, "--day-start", "00:00"), "day-worn") == ["10 min"]
    assert "spread over" not in page.inner_text("main")
    assert texts(report(*words, "--day-start", "05:58"), "day-worn") == ["9 min"]
    assert "Add --start" in paee("report", recording, *WEARER_FLAGS, "--day-start", "4:00").err


def test_what_a_report_leaves_out_is_said(report):
    store(three_days(), serial="NEW")
    store([segment(1)], serial="OLD")
    assert "other units are left out" in report().inner_text(".note")
    assert report("--from", "2026-02-01").locator(".note").count() == 0
    empty = report("--from", "2026-03-01", "--to", "2026-03-09").inner_text("#empty")
    assert "from 1 Mar 2026 to 9 Mar 2026" in empty and "paee pair" not in empty


def test_all_has_its_years_and_a_wrong_date_is_not_the_opening_day(report):
    store([segment(1, "2036-01-05T08:00Z"), segment(2)])
    page = report()
    page.click("#periods [value=all]")
    assert texts(page, "day-name", "period-name") == [
        "Monday, 5 January 2026",
        f"5 Jan 2026 {DASH} 5 Jan 2036",
    ]


@pytest.mark.parametrize(
    "flag", ["--utc-offset=+00:00", "--day-start=0:00", "--rate=50", "--units=g"]
)
def test_a_flag_that_would_do_nothing_for_a_history_is_refused(paee, tmp_path, flag):
    store(three_days())
    done = paee("report", flag, "--out", tmp_path / "r.html")
    assert done.code == 2 and f"{flag.partition('=')[0]} is for a recording" in done.err


def test_the_page_is_accessible_and_every_figure_fits_a_phone(paee, report):
    assert serious_violations(report()) == []
    store([*three_days(), segment(500, "2026-02-04T03:00+01:00", flags=FLAG_NO_ENERGY, paee_cal=0)])
    paee(
        "relabel", "--from", "2026-02-03T08:00", "--to", "2026-02-03T08:10", "--activity", "cycling"
    )
    page = report()
    page.click("#all-days summary")
    assert serious_violations(page) == []
    assert cut_off_on_a_phone(page) == []
    boxes = [cell.bounding_box() for cell in page.locator("#all-days tbody td").all()]
    assert len(boxes) == 15 and all(0 < box["x"] + box["width"] <= 360 for box in boxes)


def test_a_moment_at_the_end_of_a_day_draws_no_tall_bar(report):
    moment = segment(31, "2026-01-05T08:30+01:00", 0.2, ids.STILL, paee_cal=20)  # 6 kcal a minute
    store([*run_of(1, "2026-01-05T08:00+01:00", 30), moment])
    heights = report().eval_on_selector_all(
        "#profile .stack", "bars => bars.map((bar) => bar.getBBox().height)"
    )
    assert heights[-1] < heights[0] / 10
