"""What the pages show. Every frame drawn here is also checked for glyphs that clip or overlap."""

from collections import Counter
from datetime import timedelta

import pytest

from paee.image.artwork import asset_files
from paee.simulator.scenario.screens import PAGES
from paee_device import VERSION
from paee_device.records import faults, fonts, palette
from paee_device.records.activities import FIRST_CUSTOM, NAMES, RUNNING, WALKING
from paee_device.records.segment import Segment
from paee_device.records.settings import Settings
from tests.support.screens import DAWN, WEEK, bout, each_shape, parameter_set, worn
from tests.support.world import STRIDE_MG, in_loop, walk

TODAY = [Segment().unpack_from(packed) for packed in WEEK[-16:]]


def settings(**values):
    return {"/data/settings.bin": Settings(**values).encode()}


def rgb565(activity):
    red, green, blue = palette.colour(activity).to_bytes(3)
    return red >> 3 << 11 | green >> 2 << 5 | blue >> 3


def rules(wearer):
    return [y for _, y, width, height, _ in wearer.boxes() if height == 1 and width > 100]


async def all_sheets(wearer, count):
    texts = []
    for _ in range(count):
        texts += wearer.texts()
        await wearer.select()
    return texts


@each_shape
@in_loop
async def test_the_pages_look_as_recorded(board):
    async with worn(board, WEEK, files=settings(goal_kcal=900)) as wearer:
        await wearer.run("device.choose(6)")
        for page in PAGES[:-1]:
            assert wearer.looks_like(page)
            await wearer.press()
        assert wearer.reads("Serial", "SIM-0001")
        texts = await all_sheets(wearer, 2)
        assert {"80%", VERSION, "bench", f"{parameter_set().id:08x}"} <= set(texts)
        await wearer.press()
        assert wearer.reads("kcal", "of 900")


@each_shape
@pytest.mark.parametrize(("name", "per_kcal"), [("kcal", 1), ("kJ", 4.184)])
@in_loop
async def test_the_figures_are_the_logs(board, name, per_kcal):
    cal, minutes = Counter(), Counter()
    for segment in TODAY:
        cal[segment.activity] += segment.paee_cal
        minutes[segment.activity] += segment.duration_ms // 60_000

    def energy(cal):
        return f"{int(cal * per_kcal / 1000 + 0.5):,}"

    async with worn(board, WEEK, files=settings(kilojoules=name == "kJ")) as wearer:
        assert wearer.reads("19:41", "Thu 18 Jun")
        assert wearer.reads(energy(cal.total()), name, "of 400" if name == "kcal" else "of 1,670")
        assert wearer.reads(f"{sum(segment.steps for segment in TODAY):,}", "[S]")
        await wearer.glance("activities")
        texts = "|".join(await all_sheets(wearer, 3))
        for activity in cal:
            time = "{}:{:02}".format(*divmod(minutes[activity], 60))
            title = NAMES[activity].replace("_", " ").capitalize()
            assert f"|{energy(cal[activity])}|{time}|{title}" in texts


@each_shape
@in_loop
async def test_the_charts_are_to_scale(board):
    log = [
        bout("walking", 2, 100, 300, days_ago=6),
        bout("running", 4, 50, 300, days_ago=6),
        bout("running", 6, 30, 240),
        bout("walking", 12, 15, 45),
    ]
    async with worn(board, log) as wearer:
        await wearer.glance("day")
        assert wearer.reads("5", "10", "06", "12", "18", "00", "06")
        base, _, top = rules(wearer)
        bars = [box for box in wearer.boxes() if box[4] in (rgb565(RUNNING), rgb565(WALKING))]
        assert [(x - 36) / 8 for x, *_ in bars] == [6, 6.25, 12]  # hours after 06:00
        assert [bar[4] for bar in bars] == [rgb565(RUNNING), rgb565(RUNNING), rgb565(WALKING)]
        assert [10 * bar[3] / (base - top) for bar in bars] == pytest.approx([8, 8, 3], abs=0.15)

        await wearer.glance("week")
        assert wearer.reads("300", "600", "Fr", "Sa", "Su", "Mo", "Tu", "We", "Th")
        base, _, top = rules(wearer)
        tops = [600 * (base - y) / (base - top) for _, y, w, _, _ in wearer.boxes() if w == 20]
        assert tops == pytest.approx([300, 600, 45, 285], abs=9)


@each_shape
@in_loop
async def test_now_follows_the_meter(board):
    async with worn(board) as wearer:
        await wearer.run("device.choose(6)")
        walk(wearer.world, 200)
        await wearer.world.run_for(100)
        await wearer.glance()
        kcal_min = 0.0025 * 65 * STRIDE_MG / 1000 * 60
        assert wearer.reads("[G]", "Walking", "[L]")
        assert f"{kcal_min:.1f}" in wearer.texts()
        assert wearer.reads(f"{kcal_min * 100 / 60:.0f}", "kcal")


@each_shape
@in_loop
async def test_total_energy_adds_rest_and_says_so(board):
    resting_kcal = 10 * 65 + 6.25 * 168 - 5 * 35 - 161
    noon, log = DAWN + timedelta(hours=6), [bout("walking", 1, 30, 100)]
    async with worn(board, log, noon, files=settings(total_energy=1)) as wearer:
        assert wearer.reads(f"{100 + resting_kcal / 4:.0f}", "kcal", "with rest")
        assert wearer.looks_like("now-with-rest")


@each_shape
@in_loop
async def test_an_empty_day(board):
    async with worn(board) as wearer:
        assert wearer.reads("0", "kcal", "of 400")
        for page in PAGES[:5]:
            assert wearer.looks_like(f"empty-{page}")
            await wearer.press()


