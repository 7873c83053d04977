"""A simulated unit with a given log, and a reader of what is on its display."""

import functools
import os
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from paee.core.boards import board_names
from paee.image.artwork.fonts import all_fonts
from paee.image.filesystem import build_image, unpack
from paee.simulator.scenario.screens import PAGES, TAP_MS, Hand
from paee.simulator.world import World
from paee_device.records import fonts
from paee_device.records.activities import FIRST_CUSTOM, NAMES
from paee_device.records.params import K_SCALE, WAIST, ActivityRow, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment
from paee_device.records.settings import Settings
from tests.support.world import WEARER

BOARDS = board_names()
each_shape = pytest.mark.parametrize("board", BOARDS)
PICTURES = Path(__file__).parents[1] / "firmware" / "ui" / "pictures"
EPOCH = datetime(2025, 1, 1, tzinfo=UTC)
DAWN = datetime(2026, 6, 18, 6, tzinfo=UTC)  # a Thursday
EVENING = DAWN + timedelta(hours=13, minutes=41)

_FILL_LOG = """
import board
from paee_device.device import Device
from paee_device.records.segment import SIZE, Segment

device = Device(board.clock_chip)
device.set_time({now_s}, 0, {offset_min})
data = open("/segments", "rb").read()
for at in range(0, len(data), SIZE):
    device.log.append(Segment().unpack_from(data, at))
while not device.poll():
    pass
"""

# The app with each band's marks copied to the test, and the device in the test's reach.
WATCHED = """
import _sim, board
from paee_device import app
from paee_device.system import guard
from paee_device.ui.canvas import Canvas

def show(self, bottom, show=Canvas.show):
    _sim.call("band", bytes((self.top, bottom)) + bytes(self._marks))
    show(self, bottom)

def create_app():
    def run(code):
        exec(code, {"device": created.device, "status": created.device.status})
        created.wakeup.set()

    created = app.App(board, [%s])
    _sim.listen("run", run)
    return created

Canvas.show = show
guard.supervise(create_app)
"""
_WITHOUT_RADIO = WATCHED % "app.gps, app.screens"


def bout(activity, hour, minutes, kcal, steps=0, days_ago=0, offset_min=0):
    """A packed segment that starts this many hours after 06:00."""
    segment = Segment()
    segment.activity = NAMES.index(activity) if isinstance(activity, str) else activity
    start = DAWN + timedelta(days=-days_ago, hours=hour)
    segment.start_s = round((start - EPOCH).total_seconds())
    segment.utc_offset_min = offset_min
    segment.duration_ms = round(minutes * 60_000)
    segment.ac_mgs = 2000 * steps // 9
    segment.paee_cal, segment.steps = round(kcal * 1000), steps
    return segment.pack()


@functools.cache
def parameter_set(own_name="rowing"):
    """Made up, so that the pictures do not change with the shipped sets."""
    rows = [ActivityRow(number, name, K_SCALE) for number, name in enumerate(NAMES)]
    rows.append(ActivityRow(FIRST_CUSTOM, own_name, 2 * K_SCALE))
    rates = [[0] * 4] * 2
    return ParameterSet("bench", WAIST, True, [], rates, [2_500_000] * 2, rows, 65, (1, 1, 1))


@functools.cache
def _image(board, log, files, options):
    files = {"/segments": b"".join(log)} | dict(files)
    options = {"params": parameter_set(), "recogniser": None} | dict(options)
    return build_image(board, extra_files=files, blocks=256, **options)


_filled = {}


@dataclass(frozen=True)
class Ink:
    """One glyph, and the box of the pixels that it marks."""

    character: str
    face: int
    x: int
    y: int
    width: int
    box: tuple[int, int, int, int]


