"""Writes what sports watches, wristbands and data tools export, as their makers describe it."""

import io
import json
import struct
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from tests.support.recordings import START, lines, phyphox_csv, rounded, stamps, zipped
from tests.support.samples import METRE_DEG

BERLIN = ZoneInfo("Europe/Berlin")
START_UTC = START.replace(tzinfo=BERLIN).astimezone(UTC)  # 08:30
START_UTC_S = int(START_UTC.timestamp())
PULSE = 160

SPELLINGS = {
    "offset": lambda at: at.isoformat(timespec="milliseconds"),
    "utc": lambda at: at.astimezone(UTC).isoformat(timespec="milliseconds")[:-6] + "Z",
    "unix": lambda at: f"{at.timestamp():.3f}",
    "unix ms": lambda at: f"{at.timestamp() * 1000:.0f}",
    "local": lambda at: f"{at:%Y-%m-%d %H:%M:%S.%f}"[:-3],
    "day first": lambda at: f"{at:%d.%m.%Y %H:%M:%S.%f}"[:-3],
    "am and pm": lambda at: f"{at:%b %d %Y %I:%M:%S.%f %p}",
    "name": lambda at: f"{at:%Y-%m-%d %H:%M:%S.%f} {at.tzinfo.key}",
    "offset and name": lambda at: f"{at.isoformat(timespec='milliseconds')}[{at.tzinfo.key}]",
    "abbreviation": lambda at: f"{at:%Y-%m-%d %H:%M:%S.%f %Z}",
}


def moments(t_s, start, zone=BERLIN):
    """The wearer's time of each sample. `start` is an instant."""
    start = (datetime.fromisoformat(start) if isinstance(start, str) else start).astimezone(UTC)
    return [(start + timedelta(milliseconds=round(1000 * t))).astimezone(zone) for t in t_s]


def zoned_csv(t_s, xyz_g, start, spelling, zone=BERLIN):
    times = map(SPELLINGS[spelling], moments(t_s, start, zone))
    return "time,x,y,z\n" + lines(list(times), *rounded(xyz_g))


def counts_csv(t_s, xyz_g, zero, per_g, bits=None):
    counts = np.rint(xyz_g * per_g).astype(int) + zero
    return "time,x,y,z\n" + lines(np.round(t_s, 4), *(counts % (1 << bits) if bits else counts).T)


def as_parquet(columns):
    import pyarrow as pa
    from pyarrow import parquet

    parquet.write_table(pa.table(columns), file := io.BytesIO())
    return file.getvalue()


def parquet(t_s, xyz_g, rate_hz=None, start=START_UTC, zone=BERLIN):
    axes = dict(zip("xyz", xyz_g.T.round(4).astype(np.float32), strict=True))
    return as_parquet({"time": moments(t_s, start, zone), **axes, "notes": [[1]] * len(t_s)})


def metawear(t_s, xyz_g, rate_hz=None):
    header = "epoch (ms),time (-13:00),elapsed (s),x-axis (g),y-axis (g),z-axis (g)\n"
    epochs = [START_UTC_S * 1000 + round(1000 * t) for t in t_s]
    return header + lines(epochs, stamps(t_s, "%Y-%m-%dT%H-%M-%S."), t_s.round(3), *rounded(xyz_g))


