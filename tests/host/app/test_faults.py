"""What can go wrong between the app and a unit. Nothing may be lost, and nothing doubled."""

from binascii import a2b_base64
from datetime import date, timedelta

import pytest

from paee_device.records.day import DayTotals
from paee_device.records.segment import Segment
from tests.support.browser import browser, serious_violations  # noqa: F401
from tests.support.log_files import SLOTS
from tests.support.phone import NOW, Phone, context, phone_context  # noqa: F401
from tests.support.phone_data import made_up_days
from tests.support.phone_sites import WATCHED_WITH_RADIO, SimulatedUnit, unit_files, unit_image
from tests.support.screens import Wearer

# ruff: noqa: F811
LOG = made_up_days(date(2026, 10, 23), NOW - timedelta(hours=1))
MORNING = made_up_days(date(2026, 10, 25), NOW - timedelta(hours=10))
MIDWAY = 70  # full packets: one batch of segments has been stored, and most are still to come


@pytest.fixture(scope="module")
def unit():
    """Shared, since a sync takes nothing from a unit."""
    with SimulatedUnit(unit_image(unit_files(LOG))) as running:
        yield running


def seqs(log):
    return [Segment().unpack_from(a2b_base64(record)).seq for record in log["segments"]]


def kcal(segments):
    return sum(each.paee_cal for each in segments) / 1000


def days_kcal(phone):
    return round(sum(float(day["paee_kcal"] or 0) for day in phone.days()), 3)


def assert_has_each_segment_once(phone):
    [log] = phone.logs()
    assert seqs(log) == list(range(1, log["resumeSeq"])) and log["resumeSeq"] > len(LOG)
    assert days_kcal(phone) == kcal(LOG)


def sync_until_midway(phone, unit):
    unit.pause_after(MIDWAY)
    phone.connect(unit, until="Fetching your activity")
    assert unit.paused.wait(60)


def test_a_dropped_link_keeps_what_came_and_the_next_try_goes_on(context, unit):
    phone = Phone(context, unit.url)
    sync_until_midway(phone, unit)
    unit.run(unit.air.drop_link)
    unit.paused.clear()
    phone.sees("The connection was lost")
    assert serious_violations(phone.page) == []
    phone.tap("Close")
    [log] = phone.logs()
    assert 200 < log["resumeSeq"] < len(LOG)
    phone.connect(unit, "Sync")
    assert_has_each_segment_once(phone)


def test_a_second_tab_waits_and_takes_over_when_the_first_is_closed_midway(context, unit):
    first, second = Phone(context, unit.url), Phone(context, unit.url)
    first.page.bring_to_front()
    sync_until_midway(first, unit)
    second.page.bring_to_front()
    second.tap("Find my unit")
    second.sees("busy in another tab")
    first.page.close()
    unit.paused.clear()
    third = Phone(context, unit.url + "#settings")
    second.page.bring_to_front()
    second.connect(unit, "Try again")
    third.sees("25 Oct 2026, 19:3")  # it has heard of the sync
    assert_has_each_segment_once(second)


def test_full_storage_is_reported_and_nothing_is_skipped(context, unit):
    phone = Phone(context, unit.url)
    tools, origin = context.new_cdp_session(phone.page), unit.url.removesuffix("/app/")
    used = tools.send("Storage.getUsageAndQuota", {"origin": origin})["usage"]
    tools.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": used + 30_000})
    phone.connect(unit, until="storage is full")
    tools.send("Storage.overrideQuotaForOrigin", {"origin": origin})
    phone.connect(unit, "Try again")
    assert_has_each_segment_once(phone)


def test_each_failure_to_connect_says_what_to_do(context):
    with SimulatedUnit(unit_image(unit_files(MORNING))) as unit:
        phone = Phone(context, unit.url)
        unit.radio.is_on = False
        phone.tap("Find my unit")
        phone.sees("Switch Bluetooth on")
        unit.radio.is_on = True
        phone.tap("Try again")
        phone.sees("Bluetooth devices")
        phone.tap("Cancel")
        phone.sees("No unit was chosen")
        unit.wake()
        phone.tap("Try again")
        phone.pick_unit()
        phone.type_passkey(error=1)
        phone.sees("The passkey was not accepted")
        unit.wait(1)
        phone.tap("Try again")
        phone.answer_dialogs("Synced.")

        unit.wait(90)
        assert not unit.air.is_advertising
        phone.tap("Sync")
        phone.sees("Connecting")
        context.clock.fast_forward(30_000)
        phone.sees("The unit is asleep")
        phone.connect(unit, "Try again")

        context.clock.set_system_time(NOW + timedelta(days=3650))
        phone.connect(unit, "Sync", "Which date is right?")
        phone.tap("The unit's")
        phone.sees("Synced.")
        assert [day["day"] for day in phone.days()] == ["2026-10-25"]


