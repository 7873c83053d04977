"""A parameter set as the unit applies it: the constants of the energy model, in fixed point.

Every constant is per kg of body weight. A set in plain kcal is stored per 100 kg and applied as
if everyone weighed that, so both kinds have the same range and the same arithmetic.
"""

import struct
from binascii import crc32

from paee_device.native import const
from paee_device.records.activities import built_in_name
from paee_device.records.envelope import Cursor, RecordError, pack_text, seal, unseal

WRIST = const(0)
WAIST = const(1)
PLACEMENTS = const(("wrist", "waist"))

RATE_SCALE = const(100_000_000)  # counts for 1 kcal/kg/min
SLOPE_SCALE = const(1_000_000_000)  # counts for 1 kcal/kg per g*s
K_SCALE = const(100_000)  # counts for k = 1
MAX_COUNTS = const(0x1000_0000)  # of any constant, either sign
NOMINAL_WEIGHT_DAG = const(10_000)

COUNTS_ENERGY = const(0x01)  # clear: no energy at all, as in a vehicle
WEARER_TERMS = const(0x02)  # clear: the a_i' terms do not apply, as when they were fitted on gait

_KIND = const(b"PPAR")
_VERSION = const(1)
_HEAD = const("<BBBHHHBB")
_ROW = const("<BBiiiBH")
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
        self.id = (crc32(self._body()) & 0x3FFF_FFFF) or 1  # 0 means no set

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

    def encode(self) -> bytes:
        return seal(_KIND, _VERSION, self._body())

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
        cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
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
        cursor.finish()
        gps = (min_cm_s, max_mg, vehicle_cm_s)
        return ParameterSet(
            name, placement, bool(per_kg), extras, rates, slopes, rows, rest_hr_bpm, gps
        )


def _in_range(counts: int) -> int:
    if abs(counts) > MAX_COUNTS:
        raise RecordError("a constant is out of range")
    return counts