def polar_logger(t_s, xyz_g, rate_hz=None):
    """The phone stamps each packet of 36 samples as it comes in."""
    header = "Phone timestamp;sensor timestamp [ns];X [mg];Y [mg];Z [mg]\n"
    packets = stamps(t_s[np.arange(len(t_s)) // 36 * 36], "%Y-%m-%dT%H:%M:%S.")
    own_ns = [800_000_000 * 10**9 + round(t * 1e9) for t in t_s]
    return header + lines(packets, own_ns, *np.rint(xyz_g.T * 1000).astype(int), delimiter=";")


def _schema(name, value):
    if isinstance(value, dict):
        fields = [{"name": k, "type": _schema(f"{name}_{k}", v)} for k, v in value.items()]
        return {"type": "record", "name": name, "fields": fields}
    if isinstance(value, list):
        return {"type": "array", "items": "long"}
    return "double" if isinstance(value, float) else "long"


def embrace_plus(t_s, xyz_g, rate_hz, minor=4):
    import fastavro

    scale = {"physicalMin": -16, "physicalMax": 16, "digitalMin": -32768, "digitalMax": 32768}
    scale |= {"physicalMax": 99, "conversionFactor": 1 / 2048} if minor >= 5 else {}
    sensor = {
        "timestampStart": START_UTC_S * 10**6,
        "samplingFrequency": float(rate_hz),
        "imuParams": scale,
        **dict(zip("xyz", np.rint(xyz_g.T * 2048).astype(int).tolist(), strict=True)),
    }
    beats = [START_UTC_S * 10**9 + round(t * 1e9) for t in np.arange(0, t_s[-1], 60 / PULSE)]
    record = {
        "schemaVersion": {"major": 6, "minor": minor, "patch": 0},
        "timezone": 3600,
        "rawData": {"accelerometer": sensor, "systolicPeaks": {"peaksTimeNanos": beats}},
    }
    fastavro.writer(
        file := io.BytesIO(), _schema("Session", record), [record], sync_marker=b"s" * 16
    )
    return file.getvalue()


def phyphox_zip(t_s, xyz_g, starts):
    """`starts` has the experiment's time and the true time of each START."""
    rows = "".join(
        f'"START",{at_s:.9E},{START_UTC_S + true_s:.3f},"{stamps([true_s])[0]} UTC+01:00"\n'
        for at_s, true_s in starts
    )
    events = '"event","experiment time","system time","system time text"\n' + rows
    return zipped({"Raw Data.csv": phyphox_csv(t_s, xyz_g), "meta/time.csv": events})


# By name: the format as it is reported, and a function of (t_s, xyz_g, rate_hz).
FORMATS = {
    "parquet": ("CSV", parquet),
    "metawear": ("MetaWear", metawear),
    "polar_logger": ("Polar Sensor Logger", polar_logger),
    "embrace_plus": ("EmbracePlus", embrace_plus),
}


def fit(t_s, bpm=PULSE, speed_mps=3.0, offset_s=None):
    """Records with no position, as indoors. 255 and 65.535 are FIT's "invalid"."""
    from fitdecode.utils import compute_crc

    first_s = START_UTC_S - 631_065_600
    body = struct.pack("<BBBHB9B", 0x40, 0, 0, 20, 3, 253, 4, 0x86, 3, 1, 2, 6, 2, 0x84)
    for t, pulse in zip(t_s, np.broadcast_to(bpm, len(t_s)), strict=True):
        body += struct.pack("<BIBH", 0, first_s + t, pulse, round(1000 * speed_mps))
    if offset_s is not None:
        body += struct.pack("<BBBHB6B", 0x41, 0, 0, 34, 2, 253, 4, 0x86, 5, 4, 0x86)
        body += struct.pack("<BII", 1, first_s, first_s + offset_s)
    content = struct.pack("<BBHI4s", 12, 0x20, 2132, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def _utc(t_s):
    return [f"{START_UTC + timedelta(seconds=int(t)):%Y-%m-%dT%H:%M:%SZ}" for t in t_s]


def tcx(t_s):
    """On a treadmill at 3 m/s, so with a distance and no position."""
    points = "".join(
        f"<Trackpoint><Time>{at}</Time><DistanceMeters>{3 * t}</DistanceMeters>"
        f"<HeartRateBpm>\n<Value>{PULSE}</Value></HeartRateBpm></Trackpoint>\n"
        for t, at in zip(t_s, _utc(t_s), strict=True)
    )
    return (
        '  <?xml version="1.0"?><TrainingCenterDatabase xmlns="http://www.garmin.com/xmlschemas/'
        'TrainingCenterDatabase/v2"><Activities><Activity><Lap><AverageHeartRateBpm><Value>9</Value>'
        f"</AverageHeartRateBpm><Track>{points}</Track></Lap></Activity></Activities>"
        "</TrainingCenterDatabase>"
    )


def gpx(t_s, true_mps, stated):
    points = "".join(
        f'<trkpt lat="{10 + true_mps * t * METRE_DEG:.7f}" lon="20.0"><time>{at}</time>'
        f"<speed>{speed}</speed></trkpt>\n"
        for t, at, speed in zip(t_s, _utc(t_s), np.broadcast_to(stated, len(t_s)), strict=True)
    )
    return (
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{points}</trkseg></trk></gpx>'
    )


def polar_flow(t_s):
    """It was started two minutes early, at a pulse of 70."""
    rows = "".join(
        f",{timedelta(seconds=t + 120)},{PULSE if t >= 0 else 70},10.8,\n"
        for t in (*range(-120, 0), *t_s)
    )
    return (
        "Name,Sport,Date,Start time,Duration,Average heart rate (bpm),\n"
        "Someone,RUNNING,14-03-2024,09:28:00,00:04:00,115,\n"
        f"Sample rate,Time,HR (bpm),Speed (km/h),Power (W),\n{rows}"
    )


def polar_json(t_s):
    samples = {
        key: [{"dateTime": at, "value": value} for at in stamps(t_s, "%Y-%m-%dT%H:%M:%S.")]
        for key, value in (("heartRate", PULSE), ("speed", 10.8))
    }
    return json.dumps({"exercises": [{"timezoneOffset": 60, "samples": samples}]})


def e4_pulse(t_s):
    return f"{START_UTC_S:.6f}\n1.000000\n" + f"{PULSE:.2f}\n" * len(t_s)


def _table(header, times, value, delimiter=","):
    return header + "\n" + lines(times, [value] * len(times), delimiter=delimiter)


# Each writes a pulse of PULSE at the given seconds after START in Berlin.
PULSES = {
    "fit": fit,
    "fit in a zip": lambda t_s: zipped({"123_ACTIVITY.fit": fit(t_s)}),
    "tcx": tcx,
    "e4": e4_pulse,
    "e4 beats": lambda t_s: _table(f"{START_UTC_S:.6f}, IBI", t_s, 60 / PULSE),
    "e4 zip": lambda t_s: zipped({"EDA.csv": f"{START_UTC_S}\n4\n1\n", "HR.csv": e4_pulse(t_s)}),
    "embrace_plus minutes": lambda t_s: _table(
        "timestamp_unix,pulse_rate_bpm", [1000 * (START_UTC_S + t) for t in t_s], PULSE
    ),
    "polar flow": polar_flow,
    "polar json": polar_json,
    "polar logger": lambda t_s: _table("Phone timestamp;HR [bpm]", stamps(t_s), PULSE, ";"),
    "polar intervals": lambda t_s: _table(
        "Phone timestamp;RR-interval [ms]", stamps(t_s), 375, ";"
    ),
    "stated start": lambda t_s: _table(
        "Start time: 14.03.2024 09:29:00\nt_s,hr", [t + 60 for t in t_s], PULSE
    ),
    "times of day": lambda t_s: _table("time,pulse", stamps(t_s, "%H:%M:%S."), PULSE),
    "utc in the heading": lambda t_s: _table("time_utc,hr", [at[:-1] for at in _utc(t_s)], PULSE),
    "parquet": lambda t_s: as_parquet({"time": moments(t_s, START_UTC), "hr": [PULSE] * len(t_s)}),
}