def test_a_reset_unit_and_a_second_unit_add_to_the_history(context):
    image = unit_image(unit_files(MORNING))
    with SimulatedUnit(image, main=WATCHED_WITH_RADIO, prepare=Wearer) as unit:
        phone = Phone(context, unit.url)
        phone.connect(unit)
        unit.run(unit.prepared.glance)
        unit.run(lambda: unit.prepared.run("device.reset()"))
        unit.wait(10)
        phone.connect(unit, "Sync", "About you")
        assert phone.page.get_by_label("Weight").input_value() == "65"
        phone.page.get_by_label("lb, ft").check()
        phone.page.get_by_label("Weight (lb)").fill("154")
        phone.tap("Save")
        phone.sees("Your unit is ready")
        phone.go("#settings")
        phone.sees("Female, 35, 154 lb, 5 ft 6 in")
        assert (len(phone.logs()), days_kcal(phone)) == (2, kcal(MORNING))

        # It has the same log id as the first one, and the same address.
        unit.replace(unit_image(unit_files(MORNING[:30]), serial="SIM-0002"))
        phone.page.reload()
        phone.connect(unit, "Sync", "That is another unit")
        phone.tap("Close")
        phone.connect(unit, "Add a unit")
        days = {day["unit"]: float(day["paee_kcal"]) for day in phone.days()}
        assert days == {"SIM-0001": kcal(MORNING), "SIM-0002": kcal(MORNING[:30])}
        phone.tap("Show SIM-0001")
        phone.page.locator("#energy", has_text=f"{kcal(MORNING):.0f}").wait_for()


def test_after_an_overflow_the_days_keep_their_totals(context):
    totals = {}
    for each in LOG:
        totals.setdefault(each.day(), DayTotals(each.day())).add(each)
    files = dict(list(unit_files(LOG).items())[1:])  # the unit has dropped its oldest file
    files |= {f"/data/days/{day % 32:02}": each.encode() for day, each in totals.items()}
    with SimulatedUnit(unit_image(files)) as unit:
        phone = Phone(context, unit.url)
        phone.connect(unit)
        phone.sees("had dropped its oldest activity")
        phone.go(f"#today/{LOG[0].day()}")
        phone.sees("Only the totals of 24 h 00 min were kept")
        assert seqs(phone.logs()[0])[0] == SLOTS + 1
        assert days_kcal(phone) == kcal(LOG)


def test_the_stand_in_is_as_strict_as_the_specification(context, unit):
    phone = Phone(context, unit.url)
    phone.page.evaluate(
        """() => {
        const failure = (work) => work.then(() => "no error", (error) => error.name);
        const uuid = (number) => `7ae0000${number}-5c1d-4b8e-9f3a-6d2c81e4b7a9`;
        const options = { filters: [{ services: [uuid(0)] }], optionalServices: [0x180a] };
        window.strictness = async () => {
          const { gatt } = await navigator.bluetooth.requestDevice(options);
          await gatt.connect();
          const about = await gatt.getPrimaryService("device_information");
          const access = await (await gatt.getPrimaryService(uuid(0))).getCharacteristic(uuid(1));
          const errors = await Promise.all([
            gatt.getPrimaryService("battery_service"), about.getCharacteristic(0x2a25),
            access.readValue(), access.readValue(),
          ].map(failure));
          gatt.disconnect();
          errors.push(await failure(access.readValue()));
          while (navigator.userActivation.isActive) await new Promise((go) => setTimeout(go, 200));
          return [...errors, await failure(navigator.bluetooth.requestDevice(options))];
        };
        }"""
    )
    unit.wake()
    phone.page.evaluate("void (window.outcome = strictness())")
    phone.pick_unit()
    tools = context.new_cdp_session(phone.page)  # unlike Playwright's, its calls are no gesture
    found = {"expression": "outcome", "awaitPromise": True, "returnByValue": True}
    assert tools.send("Runtime.evaluate", found)["result"]["value"] == [
        *("SecurityError", "SecurityError", "no error", "NetworkError"),
        *("NetworkError", "SecurityError"),
    ]