class Wearer(Hand):
    def __init__(self, world):
        super().__init__(world)
        self._bands, self._checked = {}, b""
        self._height = len(world.screen())
        world.attach("band", self._note_band)

    def _note_band(self, payload):
        top, bottom = payload[:2]
        if top == 0:
            self._bands = {}
        self._bands[top, bottom] = np.frombuffer(payload[2:], "<u2").reshape(-1, 6).astype(int)
        if bottom == self._height:
            self._check_layout()

    def _inks(self):
        for marks in self._bands.values():
            for x, y, width, _, _, glyph in marks.tolist():
                face = (glyph >> 12) - 1
                if glyph and face != fonts.SHAPES:
                    character, (left, top, right, bottom) = _glyphs(face)[glyph & 0xFFF]
                    box = (x + left, y + top, x + right, y + bottom)
                    yield Ink(character, face, x, y, width, box)

    def _check_layout(self):
        """Every frame that is drawn: the bands tile the panel, and no glyph is cut or overlaps."""
        edges = [edge for band in self._bands for edge in band]
        assert edges[1:-1:2] == edges[2::2]
        frame = b"".join(marks.tobytes() for marks in self._bands.values())
        if frame == self._checked:
            return
        self._checked, inks = frame, list(self._inks())
        for ink in inks:
            assert ink.box[2] <= 240, f"{ink} is cut off in {self.texts()}"
        for a, b in combinations([ink.box for ink in inks], 2):
            is_apart = a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
            assert is_apart, f"{a} overlaps {b} in {self.texts()}"

    def texts(self):
        """The runs of text, in the order drawn. An icon is its character in brackets."""
        runs, last = [], None
        for ink in self._inks():
            if ink.face >= fonts.ICONS:
                runs.append(f"[{ink.character}]")
                last = None
                continue
            gap = last and (last.face, last.y) == (ink.face, ink.y) and ink.x - last.x - last.width
            if gap is not False and gap in (
                0,
                all_fonts()[ink.face].glyphs.get(" ", _NONE).shape[1],
            ):
                runs[-1] += " " * bool(gap) + ink.character
            else:
                runs.append(ink.character)
            last = ink
        return runs

    def reads(self, *texts):
        """Whether the lit display has these runs, one after the other."""
        assert self.world.display.lit
        runs = self.texts()
        found = any(runs[at : at + len(texts)] == list(texts) for at in range(len(runs)))
        assert found, f"{texts} is not in {runs}"
        return True

    def looks_like(self, name):
        """Against a reference picture. PAEE_RECORD_SCREENS=1 writes those anew."""
        picture = np.rot90(self.world.screen(), 2 * self.is_turned)
        path = PICTURES / f"{picture.shape[1]}x{picture.shape[0]}" / f"{name}.png"
        if os.environ.get("PAEE_RECORD_SCREENS"):
            path.parent.mkdir(parents=True, exist_ok=True)
            Image.fromarray(picture).save(path, optimize=True)
        # Another FreeType may shade the edge of a glyph a step or two differently.
        difference = np.abs(np.asarray(Image.open(path), int) - picture).max(axis=-1)
        assert difference.max() <= 48 and np.mean(difference > 0) < 0.03, f"it is not {path}"
        return True

    def boxes(self):
        """x, y, width, height and RGB565 of each plain box."""
        return [tuple(m[:5]) for marks in self._bands.values() for m in marks.tolist() if not m[5]]

    async def run(self, code):
        """Set the unit's state as another part of the firmware would. The display must be lit."""
        self.world.post("run", code.encode())
        await self.world.run_for(1.1)

    def stored(self, kind):
        path = {Profile: "/data/profile.bin", Settings: "/data/settings.bin"}[kind]
        data = unpack(self.world.flash_image()).get(path)
        return data and kind.decode(data)


_NONE = np.zeros((0, 0))


@functools.cache
def _glyphs(face):
    """Each glyph's character and inked box, by its first column in the face."""
    found, column = {}, 0
    for character, glyph in sorted(all_fonts()[face].glyphs.items()):
        rows, columns = np.nonzero(glyph)
        if len(rows):
            found[column] = (
                character,
                (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1),
            )
        column += glyph.shape[1]
    return found


