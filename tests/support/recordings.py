"""Writes a motion in each format of acceleration, as the makers' documents describe them."""

import io
import struct
import zipfile
from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np

START = datetime(2024, 3, 14, 9, 30)
START_UNIX_S = int(START.replace(tzinfo=UTC).timestamp())
WEARER = ("--placement", "waist", "--sex", "female", "--age", 35, "--weight", 65, "--height", 168)
GRAVITY = 9.80665


def walk(duration_s, rate_hz, first_s=0.0):
    """Times, and g in rows of x, y, z: a gait of 1.8 steps a second."""
    t_s = first_s + np.arange(round(duration_s * rate_hz)) / rate_hz
    phase = 2 * np.pi * 1.8 * t_s
    x = 0.15 * np.sin(phase / 2) + 0.1
    y = 0.2 * np.sin(phase + 1) + 0.05 * np.sin(2 * phase) - 0.2
    return t_s, np.column_stack((x, y, 0.97 + 0.35 * np.sin(phase)))


def lines(*columns, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def rounded(xyz, digits=4):
    return np.round(xyz, digits).T.tolist()


def stamps(t_s, form="%Y-%m-%d %H:%M:%S.", start=START):
    moments = (start + timedelta(milliseconds=round(1000 * t)) for t in t_s)
    return [f"{moment:{form}}{moment.microsecond // 1000:03}" for moment in moments]


def plain_csv(t_s, xyz_g, rate_hz=None):
    return "t_s,x_g,y_g,z_g\n" + lines(np.round(t_s, 4).tolist(), *rounded(xyz_g))


def actilife_csv(t_s, xyz_g, rate_hz):
    return (
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.4 Firmware v2.5.0 "
        f"date format M/d/yyyy at {rate_hz} Hz  Filter Normal -----------\n"
        f"Serial Number: NEO1\nStart Time {START:%H:%M:%S}\nStart Date {START:%m/%d/%Y}\n"
        "Epoch Period (hh:mm:ss) 00:00:00\n--------------------\n"
        "Accelerometer X,Accelerometer Y,Accelerometer Z\n" + lines(*rounded(xyz_g, 3))
    )


def axivity_csv(t_s, xyz_g, rate_hz=None):
    return lines(stamps(t_s), *rounded(np.rint(xyz_g * 256) / 256, 6))


def geneactiv_csv(t_s, xyz_g, rate_hz):
    header = f"Device Type,GENEActiv\nMeasurement Frequency,{rate_hz} Hz\nTime Zone,GMT +01\n"
    rest = ["0,0,24.5"] * len(t_s)
    return header + "\n" * 97 + lines(stamps(t_s, "%Y-%m-%d %H:%M:%S:"), *rounded(xyz_g), rest)


def empatica_csv(t_s, xyz_g, rate_hz):
    header = "".join(", ".join([f"{value:.6f}"] * 3) + "\n" for value in (START_UNIX_S, rate_hz))
    return header + lines(*np.rint(xyz_g * 64).astype(int).T.tolist())


def phyphox_csv(t_s, xyz_g, rate_hz=None):
    names = ["Time (s)", *(f"Acceleration {axis} (m/s^2)" for axis in "xyz")]
    columns = ([f"{value:.9E}" for value in column] for column in (t_s, *(xyz_g.T * GRAVITY)))
    return '"' + '";"'.join(names) + '"\n' + lines(*columns, delimiter=";").replace(".", ",")


def sensor_logger_csv(t_s, xyz_g, rate_hz=None):
    unix_ns = [START_UNIX_S * 10**9 + round(t * 1e9) for t in t_s]
    return "time,seconds_elapsed,z,y,x\n" + lines(unix_ns, t_s, *rounded(xyz_g * GRAVITY)[::-1])


def physics_toolbox_csv(t_s, xyz_g, rate_hz=None):
    rest = ["0.0,0.0,0.0,"] * len(t_s)
    return "\ntime,gFx,gFy,gFz,ax,ay,az,\n" + lines(np.round(t_s, 4), *rounded(xyz_g), rest)


def geneactiv_bin(t_s, xyz_g, rate_hz):
    gain, offset = 25_600, -300
    text = f"Device Identity\nAccelerometer Range:-8 to 8\nMeasurement Frequency:{rate_hz} Hz\n"
    text += "".join(f"{axis} gain:{gain}\n{axis} offset:{offset}\n" for axis in "xyz")
    counts = np.rint((xyz_g * gain + offset) / 100).astype(int) & 0xFFF
    for first in range(0, len(t_s) - 299, 300):
        digits = "".join(f"{x:03X}{y:03X}{z:03X}004" for x, y, z in counts[first : first + 300])
        time = stamps(t_s[first : first + 1], "%Y-%m-%d %H:%M:%S:")[0]
        text += f"Recorded Data\nSequence Number:{first // 300}\nPage Time:{time}\n{digits}\n"
    return text


CWA_HEADER = b"MD\xfc\x03".ljust(1024, b"\xff")


def cwa_blocks(t_s, xyz_g, rate_hz, channels=0, first_block=0):
    """Packed samples, or with `channels` that many of 16 bits."""
    count = 240 // channels if channels else 120
    starts_s, spare = t_s[::count], -len(t_s) % count
    blocks, xyz_g = len(starts_s), np.pad(xyz_g, ((0, spare), (0, 0)))
    if channels:
        data = np.full((len(xyz_g), channels), 1234, "<i2")
        data[:, -3:] = np.rint(xyz_g * 2048)
    else:
        exponents = (np.abs(xyz_g).max(axis=1) > 1.99) * 2
        x, y, z = np.rint(xyz_g.T * 256 / 2**exponents).astype(int) & 0x3FF
        data = (x | y << 10 | z << 20 | exponents << 30).astype("<u4")
    words = np.zeros((blocks, 256), "<u2")
    words[:, :2] = np.frombuffer(b"AX\xfc\x01", "<u2")
    whole_s, fraction_s = np.divmod(np.round(starts_s, 6), 1)
    fractions = (fraction_s * 32768).astype(int)
    words[:, 2] = 0x8000 | fractions
    times = [_packed_time(START + timedelta(seconds=second)) for second in whole_s]
    words[:, 7:9] = np.array(times, "<u4").view("<u2").reshape(-1, 2)
    words[:, 5:7] = (first_block + np.arange(blocks)).astype("<u4").view("<u2").reshape(-1, 2)
    words[:, 9] = 3 << 13 if channels else 0
    code = 0x40 | 15 - round(np.log2(3200 / rate_hz))
    words[:, 12] = code | (channels << 4 | 2 if channels else 0x30) << 8
    words[:, 13] = -np.floor(fractions / 32768 * rate_hz).astype(int) & 0xFFFF
    words[:, 14] = count
    words[-1, 14] -= spare
    words[:, 15:255] = data.view("<u2").reshape(blocks, 240)
    words[:, 255] = -words.sum(axis=1, dtype=int) & 0xFFFF
    return words.tobytes()


def _packed_time(at):
    day = (at.year - 2000) << 26 | at.month << 22 | at.day << 17
    return day | at.hour << 12 | at.minute << 6 | at.second


def cwa(t_s, xyz_g, rate_hz, channels=0):
    return CWA_HEADER + cwa_blocks(t_s, xyz_g, rate_hz, channels)


def gt3x_record(kind, second, payload):
    body = struct.pack("<BBIH", 0x1E, kind, second, len(payload)) + payload
    return body + bytes([~np.bitwise_xor.reduce(np.frombuffer(body, np.uint8)) & 0xFF])


def twelve_bits(counts):
    bits = counts[:, [1, 0, 2]].reshape(-1, 1) >> np.arange(11, -1, -1) & 1
    return np.packbits(bits.ravel().astype(np.uint8)).tobytes()


def gt3x_log(t_s, xyz_g, rate_hz, bits=16):
    counts = np.rint(xyz_g * 256).astype("<i2")
    records = []
    for first in range(0, len(t_s), rate_hz):
        second = counts[first : first + rate_hz]
        kind, payload = (26, second.tobytes()) if bits == 16 else (0, twelve_bits(second))
        records.append(gt3x_record(kind, START_UNIX_S + round(t_s[first]), payload))
    return b"".join(records)


def gt3x_info(rate_hz, more="Acceleration Scale: 256,0\r\n"):
    ticks = 621_355_968_000_000_000 + START_UNIX_S * 10**7
    return f"Sample Rate: {rate_hz}\r\nStart Date: {ticks}\r\nTimeZone: 01:00:00\r\n{more}"


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def gt3x(t_s, xyz_g, rate_hz, bits=16):
    return zipped({"log.bin": gt3x_log(t_s, xyz_g, rate_hz, bits), "info.txt": gt3x_info(rate_hz)})


def gt3x_old(t_s, xyz_g, rate_hz):
    samples = twelve_bits(np.rint(xyz_g * 341).astype(int))
    return zipped({"activity.bin": samples, "info.txt": gt3x_info(rate_hz, "")})


# By name: the format as it is reported, and a function of (t_s, xyz_g, rate_hz).
FORMATS = {
    "plain": ("CSV", plain_csv),
    "actilife": ("ActiLife CSV", actilife_csv),
    "axivity": ("Axivity CSV", axivity_csv),
    "geneactiv_csv": ("GENEActiv CSV", geneactiv_csv),
    "geneactiv_bin": ("GENEActiv .bin", geneactiv_bin),
    "empatica": ("Empatica E4", empatica_csv),
    "phyphox": ("phyphox", phyphox_csv),
    "sensor_logger": ("Sensor Logger", sensor_logger_csv),
    "physics_toolbox": ("Physics Toolbox", physics_toolbox_csv),
    "cwa_packed": ("Axivity .cwa", cwa),
    "cwa_16_bit": ("Axivity .cwa", partial(cwa, channels=3)),
    "cwa_gyroscope": ("Axivity .cwa", partial(cwa, channels=6)),
    "gt3x_16_bit": ("ActiGraph .gt3x", gt3x),
    "gt3x_12_bit": ("ActiGraph .gt3x", partial(gt3x, bits=12)),
    "gt3x_old": ("ActiGraph .gt3x", gt3x_old),
}


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def saved(folder, content, name="file"):
    """The name says nothing, so that the content has to."""
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    return path


def write_recording(path, t_s, xyz_g):
    path.write_text(plain_csv(t_s, xyz_g))
    return path