@each_shape
@pytest.mark.parametrize(("kilojoules", "figure"), [(0, "9,999"), (1, "41,836")])
@in_loop
async def test_the_largest_figures_and_the_longest_name(board, kilojoules, figure):
    log = [
        bout(FIRST_CUSTOM, hour, 60, 9999 / 13, 9000, ago) for ago in (1, 0) for hour in range(13)
    ]
    files = settings(goal_kcal=9990, kilojoules=kilojoules)
    options = {"params": parameter_set("W" * 24), "serial": "W" * 20}
    async with worn(board, log, files=files, **options) as wearer:
        await wearer.run(f"device.choose({FIRST_CUSTOM})")
        walk(wearer.world, 1)
        await wearer.run("status.charging = status.radio_on = status.strap_connected = True")
        assert wearer.reads(figure)
        for page in PAGES:
            assert page in ("workouts", "wearer", "status") or wearer.looks_like(
                f"{page}-{figure.replace(',', '')}"
            )
            await wearer.press()
        await wearer.enter("now")
        for _ in range(1 if wearer.has_touch else 4):
            await (wearer.tap(180, 224) if wearer.has_touch else wearer.press())
        assert any(text.startswith("WWW") and text.endswith("...") for text in wearer.texts())


@each_shape
@in_loop
async def test_a_name_keeps_its_accents_and_stands_in_for_other_scripts(board):
    log = [bout(FIRST_CUSTOM, 1, 30, 100)]
    async with worn(board, log, params=parameter_set("löp_泳")) as wearer:
        await wearer.glance("activities")
        assert wearer.reads("Löp ?")


@each_shape
@in_loop
async def test_a_day_of_25_hours(board):
    """The clocks go back an hour, 20 h in."""
    log = [bout("walking", hour, 60, 100, offset_min=-60 * (hour >= 20)) for hour in range(25)]
    log[-1] = bout("walking", 24, 59.6, 100, offset_min=-60)
    now = DAWN + timedelta(hours=24, minutes=59, seconds=37)
    async with worn(board, log, now, offset_min=-60) as wearer:
        assert wearer.reads("05:59") and wearer.reads("2,500", "kcal")
        await wearer.press()
        await wearer.press()
        assert len([box for box in wearer.boxes() if box[4] == rgb565(WALKING)]) == 96
        assert wearer.looks_like("day-25-hours")
        await wearer.press()
        assert wearer.reads("2,500", "25:00", "Walking")
        await wearer.world.run_for(30)
        await wearer.glance()
        assert wearer.reads("06:00") and wearer.reads("0", "kcal")


@each_shape
@pytest.mark.parametrize(
    ("files", "cause"),
    [({}, "No parameter set."), ({"/cal/params.bin": b"PPAR\1"}, "Parameter set damaged.")],
)
@in_loop
async def test_a_unit_without_a_sound_set_says_so_and_shows_no_energy(board, files, cause):
    log = [bout("walking", 1, 30, 0)]
    async with worn(board, log, files=files, params=None, profile=None) as wearer:
        assert wearer.reads("Not calibrated", cause) and "kcal" not in wearer.texts()
        assert not files or wearer.looks_like("not-calibrated")
        await wearer.glance("activities")
        assert wearer.reads("-", "0:30", "Walking")
        for _ in range(3):
            await wearer.press()
        assert wearer.reads("Not calibrated", "Flash a parameter set.")


@each_shape
@in_loop
async def test_an_unset_clock_shows_no_time_hour_or_weekday(board):
    async with worn(board, now=None) as wearer:
        assert wearer.reads("Time not set") and wearer.looks_like("time-not-set")
        await wearer.glance("day")
        assert wearer.reads("Time not set") and "12" not in wearer.texts()
        await wearer.glance("week")
        assert wearer.reads("-2", "-1", "0")


@each_shape
@in_loop
async def test_each_fault_shows_on_now_and_on_status(board):
    shown = {
        faults.FAULT_SENSOR: ("Sensor fault", "Sensor fault"),
        faults.FAULT_LOW_BATTERY: ("Low battery", "Low battery"),
        faults.FAULT_SAFE_MODE: ("Safe mode", "Safe mode"),
        faults.FAULT_NO_PROFILE: ("Profile incomplete", "Profile incomplete"),
        faults.FAULT_STORAGE: ("See Status", "Storage fault"),
        faults.FAULT_DAMAGED_SET: ("See Status", "Calibration damaged"),
        faults.FAULT_ROLLED_BACK: ("See Status", "Update undone"),
        faults.FAULT_NEWER_DATA: ("See Status", "Data from a later release"),
    }
    async with worn(board, WEEK) as wearer:
        back = (
            (lambda: wearer.tap(60, 224)) if wearer.has_touch else (lambda: wearer.press("power"))
        )
        await wearer.run("status.set_fault = lambda *_: None")
        for fault, (on_now, on_status) in shown.items():
            await wearer.run(f"status.faults = {fault}")
            assert wearer.reads(on_now)
            await back()
            assert wearer.reads(on_status)
            await wearer.press()
        await wearer.run(f"status.faults = {faults.FAULT_SENSOR | faults.FAULT_LOW_BATTERY}")
        assert wearer.looks_like("now-faults")
        await back()
        assert wearer.looks_like("status-faults")


@pytest.mark.parametrize("content", [b"", asset_files()[fonts.PATH][:100]], ids=["empty", "cut"])
@in_loop
async def test_a_unit_that_lost_its_fonts_says_so_and_still_shows_a_passkey(content):
    async with worn("m5stickc-plus2", files={fonts.PATH: content}) as wearer:
        await wearer.run("device.pairing.passkey = 4207")
        assert wearer.looks_like("missing-font")
        await wearer.press("side")
        assert wearer.looks_like("missing-font")
