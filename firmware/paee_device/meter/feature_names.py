"""The name of each feature, in order. The device itself needs only the positions in features.py.

The kernel that computes a group describes it: see shape.py, spectrum.py, frame.py, blocks.py and
history.py.
"""

_SHAPE = ("level", "skew", "mean_size", "highest", "lowest", "rise_size", "rise_skew")
_CHANGE = ("change_level", "quietest_change_level", "change_range")
_SWAY = (
    "level",
    "horizontal_share",
    "sway_linearity",
    "sway_with_vertical",
    "sway_with_rise",
    "sway_skew",
    "vertical_along_rise",
    "skew_along_rise",
    "skew_along_vertical",
    "line_along_rise",
    "lean_along_rise",
    "lean_along_vertical",
)
_SPECTRUM = ("peak", "peak_share", "at_half_peak", "at_3_halves_peak", "at_twice_peak")
_BANDS = tuple("band_%d" % band for band in range(9))
_WHOLE_SPECTRUM = (
    "peak",
    "peak_share",
    "slow_share",
    "likeness",
    "minute_peak",
    "minute_peak_share",
    "minute_sharpness",
)
_GRAVITY = ("turn", "drift", "tilt")
_BLOCKS = ("vibration", "posture_change", "slow_posture_change")
_AVERAGED = _CHANGE + _SWAY[:2] + _WHOLE_SPECTRUM[:4] + _GRAVITY[:1]


def _group(prefix: str, names: "tuple[str, ...]") -> "tuple[str, ...]":
    return tuple(prefix + "_" + name for name in names)


NAMES = (
    _group("vertical", _SHAPE)
    + _group("magnitude", _SHAPE)
    + _CHANGE
    + _SWAY
    + _group("magnitude", _SPECTRUM + _BANDS)
    + _group("horizontal", _SPECTRUM + _BANDS)
    + _WHOLE_SPECTRUM
    + _GRAVITY
    + _group("mean", _AVERAGED)
    + _group("spread", _AVERAGED)
    + ("age",)
    + _BLOCKS
    + _group("vibration", ("lowest", "highest", "last"))
    + _group("mean", _BLOCKS)
    + _group("spread", _BLOCKS)
    + _group("previous", ("level", "peak", "peak_share"))
    + ("peak_change",)
)
