"""A parameter set as the unit applies it: the constants of the energy model, in fixed point.

Every constant is per kg of body weight. A set in plain kcal is stored per 100 kg and applied as
if everyone weighed that, so both kinds have the same range and the same arithmetic.
"""

import struct
from binascii import crc32

from paee_device.native import const
from paee_device.records.activities import built_in_name
from paee_device.records.envelope import Cursor, RecordError, pack_text, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from paee_device.records.profile import Profile

    Curve = Sequence[tuple[int, ...]]  # (x, y) points, joined by straight lines; x rises

WRIST = const(0)
WAIST = const(1)
PLACEMENTS = const(("wrist", "waist"))

RATE_SCALE = const(100_000_000)  # counts for 1 kcal/kg/min
SLOPE_SCALE = const(1_000_000_000)  # counts for 1 kcal/kg per g*s
K_SCALE = const(100_000)  # counts for k = 1
MAX_COUNTS = const(0x1000_0000)  # of any constant, either sign
MAX_CURVE_COUNTS = const(0x0800_0000)
MAX_STEP_PER_MILLE = const(2000)
NOMINAL_WEIGHT_DAG = const(10_000)

COUNTS_ENERGY = const(0x01)  # clear: no energy at all, as in a vehicle
WEARER_TERMS = const(0x02)  # clear: the a_i' terms do not apply, as when they were fitted on gait
HR_ONLY_ADDS = const(0x04)  # a heart rate under the typical one takes nothing off

_KIND = const(b"PPAR")
_VERSION = const(2)
_HEAD = const("<BBBHHHBB")
_ROW = const("<BBiiiBH")
_V2_HEAD = const("<HBB")
_RANGES = const("<6H")
_POINT = const("<Hi")
_ANY_WEARER = const((0, 0xFFFF, 0, 0xFFFF, 0, 0xFFFF))
_SYNONYMS = {"cross_trainer": "elliptical", "elliptical": "cross_trainer"}  # renamed since 0.1.0


class ActivityRow:
    def __init__(
        self,
        activity: int,
        name: str,
        k: int,
        base_rate: int = 0,
        hr_rate: int = 0,
        hr_typical_bpm: int = 0,
        flags: int = COUNTS_ENERGY | WEARER_TERMS,
        base_ac_mg: int = 0,
        curves: "Sequence[Curve]" = ((), (), ()),
        cadence_percent: int = 0,
    ) -> None:
        self.activity = activity
        self.name = name
        self.k = k
        self.base_rate = base_rate
        self.hr_rate = hr_rate  # for each beat a minute above rest
        # The rise above rest that k and the base rate already account for. The heart-rate term is
        # zero there, so that a dropout falls back on acceleration without a step in the result.
        self.hr_typical_bpm = hr_typical_bpm
        self.flags = flags
        # With less AC a second than this, the base rate shrinks in proportion: a wearer who
        # leaves "running" chosen and goes to bed must not be given a night of it.
        self.base_ac_mg = base_ac_mg
        # Since version 2: rates by mean AC in milli-g and by speed in cm/s, and the length of a
        # step, in thousandths of the wearer's height, by steps a minute.
        self.rate_by_ac, self.rate_by_speed, self.step_by_cadence = curves
        self.cadence_percent = cadence_percent  # the share of the energy that cadence decides


