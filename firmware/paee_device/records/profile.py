"""The wearer: sex, age, body size, and any further values that a parameter set needs."""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, RecordError, pack_text, seal, unseal

FEMALE = const(0)
MALE = const(1)

# Inclusive limits. They catch typing mistakes, and they say nothing of accuracy.
AGE_YEARS = const((5, 120))
WEIGHT_DAG = const((1500, 35000))
HEIGHT_MM = const((900, 2500))
REST_HR_BPM = const((30, 130))
MAX_EXTRAS = const(4)
MAX_NAME_BYTES = const(16)
MAX_EXTRA_X1000 = const(1_000_000_000)

_KIND = const(b"PWEA")
_VERSION = const(1)
_LAYOUT = const("<BBHHBB")


class Profile:
    def __init__(
        self,
        sex: int,
        age_years: int,
        weight_dag: int,
        height_mm: int,
        rest_hr_bpm: int = 0,
        extras_x1000: "dict[str, int] | None" = None,
    ) -> None:
        self.sex = sex
        self.age_years = age_years
        self.weight_dag = weight_dag
        self.height_mm = height_mm
        self.rest_hr_bpm = rest_hr_bpm  # 0: take the parameter set's
        self.extras_x1000 = extras_x1000 or {}
        _check("sex", sex, (FEMALE, MALE))
        _check("age", age_years, AGE_YEARS)
        _check("weight", weight_dag, WEIGHT_DAG)
        _check("height", height_mm, HEIGHT_MM)
        if rest_hr_bpm:
            _check("resting heart rate", rest_hr_bpm, REST_HR_BPM)
        _check("number of further parameters", len(self.extras_x1000), (0, MAX_EXTRAS))
        for name, value in self.extras_x1000.items():
            _check("length of a name", len(name.encode()), (1, MAX_NAME_BYTES))
            _check(name, value, (-MAX_EXTRA_X1000, MAX_EXTRA_X1000))

    def encode(self) -> bytes:
        body = struct.pack(
            _LAYOUT,
            self.sex,
            self.age_years,
            self.weight_dag,
            self.height_mm,
            self.rest_hr_bpm,
            len(self.extras_x1000),
        )
        for name in sorted(self.extras_x1000):
            body += pack_text(name) + struct.pack("<i", self.extras_x1000[name])
        return seal(_KIND, _VERSION, body)

    @staticmethod
    def decode(data: bytes) -> "Profile":
        cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
        sex, age_years, weight_dag, height_mm, rest_hr_bpm, count = cursor.fields(_LAYOUT)
        extras = {}
        for _ in range(count):
            name = cursor.text()
            extras[name] = cursor.fields("<i")[0]
        cursor.finish()
        return Profile(sex, age_years, weight_dag, height_mm, rest_hr_bpm, extras)


def _check(name: str, value: int, limits: "tuple[int, int]") -> None:
    if not limits[0] <= value <= limits[1]:
        raise RecordError("%s is out of range" % name)
