"""The published figures behind the shipped sets. Costs are in MET above lying at rest."""

from paee.study.metabolism import POSTURE_FACTORS

SOURCES = {
    "zhang": "Wrist sensor against a COSMED Quark, 70 adults walking and running at 2-9 km/h "
    "(figshare project 178782). AC is converted from the SD of the magnitude",
    "beltrame": "Beltrame et al., Sci Rep 7:45738 (2017): hip sensor and VO2, 12 adults. "
    "AC is converted from the hip's acceleration scalar",
    "slade": "Slade et al., Nat Commun 12:4312 (2021): calorimetry of 24 adults, 9 with heart rate",
    "brandes": "Brandes et al. 2012: cycling costs adults of 71.5 kg 25.7 kJ/min above rest, and "
    "sitting 15% more than lying",
    "esliger": "Esliger et al., Med Sci Sports Exerc 43:1085 (2011), table 3: computer work, "
    "sweeping and stacking shelves",
    "staudenmayer": "Staudenmayer et al., J Appl Physiol 119:396 (2015), table 3: office work, "
    "driving, dusting and laundry",
    "white": "Chosen so that free-living hours at the wrist agree with White et al. 2016",
    "acsm": "ACSM's equation for level walking: 0.1 ml of oxygen for each kg and metre",
    "compendium": "2011 Compendium of Physical Activities, less 1 MET. Cycling: codes 01010 to "
    "01050. Stairs down: 17070. Dishes: 05041. Each sport's code is in its note",
    "recordings": "AC and cadence in public recordings: see calibration/energy/survey.json",
    "chosen": "Chosen, not fitted: see docs/maker/calibration.md",
    "gps": "Chosen, not fitted. EP 2 389 109 B1 [0045] gives 20 km/h as an example, "
    "which most town riders stay under",
}

SITTING_MET = POSTURE_FACTORS["sitting"] - 1
STANDING_MET = POSTURE_FACTORS["standing"] - 1
DESK_MET = ((1.22 - 0.94) + (1.20 - 1)) / 2  # Esliger, Staudenmayer
VEHICLE_MET = (1.47 - 1 + SITTING_MET) / 2  # between Staudenmayer's driver and a passenger
DISHES_MET = 1.8 - 1  # Compendium
DUSTING_MET = 2.42 - 1  # Staudenmayer: also laundry
SWEEPING_MET = 3.39 - 0.94  # Esliger
SHELVES_MET = 4.19 - 0.94  # Esliger
STAIRS_DOWN_MET = 3.5 - 1  # Compendium
OUTDOOR_CYCLING_MET = 25.7 / 4.184 * 60 / 71.5  # Brandes

WALKING_MET_PER_KMH = 0.5  # ACSM: 0.1 litres of oxygen for each kg and km, at 5 kcal a litre
# The middle of each of the Compendium's bands. The ends extend them to any speed on a bicycle.
CYCLING_MET_BY_KMH = (
    *((8, 3.0), (13, 3.0), (17.5, 5.8), (20.5, 7.0)),
    *((24, 9.0), (28.5, 11.0), (50, 11.0)),
)

# The Compendium's code, its cost, and the share of that which follows AC.
SPORTS = {
    "hiking": ("17080, cross country", 6.0 - 1, 0.25),
    "rowing": ("02072, 100 W", 7.0 - 1, 0.25),
    "elliptical": ("02048, moderate effort", 5.0 - 1, 0.25),
    "weights": ("02054, several exercises", 3.5 - 1, 0.25),
    "yoga": ("02150, Hatha", 2.5 - 1, 0.25),
    "dancing": ("03010, a general class", 5.0 - 1, 0.5),
    "gardening": ("08245, moderate effort", 3.8 - 1, 0.5),
    "racket_sports": ("15675, tennis", 7.3 - 1, 0.5),
    "ball_games": ("15055, basketball", 6.5 - 1, 0.5),
    "other": ("02060, general exercise", 5.5 - 1, 0.75),
}
# There is no recording of these, so each takes the AC of the most similar activity.
MOVES_LIKE = {
    "hiking": "walking",
    "weights": "sweeping",
    "yoga": "cycling",
    "dancing": "ball_games",
    "gardening": "sweeping",
    "racket_sports": "ball_games",
    "other": "ball_games",
}
