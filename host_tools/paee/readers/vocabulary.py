"""The words that people use for our activities, sexes and columns."""

import re
import unicodedata
from functools import lru_cache

from paee.readers.units import folded, words_of

# Signs that tell two names apart: +10 and -10, <3 and >3, 3-5 and 3.5, walk+ and walk-.
_SIGNS = re.compile(r"(?<![^\W_])[-\u2013](?=[.,]?\d)|(?<=\d)[-\u2013/:](?=\d)|(?<=\w)-$|[*#]")


def _synonyms(**spellings: str) -> dict[str, str]:
    """Spellings are given, and looked up, with nothing between their words."""
    return {
        spelling: name
        for name, others in spellings.items()
        for spelling in (name.replace("_", ""), *others.split())
    }


_ACTIVITIES = _synonyms(
    not_worn="nonwear nowear offbody offwrist unworn",
    still="rest resting idle sedentary stationary",
    lying="lie lay laying lyingdown liedown supine sleep sleeping",
    sitting="sit seated sat",
    standing="stand",
    household="housework chores cleaning householdchores",
    walking="walk walks walked treadmillwalking levelwalking",
    stairs_up="upstairs stairup stairsascending ascendingstairs stairascent walkingupstairs "
    "climbingstairs stairclimbing upstair walkupstairs goingupstairs ascendstairs",
    stairs_down="downstairs stairdown stairsdescending descendingstairs stairdescent "
    "walkingdownstairs downstair walkdownstairs goingdownstairs descendstairs",
    running="run runs jog jogging treadmillrunning",
    cycling="cycle bike biking bicycle bicycling ride bikeride",
    vehicle="car drive driving bus train tram invehicle",
)
_SEXES = _synonyms(
    female="f w woman women girl weiblich femme",
    male="m man men boy männlich homme",
)
_COLUMNS = _synonyms(
    t="time timestamp elapsed elapsedtime timeelapsed secondselapsed seconds datetime ts zeit "
    "clocktime temps tiempo tempo tid tijd czas aika čas uhrzeit timeofday",
    start="starttime begin from onset",
    end="endtime stop stoptime to finish until",
    duration="dur",
    activity="label activityname activitytype activitylabel class annotation "
    "activityid groundtruth",
    subject="subjectid participant participantid person id",
    sex="gender",
    weight="mass bodyweight bodymass",
    height="stature bodyheight",
    period="bout",
    speed="velocity gpsspeed groundspeed",
    hr="heartrate pulse bpm hf fc pulserate puls herzfrequenz",
    rr="rrinterval ibi ppinterval interbeatinterval",
    latitude="lat",
    longitude="lon lng long",
    vo2="vo2stpd vo2abs vo2absolute absolutevo2 oxygenuptake o2uptake oxygenconsumption",
    vco2="vco2stpd co2output",
    date="datum day",
    paee="aee",
    total="tee tdee totalenergy",
    rest="ree rmr bmr",
    hr_rest="resthr restinghr restingheartrate hrresting",
)


@lru_cache(maxsize=1024)
def activity_name(text: str) -> str:
    """Our name for an activity. One that we do not know keeps its own, in lower_snake_case."""
    text = re.sub(r"['\u2019\u0307]", "", folded(text))
    text = re.sub(r"(?<![^\W_])[.,](?=\d)", "0.", text)
    signs = {match.start() for match in _SIGNS.finditer(text)}
    kept = (
        char if at in signs or unicodedata.category(char)[0] in "LMNS" else " "
        for at, char in enumerate(text)
    )
    words = "".join(kept).replace("\u2013", "-").split()
    return _ACTIVITIES.get("".join(words)) or "_".join(words) or text


def sex_name(text: str) -> str | None:
    return _SEXES.get("".join(words_of(text)))


def column_stem(stem: str) -> str:
    return _COLUMNS.get(stem, stem).replace("_", "")