class ParameterSet:
    def __init__(
        self,
        name: str,
        placement: int,
        per_kg: bool,
        extras: "list[str]",
        rates: "list[list[int]]",
        slopes: "list[int]",
        rows: "list[ActivityRow]",
        rest_hr_bpm: int,
        gps: "tuple[int, int, int]",
        household_mg: int = 0,
        gait_rise: "tuple[int, int]" = (0, 0),
        ranges: "Sequence[tuple[int, ...]]" = (_ANY_WEARER, _ANY_WEARER),
    ) -> None:
        self.name = name
        self.placement = placement
        self.per_kg = per_kg
        self.extras = extras  # names of the further user parameters
        self.rates = rates  # by sex: a0', a1' (a year), a2' (a kg), a3' (a cm), then the extras'
        self.slopes = slopes  # by sex: a4
        self.rows = rows
        self.rest_hr_bpm = rest_hr_bpm  # for a wearer who has given none
        # Cycling is at least this speed with at most this AC a second; no bicycle holds the third.
        self.cycling_min_cm_s, self.cycling_max_mg, self.vehicle_min_cm_s = gps
        # Since version 2. Rest is household from this body motion; 0 leaves it to the recogniser.
        self.household_mg = household_mg
        # The group's heart rate above rest in gait: a constant, and tenths of a beat for each MET.
        self.gait_rise_bpm, self.gait_rise_x10 = gait_rise
        self.ranges = ranges  # by sex: the lowest and highest age, weight and height in the fit
        self.id = (crc32(self._body() + self._v2_body()) & 0x3FFF_FFFF) or 1  # 0 means no set

    def row(self, activity: int) -> "ActivityRow | None":
        for row in self.rows:
            if row.activity == activity:
                return row
        return None

    def find(self, name: str) -> "ActivityRow | None":
        """Return the row of this name. Two sets may give one activity different ids."""
        for wanted in (name, _SYNONYMS.get(name)):
            for row in self.rows:
                if row.name == wanted:
                    return row
        return None

    def activity_name(self, activity: int) -> str:
        row = self.row(activity)
        return row.name if row else built_in_name(activity)

    def nearest_fitted(self, profile: "Profile") -> "list[int]":
        """Return the wearer's age, weight and height, each held within the fitted range."""
        ends = self.ranges[profile.sex]
        values = (profile.age_years, profile.weight_dag, profile.height_mm)
        return [max(ends[2 * i], min(values[i], ends[2 * i + 1])) for i in range(3)]

    def encode(self, version: int = _VERSION) -> bytes:
        """Encode the set. One that has no use for version 2 stays version 1, and keeps its id."""
        more = self._v2_body() if version > 1 else b""
        return seal(_KIND, 2 if more else 1, self._body() + more)

    def _v2_body(self) -> bytes:
        body = struct.pack(_V2_HEAD, self.household_mg, self.gait_rise_bpm, self.gait_rise_x10)
        is_needed = any(body)
        for ends in self.ranges:
            body += struct.pack(_RANGES, *ends)
            is_needed |= ends != _ANY_WEARER
        for row in self.rows:
            body += bytes((row.cadence_percent,))
            is_needed |= bool(row.flags & HR_ONLY_ADDS)
            for curve in (row.rate_by_ac, row.rate_by_speed, row.step_by_cadence):
                body += bytes((len(curve),)) + b"".join(struct.pack(_POINT, *p) for p in curve)
                is_needed |= bool(curve)
        return body if is_needed else b""

    def _body(self) -> bytes:
        body = pack_text(self.name) + struct.pack(
            _HEAD,
            self.placement,
            self.per_kg,
            self.rest_hr_bpm,
            self.cycling_min_cm_s,
            self.cycling_max_mg,
            self.vehicle_min_cm_s,
            len(self.extras),
            len(self.rows),
        )
        for name in self.extras:
            body += pack_text(name)
        for sex in range(2):
            for value in self.rates[sex] + [self.slopes[sex]]:
                body += struct.pack("<i", value)
        for row in self.rows:
            body += pack_text(row.name) + struct.pack(
                _ROW,
                row.activity,
                row.flags,
                row.k,
                row.base_rate,
                row.hr_rate,
                row.hr_typical_bpm,
                row.base_ac_mg,
            )
        return body

    @staticmethod
    def decode(data: bytes) -> "ParameterSet":
        version, body = unseal(_KIND, _VERSION, data)
        cursor = Cursor(body)
        name = cursor.text()
        placement, per_kg, rest_hr_bpm, min_cm_s, max_mg, vehicle_cm_s, n_extras, n_rows = (
            cursor.fields(_HEAD)
        )
        if placement >= len(PLACEMENTS):
            raise RecordError("unknown placement")
        extras = [cursor.text() for _ in range(n_extras)]
        rates, slopes, rows = [], [], []
        for _ in range(2):
            values = [_in_range(value) for value in cursor.fields("<%di" % (5 + n_extras))]
            slopes.append(values.pop())
            rates.append(values)
        for _ in range(n_rows):
            row_name = cursor.text()
            activity, flags, k, base, hr, typical_bpm, ac_mg = cursor.fields(_ROW)
            k, base, hr = _in_range(k), _in_range(base), _in_range(hr)
            rows.append(ActivityRow(activity, row_name, k, base, hr, typical_bpm, flags, ac_mg))
        household_mg = rise_bpm = rise_x10 = 0
        ranges: Sequence[tuple[int, ...]] = (_ANY_WEARER, _ANY_WEARER)
        if version > 1:
            household_mg, rise_bpm, rise_x10 = cursor.fields(_V2_HEAD)
            ranges = (_read_ranges(cursor), _read_ranges(cursor))
            for row in rows:
                row.cadence_percent = min(100, cursor.byte())
                row.rate_by_ac = _read_curve(cursor, MAX_CURVE_COUNTS)
                row.rate_by_speed = _read_curve(cursor, MAX_CURVE_COUNTS)
                row.step_by_cadence = _read_curve(cursor, MAX_STEP_PER_MILLE)
        cursor.finish()
        gps = (min_cm_s, max_mg, vehicle_cm_s)
        return ParameterSet(
            name, placement, bool(per_kg), extras, rates, slopes, rows, rest_hr_bpm, gps,
            household_mg, (rise_bpm, rise_x10), ranges,
        )  # fmt: skip


def _read_ranges(cursor: Cursor) -> "tuple[int, ...]":
    ends = cursor.fields(_RANGES)
    if not all(ends[i] <= ends[i + 1] and ends[i + 1] for i in (0, 2, 4)):
        raise RecordError("a fitted range is empty")
    return ends


def _read_curve(cursor: Cursor, most: int) -> "Curve":
    curve = [cursor.fields(_POINT) for _ in range(cursor.byte())]
    last_x = -1
    for x, y in curve:
        if x <= last_x or not 0 <= y <= most:
            raise RecordError("a curve is out of order or out of range")
        last_x = x
    return curve or ()


def _in_range(counts: int) -> int:
    if abs(counts) > MAX_COUNTS:
        raise RecordError("a constant is out of range")
    return counts
