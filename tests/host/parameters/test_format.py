import re
from pathlib import Path

import pytest

from paee.core.errors import InputError
from paee.parameters import load_parameters, shipped_document, shipped_parameters
from paee.parameters.document import MARKS, ZERO
from paee.parameters.reading import parse_document
from paee.parameters.writing import document_text
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel
from paee_device.records import activities
from paee_device.records.envelope import RecordError
from paee_device.records.params import PLACEMENTS, WAIST, WRIST, ParameterSet
from paee_device.records.profile import FEMALE, MALE, Profile
from paee_device.records.segment import Segment

FROZEN = Path(__file__).parents[2] / "frozen"
SAMPLE = (FROZEN / "params-v1.toml").read_text()
SAMPLE_V2 = (FROZEN / "params-v2.toml").read_text()


@pytest.fixture
def load(tmp_path):
    def run(content, placement=None):
        path = tmp_path / "set.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_parameters(path, placement)

    return run


def minute_kcal(params, activity, ac_gs, sex=FEMALE, hr_bpm=0):
    segment = Segment()
    segment.activity, segment.duration_ms, segment.ac_mgs = activity, 60_000, round(ac_gs * 1000)
    segment.hr_bpm, segment.hr_percent = hr_bpm, 100 * bool(hr_bpm)
    wearer = Profile(sex, 40, 7000, 1700, extras_x1000={"fat": 25_000})
    return EnergyModel(params, wearer).estimate_energy(segment) / COUNTS_PER_CAL / 1000


@pytest.mark.parametrize(("version", "text"), [(1, SAMPLE), (2, SAMPLE_V2)], ids=["1", "2"])
def test_the_frozen_text_compiles_to_the_frozen_record(load, version, text):
    record = (FROZEN / f"params-v{version}.bin").read_bytes()
    assert load(text).encode() == load(document_text(parse_document(text))).encode() == record
    assert ParameterSet.decode(record).encode() == record


def test_every_damaged_record_is_refused():
    record = (FROZEN / "params-v1.bin").read_bytes()
    for at in range(len(record)):
        for damaged in (record[:at], record[:at] + bytes([record[at] ^ 0x10]) + record[at + 1 :]):
            with pytest.raises(RecordError):
                ParameterSet.decode(damaged)


def test_constants_mean_what_their_units_say(load):
    params = load(SAMPLE)
    wearer_rate = 0.01 + 0.0001 * 40 - 0.00002 * 70 + 0.00001 * 170 - 0.0002 * 25
    walk = minute_kcal(params, activities.WALKING, 30)
    assert walk == pytest.approx(70 * (wearer_rate + 0.001 * 30), abs=0.001)
    assert minute_kcal(params, activities.WALKING, 30, MALE) == pytest.approx(70 * 0.0012 * 30)
    ride = minute_kcal(params, activities.CYCLING, 10, hr_bpm=135)
    assert ride == pytest.approx(70 * ((3 + 0.06 * (135 - 65 - 50)) / 60 + 0.001 * 2.5 * 10))
    assert (params.cycling_min_cm_s, params.cycling_max_mg) == (500, 400)
    assert params.activity_name(40) == "rowing"


def test_a_base_rate_fades_when_the_wearer_stops_moving(load):
    params = load(SAMPLE)
    for ac_gs, share in ((0, 0), (0.75, 0.25), (3, 1), (6, 1)):
        expected = 70 * (share * 3 / 60 + 0.001 * 2.5 * ac_gs)
        assert minute_kcal(params, activities.CYCLING, ac_gs) == pytest.approx(expected, abs=1e-4)


def test_a_set_in_plain_kcal_ignores_the_wearers_weight(load):
    text = SAMPLE.replace("kcal/kg", "kcal").replace("MET", "kcal/h").replace("0.0012", "0.09")
    assert minute_kcal(load(text), activities.WALKING, 30, MALE) == pytest.approx(2.7)


def test_writing_and_reading_lose_nothing(load):
    awkward = SAMPLE.replace("rowing", '"rudern \\"groß\\".x"').replace("Made up", "a\\\\b \\u001b")
    assert load(document_text(parse_document(awkward))).encode() == load(awkward).encode()


@pytest.mark.parametrize(
    "saved",
    [
        SAMPLE.encode("utf-16"),
        SAMPLE.encode("utf-8-sig"),
        SAMPLE.replace("Made up", "Müde").replace("\n", "\r\n").encode("cp1252"),
        re.sub(r'"([^"]*)"', "\u201c\\1\u201d", SAMPLE),
        SAMPLE.replace("activities.walking", "Activities.Walking").replace('"waist"', '" Waist"'),
    ],
    ids=["utf-16", "bom", "windows", "curly quotes", "case"],
)
def test_a_file_reads_the_same_however_it_was_saved(load, saved):
    assert load(saved).id == load(SAMPLE).id


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("version = 1", "version = 3\nnew_key = 1", "newer than this release"),
        ("version = 1", "", "no version key"),
        (
            "base_rate =",
            "base_rte =",
            "cycling.base_rte is not a known key. Did you mean base_rate?",
        ),
        ("value = 2.5", "value = 2,5", "decimal point"),
        ("value = 2.5", 'value = "2.5"', "cycling.k.value is '2.5'. Write a number"),
        ("value = 2.5", "value = nan", "cycling.k.value is nan"),
        ("value = 2.5", "value = -1", "activities.cycling.k is -1, and a unit holds 0 to"),
        ("value = 2.5", "value = 1e300", "a unit holds"),
        ('unit = "MET"', 'unit = "kJ"', "cycling.base_rate.unit is 'kJ'. Write \"MET\" or"),
        ('{ value = 65, unit = "bpm" }', "65", "heart_rate.rest has no unit"),
        ('"literature"', '"guessed"', "mark is 'guessed'"),
        ("[male]", "[Female]", "female is given twice"),
        ("k = 1.0", "", "activities.walking.k is missing"),
        ("id = 40", "id = 6", "rowing.id is 6"),
        ("activities.rowing", "activities.running", "keeps its own id"),
        ("activities.walking", "activities.not_worn", "earns = false"),
        ("rowing", "r" * 30, "does not fit a unit"),
        ("value = 54", "value = 10", "is not above"),
    ],
)
def test_a_mistake_is_named(load, old, new, said):
    assert old in SAMPLE
    with pytest.raises(InputError, match=re.escape(said)) as caught:
        load(SAMPLE.replace(old, new))
    assert "set.toml" in str(caught.value)