@asynccontextmanager
async def worn(
    board, log=(), now=EVENING, offset_min=0, profile=WEARER, files=(), watched=True, **options
):
    """A unit that has just started. `now=None` leaves its clock unset."""
    files = dict(files) | ({"/data/profile.bin": profile.encode()} if profile else {})
    key = (board, tuple(log), now, offset_min, tuple(files.items()), tuple(options.items()))
    image = _image(board, key[1], *key[4:])
    if now and key not in _filled:
        script = _FILL_LOG.format(now_s=round((now - EPOCH).total_seconds()), offset_min=offset_min)
        with World(board, image, main=script) as world:
            await world.run_script()
            _filled[key] = world.flash_image()
    with World(board, _filled.get(key, image), main=_WITHOUT_RADIO if watched else None) as world:
        if now:
            world.clock_chip.set(now)
        wearer = Wearer(world)
        world.power_on()
        while not world.display.lit:
            await world.run_for(0.5)
        await world.run_for(0.5)
        yield wearer


def _day(days_ago, effort):
    plan = (
        ("lying", 0, 55, 0),
        ("household", 0.95, 40, 1.6),
        ("cycling", 1.7, 28, 5.6 * effort),
        ("sitting", 2.2, 130, 0.1),
        ("stairs_up", 4.4, 6, 6),
        ("standing", 4.5, 90, 0.4),
        ("walking", 6, 20, 3.4),
        ("walking", 6.35, 20, 2.6 * effort),
        ("sitting", 6.7, 210, 0.1),
        ("stairs_down", 10.2, 5, 2.5),
        ("vehicle", 10.3, 40, 0),
        ("household", 11, 55, 1.3),
        ("running", 12, 14, 7 * effort**2),
        ("running", 12.25, 12, 8 * effort**2),
        ("sitting", 12.5, 55, 0.1),
        ("walking", 13.45, 13, 3.2),
    )
    cadences = {"walking": 108, "running": 160}
    return [
        bout(name, hour, minutes, minutes * rate, minutes * cadences.get(name, 0), days_ago)
        for name, hour, minutes, rate in plan
    ]


WEEK = tuple(
    segment
    for days_ago, effort in zip(range(6, -1, -1), (0.8, 0, 1.3, 0.5, 1.1, 0.2, 1), strict=True)
    for segment in _day(days_ago, effort)
)


async def answer_times(board):
    """For each kind of press, modelled ms to the first new pixels and to the last."""
    times, sent_us = {}, []
    async with worn(board, WEEK, watched=False) as wearer:
        world, write = wearer.world, wearer.world.display._write_pixels
        world.display._write_pixels = lambda data: (write(data), sent_us.append(world.now_us))
        await world.run_for(3)

        async def timed(name, press, lift_us=0):
            sent_us.clear()
            start_us = world.now_us + lift_us
            await press
            times[name] = ((sent_us[0] - start_us) / 1000, (sent_us[-1] - start_us) / 1000)

        for page in (*PAGES[1:], PAGES[0]):
            await timed(f"turn to {page}", wearer.press())
        # On a page a touch may become a swipe, so it counts when the finger lifts.
        await timed("open a list", wearer.select((120, 170)), 1000 * TAP_MS * wearer.has_touch)
        await timed("next row", wearer.tap(180, 224) if wearer.has_touch else wearer.press())
        await timed("choose", wearer.select((120, 100)))
        await wearer.enter("wearer")
        await timed("open a number", wearer.select((120, 57)))
        await timed("step a number", wearer.tap(40, 57) if wearer.has_touch else wearer.press())
        for _ in range(0 if wearer.has_touch else 2):
            await wearer.select()
        await timed("store a number", wearer.select((120, 220)))
    return times