def test_a_set_holds_only_at_its_own_placement(load):
    assert load(SAMPLE, "waist").placement == WAIST
    with pytest.raises(InputError, match="a set for the waist"):
        load(SAMPLE, "wrist")
    assert load(SAMPLE.replace('placement = "waist"', ""), "wrist").placement == WRIST


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_shipped_sets_cover_every_built_in_activity(placement):
    params = shipped_parameters(placement)
    assert PLACEMENTS[params.placement] == placement
    assert all(params.row(activity) for activity in range(len(activities.NAMES)))
    assert minute_kcal(params, activities.NOT_WORN, 30) == 0
    assert 0.2 < minute_kcal(params, activities.VEHICLE, 30, hr_bpm=140) * 60 / 70 < 0.6


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_every_shipped_constant_has_a_mark_and_a_source(placement):
    document = shipped_document(placement)
    constants = [document.rest_hr, *document.gps.values(), document.household_motion]
    constants += [document.gait_rise, document.gait_rise_per_met]
    for wearer in document.wearers.values():
        constants += [wearer.slope, *wearer.rates.values()]
    for row in document.activities.values():
        constants += [row.k, row.base_rate, row.base_rate_ac, row.hr_rate, row.hr_typical_rise]
        constants += [row.cadence_share, *row.curves.values()]
    for constant in constants:
        if constant != ZERO:
            assert constant.mark in MARKS
            assert set(constant.source.split(", ")) <= document.sources.keys()


def test_version_2_means_what_its_units_say(load):
    params = load(SAMPLE_V2)
    for ac_gs, met in ((0.6, 0), (4.2, 0.25), (60, 0.5)):
        kcal = minute_kcal(params, activities.STILL, ac_gs, MALE)
        assert kcal == pytest.approx(met * 70 / 60, abs=1e-4)
    assert params.nearest_fitted(Profile(FEMALE, 70, 4000, 1700)) == [50, 4550, 1700]
    assert params.nearest_fitted(Profile(MALE, 70, 4000, 1700)) == [70, 4000, 1700]
    assert (params.household_mg, params.gait_rise_bpm, params.gait_rise_x10) == (100, 16, 78)


def test_a_reader_of_version_1_can_be_given_the_names(load):
    record = load(SAMPLE_V2).encode(version=1)
    assert record[4] == 1
    assert ParameterSet.decode(record).activity_name(40) == "rowing"


def test_a_sport_keeps_the_id_that_it_had_in_a_set_of_version_1(load):
    old = SAMPLE.replace("id = 40\n", "")
    assert load(old).find("rowing").activity == activities.FIRST_CUSTOM
    assert load(document_text(parse_document(old))).id == load(old).id
    new = load(SAMPLE_V2)
    assert new.find("rowing").activity == 40
    assert activities.built_in_name(new.find("yoga").activity) == "yoga"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[[3, 1.5], [7, 3.5]]", "[[7, 3.5], [3, 1.5]]", "rate_by_speed needs 2 to 16 points"),
        ("[[3, 1.5], [7, 3.5]]", "[]", "rate_by_speed needs 2 to 16 points"),
        ("[[3, 1.5], [7, 3.5]]", "[[-3, 1.5], [1e300, 3.5]]", "rate_by_speed needs"),
        ("[[3, 1.5], [7, 3.5]]", "[3, 1.5]", "points has 3. Write two numbers"),
        ("[7, 3.5]", '[7, "fast"]', "points is 'fast'. Write a number"),
        ("[7, 3.5]", "[7, 350]", "rate_by_speed is 350 MET, and a unit holds 0 to"),
        ('by = "km/h"', 'by = "mph"', "rate_by_speed.by is 'mph'"),
        ("cadence_share = 0.5\n", "", "needs cadence_share, step_by_cadence and rate_by_speed"),
        ("cadence_share = 0.5", "cadence_share = 50", "cadence_share is 50"),
        ("[20, 50]", "[50, 20]", "age_years is [50, 20]. Write [lowest, highest]"),
        ("age_years", "age", "fitted_on.age is not a known key"),
    ],
)
def test_a_mistake_in_a_curve_or_a_range_is_named(load, old, new, said):
    assert old in SAMPLE_V2
    with pytest.raises(InputError, match=re.escape(said)):
        load(SAMPLE_V2.replace(old, new))


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_each_sport_has_a_published_cost_that_follows_movement(placement):
    params, document = shipped_parameters(placement), shipped_document(placement)
    for number, name in enumerate(activities.SPORT_NAMES, activities.FIRST_SPORT):
        row = document.activities[name]
        assert params.find(name).activity == number
        assert (row.k.mark, row.note[:12]) == ("transferred", "Not measured")
        assert 0 == minute_kcal(params, number, 0) < minute_kcal(params, number, 20)
        assert minute_kcal(params, number, 20) < minute_kcal(params, number, 40)
    assert params.find("cross_trainer") is params.find("elliptical")
